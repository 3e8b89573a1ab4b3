"""The sheets ``beta`` and ``kinks``: the least β of each point, its target and its verdict."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from betareview import methods
from betareview.analyses.review.points import Indexed
from betareview.check_workbook.design import DesignSheet
from betareview.check_workbook.inputs import Inputs
from betareview.check_workbook.load_cases import AllCases
from betareview.check_workbook.sheets import INFINITE, CellRange, Sheet
from betareview.check_workbook.terms import (
    BLANK,
    FALSE,
    Formulas,
    absolute,
    any_of,
    choose,
    every,
    if_,
    if_error,
    is_number,
    negated,
)
from betareview.reliability.arrays import Array, Flags, Indices
from betareview.standards.assess import EXACT_BETA
from betareview.standards.verdicts import DEPENDS, MEETS, MISSES, NCC_EQUATION, UNCHECKED

EXACT_TOLERANCE = 0.005

_MET, _EXACTLY_MET = 1e6, 1e3  # above any margin, so that each outranks what follows it


@dataclass(frozen=True)
class PointRows:
    """What a sheet needs to know of its points, in its own order.

    Attributes:
        rows: Their rows in ``design``.
        typed_target: The cell of each target that is an input, where ``is_typed``.
        reported: The report's figures by the first method.
        further: Its β by each further method.
    """

    rows: Indices
    under_ncc: Flags
    typed_target: Formulas
    is_typed: Flags
    reported: Indexed
    further: Mapping[str, Array]


@dataclass(frozen=True)
class WorkingSheets:
    """The columns from which verdicts follow. ``betas`` has a column of ``cases`` by method."""

    inputs: Inputs
    design: DesignSheet
    cases: AllCases
    betas: Mapping[str, CellRange]
    method: str
    exact_check: bool


@dataclass(frozen=True)
class PointSheet:
    """The sheet's columns."""

    beta: CellRange
    reported_beta: CellRange
    exact: CellRange | None
    reported_exact: CellRange | None
    target: CellRange
    verdict: CellRange


class _Classes:
    """The one or two classes of target that each point must meet, and their rows of ``cases``."""

    def __init__(self, sheet: Sheet, work: WorkingSheets, points: PointRows) -> None:
        self.sheet, self.work = sheet, work
        key = 2 * work.cases.point + work.cases.is_second
        start, middle, end = (np.searchsorted(key, 2 * points.rows + step) for step in range(3))
        self.has_second = end > middle
        second = np.where(self.has_second, middle, start)
        self.spans = [(start, middle), (second, end)][: 1 + self.has_second.any()]
        stated = [work.cases.targets[first] for first, _ in self.spans]
        self.targets: list[Formulas] = [choose(points.is_typed, points.typed_target, stated[0])]
        if self.has_second.any():
            meaning = "The target of the class with every action, and that for gravity alone."
            own = sheet.step("target 1", self.targets[0], meaning, 2, constant=~points.is_typed)
            self.targets = [
                own,
                sheet.constant("target 2", np.where(self.has_second, stated[1], np.nan), "", 2),
            ]
        self.exact = self.least(EXACT_BETA) if work.exact_check else []

    def least(self, method: str) -> list[Formulas]:
        """Return the least β of each class."""
        found = [self.work.betas[method].spans(*span).least_of_all() for span in self.spans]
        if len(found) == 1:
            return found
        meaning = "The least of the load cases of that class."
        own = (found[0], choose(self.has_second, found[1], BLANK))
        return [self.sheet.step(f"{method} β {n}", beta, meaning) for n, beta in enumerate(own, 1)]

    def chosen(self, method: str) -> tuple[list[Formulas], Formulas | None]:
        """Return β of each class, and whether the second has less margin."""
        betas = self.exact if method == EXACT_BETA and self.exact else self.least(method)
        if len(betas) == 1:
            return betas, None
        ranks = []
        for at, (beta, target) in enumerate(zip(betas, self.targets, strict=True)):
            shown = if_(is_number(beta), beta, self.exact[at]) if self.exact else beta
            rank = if_error(shown - target + _MET * (shown >= target), -2 * INFINITE)
            ranks.append(
                rank + _EXACTLY_MET * negated(self.exact[at] < target) if self.exact else rank
            )
        meaning = "Whether the second class has less margin. One that exact β fails comes first."
        is_second = choose(self.has_second, ranks[1] < ranks[0], FALSE)
        return betas, self.sheet.step(f"2 governs, {method}", is_second, meaning)


def _of_class(values: list[Formulas], is_second: Formulas | None) -> Formulas:
    return values[0] if is_second is None else if_(is_second, values[1], values[0])


def _verdict(
    beta: Formulas, exact: Formulas | None, target: Formulas, by_equation: Flags
) -> Formulas:
    if exact is None:
        return if_(is_number(beta), UNCHECKED, "")
    by_one = if_(exact >= target, MEETS, MISSES)
    both = if_(
        every(beta >= target, exact >= target),
        MEETS,
        if_(any_of(beta >= target, exact >= target), DEPENDS, MISSES),
    )
    unchecked = if_(is_number(beta), UNCHECKED, "")
    checked = if_(is_number(exact), if_(is_number(beta), both, by_one), unchecked)
    alone = if_(
        is_number(beta), if_(beta >= target, MEETS, MISSES), if_(is_number(exact), by_one, "")
    )
    return choose(by_equation, alone, checked)


def _from_exact(work: WorkingSheets, points: PointRows, exact: Formulas) -> Formulas:
    """Integration is exact β to more places. A simulation is a constant."""
    reported = np.clip(points.reported.beta, -INFINITE, INFINITE)
    if work.method == methods.INTEGRATION:
        return exact + (reported - exact.value)
    same = every(is_number(exact), absolute(work.design.multiple[points.rows] - 1) < 1e-9)
    return if_(same, reported)


def point_sheet(sheet: Sheet, work: WorkingSheets, points: PointRows) -> PointSheet:
    """Fill in a sheet that has its labels."""
    usable, reported, method = work.inputs.usable, points.reported, work.method
    sheet.step(
        "combination", work.design.combination[points.rows], "The one that governs the design."
    )
    sheet.step("R_n", work.design.nominal[points.rows], "The nominal resistance.")
    classes = _Classes(sheet, work, points)
    betas, is_second = classes.chosen(EXACT_BETA if method in methods.EXACT else method)
    own = _of_class(betas, is_second)
    if method in methods.EXACT:
        own = _from_exact(work, points, own)
    meaning = f"β by {methods.METHODS[method].phrase}: the least of its load cases."
    beta = sheet.step("beta", if_(usable, own), meaning)
    reported_beta = sheet.beside_report(beta, reported.beta)
    exact = reported_exact = None
    if work.exact_check:
        meaning = "β on the stated distributions, interpolated."
        exact = sheet.step("exact_beta", if_(usable, _of_class(classes.exact, is_second)), meaning)
        reported_exact = sheet.beside_report(exact, reported.exact_beta, EXACT_TOLERANCE)
    stated = None if is_second is not None else ~points.is_typed
    target = sheet.step(
        "target", _of_class(classes.targets, is_second), "The target β.", 2, constant=stated
    )
    equation = points.under_ncc & (method == NCC_EQUATION)
    judged = choose(np.isnan(reported.target), "", _verdict(beta, exact, target, equation))
    meaning = "Under NCC 2025 by its equation alone. Otherwise both indices must agree."
    verdict = sheet.step("verdict", judged, meaning)
    sheet.beside_report(verdict, reported.verdict)
    for name, values in points.further.items():
        further = if_(usable, _of_class(*classes.chosen(name)))
        sheet.beside_report(sheet.step(f"beta, {name}", further, "β by that method."), values)
    return PointSheet(beta, reported_beta, exact, reported_exact, target, verdict)
