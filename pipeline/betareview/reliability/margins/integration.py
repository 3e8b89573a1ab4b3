"""β of margins by quadrature, on finer grids until two agree."""

import math
from functools import lru_cache

import numpy as np

from betareview.reliability import status
from betareview.reliability.arrays import Array
from betareview.reliability.margins.model import Solution, Term
from betareview.reliability.quadrature import (
    CLEARANCE,
    REACHES,
    Discretisation,
    scaled,
    score_of_sum,
    table_of_product,
    table_of_sum,
)

# The largest change in β between a grid and the next finer. The error left is a fraction of it.
ACCURACY = 1e-3

# For each reach, five grids, each with half the step of the one before.
_GRIDS = [[Discretisation(reach, 0.3 / 2**level) for level in range(5)] for reach in REACHES]

Summands = tuple[tuple[Term, float], ...]


def integrate(terms: tuple[Term, ...], c: Array) -> Solution:
    """Return the solution of margins with coefficients c, one column for each."""
    distinct, positions = np.unique(c.T, axis=0, return_inverse=True)
    betas, statuses = zip(*(_refine(_summands(terms, row)) for row in distinct), strict=True)
    return Solution(np.array(betas)[positions], np.array(statuses, dtype=object)[positions])


def _summands(terms: tuple[Term, ...], coefficients: Array) -> Summands:
    """Return the terms that act, with their coefficients divided by the largest after the first.

    Those after the first are the actions. Scaled and rounded like this, they stay the same while
    the resistance varies, so their table is found in the cache.
    """
    acting = [(term, float(c)) for term, c in zip(terms, coefficients, strict=True) if c]
    scale = max((abs(c) for _, c in acting[1:]), default=1.0)
    return tuple(
        (term, float(f"{c / scale:.13g}") if index else c / scale)
        for index, (term, c) in enumerate(acting)
    )


def _refine(summands: Summands) -> tuple[float, str]:
    """Return β and its status, from the least reach that covers it and ever finer steps."""
    for grids in _GRIDS:
        beta = _beta(summands, grids[0])
        if abs(beta) > grids[0].reach - CLEARANCE:
            continue
        for grid in grids[1:]:
            beta, coarse = _beta(summands, grid), beta
            if abs(beta - coarse) <= ACCURACY:
                return beta, status.OK
        return beta if math.isfinite(beta) else math.nan, status.INACCURATE
    return (math.inf, status.TOO_SAFE) if beta > 0 else (-math.inf, status.TOO_UNSAFE)


def _beta(summands: Summands, grid: Discretisation) -> float:
    first, rest = _table(summands[:1], grid), _table(summands[1:], grid)
    return -float(score_of_sum(first, rest, np.zeros(1), grid)[0])


# A search for a resistance meets the same sum of actions again and again.
@lru_cache(maxsize=16384)
def _table(summands: Summands, grid: Discretisation) -> Array:
    if not summands:
        return np.zeros_like(grid.u)
    term, coefficient = summands[0]
    first = scaled(table_of_product(term, grid), coefficient)
    rest = _table(summands[1:], grid)
    if first[0] == first[-1] or rest[0] == rest[-1]:
        return first + rest
    return table_of_sum(first, rest, grid)
