"""What differs between two sets of results: verdicts that turned, and figures that moved."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from betareview.report.formats import fixed, significant
from betareview.report.schedule import Change, RowCounts
from betareview.workflow.comparison import Comparison, Rows, numbers

# Table → the columns that may hold its verdict, the best first; and the figures that matter most.
_MAIN: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "phi_verdicts": (("verdict", "complies"), ("phi", "equivalent_phi", "proposed_phi")),
    "members": (("verdict",), ("least_beta", "mean_beta", "required_phi")),
    "beta": (("verdict", "meets_target"), ("beta", "target")),
    "components": (("verdict", "meets_target"), ("beta",)),
    "design_life": (("verdict", "meets_target"), ("beta",)),
    "design_capacities": ((), ("design_capacity",)),
    "calibration": ((), ("optimum", "rounded")),
    "risk": ((), ("exact_risk_factor",)),
    "derived_effects": ((), ("bias", "cov")),
}
_PASSING = ("meets", "complies", "true", "")
_MOST_OF_A_TABLE = 15
_MOST_DECIMALS = 7


def in_order(names: set[str]) -> list[str]:
    """Return the names of result tables, the main ones first."""
    return [*(name for name in _MAIN if name in names), *sorted(names - set(_MAIN))]


def _both(old: float, new: float) -> tuple[str, str]:
    """Return two figures to as many places as tell them apart."""
    form = (
        fixed if all(0.01 <= abs(x) < 1000 for x in (old, new) if np.isfinite(x)) else significant
    )
    shown = ((form(old, digits), form(new, digits)) for digits in range(3, _MOST_DECIMALS + 1))
    return next((pair for pair in shown if pair[0] != pair[1]), (form(old, 3), form(new, 3)))


def turned(name: str, compared: Comparison) -> Iterator[Change]:
    """Yield each verdict that differs, and each row that does not pass and has come or gone."""
    if name == "doubts":
        yield from _doubts(compared)
        return
    (old, new), (columns, figures) = (compared.old, compared.new), _MAIN.get(name, ((), ()))
    if not (column := next((c for c in columns if c in old and c in new), "")):
        return
    names = _names(compared)

    def said(table: pd.DataFrame, at: int) -> str:
        word, figure = table[column].iloc[at], numbers(table[figures[0]].iloc[[at]])[0]
        word = word if column == "verdict" else f"{column} {word}" if word else ""
        return f"{word or 'no verdict'} ({'φ' if figures[0] == 'phi' else 'β'} {fixed(figure, 3)})"

    changed = compared.changed.get(column, np.zeros(0, int))
    for was, now in zip(*(rows[changed] for rows in compared.pairs), strict=True):
        yield Change(name, names(new, now), "", said(old, was), said(new, now))
    for at in _failing(new, column, compared.added):
        yield Change(name, names(new, at), "added", "", said(new, at))
    for at in _failing(old, column, compared.removed):
        yield Change(name, names(old, at), "removed", said(old, at), "")


def _failing(table: pd.DataFrame, column: str, rows: Rows) -> Rows:
    return rows[~table[column].iloc[rows].isin(_PASSING).to_numpy()]


def _names(compared: Comparison) -> Callable[[pd.DataFrame, int], str]:
    """Return what names a row. A part of the key that is the same in every row tells nothing."""
    both = pd.concat([table[list(compared.key)] for table in (compared.old, compared.new)])
    key = [*compared.key[:1], *(name for name in compared.key[1:] if both[name].nunique() > 1)]
    return lambda table, at: ", ".join(filter(None, (table[name].iloc[at] for name in key)))


def _doubts(compared: Comparison) -> Iterator[Change]:
    """A doubt that could turn a verdict keeps a report from being signed, so it counts as one."""

    def states(table: pd.DataFrame) -> dict[str, str]:
        rows = table[table["could_turn_verdict"] == "true"]
        words = rows["accepted"].map({"true": "accepted", "false": "stands"})
        return dict(zip(rows["code"] + ": " + rows["where"], words, strict=True))

    was, now = states(compared.old), states(compared.new)
    for doubt in was | now:
        if was.get(doubt) != now.get(doubt):
            yield Change("doubts", doubt, "", was.get(doubt, ""), now.get(doubt, ""))


def is_graver(change: Change) -> bool:
    """Tell whether a verdict has turned to anything but a pass."""
    return bool(change.new) and not change.new.startswith(("meets (", "complies (", "accepted"))


def moved(name: str, compared: Comparison) -> Iterator[Change]:
    """Yield the largest movements in a main table."""
    names = _names(compared)
    found = []
    for column in (c for c in _MAIN.get(name, ((), ()))[1] if c in compared.changed):
        old, new = compared.cells(column)
        was, now = numbers(old), numbers(new)
        with np.errstate(invalid="ignore"):
            size = np.nan_to_num(np.abs(now - was), nan=np.inf)
        for at in np.argsort(-size, kind="stable")[:_MOST_OF_A_TABLE]:
            row = names(compared.new, new.index[at])
            found.append((-size[at], row, Change(name, row, column, *_both(was[at], now[at]))))
    yield from (change for *_, change in sorted(found, key=lambda own: own[:2])[:_MOST_OF_A_TABLE])


def tally(name: str, compared: Comparison) -> RowCounts:
    """Return how many rows of a table differ."""
    changed = np.unique(np.concatenate([np.zeros(0, int), *compared.changed.values()]))
    return RowCounts(name, len(changed), len(compared.added), len(compared.removed))
