"""Why β changed: Shapley values of four causes, and the share of each load factor."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pandas as pd

from betareview.analyses.columns import by_situation, delta_beta, status_columns
from betareview.analyses.results import Results
from betareview.analyses.review.batches import assessed_each
from betareview.analyses.review.inputs import inputs_of
from betareview.analyses.review.like_classes import in_class
from betareview.reliability.arrays import Array, Texts
from betareview.standards.assess import Assessment
from betareview.standards.design import acting_effects, design
from betareview.standards.editions import Edition
from betareview.standards.verdicts import Judgement
from betareview.status_codes import OK, declare
from betareview.study.inputs.review import ReviewInputs
from betareview.study.model import Study

CAUSES = {
    "combinations": ("combinations", "nominal_loads", "serviceability"),
    "capacity factor": ("capacity_factors", "serviceability_factors"),
    "resistance model": ("resistances", "load_durations"),
    "action models": ("actions", "load_effects"),
}
"""Each cause, and the fields of an edition that it covers."""

_NOT_FINITE = declare("not-finite", "β is infinite or missing in one of the editions")
_SOME_ORDERS = declare(
    "some-orders", "orders of the changes that pass through an infinite or missing β are left out"
)
_STEP = 0.01  # of the nominal resistance, for the slope of β where the changes cancel


def attribution(inputs: ReviewInputs, _: Study) -> pd.DataFrame:
    """Return each cause's share of Δβ, for every situation and changed edition."""
    frames = []
    for edition in inputs.changed:
        shares, status = _shapley(inputs, edition)
        frames += [
            pd.DataFrame(
                {
                    "situation": inputs.portfolio.situations,
                    "edition": edition.name,
                    "cause": cause,
                    "delta_beta": share,
                    **status_columns(status),
                }
            )
            for cause, share in shares.items()
        ]
    return by_situation(frames) if frames else _empty("cause", numbers=("delta_beta",))


def _empty(*names: str, numbers: tuple[str, ...]) -> pd.DataFrame:
    columns = dict.fromkeys(("situation", "edition", *names), "str")
    columns |= dict.fromkeys(numbers, "float") | {"status": "str", "status_code": "str"}
    return pd.DataFrame(columns=list(columns)).astype(columns)


def _in_one_class(
    inputs: ReviewInputs, editions: list[Edition]
) -> Mapping[str, Assessment | Judgement]:
    """Return β under each edition; under NCC 2025, in the class that governs the first."""
    if inputs.portfolio.classes is None:
        return assessed_each(inputs, editions)
    fixed = in_class(inputs, inputs.least_margin(editions[0]).target)
    return {
        e.name: fixed.assess(e, design(e, inputs.portfolio).nominal_resistance) for e in editions
    }


def _shapley(inputs: ReviewInputs, edition: Edition) -> tuple[Mapping[str, Array], Texts]:
    """Return the mean step in β that each cause makes, over every order of making the changes."""
    # Evaluated, since one named factor may be in both a combination and a capacity factor.
    old, new = inputs.baseline.evaluated(), edition.evaluated()
    differing = [
        cause
        for cause, fields in CAUSES.items()
        if any(getattr(old, field) != getattr(new, field) for field in fields)
    ]

    subsets = [made for size in range(len(differing) + 1) for made in combinations(differing, size)]
    found = _in_one_class(
        inputs,
        [
            replace(old, name=str(made), **{f: getattr(new, f) for c in made for f in CAUSES[c]})
            for made in subsets
        ],
    )
    hybrid = {frozenset(made): found[str(made)] for made in subsets}

    n = len(inputs.portfolio)
    totals, orders = {cause: np.zeros(n) for cause in CAUSES}, np.zeros(n)
    status = np.full(n, OK, dtype=object)
    for order in permutations(differing):
        path = [hybrid[frozenset(order[:made])] for made in range(len(order) + 1)]
        finite = np.isfinite([step.beta for step in path]).all(axis=0)
        orders += finite
        for cause, before, after in zip(order, path, path[1:], strict=False):
            totals[cause][finite] += after.beta[finite] - before.beta[finite]
        for step in path:
            status = np.where(status == OK, step.status, status)
        status[~finite] = _SOME_ORDERS
    status[orders == 0] = _NOT_FINITE
    split = np.where(orders > 0, orders, np.nan)
    shares = {cause: totals[cause] / (split if cause in differing else 1) for cause in CAUSES}
    change = delta_beta(hybrid[frozenset(differing)].beta, hybrid[frozenset()].beta)
    # A sole cause has the whole change, even an infinite one; and no change has no shares.
    whole = (orders == 0) & ((len(differing) == 1) | (change == 0))
    for cause in differing:
        shares[cause][whole] = change[whole]
    return shares, status


def load_factor_attribution(results: Results) -> pd.DataFrame:
    """Return the combinations' share of Δβ, split among load factors and nominal loads.

    The governing combinations of two editions always share the form Σ γ_i·S_n,i, and β feels them
    only through that sum. Changing all the terms together (the Aumann–Shapley value) thus gives
    each a share in proportion to what it adds to the sum.
    """
    inputs, causes = inputs_of(results), results["attribution"]
    causes = causes[causes["cause"] == "combinations"]
    frames = [
        frame
        for edition in inputs.changed
        for frame in _load_factors(inputs, edition, causes[causes["edition"] == edition.name])
    ]
    names = ("action", "factor", "baseline_combination", "combination")
    if not frames:
        return _empty(*names, numbers=("baseline_value", "value", "delta_beta"))
    return by_situation(frames)


def _load_factors(
    inputs: ReviewInputs, edition: Edition, share: pd.DataFrame
) -> list[pd.DataFrame]:
    portfolio, pair = inputs.portfolio, (inputs.baseline, edition)
    designs = [design(each, portfolio) for each in pair]
    gamma = np.array(
        [
            e.load_factors(portfolio.actions)[d.combination]
            for e, d in zip(pair, designs, strict=True)
        ]
    )
    scale = np.array([each.nominal_scales(portfolio.actions) for each in pair])
    scale = np.broadcast_to(scale[:, None, :], gamma.shape)
    effects = acting_effects(edition, portfolio)
    values = {"load factor": gamma, "nominal load": scale}
    added = {
        "load factor": (gamma[1] - gamma[0]) * scale.mean(axis=0) * effects,
        "nominal load": (scale[1] - scale[0]) * gamma.mean(axis=0) * effects,
    }
    total = np.sum([terms.sum(axis=1) for terms in added.values()], axis=0)
    cancels = np.abs(total) <= 1e-9 * np.abs(effects).sum(axis=1)
    slope = share["delta_beta"].to_numpy() / np.where(cancels, np.nan, total)
    if len(rows := np.flatnonzero(cancels & np.any([*added.values()], axis=(0, 2)))):
        slope[rows] = _slope(inputs.take(rows))
    slope[~np.isfinite(slope)] = np.nan
    return [
        pd.DataFrame(
            {
                "situation": portfolio.situations,
                "edition": edition.name,
                "action": action,
                "factor": factor,
                "baseline_combination": pair[0].combination_names(designs[0].combination),
                "combination": pair[1].combination_names(designs[1].combination),
                "baseline_value": values[factor][0, :, column],
                "value": values[factor][1, :, column],
                "delta_beta": slope * terms[:, column],
                "status": share["status"].to_numpy(),
                "status_code": share["status_code"].to_numpy(),
            }
        )[terms[:, column] != 0]
        for column, action in enumerate(portfolio.actions)
        for factor, terms in added.items()
    ]


def _slope(inputs: ReviewInputs) -> Array:
    """Return the rise in the baseline's β for a unit of factored effect."""
    designed = design(inputs.baseline, inputs.portfolio)
    lower, upper = (
        inputs.assess(inputs.baseline, designed.nominal_resistance * (1 + step)).beta
        for step in (-_STEP, _STEP)
    )
    span = np.where(designed.factored_effect > 0, 2 * _STEP * designed.factored_effect, np.inf)
    return delta_beta(upper, lower) / span
