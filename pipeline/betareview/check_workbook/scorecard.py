"""The sheet ``members``: the report's scorecard, from the situations and the kinks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from betareview.check_workbook.design import DesignSheet
from betareview.check_workbook.sheets import INFINITE, Book, CellRange, Plot, Sheet, runs
from betareview.check_workbook.terms import (
    Formulas,
    Ranges,
    absolute,
    choose,
    every,
    if_,
    is_number,
    least,
)
from betareview.check_workbook.verdicts import EXACT_TOLERANCE, PointSheet
from betareview.reliability.arrays import Indices
from betareview.standards.verdicts import DEPENDS, MEETS, MISSES, UNCHECKED

KEY = ["edition", "resistance", "limit_state"]

_MOST_PLOTTED = 8  # editions


@dataclass(frozen=True)
class Listed:
    """A sheet of points, with the ``KEY`` of each row. A member's rows are together."""

    sheet: Sheet
    columns: PointSheet
    keys: pd.DataFrame
    rows: Indices

    def spans(self, members: pd.DataFrame) -> tuple[Indices, Indices]:
        """Return where each member's rows start and end; 0 and 0 if it has none."""
        starts, ends = runs(self.keys.groupby(KEY, sort=False).ngroup())
        found = members[KEY].merge(
            self.keys.iloc[starts].assign(start=starts, end=ends), how="left"
        )
        return found["start"].fillna(0).to_numpy(int), found["end"].fillna(0).to_numpy(int)


def _over_both(
    lists: Sequence[Listed],
    members: pd.DataFrame,
    measure: Callable[[PointSheet, Callable[[CellRange], Ranges]], Formulas],
    join: Callable[[Formulas, Formulas], Formulas],
) -> Formulas:
    """Return a measure of each member's situations, joined with that of any kinks that it has."""
    found = None
    for listed in lists:
        starts, ends = listed.spans(members)
        own = measure(listed.columns, lambda cells: cells.spans(starts, np.maximum(ends, 1)))  # noqa: B023
        found = own if found is None else choose(ends > 0, join(found, own), found)
    assert found is not None
    return found


def _least(lists: Sequence[Listed], members: pd.DataFrame, live: str, reported: str) -> Formulas:
    """Return the least of a column, unless it has lost a figure that the report has."""

    def counted(name: str) -> Formulas:
        return _over_both(
            lists, members, lambda own, of: of(getattr(own, name)).count(), Formulas.__add__
        )

    def lowest(own: PointSheet, of: Callable[[CellRange], Ranges]) -> Formulas:
        cells = of(getattr(own, live))
        return if_(cells.count() > 0, cells.min(), INFINITE)

    whole = every(counted(live) >= counted(reported), counted(live) > 0)
    return if_(whole, _over_both(lists, members, lowest, least))


def _verdict(lists: Sequence[Listed], members: pd.DataFrame) -> Formulas:
    def counted(word: str) -> Formulas:
        return _over_both(
            lists, members, lambda own, of: of(own.verdict).count_of(word), Formulas.__add__
        )

    judged = _over_both(lists, members, lambda own, of: of(own.target).count(), Formulas.__add__)
    verdict = if_(every(judged > 0, counted(MEETS).equals(judged)), MEETS, "")
    for word in (UNCHECKED, DEPENDS, MISSES):
        verdict = if_(counted(word) > 0, word, verdict)
    return verdict


def _means(
    situations: Listed, members: pd.DataFrame, weight: Formulas, size: Formulas
) -> tuple[Formulas, Formulas]:
    """Add what the weighted means need to the sheet ``beta``. Return those of β and of the size."""
    sheet, beta, span = situations.sheet, situations.columns.beta, situations.spans(members)
    is_finite = if_(is_number(beta), absolute(beta) < INFINITE, 0)
    counted = sheet.step(
        "weight", weight * is_finite, "Its weight, if its β is finite.", None
    ).spans(*span)
    change = sheet.step("size change", size, "R_n ÷ the baseline's, less 1.")
    sized = sheet.step(
        "weight of size", weight * is_number(change), "Its weight, if that has a value.", None
    )
    whole = beta.spans(*span).count() >= situations.columns.reported_beta.spans(*span).count()
    mean = if_(whole, beta.spans(*span).dot(counted) / counted.sum())
    return mean, change.spans(*span).dot(sized.spans(*span)) / sized.spans(*span).sum()


def scorecard(
    book: Book,
    members: pd.DataFrame,
    baseline: str,
    lists: Sequence[Listed],
    design: DesignSheet,
    weights: tuple[Formulas, Formulas] | None,
) -> None:
    """Add the sheet.

    Args:
        book: The workbook.
        members: The report's rows, edition by edition.
        baseline: The edition that the others are compared with.
        lists: The sheet ``beta``, and ``kinks`` if there is one.
        design: That sheet.
        weights: Each situation's weight and change of size; None if only some are listed.
    """
    about = "The scorecard." if weights else "The scorecard, of the governing situations alone."
    sheet, situations = book.sheet("members", about, len(members)), lists[0]
    names = sheet.label("resistance", members["resistance"])
    sheet.label("limit_state", members["limit_state"])
    sheet.label("edition", members["edition"])
    sheet.step(
        "phi", design.phi[situations.rows[situations.spans(members)[0]]], "The capacity factor."
    )

    def add(name: str, formula: Formulas, meaning: str, tolerance: float = 1e-6) -> CellRange:
        cells = sheet.step(name, formula, meaning)
        if weights:
            reported = members[name]
            sheet.beside_report(
                cells, reported.to_numpy(object if name == "verdict" else float), tolerance
            )
        return cells

    if weights:
        mean_beta, size_change = _means(situations, members, *weights)
        mean = add("mean_beta", mean_beta, "The weighted mean of its finite β.")
        first = members.assign(at=np.arange(len(members)))
        before = members[KEY[1:]].merge(first[first["edition"] == baseline], how="left")["at"]
        difference = members["mean_beta"] - members["mean_beta"].to_numpy()[before]
        name, meaning = "delta_beta", "That less the baseline's."
        if ((difference - members["delta_beta"]).abs() > 1e-9).any():
            name = "mean_difference"
            meaning += " It is not the report's Δβ, since editions are governed by other classes."
        sheet.step(name, mean - mean[before.to_numpy()], meaning)
        sheet.step("size_change", size_change, "The weighted mean change in R_n.")
    lowest = add("least_beta", _least(lists, members, "beta", "reported_beta"), "Kinks included.")
    if situations.columns.exact is not None:
        exact = _least(lists, members, "exact", "reported_exact")
        add("least_exact_beta", exact, "Likewise.", EXACT_TOLERANCE)
    add("verdict", _verdict(lists, members), "It misses if any point does, and meets if all do.")
    if weights:
        book.checks.append(sheet.agreement())
    spans = list(zip(*runs(members["edition"].to_numpy()), strict=True))[:_MOST_PLOTTED]
    series = [(members["edition"].iloc[a], names.spans(a, b), lowest.spans(a, b)) for a, b in spans]
    book.plots.append(Plot("Least β of each member", "", "β", series))
