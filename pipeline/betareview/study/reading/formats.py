"""What a cell's number format says about its number (ECMA-376 Part 1, 18.8.30 and 18.8.31)."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

_BUILT_IN = {2: "0.00", 4: "0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 39: "0.00", 40: "0.00"}
_BUILT_IN_DATES = (range(14, 23), range(27, 37), range(45, 48), range(50, 59), range(71, 82))
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
_LONGEST_CODE = 255  # as in Excel


@dataclass(frozen=True)
class NumberFormat:
    """How a number is shown.

    Attributes:
        is_date: Whether it is shown as a date or a time.
        per_cent: Whether it is shown as a per cent.
        padding: A Python format with the same leading and trailing zeros, if it adds any.
    """

    is_date: bool = False
    per_cent: bool = False
    padding: str = ""

    @classmethod
    def from_code(cls, code: str) -> "NumberFormat":
        code = _LITERAL.sub("", code[:_LONGEST_CODE]).partition(";")[0].casefold()
        if re.search("[dmyhs]", code):
            return cls(is_date=True)
        padding = ""
        if zeros := re.search(r"(0+)(?:\.(0+))?(e?)", code):
            whole, decimals = len(zeros[1]), len(zeros[2] or "")
            width = whole + decimals + bool(decimals)
            padding = f"0{width}.{decimals}{zeros[3] or 'f'}"
        return cls(per_cent="%" in code, padding=padding)

    def text(self, value: float) -> str:
        """Return a number with the zeros it is shown with, as in 007 or 1.10, but not rounded."""
        plain = f"{100 * value if self.per_cent else value:.15g}"
        padded = format(float(plain), self.padding) if self.padding else plain
        return (padded if float(padded) == float(plain) else plain) + "%" * self.per_cent


GENERAL = NumberFormat()


def number_formats(styles: Element) -> dict[str, NumberFormat]:
    """Return the format of each cell style that is not General, by the style's index."""
    codes = {number: "d" for numbers in _BUILT_IN_DATES for number in numbers} | _BUILT_IN
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[int(custom.attrib["numFmtId"])] = custom.get("formatCode", "")
    known = {number: NumberFormat.from_code(code) for number, code in codes.items()}
    used = (int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf"))
    formats = {str(index): known.get(number, GENERAL) for index, number in enumerate(used)}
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
