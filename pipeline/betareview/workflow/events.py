"""Progress, as Snakemake's process tells it to the one that launched it."""

import json
import os
from dataclasses import asdict, dataclass

# Starts a line of standard output that is an event; other lines are Snakemake's own.
MARK = "\x1e"
FAILED = "!"  # after the mark: why a job failed, in case the disk could not take its record
LAUNCHED = "BETAREVIEW_LAUNCHED"
# Not sys.stdout, which some imports replace for a moment with an object that has no descriptor.
_STANDARD_OUTPUT = 1


@dataclass(frozen=True)
class Finished:
    """A job is done.

    Attributes:
        study: The name of its study.
        message: What it did.
        piece: How many pieces of its table are now done; 1 if it is not a piece.
        pieces: How many there are.
        done: How many jobs of the build are done.
        total: How many are known so far.
        is_last: Whether it is its study's last.
    """

    study: str
    message: str
    piece: int
    pieces: int
    done: int
    total: int
    is_last: bool

    @classmethod
    def parse(cls, text: str) -> "Finished":
        """Return the event that follows the mark on a line."""
        return cls(**json.loads(text))

    def __str__(self) -> str:
        return f"{MARK}{json.dumps(asdict(self))}"


class Listener:
    """Hears how a build is going. This one says nothing."""

    def say(self, message: str) -> None:
        """Hear a remark."""

    def finished(self, job: Finished) -> None:
        """Hear that a job is done."""

    def printed(self, text: str) -> None:
        """Hear what Snakemake printed, as it does for ``--dry-run`` or ``--dag``."""


def send(line: str) -> None:
    """Write a line in one go, so that no other thread's output can split it."""
    os.write(_STANDARD_OUTPUT, f"{line}\n".encode())
