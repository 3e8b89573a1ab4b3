"""Processes that run the jobs of a local build, so that it uses every core.

Snakemake would start Python afresh for each job, and spend seconds on imports. These stay for the
whole build. Where the system can fork, they come from one process that imported the numerical
libraries while Snakemake was starting.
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
from betareview.workflow.process import collect_garbage_rarely

# The steps for which a second worker gets ready, while the first reads the study.
_SECOND_WORKERS_STEPS = ("draw", "write_check", "convert_to_pdf", "write_workbook", "publish")
_STANDARD_STREAMS = (1, 2)

_start_methods = ["spawn"]


def prepare() -> None:
    """Begin the imports in the process that workers will be forked from, if there can be one."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return
    from multiprocessing import forkserver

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


def _serve(connection: Connection, library: Path, is_second: bool) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    collect_garbage_rarely()
    with suppress(EOFError, KeyboardInterrupt):
        from betareview.resources import use_library
        from betareview.workflow import steps

        use_library(library)
        if is_second:
            steps.get_ready_to_finish()
        while True:
            connection.send(steps.attempt(connection.recv()))


class _Worker:
    def __init__(self, library: Path, *, is_second: bool = False) -> None:
        self.is_second = is_second
        context = cast("SpawnContext", multiprocessing.get_context(_start_methods[-1]))
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, library, is_second))
        self._process.daemon = True
        self._process.start()
        theirs.close()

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
        worker = self._borrowed(job.step in _SECOND_WORKERS_STEPS)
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

    def _borrowed(self, second: bool) -> _Worker:
        with self._lock:
            if not self._has_started and self._cores > 1:
                self._idle += [_Worker(self._library), _Worker(self._library, is_second=True)]
            self._has_started = True
            self._idle.sort(key=lambda worker: worker.is_second == second)
            return self._idle.pop() if self._idle else _Worker(self._library)

    def _stop(self) -> None:
        for worker in self._idle:
            worker.stop()
