"""The reliability of members designed to an edition."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from betareview.reliability.arrays import Array, Indices, Texts
from betareview.reliability.margins import Solution, solve
from betareview.reliability.status import CERTAIN, IMPOSSIBLE, NO_MOMENTS, OK
from betareview.standards.design import design
from betareview.standards.editions import Edition
from betareview.standards.load_cases import NO_LEADER, LoadCase, limit_states, load_cases
from betareview.standards.portfolio import Portfolio
from betareview.standards.second_moment import CLOSED_FORMS, second_moments


@dataclass(frozen=True)
class Assessment:
    """The governing load case of each situation.

    Attributes:
        beta: The smallest β of its load cases; NaN if any of them could not be solved.
        status: ``ok``, or why β is missing or doubtful.
        leading: The position of the action that leads in that case, or ``NO_LEADER``.
        interval: The lower and upper confidence limits of a simulated β; otherwise NaN.
    """

    beta: Array
    status: Texts
    leading: Indices
    interval: Array

    @property
    def pf(self) -> Array:
        """The probability of failure, Φ(−β)."""
        return ndtr(-self.beta)


def assess(
    edition: Edition,
    portfolio: Portfolio,
    method: str,
    *,
    nominal_resistance: Array | None = None,
    seed: int = 0,
) -> Assessment:
    """Return β for each situation, as designed to the edition unless a resistance is given."""
    if nominal_resistance is None:
        nominal_resistance = design(edition, portfolio).nominal_resistance
    n = len(portfolio)
    worst = Assessment(
        np.full(n, np.inf), np.empty(n, object), np.full(n, NO_LEADER), np.full((n, 2), np.nan)
    )
    for case in load_cases(edition, portfolio):
        for rows, found in _solve(edition, portfolio, nominal_resistance, case, method, seed):
            governs = np.isnan(found.beta) | (found.beta <= worst.beta[rows])
            governed = rows[governs]
            worst.beta[governed] = found.beta[governs]
            worst.status[governed] = found.status[governs]
            worst.leading[governed] = case.leading
            if found.interval is not None:
                worst.interval[governed] = found.interval[governs]
    return worst


def _solve(
    edition: Edition,
    portfolio: Portfolio,
    nominal_resistance: Array,
    case: LoadCase,
    method: str,
    seed: int,
) -> Iterator[tuple[Indices, Solution]]:
    if method not in CLOSED_FORMS:
        for rows, margins in limit_states(edition, portfolio, nominal_resistance, case):
            yield rows, solve(margins, method, seed=seed)
        return
    beta = second_moments(edition, portfolio, nominal_resistance, case, method).beta(method)
    reasons = np.array([OK, IMPOSSIBLE, CERTAIN, NO_MOMENTS], dtype=object)
    reason = np.select([beta == np.inf, beta == -np.inf, np.isnan(beta)], [1, 2, 3], 0)
    yield case.rows, Solution(beta, reasons[reason])
