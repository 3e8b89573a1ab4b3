"""The running mean of independent estimates of a probability, and its confidence interval."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri, stdtrit

from betareview.reliability.arrays import Array

# An interval is trusted once the effective sample size, (Σw)² ÷ Σw², reaches this.
_LEAST_EFFECTIVE = 200
# A region is as good as missed where one draw would carry this share of the estimate.
_MISSED = 0.3
# No run could draw more than this, so a larger count is given as infinite.
_MOST_COUNT = 1e12


@dataclass
class Tally:
    """Unbiased estimates, each a sampling weight or the result of a whole run.

    Attributes:
        held_out_weights: The sampling weights of points in the rare region that another method
            found. They widen the interval if the draws seldom reach part of that region.
        points: A few points in the rare region, from each batch.
    """

    held_out_weights: Array = field(default_factory=lambda: np.zeros(1))
    points: list[Array] = field(default_factory=list)
    count: int = 0
    _scale: float = 0.0  # Sums are in multiples of this, so that squares do not underflow.
    _total: float = 0.0
    _squares: float = 0.0

    def add(self, estimates: Array, count: int, points: Array) -> None:
        """Take in ``count`` estimates, of which those that are not given are zero."""
        self._scale = self._scale or float(estimates.max(initial=0.0))
        self.count += count
        if self._scale:
            self._total += float((estimates / self._scale).sum())
            self._squares += float(((estimates / self._scale) ** 2).sum())
            self.points.append(points)

    @property
    def mean(self) -> float:
        return self._scale * self._total / self.count if self.count else 0.0

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% confidence limits of β, symmetric in the logarithm of the probability."""
        return self._interval(self.count)

    @property
    def half_width(self) -> float:
        low, high = self.interval
        return (high - low) / 2

    def count_needed(self, precision: float) -> float:
        """Return about how many estimates would give a half-width that can be trusted."""
        if not self.mean:
            return math.inf
        count = max(self.count, self.count * _LEAST_EFFECTIVE * self._squares / self._total**2)
        while count < _MOST_COUNT:
            low, high = self._interval(count)
            if high - low <= 2 * precision:
                return count
            count *= 1.5
        return math.inf

    def _interval(self, count: float) -> tuple[float, float]:
        """Return the limits of β that ``count`` estimates would give, from p·exp(±t·V).

        t is Student's 97.5% quantile, and V the coefficient of variation of the mean p. The squared
        CoV of one estimate is the larger of that drawn and that which the held-out weights imply.
        The share of held-out points that are as good as missed is a further error.
        """
        if count < 2 or not self.mean:
            return -math.inf, math.inf
        drawn = max(self.count * self._squares / self._total**2 - 1, 0.0)
        relative = self.held_out_weights / self.mean
        missed = ~(relative < _MISSED * count)
        variance = max(drawn, np.where(missed, 0.0, relative).mean() - 1)
        cov = math.sqrt(variance / (count - 1) + missed.mean() ** 2)
        factor = math.exp(float(stdtrit(count - 1, 0.975)) * cov)
        return -float(ndtri(min(self.mean * factor, 1.0))), -float(ndtri(self.mean / factor))
