"""Whether test results may be taken as one lognormal population.

Every function takes natural logarithms of results, (n,), and returns a p-value where it has one.
NaN means that the sample is too small or too uniform to say.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from betareview.reliability.arrays import Array

POOLING_LEVEL = 0.05
"""Sizes are pooled unless the analysis of variance rejects that at this level."""
DOUBT_LEVEL = 0.01
"""The level of the other tests. Three of them at 5% would question one sound series in seven."""

# Logarithms that span less than this are all the same.
_ROUND_OFF = 1e-12
_MOST_FOR_SHAPIRO = 5_000  # SciPy's p-value is not accurate beyond it
# With fewer results, the tests of fit and of trend have next to no power.
_FEWEST_FOR_FIT = 5
# Limits the work on a very large sample.
_MOST_OUTLIERS = 100
# The least standard deviation of the logarithms in Grubbs's test. Without it, two readings that
# happen to agree would make an outlier of the third.
_LEAST_SD = 0.03
# A result is a gross error if it is a factor of three from the rest, and also this many of their
# standard deviations.
_GROSS_ERROR = math.log(3)
_GROSS_DEVIATIONS = 6


def pooling_p(sizes: Sequence[Array]) -> float:
    """Return the p-value of a one-way analysis of variance: that the sizes share one mean."""
    from scipy.stats import f_oneway

    together = np.concatenate(sizes)
    if not 1 < len(sizes) < len(together) or np.ptp(together) < _ROUND_OFF:
        return math.nan
    if max(map(np.ptp, sizes)) < _ROUND_OFF:
        return 0.0
    return float(f_oneway(*sizes).pvalue)


def fit_p(logs: Array) -> float:
    """Return the p-value of Shapiro and Wilk's test, or D'Agostino's for a very large sample."""
    from scipy.stats import normaltest, shapiro

    if len(logs) < _FEWEST_FOR_FIT or np.ptp(logs) < _ROUND_OFF:
        return math.nan
    return float((shapiro if len(logs) <= _MOST_FOR_SHAPIRO else normaltest)(logs).pvalue)


class Trend(NamedTuple):
    """The straight line of ln(test ÷ predicted) on ln(predicted).

    Attributes:
        slope: Its slope.
        p: The p-value of no slope.
        weak_end: Test ÷ predicted at the line's lower end, over its value at the middle.
    """

    slope: float = math.nan
    p: float = math.nan
    weak_end: float = math.nan


def trend(log_predicted: Array, logs: Array) -> Trend:
    """Return how test ÷ predicted changes with the prediction, by least squares."""
    from scipy.stats import linregress

    spreads = (np.ptp(log_predicted), np.ptp(logs))
    if len(logs) < _FEWEST_FOR_FIT or not all(spread > _ROUND_OFF for spread in spreads):
        return Trend()
    line = linregress(log_predicted, logs)
    lowest = np.min(line.slope * (log_predicted - log_predicted.mean()))
    return Trend(float(line.slope), float(line.pvalue), math.exp(lowest))


def outliers(logs: Array, tested: int) -> NDArray[np.bool_]:
    """Return which results are outliers, by Rosner's (1983) repetition of Grubbs's test.

    The furthest result is set aside in turn, up to a quarter of them, so that two alike cannot
    hide each other. If the m others have the mean x̄ and the standard deviation s, then
    t = |x − x̄| ÷ (s·√(1 + 1/m)) is compared with Student's distribution, which is Grubbs's test in
    another form. That test has no power on three or four results, so a gross error counts as well.

    Args:
        logs: One group of results.
        tested: How many results all the groups have. ``DOUBT_LEVEL`` is shared among them.
    """
    from scipy.special import stdtrit

    kept, aside, confirmed = np.arange(len(logs)), [], 0
    for _ in range(min(max(len(logs) // 4, 1), len(logs) - 2, _MOST_OUTLIERS)):
        furthest = int(np.argmax(np.abs(logs[kept] - logs[kept].mean())))
        aside.append(kept[furthest])
        kept = np.delete(kept, furthest)
        distance, sd = abs(logs[aside[-1]] - logs[kept].mean()), logs[kept].std(ddof=1)
        t = distance / (max(sd, _LEAST_SD) * math.sqrt(1 + 1 / len(kept)))
        is_gross = distance > max(_GROSS_ERROR, _GROSS_DEVIATIONS * sd)
        if is_gross or t > stdtrit(len(kept) - 1, 1 - DOUBT_LEVEL / (2 * tested)):
            confirmed = len(aside)
    return np.isin(np.arange(len(logs)), aside[:confirmed])
