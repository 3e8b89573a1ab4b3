"""A limit state over named variables, seen from standard normal space."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from betareview.reliability import status
from betareview.reliability.arrays import Array
from betareview.reliability.distributions import Distribution
from betareview.reliability.distributions.tabulated import quick
from betareview.reliability.limit_states.nataf import mixing_matrix

Transform = Callable[[Array], Array]

# The step of the finite differences. It is in standard deviations, so that units do not matter.
_STEP = 1e-4
# How many values of variables a gradient holds in memory at once.
_MOST_VALUES = 4_000_000


@dataclass(frozen=True)
class Estimate:
    """A reliability index, and "ok" or why it is missing, infinite or doubtful."""

    beta: float
    status: str

    @property
    def pf(self) -> float:
        return float(ndtr(-self.beta))


class LimitState:
    """A function of random variables that is negative at failure.

    Points u in standard normal space are (n, d), with a column for each of ``names``: the d
    variables that are not constant. Their normal scores zᵢ = Φ⁻¹(Fᵢ(xᵢ)) equal u unless they are
    correlated.

    Args:
        function: Takes equally long arrays by name. It may return NaN where it is undefined.
        variables: Their distributions by name.
        correlations: Pearson's coefficient for pairs of variables; 0 for the other pairs.

    Raises:
        CorrelationError: If the variables cannot have these correlations.
    """

    def __init__(
        self,
        function: Callable[[Mapping[str, Array]], ArrayLike],
        variables: Mapping[str, Distribution],
        correlations: Mapping[tuple[str, str], float] | None = None,
    ) -> None:
        self.function = function
        self.variables = dict(variables)
        self._random = {name: x for name, x in variables.items() if x.support[0] < x.support[1]}
        self._fixed = {name: x.mean for name, x in variables.items() if name not in self._random}
        self._mixing = mixing_matrix(self._random, correlations or {})
        self._transforms: list[Transform] = [x.from_normal for x in self._random.values()]
        self.names = tuple(self._random)

    @property
    def dimension(self) -> int:
        return len(self.names)

    def mixed(self, u: Array) -> Array:
        """Return the normal scores z = A·u. A is symmetric, so this also turns ∂g/∂z into ∂g/∂u."""
        return u if self._mixing is None else u @ self._mixing

    def interpolated(self) -> "LimitState":
        """Return a faster copy that reads its distributions from tables, for sampling."""
        faster = copy(self)
        faster._transforms = [quick(x).from_normal for x in self._random.values()]
        return faster

    def values(self, u: Array) -> list[Array]:
        """Return each random variable at the points u."""
        scores = np.ascontiguousarray(self.mixed(u).T)
        return [transform(z) for transform, z in zip(self._transforms, scores, strict=True)]

    def at(self, u: Array) -> Array:
        """Return g at the points u."""
        return self._call(self.values(u), len(u))

    def differences(self, u: Array) -> tuple[Array, Array]:
        """Return ∂g/∂z by forward and by backward differences, each (n, d).

        Where g is undefined on one side, both take the difference on the other.
        """
        d, shifts = self.dimension, np.array([[0.0], [_STEP], [-_STEP]])
        scores = zip(self._transforms, self.mixed(u).T, strict=True)
        x = np.array([transform(z + shifts) for transform, z in scores])
        size, each = max(_MOST_VALUES // (2 * d * d), 1), np.arange(d)
        g = np.empty((len(u), 2 * d + 1))
        for start in range(0, len(u), size):
            middle, above, below = x[:, :, start : start + size].swapaxes(0, 1)
            columns = middle[:, None].repeat(2 * d + 1, axis=1)
            columns[each, 1 + each], columns[each, 1 + d + each] = above, below
            values = self._call(list(columns.reshape(d, -1)), columns[0].size)
            g[start : start + size] = values.reshape(2 * d + 1, -1).T
        with np.errstate(all="ignore"):
            forward = (g[:, 1 : d + 1] - g[:, :1]) / _STEP
            backward = (g[:, :1] - g[:, d + 1 :]) / _STEP
        return (
            np.where(np.isnan(forward), backward, forward),
            np.where(np.isnan(backward), forward, backward),
        )

    def gradient(self, u: Array) -> Array:
        """Return ∂g/∂u by central differences, (n, d)."""
        with np.errstate(all="ignore"):
            return self.mixed(np.mean(self.differences(u), axis=0))

    def never_crossing(self, sign: float) -> Estimate:
        """Return the result when every point that was searched is safe (+1), or fails (−1)."""
        bounded = all(np.isfinite(x.support).all() for x in self._random.values())
        if sign > 0:
            return Estimate(np.inf, status.IMPOSSIBLE if bounded else status.NO_FAILURE)
        return Estimate(-np.inf, status.CERTAIN if bounded else status.NO_SURVIVAL)

    def _call(self, columns: list[Array], count: int) -> Array:
        x = {name: np.full(count, value) for name, value in self._fixed.items()}
        x.update(zip(self.names, columns, strict=True))
        with np.errstate(all="ignore"):
            return np.array(np.broadcast_to(self.function(x), count), dtype=float)
