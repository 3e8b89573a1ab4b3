"""What the report says of one calibration."""

import math
from dataclasses import dataclass
from enum import StrEnum

import pandas as pd

from betareview.methods import METHODS
from betareview.report.chapters.calibration.cost import SizeChange
from betareview.report.kit import Results
from betareview.report.rows import first_of, rows_of
from betareview.report.scorecard import LabelledScorecard, Verdict, member_names, scorecards
from betareview.status_codes import OK

_LABELS = {"optimum": "Optimum", "rounded": "Rounded", "linearised": "Linearised"}
_CHECKS = "calibration_cross_checks"
_SAME_FACTOR = 0.0005  # to three decimals
_ROUND_OFF = 1e-3  # in β
_LARGE_RISE = 0.25  # in a member's required resistance
_MOST_FACTORS_IN_PROSE = 10


class AimKind(StrEnum):
    """What a calibration brings β near to."""

    ONE_TARGET = "one target"
    SITUATIONS = "situations"
    PRESENT = "present"


@dataclass(frozen=True)
class CalibrationAim:
    """A row of ``calibration_scenarios``. A limit that is not set is None."""

    scenario: str
    edition: str
    existing: str
    method: str
    kind: AimKind
    target: float
    situations: int
    shared: str
    minimum_beta: float | None
    largest_shortfall: float | None
    largest_change: float | None
    shortfall_weight: float
    step: float
    converged: bool
    status: str
    status_code: str

    @property
    def doubtful(self) -> bool:
        return self.status_code != OK

    @property
    def method_phrase(self) -> str:
        return METHODS[self.method].phrase


@dataclass(frozen=True)
class CalibratedFactor:
    """A row of ``calibration_factors``."""

    factor: str
    latex: str
    lower: float
    upper: float
    start: float
    optimum: float
    rounded: float
    leeway: float
    linearised: float
    linearised_error: float
    exact_optimum: float
    exact_rounded: float
    held: str


@dataclass(frozen=True)
class FactorSetSummary:
    """A row of ``calibration_summary``: what one set of factors achieves."""

    label: str
    limit_state: str
    mean_beta: float
    sd_beta: float
    scatter: float
    lowest_beta: float
    highest_beta: float
    floor: float
    mean_change: float
    greatest_change: float

    @property
    def cost(self) -> SizeChange:
        return SizeChange.of(self.mean_change)


@dataclass(frozen=True)
class MaterialChange:
    """The change in one resistance's required size, with the rounded factors."""

    limit_state: str
    resistance: str
    mean_change: float
    least_change: float
    greatest_change: float

    @property
    def cost(self) -> SizeChange:
        return SizeChange.of(self.mean_change)


@dataclass(frozen=True)
class CalibrationCheck:
    """How many situations were checked and differ, and the one that differs most."""

    checked: int
    differing: int
    situation: str
    beta: float
    checked_beta: float


@dataclass(frozen=True)
class Linearisation:
    """How near the linearised factors come to the optimum.

    Attributes:
        furthest: The factor that differs most, unless all agree to three decimals.
        prediction_error: The largest error in the β that the approximation predicts.
    """

    furthest: CalibratedFactor | None
    prediction_error: float


@dataclass(frozen=True)
class ScenarioFindings:
    """One calibration.

    Attributes:
        few_factors: Whether a sentence can list the free ones.
        shared: The symbols of each set of factors that take one value.
        at_limit: Those that a bound holds.
        before: The existing edition, in the ultimate limit state wherever there is one.
        after: The rounded factors, likewise.
        large_rise: Whether a member needs so much more resistance that practice may object.
        missing: The members that miss the study's own targets with the rounded factors.
        depending: Those whose verdict then depends on the method.
        below_floor: The members that fall below a floor between the listed situations.
        by_exact_floor: Whether other round values are needed to keep the floors by exact β.
    """

    number: int
    aim: CalibrationAim
    free: tuple[CalibratedFactor, ...]
    few_factors: bool
    fixed: tuple[CalibratedFactor, ...]
    shared: tuple[tuple[str, ...], ...]
    at_limit: tuple[CalibratedFactor, ...]
    summary: tuple[FactorSetSummary, ...]
    before: FactorSetSummary
    after: FactorSetSummary
    materials: tuple[MaterialChange, ...]
    most_changed: MaterialChange
    large_rise: bool
    phi_above_one: tuple[str, ...]
    scorecards: tuple[LabelledScorecard, ...]
    missing: tuple[str, ...]
    depending: tuple[str, ...]
    below_floor: tuple[str, ...]
    by_exact_floor: bool
    check: CalibrationCheck | None
    linearisation: Linearisation

    @property
    def name(self) -> str:
        return self.aim.scenario


def aims(results: Results) -> tuple[CalibrationAim, ...]:
    """Return what each scenario aims at, the main one first."""
    rows = results["calibration_scenarios"]
    limits = rows[["minimum_beta", "largest_shortfall", "largest_change"]].astype(object)
    kinds = pd.Series(map(AimKind, rows["aim"]), dtype=object)
    return rows_of(CalibrationAim, rows.assign(kind=kinds, **limits.where(limits.notna(), None)))


def scenario_findings(number: int, aim: CalibrationAim, results: Results) -> ScenarioFindings:
    """Return the findings of one scenario."""

    def own(table: str) -> pd.DataFrame:
        return results[table].loc[results[table]["scenario"].eq(aim.scenario)]

    factors, summary = own("calibration_factors"), _labelled(own("calibration_summary"), aim)
    free = rows_of(CalibratedFactor, factors[factors["free"]])
    state = summary[summary["limit_state"] == summary["limit_state"].max()]
    by_set = dict(zip(state["factors"], rows_of(FactorSetSummary, state), strict=True))
    materials = rows_of(MaterialChange, own("calibration_materials").query("factors == 'rounded'"))
    scored = own("calibration_members")
    rounded = scored[scored["edition"] == aim.scenario]
    members = own("calibration_beta").query("factors == 'rounded' and weight > 0 and phi > 1")
    furthest = max(reversed(free), key=lambda factor: abs(factor.linearised_error))
    latex = dict(zip(factors["factor"], factors["latex"], strict=True))
    groups = (group.split(" = ") for group in aim.shared.split("; ") if group)
    return ScenarioFindings(
        number=number,
        aim=aim,
        free=free,
        few_factors=len(free) <= _MOST_FACTORS_IN_PROSE,
        fixed=rows_of(CalibratedFactor, factors[~factors["free"]]),
        shared=tuple(tuple(latex[name] for name in group) for group in groups),
        at_limit=tuple(factor for factor in free if factor.held),
        summary=rows_of(FactorSetSummary, summary),
        before=by_set["existing"],
        after=by_set["rounded"],
        materials=materials,
        most_changed=max(
            (row for row in materials if row.limit_state == by_set["rounded"].limit_state),
            key=_size_of_change,
        ),
        large_rise=aim.converged and by_set["rounded"].greatest_change > _LARGE_RISE,
        phi_above_one=tuple(members["resistance"].unique()),
        scorecards=scorecards(
            f"calibration-members-{number}",
            scored.assign(delta_beta=scored["delta_beta"].mask(scored["edition"] == aim.existing)),
        ),
        missing=tuple(member_names(rounded[rounded["verdict"] == Verdict.MISSES])),
        depending=tuple(member_names(rounded[rounded["verdict"] == Verdict.DEPENDS])),
        below_floor=_below_floor(rounded, aim),
        by_exact_floor=not math.isnan(free[0].exact_rounded),
        check=_check(own(_CHECKS)) if _CHECKS in results else None,
        linearisation=Linearisation(
            furthest=None if abs(furthest.linearised_error) < _SAME_FACTOR else furthest,
            prediction_error=float(summary["prediction_error"].max()),
        ),
    )


def _below_floor(members: pd.DataFrame, aim: CalibrationAim) -> tuple[str, ...]:
    """The search sees only the situations, and a member's worst point may be a kink."""
    floor = pd.Series(-math.inf if aim.minimum_beta is None else aim.minimum_beta, members.index)
    if aim.largest_shortfall is not None and aim.kind != "present":
        target = members["worst_target"] if aim.kind == "situations" else aim.target
        floor = floor.clip(lower=target - aim.largest_shortfall)
    below = members["worst_is_kink"].astype(bool) & (members["worst_beta"] < floor - _ROUND_OFF)
    return tuple(member_names(members[below]))


def _size_of_change(material: MaterialChange) -> float:
    return -1.0 if math.isnan(material.mean_change) else abs(material.mean_change)


def _labelled(summary: pd.DataFrame, aim: CalibrationAim) -> pd.DataFrame:
    labels = summary["factors"].map(_LABELS).fillna(summary["edition"])
    floor = math.nan if aim.minimum_beta is None else aim.minimum_beta
    rows = summary.assign(label=labels, floor=floor)
    return rows.sort_values("limit_state", ascending=False, kind="stable")


def _check(rows: pd.DataFrame) -> CalibrationCheck | None:
    rows = rows[rows["agrees"].notna()]
    rows = rows.assign(
        checked=len(rows),
        differing=(~rows["agrees"]).sum(),
        gap=(rows["beta"] - rows["checked_beta"]).abs().fillna(0),
    )
    return first_of(CalibrationCheck, rows.sort_values("gap", ascending=False, kind="stable"))
