"""Doubts about how the actions of a situation act together."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from betareview.analyses.review.doubts.reading import Interpretation, raised, sample
from betareview.doubts.review import (
    LOAD_REVERSES,
    MAXIMA_COINCIDE,
    NEGLIGIBLE_ACTION,
    UNCERTAINTY_ON_EACH,
)
from betareview.errors import Problem
from betareview.methods import LOGNORMAL_RSS
from betareview.reliability.arrays import Array, Flags
from betareview.reliability.status import TOLERANCE
from betareview.standards.design import design
from betareview.standards.models import Model
from betareview.standards.targets import with_effects
from betareview.study.inputs.models import model_part
from betareview.study.inputs.review import ReviewInputs
from betareview.study.inputs.targets import in_parts, without_period
from betareview.study.settings import setting_problem

_NEGLIGIBLE, _TRACE = 0.01, 0.001  # shares of the load
_SAME_MIX = 0.02
_OF_THE_ANALYSIS = re.compile(r"model|analys|effect|theta|θ|uncert", re.IGNORECASE)
_OF_THE_EFFECT = re.compile(r"analys|effect", re.IGNORECASE)


def doubts(reading: Interpretation) -> Iterator[Problem]:
    """Yield each doubt of this family."""
    yield from _reversals(reading)
    yield from _maxima(reading)
    yield from _negligible(reading)
    yield from _uncertainty_on_each(reading)


def _with_effects(inputs: ReviewInputs, effects: Array) -> ReviewInputs:
    return replace(inputs, portfolio=with_effects(inputs.baseline, inputs.portfolio, effects))


def _assessed_elsewhere(reading: Interpretation, column: int) -> Flags:
    """Return where the study also has the reversal, for the same member or at the same ratio."""
    portfolio = reading.inputs.portfolio
    own, permanent = (
        portfolio.effects[:, column],
        portfolio.effects[:, ~reading.variable].sum(axis=1),
    )
    ratio = -permanent / np.where(own != 0, own, np.nan)
    typed = (own > 0) & (ratio >= 0)
    if not typed.any():
        return np.asarray(typed)
    ratios = np.sort(ratio[typed])
    nearest = ratios[np.minimum(np.searchsorted(ratios, ratio - _SAME_MIX), len(ratios) - 1)]
    found = (np.abs(nearest - ratio) <= _SAME_MIX) & (nearest > 0)
    for member in np.unique(portfolio.member[typed]):
        same = portfolio.member == member
        spanned = ratio[typed & same]
        found |= same & (ratio >= spanned.min()) & (ratio <= spanned.max())
    return np.asarray(found)


def _reversals(reading: Interpretation) -> Iterator[Problem]:
    inputs, effects = reading.inputs, reading.inputs.portfolio.effects
    unloaded = np.asarray((effects <= 0).all(axis=1))
    dropped = (effects < 0) & (reading.variable | unloaded[:, None])
    if not dropped.any():
        return
    mirrored = _with_effects(inputs, -effects)
    sizes = [
        design(edition, mirrored.portfolio).nominal_resistance
        for edition in inputs.editions.values()
    ]
    reverses = dropped.any(axis=1) & (np.max(sizes, axis=0) > 0)
    cause = np.where(dropped, effects, 0.0).argmin(axis=1)
    for column in np.unique(cause[reverses]).tolist():
        where = reverses & (cause == column) & ~_assessed_elsewhere(reading, column)
        if not where.any():
            continue
        action, rows = inputs.portfolio.actions[column], sample(where)
        designed = design(inputs.baseline, inputs.portfolio.take(rows)).nominal_resistance
        as_built = mirrored.take(rows).by_exact_beta.assess(inputs.baseline, designed).beta
        worst = int(np.nan_to_num(as_built, nan=np.inf).argmin())
        row = int(rows[worst])
        others = f" and {where.sum() - 1:,} more" if where.sum() > 1 else ""
        fault = (
            f"'{action}' is negative and reverses the load in "
            f"'{inputs.portfolio.situations[row]}'{others}, and that is not assessed."
        )
        if np.isfinite(as_built[worst]):
            fault += f" As designed, the member has an exact β of {as_built[worst]:.2f} in reverse."
        cure = "Add a situation with the signs reversed: an action that causes failure is positive."
        problem = reading.study.tables["situations"].problem(row, action, fault, cure)
        effect = reading.against(mirrored, np.arange(len(where)) == row)._replace(turns=True)
        opening = f"Designed for the reversal, with a nominal resistance of {sizes[0][row]:.4g}"
        yield raised(LOAD_REVERSES, action, problem, opening, effect)


def _maxima(reading: Interpretation) -> Iterator[Problem]:
    options, inputs = reading.study.settings.review, reading.inputs
    if reading.period <= 1 or options.companion_period or reading.is_conditional:
        return
    names = np.array(inputs.portfolio.actions)
    lacking = np.array([inputs.baseline.actions[name].point_in_time is None for name in names])
    acting = (reading.effects > 0) & reading.variable
    together = acting & lacking & (acting.sum(axis=1, keepdims=True) > 1)
    if not together.any():
        return
    named = names[together.any(axis=0)].tolist()
    listed = " and ".join(f"'{name}'" for name in named)
    fault = (
        f"With no point-in-time model for {listed}, the {reading.period:g}-year maxima of "
        "different actions are taken to act at the same moment."
    )
    cure = "Set review.companion_period: 1 to take a companion at its annual maximum."
    problem, where = (
        setting_problem("review.companion_period", fault, cure),
        ", ".join(sorted(named)),
    )
    table = reading.study.tables["actions"]
    if (without_period(table) & in_parts(table) & table.rows["action"].isin(named)).any():
        yield MAXIMA_COINCIDE.of(where, problem, could_turn_verdict=True)
        return
    effect = reading.against(
        reading.with_options(companion_period=1.0).inputs, together.any(axis=1)
    )
    if effect.turns or effect.change > TOLERANCE:
        yield raised(MAXIMA_COINCIDE, where, problem, "With annual companions", effect)


def _negligible(reading: Interpretation) -> Iterator[Problem]:
    sizes = np.abs(reading.effects)
    shares = sizes / np.maximum(sizes.sum(axis=1, keepdims=True), np.finfo(float).tiny)
    for column, action in enumerate(reading.inputs.portfolio.actions):
        share = shares[:, column]
        if not (small := (share > 0) & (share <= _NEGLIGIBLE)).any():
            continue
        effects = reading.inputs.portfolio.effects.copy()
        effects[small, column] = 0.0
        without = _with_effects(reading.inputs, effects)
        effect = reading.against(without, small)
        if effect.change <= TOLERANCE:
            trace = small & (share <= _TRACE)
            if not trace.any() or not (effect := reading.against(without, trace)).turns:
                continue
        fault = f"'{action}' is 1% of the load or less in some situations, yet it moves their β"
        if reading.inputs.method == LOGNORMAL_RSS:
            fault += ", since the first method counts its whole CoV however small it is."
        elif effect.change > TOLERANCE and reading.variable[column]:
            fault += (
                ": while it leads, the other actions take their point-in-time models, "
                "which can have longer tails than their maxima."
            )
        else:
            fault += " past a target."
        cure = "Write 0 where it does not act."
        first = int(np.flatnonzero(small)[0])
        problem = reading.study.tables["situations"].problem(first, action, fault, cure)
        yield raised(NEGLIGIBLE_ACTION, action, problem, "Without it", effect)


def _uncertainty_on_each(reading: Interpretation) -> Iterator[Problem]:
    table, inputs = reading.study.tables["actions"], reading.inputs
    rows = table.rows[table.rows["action"].isin(inputs.portfolio.actions) & ~table.borrowed]
    has_others = rows.groupby("action")["part"].transform("nunique") > 1
    named = rows["part"].str.contains(_OF_THE_ANALYSIS)
    # The first part of an action is its load, unless its name says otherwise.
    rows = rows[has_others & (rows["cov"] > 0) & (named | rows["action"].duplicated())]
    kinds = rows.assign(name=rows["part"].str.casefold().mask(named, ""))
    for _, alike in kinds.groupby(["name", "distribution", "bias", "cov", "power"], sort=False):
        actions = list(alike["action"].unique())
        part, having = alike["part"].iloc[0], np.sum([reading.acts(n) for n in actions], axis=0)
        # Wind and snow may each have a model factor of the same size. One on every action is θ_E.
        on_every = having == np.count_nonzero(reading.effects, axis=1)
        if not (where := (having > 1) & (on_every | bool(_OF_THE_EFFECT.search(part)))).any():
            continue
        fault = (
            f"The same part '{part}' is typed on {' and '.join(actions)}, so it is taken as "
            "independent on each, and partly cancels."
        )
        cure = "If it is one uncertainty of the analysis, move it to the table load_effects."
        problem = table.problem(alike.index[0], "part", fault, cure)
        if any(edition.load_effects for edition in inputs.editions.values()):
            yield UNCERTAINTY_ON_EACH.of(part, problem, could_turn_verdict=True)
            continue
        other = reading.with_rows("actions", table.rows.drop(alike.index)).inputs
        theta = dict.fromkeys(
            inputs.portfolio.resistances, Model((model_part(alike.to_dict("records")[0]),))
        )
        editions = {name: replace(e, load_effects=theta) for name, e in other.editions.items()}
        effect = reading.against(replace(other, editions=editions), where)
        yield raised(
            UNCERTAINTY_ON_EACH, part, problem, "As one factor on the whole effect", effect
        )
