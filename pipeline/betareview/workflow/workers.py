"""Processes that run the jobs of a local build, so that it uses every core.

Snakemake would start Python afresh for each job, and spend seconds on imports. These stay for the
whole build. The numerical libraries are imported while Snakemake is starting: where the system can
fork, in one process that all the workers come from.
"""

import atexit
import multiprocessing
import os
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.context import SpawnContext
from pathlib import Path
from typing import cast

from betareview.workflow.failures import OUT_OF_MEMORY, BuildError, record_failure
from betareview.workflow.jobs import Job

# The steps for which a second worker gets ready, while the first reads the study.
_SECOND_WORKERS_STEPS = ("draw", "write_check", "convert_to_pdf", "write_workbook", "publish")
_STANDARD_STREAMS = (1, 2)
_HEAP_KEPT = 32 * 2**20  # bytes

_start_methods = ["spawn"]
_started_early: list["_Worker"] = []


def prepare() -> None:
    """Begin the imports: in the process that workers will be forked from, or in the first one."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        _started_early.append(_Worker())
        return
    from multiprocessing import forkserver

    # glibc would hand each large array's memory back to the system, and at once ask for it again.
    os.environ.setdefault("MALLOC_TOP_PAD_", str(_HEAP_KEPT))
    forkserver.set_forkserver_preload(["betareview.workflow.preloaded"])
    # It must not hold the launcher's pipes, which would then stay open after the build.
    kept = [os.dup(stream) for stream in _STANDARD_STREAMS]
    with Path(os.devnull).open("wb") as nowhere, suppress(OSError):
        try:
            for stream in _STANDARD_STREAMS:
                os.dup2(nowhere.fileno(), stream)
            forkserver.ensure_running()
            _start_methods.append("forkserver")
        finally:
            for stream, original in zip(_STANDARD_STREAMS, kept, strict=True):
                os.dup2(original, stream)
                os.close(original)


def _end_with_parent() -> None:
    """The lock on the output folder dies with the build, so no job may outlive it."""
    if parent := multiprocessing.parent_process():
        parent.join()
    os._exit(1)


def _serve(connection: Connection) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, KeyboardInterrupt):
        import betareview.workflow.preloaded  # noqa: F401
        from betareview.resources import use_library
        from betareview.workflow import steps

        library, is_second, draws = connection.recv()
        use_library(library)
        if is_second:
            steps.get_ready_to_finish(draws=draws)
        while True:
            connection.send(steps.attempt(connection.recv()))


class _Worker:
    def __init__(self) -> None:
        self.is_second = False
        context = cast("SpawnContext", multiprocessing.get_context(_start_methods[-1]))
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()

    def brief(self, library: Path, is_second: bool, draws: bool) -> None:
        self.is_second = is_second
        with suppress(OSError):  # if it has been stopped, its first job will say so
            self._connection.send((library, is_second, draws))

    def run(self, job: Job) -> tuple[list[str], str]:
        self._connection.send(job)
        return cast("tuple[list[str], str]", self._connection.recv())

    def stop(self) -> None:
        self._process.kill()
        self._process.join()


class Workers:
    """As many processes as there are jobs at a time. Snakemake's threads each borrow one."""

    def __init__(self, library: Path, cores: int) -> None:
        self._library, self._cores = library, cores
        self._idle: list[_Worker] = []
        self._lock = threading.Lock()
        self._has_started = False
        atexit.register(self._stop)

    def run(self, job: Job) -> tuple[list[str], str]:
        """Do a job. Return what it has to say, and why it failed if it did."""
        worker = self._borrowed(job)
        try:
            answer = worker.run(job)
        except (EOFError, OSError):
            worker.stop()
            reason = (
                f"A job was stopped from outside, most likely for lack of memory. {OUT_OF_MEMORY}"
            )
            return [], record_failure(BuildError(reason), job.log)
        with self._lock:
            # A process gives back the memory of a large job only by ending.
            if answer[1] == "" and job.step != "publish" and job.plan.is_large:
                worker.stop()
            else:
                self._idle.append(worker)
        return answer

    def _borrowed(self, job: Job) -> _Worker:
        with self._lock:
            if not self._has_started and self._cores > 1:
                # The figures of an earlier build may well serve again.
                draws = not any(job.folder.glob("*/figures"))
                self._idle += [self._another(), self._another(is_second=True, draws=draws)]
            self._has_started = True
            is_seconds = job.step in _SECOND_WORKERS_STEPS
            self._idle.sort(key=lambda worker: worker.is_second == is_seconds)
            return self._idle.pop() if self._idle else self._another()

    def _another(self, *, is_second: bool = False, draws: bool = False) -> _Worker:
        worker = _started_early.pop() if _started_early else _Worker()
        worker.brief(self._library, is_second, draws)
        return worker

    def _stop(self) -> None:
        for worker in self._idle:
            worker.stop()
