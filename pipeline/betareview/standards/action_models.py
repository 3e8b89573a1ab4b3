"""An annual action model from return-period values or a simulation (ABCB handbook, Appendix C)."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from scipy.special import ndtr, ndtri

from betareview.reliability.arrays import Array
from betareview.standards.models import Model, ModelPart, Moments
from betareview.standards.resistance import handbook_moments, plotting_positions


class LognormalIntensity(NamedTuple):
    """The distribution whose logarithm has the mean η and standard deviation ζ (Equation C.1)."""

    eta: float
    zeta: float

    @classmethod
    def with_moments(cls, mean: float, cov: float) -> Self:
        """Return ζ² = ln(1 + V²) and η = ln(mean) − ζ²/2 (Equations D.6 and D.7)."""
        variance = math.log1p(cov**2)
        return cls(math.log(mean) - variance / 2, math.sqrt(variance))

    @classmethod
    def through(cls, exceedance: Array, values: Array) -> Self:
        """Fit a straight line to ln(value) against Φ⁻¹(1 − probability of exceedance)."""
        zeta, eta = np.polyfit(-ndtri(exceedance), np.log(values), 1)
        return cls(float(eta), float(zeta))

    @property
    def mean(self) -> float:
        return math.exp(self.eta + self.zeta**2 / 2)

    @property
    def cov(self) -> float:
        return math.sqrt(math.expm1(self.zeta**2))

    def value(self, exceedance: Array) -> Array:
        """Return the values that are exceeded with these probabilities."""
        return np.asarray(np.exp(self.eta - self.zeta * ndtri(exceedance)))

    def chance_below(self, value: float) -> float:
        """Return the probability that a value is not exceeded."""
        return float(ndtr((math.log(value) - self.eta) / self.zeta))


def upper_tail(sample: Array, share: float) -> tuple[Array, Array]:
    """Return the largest values of a sample, after their probabilities of exceedance (C.2).

    ``share`` is the fraction of the sample to keep. Both arrays run from the largest value down.
    """
    kept = round(share * len(sample))
    return plotting_positions(len(sample))[:kept], np.sort(sample)[::-1][:kept]


def exact_effect(intensity: ModelPart, factors: Sequence[ModelPart]) -> Moments:
    """Return the moments of an action effect by Equations C.3 and C.5, for every part."""
    return Model((intensity, *factors)).moments


def handbook_effect(intensity: ModelPart, factors: Sequence[ModelPart]) -> Moments:
    """Return the moments of an action effect as the handbook's tables do.

    They are those of ``handbook_moments`` (Equation C.6), but the bias is multiplied by
    (1 + V²)^(n(n − 1)/2) for the intensity's own V and power n (Equation C.3).
    """
    bias, cov = handbook_moments((intensity, *factors))
    n = intensity.power
    return Moments(bias * (1 + intensity.cov**2) ** (n * (n - 1) / 2), cov)
