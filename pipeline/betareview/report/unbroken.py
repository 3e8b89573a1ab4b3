"""Phrases that a page must not break across lines: names, references, equalities, combinations."""

import re
from dataclasses import replace

from betareview.report.document import Document
from betareview.report.pandoc import Handlers, node, transform

NO_BREAK = "\u00a0"

_ISSUER = r"AS/NZS|AS|NZS|EN|ISO|NCC|ASCE|ACI|AISC|AISI|BS|NEN|CSA"
_STANDARD = rf"\b(?:DR |pr)?(?:{_ISSUER}) (?=[A-Z]?\d)"
_PART = r"\b(?:Table|Figure|Section|Clause|Equation|Expression|Example) (?=[A-Z]?\.?\d)"
_COMBINATION = r"(?<=[\d\s(]G) \+ (?=[\d.]*[A-Z]\b)|(?<=^G) \+ (?=[\d.]*[A-Z]\b)"
_EQUALITY = r" = (?=[−+]?\d)"
_HYPHEN_FOR_MINUS = re.compile(r"(?<= = )-(?=\d)")  # a line may end at a hyphen
_WHOLE = re.compile("|".join((_STANDARD, _PART, _COMBINATION, _EQUALITY)))
# Typst may also end a line after a slash or a hyphen, as in "AS/NZS 1170.0" or "AS 3600-2009".
_WITH_A_SIGN = re.compile(
    rf"(\b(?:{_ISSUER}){NO_BREAK}[A-Z]?\d[\d.:-]*\d|\b[A-Z]/(?:[A-Z]\b|\([A-Z+\s]{{1,15}}\)))"
)


def with_whole_names(text: str) -> list[tuple[str, bool]]:
    """Return the runs of a text, each with whether it is a name or ratio to be set as one box."""
    runs = _WITH_A_SIGN.split(text)
    return [(run, index % 2 == 1) for index, run in enumerate(runs) if run]


def unbroken(text: str) -> str:
    """Return text in which the spaces of such phrases do not break."""
    text = _HYPHEN_FOR_MINUS.sub("−", text)
    return _WHOLE.sub(lambda phrase: phrase[0].replace(" ", NO_BREAK), text)


def for_pages(document: Document) -> Document:
    """Return a document for Word or PDF. Markdown has no lines of its own, so it stays plain."""
    handlers: Handlers = {
        "Str": lambda text: node("Str", unbroken(text)),
        "TableBlock": lambda c: node("TableBlock", c | {"over": [*map(unbroken, c["over"])]}),
    }
    blocks = transform(document.blocks, handlers)
    return replace(document, title=unbroken(document.title), blocks=blocks)
