"""What would meet a missed target: another φ, or another load factor."""

import numpy as np
import pandas as pd

from betareview.analyses.columns import by_situation, size_change
from betareview.analyses.explanation.batches import assessed_each, by_models
from betareview.reliability.arrays import Array, Indices, Texts
from betareview.standards.design import design, design_effects, factored_effects
from betareview.standards.editions import Edition
from betareview.standards.portfolio import Portfolio
from betareview.standards.required import required_resistance
from betareview.study.inputs.review import ReviewInputs
from betareview.study.model import Study
from betareview.study.sections.explanation import PHI

# A factor that is typed back in gives a resistance that differs in its last digits. The first
# allowance covers that; the others are for methods whose β is rough on a small scale.
_ALLOWANCES = (1e-8, 1e-6, 1e-4, 1e-3, 3e-3, 1e-2, 3e-2)
_HUGE = 1e6  # times the load: the resistance at which β is taken to have reached its limit
_HUNDREDTHS = 100


def sufficient_resistance(
    inputs: ReviewInputs, edition: Edition, target: Array
) -> tuple[Array, Texts]:
    """Return a nominal resistance that is checked to reach each β, or NaN and the reason."""
    portfolio = inputs.portfolio
    resistance = np.full(len(target), np.nan)
    status = np.full(len(target), "the search for a value did not converge", dtype=object)
    if not np.isfinite(target).any():
        return resistance, status
    root = required_resistance(edition, portfolio, inputs.method, target, seed=inputs.seed)
    rows = np.flatnonzero(np.isfinite(root))
    for allowance in _ALLOWANCES:
        if len(rows):
            trial = root[rows] * (1 + allowance)
            found = inputs.take(rows).assess(edition, trial)
            met = found.beta >= target[rows]
            resistance[rows[met]], status[rows[met]] = trial[met], found.status[met]
            rows = rows[~met]
    if len(rows := np.flatnonzero(np.isnan(root) & np.isfinite(target))):
        load = np.abs(portfolio.effects[rows]).sum(axis=1)
        limit = inputs.take(rows).assess(edition, _HUGE * load).beta
        short = limit < target[rows]
        status[rows[short]] = [
            f"no value is enough: however strong the member, β does not pass {beta:.2f}"
            for beta in limit[short]
        ]
    return resistance, status


def carrying_combination(edition: Edition, portfolio: Portfolio, action: int) -> Indices:
    """Return the most severe combination that factors an action; if none does, the governing."""
    factored = factored_effects(edition, portfolio)
    carrying = np.where(edition.load_factors(portfolio.actions)[:, action] > 0, factored, -np.inf)
    some = np.isfinite(carrying).any(axis=1)
    return np.asarray(np.where(some, carrying.argmax(axis=1), factored.argmax(axis=1)))


def remedies(inputs: ReviewInputs, _: Study) -> pd.DataFrame:
    """Return, wherever the target is missed, the value of each lever that alone just meets it."""
    target, editions = inputs.portfolio.target, inputs.editions
    misses = {
        name: each.beta < target for name, each in assessed_each(inputs, editions.values()).items()
    }
    frames = {}
    for group in by_models(editions.values()):  # which need the same resistance
        some = np.flatnonzero(np.any([misses[edition.name] for edition in group], axis=0))
        needed, status = sufficient_resistance(inputs.take(some), group[0], target[some])
        for edition in group:
            own = misses[edition.name][some]
            levers = _levers(inputs.portfolio.take(some[own]), edition, needed[own], status[own])
            frames[edition.name] = [frame.set_axis(some[own][frame.index]) for frame in levers]
    return by_situation(frame for name in editions for frame in frames[name])


def _levers(
    portfolio: Portfolio, edition: Edition, needed: Array, status: Texts
) -> list[pd.DataFrame]:
    designed = design(edition, portfolio)
    present = np.where(designed.nominal_resistance > 0, designed.nominal_resistance, np.nan)
    none = np.full(len(portfolio), np.nan)

    def frame(lever: str, now: Array, required: Array, upwards: Array, why: str) -> pd.DataFrame:
        fails = np.isfinite(needed) & np.isnan(required)
        hundredths = required * _HUNDREDTHS
        rounded = np.where(upwards > 0, np.ceil(hundredths), np.floor(hundredths)) / _HUNDREDTHS
        return pd.DataFrame(
            {
                "situation": portfolio.situations,
                "edition": edition.name,
                "lever": lever,
                "present": now,
                "required": required,
                "rounded": rounded,
                "combination": edition.combination_names(designed.combination),
                "resistance": portfolio.resistance_names,
                "required_resistance": needed,
                "extra_resistance": size_change(needed, present),
                "other_combination": "",
                "other_present": none,
                "other_rounded": none,
                "status": np.where(fails, why, status),
            }
        )

    why = "no φ is enough, because the edition requires no resistance here"
    phi = frame(PHI, designed.phi, designed.phi * present / needed, -designed.phi, why)
    phi["rounded"] = phi["rounded"].where(phi["rounded"] > 0)
    frames = [phi]

    # Each remedy raises the factored effect of its own combination, which thus governs.
    gamma, effects = edition.load_factors(portfolio.actions), design_effects(edition, portfolio)
    shortfall = (designed.phi * needed)[:, None] - factored_effects(edition, portfolio)
    every = np.arange(len(portfolio))
    for column, action in enumerate(portfolio.actions):
        effect = np.where(effects[:, column] != 0, effects[:, column], np.nan)
        values = gamma[:, column] + shortfall / effect[:, None]
        values[~(np.isfinite(values) & (values >= 0))] = np.nan
        now, required = gamma[designed.combination, column], values[every, designed.combination]
        why = "no factor is enough, even with no credit at all for this opposing action"
        rows = frame(action, now, required, effect, why)

        # If the governing combination leaves the action out, one that has it can be made to govern.
        other = carrying_combination(edition, portfolio, column)
        offered = (other != designed.combination) & (effect > 0) & np.isfinite(required)
        rounded = np.ceil(values[every, other] * _HUNDREDTHS) / _HUNDREDTHS
        rows["other_combination"] = np.where(offered, edition.combination_names(other), "")
        rows["other_present"] = np.where(offered, gamma[other, column], np.nan)
        rows["other_rounded"] = np.where(offered, rounded, np.nan)
        frames.append(rows[~np.isnan(effect)])
    return frames
