"""A resistance model from its parts or from a sample (ABCB handbook, Sections 4 and 5).

A sample is (n,). Its mean and fractiles are in its own units.
"""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from scipy.special import chdtr, chdtri, ndtr, ndtri

from betareview.reliability.arrays import Array
from betareview.reliability.distributions import distribution
from betareview.standards.models import ModelPart, Moments

CHARACTERISTIC = 0.05
"""The fractile that is a characteristic value (handbook Section 4)."""

# Equally likely values of χ², over which a confidence bound is averaged.
_CHI_SQUARE_POINTS = 2000
# φ costs a search over mixes, so it is found at this many values of ζ and interpolated.
_INTERPOLATION_POINTS = 32
# A CoV of 270,000. φ is as good as 0 there, and beyond it floats overflow.
_LARGEST_ZETA = 5.0
# Φ(−8) is 6e-16, so this many standard deviations bracket the bound at any confidence.
_BRACKET = 8


def handbook_moments(parts: Iterable[ModelPart]) -> Moments:
    """Return the handbook's Section 4 moments: biases multiply, squares of power × CoV add."""
    factors = [(part.bias**part.power, part.power * part.cov) for part in parts]
    return Moments(math.prod(bias for bias, _ in factors), math.hypot(*(cov for _, cov in factors)))


def sample_moments(sample: Array) -> tuple[float, float]:
    """Return the mean and coefficient of variation of a sample, with the divisor n − 1."""
    mean = float(sample.mean())
    return mean, float(sample.std(ddof=1)) / mean if np.ptp(sample) else 0.0


def fitted_fractile(family: str, mean: float, cov: float) -> float:
    """Return the characteristic value of the distribution with these moments (Example 1)."""
    return float(distribution(family, mean, mean * cov).from_normal(ndtri(CHARACTERISTIC)))


def plotting_positions(count: int) -> Array:
    """Return i ÷ (n + 1), the expected share of a population below its ith smallest of n."""
    return np.arange(1, count + 1) / (count + 1)


def ranked_fractile(sample: Array) -> float:
    """Return the characteristic value by direct ranking; NaN if it is below the least value."""
    positions = plotting_positions(len(sample))
    return float(np.interp(CHARACTERISTIC, positions, np.sort(sample), left=np.nan))


def interpolated(capacity: Callable[[float], float], least_cov: float) -> Callable[[Array], Array]:
    """Return a quick version, over arrays, of φ ÷ bias as a function of V_R ≥ ``least_cov``."""
    from scipy.interpolate import PchipInterpolator

    zeta = np.geomspace(_zeta(least_cov), _LARGEST_ZETA, _INTERPOLATION_POINTS)
    # φ ÷ the median resistance has a logarithm that is nearly straight in ζ.
    logs = np.log([capacity(cov) for cov in np.sqrt(np.expm1(zeta**2))]) + zeta**2 / 2
    curve = PchipInterpolator(zeta, logs)

    def quick(cov: Array) -> Array:
        at = np.clip(_zeta(cov), zeta[0], zeta[-1])
        return np.asarray(np.exp(curve(at) - at**2 / 2))

    return quick


def lower_bounds(
    capacity: Callable[[Array], Array],
    count: int,
    cov: float,
    other_cov: float,
    confidences: Sequence[float],
) -> list[float]:
    """Return lower confidence bounds on φ ÷ bias, given that the moments come from a sample.

    The population is taken as lognormal. Given the sample, its ζ² is (n − 1)s² ÷ χ² and its
    log-mean is normal about the sample's with variance ζ² ÷ n. For a fractile in place of φ this
    gives the usual tolerance bound by the noncentral t distribution.

    Args:
        capacity: φ ÷ bias as a function of V_R.
        count: The size of the sample.
        cov: Its coefficient of variation.
        other_cov: That of the other parts of the resistance, which are taken as known.
        confidences: One for each bound.
    """
    from scipy.optimize import brentq

    if cov == 0:
        return [float(capacity(np.array(other_cov)))] * len(confidences)
    levels = (np.arange(_CHI_SQUARE_POINTS) + 0.5) / _CHI_SQUARE_POINTS
    zeta = _zeta(cov) * np.sqrt((count - 1) / chdtri(count - 1, levels))
    zeta = np.minimum(zeta, _LARGEST_ZETA)
    cov_R = np.hypot(np.sqrt(np.expm1(zeta**2)), other_cov)
    centre = np.log(capacity(cov_R)) + (zeta**2 - _zeta(cov) ** 2) / 2
    spread = zeta / math.sqrt(count)

    def excess(log_bound: float, confidence: float) -> float:
        return float(ndtr((centre - log_bound) / spread).mean()) - confidence

    low, high = np.min(centre - _BRACKET * spread), np.max(centre + _BRACKET * spread)
    return [math.exp(brentq(excess, low, high, args=(level,))) for level in confidences]


def chance_above(limit: float, count: int, cov: float, other_cov: float) -> float:
    """Return the confidence that the population's V_R exceeds a limit.

    The model and the other arguments are those of ``lower_bounds``.
    """
    if other_cov >= limit:
        return float(math.hypot(cov, other_cov) > limit)
    allowed = _zeta(math.sqrt(limit**2 - other_cov**2))
    return float(chdtr(count - 1, (count - 1) * (_zeta(cov) / allowed) ** 2))


def _zeta(cov: float | Array) -> Array:
    """Return ζ = √ln(1 + V²), the standard deviation of a lognormal variable's logarithm."""
    return np.asarray(np.sqrt(np.log1p(np.square(cov))))
