"""Partial factors read from each situation's design point (Vrouwenvelder and Siemes, Eq. 3)."""

from dataclasses import dataclass

import numpy as np

from betareview.reliability.arrays import Array, Indices, Texts
from betareview.reliability.margins import solve
from betareview.standards.editions import Edition
from betareview.standards.load_cases import NO_LEADER, limit_states, load_cases
from betareview.standards.portfolio import Portfolio


@dataclass(frozen=True)
class DesignPoints:
    """The FORM design point of each situation's governing load case.

    Attributes:
        leading: The position of the action that leads, or ``NO_LEADER``.
        ratios: Design value ÷ nominal value of the resistance, then of each action; NaN for one
            that does not act. That is 1/γ_R, then each γ_S.
    """

    beta: Array
    status: Texts
    leading: Indices
    ratios: Array


def design_points(
    edition: Edition, portfolio: Portfolio, nominal_resistance: Array
) -> DesignPoints:
    """Return the design points of members of the given sizes."""
    n = len(portfolio)
    worst = DesignPoints(
        np.full(n, np.inf),
        np.empty(n, object),
        np.full(n, NO_LEADER),
        np.full((n, 1 + len(portfolio.actions)), np.nan),
    )
    for case in load_cases(edition, portfolio):
        for rows, margins in limit_states(edition, portfolio, nominal_resistance, case):
            found = solve(margins, "form")
            assert found.term_values is not None
            governs = np.isnan(found.beta) | (found.beta <= worst.beta[rows])
            ratios = np.where(margins.coefficients != 0, found.term_values, np.nan)
            governed = rows[governs]
            worst.beta[governed] = found.beta[governs]
            worst.status[governed] = found.status[governs]
            worst.leading[governed] = case.leading
            worst.ratios[governed] = ratios[governs]
    return worst
