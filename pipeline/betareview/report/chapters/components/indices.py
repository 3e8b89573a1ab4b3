"""A component's reliability indices, and the verdict that they come to."""

import math
from dataclasses import dataclass, replace
from enum import Enum

import pandas as pd

from betareview.methods import METHODS, SIMULATION
from betareview.report.chapters.components.selection import (
    ESTIMATES,
    LOWER_BOUND,
    UPPER_BOUND,
    ComponentRows,
)
from betareview.report.kit import beta
from betareview.report.rows import rows_of
from betareview.status_codes import OK, code_cell


class ComponentOutcome(Enum):
    """Whether the target is met. Simulation has the last word, since it approximates nothing."""

    MEETS = "meets"
    MISSES = "misses"
    UNDECIDED = "undecided"
    NO_TARGET = ""


@dataclass(frozen=True)
class ReportedIndex:
    """One row of ``components`` or ``design_life``. ``caution`` is its status, unless ok."""

    estimate: str
    label: str
    beta: float
    pf: float
    interval: str
    target: float
    verdict: str
    caution: str
    simulated_low: float
    simulated_high: float
    simulated_beta: float = math.nan
    annual_beta: float = math.nan
    case: str = ""

    @property
    def is_finite(self) -> bool:
        return math.isfinite(self.beta)

    @property
    def is_missing(self) -> bool:
        return math.isnan(self.beta)

    @property
    def is_simulated(self) -> bool:
        return self.estimate == SIMULATION

    @property
    def has_check(self) -> bool:
        """Whether a simulation stands beside it."""
        return not self.is_simulated and math.isfinite(self.simulated_beta)


@dataclass(frozen=True)
class LoadCaseRow:
    """One load case of a design life, with its loads as symbols."""

    case: str
    absent: str
    maxima: str
    repeats: float
    pf: float
    contribution: float


@dataclass(frozen=True)
class LifeFindings:
    """A design life: its load cases by the first method, and the bounds on β that they give."""

    years: float
    cases: tuple[LoadCaseRow, ...]
    cases_follow_rates: bool
    has_unsummed_case: bool
    method: str
    least: float
    most: float
    is_bounded: bool
    holds_simulation: bool


@dataclass(frozen=True)
class Indices:
    """A component's indices.

    Attributes:
        rows: Each load case by each method.
        estimates: The bounds and the simulation of its life, if it has one.
        governing: The row that the report quotes.
        overturned: Whether the simulation puts it on the other side of the target from that row.
    """

    rows: tuple[ReportedIndex, ...]
    estimates: tuple[ReportedIndex, ...]
    life: LifeFindings | None
    governing: ReportedIndex
    outcome: ComponentOutcome
    overturned: bool

    @property
    def concern(self) -> tuple[bool, bool, float]:
        """Sorts first those with no index, then those that may miss a target, each by β."""
        found = not self.governing.is_missing
        is_safe = self.outcome in (ComponentOutcome.MEETS, ComponentOutcome.NO_TARGET)
        return found, is_safe, self.governing.beta if found else 0

    @property
    def years(self) -> float:
        return self.life.years if self.life else math.nan

    @property
    def verdict(self) -> str:
        return self.outcome.value.capitalize()

    @property
    def remark(self) -> str:
        return "Yes" if self.governing.caution else ""


def indices(rows: ComponentRows) -> Indices:
    """Return a component's indices. Over a life the simulation governs, or else the safe bound."""
    by_case = _estimates(rows, rows.of("components").rename(columns={"method": "estimate"}))
    estimates = _estimates(rows, rows.of("design_life")) if rows.options.life else ()
    named = {row.estimate: row for row in estimates if not row.is_missing}
    governing = by_case[0]
    life = None
    if estimates:
        bounds = {row.estimate: row for row in estimates}
        governing = named.get(SIMULATION, bounds[UPPER_BOUND])
        life = _life(rows, bounds[UPPER_BOUND].beta, bounds[LOWER_BOUND].beta, governing.beta)
    outcome = _outcome(governing)
    is_settled = outcome in (ComponentOutcome.MEETS, ComponentOutcome.MISSES)
    by_itself = (
        ComponentOutcome.MEETS if governing.beta >= governing.target else ComponentOutcome.MISSES
    )
    return Indices(
        by_case, estimates, life, governing, outcome, is_settled and outcome != by_itself
    )


def _outcome(row: ReportedIndex) -> ComponentOutcome:
    if math.isnan(row.target):
        return ComponentOutcome.NO_TARGET
    if row.simulated_low >= row.target:
        return ComponentOutcome.MEETS
    return (
        ComponentOutcome.MISSES if row.simulated_high < row.target else ComponentOutcome.UNDECIDED
    )


def _estimates(rows: ComponentRows, table: pd.DataFrame) -> tuple[ReportedIndex, ...]:
    limits = zip(table["beta_low"], table["beta_high"], table["target"], strict=True)
    printed = table.assign(
        label=table["estimate"].map(ESTIMATES),
        interval=[
            "" if pd.isna(low) else f"{beta(low, target)} to {beta(high, target)}"
            for low, high, target in limits
        ],
        verdict=table["verdict"].fillna("").str.capitalize(),
        caution=table["status"].where(table["status_code"] != code_cell(OK), ""),
    )
    return tuple(
        replace(row, case=rows.case_name(row.case) if row.case else "")
        for row in rows_of(ReportedIndex, printed)
    )


def _life(rows: ComponentRows, least: float, most: float, governing: float) -> LifeFindings:
    assert rows.options.life is not None
    cases = tuple(
        replace(
            row,
            case=rows.case_name(row.case),
            absent=rows.typeset(row.absent),
            maxima=rows.typeset(row.maxima),
        )
        for row in rows_of(LoadCaseRow, rows.of("load_cases"))
    )
    is_bounded = math.isfinite(least + most)
    return LifeFindings(
        years=rows.options.life,
        cases=cases,
        cases_follow_rates=not rows.options.load_cases,
        has_unsummed_case=any(not case.repeats for case in cases),
        method=METHODS[rows.options.methods[0]].phrase,
        least=least,
        most=most,
        is_bounded=is_bounded,
        holds_simulation=is_bounded and round(least, 2) <= round(governing, 2) <= round(most, 2),
    )
