"""β of margins by simulation, one at a time."""

import math

import numpy as np

from betareview.reliability.arrays import Array
from betareview.reliability.margins.model import Solution, Term


def simulate_each(terms: tuple[Term, ...], c: Array, *, seed: int, precision: float) -> Solution:
    """Return the solution of margins with coefficients c, one column for each."""
    from betareview.reliability.limit_states import LimitState, simulate

    def state(coefficients: Array) -> LimitState:
        acting = [
            (coefficient, {f"{j}.{i}": part for i, part in enumerate(term)})
            for j, (term, coefficient) in enumerate(
                pair for pair in zip(terms, coefficients, strict=True) if pair[1]
            )
        ]
        return LimitState(
            lambda x: sum(
                coefficient * math.prod(part.of(x[name]) for name, part in parts.items())
                for coefficient, parts in acting
            ),
            {name: part.distribution for _, parts in acting for name, part in parts.items()},
        )

    distinct, positions = np.unique(c.T, axis=0, return_inverse=True)
    results = [simulate(state(row), seed=seed, precision=precision) for row in distinct]
    return Solution(
        np.array([result.beta for result in results])[positions],
        np.array([result.status for result in results], dtype=object)[positions],
        interval=np.array([result.interval for result in results])[positions],
    )
