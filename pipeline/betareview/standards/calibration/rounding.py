"""The best set of factors on a practical step, by branch and bound.

A set of factors is an array with a value for each free factor. Its merit is the mean square of
β − target plus the penalties on any limits that it breaks, so a lower merit is better.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, product

import numpy as np

from betareview.reliability.arrays import Array
from betareview.standards.calibration.curves import Analysis
from betareview.standards.calibration.objective import Criteria, Objective, Quadratic
from betareview.standards.calibration.search import (
    ROUGH,
    ROUGH_TOLERANCE,
    Minimum,
    levenberg_marquardt,
)

MOST_BRANCHES = 5_000
"""After this many, the search stops and says that it was not completed."""

# The most steps that a factor is moved from its optimum, and the most moves to a neighbour.
_MOST_STEPS_OUT = 100
# The same penalty as in the searches that bound the branches, so that their costs compare.
_PENALTY = ROUGH[-1][1]
# Any set that keeps the limits ranks before any that does not.
_BROKEN = 1e6
# The curves are approximate away from the optimum. So sets whose merit is within this fraction
# of the best are reanalysed, as are those whose β is this near the floor.
_CURVE_ERROR = 5e-3
_MOST_REANALYSED = 12
# A bound within this share of a step from a multiple is on it.
_ROUND_OFF = 1e-9
# Merits this close are a tie, even where both are near 0.
_TIE = 1e-6
# If a step changes the cost by less than this, the factor has ceased to govern.
_NO_CHANGE = 1e-10
# Number of factors → the steps tried each way, so that a box holds at most 625 sets.
_BOX_REACH = {1: 3, 2: 3, 3: 3, 4: 2, 5: 1}


def multiples(lower: Array, upper: Array, step: float) -> tuple[Array, Array]:
    """Return the least and greatest number of steps that lie within each pair of bounds."""
    return np.ceil(lower / step - _ROUND_OFF), np.floor(upper / step + _ROUND_OFF)


def on_step(counts: Array, step: float) -> Array:
    """Return multiples of the step as they would be typed: 1.15, not 1.1500000000000001."""
    return np.round(counts * step, 12) + 0.0


def best_on_step(
    objective: Objective,
    minima: list[Minimum],
    step: float,
    analyse: Analysis,
) -> tuple[Array, bool]:
    """Return the best set, and whether the search was completed.

    Each factor in turn is held at multiples of the step, outwards from its optimum, while the
    rest are optimised again. A branch ends when even that cannot beat the best set so far.

    Args:
        objective: Steers the search.
        minima: Its local minima, best first.
        step: Every factor is a multiple of it.
        analyse: Decides between sets that are close.
    """
    search = _Search(objective, step, minima[0].values)
    for minimum in minima:
        # Where no factors keep the limits there is no best set, and a near one will do.
        if minimum.quadratic.violation < _CURVE_ERROR and search.could_win(minimum.quadratic):
            search.branch(objective, minimum.values, 0)
    search.try_neighbours()
    finalists = search.finalists()
    best = finalists[0]
    if len(finalists) > 1:
        sizes = np.array([objective.members.nominal_resistance(values) for values in finalists])
        merits = [
            _merit(objective.criteria, *pair) for pair in zip(analyse(sizes), sizes, strict=True)
        ]
        best = finalists[np.argmin(merits)]
    return best, search.branches < MOST_BRANCHES


def _merit(
    criteria: Criteria, beta: Array, nominal_resistance: Array, allowance: float = 0.0
) -> float:
    """Return the mean square, made worse by any limit that is broken with β + allowance."""
    violations = np.append(
        criteria.shortfall(beta + allowance), criteria.overshoot(nominal_resistance)
    )
    return float(
        criteria.mean_square(beta) + _PENALTY * (violations**2).sum() + _BROKEN * violations.any()
    )


def _moves(k: int) -> list[Array]:
    """Return the steps to every set in a box; with many factors, to those that differ in two."""
    if reach := _BOX_REACH.get(k):
        return list(np.array(list(product(range(-reach, reach + 1), repeat=k)), dtype=float))
    return [
        a * first + b * second
        for first, second in combinations(np.eye(k), 2)
        for a, b in product((-1, 0, 1), repeat=2)
    ]


def _lower_bound(merit: float) -> float:
    """Return the lowest that a merit from the curves may prove to be on reanalysis."""
    return merit - _CURVE_ERROR * (merit % _BROKEN) - _TIE


@dataclass
class _Search:
    """The state of the branch and bound.

    Attributes:
        best: The incumbent: the best set so far.
        upper_bound: The highest that its merit may prove to be.
        branches: How many relaxed problems have been solved.
        lower_bounds: Each set tried → the lowest that its merit may prove to be.
    """

    objective: Objective
    step: float
    best: Array
    upper_bound: float = np.inf
    branches: int = 0
    lower_bounds: dict[tuple[float, ...], float] = field(default_factory=dict)

    def could_win(self, quadratic: Quadratic) -> bool:
        return bool(
            _lower_bound(quadratic.cost) + _BROKEN * (quadratic.violation > 2 * _CURVE_ERROR)
            < self.upper_bound
        )

    def offer(self, values: Array) -> None:
        """Record the bounds on one set's merit, and keep the set if it is the best so far."""
        if (key := tuple(values.tolist())) in self.lower_bounds:
            return
        members, criteria = self.objective.members, self.objective.criteria
        cells = members.cells(values)
        self.lower_bounds[key] = np.inf
        if cells.defined and (cells.gamma >= 0).all():
            sizes, phi = members.nominal_resistance(values), cells.phi
            beta = self.objective.response(sizes * phi, phi)[0]
            self.lower_bounds[key] = _lower_bound(_merit(criteria, beta, sizes, _CURVE_ERROR))
            if (merit := _merit(criteria, beta, sizes, -_CURVE_ERROR)) < self.upper_bound:
                self.best, self.upper_bound = values, merit

    def finalists(self) -> Array:
        """Return the incumbent, then the sets that may beat it on reanalysis, as rows."""
        rivals = sorted(
            (bound, key) for key, bound in self.lower_bounds.items() if bound < self.upper_bound
        )
        keys = [tuple(self.best.tolist()), *(key for _, key in rivals[:_MOST_REANALYSED])]
        return np.array(list(dict.fromkeys(keys)))

    def branch(self, objective: Objective, values: Array, index: int) -> None:
        """Try the multiples for one factor, those before it being held already."""
        sides = [self._outwards(objective, values, index, direction) for direction in (-1, 1)]
        heads = {side: head for side in sides if (head := next(side, None))}
        while heads and self.branches < MOST_BRANCHES:
            side = min(heads, key=lambda side: heads[side][1].quadratic.cost)
            held, relaxed = heads.pop(side)
            if index + 1 == len(values):
                self.offer(relaxed.values)
            elif self.could_win(relaxed.quadratic):
                self.branch(held, relaxed.values, index + 1)
            if self.could_win(relaxed.quadratic) and (head := next(side, None)):
                heads[side] = head

    def _outwards(
        self, objective: Objective, values: Array, index: int, direction: int
    ) -> Iterator[tuple[Objective, Minimum]]:
        """Hold a factor at each multiple in one direction. Yield that objective and its minimum."""
        least, most = multiples(objective.lower, objective.upper, self.step)
        first = np.floor(values[index] / self.step) + (direction > 0)
        first = max(first, least[index]) if direction > 0 else min(first, most[index])
        previous = np.nan
        for count in first + direction * np.arange(_MOST_STEPS_OUT):
            if not least[index] <= count <= most[index]:
                return
            held = objective.holding(index, float(on_step(count, self.step)))
            relaxed = levenberg_marquardt(held, values, ROUGH, ROUGH_TOLERANCE)
            self.branches += 1
            if abs(relaxed.quadratic.cost - previous) < _NO_CHANGE:
                return
            values, previous = relaxed.values, relaxed.quadratic.cost
            yield held, relaxed

    def try_neighbours(self) -> None:
        """Move to a better set nearby while there is one: a kink can mislead a branch's bound."""
        least, most = multiples(self.objective.lower, self.objective.upper, self.step)
        moves = _moves(len(self.best))
        for _ in range(_MOST_STEPS_OUT):
            before, counts = self.upper_bound, np.round(self.best / self.step)
            for move in moves:
                self.offer(on_step(np.clip(counts + move, least, most), self.step))
            if self.upper_bound == before:
                return
