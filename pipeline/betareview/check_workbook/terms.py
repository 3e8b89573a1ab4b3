"""Spreadsheet formulas that know their own values.

``Formulas`` is a column of formulas with what each gives. Writing the calculation once, in
Python's operators, thus yields both the formula of every cell and the value to store in it. NaN
stands for a cell that shows nothing. Only functions that Excel 2016 and LibreOffice share are here.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from betareview.reliability.arrays import Flags, Texts

Values = NDArray[Any]


class Binding(IntEnum):
    """How tightly a formula holds together, which decides where brackets go."""

    COMPARISON = 0
    SUM = 1
    PRODUCT = 2
    POWER = 3
    CALL = 4
    REFERENCE = 5


@dataclass(frozen=True, eq=False)
class Formulas:
    """Formulas and their values, (n,). One of length 1 stands for every row."""

    text: Texts
    value: Values
    binding: Binding = Binding.CALL

    __array_ufunc__ = None  # so that an array on the left defers to the operators below

    def __len__(self) -> int:
        return len(self.text)

    def __getitem__(self, rows: ArrayLike) -> "Formulas":
        at = np.atleast_1d(np.asarray(rows, dtype=np.intp))
        return Formulas(self.text[at], self.value[at], self.binding)

    def inside(self, binding: int) -> Texts:
        """Return the text, in brackets if it binds less tightly than this."""
        return self.text if self.binding >= binding else "(" + self.text + ")"

    def __add__(self, other: "Operand") -> "Formulas":
        return _joined(self, "+", other)

    def __radd__(self, other: "Operand") -> "Formulas":
        return _joined(other, "+", self)

    def __sub__(self, other: "Operand") -> "Formulas":
        return _joined(self, "-", other)

    def __rsub__(self, other: "Operand") -> "Formulas":
        return _joined(other, "-", self)

    def __mul__(self, other: "Operand") -> "Formulas":
        return _joined(self, "*", other)

    def __rmul__(self, other: "Operand") -> "Formulas":
        return _joined(other, "*", self)

    def __truediv__(self, other: "Operand") -> "Formulas":
        return _joined(self, "/", other)

    def __rtruediv__(self, other: "Operand") -> "Formulas":
        return _joined(other, "/", self)

    def __pow__(self, other: "Operand") -> "Formulas":
        return _joined(self, "^", other)

    def __neg__(self) -> "Formulas":
        # Excel reads -x^2 as (-x)^2.
        return Formulas("-" + self.inside(Binding.CALL), -self.value, Binding.SUM)

    def __lt__(self, other: Any) -> "Formulas":
        return _joined(self, "<", other)

    def __le__(self, other: Any) -> "Formulas":
        return _joined(self, "<=", other)

    def __gt__(self, other: Any) -> "Formulas":
        return _joined(self, ">", other)

    def __ge__(self, other: Any) -> "Formulas":
        return _joined(self, ">=", other)

    def equals(self, other: "Operand") -> "Formulas":
        return _joined(self, "=", other)


Operand = Formulas | str | float | Values
"""A string must be the workbook's own word. A study's text is only ever the value of a cell."""

BLANK = Formulas(np.array(['""'], dtype=object), np.array([np.nan]), Binding.REFERENCE)
TRUE = Formulas(np.array(["TRUE"], dtype=object), np.array([True]), Binding.REFERENCE)
FALSE = Formulas(np.array(["FALSE"], dtype=object), np.array([False]), Binding.REFERENCE)

_OPERATORS: dict[str, tuple[Callable[[Any, Any], Any], Binding]] = {
    "+": (operator.add, Binding.SUM),
    "-": (operator.sub, Binding.SUM),
    "*": (operator.mul, Binding.PRODUCT),
    "/": (operator.truediv, Binding.PRODUCT),
    "^": (operator.pow, Binding.POWER),
    "<": (operator.lt, Binding.COMPARISON),
    "<=": (operator.le, Binding.COMPARISON),
    ">": (operator.gt, Binding.COMPARISON),
    ">=": (operator.ge, Binding.COMPARISON),
    "=": (operator.eq, Binding.COMPARISON),
}


def texts(items: Iterable[object]) -> Texts:
    """Return strings as an array that adds by joining them."""
    return np.fromiter(items, dtype=object)


def term(operand: Operand) -> Formulas:
    """Return a constant as a term, and a term as it is."""
    if isinstance(operand, Formulas):
        return operand
    if isinstance(operand, str):
        return Formulas(texts([f'"{operand}"']), texts([str(operand)]), Binding.REFERENCE)
    value = np.atleast_1d(np.asarray(operand, dtype=float))
    written = (
        repr(x).removesuffix(".0").upper() if np.isfinite(x) else '""' for x in value.tolist()
    )
    return Formulas(texts(written), value, Binding.SUM if (value < 0).any() else Binding.REFERENCE)


def _joined(left: Operand, sign: str, right: Operand) -> Formulas:
    a, b, (work, binding) = term(left), term(right), _OPERATORS[sign]
    with np.errstate(all="ignore"):
        value = np.asarray(
            work(*(t.value * 1.0 if t.value.dtype == bool else t.value for t in (a, b)))
        )
    if value.dtype == float:
        value = np.where(np.isinf(value), np.nan, value)  # where Excel gives an error
    first = a.inside(binding + (binding in (Binding.POWER, Binding.COMPARISON)))
    return Formulas(first + sign + b.inside(binding + 1), value, binding)


def call(name: str, work: Callable[..., Any], *operands: Operand) -> Formulas:
    """Return a call of one of the spreadsheet's functions, which ``work`` does in NumPy."""
    terms = list(map(term, operands))
    with np.errstate(all="ignore"):
        value = np.asarray(work(*(t.value for t in terms)))
    if value.dtype == float:
        value = np.where(np.isinf(value), np.nan, value)
    return Formulas(
        f"{name}(" + reduce(lambda a, b: a + "," + b, (t.text for t in terms)) + ")", value
    )


def _function(name: str, work: Callable[..., Any]) -> Callable[..., Formulas]:
    return lambda *operands: call(name, work, *operands)


def _folding(name: str, work: Callable[..., Any]) -> Callable[..., Formulas]:
    return _function(name, lambda *values: reduce(work, values))


sqrt, exp, ln = _function("SQRT", np.sqrt), _function("EXP", np.exp), _function("LN", np.log)
absolute, sign, floor = (
    _function("ABS", np.abs),
    _function("SIGN", np.sign),
    _function("INT", np.floor),
)
greatest, least = _folding("MAX", np.maximum), _folding("MIN", np.minimum)
every, any_of = _folding("AND", np.logical_and), _folding("OR", np.logical_or)
is_number, negated = _function("ISNUMBER", np.isfinite), _function("NOT", np.logical_not)


def _where(condition: Values, yes: Values, no: Values) -> Values:
    if object in (yes.dtype, no.dtype):
        yes, no = (v if v.dtype == object else texts([""] * len(v)) for v in (yes, no))
    return np.where(condition, yes, no)


def if_(condition: Formulas, yes: Operand, no: Operand = BLANK) -> Formulas:
    """Return IF(condition, yes, no)."""
    return call("IF", _where, condition, yes, no)


def if_error(attempt: Formulas, otherwise: Operand = BLANK) -> Formulas:
    """Return IFERROR(attempt, otherwise)."""
    return call("IFERROR", lambda a, b: np.where(np.isnan(a), b, a), attempt, otherwise)


def choose(rows: ArrayLike, yes: Operand, no: Operand) -> Formulas:
    """Return one formula in some rows and another in the rest. The choice is not in the sheet."""
    a, b, chosen = term(yes), term(no), np.atleast_1d(np.asarray(rows, dtype=bool))
    text = np.where(chosen, a.text, b.text)
    value = np.broadcast_to(_where(chosen, a.value, b.value), text.shape)
    return Formulas(text, value, min(a.binding, b.binding))


def stack(terms: Iterable[Operand]) -> Formulas:
    """Return terms one below the other."""
    own = list(map(term, terms))
    text, value = (np.concatenate([getattr(t, name) for t in own]) for name in ("text", "value"))
    return Formulas(text, value, min(t.binding for t in own))


def total(terms: Iterable[tuple[Formulas, Flags]]) -> Formulas:
    """Return, row by row, the sum of the terms that each row has."""
    text, value = texts([""]), np.zeros(1)
    for addend, has in terms:
        text = text + np.where(has, "+" + addend.inside(Binding.PRODUCT), "")
        value = value + np.where(has, addend.value, 0.0)
    found = Formulas(texts(own[1:] for own in text), value, Binding.SUM)
    return choose(text == "", 0, found)


def product(terms: Iterable[Formulas]) -> Formulas:
    """Return the product of some terms, which is 1 if there are none."""
    own = list(terms)
    return reduce(operator.mul, own) if own else term(1)


@dataclass(frozen=True, eq=False)
class Ranges:
    """For each row of a formula, one range of cells."""

    text: Texts
    values: Sequence[Values]

    def reduced(self, name: str, work: Callable[[Values], float], fewest: int = 0) -> Formulas:
        """Return a function of the numbers in each range. It passes over blanks."""
        numbers = (own[~np.isnan(own)] for own in self.values)
        value = np.array(
            [work(own) if len(own) >= fewest else np.nan for own in numbers], dtype=float
        )
        return Formulas(f"{name}(" + self.text + ")", value)

    def count(self) -> Formulas:
        return self.reduced("COUNT", len)

    def sum(self) -> Formulas:
        return self.reduced("SUM", np.sum)

    def min(self) -> Formulas:
        return self.reduced("MIN", lambda own: own.min() if len(own) else 0.0)

    def max(self) -> Formulas:
        return self.reduced("MAX", lambda own: own.max() if len(own) else 0.0)

    def least_of_all(self) -> Formulas:
        """Return the least number, or nothing if any cell has none."""
        sizes = np.array(list(map(len, self.values)))
        if (sizes == 1).all():
            return Formulas(self.text, np.concatenate(self.values), Binding.REFERENCE)
        return if_(self.count().equals(sizes), self.min())

    def count_of(self, word: str) -> Formulas:
        found = np.array([(own == word).sum() for own in self.values], dtype=float)
        return Formulas("COUNTIF(" + self.text + f',"{word}")', found)

    def dot(self, other: "Ranges") -> Formulas:
        value = np.array([np.nansum(a * b) for a, b in zip(self.values, other.values, strict=True)])
        return Formulas("SUMPRODUCT(" + self.text + "," + other.text + ")", value)

    def position_of(self, wanted: Formulas) -> Formulas:
        """Return where a number first stands in each range, counted from 1."""
        hits = (np.flatnonzero(own == x) for own, x in zip(self.values, wanted.value, strict=True))
        value = np.array([own[0] + 1 if len(own) else np.nan for own in hits], dtype=float)
        return Formulas("MATCH(" + wanted.text + "," + self.text + ",0)", value)

    def at(self, position: Formulas) -> Formulas:
        """Return the cell at a position in each range, counted from 1."""
        is_text = bool(self.values) and self.values[0].dtype == object
        found = [
            own[int(at) - 1] if 1 <= at <= len(own) else "" if is_text else np.nan
            for own, at in zip(self.values, position.value, strict=True)
        ]
        text = "INDEX(" + self.text + "," + position.text + ")"
        return Formulas(text, texts(found) if is_text else np.array(found, dtype=float))
