"""Which action leads, and the limit state that follows: R_n·ΠK − Σ S_n·ΠK."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from betareview.reliability.arrays import Array, Indices
from betareview.reliability.margins import Margins
from betareview.standards.design import acting_effects
from betareview.standards.editions import Edition
from betareview.standards.models import Model
from betareview.standards.portfolio import Portfolio

NO_LEADER = -1
"""Every action takes its maximum: none is variable, or none has a point-in-time model."""


@dataclass(frozen=True)
class LoadCase:
    """One action at its maximum with the others as companions, in the situations where it acts.

    Attributes:
        leading: The position of the leading action in the portfolio, or ``NO_LEADER``.
        rows: The situations.
        models: The model of each action of the portfolio in this case.
        effects: The nominal effects that act in those situations.
    """

    leading: int
    rows: Indices
    models: tuple[Model, ...]
    effects: Array


def load_cases(edition: Edition, portfolio: Portfolio) -> Iterator[LoadCase]:
    """Yield the cases of Turkstra's rule. Every situation is in at least one."""
    actions = [edition.actions[name] for name in portfolio.actions]
    effects = acting_effects(edition, portfolio)
    leads = (effects > 0) & ~edition.permanent(portfolio.actions)
    if all(action.point_in_time is None for action in actions):
        leads[:] = False

    for leading, acts in (*enumerate(leads.T), (NO_LEADER, ~leads.any(axis=1))):
        if len(rows := np.flatnonzero(acts)):
            models = tuple(
                action.maximum if leading in (index, NO_LEADER) else action.companion
                for index, action in enumerate(actions)
            )
            # A point-in-time mean of 0 says that the action is absent while another leads.
            present = np.array([all(part.bias > 0 for part in model.parts) for model in models])
            yield LoadCase(leading, rows, models, effects[rows] * present)


def limit_states(
    edition: Edition, portfolio: Portfolio, nominal_resistance: Array, case: LoadCase
) -> Iterator[tuple[Indices, Margins]]:
    """Yield the situations of a case that share a resistance, and their safety margins.

    The first term of the margins is the resistance; one follows for each action of the portfolio.
    """
    resistance = portfolio.resistance[case.rows]
    loads = tuple(model.product for model in case.models)
    for index in np.unique(resistance):
        shared = resistance == index
        rows = case.rows[shared]
        strength = edition.resistances[portfolio.resistances[index]].product
        coefficients = np.column_stack([nominal_resistance[rows], -case.effects[shared]])
        yield rows, Margins((strength, *loads), coefficients)
