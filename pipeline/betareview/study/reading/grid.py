"""The cells of a CSV file or a sheet, before anything is known of what they mean."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from betareview.errors import InputError, Problem
from betareview.study import limits

Texts = NDArray[Any]  # of StringDType, which most of the stubs of NumPy lose on the way

_NUMERIC = re.compile(r"[-−+\d\s.,eE%]+")
_MOST_ROWS_QUOTED = 5

EXCEL_ERROR = re.compile(
    r"#(?:N/A|NV|GETTING_DATA|DIV/0!|NAME\?|(?:REF|VALUE|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|BUSY"
    r"|CONNECT|UNKNOWN|PYTHON|BEZUG|WERT|ZAHL)!|#{3,})|Err:\d{3}"
)
UNSAVED_FORMULA = "#UNSAVED!"
"""Stands, like one of Excel's own error values, for a formula whose value was never stored."""


class Mark(Enum):
    """How a cell of a sheet looks other than its stored value."""

    STRUCK_OUT = auto()
    PARTLY_STRUCK_OUT = auto()
    RAISED_DIGITS = auto()  # or lowered, or smaller, as a footnote mark is
    PER_CENT_SIGN = auto()  # a sign that is only text in its format, and scales nothing
    OTHER_NUMBER = auto()  # its format scales it, hides it, drops its sign or adds digits
    STALE = auto()  # a formula in a workbook that is calculated manually
    SUMMARY = auto()  # a formula over other rows of its own column
    MERGED_DOWN = auto()  # it only continues the cell above


@dataclass(frozen=True)
class Looks:
    """What a sheet shows besides its values. Rows are as Excel numbers them, columns from 0.

    Attributes:
        marks: Each kind of mark → the row and column of each cell that has it.
        units: Column → each unit that its number formats print → the first row that does.
    """

    marks: Mapping[Mark, Sequence[tuple[int, int]]] = field(default_factory=dict)
    units: Mapping[int, Mapping[str, int]] = field(default_factory=dict)
    hidden_rows: Sequence[int] = ()
    hidden_columns: Sequence[range] = ()
    hidden_sheet: bool = False

    def rows(self, mark: Mark, column: int) -> list[int]:
        """Return the rows in which a column has a mark."""
        return [row for row, at in self.marks.get(mark, ()) if at == column]


@dataclass(frozen=True)
class Cells:
    """One column of a grid.

    Attributes:
        text: What each cell shows.
        values: The number that a workbook stores in it; NaN for anything else.
        dates: Whether a workbook holds a date or a time there.
    """

    text: Texts
    values: NDArray[np.float64]
    dates: NDArray[np.bool_]

    def __getitem__(self, rows: slice | NDArray[np.bool_]) -> "Cells":
        return Cells(self.text[rows], self.values[rows], self.dates[rows])


@dataclass(frozen=True)
class Grid:
    """A rectangle of cells.

    Attributes:
        file: Its name in messages.
        columns: Its cells, from column A.
        numbers: The number that Excel shows for each row. Empty rows may be left out.
        lengths: How many cells each row was written with.
        separator: What parts the cells of a CSV file; empty for a sheet.
    """

    file: str
    columns: Sequence[Cells]
    numbers: NDArray[np.int64]
    lengths: NDArray[np.int64]
    separator: str = ""
    looks: Looks = field(default_factory=Looks)

    def row(self, index: int) -> list[str]:
        return [column.text[index] for column in self.columns]

    def __getitem__(self, rows: slice | NDArray[np.bool_]) -> "Grid":
        columns = [column[rows] for column in self.columns]
        return replace(
            self, columns=columns, numbers=self.numbers[rows], lengths=self.lengths[rows]
        )


def filled(text: Texts) -> NDArray[np.bool_]:
    """Return which cells hold something."""
    holds: NDArray[np.bool_] = (text != "") & ~np.strings.isspace(text)
    return holds


def any_filled(columns: Iterable[Cells], height: int) -> NDArray[np.bool_]:
    """Return the rows that hold something. The first column usually settles them all."""
    found = np.zeros(height, bool)
    for cells in columns:
        if not found.all():
            found |= filled(cells.text)
    return found


def looks_numeric(text: str) -> bool:
    """Tell whether a cell has a digit, and nothing that a number does not."""
    return _NUMERIC.fullmatch(text) is not None and any(map(str.isdigit, text))


def rows_in_words(numbers: Sequence[int]) -> str:
    """Return "row 4", "rows 4, 7" or "rows 4, 7, 9, 11, 12 and 30 more"."""
    named, rest = ", ".join(map(str, numbers[:_MOST_ROWS_QUOTED])), len(numbers) - _MOST_ROWS_QUOTED
    return f"row{'s' * (len(numbers) > 1)} {named}" + (f" and {rest:,} more" if rest > 0 else "")


def column_letter(index: int) -> str:
    """Return Excel's name for a column counted from 0."""
    earlier, last = divmod(index, 26)
    return (column_letter(earlier - 1) if earlier else "") + chr(ord("A") + last)


def check_size(file: str, rows: int, columns: int) -> None:
    """Refuse a table that is past a limit."""
    if rows > limits.ROWS:
        too_large(file, f"{limits.ROWS:,} rows")
    if columns > limits.COLUMNS:
        too_large(file, f"{limits.COLUMNS:,} columns")
    if rows * columns > limits.CELLS:
        too_large(file, f"{limits.CELLS:,} cells")


def too_large(file: str, limit: str) -> NoReturn:
    """Refuse a table for having more than the limit."""
    cure = "Delete what lies outside the table, or split the study."
    raise InputError([Problem(file, f"It has more than the limit of {limit}.", cure)])
