"""What every distribution can do, and the maximum of several draws from one."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr, ndtri_exp

from betareview.errors import Refusal
from betareview.reliability.arrays import Array, log_phi

# The trapezoidal rule in u converges geometrically for the smooth transforms used here.
_NODES = np.linspace(-15.0, 30.0, 2251)
_STEP = float(_NODES[1] - _NODES[0])
# Under a negative power, a variable that can pass through zero is cut at this share of its mean.
_FLOOR = 0.05
# A moment is taken not to exist if one more unit of u, at the cut or beyond the last node, would
# add this share to it.
_LARGEST_EDGE_SHARE = 0.01
# With no variance, a mean is still given if the values kept hold this much of the probability.
_LEAST_KEPT = 0.999


class DistributionError(Refusal):
    """No distribution has these parameters."""


class Distribution(ABC):
    """A random variable X, held as the rising function x(u) of a standard normal variable U.

    Working from u, never from a probability near 1, keeps both tails accurate. Methods work element
    by element, on arrays of any shape.
    """

    @property
    @abstractmethod
    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation."""

    @abstractmethod
    def _x(self, u: Array) -> Array:
        """Return x = F⁻¹(Φ(u))."""

    @abstractmethod
    def _u(self, x: Array) -> Array:
        """Return u = Φ⁻¹(F(x))."""

    @abstractmethod
    def derivatives(self, u: Array) -> tuple[Array, Array, Array]:
        """Return x, dx/du and d²x/du² at u."""

    @property
    def mean(self) -> float:
        return self.moments[0]

    @property
    def sd(self) -> float:
        return self.moments[1]

    @property
    def stand_in(self) -> "Distribution":
        """The distribution that gives this one's moments: itself, unless it has none."""
        return self

    @cached_property
    def support(self) -> tuple[float, float]:
        """The least and the greatest value that X can take."""
        lower, upper = self.from_normal([-np.inf, np.inf])
        return float(lower), float(upper)

    def from_normal(self, u: ArrayLike) -> Array:
        """Return x = F⁻¹(Φ(u))."""
        with np.errstate(all="ignore"):
            return self._x(np.asarray(u, dtype=float))

    def to_normal(self, x: ArrayLike) -> Array:
        """Return u = Φ⁻¹(F(x)), which is infinite outside the support."""
        with np.errstate(all="ignore"):
            return self._u(np.asarray(x, dtype=float))

    def cdf(self, x: ArrayLike) -> Array:
        """Return P(X ≤ x)."""
        return np.asarray(ndtr(self.to_normal(x)))

    def sf(self, x: ArrayLike) -> Array:
        """Return P(X > x)."""
        return np.asarray(ndtr(-self.to_normal(x)))

    def maximum_of(self, n: float) -> "Distribution":
        """Return the distribution Fⁿ: the largest of n independent draws, for any real n > 0."""
        if not 0 < n < math.inf:
            raise DistributionError(
                f"There is no maximum over {n:g} periods.", "Give a positive number of periods."
            )
        return self if n == 1 else self._maximum_of(n)

    def _maximum_of(self, n: float) -> "Distribution":
        return Maximum(self, n)

    def power_moments(self, power: float) -> tuple[float, float]:
        """Return the mean and standard deviation of X to a power; inf where there is none."""
        return self.moments if power == 1 else self.stand_in._power_moments(power)

    def _power_moments(self, power: float) -> tuple[float, float]:
        x = self.from_normal(_NODES)
        kept = np.isfinite(x)
        if power < 0:
            kept &= x > (_FLOOR * abs(self.mean) if self.support[0] < 0 else 0)
        if not kept.any():
            return math.inf, math.inf
        density = np.exp(log_phi(_NODES[kept]))
        y = raised(x[kept], power)
        with np.errstate(all="ignore"):
            mean = float(np.average(y, weights=density))
            squares = (y - mean) ** 2 * density
            variance = float(squares.sum() / density.sum())
        if not max(squares[0], squares[-1]) <= _LARGEST_EDGE_SHARE * variance < math.inf:
            exists = abs(y[0]) * density[0] <= _LARGEST_EDGE_SHARE * abs(mean) < math.inf
            return mean if exists and density.sum() * _STEP > _LEAST_KEPT else math.inf, math.inf
        return mean, math.sqrt(variance)


def raised(x: Array, power: float) -> Array:
    """Return x to a power, continued to x ≤ 0 so that it stays monotonic.

    A fractional power keeps the sign of x, and a negative power is infinite from zero down.
    A positive whole power is the ordinary one.
    """
    with np.errstate(all="ignore"):
        if power == 1:
            return x
        if power < 0:
            return np.asarray(np.maximum(x, 0.0) ** power)
        if power == round(power):
            return np.asarray(x**power)
        return np.asarray(np.sign(x) * np.abs(x) ** power)


@dataclass(frozen=True)
class Maximum(Distribution):
    """Fⁿ for a parent distribution F."""

    parent: Distribution
    n: float

    @cached_property
    def moments(self) -> tuple[float, float]:
        return self.stand_in._power_moments(1)

    @property
    def stand_in(self) -> Distribution:
        return Maximum(self.parent.stand_in, self.n)

    def _parent_u(self, u: Array) -> Array:
        return np.asarray(ndtri_exp(log_ndtr(u) / self.n))

    def _x(self, u: Array) -> Array:
        return self.parent._x(self._parent_u(u))

    def _u(self, x: Array) -> Array:
        return np.asarray(ndtri_exp(log_ndtr(self.parent._u(x)) * self.n))

    def derivatives(self, u: Array) -> tuple[Array, Array, Array]:
        log_p = log_ndtr(u)
        v = ndtri_exp(log_p / self.n)
        # Differentiate ln Φ(u) = n·ln Φ(v), where the derivative of ln Φ is the rate φ ÷ Φ.
        rate_u, rate_v = np.exp(log_phi(u) - log_p), np.exp(log_phi(v) - log_p / self.n)
        dv = rate_u / (self.n * rate_v)
        ddv = dv * ((v + rate_v) * dv - u - rate_u)
        x, dx, ddx = self.parent.derivatives(v)
        return x, dx * dv, ddx * dv * dv + dx * ddv

    def _maximum_of(self, n: float) -> Distribution:
        return self.parent.maximum_of(self.n * n)
