"""Snakemake's command line, in a process that ends with the one that launched it."""

import os
import sys
import threading
import time
from contextlib import suppress

from betareview.workflow import workers
from betareview.workflow.events import MARK, send
from betareview.workflow.process import collect_garbage_rarely, use_one_blas_thread

_HEARTBEAT = 0.2  # seconds


def _end_with_launcher() -> None:
    """Stop when no one is listening: the launcher has been killed, and the lock went with it."""
    with suppress(OSError):
        while True:
            send(MARK)
            time.sleep(_HEARTBEAT)
    os._exit(1)


if __name__ == "__main__":
    collect_garbage_rarely()
    use_one_blas_thread()
    workers.prepare()
    threading.Thread(target=_end_with_launcher, daemon=True).start()

    from snakemake.cli import main

    sys.argv[0] = "snakemake"  # for its usage line
    try:
        main()
    finally:
        # Its scheduler leaves a timer running, for which Python would wait before it ends.
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()
