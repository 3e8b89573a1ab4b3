"""The cells of a CSV file or a sheet, before anything is known of what they mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from betareview.errors import InputError, Problem
from betareview.study import limits

Texts = NDArray[Any]  # of StringDType, which most of the stubs of NumPy lose on the way

EXCEL_ERROR = re.compile(
    r"#(?:N/A|NV|GETTING_DATA|DIV/0!|NAME\?|(?:REF|VALUE|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|BUSY"
    r"|CONNECT|UNKNOWN|PYTHON|BEZUG|WERT|ZAHL)!|#{3,})|Err:\d{3}"
)
UNSAVED_FORMULA = "#UNSAVED!"
"""Stands, like one of Excel's own error values, for a formula whose value was never stored."""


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

    def row(self, index: int) -> list[str]:
        return [column.text[index] for column in self.columns]

    def __getitem__(self, rows: slice | NDArray[np.bool_]) -> "Grid":
        columns = [column[rows] for column in self.columns]
        return Grid(self.file, columns, self.numbers[rows], self.lengths[rows], self.separator)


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
