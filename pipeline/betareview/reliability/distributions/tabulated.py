"""Distributions that are read from a table of x(u), for speed or for want of a formula."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from betareview.reliability.arrays import U_LIMIT, Array
from betareview.reliability.distributions.base import Distribution
from betareview.reliability.distributions.families import Expansion, Lognormal, Normal

# Linear interpolation at this spacing moves u by about 1e-4.
_STEP = 1 / 32
# Stands for infinity in a table, so that differences stay finite.
_HUGE = 1e300


@dataclass(frozen=True, eq=False)
class Tabulated(Distribution):
    """x(u) is straight between ``values``, which rise at even steps of u from −reach to reach."""

    values: Array
    reach: float

    @cached_property
    def moments(self) -> tuple[float, float]:
        return self._power_moments(1)

    @cached_property
    def u(self) -> Array:
        return np.linspace(-self.reach, self.reach, len(self.values))

    @cached_property
    def _rises(self) -> Array:
        return np.diff(self.values, append=self.values[-1])

    @property
    def _step(self) -> float:
        return 2 * self.reach / (len(self.values) - 1)

    def _x(self, u: Array) -> Array:
        position = (u.clip(-self.reach, self.reach) + self.reach) / self._step
        index = position.astype(np.intp)
        start, rise = self.values.take(index, mode="clip"), self._rises.take(index, mode="clip")
        return np.asarray(start + rise * (position - index))

    def _u(self, x: Array) -> Array:
        return np.asarray(np.interp(x, self.values, self.u, -np.inf, np.inf))

    def derivatives(self, u: Array) -> Expansion:
        below, x, above = (self._x(u + shift * self._step) for shift in (-1, 0, 1))
        return x, (above - below) / (2 * self._step), (above - 2 * x + below) / self._step**2


@lru_cache(maxsize=1024)
def quick(variable: Distribution) -> Distribution:
    """Return the variable in the form whose x(u) costs least: itself, or a table of it."""
    if isinstance(variable, Normal | Lognormal | Tabulated):
        return variable
    values = variable.from_normal(np.arange(-U_LIMIT, U_LIMIT + _STEP / 2, _STEP))
    return Tabulated(np.clip(values, -_HUGE, _HUGE), U_LIMIT)
