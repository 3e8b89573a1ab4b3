"""Prose that mixes a template's Markdown with a study's text, which is always literal.

A plain ``str`` is literal text. ``Markup`` is Markdown that this package wrote.
"""

import re
from collections.abc import Iterable
from dataclasses import is_dataclass
from itertools import zip_longest
from typing import Any, Self

from markupsafe import Markup

from betareview.report.formats import SUPERSCRIPTS, is_missing
from betareview.study.schema import PROVENANCE

# Character references mean the character itself anywhere in Markdown. The leading zeros mark
# them as ours, so that they can be undone in maths and code, which the parser leaves alone.
_SPECIAL = re.compile(r"[!-/:-@\[-`{-~\n]|(?<![^ \n]) | $")
_REFERENCE = re.compile(r"&#(0\d{3});")
_LINE_END = re.compile("\r\n?|[\v\f\x85\u2028\u2029]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")

_IN_TEX = {sign: f"\\{sign}" for sign in "#$%&_{}"} | {
    "\\": r"\backslash ",
    "^": "ˆ",
    "~": "∼",
    '"': "″",
    "\n": " ",
}
_FROM_SUPERSCRIPTS = {raised: plain for plain, raised in SUPERSCRIPTS.items()}
_POWER_OF_TEN = re.compile("\u00a0×\u00a010([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_THOUSANDS = re.compile(r"(?<=\d)&#0044;(?=\d{3})")

_SMALL_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


class _Markdown(Markup):
    """Markup to which plain text can be added with ``+``, and stay literal."""

    @classmethod
    def escape(cls, value: object, /) -> Self:
        return cls(escape(value))


def printable(text: str) -> str:
    """Return text with one kind of line break, and no character that a document cannot hold."""
    return _UNPRINTABLE.sub("\ufffd", _LINE_END.sub("\n", text))


def shortened(text: str, length: int) -> str:
    """Return text on one line, cut to a length."""
    line = " ".join(text.split())
    return line if len(line) <= length else line[: length - 1].rstrip() + "…"


def from_the_change(old: str, new: str, length: int) -> tuple[str, str]:
    """Return two texts cut to a length, so that the place where they part is shown."""
    same = next((i for i, (a, b) in enumerate(zip_longest(old, new)) if a != b), 0)
    start = same - length // 4 if same > length // 2 else 0
    first, second = ("…" * bool(start) + shortened(text[start:], length) for text in (old, new))
    return first, second


def escape(value: object) -> Markup:
    """Return the Markdown that shows a value exactly as it is."""
    if isinstance(value, Markup):
        return value
    text = printable(str(value)).replace("\t", " ")
    return _Markdown(_SPECIAL.sub(lambda found: f"&#{ord(found[0]):04};", text))


def unescape(text: str) -> str:
    """Undo ``escape``."""
    return _REFERENCE.sub(lambda found: chr(int(found[1])), text)


def unescape_in_tex(tex: str) -> str:
    """Undo ``escape`` inside a formula, so that the text is still literal there."""
    tex = _POWER_OF_TEN.sub(
        lambda found: rf" \times 10^{{{found[1].translate(_FROM_SUPERSCRIPTS)}}}",
        _THOUSANDS.sub(r"\\,", tex),
    )
    return _REFERENCE.sub(lambda found: _IN_TEX.get(sign := chr(int(found[1])), sign), tex)


def md(markdown: str, *values: object) -> Markup:
    """Return trusted Markdown, with each ``{}`` in it filled by a literal value."""
    if not values:
        return _Markdown(markdown)
    *before, last = markdown.split("{}")
    filled = (f"{text}{escape(value)}" for text, value in zip(before, values, strict=True))
    return _Markdown("".join(filled) + last)


def maths(latex: str) -> Markup:
    """Return inline maths."""
    return _Markdown(f"${' '.join(str(latex).split())}$" if latex.strip() else "")


def code(text: object) -> Markup:
    """Return literal text in a monospaced font."""
    return _Markdown(f"`{escape(' '.join(str(text).split()))}`" if str(text).strip() else "")


def join(items: Iterable[object], separator: str = "") -> str:
    """Join pieces of text. If any is Markdown, so is the result, and the others are escaped."""
    pieces = list(items)
    if any(isinstance(piece, Markup) for piece in (separator, *pieces)):
        return _Markdown(str(escape(separator)).join(map(escape, pieces)))
    return separator.join(map(str, pieces))


def names(items: Iterable[object], conjunction: str = "and", most: int = 6) -> str:
    """Return distinct names as prose: "A, B and C", or "A, B and 12 others"."""
    distinct = list(dict.fromkeys(items))
    if len(distinct) > most + 1:
        distinct[most:] = [count(len(distinct) - most, "other")]
    if len(distinct) < 2:
        return join(distinct)
    return join([join(distinct[:-1], ", "), distinct[-1]], f" {conjunction} ")


def quoted(name: object) -> str:
    """Return a name in quotation marks, so that it reads as a name inside a sentence."""
    return join(["“", name, "”"])


def plural(n: float, singular: str, plural: str | None = None) -> str:
    """Return the form of a word that goes with a count."""
    return singular if n == 1 else singular + "s" if plural is None else plural


def count(n: int, noun: str, plural: str | None = None) -> str:
    """Return "one situation" or "12 situations"."""
    how_many = _SMALL_NUMBERS[int(n)] if n < len(_SMALL_NUMBERS) else f"{int(n):,}"
    return f"{how_many} {noun if n == 1 else plural or noun + 's'}"


def out_of(n: int, total: int, noun: str = "situation") -> str:
    """Return "3 of 12 situations", "all 12 situations", "both situations" and so on."""
    if n == total:
        return {1: f"the one {noun}", 2: f"both {noun}s"}.get(total, f"all {count(total, noun)}")
    return f"{int(n):,} of {int(total):,} {plural(total, noun)}"


def _stopped(text: str) -> str:
    ended = unescape(text).rstrip("\"'”’)").endswith((".", "!", "?", "…"))
    return text if ended or not text else join([text, "."])


def capital(name: object) -> str:
    """Return a name with a capital first letter, and the rest as it is."""
    return str(name)[:1].upper() + str(name)[1:]


def sentence(text: str) -> str:
    """Return text with a capital letter and a full stop. A Greek symbol keeps its case."""
    first = str(text)[:1]
    return _stopped(type(text)((first.upper() if first.isascii() else first) + str(text)[1:]))


def provenance(row: Any) -> str:
    """Return where a row's values come from: "Source, clause (secondary). Note."."""
    has_fields = is_dataclass(row) or hasattr(row, "_asdict")
    cells = {key: getattr(row, key, "") for key in PROVENANCE} if has_fields else row
    source, clause, evidence, note = (
        "" if is_missing(cells.get(key)) else str(cells.get(key)) for key in PROVENANCE
    )
    origin = ", ".join(filter(None, (source, clause)))
    if evidence and evidence not in origin.casefold():
        origin = f"{origin} ({evidence})" if origin else evidence.capitalize()
    return " ".join(_stopped(part) for part in (origin, note) if part)
