"""What every worker needs. Importing this module readies the process that they are forked from."""

import gc

from betareview.workflow.process import collect_garbage_rarely

collect_garbage_rarely()

import betareview.workflow.steps  # noqa: E402
import betareview.workflow.workers  # noqa: E402, F401

gc.freeze()  # or each worker's collector would copy every page of these modules
