"""Doubts about a target or a φ that is meant for another limit state, or another period."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from betareview.analyses.review.doubts.reading import Interpretation, raised, sample
from betareview.doubts.review import (
    CONVERTED_TARGET,
    LIMIT_STATE_TARGET,
    SERVICEABILITY_PHI,
    TARGET_MISSING,
)
from betareview.errors import Problem
from betareview.study.inputs.targets import over_period, scheme_name, situation_targets
from betareview.study.settings import setting_problem

_FOR_SERVICEABILITY = "jcss-serviceability"
# Table E1 of ISO 2394:1998 also has serviceability targets, none of them above this.
_HIGHEST_FOR_SERVICEABILITY = 3.0


def doubts(reading: Interpretation) -> Iterator[Problem]:
    """Yield each doubt of this family."""
    yield from _serviceability_phi(reading)
    yield from _limit_state_targets(reading)
    yield from _converted(reading)
    yield from _missing(reading)


def _serviceability_phi(reading: Interpretation) -> Iterator[Problem]:
    inputs, portfolio = reading.inputs, reading.inputs.portfolio
    table, states = reading.study.tables["capacity_factors"], portfolio.serviceability
    for index in np.unique(portfolio.resistance[states]).tolist():
        name, own = portfolio.resistances[index], portfolio.resistance == index
        rows = table.where("resistance", name)
        # A resistance of its own with a φ of its own, beside ultimate ones, was surely meant.
        doubtful = {
            edition.name: phi
            for edition in inputs.editions.values()
            if name not in edition.serviceability_factors
            and (phi := edition.phi([name])[0]) != 1
            and (states.all() or phi in edition.phi(list(set(portfolio.resistance_names[~states]))))
        }
        if not doubtful:
            continue
        editions = {
            e.name: replace(e, serviceability_factors={**e.serviceability_factors, name: 1.0})
            if e.name in doubtful
            else e
            for e in inputs.editions.values()
        }
        fault = (
            f"The serviceability situations of '{name}' are designed with "
            f"φ = {next(iter(doubtful.values())):.3g}, which is not given for that limit state."
        )
        cure = "Add a row whose limit_state is serviceability, with its own φ, usually 1."
        problem = table.problem(rows.index[rows["edition"].isin(doubtful)][0], "phi", fault, cure)
        effect = reading.against(replace(inputs, editions=editions), own & states)
        yield raised(SERVICEABILITY_PHI, name, problem, "With φ = 1", effect)


def _limit_state_targets(reading: Interpretation) -> Iterator[Problem]:
    study, portfolio = reading.study, reading.inputs.portfolio
    table, scheme = study.tables["situations"], scheme_name(study)
    if not portfolio.serviceability.any() and scheme != _FOR_SERVICEABILITY:
        return
    found = situation_targets(study)
    looked_up, stated = found["row"].to_numpy() >= 0, found["stated"].to_numpy()
    high = stated > _HIGHEST_FOR_SERVICEABILITY
    ultimate = high | (looked_up & (scheme not in ("iso-2394", _FOR_SERVICEABILITY)))
    for state, other, where in (
        ("serviceability", "ultimate", portfolio.serviceability & ultimate),
        (
            "ultimate",
            "serviceability",
            ~portfolio.serviceability & looked_up & (scheme == _FOR_SERVICEABILITY),
        ),
    ):
        if where.any():
            row = int(np.flatnonzero(where)[0])
            fault = (
                f"'{portfolio.situations[row]}' is for the {state} limit state, but its target of "
                f"{stated[row]:g} is one for the {other} limit state."
            )
            fault += f" So are those of {where.sum() - 1:,} more." if where.sum() > 1 else ""
            cure = f"Give each {state} situation a target of its own."
            problem = table.problem(row, "target", fault, cure)
            yield LIMIT_STATE_TARGET.of(state, problem, could_turn_verdict=True)


def _converted(reading: Interpretation) -> Iterator[Problem]:
    if not reading.study.settings.review.convert_targets:
        return
    found = situation_targets(reading.study)
    periods = found["period"].where(found["stated"].notna())
    for period in periods[periods != reading.period].dropna().unique():
        other = Interpretation.of(over_period(reading.study, period))
        effect = reading.against(other.inputs, (periods == period).to_numpy())
        if effect.turns:
            fault = (
                f"The {period:g}-year targets are converted as if each year failed independently, "
                "but resistance and permanent action do not vary in time."
            )
            cure = f"Set review.reference_period to {period:g}."
            problem = setting_problem("review.convert_targets", fault, cure)
            opening = "Over the targets' own period"
            yield raised(CONVERTED_TARGET, f"{period:g}-year targets", problem, opening, effect)


def _missing(reading: Interpretation) -> Iterator[Problem]:
    portfolio = reading.inputs.portfolio
    elsewhere = np.full(portfolio.member.max() + 1, np.nan)
    np.fmax.at(elsewhere, portfolio.member, portfolio.target)
    target = elsewhere[portfolio.member]
    if not len(rows := sample(np.isnan(portfolio.target) & np.isfinite(target))):
        return
    untargeted = reading.inputs.take(rows)
    beta = np.fmin.reduce([untargeted.judge(e).deciding_beta for e in untargeted.editions.values()])
    if (below := beta < target[rows]).any():
        worst = int(np.nanargmin(beta - target[rows]))
        row, more = int(rows[worst]), below.sum() - 1
        fault = (
            f"'{portfolio.situations[row]}' has no target, so the verdict on "
            f"'{portfolio.resistance_names[row]}' leaves it out. Its β of {beta[worst]:.2f} is "
            f"below the {target[row]:.3g} that this member has elsewhere."
        )
        fault += f" The same holds for {more:,} more." if more else ""
        cure = "Give it a target, or its class."
        problem = reading.study.tables["situations"].problem(row, "target", fault, cure)
        yield TARGET_MISSING.of("situations", problem, could_turn_verdict=True)
