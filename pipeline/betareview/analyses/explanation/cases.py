"""Which situations are examined closely, and how the rest are shared among jobs."""

import math
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from betareview.analyses.results import Pieces, Results
from betareview.analyses.review.indices import first_method
from betareview.analyses.review.inputs import inputs_of
from betareview.reliability.arrays import Array, Indices
from betareview.standards.assess import Assessment
from betareview.standards.design import acting_effects, design
from betareview.standards.editions import Edition
from betareview.standards.portfolio import Portfolio
from betareview.study.inputs.review import ReviewInputs
from betareview.study.model import Study

# By the first method; the last value of each is for the closed forms.
_GOVERNING = {"simulation": 2, "integration": 2, "sorm": 3, "form": 3}, 20
_PIECE_ROWS = {"simulation": 25, "integration": 250, "sorm": 5_000, "form": 10_000}, 50_000


def by_models(editions: Iterable[Edition]) -> list[list[Edition]]:
    """Return the editions in groups that share their models, and so differ only in design."""
    groups: list[list[Edition]] = []
    for edition in editions:
        models = edition.actions, edition.resistances
        group = next((g for g in groups if (g[0].actions, g[0].resistances) == models), None)
        if group is None:
            groups.append(group := [])
        group.append(edition)
    return groups


def assessed_each(inputs: ReviewInputs, editions: Iterable[Edition]) -> dict[str, Assessment]:
    """Return β under each edition. A solver's cost is mostly per call, so editions share calls."""
    n, editions, found = len(inputs.portfolio), list(editions), {}
    for group in by_models(editions):
        resistance = np.concatenate([design(e, inputs.portfolio).nominal_resistance for e in group])
        whole = inputs.take(np.tile(np.arange(n), len(group))).assess(group[0], resistance)
        for index, edition in enumerate(group):
            rows = slice(index * n, (index + 1) * n)
            found[edition.name] = Assessment(**{k: v[rows] for k, v in vars(whole).items()})
    return {edition.name: found[edition.name] for edition in editions}


def in_pieces(compute: Callable[[ReviewInputs, Study], pd.DataFrame]) -> Pieces:
    """Return a table that is computed for one run of situations at a time."""

    def size(study: Study) -> int:
        return _PIECE_ROWS[0].get(study.settings.review.methods[0], _PIECE_ROWS[1])

    def piece(results: Results, index: int) -> pd.DataFrame:
        rows = size(results.study)
        part = inputs_of(results).take(slice(index * rows, (index + 1) * rows))
        return compute(part, results.study)

    return Pieces(lambda study: math.ceil(len(study.tables["situations"]) / size(study)), piece)


def governing_count(study: Study) -> int:
    """Return how many situations are examined closely."""
    options = study.settings.review
    limit = options.governing_situations or _GOVERNING[0].get(options.methods[0], _GOVERNING[1])
    return min(limit, len(study.tables["situations"]))


def _ranked(results: Results) -> Indices:
    inputs = inputs_of(results)
    beta = first_method(results, "beta")
    beta = np.where(np.isfinite(beta), beta, np.nan)  # no assumption moves an infinite β
    margin = beta - inputs.portfolio.target[:, None]

    def least(values: Array) -> Array:
        return np.asarray(np.where(np.isnan(values), np.inf, values).min(axis=1))

    change = beta - beta[:, [list(inputs.editions).index(inputs.baseline.name)]]
    worst = np.lexsort((least(beta), least(margin)))
    nearest = worst[np.argsort(least(np.abs(margin))[worst], kind="stable")]
    changed = worst[np.argsort(least(-np.abs(change))[worst], kind="stable")]
    return np.asarray(pd.unique(np.column_stack([worst, nearest, changed]).ravel()))


def ranked(results: Results) -> Indices:
    """Return every situation, taking by turns the worst, the nearest its target, the most changed.

    The worst is the one furthest below its target in any edition or, without targets, the one
    with the lowest β.
    """
    return results.shared(_ranked)


def governing(results: Results) -> ReviewInputs:
    """Return the review of the situations that are examined closely, the worst first."""
    return inputs_of(results).take(ranked(results)[: governing_count(results.study)])


def largest_action(edition: Edition, portfolio: Portfolio) -> Indices:
    """Return each situation's largest variable action or, if the study has none, any largest."""
    effects = acting_effects(edition, portfolio)
    variable = ~edition.permanent(portfolio.actions)
    return np.asarray(np.where(variable | ~variable.any(), effects, -np.inf).argmax(axis=1))
