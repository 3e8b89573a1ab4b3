"""The multiplier on one action's load factors that gives a member a chosen β."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from betareview.analyses.explanation.remedies import sufficient_resistance
from betareview.reliability.arrays import Array, Indices, Texts
from betareview.standards.design import design, design_effects, duration_factors, factored_effects
from betareview.standards.editions import Edition
from betareview.standards.portfolio import Portfolio
from betareview.status_codes import declare
from betareview.study.inputs.review import ReviewInputs

OUT_OF_REACH = declare(
    "no-multiplier", "no multiplier on this action changes the probability of failure that much"
)


@dataclass(frozen=True)
class FactoredEffects:
    """Each combination's factored effect under a risk factor R, which is others + R·multiplied.

    Both arrays are by situation and combination, in the unit of the nominal effects.
    """

    others: Array
    multiplied: Array

    @classmethod
    def of(cls, edition: Edition, portfolio: Portfolio, action: Indices | int) -> Self:
        """Split the effects about the action at one position, or at one for each situation."""
        columns = np.broadcast_to(action, len(portfolio))
        factored = factored_effects(edition, portfolio)
        effect = design_effects(edition, portfolio)[np.arange(len(portfolio)), columns]
        gamma = edition.load_factors(portfolio.actions).T[columns]
        multiplied = effect[:, None] * gamma / duration_factors(edition, portfolio)
        multiplied[np.isinf(factored)] = 0.0
        return cls(factored - multiplied, multiplied)

    def at(self, R: Array) -> Array:
        """Return the design effect under each risk factor."""
        return np.asarray(np.maximum((self.others + self.multiplied * R[:, None]).max(axis=1), 0.0))

    def risk_factor(self, effect: Array) -> Array:
        """Return the R that gives each design effect, or NaN if none is 0 or more."""
        a, b = self.others, self.multiplied
        crossings = (effect[:, None] - a) / np.where(b != 0, b, np.nan)
        adverse = np.where(b > 0, crossings, np.inf).min(axis=1)
        opposing = np.where(b < 0, crossings, -np.inf).max(axis=1)
        R = np.where((b > 0).any(axis=1), adverse, opposing)
        exceeded = ((b == 0) & (a > effect[:, None])).any(axis=1)
        return np.where(np.isfinite(R) & (R >= 0) & ~exceeded, R, np.nan)


def reaching(
    inputs: ReviewInputs, edition: Edition, effects: FactoredEffects, beta: Array
) -> tuple[Array, Array, Texts]:
    """Return the R at which each situation just reaches a β, its R_n there, and the status."""
    needed, status = sufficient_resistance(inputs, edition, beta)
    R, status = giving(edition, inputs.portfolio, effects, needed, status)
    return R, needed, status


def giving(
    edition: Edition, portfolio: Portfolio, effects: FactoredEffects, needed: Array, status: Texts
) -> tuple[Array, Texts]:
    """Return the R at which each design is just the R_n that it needs, and the status of that."""
    R = effects.risk_factor(design(edition, portfolio).phi * needed)
    # A β that is passed with no resistance at all is not met exactly.
    R[needed == 0] = np.nan
    status[np.isfinite(needed) & np.isnan(R)] = OUT_OF_REACH
    return R, status
