"""Capacities from tests by EN 1990:2002 Annex D, and by the sampling factor k_t.

Each function takes the results, (n,), in any unit, and returns its factor and a value in that
unit. Both are NaN where the rule's table has no entry.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from betareview.reliability.arrays import Array

LEAST_COV = 0.10
"""An assumption: the NCC's least CoV holds for these rules too."""

# The probabilities of Student's t that reproduce Tables D1 and D2.
_CHARACTERISTIC = 0.95
_DESIGN = 0.999


class Capacity(NamedTuple):
    """A rule's factor, and the value that it gives."""

    factor: float = math.nan
    value: float = math.nan


def _lognormal_fractile(results: Array, probability: float, fewest: int) -> Capacity:
    """Return k = t(n − 1)·√(1 + 1/n) and exp(m − k·s), for a CoV that is not known beforehand.

    m and s are the mean and standard deviation of the logarithms. ``fewest`` is the least n in the
    rule's table.
    """
    n, logs = len(results), np.log(results)
    if n < fewest:
        return Capacity()
    k = float(stdtrit(n - 1, probability)) * math.sqrt(1 + 1 / n)
    s = max(float(logs.std(ddof=1)), math.sqrt(math.log1p(LEAST_COV**2)))
    return Capacity(k, math.exp(logs.mean() - k * s))


def characteristic_value(results: Array) -> Capacity:
    """Return k_n and the 5% characteristic value: Clause D7.2 and Table D1."""
    return _lognormal_fractile(results, _CHARACTERISTIC, fewest=3)


def design_value(results: Array, eta_d: float = 1.0) -> Capacity:
    """Return k_d,n and the design value, with the conversion factor η_d: Clause D7.3, Table D2."""
    k, value = _lognormal_fractile(results, _DESIGN, fewest=4)
    return Capacity(k, eta_d * value)


class SamplingFactors(NamedTuple):
    """A table of k_t: ``factors`` is (covs, counts), and both of those ascend."""

    counts: Array
    covs: Array
    factors: Array

    def capacity(self, results: Array) -> Capacity:
        """Return k_t, interpolated in straight lines, and the least result ÷ k_t."""
        n = len(results)
        cov = max(results.std(ddof=1) / results.mean() if n > 1 else 0.0, LEAST_COV)
        at_count = [np.interp(n, self.counts, row) for row in self.factors]
        k_t = float(np.interp(round(cov, 12), self.covs, at_count, right=math.nan))
        return Capacity(k_t, float(results.min()) / k_t)
