"""Text → the numbers, names and signs of a formula. Any other character is refused."""

import re
from typing import Literal, NamedTuple

from betareview.errors import Refusal

# A limit on the work that one formula can cause, far above the length of any real one.
MOST_CHARACTERS = 50_000
# A name or a number cannot be broken, so it should fit on a printed line.
LONGEST_NAME = 60

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_FROM_SUPERSCRIPT = str.maketrans(_SUPERSCRIPTS, "0123456789")
_NAME = rf"[^\W\d{_SUPERSCRIPTS}](?:[^\W{_SUPERSCRIPTS}]|['’′\u0300-\u036f])*"
_TOKEN = re.compile(
    r"(?P<space>\s+)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<name>{_NAME})"
    rf"|(?P<superscript>[{_SUPERSCRIPTS}]+)"
    r"|(?P<sign>\*\*|<=|>=|[-+*/^(),<>−–×·⋅÷≤≥])"
    r"|(?P<other>.)",
    re.DOTALL,
)
_KEYWORDS = ("if", "else")
_SPELLINGS = {"**": "^", "≤": "<=", "≥": ">=", "÷": "/"}
_SPELLINGS |= dict.fromkeys("−–", "-") | dict.fromkeys("×·⋅", "*")
_CURES = {
    "=": "Write only the right-hand side, and compare with <, <=, > or >=.",
    "%": "Write a per cent as a decimal: 0.15 for 15%.",
    ";": "Separate the terms of min and max with commas.",
    **dict.fromkeys("[]{}", "Use round brackets."),
}


class FormulaError(Refusal):
    """A formula cannot be used."""


class Token(NamedTuple):
    """A piece of a formula, and the character at which it starts, counted from 1."""

    kind: Literal["number", "name", "sign", "end"]
    text: str
    position: int


def is_name(text: str) -> bool:
    """Return whether a formula can refer to something by this name."""
    spelt = re.fullmatch(_NAME, text) is not None
    return spelt and len(text) <= LONGEST_NAME and text not in _KEYWORDS


def tokenise(text: str) -> list[Token]:
    """Return the tokens of a formula, with one spelling for each sign, and then an end mark."""
    if len(text) > MOST_CHARACTERS:
        raise FormulaError(
            f"The formula has {len(text):,} characters; the limit is {MOST_CHARACTERS:,}.",
            "Shorten it, or split it into named parts.",
        )
    tokens = [token for match in _TOKEN.finditer(text) for token in _tokens_of(match)]
    return [*tokens, Token("end", "", len(text) + 1)]


def _tokens_of(match: re.Match[str]) -> list[Token]:
    kind, text, position = match.lastgroup, match.group(), match.start() + 1
    if kind == "space":
        return []
    if kind == "other":
        shown = f"'{text}'" if text.isprintable() else f"the character U+{ord(text):04X}"
        raise FormulaError(
            f"A formula cannot hold {shown} (character {position}).",
            _CURES.get(text, "Use only numbers, names, brackets, + - * / ^ and the functions."),
        )
    if len(text) > LONGEST_NAME:
        raise FormulaError(
            f"The name or number at character {position} has more than {LONGEST_NAME} characters.",
            "Shorten it.",
        )
    if kind == "superscript":
        exponent = text.translate(_FROM_SUPERSCRIPT)
        return [Token("sign", "^", position), Token("number", exponent, position)]
    if kind == "number":
        return [Token("number", text.replace("−", "-"), position)]
    if kind == "name" and text not in _KEYWORDS:
        return [Token("name", text, position)]
    return [Token("sign", _SPELLINGS.get(text, text), position)]
