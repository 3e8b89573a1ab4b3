"""Results go to standard output and messages to standard error, as UTF-8 on any console."""

import io
import sys
from collections.abc import Iterable

from betareview.errors import Problem


def use_utf8() -> None:
    """Write UTF-8 with plain line ends, whatever the locale or code page."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def emit(text: str) -> None:
    """Print a result, ending it with one line end."""
    print(text, end="" if text.endswith("\n") else "\n", flush=True)


def say(text: str) -> None:
    """Print a message."""
    print(text, file=sys.stderr, flush=True)


def say_problems(problems: Iterable[Problem], indent: str = "") -> None:
    """Print each problem on a line of its own."""
    for problem in problems:
        say(f"{indent}{'Warning: ' if problem.warning else ''}{problem}")


def counted(count: int, noun: str) -> str:
    """Return '1 problem' or '2 problems'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
