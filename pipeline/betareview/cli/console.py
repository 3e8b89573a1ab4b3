"""Results go to standard output and messages to standard error, as UTF-8 on any console."""

import errno
import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

from betareview.errors import Problem


def use_utf8() -> None:
    """Write UTF-8 with plain line ends, whatever the locale or code page."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def emit(text: str) -> None:
    """Print a result, ending it with one line end."""
    emit_bytes([text.removesuffix("\n").encode(errors="backslashreplace"), b"\n"])


def emit_bytes(chunks: Iterable[bytes]) -> None:
    """Print a result as it is. If its reader has had enough, as ``head`` does, end quietly."""
    with _closed_pipe_ignored(sys.stdout):
        sys.stdout.buffer.writelines(chunks)
        sys.stdout.flush()


def say(text: str) -> None:
    """Print a message."""
    with _closed_pipe_ignored(sys.stderr):
        print(text, file=sys.stderr, flush=True)


def say_problems(problems: Iterable[Problem], indent: str = "") -> None:
    """Print each problem on a line of its own."""
    for problem in problems:
        say(f"{indent}{'Warning: ' if problem.warning else ''}{problem}")


def counted(count: int, noun: str) -> str:
    """Return '1 problem' or '2 problems'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@contextmanager
def _closed_pipe_ignored(stream: TextIO) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in {errno.EPIPE, errno.EINVAL}:  # the second is what Windows says
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
