"""Design each member just to the limit of an edition: φ·R_n = max Σ γ_i·S_n,i ÷ k.

k is the load duration factor of the combination, which is 1 unless the edition gives any.
Nominal effects are (situations, actions), and R_n is in their units.
"""

from dataclasses import dataclass

import numpy as np

from betareview.reliability.arrays import Array, Flags, Indices
from betareview.standards.editions import Edition
from betareview.standards.portfolio import Portfolio

# 0.9 × 10 against 9 must balance, though floating point leaves a trace.
_ROUND_OFF = 1e-14


@dataclass(frozen=True)
class Design:
    """The design of each situation.

    Attributes:
        combination: The position of the governing combination in the edition.
        factored_effect: Its Σ γ_i·S_n,i ÷ k.
        phi: The capacity factor.
        nominal_resistance: R_n, which is 0 where the factored effect is not positive.
        overcredited: Whether that combination credits an opposing action with a factor above 1.
    """

    combination: Indices
    factored_effect: Array
    phi: Array
    nominal_resistance: Array
    overcredited: Flags


def acting_effects(edition: Edition, portfolio: Portfolio) -> Array:
    """Return the nominal effects, with 0 for an opposing variable action: it may be absent."""
    permanent = edition.permanent(portfolio.actions)
    return np.where(permanent, portfolio.effects, np.maximum(portfolio.effects, 0.0))


def design_effects(edition: Edition, portfolio: Portfolio) -> Array:
    """Return the nominal effects that the edition tells a designer to assume."""
    return acting_effects(edition, portfolio) * edition.nominal_scales(portfolio.actions)


def applicable(edition: Edition, portfolio: Portfolio) -> Flags:
    """Return, by situation and combination, whether the two share a limit state."""
    serviceability = np.array([name in edition.serviceability for name in edition.combinations])
    return np.asarray(serviceability == portfolio.serviceability[:, None])


def duration_factors(edition: Edition, portfolio: Portfolio) -> Array:
    """Return k by situation and combination: the largest factor among the actions acting in it."""
    if not edition.load_durations:
        return np.ones((len(portfolio), len(edition.combinations)))
    factors = edition.durations(portfolio.resistances, portfolio.actions)[portfolio.resistance]
    acting = np.where(acting_effects(edition, portfolio) != 0, factors, 0.0)
    largest = np.column_stack(
        [(acting * (gamma != 0)).max(axis=1) for gamma in edition.load_factors(portfolio.actions)]
    )
    return np.where(largest > 0, largest, 1.0)


def factored_effects(edition: Edition, portfolio: Portfolio) -> Array:
    """Return Σ γ_i·S_n,i ÷ k by situation and combination; −∞ for the other limit state's."""
    effects = design_effects(edition, portfolio)
    # Not a matrix product: BLAS sums in an order that depends on the machine.
    factored = np.column_stack(
        [(effects * gamma).sum(axis=1) for gamma in edition.load_factors(portfolio.actions)]
    )
    factored[np.abs(factored) <= _ROUND_OFF * np.abs(effects).sum(axis=1, keepdims=True)] = 0.0
    if edition.load_durations:
        factored /= duration_factors(edition, portfolio)
    return np.where(applicable(edition, portfolio), factored, -np.inf)


def capacity_factors(edition: Edition, portfolio: Portfolio) -> Array:
    """Return φ of each situation, for its own limit state."""
    ultimate, serviceability = (
        edition.phi(portfolio.resistances, serviceability=state)[portfolio.resistance]
        for state in (False, True)
    )
    return np.where(portfolio.serviceability, serviceability, ultimate)


def design(edition: Edition, portfolio: Portfolio) -> Design:
    """Return the least nominal resistance that the edition allows in each situation."""
    factored = factored_effects(edition, portfolio)
    combination = factored.argmax(axis=1)
    effect = factored.max(axis=1)
    phi = capacity_factors(edition, portfolio)
    opposing = acting_effects(edition, portfolio) < 0
    above_one = edition.load_factors(portfolio.actions)[combination] > 1
    return Design(
        combination=combination,
        factored_effect=effect,
        phi=phi,
        nominal_resistance=np.maximum(effect, 0.0) / phi,
        overcredited=(opposing & above_one).any(axis=1),
    )
