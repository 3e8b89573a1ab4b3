"""Settings of a whole process, for those that are betareview's own."""

import atexit
import gc
import os
import sys

_THREAD_COUNTS = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def use_one_blas_thread() -> None:
    """Keep sums in one order: BLAS would split a long one among however many cores there are."""
    os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))
    if "numpy" in sys.modules:  # too late for its BLAS to read the environment
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)


def collect_garbage_rarely() -> None:
    """Spare the sixth of a short run that goes on searching freshly imported modules for cycles."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
