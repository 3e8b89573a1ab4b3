"""Resistance models from parts and from samples."""

import numpy as np
import pytest
from scipy import stats

from betareview.standards.models import ModelPart
from betareview.standards.resistance import (
    chance_above,
    fitted_fractile,
    handbook_moments,
    interpolated,
    lower_bounds,
    ranked_fractile,
)

Z = stats.norm.ppf(0.95)


def fifth_percentile_over_mean(cov):
    zeta = np.sqrt(np.log1p(cov**2))
    return np.exp(-Z * zeta - zeta**2 / 2)


def test_the_anchor_of_example_3():
    parts = [(1.0, 0.10, 1), (1.2, 0.11, 0.5), (1.0, 0.05, 1.5)]
    found = handbook_moments(ModelPart("", "normal", *part) for part in parts)
    assert found == pytest.approx((1.2**0.5, (0.1**2 + 0.25 * 0.11**2 + 2.25 * 0.05**2) ** 0.5))


# The ABCB handbook's Section 5.1 prints 0.49 and 0.37; the third digits are by scipy.stats.
@pytest.mark.parametrize(("family", "factor"), [("lognormal", 0.493), ("weibull", 0.374)])
def test_the_fractiles_of_example_1(family, factor):
    assert fitted_fractile(family, 37.7, 0.40) / 37.7 == pytest.approx(factor, abs=5e-4)


def test_the_beam_of_example_4():
    # ABCB handbook, Section 5.4.
    assert fitted_fractile("lognormal", 146.1, 0.26) == pytest.approx(92.8, abs=0.05)


@pytest.mark.parametrize("count", [19, 20, 57])
def test_ranking_uses_weibull_plotting_positions(count):
    sample = np.random.default_rng(count).lognormal(size=count)
    assert ranked_fractile(sample) == pytest.approx(np.quantile(sample, 0.05, method="weibull"))


def test_ranking_does_not_extrapolate():
    assert np.isnan(ranked_fractile(np.arange(1.0, 19)))


@pytest.mark.parametrize("count", [5, 10, 30, 1000])
def test_bounds_on_a_fractile_are_the_noncentral_t_tolerance_bounds(count):
    zeta = np.sqrt(np.log1p(0.2**2))
    k = stats.nct.ppf([0.75, 0.95], count - 1, Z * np.sqrt(count)) / np.sqrt(count)
    capacity = interpolated(fifth_percentile_over_mean, least_cov=0.01)
    found = lower_bounds(capacity, count, 0.2, 0.0, [0.75, 0.95])
    assert found == pytest.approx(np.exp(-k * zeta - zeta**2 / 2), rel=1e-4)


def test_the_chance_of_a_larger_cov_is_that_of_a_chi_square():
    allowed = np.log1p(0.4**2 - 0.1**2)
    expected = stats.chi2.cdf(7 * np.log1p(0.3**2) / allowed, 7)
    assert chance_above(0.4, 8, 0.3, 0.1) == pytest.approx(expected)
    assert chance_above(0.4, 8, 0.05, 0.45) == 1
