"""One build at a time in an output folder.

Snakemake's own lock is a file that outlives a killed build. This one is held by the operating
system, which frees it when its process ends.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from betareview.workflow.files import clear_read_only


@contextmanager
def locked(work: Path, say: Callable[[str], None]) -> Iterator[None]:
    """Make the work folder, and have it alone."""
    work.mkdir(parents=True, exist_ok=True)
    clear_read_only(work, inside=False)
    clear_read_only(work / ".snakemake")
    lock = FileLock(work / "lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        say(f"Waiting for another build in {work.parent} to finish.")
        lock.acquire()
    try:
        (work / ".gitignore").write_bytes(b"*\n")
        yield
    finally:
        lock.release()
