"""The chapter on components."""

from collections import Counter
from dataclasses import dataclass

from betareview.methods import SIMULATION, SORM
from betareview.report.chapters.components.description import Description, describe
from betareview.report.chapters.components.design_point import DesignPoint, design_point
from betareview.report.chapters.components.figures import alpha_chart, sweep_chart
from betareview.report.chapters.components.indices import ComponentOutcome, Indices, indices
from betareview.report.chapters.components.selection import ComponentRows
from betareview.report.chapters.components.sweep import Sweep, sweep
from betareview.report.kit import Chart, Results
from betareview.report.templating import macro_text
from betareview.study.model import Study

_MOST_IN_DETAIL = 20
_MOST_CONCLUDED = 5
_MOST_ON_PAGE_ONE = 3
_NOTES_OF_THE_FRAME = ("summary", "purpose", "basis", "conclusions", "recommendations")


@dataclass(frozen=True)
class ComponentFindings:
    """One component. ``key`` begins the labels of its tables and figures."""

    name: str
    key: str
    has_note: bool
    description: Description
    indices: Indices
    point: DesignPoint | None
    sweep: Sweep | None


@dataclass(frozen=True)
class OutcomeCount:
    """How many components have one outcome."""

    outcome: ComponentOutcome
    count: int


@dataclass(frozen=True)
class ComponentsFindings:
    """What the chapter says.

    Attributes:
        names: Of all components, in the study's order.
        by_concern: All, those that give most concern first.
        concluded: The first few of those.
        worst: The first.
        detailed: Those that are set out in full, in the study's order.
        tallied: Whether there are too many to list on page one.
        tally: The outcomes of those that have a target.
        with_target: How many have one.
        doubted: The names of those whose result carries a remark.
        lead: The figure on page one.
        lives: How many have a design life.
    """

    names: tuple[str, ...]
    by_concern: tuple[ComponentFindings, ...]
    concluded: tuple[ComponentFindings, ...]
    worst: ComponentFindings
    detailed: tuple[ComponentFindings, ...]
    tallied: bool
    tally: tuple[OutcomeCount, ...]
    with_target: int
    doubted: tuple[str, ...]
    lead: str
    lives: int
    simulates_lives: bool
    uses_sorm: bool
    has_correlations: bool
    has_partial_factors: bool


def facts(study: Study, results: Results) -> dict[str, ComponentsFindings]:
    """Return the findings that the template puts into words."""
    chosen = [
        ComponentRows(name, options, results) for name, options in study.settings.components.items()
    ]
    found = [indices(rows) for rows in chosen]
    order = sorted(range(len(chosen)), key=lambda place: found[place].concern)
    in_detail = sorted(order[:_MOST_IN_DETAIL])
    members = [
        ComponentFindings(
            name=rows.name,
            key=_key(place),
            has_note=rows.name in study.notes and rows.name not in _NOTES_OF_THE_FRAME,
            description=describe(
                study, rows, {_key(other): chosen[other] for other in in_detail if other < place}
            ),
            indices=found[place],
            point=design_point(rows),
            sweep=sweep(rows, found[place].governing.estimate),
        )
        for place, rows in enumerate(chosen)
    ]
    by_concern = tuple(members[place] for place in order)
    drawn = [chart.name for one in by_concern[:_MOST_IN_DETAIL] for chart in _charts_of(one)]
    swept = [f"{one.key}-sweep" for one in by_concern[:_MOST_IN_DETAIL] if one.sweep]
    outcomes: Counter[ComponentOutcome] = Counter(
        one.outcome for one in found if one.outcome is not ComponentOutcome.NO_TARGET
    )
    findings = ComponentsFindings(
        names=tuple(one.name for one in members),
        by_concern=by_concern,
        concluded=by_concern[:_MOST_CONCLUDED],
        worst=by_concern[0],
        detailed=tuple(members[place] for place in in_detail),
        tallied=len(members) > _MOST_ON_PAGE_ONE,
        tally=tuple(
            OutcomeCount(kind, outcomes[kind]) for kind in ComponentOutcome if outcomes[kind]
        ),
        with_target=outcomes.total(),
        doubted=tuple(one.name for one in members if one.indices.governing.caution),
        lead=next(iter(swept + drawn), ""),
        lives=sum(one.life is not None for one in found),
        simulates_lives=any(row.estimate == SIMULATION for one in found for row in one.estimates),
        uses_sorm=bool((results["components"]["method"] == SORM).any()),
        has_correlations=not study.tables["correlations"].rows.empty,
        has_partial_factors=bool(results["design_points"]["partial_factor"].notna().any()),
    )
    return {"components": findings}


def _key(place: int) -> str:
    return f"components-{place + 1}"


def _charts_of(one: ComponentFindings) -> list[Chart]:
    return [
        *([alpha_chart(one.key, one.point)] if one.point else []),
        *([sweep_chart(one.key, one.sweep)] if one.sweep else []),
    ]


def charts(study: Study, results: Results) -> list[Chart]:
    """Return the figures of the components that are shown in detail."""
    detailed = facts(study, results)["components"].detailed
    return [chart for one in detailed for chart in _charts_of(one)]


def verdicts(study: Study, results: Results) -> list[str]:
    """Return a line for each of the components that give most concern."""
    return [
        f"{one.name}: {macro_text('chapters/components/words.md.j2', 'summary', one.indices)}"
        for one in facts(study, results)["components"].concluded
    ]
