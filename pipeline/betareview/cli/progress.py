"""A build's progress: a line for each job, and on a terminal a bar beneath them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from betareview.cli.console import emit_bytes, say
from betareview.workflow.events import Finished, Listener

if TYPE_CHECKING:
    from rich.progress import Progress

_LINES_FOR_PIECES = 4


class Display(Listener):
    """Prints a build's progress on standard error."""

    def __init__(self, named: bool, brief: bool) -> None:
        self.used = False
        self._named, self._brief = named, brief
        self._bar: Progress | None = None

    def say(self, message: str) -> None:
        say(message)

    def printed(self, text: str) -> None:
        emit_bytes([text.encode()])

    def finished(self, job: Finished) -> None:
        self.used = True
        if sys.stderr.isatty() or self._bar:
            self._advance(job)
        if self._brief:
            if self._bar is None and job.is_last:
                say(f"{job.study}: {job.message}")
            return
        quarter, last = (n * _LINES_FOR_PIECES // job.pieces for n in (job.piece, job.piece - 1))
        if quarter > last:
            share = f", piece {job.piece:,} of {job.pieces:,}" if job.pieces > 1 else ""
            say(f"{job.study if self._named else 'Rebuild'}: {job.message}{share}")

    def close(self) -> None:
        """Take the bar away."""
        if self._bar:
            self._bar.stop()

    def _advance(self, job: Finished) -> None:
        from rich.markup import escape

        if self._bar is None:
            self._bar = _new_bar()
        self._bar.update(
            self._bar.task_ids[0],
            completed=job.done,
            total=job.total,
            description=escape(job.study),
        )


@contextmanager
def display(*, named: bool = True, brief: bool = False) -> Iterator[Display]:
    """Show progress until the block ends, by the names of the studies or without.

    A brief display has only the bar, or off a terminal a line for each finished study.
    """
    shown = Display(named, brief)
    try:
        yield shown
    finally:
        shown.close()


def _new_bar() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = (BarColumn(), MofNCompleteColumn(), "jobs", TimeElapsedColumn(), "{task.description}")
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("")
    bar.start()
    return bar
