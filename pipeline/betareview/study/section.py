"""What a section of ``study.yaml`` asks of a study."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from betareview.errors import Problem
from betareview.study.schema import TableSpec

if TYPE_CHECKING:
    from betareview.study.model import Study


@dataclass(frozen=True)
class Section:
    """The tables an analysis reads, and the checks that span them.

    Attributes:
        required: Tables that must have rows, from the study or the library.
        optional: Tables that may be absent.
        check: Yields the problems that no single cell shows. It also runs when cells were
            refused, so that every problem is listed in one go: such a cell reads as blank. It
            does not run when one of these tables is ``unreadable``.
    """

    required: tuple[TableSpec, ...]
    optional: tuple[TableSpec, ...]
    check: Callable[["Study"], Iterable[Problem]]
