"""``{{ beta.beta; situation=Floor }}`` in a note → the value that was computed."""

from functools import cache

from betareview.errors import Problem
from betareview.report import formats
from betareview.report.kit import Results
from betareview.report.text import escape
from betareview.study.lookup import BadLookup, Lookup
from betareview.study.reading.markdown import placeholders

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


def filled(markdown: str, file: str, results: Results) -> tuple[str, list[Problem]]:
    """Return a note with its placeholders filled in, and a problem for each that cannot be."""
    value_of = cache(lambda text: _value(Lookup.parse(text), results))
    pieces: list[str] = []
    problems: list[Problem] = []
    done = 0
    for found in placeholders(markdown):
        try:
            value = value_of(found[1] or "")
        except BadLookup as bad:
            fault = f"The placeholder {' '.join(found[0].split())} cannot be filled. {bad.fault}"
            line = markdown.count("\n", 0, found.start()) + 1
            problems.append(Problem(file, fault, bad.cure, line))
            value = _NO_VALUE
        pieces += [markdown[done : found.start()], escape(value)]
        done = found.end()
    return "".join([*pieces, markdown[done:]]), problems
