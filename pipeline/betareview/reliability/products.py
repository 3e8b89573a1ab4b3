"""Products of independent parts, each raised to a power: material × fabrication × model."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from betareview.reliability.arrays import Array
from betareview.reliability.distributions.base import Distribution, raised
from betareview.reliability.distributions.families import Lognormal

# Stands for x = 0 in the derivatives of a power, which divide by x.
_NEAR_ZERO = 1e-100
# exp overflows just above this.
_LARGEST_EXPONENT = 700


@dataclass(frozen=True)
class Part:
    """One independent factor of a product: a random variable to a power.

    Where the variable is zero or less, a fractional power keeps its sign and a negative power is
    infinite, so that the part stays monotonic.
    """

    distribution: Distribution
    power: float = 1.0

    @cached_property
    def support(self) -> tuple[float, float]:
        """The least and the greatest value that the part can take."""
        lower, upper = self.distribution.support
        values = raised(np.array([lower, min(max(0.0, lower), upper), upper]), self.power)
        return float(values.min()), float(values.max())

    def of(self, x: Array) -> Array:
        """Return the value of the part where its variable is x."""
        return raised(x, self.power)

    def from_normal(self, u: Array) -> Array:
        """Return the value of the part at the standard normal value u of its variable."""
        return self.of(self.distribution.from_normal(u))

    def derivatives(self, u: Array) -> tuple[Array, Array, Array]:
        """Return the value of the part, and its first two derivatives in u."""
        x, dx, ddx = self.distribution.derivatives(u)
        if self.power == 1:
            return x, dx, ddx
        x = np.where(x == 0, _NEAR_ZERO, x)
        y, rate = raised(x, self.power), dx / x
        return y, self.power * y * rate, self.power * y * (ddx / x + (self.power - 1) * rate**2)


def divided(numerator: Iterable[Part], denominator: Iterable[Part]) -> tuple[Part, ...]:
    """Return the parts of one product divided by another.

    This is how a margin carries a factor θ on its whole net load effect: R − θ·ΣS fails exactly
    where R/θ − ΣS does. A θ of zero or less, which a normal one can be, counts as no load at all,
    and never as a load that has changed its direction.
    """
    return (*numerator, *(Part(part.distribution, -part.power) for part in denominator))


def merged(parts: Iterable[Part]) -> tuple[Part, ...]:
    """Return the same product with its lognormal parts as one: ln Π Xᵢ^pᵢ = Σ pᵢ·(λᵢ + ζᵢUᵢ)."""
    others, lam, variance = [], 0.0, 0.0
    for part in parts:
        if isinstance(variable := part.distribution, Lognormal) and part.power:
            lam += part.power * variable.lam
            variance += (part.power * variable.zeta) ** 2
        else:
            others.append(part)
    return (*others, Part(Lognormal(lam, math.sqrt(variance)))) if variance else tuple(others)


def moments(parts: Iterable[Part]) -> tuple[float, float]:
    """Return the exact mean and coefficient of variation of a product: 1 + V² = Π(1 + Vᵢ²).

    A moment that does not exist is inf, from which the closed forms give NaN.
    """
    mean, log_C = 1.0, 0.0
    for part in parts:
        part_mean, sd = part.distribution.power_moments(part.power)
        if part_mean == 0 and sd == 0:
            return 0.0, 0.0
        cov = sd / part_mean if part_mean and math.isfinite(sd) else math.inf
        mean *= part_mean
        log_C += math.log1p(cov * cov)
    return mean, math.sqrt(math.expm1(log_C)) if log_C < _LARGEST_EXPONENT else math.inf


def support(parts: Iterable[Part]) -> tuple[float, float]:
    """Return the least and the greatest value that a product can take."""
    lower = upper = 1.0
    for part in parts:
        corners = [a * b if a and b else 0.0 for a in (lower, upper) for b in part.support]
        lower, upper = min(corners), max(corners)
    return lower, upper
