"""Distributions against scipy.stats, in the body and in both far tails."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from betareview.reliability.distributions import DistributionError, distribution

MEAN, SD = 2.0, 0.6
EXTRAS = {"lower": 1.0, "upper": 4.5, "dof": 5}
# Each is built from the fitted parameters, so scipy's own moments check the fit.
REFERENCES = {
    "normal": lambda x: stats.norm(x.mu, x.sigma),
    "lognormal": lambda x: stats.lognorm(x.zeta, scale=math.exp(x.lam)),
    "gumbel": lambda x: stats.gumbel_r(x.location, x.scale),
    "gamma": lambda x: stats.gamma(x.shape, scale=x.scale),
    "weibull": lambda x: stats.weibull_min(x.shape, scale=x.scale),
    "frechet": lambda x: stats.invweibull(x.shape, scale=x.scale),
    "exponential": lambda x: stats.expon(x.shift, x.scale),
    "uniform": lambda x: stats.uniform(x.lower, x.upper - x.lower),
    "truncated normal": lambda x: stats.truncnorm(
        (x.lower - x.mu) / x.sigma, (x.upper - x.mu) / x.sigma, x.mu, x.sigma
    ),
}
FAMILIES = [*REFERENCES, "log-student"]
U = np.array([-12, -9, -4, -1.5, -0.3, 0, 0.3, 1.5, 4, 9, 12])


def quantiles(reference, u):
    return np.where(u < 0, reference.ppf(stats.norm.cdf(u)), reference.isf(stats.norm.sf(u)))


@pytest.mark.parametrize("family", REFERENCES)
def test_moments_and_quantiles_are_scipys(family):
    x = distribution(family, MEAN, SD, **EXTRAS)
    reference = REFERENCES[family](x)
    assert_allclose([reference.mean(), reference.std(), x.mean, x.sd], [MEAN, SD] * 2, rtol=1e-9)
    assert_allclose(x.support, reference.support())
    with np.errstate(divide="ignore"):
        assert_allclose(x.from_normal(U), quantiles(reference, U), rtol=1e-9)


@pytest.mark.parametrize("family", ["weibull", "frechet", "gamma", "lognormal"])
@pytest.mark.parametrize("cov", [0.002, 0.05, 1, 5])
def test_the_shape_is_fitted_for_any_spread(family, cov):
    reference = REFERENCES[family](distribution(family, 3e6, 3e6 * cov))
    assert_allclose([reference.mean(), reference.std()], [3e6, 3e6 * cov], rtol=1e-8)


@pytest.mark.parametrize("family", ["normal", "lognormal", "gumbel", "gamma", "weibull", "frechet"])
@pytest.mark.parametrize("n", [1, 50, 0.3])
def test_both_tails_invert_far_beyond_nine(family, n):
    x, u = distribution(family, MEAN, SD).maximum_of(n), np.linspace(-18, 30, 25)
    assert_allclose(x.to_normal(x.from_normal(u)), u, atol=1e-8)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("n", [1, 7.5])
def test_derivatives_match_differences(family, n):
    x, u, h = distribution(family, MEAN, SD, **EXTRAS).maximum_of(n), np.linspace(-3, 3, 7), 1e-4
    value, slope, bend = x.derivatives(u)
    ahead, behind = x.from_normal(u + h), x.from_normal(u - h)
    assert_allclose(value, x.from_normal(u), rtol=1e-13)
    assert_allclose(slope, (ahead - behind) / (2 * h), rtol=1e-6)
    assert_allclose(bend, (ahead - 2 * value + behind) / h**2, rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize("family", REFERENCES)
@pytest.mark.parametrize("n", [0.4, 50])
def test_a_maximum_raises_the_distribution_function(family, n):
    x = distribution(family, MEAN, SD, **EXTRAS)
    reference, largest = REFERENCES[family](x), x.maximum_of(n)
    levels = np.array([1.6, 2.0, 2.9])
    assert_allclose(largest.cdf(levels), reference.cdf(levels) ** n, rtol=1e-9)
    assert_allclose(largest.maximum_of(1 / n).sf(levels), reference.sf(levels), rtol=1e-9)


def test_moments_of_maxima_are_the_known_ones():
    two_normals = distribution("normal", 0, 1).maximum_of(2)
    assert_allclose(two_normals.moments, [math.pi**-0.5, math.sqrt(1 - 1 / math.pi)], rtol=1e-10)
    k = np.arange(1.0, 51)
    fifty_exponentials = distribution("exponential", 1, 1).maximum_of(50)
    assert_allclose(fifty_exponentials.moments, [sum(1 / k), math.sqrt(sum(k**-2))], rtol=1e-10)
    uniform = distribution("uniform", 0.5, 12**-0.5).maximum_of(0.25)
    assert_allclose(uniform.moments, [stats.beta.mean(0.25, 1), stats.beta.std(0.25, 1)], rtol=1e-9)


def test_the_gumbel_scale_is_not_its_inverse():
    # SciPy's Gumbel with location 10 and scale 2 has this mean and standard deviation.
    x = distribution("gumbel", 11.154, 2.565)
    assert_allclose([x.location, x.scale], [10, 2], atol=5e-4)


def test_a_log_student_has_the_location_and_scale_of_the_lognormal():
    x, limit = distribution("log-student", 30, 5.4, dof=4), distribution("lognormal", 30, 5.4)
    u = np.array([-6, -3, -0.2, 0, 1, 5])
    assert_allclose(np.log(x.from_normal(u)), quantiles(stats.t(4, limit.lam, limit.zeta), u))
    assert_allclose(x.to_normal(x.from_normal(u)), u, atol=1e-9)
    assert x.maximum_of(50).moments == limit.maximum_of(50).moments


@pytest.mark.parametrize("family", ["normal", "gumbel", "uniform", "exponential"])
def test_a_mean_may_be_negative(family):
    reference = REFERENCES[family](distribution(family, -1, 0.1))
    assert_allclose([reference.mean(), reference.std()], [-1, 0.1])


@pytest.mark.parametrize("family", [*FAMILIES, "constant"])
def test_no_spread_is_a_constant(family):
    x = distribution(family, 0, 0).maximum_of(50)
    assert (x.moments, x.support) == ((0, 0), (0, 0))


@pytest.mark.parametrize(
    ("family", "mean", "sd", "extras", "fault"),
    [
        ("lognormal", -1, 0.1, {}, "always positive"),
        ("weibull", 1, 5000, {}, "coefficient of variation"),
        ("normal", 1, -0.1, {}, "No distribution has"),
        ("normal", math.nan, 1, {}, "No distribution has"),
        ("constant", 1, 0.1, {}, "no spread"),
        ("cauchy", 1, 0.1, {}, "not a distribution"),
        ("log-student", 1, 0.1, {"dof": math.nan}, "degrees of freedom"),
        ("truncated normal", 1, 0.1, {}, "needs a limit"),
        ("truncated normal", 1, 0.1, {"lower": 2}, "not between"),
        ("truncated normal", 1, 1.2, {"lower": 0}, "as large as"),
        ("truncated normal", 1, 0.7, {"lower": 0, "upper": 2}, "as large as"),
        ("truncated normal", 1, 0.9999, {"lower": 0, "upper": 2}, "as large as"),
    ],
)
def test_impossible_parameters_are_refused(family, mean, sd, extras, fault):
    with pytest.raises(DistributionError, match=fault):
        distribution(family, mean, sd, **extras)
