"""What a cell's number format says about its number (ECMA-376 Part 1, 18.8.30 and 18.8.31)."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from betareview.study.reading.grid import Mark
from betareview.study.reading.units import is_unit

_BUILT_IN = {2: "0.00", 4: "0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 39: "0.00", 40: "0.00"}
_BUILT_IN_DATES = (range(14, 23), range(27, 37), range(45, 48), range(50, 59), range(71, 82))
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
_SECTION = re.compile(r'((?:"[^"]*"|\\.|[^;])*);')
_SPACING = re.compile(r"[_*].")
_PRINTED = re.compile(r'"([^"]*)"|\\(.)')
_LONGEST_CODE = 255  # as in Excel


@dataclass(frozen=True)
class NumberFormat:
    """How a number is shown.

    Attributes:
        is_date: Whether it is shown as a date or a time.
        per_cent: Whether it is shown as a per cent.
        padding: A Python format with the same leading and trailing zeros, if it adds any.
        mark: How it makes any number look other than it is, if it does.
        unsigned: Whether it shows a negative number with no sign, bracket or colour.
        unit: The unit that it prints after the number, if any.
        struck_out: Whether its cell's font is.
    """

    is_date: bool = False
    per_cent: bool = False
    padding: str = ""
    mark: Mark | None = None
    unsigned: bool = False
    unit: str = ""
    struck_out: bool = False

    @classmethod
    def from_code(cls, whole: str) -> "NumberFormat":
        whole = whole[:_LONGEST_CODE]
        positive, *others = _SECTION.findall(whole + ";")
        code = _LITERAL.sub("", positive).casefold()
        if re.search("[dmyhs]", code):
            return cls(is_date=True)
        padding = ""
        if zeros := re.search(r"(0+)(?:\.(0+))?(e?)", code):
            decimals = len(zeros[2] or "")
            width = len(zeros[1]) + decimals + bool(decimals)
            padding = f"0{width}.{decimals}{zeros[3] or 'f'}"
        printed = "".join(a or b for a, b in _PRINTED.findall(_SPACING.sub("", positive))).strip()
        has_digits = re.search("[0#?@]", code) or "general" in positive.casefold()
        mark = None
        if re.search(r"[0#?],+(?![0#?,])", code) or (whole and not has_digits):
            mark = Mark.OTHER_NUMBER
        elif ("%" in printed or "‰" in positive) and "%" not in code:
            mark = Mark.PER_CENT_SIGN
        elif re.match(r"[-−<>≤≥]|[\d.,]*\d", printed) or code.startswith(("-", "<", ">")):
            mark = Mark.OTHER_NUMBER
        unsigned = bool(others) and not re.search(r"[-−–(\[]", others[0])
        return cls(False, "%" in code, padding, mark, unsigned, printed if is_unit(printed) else "")

    def text(self, value: float) -> str:
        """Return a number with the zeros it is shown with, as in 007 or 1.10, but not rounded."""
        plain = f"{100 * value if self.per_cent else value:.15g}"
        padded = format(float(plain), self.padding) if self.padding else plain
        return (padded if float(padded) == float(plain) else plain) + "%" * self.per_cent


GENERAL = NumberFormat()


def is_on(font: Element, effect: str) -> bool:
    """Tell whether a font, or a run of text, has an effect such as ``strike``."""
    found = font.find(f"{{*}}{effect}")
    return found is not None and found.get("val", "1") in ("1", "true")


def number_formats(styles: Element) -> dict[str, NumberFormat]:
    """Return the format of each cell style that is not General, by the style's index."""
    codes = {number: "d" for numbers in _BUILT_IN_DATES for number in numbers} | _BUILT_IN
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[int(custom.attrib["numFmtId"])] = custom.get("formatCode", "")
    known = {number: NumberFormat.from_code(code) for number, code in codes.items()}
    struck_out = [is_on(font, "strike") for font in styles.iterfind("{*}fonts/{*}font")]
    formats = {}
    for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        shown, font = known.get(int(style.get("numFmtId", 0)), GENERAL), int(style.get("fontId", 0))
        formats[str(index)] = replace(shown, struck_out=any(struck_out[font : font + 1]))
    return {index: found for index, found in formats.items() if found != GENERAL}


def date_text(serial: float, *, from_1904: bool) -> str:
    """Return the date that Excel stores as a number of days."""
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
    try:
        moment = epoch + timedelta(seconds=round(serial * 86_400))
    except OverflowError:
        return f"day {serial:g}"
    text = moment.isoformat(" ")
    return text[11:] if 0 <= serial < 1 else text.removesuffix(" 00:00:00")
