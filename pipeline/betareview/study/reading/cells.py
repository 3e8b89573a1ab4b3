"""The cells of one column → typed values. Clean cells are read together, odd ones singly."""

import re
import sys
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from betareview.errors import suggest
from betareview.study import limits
from betareview.study.reading import numbers, series
from betareview.study.reading.grid import EXCEL_ERROR, UNSAVED_FORMULA, Cells
from betareview.study.reading.numbers import BadCell, Notation
from betareview.study.reading.text import CONTROL, quoted, squash, tidy
from betareview.study.schema import Column, Kind, Range

DASHES = frozenset(["-", "--", "–", "—", "−", "‐", "‑"])
NO_VALUE = frozenset(
    ["n/a", "n.a.", "n.a", "na", "#n/a", "nan", "none", "nil", "null", "tbc", "tbd", "tba", "?"]
)
"""What people type where they have no number, in lower case."""
_DITTO = frozenset(['"', "''", "“", "”", "〃", "„", "ditto", "Ditto", "as above", "As above"])
_ONE_IN = re.compile(r"1 ?(?:/|:|in) ?(\d[\d ,.]*)", re.IGNORECASE)
_FLAGS = {
    **dict.fromkeys(["yes", "y", "true", "t", "1", "on", "x", "✓", "✔"], True),
    **dict.fromkeys(["no", "n", "false", "f", "0", "off"], False),
}
_DTYPES = {Kind.NUMBER: "float64", Kind.FLAG: "boolean"}
_HOPELESS = 1_000  # different bad cells, after which the rest of a column is not looked at


@dataclass
class Faults:
    """The cells of one column that were refused; only the first few keep their reason."""

    refused: NDArray[np.bool_]
    reasons: dict[int, BadCell] = field(default_factory=dict)

    def add(self, indices: NDArray[np.intp], reason: Callable[[int], BadCell]) -> None:
        self.refused[indices] = True
        for index in indices[: limits.ROWS_NAMED - len(self.reasons)].tolist():
            self.reasons[index] = reason(index)


@dataclass(frozen=True)
class ColumnReader:
    """Reads one column of one file."""

    column: Column
    notation: Notation
    separator: str
    per_cent: bool

    def read(
        self, cells: Cells, zero_if_blank: NDArray[np.bool_] | None = None
    ) -> tuple["pd.Series[Any]", Faults]:
        """Return the values, among which a refused cell is blank, and the refusals."""
        faults = Faults(np.zeros(len(cells.text), bool))
        kind = self.column.kind
        if kind is not Kind.TEXT:
            faults.add(np.flatnonzero(cells.dates), lambda i: _date(cells.text[i]))
        values = (
            self._numbers(cells, faults) if kind is Kind.NUMBER else self._others(cells, faults)
        )
        if zero_if_blank is not None:
            values[zero_if_blank & np.isnan(values)] = 0.0
        values[faults.refused] = _blank(self.column)
        blank = np.isnan(values) if kind is Kind.NUMBER else values == _blank(self.column)
        if self.column.required and not self.column.unless:
            missing = BadCell("The cell is blank.", f"Give every row its {self.column.name}.")
            faults.add(np.flatnonzero(blank & ~faults.refused), lambda _: missing)
        if self.column.default is not None:
            values[blank] = self.column.default
        return pd.Series(values, dtype=_DTYPES.get(kind, "str")), faults

    def _numbers(self, cells: Cells, faults: Faults) -> NDArray[Any]:
        text = self._as_typed(cells) if self.per_cent else cells.text
        values = np.full(len(text), np.nan) if self.per_cent else np.array(cells.values)
        if not self.per_cent and (typed := np.isnan(values)).any():
            values = np.where(typed, numbers.plain_numbers(text, self.notation), values)
        odd = np.flatnonzero(np.isnan(values) & (text != "") & ~faults.refused)
        values[odd] = self._each(text[odd].tolist(), odd, self._number, faults)
        allowed = self.column.allowed
        outside = np.flatnonzero(_is_outside(values, allowed))
        faults.add(outside, lambda i: _outside(float(values[i]), allowed))
        return values

    def _as_typed(self, cells: Cells) -> Any:
        """Return the text, with each stored number in full and in the file's own notation."""
        stored = np.flatnonzero(~np.isnan(cells.values))
        text = cells.text.copy()
        for index, value in zip(stored.tolist(), cells.values[stored].tolist(), strict=True):
            digits = f"{value!r}"
            if self.per_cent and text[index].endswith("%"):  # stored as a fraction already
                mantissa, _, exponent = digits.partition("e")
                digits = f"{mantissa}e{int(exponent or 0) + 2}"
            text[index] = digits.replace(".", self.notation.mark or ".")
        return text

    def _others(self, cells: Cells, faults: Faults) -> NDArray[Any]:
        kind = self.column.kind
        computed = kind in (Kind.FORMULA, Kind.SERIES)
        texts = (self._as_typed(cells) if computed else cells.text).tolist()
        if kind in (Kind.NAME, Kind.TEXT) and _are_clean(texts):
            return np.array(texts, dtype=object)
        readers: dict[Kind, Callable[[str], object]] = {
            Kind.NAME: _name,
            Kind.TEXT: str,
            Kind.FIGURE: self._figure,
            Kind.FORMULA: self._formula,
            Kind.SERIES: self._series,
            Kind.FLAG: _flag,
            Kind.CHOICE: self._choice,
        }
        return self._each(texts, np.arange(len(texts)), readers[kind], faults)

    def _each(
        self, texts: list[str], at: NDArray[np.intp], read: Callable[[str], object], faults: Faults
    ) -> NDArray[np.object_]:
        """Read cells singly, each different text once."""
        codes, distinct = pd.factorize(np.array(texts, dtype=object))
        values = np.full(len(distinct), _blank(self.column), dtype=object)
        refused = np.zeros(len(distinct), bool)
        reasons: dict[int, BadCell] = {}
        for code, typed in enumerate(distinct):
            try:
                if text := _checked(typed):
                    values[code] = read(text)
            except BadCell as reason:
                refused[code], reasons[code] = True, reason
                if len(reasons) > _HOPELESS:
                    refused[code:] = True
                    break
        faulty = at[refused[codes] & ~faults.refused[at]]
        faults.add(faulty, lambda index: reasons[int(codes[np.searchsorted(at, index)])])
        return values[codes]

    def _number(self, text: str) -> float:
        if self.column.one_in and (chance := _ONE_IN.fullmatch(text)):
            text = re.sub(r",(?=\d{3}\b)", "", chance[1])
        if (value := numbers.number(text, self.notation, per_cent=self.per_cent)) is None:
            numbers.refuse_date(text)
            raise numbers.not_a_number(text, required=self.column.required)
        return value

    def _figure(self, text: str) -> str:
        self._number(text)  # refuses what is no number
        digits = numbers.decimal_text(text, self.notation) or ""
        figure = Decimal(digits.removesuffix("%"))
        if abs(figure.adjusted()) > sys.float_info.max_10_exp:
            raise BadCell(f"{quoted(text)} is beyond what can be computed.", "Check its exponent.")
        return str(figure.scaleb(-2)) if self.per_cent or digits.endswith("%") else digits

    def _formula(self, text: str) -> str:
        if (value := numbers.number(text, self.notation, per_cent=self.per_cent)) is not None:
            if _is_outside(np.float64(value), self.column.allowed):
                raise _outside(value, self.column.allowed)
            return repr(value)
        numbers.refuse_date(text)
        if text.casefold() in NO_VALUE:
            raise numbers.not_a_number(text, required=self.column.required)
        if self.per_cent:
            raise BadCell("A formula under a per cent header is unclear.", "Take % off the header.")
        formula = numbers.formula_with_points(text, self.notation, self.separator)
        from betareview.reliability.formula import Formula, FormulaError

        try:
            Formula.parse(formula)
        except FormulaError as error:
            raise BadCell(error.fault, error.cure) from None
        return formula

    def _series(self, text: str) -> str:
        numbers.refuse_date(text)
        return series.standardised(_on_one_line(text), self.notation, self._formula)

    def _choice(self, text: str) -> str:
        key = squash(text)
        for choice, spellings in self.column.choices.items():
            if key in map(squash, (choice, *spellings)):
                return choice
        raise BadCell(f"{quoted(text)} is not known here.", suggest(text, self.column.choices))


def absent(column: Column, length: int) -> "pd.Series[Any]":
    """Return the values of a column that the file does not have."""
    value = _blank(column) if column.default is None else column.default
    return pd.Series(value, index=pd.RangeIndex(length), dtype=_DTYPES.get(column.kind, "str"))


def _blank(column: Column) -> float | str | None:
    return {Kind.NUMBER: np.nan, Kind.FLAG: None}.get(column.kind, "")


def _are_clean(texts: list[str]) -> bool:
    """Return whether `_checked` would leave every cell as it is. False only costs time."""
    joined = f"|{'|'.join(texts)}|"
    return (
        joined.isprintable()
        and unicodedata.is_normalized("NFC", joined)
        and not any(sign in joined for sign in ("| ", " |", "|#", "|Err:"))
        and (DASHES | _DITTO).isdisjoint(texts)
        and max(map(len, texts), default=0) <= limits.CELL_CHARACTERS
    )


def _checked(typed: str) -> str:
    """Return a cell without stray spaces, or nothing for a dash. Refuse one that is damaged."""
    if len(typed) > limits.CELL_CHARACTERS:
        fault = f"The cell is longer than the limit of {limits.CELL_CHARACTERS:,} characters."
        raise BadCell(fault, "Shorten it; long prose goes in notes/.")
    text = tidy(typed)
    if text == UNSAVED_FORMULA:
        cure = "Open the workbook in Excel and save it, or type the value."
        raise BadCell("The cell holds a formula with no stored value.", cure)
    if text == "#NAME?":
        cure = "If it is to start with =, + or -, format the cell as Text and type it again."
        raise BadCell(f"The cell holds Excel's error {quoted(text)}.", f"Mend it. {cure}")
    if EXCEL_ERROR.fullmatch(text):
        raise BadCell(
            f"The cell holds Excel's error {quoted(text)}.", "Mend it, or type the value."
        )
    if control := CONTROL.search(text):
        fault = f"The cell holds the control character U+{ord(control[0]):04X}."
        raise BadCell(fault, "Type the cell again.")
    return "" if text in DASHES else text


def _on_one_line(text: str) -> str:
    return " ".join(filter(None, map(str.strip, re.split("[\t\n]", text))))


def _name(text: str) -> str:
    if text in _DITTO:
        raise BadCell(
            f"{quoted(text)} would be taken as a name of its own.", "Type the name again."
        )
    return _on_one_line(text)


def _flag(text: str) -> bool:
    if (flag := _FLAGS.get(text.casefold())) is None:
        raise BadCell(f"{quoted(text)} is neither yes nor no.", "Type yes or no.")
    return flag


def _date(text: str) -> BadCell:
    cure = "Format the cell as General for a number, or as Text for a name, and type it again."
    return BadCell(f"Excel has turned this cell into a date or a time ({text}).", cure)


def _is_outside(values: Any, allowed: Range) -> Any:
    return (values <= allowed.above) | (values < allowed.at_least) | (values > allowed.at_most)


def _outside(value: float, allowed: Range) -> BadCell:
    if value > allowed.at_most:
        hint = allowed.hint.format(value=value, hundredth=value / 100)
        cure = hint or f"Give a value of at most {allowed.at_most:g}."
        return BadCell(f"{value:.15g} is above {allowed.at_most:g}.", cure)
    if value <= allowed.above:
        return BadCell(f"{value:.15g} is too small.", f"Give a value above {allowed.above:g}.")
    return BadCell(f"{value:.15g} is too small.", f"Give a value of at least {allowed.at_least:g}.")
