"""A distribution from the name of its family, its mean and its standard deviation."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from betareview.reliability.distributions.base import Distribution, DistributionError
from betareview.reliability.distributions.extremes import Frechet, Gumbel, Weibull, log_moment_ratio
from betareview.reliability.distributions.families import (
    Constant,
    Gamma,
    Lognormal,
    LogStudent,
    Normal,
    TruncatedNormal,
    Uniform,
)
from betareview.reliability.roots import find_root

_POSITIVE = ("lognormal", "gamma", "weibull", "frechet", "log-student")
# A larger coefficient of variation is taken for a mistake in the units.
_LARGEST_COV = 1e3
# A smaller coefficient of variation is lost in the rounding of the mean.
_SMALLEST_COV = 1e-14
# A Weibull or Fréchet variable is a multiple of Hᵗ, for a standard exponential H. At this t the CoV
# is far above ``_LARGEST_COV``.
_WEIBULL_LIMIT = 20.0
# At this t the variance becomes infinite.
_FRECHET_LIMIT = -0.5
# A truncated normal has next to no probability this many standard deviations from its mean.
_FURTHEST_LIMIT = 40.0
# For the moments of a truncated normal: enough to resolve its density over that whole range.
_LEGENDRE_NODES = 200
# A fit that has not converged by then is taken to have no solution.
_MOST_NEWTON_STEPS = 100
# A parent with this many times the variance leaves a shape that is all but uniform or exponential.
_LARGEST_PARENT_VARIANCE = 1e4


def distribution(
    family: str,
    mean: float,
    sd: float,
    *,
    lower: float | None = None,
    upper: float | None = None,
    dof: float | None = None,
) -> Distribution:
    """Return the distribution of a family that has this mean and standard deviation.

    A standard deviation of 0 gives a constant. Only a truncated normal reads ``lower`` and
    ``upper``, and only a log-Student reads ``dof``; None and NaN both mean "not given".

    Raises:
        DistributionError: If the family has no such member.
    """
    mean, sd = float(mean), float(sd)
    if not (math.isfinite(mean) and 0 <= sd < math.inf):
        raise DistributionError(
            f"No distribution has mean {mean:g} and standard deviation {sd:g}.",
            "Give a finite mean, and a spread of zero or more.",
        )
    if sd <= _SMALLEST_COV * abs(mean):
        return Constant(mean)
    if family in _POSITIVE:
        _check_positive(family, mean, sd)
    if family == "truncated normal":
        return _truncated_normal(mean, sd, _given(lower, -math.inf), _given(upper, math.inf))
    if family == "log-student":
        return _log_student(mean, sd, _given(dof, 0.0))
    if family not in _FITS:
        raise DistributionError(
            f"'{family}' is not a distribution.",
            f"Use one of {', '.join(_FITS)}, truncated normal or log-student.",
        )
    return _FITS[family](mean, sd)


def _given(value: float | None, default: float) -> float:
    return default if value is None or math.isnan(value) else float(value)


def _check_positive(family: str, mean: float, sd: float) -> None:
    if mean <= 0:
        raise DistributionError(
            f"A {family} variable is always positive, so its mean cannot be {mean:g}.",
            "Give a positive mean and subtract the variable, or use a normal or Gumbel one.",
        )
    if sd > _LARGEST_COV * mean:
        raise DistributionError(
            f"The coefficient of variation, {sd / mean:g}, is above {_LARGEST_COV:g}.",
            "Check that the mean and the spread are in the same units.",
        )


def _constant(mean: float, sd: float) -> Distribution:
    raise DistributionError(
        f"A constant has no spread, but this one has a standard deviation of {sd:g}.",
        "Make its spread 0, or choose another distribution.",
    )


def _lognormal(mean: float, sd: float) -> Lognormal:
    variance = math.log1p((sd / mean) ** 2)
    return Lognormal(math.log(mean) - variance / 2, math.sqrt(variance))


def _log_student(mean: float, sd: float, dof: float) -> Distribution:
    if not 0 < dof < math.inf:
        raise DistributionError(
            "A log-Student distribution needs its degrees of freedom.",
            "Give a positive number in the column dof.",
        )
    limit = _lognormal(mean, sd)
    return LogStudent(limit.lam, limit.zeta, dof)


def _gumbel(mean: float, sd: float) -> Distribution:
    scale = sd * math.sqrt(6) / math.pi
    return Gumbel(mean - np.euler_gamma * scale, scale)


@lru_cache(maxsize=1024)
def _hazard_power(cov: float, limit: float) -> float:
    """Return the t between 0 and ``limit`` at which Hᵗ has this coefficient of variation."""
    ratio, wanted = np.vectorize(log_moment_ratio), math.sqrt(math.log1p(cov**2))
    # The square root is nearly straight in t, which saves most of the steps.
    return float(find_root(lambda t: np.sqrt(ratio(t)) - wanted, 0.0, limit).negative)


def _weibull(mean: float, sd: float) -> Distribution:
    t = _hazard_power(sd / mean, _WEIBULL_LIMIT)
    return Weibull(mean / math.gamma(1 + t), 1 / t)


def _frechet(mean: float, sd: float) -> Distribution:
    t = _hazard_power(sd / mean, _FRECHET_LIMIT)
    return Frechet(mean / math.gamma(1 + t), -1 / t)


_FITS: dict[str, Callable[[float, float], Distribution]] = {
    "normal": Normal,
    "lognormal": _lognormal,
    "gumbel": _gumbel,
    "gamma": lambda mean, sd: Gamma(sd * sd / mean, (mean / sd) ** 2),
    "weibull": _weibull,
    "frechet": _frechet,
    "exponential": lambda mean, sd: Weibull(sd, 1.0, mean - sd),
    "uniform": lambda mean, sd: Uniform(mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd),
    "constant": _constant,
}


@lru_cache(maxsize=256)
def _truncated_normal(mean: float, sd: float, lower: float, upper: float) -> Distribution:
    if math.isinf(lower) and math.isinf(upper):
        raise DistributionError(
            "A truncated normal distribution needs a limit.",
            "Give one in the column lower or upper, or use a normal distribution.",
        )
    if not lower < mean < upper:
        raise DistributionError(
            f"The mean, {mean:g}, is not between the limits {lower:g} and {upper:g}.",
            "Give the mean of the variable after truncation, and limits on either side of it.",
        )
    parent = _standard_parent((lower - mean) / sd, (upper - mean) / sd)
    if parent is None:
        raise DistributionError(
            f"No normal distribution cut at {lower:g} and {upper:g} is left with mean {mean:g} "
            f"and a standard deviation as large as {sd:g}.",
            "Give the spread after truncation, widen the limits, or use a uniform, gamma or "
            "lognormal distribution.",
        )
    return TruncatedNormal(mean + sd * parent[0], sd * parent[1], lower, upper)


def _standard_parent(a: float, b: float) -> tuple[float, float] | None:
    """Return the (μ, σ) that has mean 0 and variance 1 once cut at a and b, if there is one.

    The density is proportional to exp(θ₁z + θ₂z²). Its moments match where the convex function
    ∫ exp(θ₁z + θ₂(z² − 1)) dz is least. Newton's method finds that θ, halving any step that would
    raise the function.
    """
    if -a * b <= 1:  # With mean 0, no variable between a and b has a variance above −a·b.
        return None
    nodes, weights = np.polynomial.legendre.leggauss(_LEGENDRE_NODES)
    a, b = max(a, -_FURTHEST_LIMIT), min(b, _FURTHEST_LIMIT)
    z = (a + b) / 2 + (b - a) / 2 * nodes
    statistics = np.stack([z, z * z - 1])
    theta = np.array([0.0, -0.5])
    for _ in range(_MOST_NEWTON_STEPS):
        mass = weights * np.exp(theta @ statistics)
        mass /= mass.sum()
        residual = statistics @ mass
        if np.abs(residual).max() < 1e-12:
            variance = -0.5 / theta[1]
            return (
                (float(theta[0] * variance), math.sqrt(variance))
                if 0 < variance < _LARGEST_PARENT_VARIANCE
                else None
            )
        step = np.linalg.solve(
            (statistics * mass) @ statistics.T - np.outer(residual, residual), -residual
        )
        with np.errstate(over="ignore", invalid="ignore"):
            while not mass @ np.exp(step @ statistics) <= 1 + 1e-14:
                step /= 2
        theta += step
    return None
