"""The reliability of members designed to an edition.

Arrays have a value for each situation. A nominal resistance is in the units of its effects.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from betareview.methods import BY_MOMENTS, FORM
from betareview.reliability.arrays import Array, Flags, Indices, Texts
from betareview.reliability.margins import Solution, exact, solve
from betareview.reliability.status import CERTAIN, IMPOSSIBLE, NEGATIVE_LOAD, NO_MOMENTS, OK
from betareview.standards.design import design
from betareview.standards.editions import Edition
from betareview.standards.load_cases import NO_LEADER, LoadCase, limit_states, load_cases
from betareview.standards.portfolio import Portfolio
from betareview.standards.second_moment import second_moments

EXACT_BETA = "exact"
"""Accepted wherever the name of a method is: β on the stated distributions, within 0.005."""


@dataclass(frozen=True)
class Assessment:
    """The governing load case of each situation.

    Attributes:
        beta: The smallest β of its load cases; NaN if any of them could not be solved.
        status: ``ok``, or why β is missing or doubtful.
        leading: The position of the action that leads in that case, or ``NO_LEADER``.
        interval: (situations, 2) the confidence limits of a simulated β; otherwise NaN.
        pf_sum: The sum of p_f over its load cases, which bounds their union. For exact β only.
    """

    beta: Array
    status: Texts
    leading: Indices
    interval: Array
    pf_sum: Array

    @classmethod
    def blank(cls, n: int) -> Self:
        """Return the assessment of n situations before any load case is solved."""
        beta, leading = np.full(n, np.inf), np.full(n, NO_LEADER)
        return cls(beta, np.empty(n, object), leading, np.full((n, 2), np.nan), np.zeros(n))

    def keep_worse(self, rows: Indices, found: Solution, leading: int) -> Flags:
        """Record a load case wherever it is the worst so far, and return where that is."""
        governs = np.isnan(found.beta) | (found.beta <= self.beta[rows])
        governed = rows[governs]
        self.beta[governed] = found.beta[governs]
        self.status[governed] = found.status[governs]
        self.leading[governed] = leading
        if found.interval is not None:
            self.interval[governed] = found.interval[governs]
        return governs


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
    return assess_by_each(edition, portfolio, [method], nominal_resistance, seed)[method]


def assess_by_each(
    edition: Edition,
    portfolio: Portfolio,
    methods: Sequence[str],
    nominal_resistance: Array,
    seed: int,
) -> dict[str, Assessment]:
    """Return β by each of several methods, which share the work that they can."""
    worst = {method: Assessment.blank(len(portfolio)) for method in methods}
    for case in load_cases(edition, portfolio):
        solutions = solve_case(edition, portfolio, nominal_resistance, case, methods, seed)
        for method, rows, found in solutions:
            worst[method].keep_worse(rows, found, case.leading)
            if method == EXACT_BETA:
                worst[method].pf_sum[rows] += ndtr(-found.beta)
    return worst


def governing_cases(
    edition: Edition, portfolio: Portfolio, nominal_resistance: Array, method: str
) -> Iterator[LoadCase]:
    """Yield each load case, cut down to the situations in which it gives the least β."""
    cases = list(load_cases(edition, portfolio))
    worst, governing = Assessment.blank(len(portfolio)), np.zeros(len(portfolio), dtype=np.intp)
    for index, case in enumerate(cases):
        for _, rows, found in solve_case(edition, portfolio, nominal_resistance, case, [method]):
            governing[rows[worst.keep_worse(rows, found, case.leading)]] = index
    for index, case in enumerate(cases):
        if (decides := governing[case.rows] == index).any():
            yield case.take(decides)


def solve_case(
    edition: Edition,
    portfolio: Portfolio,
    nominal_resistance: Array,
    case: LoadCase,
    methods: Sequence[str],
    seed: int = 0,
) -> Iterator[tuple[str, Indices, Solution]]:
    """Solve one load case by each method. Yield the method, some situations and their solution."""
    for method in (name for name in methods if name in BY_MOMENTS):
        beta = second_moments(edition, portfolio, nominal_resistance, case, method).beta(method)
        reasons = np.array([OK, IMPOSSIBLE, CERTAIN, NEGATIVE_LOAD, NO_MOMENTS], dtype=object)
        faults = [beta == np.inf, beta == -np.inf, case.changes_sign.any(axis=1), np.isnan(beta)]
        yield method, case.rows, Solution(beta, reasons[np.select(faults, [1, 2, 3, 4], 0)])
    if not (others := [name for name in methods if name not in BY_MOMENTS]):
        return
    for rows, margins in limit_states(edition, portfolio, nominal_resistance, case):
        condensed = margins.condensed()
        found = {
            name: solve(condensed if name == FORM else margins, name, seed=seed)
            for name in others
            if name != EXACT_BETA
        }
        if EXACT_BETA in others:
            found[EXACT_BETA] = exact(condensed, form=found.get(FORM), seed=seed)
        yield from ((method, rows, solution) for method, solution in found.items())
