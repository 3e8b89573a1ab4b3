"""The families of distributions other than the extreme value ones, in their own parameters."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special
from scipy.special import gammaln, log_ndtr, ndtr, ndtri, ndtri_exp

from betareview.reliability.arrays import Array, from_tails, log_phi
from betareview.reliability.distributions.base import Distribution, raised

# Above this shape, the differences of ln Γ that give a gamma's moments would be mostly rounding.
_LARGEST_SHAPE = 1e4

Expansion = tuple[Array, Array, Array]
"""A function of u, and its first and second derivatives."""


def exponentiated(y: Array, dy: Array, ddy: Array) -> Expansion:
    """Return eʸ and its first two derivatives, from those of y."""
    x = np.exp(y)
    return x, x * dy, x * (ddy + dy * dy)


def from_log_moments(log_first: float, log_ratio: float) -> tuple[float, float]:
    """Return the mean and standard deviation from ln E[Y] and ln(E[Y²] ÷ E[Y]²)."""
    with np.errstate(over="ignore"):
        mean = float(np.exp(log_first))
        return mean, mean * math.sqrt(max(float(np.expm1(log_ratio)), 0.0))


def log_gamma(z: float) -> float:
    """Return ln Γ(z), or inf where the integral that defines it diverges."""
    return float(gammaln(z)) if z > 0 else math.inf


@dataclass(frozen=True)
class Constant(Distribution):
    """A value with no spread."""

    value: float

    @property
    def moments(self) -> tuple[float, float]:
        return self.value, 0.0

    def _x(self, u: Array) -> Array:
        return np.full_like(u, self.value)

    def _u(self, x: Array) -> Array:
        return np.where(x < self.value, -np.inf, np.inf)

    def derivatives(self, u: Array) -> Expansion:
        return self._x(u), np.zeros_like(u), np.zeros_like(u)

    def _maximum_of(self, n: float) -> Distribution:
        return self

    def _power_moments(self, power: float) -> tuple[float, float]:
        return float(raised(np.asarray(self.value), power)), 0.0


@dataclass(frozen=True)
class Normal(Distribution):
    """X = μ + σU."""

    mu: float
    sigma: float

    @property
    def moments(self) -> tuple[float, float]:
        return self.mu, self.sigma

    def _x(self, u: Array) -> Array:
        return self.mu + self.sigma * u

    def _u(self, x: Array) -> Array:
        return (x - self.mu) / self.sigma

    def derivatives(self, u: Array) -> Expansion:
        return self._x(u), np.full_like(u, self.sigma), np.zeros_like(u)


@dataclass(frozen=True)
class Lognormal(Distribution):
    """ln X = λ + ζU."""

    lam: float
    zeta: float

    @property
    def moments(self) -> tuple[float, float]:
        return self._power_moments(1)

    def _x(self, u: Array) -> Array:
        return np.exp(self.lam + self.zeta * u)

    def _u(self, x: Array) -> Array:
        return (np.log(np.maximum(x, 0.0)) - self.lam) / self.zeta

    def derivatives(self, u: Array) -> Expansion:
        x = self._x(u)
        return x, self.zeta * x, self.zeta**2 * x

    def _power_moments(self, power: float) -> tuple[float, float]:
        variance = (power * self.zeta) ** 2
        return from_log_moments(power * self.lam + variance / 2, variance)


@dataclass(frozen=True)
class Gamma(Distribution):
    """The density is proportional to x^(shape − 1)·exp(−x ÷ scale)."""

    scale: float
    shape: float

    @property
    def moments(self) -> tuple[float, float]:
        return self.scale * self.shape, self.scale * math.sqrt(self.shape)

    def _x(self, u: Array) -> Array:
        tail, upper = np.asarray(ndtr(-np.abs(u))), u > 0
        z = np.empty_like(u)
        z[upper] = special.gammainccinv(self.shape, tail[upper])
        z[~upper] = special.gammaincinv(self.shape, tail[~upper])
        return self.scale * z

    def _u(self, x: Array) -> Array:
        z = np.maximum(x, 0.0) / self.scale
        return from_tails(special.gammainc(self.shape, z), special.gammaincc(self.shape, z))

    def derivatives(self, u: Array) -> Expansion:
        x = self._x(u)
        z = np.maximum(x / self.scale, np.finfo(float).tiny)
        dy = np.exp(log_phi(u) + z - self.shape * np.log(z) + gammaln(self.shape))  # d ln x / du
        return x, x * dy, x * dy * ((z + 1 - self.shape) * dy - u)

    def _power_moments(self, power: float) -> tuple[float, float]:
        if self.shape > _LARGEST_SHAPE:
            return super()._power_moments(power)
        zeroth, first, second = (log_gamma(self.shape + k * power) for k in range(3))
        ratio = second + zeroth - 2 * first if second < math.inf else math.inf
        return from_log_moments(power * math.log(self.scale) + first - zeroth, ratio)


@dataclass(frozen=True)
class Uniform(Distribution):
    """Equally likely anywhere between two limits."""

    lower: float
    upper: float

    @property
    def moments(self) -> tuple[float, float]:
        return (self.lower + self.upper) / 2, (self.upper - self.lower) / math.sqrt(12)

    def _x(self, u: Array) -> Array:
        inset = (self.upper - self.lower) * ndtr(-np.abs(u))
        return np.where(u > 0, self.upper - inset, self.lower + inset)

    def _u(self, x: Array) -> Array:
        x, width = np.clip(x, self.lower, self.upper), self.upper - self.lower
        return from_tails((x - self.lower) / width, (self.upper - x) / width)

    def derivatives(self, u: Array) -> Expansion:
        dx = (self.upper - self.lower) * np.exp(log_phi(u))
        return self._x(u), dx, -u * dx


@dataclass(frozen=True)
class TruncatedNormal(Distribution):
    """A normal (μ, σ) variable, given that it lies between two limits."""

    mu: float
    sigma: float
    lower: float
    upper: float

    @cached_property
    def moments(self) -> tuple[float, float]:
        return self._power_moments(1)

    def _z(self, x: Array) -> Array:
        return (x - self.mu) / self.sigma

    @cached_property
    def _limits(self) -> tuple[Array, Array, Array]:
        """The limits in standard units, and the log of the probability between them."""
        a, b = self._z(np.asarray(self.lower)), self._z(np.asarray(self.upper))
        return a, b, _log_between(a, b)

    def _x(self, u: Array) -> Array:
        a, b, log_mass = self._limits
        below = np.logaddexp(log_ndtr(a), log_ndtr(u) + log_mass)
        above = np.logaddexp(log_ndtr(-b), log_ndtr(-u) + log_mass)
        z = np.where(below < above, 1, -1) * ndtri_exp(np.minimum(below, above))
        return np.asarray(np.clip(self.mu + self.sigma * z, self.lower, self.upper))

    def _u(self, x: Array) -> Array:
        a, b, log_mass = self._limits
        z = np.clip(self._z(x), a, b)
        below, above = _log_between(a, z), _log_between(z, b)
        return np.where(below < above, 1, -1) * ndtri_exp(np.minimum(below, above) - log_mass)

    def derivatives(self, u: Array) -> Expansion:
        x = self._x(u)
        z = self._z(x)
        dz = np.exp(log_phi(u) - log_phi(z) + self._limits[2])
        return x, self.sigma * dz, self.sigma * dz * (z * dz - u)


def _log_between(a: Array, b: Array) -> Array:
    """Return ln(Φ(b) − Φ(a)), from the nearer tail."""
    with np.errstate(all="ignore"):
        mirrored = a > -b
        low, high = log_ndtr(np.where(mirrored, -b, a)), log_ndtr(np.where(mirrored, -a, b))
        return np.where(a < b, high + np.log(-np.expm1(low - high)), -np.inf)


@dataclass(frozen=True)
class LogStudent(Distribution):
    """ln X = λ + ζT, where T has Student's distribution.

    X has no finite moments. Those of the lognormal (λ, ζ), its limit for many degrees of
    freedom, stand in for them.
    """

    lam: float
    zeta: float
    dof: float

    @property
    def moments(self) -> tuple[float, float]:
        return self.stand_in.moments

    def _t(self, u: Array) -> Array:
        """Return Student's t at the probability Φ(u); in the tails, from the beta distribution."""
        tail = ndtr(-np.abs(u))
        share = special.betaincinv(self.dof / 2, 0.5, 2 * tail)  # ν ÷ (ν + t²)
        far = np.sqrt(self.dof * (1 / share - 1))
        return np.copysign(np.where(share < 0.5, far, special.stdtrit(self.dof, tail)), u)

    def _x(self, u: Array) -> Array:
        return np.exp(self.lam + self.zeta * self._t(u))

    def _u(self, x: Array) -> Array:
        t = (np.log(np.maximum(x, 0.0)) - self.lam) / self.zeta
        return np.copysign(ndtri(special.stdtr(self.dof, -np.abs(t))), t)

    def derivatives(self, u: Array) -> Expansion:
        t, nu = self._t(u), self.dof
        log_scale = math.log(nu) / 2 + special.betaln(nu / 2, 0.5)
        dt = np.exp(log_phi(u) + log_scale + (nu + 1) / 2 * np.log1p(t * t / nu))
        ddt = dt * ((nu + 1) * t / (nu + t * t) * dt - u)
        return exponentiated(self.lam + self.zeta * t, self.zeta * dt, self.zeta * ddt)

    @property
    def stand_in(self) -> Distribution:
        return Lognormal(self.lam, self.zeta)
