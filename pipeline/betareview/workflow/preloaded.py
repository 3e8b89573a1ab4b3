"""What every worker needs. Importing this module readies the process that they are forked from."""

import gc

from betareview.workflow.process import collect_garbage_rarely

collect_garbage_rarely()

import betareview.report.chapters.review  # noqa: E402
import betareview.report.compose  # noqa: E402
import betareview.report.word  # noqa: E402
import betareview.workflow.steps  # noqa: E402
import betareview.workflow.workers  # noqa: E402, F401
from betareview.report.templating import compile_usual_templates  # noqa: E402

compile_usual_templates()
gc.freeze()  # or each worker's collector would copy every page of these modules
