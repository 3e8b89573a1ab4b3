"""The chapter on calibration."""

from dataclasses import dataclass

from betareview.report.chapters.calibration.design_points import (
    DesignPointFactors,
    design_point_factors,
)
from betareview.report.chapters.calibration.figures import MOST_RESISTANCES, MOST_SCENARIOS, charts
from betareview.report.chapters.calibration.scenario import (
    ScenarioFindings,
    aims,
    scenario_findings,
)
from betareview.report.chapters.review.context import Review
from betareview.report.kit import Results, fixed, number
from betareview.report.rows import rows_of
from betareview.study.model import Study

__all__ = ["charts", "facts", "verdicts"]


@dataclass(frozen=True)
class ReportedMean:
    """A row of ``reported_means``."""

    limit_state: str
    element: str
    material: str
    cases: int
    mean: float
    lowest: float


@dataclass(frozen=True)
class CalibrationFindings:
    """Every scenario of a calibration.

    Attributes:
        further: How many there are besides the main one.
        doubtful: The names of those that carry a caution.
        two_states: Whether both limit states are calibrated.
        scenarios_drawn: How many the figures show, if not all; otherwise 0.
        resistances_drawn: Likewise.
    """

    scenarios: tuple[ScenarioFindings, ...]
    main: ScenarioFindings
    further: int
    doubtful: tuple[str, ...]
    with_large_rise: tuple[ScenarioFindings, ...]
    has_classes: bool
    other_schemes: tuple[str, ...]
    any_converged: bool
    two_states: bool
    scenarios_drawn: int
    resistances_drawn: int
    design_points: DesignPointFactors
    reported: tuple[ReportedMean, ...]
    reported_sources: tuple[str, ...]


def _scenarios(results: Results) -> tuple[ScenarioFindings, ...]:
    return tuple(scenario_findings(n, aim, results) for n, aim in enumerate(aims(results), 1))


def facts(study: Study, results: Results) -> dict[str, CalibrationFindings]:
    """Return the findings that the template puts into words."""
    scenarios = _scenarios(results)
    main, reported = scenarios[0], results.get("reported_means")
    resistances = len({material.resistance for material in main.materials})
    review = Review(study, results)
    findings = CalibrationFindings(
        scenarios=scenarios,
        main=main,
        further=len(scenarios[1:]),
        doubtful=tuple(each.name for each in scenarios if each.aim.doubtful),
        with_large_rise=tuple(each for each in scenarios if each.large_rise),
        has_classes=review.has_classes,
        other_schemes=review.further_schemes,
        any_converged=any(each.aim.converged for each in scenarios),
        two_states=results["calibration_summary"]["limit_state"].nunique() > 1,
        scenarios_drawn=MOST_SCENARIOS if len(scenarios) > MOST_SCENARIOS else 0,
        resistances_drawn=MOST_RESISTANCES if resistances > MOST_RESISTANCES else 0,
        design_points=design_point_factors(main.aim, results),
        reported=() if reported is None else rows_of(ReportedMean, reported),
        reported_sources=tuple(study.tables["reported_indices"].names("source")),
    )
    return {"calibration": findings}


def verdicts(_: Study, results: Results) -> list[str]:
    """Return each scenario's rounded factors, for the command line."""
    lines = []
    for scenario in _scenarios(results):
        factors = ", ".join(f"{row.factor} {number(row.rounded)}" for row in scenario.free)
        mean = fixed(scenario.after.mean_beta)
        doubt = f" Take care: {scenario.aim.status}." if scenario.aim.doubtful else ""
        lines.append(f"{scenario.name}: {factors}; mean β {mean}.{doubt}")
    return lines
