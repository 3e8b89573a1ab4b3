"""The three extreme value distributions, each a function of H = −ln Φ(u)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.special import log_ndtr, ndtr, ndtri_exp

from betareview.reliability.arrays import U_LIMIT, Array, log_phi
from betareview.reliability.distributions.base import Distribution
from betareview.reliability.distributions.families import (
    Expansion,
    exponentiated,
    from_log_moments,
    log_gamma,
)


def _hazard(u: Array) -> Array:
    """Return H = −ln Φ(u), a standard exponential variable that falls as u rises."""
    hazard = np.asarray(-np.log1p(-ndtr(-u)))  # Faster than log_ndtr, and as precise above −1.
    if (low := u < -1).any():
        hazard[low] = -log_ndtr(u[low])
    return hazard


def _log_hazard(u: Array, hazard: Array) -> Array:
    """Return ln H. Where H has underflowed it equals Φ(−u)."""
    far = u > U_LIMIT
    return np.where(far, log_ndtr(-u), np.log(hazard)) if far.any() else np.log(hazard)


def _expand_log_hazard(u: Array) -> Expansion:
    """Return ln H and its first two derivatives."""
    hazard = _hazard(u)
    y = _log_hazard(u, hazard)
    dy = -np.exp(log_phi(u) + hazard - y)
    return y, dy, -dy * (u + dy * (1 - hazard))


def log_moment_ratio(t: float) -> float:
    """Return ln(1 + V²) = ln Γ(1 + 2t) − 2·ln Γ(1 + t) of Hᵗ, for a standard exponential H."""
    if abs(t) < 1e-4:  # The difference of the logarithms below would be mostly rounding.
        return t * t * (math.pi**2 / 6 - 2 * float(special.zeta(3)) * t)
    return math.inf if t <= -0.5 else log_gamma(1 + 2 * t) - 2 * log_gamma(1 + t)


@dataclass(frozen=True)
class Gumbel(Distribution):
    """F(x) = exp(−exp(−(x − location) ÷ scale)), for maxima."""

    location: float
    scale: float

    @property
    def moments(self) -> tuple[float, float]:
        return self.location + np.euler_gamma * self.scale, self.scale * math.pi / math.sqrt(6)

    def _x(self, u: Array) -> Array:
        return self.location - self.scale * _log_hazard(u, _hazard(u))

    def _u(self, x: Array) -> Array:
        return np.asarray(ndtri_exp(-np.exp((self.location - x) / self.scale)))

    def sf(self, x: ArrayLike) -> Array:
        # This is the tail most often needed, and going through u would cost four times as much.
        with np.errstate(over="ignore"):
            return np.asarray(-np.expm1(-np.exp(np.subtract(self.location, x) / self.scale)))

    def derivatives(self, u: Array) -> Expansion:
        y, dy, ddy = _expand_log_hazard(u)
        return self.location - self.scale * y, -self.scale * dy, -self.scale * ddy

    def _maximum_of(self, n: float) -> Distribution:
        return Gumbel(self.location + self.scale * math.log(n), self.scale)


@dataclass(frozen=True)
class Weibull(Distribution):
    """F(x) = 1 − exp(−((x − shift) ÷ scale)^shape). Shape 1 is the exponential distribution."""

    scale: float
    shape: float
    shift: float = 0.0

    @property
    def moments(self) -> tuple[float, float]:
        mean, sd = _hazard_moments(self.scale, 1 / self.shape, 1)
        return self.shift + mean, sd

    def _x(self, u: Array) -> Array:
        return self.shift + self.scale * _hazard(-u) ** (1 / self.shape)

    def _u(self, x: Array) -> Array:
        hazard = (np.maximum(x - self.shift, 0.0) / self.scale) ** self.shape
        return np.asarray(-ndtri_exp(-hazard))

    def derivatives(self, u: Array) -> Expansion:
        y, dy, ddy = _expand_log_hazard(-u)
        x, dx, ddx = exponentiated(
            math.log(self.scale) + y / self.shape, -dy / self.shape, ddy / self.shape
        )
        return self.shift + x, dx, ddx

    def _power_moments(self, power: float) -> tuple[float, float]:
        if self.shift:
            return super()._power_moments(power)
        return _hazard_moments(self.scale, 1 / self.shape, power)


@dataclass(frozen=True)
class Frechet(Distribution):
    """F(x) = exp(−(x ÷ scale)^−shape)."""

    scale: float
    shape: float

    @property
    def moments(self) -> tuple[float, float]:
        return self._power_moments(1)

    def _x(self, u: Array) -> Array:
        return self.scale * np.abs(_hazard(u)) ** (-1 / self.shape)

    def _u(self, x: Array) -> Array:
        return np.asarray(ndtri_exp(-((np.maximum(x, 0.0) / self.scale) ** -self.shape)))

    def derivatives(self, u: Array) -> Expansion:
        y, dy, ddy = _expand_log_hazard(u)
        return exponentiated(
            math.log(self.scale) - y / self.shape, -dy / self.shape, -ddy / self.shape
        )

    def _maximum_of(self, n: float) -> Distribution:
        return Frechet(self.scale * n ** (1 / self.shape), self.shape)

    def _power_moments(self, power: float) -> tuple[float, float]:
        return _hazard_moments(self.scale, -1 / self.shape, power)


def _hazard_moments(scale: float, t: float, power: float) -> tuple[float, float]:
    """Return the mean and standard deviation of (scale·Hᵗ)^power, from E[Hˢ] = Γ(1 + s)."""
    s = t * power
    return from_log_moments(power * math.log(scale) + log_gamma(1 + s), log_moment_ratio(s))
