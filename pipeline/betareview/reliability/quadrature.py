"""The distribution of a sum or a product of independent variables, accurate far into the tails.

A variable is a table of its values x(u) on an even grid of the standard normal variable. The
boundary of X + Y > s is then a falling curve in the plane (u₁, u₂). Turned through 45° it is the
graph of a function w(v) with a slope between −1 and 1, whatever the spreads, tails and limits of X
and Y. So P(X + Y > s) = ∫ φ(v)·Φ(−w(v)) dv has a smooth and positive integrand, and the
trapezoidal rule gives it to a small relative error however small it is.

A table has one value for each node of the grid, in the variable's own units. The score of a level s
is its normal score, Φ⁻¹(P(X ≤ s)).
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from itertools import product

import numpy as np
from scipy.special import ndtr

from betareview.reliability.arrays import Array, Indices, from_tails, log_phi
from betareview.reliability.distributions import Distribution
from betareview.reliability.products import Part
from betareview.reliability.roots import find_root

# Stands for infinity in a table, so that differences stay finite.
_HUGE = 1e100

REACHES = (9.6, 18.0, 36.0)
"""How far out in u to tabulate: each serves for a larger β than the last, and costs more."""
CLEARANCE = 2.0
"""What lies this far beyond β in u does not affect it."""


@dataclass(frozen=True)
class Discretisation:
    """The values of u at which variables are tabulated. Beyond ±reach they stay constant."""

    reach: float
    step: float

    @cached_property
    def u(self) -> Array:
        half = round(self.reach / self.step)
        return self.step * np.arange(-half, half + 1.0)

    @cached_property
    def diagonals(self) -> tuple[Indices, Indices, Array]:
        """The grid indices of u₁ and of u₂ along each line of constant v, and each line's weight.

        The indices are (lines, nodes). The weights are (lines,), follow φ(v) and sum to 1.
        """
        half = round(self.reach / self.step / math.sqrt(2))
        across, along = np.arange(-half, half + 1), np.arange(len(self.u))
        weights = np.exp(log_phi(np.asarray(math.sqrt(2) * self.step * across)))
        first = np.clip(along + across[:, None], 0, len(self.u) - 1)
        return first, first[::-1], weights / weights.sum()


def scaled(x: Array, factor: float) -> Array:
    """Return the table of a variable times a number."""
    return factor * (x[::-1] if factor < 0 else x)


def score_of_sum(x: Array, y: Array, levels: Array, grid: Discretisation) -> Array:
    """Return Φ⁻¹(P(X + Y ≤ s)) at each level s."""
    first, second, _ = grid.diagonals
    return from_tails(*_tails(x[first] + y[second], levels, grid))


def table_of_sum(x: Array, y: Array, grid: Discretisation) -> Array:
    """Return the table of X + Y."""
    levels = x + y
    return _invert(levels, score_of_sum(x, y, levels, grid), grid)


@lru_cache(maxsize=1024)
def table_of_product(parts: tuple[Part, ...], grid: Discretisation) -> Array:
    """Return the table of a product of parts."""
    tables = [_table_of_part(part, grid) for part in parts] or [np.ones_like(grid.u)]
    return reduce(lambda x, y: _multiply(x, y, grid), tables)


def _table_of_part(part: Part, grid: Discretisation) -> Array:
    variable = part.distribution
    lower, upper = variable.support
    if part.power > 0 and part.power % 2 == 0 and lower < 0 < upper:
        return part.of(_table_of_absolute(variable, grid))
    return np.sort(np.clip(part.from_normal(grid.u), -_HUGE, _HUGE))


def _table_of_absolute(variable: Distribution, grid: Discretisation) -> Array:
    """Return the table of |X|, which an even power makes of a variable that can be negative."""

    def excess(size: Array, u: Array) -> Array:
        folded = variable.cdf(-size)
        return from_tails(variable.cdf(size) - folded, variable.sf(size) + folded) - u

    # Taking u a tenth beyond the grid gives a value above every root.
    largest = np.abs(variable.from_normal(grid.u * 1.1)).max()
    found = find_root(excess, 0.0, largest, grid.u, tolerance=largest * 1e-18)
    return np.nan_to_num(found.negative, nan=largest)


def _multiply(x: Array, y: Array, grid: Discretisation) -> Array:
    """Return the table of X·Y."""
    middle = len(x) // 2
    if x[0] == x[-1]:
        return scaled(y, x[0])
    if y[0] == y[-1]:
        return scaled(x, y[0])
    levels = np.unique([x * y, x * y[::-1], x * y[middle], x[middle] * y])
    for _ in range(3):  # Move the levels on to the grid, where interpolation loses nothing.
        known, scores = _thinned(levels, _score_of_product(x, y, levels, grid), grid)
        levels = np.interp(grid.u, scores, known) if len(known) else levels
    table = _invert(levels, _score_of_product(x, y, levels, grid), grid)
    return np.clip(table, -_HUGE, _HUGE)


def _score_of_product(x: Array, y: Array, levels: Array, grid: Discretisation) -> Array:
    """Return Φ⁻¹(P(XY ≤ s)) at each level s, adding up the four quadrants of the signs of X and Y.

    Within a quadrant |XY| rises with both |X| and |Y|, so it is integrated as a sum is.
    ``further`` is the probability that XY lies beyond s, seen from 0; ``nearer`` is its complement.
    """
    first, second, _ = grid.diagonals
    nearer, further = np.ones_like(levels), np.zeros_like(levels)
    for sign_x, sign_y in product((1, -1), repeat=2):
        a, b = scaled(x, sign_x)[first], scaled(y, sign_y)[second]
        chosen = (levels < 0) == (sign_x != sign_y)
        if a.max() > 0 and b.max() > 0 and chosen.any():
            size = np.where((a < 0) & (b < 0), -a * b, a * b)
            below, above = _tails(size, np.abs(levels[chosen]), grid)
            # 1 − further − above, taken from the more precise of the two small complements.
            nearer[chosen] = np.where(above > 0.5, below - further[chosen], nearer[chosen] - above)
            further[chosen] += above
    return np.where(levels < 0, -1, 1) * from_tails(np.maximum(nearer, 0.0), further)


def _tails(lattice: Array, levels: Array, grid: Discretisation) -> tuple[Array, Array]:
    """Return P(f ≤ s) and P(f > s) at each level s.

    ``lattice`` is (lines, nodes): the values of f, which rise along each of the grid's diagonals.
    """
    lines, length = lattice.shape
    if len(levels) == 1:
        passed = np.count_nonzero(lattice <= levels[0], axis=1)[:, None]
    else:
        passed = np.array([line.searchsorted(levels, side="right") for line in lattice])
    left = np.clip(passed - 1, 1, length - 3)
    at, flat = left + length * np.arange(lines)[:, None], lattice.ravel()
    t = _crossing(flat[at - 1], flat[at], flat[at + 1], flat[at + 2], levels)
    w = math.sqrt(2) * grid.step * (left + t - length // 2)
    w[passed == 0], w[passed == length] = -np.inf, np.inf
    tail, weights = ndtr(-np.abs(w)), grid.diagonals[2]
    upper = w > 0
    return weights @ np.where(upper, 1 - tail, tail), weights @ np.where(upper, tail, 1 - tail)


def _crossing(before: Array, start: Array, end: Array, after: Array, level: Array) -> Array:
    """Return where, from 0 to 1, the cubic through four evenly spaced values reaches a level."""
    rise, wanted = end - start, level - start
    square = (before + end) / 2 - start
    cube = (after - before) / 6 - rise / 2
    linear = rise - square - cube
    t = wanted / rise  # The straight line's answer, which two Newton steps correct.
    for _ in range(2):
        misfit = ((cube * t + square) * t + linear) * t - wanted
        t -= misfit / np.maximum((3 * cube * t + 2 * square) * t + linear, rise / 4)
    return np.asarray(np.fmin(np.fmax(t, 0.0), 1.0))


def _thinned(levels: Array, scores: Array, grid: Discretisation) -> tuple[Array, Array]:
    """Return the levels and their scores, keeping one finite score in each quarter of a step."""
    finite = np.isfinite(scores)
    levels, scores = levels[finite], np.maximum.accumulate(scores[finite])
    _, kept = np.unique(np.round(scores * (4 / grid.step)), return_index=True)
    return levels[kept], scores[kept]


def _invert(levels: Array, scores: Array, grid: Discretisation) -> Array:
    """Return the table of a variable from its scores at rising levels, by cubic interpolation."""
    known, scores = _thinned(levels, scores, grid)
    if len(known) < 4:  # The spread is lost in rounding.
        return np.full_like(grid.u, levels[len(levels) // 2])
    left = np.clip(scores.searchsorted(grid.u) - 1, 0, len(known) - 2)
    nodes = np.clip(left - 1, 0, len(known) - 4) + np.arange(4)[:, None]
    at, differences = scores[nodes], known[nodes]
    for order in (1, 2, 3):  # Newton's divided differences
        differences[order:] = np.diff(differences[order - 1 :], axis=0) / (at[order:] - at[:-order])
    table = differences[3]
    for order in (2, 1, 0):
        table = differences[order] + (grid.u - at[order]) * table
    return np.asarray(np.clip(table, known[left], known[left + 1]))
