"""Numbers as people type them. One that could be read in two ways is never guessed."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from betareview.errors import Refusal
from betareview.study.reading.grid import Cells, Texts
from betareview.study.reading.text import quoted, tidy

_NUMBER = re.compile(r"([+-]?) ?([0-9.,][0-9.,' ]*?)(?:[eE]([+-]?[0-9]{1,4}))? ?(%?)")
_SIGNS = str.maketrans("−–‐‑’", "----'")
_LONGEST_NUMBER = 400
_BLOCK = 1_000

# The digits of a number, by what they show about the file's decimal mark.
_WHOLE = re.compile(r"\d+|[1-9]\d{0,2}(?:[ ']\d{3})+")
_POINT = re.compile(r"\d+\.\d*|\.\d+|[1-9]\d{0,2}(?:[ ',]\d{3})+\.\d*|[1-9]\d{0,2}(?:,\d{3}){2,}")
_COMMA = re.compile(r"\d*,\d+|[1-9]\d{0,2}(?:[ '.]\d{3})+,\d+")
_COMMA_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")

_COMMA_IN_FORMULA = re.compile(r"(?<![\w.])(\d+),(?=\d)")
_LIST_IN_FORMULA = re.compile(r"\b(?:min|max) *\(", re.IGNORECASE)

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mrz|mai|okt|dez)[a-z]{0,6}"
_DATE = re.compile(
    rf"\d{{1,2}}[-./ ]+{_MONTH}(?:[-./ ]+\d{{2,4}})?|{_MONTH}[-./ ]+\d{{1,4}}"
    r"|(?:\d{1,2}([-./])\d{1,2}\1(?:\d\d){1,2}|\d{4}([-./])\d\d?\2\d\d?)(?:[ T][\d: APM]+)?"
    r"|\d+:\d\d[\d: APM]*",
    re.IGNORECASE,
)


class BadCell(Refusal):
    """A cell cannot be read."""


@dataclass(frozen=True)
class Notation:
    """How one file writes its numbers.

    Attributes:
        mark: Its decimal mark, or empty where nothing settles it.
        example: A number in the file that shows it.
    """

    mark: str = ""
    example: str = ""


def settle_notation(columns: Iterable[Cells], separator: str) -> Notation:
    """Return the decimal mark that most numbers of a file use.

    With semicolons between the cells ``4,619`` shows a decimal comma; otherwise it shows nothing.
    """
    typed = [c.text if separator else c.text[np.isnan(c.values)] for c in columns]
    if not (with_commas := _containing(typed, ",")):
        return Notation()
    commas = [
        text
        for text in with_commas
        if _COMMA.fullmatch(digits := _digits(text))
        and (separator == ";" or not _COMMA_OR_THOUSANDS.fullmatch(digits))
    ]
    points = [text for text in _containing(typed, ".") if _POINT.fullmatch(_digits(text))]
    if len(commas) > len(points):
        return Notation(",", commas[0])
    return Notation(".", points[0]) if points else Notation()


def point_or_thousands(columns: Iterable[Cells]) -> str:
    """Return a number like ``1.250`` if every number with a point is like it; else nothing."""
    points = _containing((cells.text for cells in columns), ".")
    alike = (_COMMA_OR_THOUSANDS.fullmatch(_digits(text).replace(".", ",")) for text in points)
    return points[0] if points and all(alike) else ""


def _containing(columns: Iterable[Texts], mark: str, most: int = 5_000) -> list[str]:
    found = (text[np.strings.find(text, mark) >= 0][:most] for text in columns)
    return [cell for cells in found for cell in cells.tolist()]


def _match(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(text.translate(_SIGNS)) if len(text) <= _LONGEST_NUMBER else None


def _digits(text: str) -> str:
    return match[2] if (match := _match(tidy(text))) else ""


def plain_numbers(text: Texts, notation: Notation) -> NDArray[np.float64]:
    """Return, correctly rounded, the cells that are bare numbers; NaN for those that need care."""
    mark = notation.mark or "."
    plain = (text != "") & (text != "-") & (np.strings.find(text, "_") < 0)  # float() reads 1_5
    if mark == ",":
        plain &= np.strings.find(text, ".") < 0
        text = np.strings.replace(text, ",", ".")
    values = np.full(len(text), np.nan)
    for start in range(0, len(text), _BLOCK):  # so that one odd cell slows only its neighbours
        block = slice(start, start + _BLOCK)
        with suppress(ValueError), np.errstate(all="ignore"):
            np.copyto(values[block], text[block], casting="unsafe", where=plain[block])
    values[np.isinf(values)] = np.nan
    return values


def decimal_text(text: str, notation: Notation) -> str | None:
    """Return a typed number with a decimal point, every digit kept; None if it is no number."""
    if not (match := _match(text)):
        return None
    sign, digits, exponent, per_cent = match.groups()
    if _COMMA_OR_THOUSANDS.fullmatch(digits) and notation.mark != ",":
        fault = f"In {quoted(text)} the comma could mark decimals or thousands."
        raise BadCell(fault, f"Write {digits.replace(',', '.')} or {digits.replace(',', '')}.")
    mark = "." if _POINT.fullmatch(digits) else "," if _COMMA.fullmatch(digits) else ""
    if not mark and not _WHOLE.fullmatch(digits):
        return None
    if mark and notation.mark not in ("", mark):
        raise _mixed(text, notation)
    digits = re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".")
    return f"{sign}{digits}{f'e{exponent}' if exponent else ''}{per_cent}"


def _mixed(text: str, notation: Notation) -> BadCell:
    mark = "point" if notation.mark == "." else "comma"
    fault = f"{quoted(text)} is unclear, since {quoted(notation.example)} has a decimal {mark}."
    return BadCell(fault, "Use one decimal mark throughout the table, and none for thousands.")


def number(text: str, notation: Notation, *, per_cent: bool = False) -> float | None:
    """Return the value of a typed number; None if it is no number."""
    if (digits := decimal_text(text, notation)) is None:
        return None
    is_per_cent = per_cent or digits.endswith("%")
    value = hundredth(digits.removesuffix("%")) if is_per_cent else float(digits)
    if math.isinf(value):
        raise BadCell(f"{quoted(text)} is too large to compute with.", "Check its exponent.")
    return value


def hundredth(digits: str) -> float:
    """Return a per cent as the very number that typing the fraction would give."""
    return float(Decimal(digits).scaleb(-2))


def refuse_date(text: str) -> None:
    """Refuse what Excel makes of a number that it takes for a date."""
    if _DATE.fullmatch(text):
        cure = "Excel does this to some numbers. Format the cell as General and type it again."
        raise BadCell(f"{quoted(text)} is a date or a time, not a number.", cure)


def not_a_number(text: str, *, required: bool = False) -> BadCell:
    """Return the refusal of a cell that should hold a number."""
    cure = "Type a number." if required else "Type a number, or leave the cell blank for none."
    if re.match(r"[+-]?[\d.,]+ ?[^\W\d]", text):
        cure = "Type the number alone. A unit goes in the header, in brackets."
    return BadCell(f"{quoted(text)} is not a number.", cure)


def formula_with_points(text: str, notation: Notation, separator: str) -> str:
    """Return a formula with decimal points, and commas between the terms of min and max."""
    text = text.translate(_SIGNS).removeprefix("=")
    if not _COMMA_IN_FORMULA.search(text):
        return text.replace(";", ",")
    if _LIST_IN_FORMULA.search(text) and ";" not in text:
        fault = f"In {quoted(text)} a comma could mark decimals or part the terms of min or max."
        raise BadCell(fault, "Use decimal points, and put a space after each comma between terms.")
    if notation.mark == ".":
        raise _mixed(text, notation)
    if separator != ";":
        for digits in re.findall(r"(?<![\w.])\d+,\d+", text):
            decimal_text(digits, notation)
    return _COMMA_IN_FORMULA.sub(r"\1.", text).replace(";", ",")
