"""``{{ beta.beta; situation=Floor }}`` in a note → the value that was computed."""

import re
from bisect import bisect

from betareview.errors import Problem
from betareview.report import formats
from betareview.report.kit import Results
from betareview.report.text import escape
from betareview.study.lookup import BadLookup, Lookup

# Comments and code, in which braces are only braces.
_VERBATIM = re.compile(
    r"<!--.{0,5000}?-->|^ *(```|~~~).*?(?:^ *\1|\Z)|(?<!`)(``?)[^`\n]+\2", re.DOTALL | re.MULTILINE
)
_MATHS = re.compile(r"\$\$[^$]+\$\$|\$(?!\s)[^$]*[^$\s]\$(?!\d)")
_PLACEHOLDER = re.compile(r"(?<!\\)\{\{(?!\{)(?:((?:(?!\{\{|\n\n).){0,1000}?)\}\})?", re.DOTALL)
_STARTS_AS_LOOKUP = re.compile(r"\s*[a-z_]{2,}\.\w")

_NO_VALUE = "not available"


def _value(lookup: Lookup, results: Results) -> str:
    """Return a value in the format that the report's own tables give it."""
    value, column, digits = lookup.find(results), lookup.column, lookup.digits
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return formats.yes_no(value).lower()
    if formats.is_missing(value):
        return _NO_VALUE
    if column == "pf":
        return formats.probability(value, 2 if digits is None else digits + 1)
    if column == "beta":
        rows = lookup.rows(results)
        targets = rows["target"][rows["beta"] == value] if "target" in rows else ()
        return formats.beta(value, next(iter(targets), None), 2 if digits is None else digits)
    if digits is not None:
        return formats.fixed(value, digits)
    if column == "target":
        return formats.target(value)
    return formats.fixed(value) if "beta" in column else formats.number(value, 3)


def _edges(pattern: re.Pattern[str], text: str) -> list[int]:
    """Return where matches start and end: a position is in one if an odd number precede it."""
    return [edge for found in pattern.finditer(text) for edge in found.span()]


def filled(markdown: str, file: str, results: Results) -> tuple[str, list[Problem]]:
    """Return a note with its placeholders filled in, and a problem for each that cannot be."""
    verbatim, in_maths = _edges(_VERBATIM, markdown), _edges(_MATHS, markdown)
    problems = []
    values: dict[str, str] = {}

    def fill(found: re.Match[str]) -> str:
        text, start = found[1], found.start()
        is_tex = bisect(in_maths, start) % 2 and not _STARTS_AS_LOOKUP.match(text or "")
        if is_tex or bisect(verbatim, start) % 2:
            return found[0]
        try:
            if text is None:
                raise BadLookup("It is not closed.", "End it with }}, or write \\{\\{ for braces.")
            if text not in values:
                values[text] = str(escape(_value(Lookup.parse(text), results)))
        except BadLookup as bad:
            fault = f"The placeholder {' '.join(found[0].split())} cannot be filled. {bad.fault}"
            problems.append(Problem(file, fault, bad.cure, markdown.count("\n", 0, start) + 1))
            return "0"
        return values[text]

    return _PLACEHOLDER.sub(fill, markdown), problems
