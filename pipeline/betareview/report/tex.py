"""Whether a formula from a note is plain mathematics that every writer can set."""

import re
from collections.abc import Iterable, Iterator

import typst

from betareview.report import pandoc
from betareview.report.document import formula
from betareview.report.typst_source import typst_source

_LONGEST = 5000  # characters
_DEEPEST = 10  # groups within groups: pandoc's time grows exponentially with them
_MOST_NAMED = 10
_DEFINITION = re.compile(r"\\((re)?new|provide|Declare|[gex]?def\b|let\b)")
_GROUPING = re.compile(r"\\(?:left|begin)\b|\\(?:right|end)\b|\\.|[{}]")

# What pandoc writes for Typst is searched for code, after removing strings and escapes.
_INERT = re.compile(r'\\.|"(?:\\.|[^"\\])*"', re.DOTALL)
_CODE = re.compile(r'#(?!(?:h|box|hide|scale)\(|hide\[|(?:none|true|false)\b|[\d-])|"|\bstd\b')


def _depth(tex: str) -> int:
    depth = deepest = 0
    for sign in _GROUPING.findall(tex):
        depth += (sign in ("{", r"\left", r"\begin")) - (sign in ("}", r"\right", r"\end"))
        deepest = max(deepest, depth)
    return deepest


def _can_be_set(formulas: list[str]) -> bool:
    paragraphs = [pandoc.node("Para", [formula(tex)]) for tex in formulas]
    try:
        source = typst_source(paragraphs, trusted=False)
        if _CODE.search(_INERT.sub(" ", source.decode())):
            return False
        typst.compile(source, ignore_system_fonts=True, format="pdf")
    except (pandoc.PandocError, typst.TypstError):
        return False
    return True


def _unsettable(formulas: list[str]) -> Iterator[str]:
    """Yield the formulas that cannot be set, halving the list so that few runs are needed."""
    if formulas and not _can_be_set(formulas):
        if half := len(formulas) // 2:
            yield from _unsettable(formulas[:half])
            yield from _unsettable(formulas[half:])
        else:
            yield formulas[0]


def unusable(formulas: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yield each formula that cannot be printed, and why."""
    plain = []
    for tex in dict.fromkeys(formulas):
        if len(tex) > _LONGEST or _depth(tex) > _DEEPEST:
            yield tex, f"is longer than {_LONGEST:,} characters or nests more than {_DEEPEST} deep"
        elif _DEFINITION.search(tex):
            yield tex, "defines a command, which a note may not do"
        else:
            plain.append(tex)
    for _, tex in zip(range(_MOST_NAMED), _unsettable(plain), strict=False):
        yield tex, "is not mathematics that the report can set"
