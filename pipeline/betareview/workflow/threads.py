"""The same bits from any number of cores."""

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
