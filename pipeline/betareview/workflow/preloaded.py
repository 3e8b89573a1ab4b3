"""What every worker needs. It is imported once, by the process that they are forked from."""

import gc

from betareview.workflow.process import collect_garbage_rarely

collect_garbage_rarely()

import betareview.analyses.explanation  # noqa: E402
import betareview.report.chapters.explanation  # noqa: E402
import betareview.report.chapters.review  # noqa: E402
import betareview.report.compose  # noqa: E402
import betareview.workflow.steps  # noqa: E402
import betareview.workflow.workers  # noqa: E402, F401

gc.freeze()  # or each worker's collector would copy every page of these modules
