"""Which actions act together, and the limit state that follows.

g = k·R_n·X_R − θ_E·Σ S_n,i·X_i, where each X is a real value ÷ its nominal value, k is the load
duration factor and θ_E is the model uncertainty of the load effect.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Self

import numpy as np

from betareview.reliability.arrays import Array, Flags, Indices
from betareview.reliability.margins import Margins, Solution
from betareview.reliability.products import divided
from betareview.standards.editions import Edition
from betareview.standards.models import Model
from betareview.standards.portfolio import Portfolio
from betareview.standards.targets import assessed_effects

NO_LEADER = -1
"""Every action takes its maximum: none is variable, or none has a point-in-time model."""


@dataclass(frozen=True)
class LoadCase:
    """One action at its maximum with the others as companions, in the situations where it acts.

    Attributes:
        leading: The position of the leading action in the portfolio, or ``NO_LEADER``.
        rows: The situations.
        models: The model of each action of the portfolio in this case.
        effects: The nominal effects that act in those situations, (rows, actions).
        duration: The load duration factor k, by which the real resistance falls.
    """

    leading: int
    rows: Indices
    models: tuple[Model, ...]
    effects: Array
    duration: float = 1.0

    def take(self, chosen: Flags) -> Self:
        """Return the case in some of its situations."""
        return replace(self, rows=self.rows[chosen], effects=self.effects[chosen])

    @property
    def changes_sign(self) -> Flags:
        """By situation and action, where a load has a model whose mean or median is negative."""
        return np.asarray(
            (self.effects > 0) & ~np.array([model.keeps_sign for model in self.models])
        )


def load_cases(edition: Edition, portfolio: Portfolio) -> Iterator[LoadCase]:
    """Yield the cases of which the least β counts. Every situation is in at least one."""
    for duration, rows, effects in _by_duration(edition, portfolio):
        for case in _turkstra(edition, portfolio, rows, effects, duration):
            yield case
            yield from _without_relief(case)


def _real_effects(edition: Edition, portfolio: Portfolio) -> Array:
    """Return the assessed effects, scaled where a model depends on the importance level."""
    effects = assessed_effects(edition, portfolio)
    if portfolio.level is not None:
        for column, name in enumerate(portfolio.actions):
            if scales := edition.actions[name].level_scales:
                effects[:, column] *= np.array(scales)[portfolio.level]
    return effects


def _by_duration(edition: Edition, portfolio: Portfolio) -> Iterator[tuple[float, Indices, Array]]:
    """Yield each load duration factor, its situations, and the effects that last that long."""
    effects = _real_effects(edition, portfolio)
    if not edition.load_durations:
        yield 1.0, np.arange(len(portfolio)), effects
        return
    factors = edition.durations(portfolio.resistances, portfolio.actions)[portfolio.resistance]
    adverse = effects > 0
    adverse[~adverse.any(axis=1)] = True  # so that a situation with no load still has a case
    for duration in np.unique(factors[adverse]):
        rows = np.flatnonzero((adverse & (factors == duration)).any(axis=1))
        yield float(duration), rows, np.where(factors[rows] <= duration, effects[rows], 0.0)


def _turkstra(
    edition: Edition, portfolio: Portfolio, rows: Indices, effects: Array, duration: float
) -> Iterator[LoadCase]:
    """Yield the cases of Turkstra's rule: each variable action leads in turn."""
    actions = [edition.actions[name] for name in portfolio.actions]
    leads = (effects > 0) & ~edition.permanent(portfolio.actions)
    if all(action.point_in_time is None for action in actions):
        leads[:] = False

    for leading, acts in (*enumerate(leads.T), (NO_LEADER, ~leads.any(axis=1))):
        if acts.any():
            models = tuple(
                action.maximum if leading in (index, NO_LEADER) else action.companion
                for index, action in enumerate(actions)
            )
            # A point-in-time mean of 0 says that the action is absent while another leads.
            present = np.array([all(part.bias > 0 for part in model.parts) for model in models])
            yield LoadCase(leading, rows[acts], models, effects[acts] * present, duration)


def _without_relief(case: LoadCase) -> Iterator[LoadCase]:
    """Yield the case without the loads that may be negative, since a load is never a resistance."""
    relieving = case.changes_sign
    columns = np.flatnonzero(relieving.any(axis=0)).tolist()
    for count in range(1, len(columns) + 1):
        for absent in map(list, combinations(columns, count)):
            effects = case.effects.copy()
            effects[:, absent] = 0.0
            chosen = relieving[:, absent].all(axis=1) & (effects > 0).any(axis=1)
            if chosen.any():
                yield replace(case, effects=effects).take(np.asarray(chosen))


def limit_states(
    edition: Edition, portfolio: Portfolio, nominal_resistance: Array, case: LoadCase
) -> Iterator[tuple[Indices, Margins]]:
    """Yield the situations of a case that share a resistance model, and their safety margins.

    The first term of the margins is the resistance ÷ θ_E, which fails when R < θ_E·ΣS does. One
    term follows for each action of the portfolio.
    """
    resistance = portfolio.resistance[case.rows]
    loads = tuple(model.product for model in case.models)
    alike: dict[tuple[Model, Model | None], list[int]] = {}
    for index in np.unique(resistance).tolist():
        name = portfolio.resistances[index]
        models = edition.resistances[name], edition.load_effects.get(name)
        alike.setdefault(models, []).append(index)
    for (strength, theta), indices in alike.items():
        shared = np.isin(resistance, indices)
        rows = case.rows[shared]
        first = divided(strength.product, theta.product) if theta else strength.product
        resistances = nominal_resistance[rows] * case.duration
        yield rows, Margins((first, *loads), np.column_stack([resistances, -case.effects[shared]]))


def at_design_point(
    edition: Edition, portfolio: Portfolio, rows: Indices, found: Solution
) -> tuple[Array, Array]:
    """Return design value ÷ nominal value of each term, and θ_E, at the design point.

    ``rows`` and ``found`` are the situations and the FORM solution of one item of ``limit_states``.
    The ratios are (rows, 1 + actions): the resistance, then each action, all without θ_E.
    """
    assert found.term_values is not None
    assert found.design_point is not None
    name = portfolio.resistances[portfolio.resistance[rows[0]]]
    theta = np.ones(len(rows))
    if name in edition.load_effects:
        theta = found.design_point[:, len(edition.resistances[name].parts)]
    ratios = found.term_values.copy()
    ratios[:, 0] *= theta
    return ratios, theta
