"""The sheets of the check workbook: columns under a header, each with a role."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np
from numpy.typing import ArrayLike
from xlsxwriter.utility import xl_col_to_name

from betareview.check_workbook.terms import (
    FALSE,
    Binding,
    Formulas,
    Operand,
    Ranges,
    Values,
    absolute,
    choose,
    every,
    if_,
    if_error,
    is_number,
    negated,
    term,
    texts,
)
from betareview.reliability.arrays import Flags, Indices, Texts

INFINITE = 99.0
"""Stands for an infinite β or φ, which a spreadsheet does not have. It is shown as ∞."""
FIRST_ROW = 2

_ROUND_OFF = 1e-6


class CellRole(Enum):
    """What a cell is. The value is what the first sheet says of it."""

    INPUT = "An input. Change it, and the formulas follow."
    LABEL = "A name, or an input that sets up the formulas. They cannot follow a change to it."
    STEP = "A formula."
    CONSTANT = "A constant that betareview worked out, and that this workbook cannot."
    REPORTED = "The report's figure."
    AGREEMENT = "Whether the figures of the row are the report's."


@dataclass(frozen=True, eq=False)
class SheetColumn:
    """One column.

    Attributes:
        formulas: Each cell's formula; blank where it holds only a value.
        values: What each shows.
        roles: Of each cell.
        digits: The decimals shown, or None for as many as it has.
    """

    header: str
    meaning: str
    formulas: Texts
    values: Values
    roles: Texts
    digits: int | None = None


@dataclass(frozen=True, eq=False)
class CellRange(Formulas):
    """References to the cells of one column, from the top."""

    sheet: str = ""
    letter: str = ""

    def spans(self, starts: ArrayLike, ends: ArrayLike) -> Ranges:
        """Return ranges of its rows, each up to but not including its end."""
        pairs = list(zip(np.atleast_1d(starts).tolist(), np.atleast_1d(ends).tolist(), strict=True))
        at = f"'{self.sheet}'!{self.letter}"
        text = (
            f"{at}{a + FIRST_ROW}" + (f":{self.letter}{b + FIRST_ROW - 1}" if b > a + 1 else "")
            for a, b in pairs
        )
        return Ranges(texts(text), [self.value[a:b] for a, b in pairs])

    @property
    def whole(self) -> Ranges:
        return self.spans(0, len(self))


def across(columns: Sequence[CellRange], lengths: Indices | None = None) -> Ranges:
    """Return, for each row, the range over some neighbouring columns, or over the first few."""
    first, block = columns[0], np.column_stack([column.value for column in columns])
    counts = [len(columns)] * len(first) if lengths is None else lengths.tolist()
    ends = (f":{columns[n - 1].letter}{row}" for row, n in enumerate(counts, FIRST_ROW))
    return Ranges(first.text + texts(ends), [row[:n] for row, n in zip(block, counts, strict=True)])


def runs(key: ArrayLike) -> tuple[Indices, Indices]:
    """Return where each run of equal keys starts and ends."""
    keys = np.asarray(key)
    starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
    return starts, np.append(starts[1:], len(keys))


@dataclass(eq=False)
class Sheet:
    """A table with its header in the first row. Adding a column returns references to it."""

    name: str
    about: str
    rows: int
    is_input: bool = False
    columns: list[SheetColumn] = field(default_factory=list)
    _agreements: list[Formulas] = field(default_factory=list)

    def add(
        self,
        header: str,
        values: ArrayLike | Texts,
        role: CellRole,
        meaning: str = "",
        digits: int | None = None,
        formulas: Texts | None = None,
    ) -> CellRange:
        """Add values; and formulas, in the rows that have one."""
        given = np.asarray(values)
        given = given.astype(
            object if given.dtype.kind in "OUT" else bool if given.dtype == bool else float
        )
        given = np.broadcast_to(given, self.rows)
        formulas = np.broadcast_to(texts([""]) if formulas is None else formulas, self.rows)
        roles = np.where(
            (formulas == "") | (role is CellRole.AGREEMENT), texts([role]), texts([CellRole.STEP])
        )
        references, letter = self.next_column(), xl_col_to_name(len(self.columns))
        self.columns.append(SheetColumn(header, meaning, formulas, given, roles, digits))
        return CellRange(references, given, Binding.REFERENCE, self.name, letter)

    def next_column(self) -> Texts:
        """Return references to the cells of the column that is added next."""
        start = f"'{self.name}'!{xl_col_to_name(len(self.columns))}"
        return texts([f"{start}{row}" for row in range(FIRST_ROW, FIRST_ROW + self.rows)])

    def label(self, header: str, values: Iterable[object] | Texts) -> CellRange:
        return self.add(header, texts(values), CellRole.LABEL)

    def constant(
        self, header: str, values: ArrayLike, meaning: str, digits: int | None = 3
    ) -> CellRange:
        return self.add(header, values, CellRole.CONSTANT, meaning, digits)

    def step(
        self,
        header: str,
        formula: Operand,
        meaning: str,
        digits: int | None = 3,
        *,
        constant: Flags | None = None,
        may_fail: bool = True,
    ) -> CellRange:
        """Add formulas. Where one fails it shows nothing; in ``constant`` rows only its value."""
        found = term(formula)
        if may_fail and found.value.dtype == float and found.binding is not Binding.REFERENCE:
            found = if_error(found)
        text = found.text if constant is None else np.where(constant, "", found.text)
        return self.add(header, found.value, CellRole.CONSTANT, meaning, digits, text)

    def beside_report(
        self, live: CellRange, reported: ArrayLike | Texts, tolerance: float = _ROUND_OFF
    ) -> CellRange:
        """Add the report's figure for the last column, to be compared by ``agreement``."""
        last, values = self.columns[-1], np.asarray(reported)
        values = values if values.dtype == object else np.clip(values, -INFINITE, INFINITE)
        stored = self.add(f"report's {last.header}", values, CellRole.REPORTED, digits=last.digits)
        if values.dtype == object:
            self._agreements.append(live.equals(stored))
        else:
            close = if_(is_number(live), absolute(live - stored) <= tolerance, FALSE)
            self._agreements.append(choose(np.isnan(values), negated(is_number(live)), close))
        return stored

    def agreement(self) -> CellRange:
        """Add whether every figure of each row is the report's."""
        agrees = if_(every(*self._agreements), "agrees", "differs")
        return self.add("check", agrees.value, CellRole.AGREEMENT, formulas=agrees.text)


@dataclass(frozen=True)
class Plot:
    """A chart whose series are ranges of cells: a name, and then its x and y."""

    title: str
    x_title: str
    y_title: str
    series: Sequence[tuple[str, Ranges | None, Ranges]]


@dataclass
class Book:
    """The workbook as it is put together.

    Attributes:
        checks: The ``agreement`` column of each sheet that has one.
        limits: What the workbook cannot work, a sentence each.
    """

    sheets: list[Sheet] = field(default_factory=list)
    checks: list[CellRange] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    limits: list[str] = field(default_factory=list)

    def sheet(self, name: str, about: str, rows: int, *, is_input: bool = False) -> Sheet:
        self.sheets.append(Sheet(name, about, rows, is_input))
        return self.sheets[-1]


def as_number(cells: CellRange) -> CellRange:
    """Return references to inputs as a formula takes them, with 0 for a blank."""
    return replace(cells, value=np.nan_to_num(cells.value))
