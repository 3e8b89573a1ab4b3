"""Moments of products, and the closed forms that use them."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from betareview.reliability import closed_forms
from betareview.reliability.distributions import distribution
from betareview.reliability.products import Part, moments, support

FORMS = [closed_forms.lognormal, closed_forms.lognormal_approximate, closed_forms.cornell]


def part(family, mean, cov, power=1):
    return Part(distribution(family, mean, mean * cov), power)


def test_one_plus_v_squared_multiplies():
    parts = [part("normal", 1.1, 0.1), part("gumbel", 0.5, 0.4), part("constant", 3, 0, power=2)]
    assert_allclose(moments(parts), [1.1 * 0.5 * 9, math.sqrt(1.01 * 1.16 - 1)])


def test_the_square_of_a_normal_has_its_polynomial_moments():
    mean = 1 + 0.5**2
    # The variance of X² is 4μ²σ² + 2σ⁴ = 1.125.
    assert_allclose(moments([part("normal", 1, 0.5, 2)]), [mean, math.sqrt(1.125) / mean])


@pytest.mark.parametrize("power", [-2, -0.5, 0.5, 1.5, 3])
@pytest.mark.parametrize(
    ("family", "reference"),
    [
        ("normal", lambda x: stats.norm(x.mu, x.sigma)),
        ("lognormal", lambda x: stats.lognorm(x.zeta, scale=math.exp(x.lam))),
        ("gamma", lambda x: stats.gamma(x.shape, scale=x.scale)),
        ("weibull", lambda x: stats.weibull_min(x.shape, scale=x.scale)),
        ("frechet", lambda x: stats.invweibull(x.shape, scale=x.scale)),
        ("gumbel", lambda x: stats.gumbel_r(x.location, x.scale)),
    ],
)
def test_powers_match_scipys_quadrature(family, reference, power):
    powered = part(family, 1.2, 0.08, power)
    x = np.geomspace(0.02, 50, 20001)
    mass = reference(powered.distribution).pdf(x) * x
    first, second = (np.average(x ** (k * power), weights=mass) for k in (1, 2))
    assert_allclose(moments([powered]), [first, math.sqrt(second / first**2 - 1)], rtol=1e-7)


@pytest.mark.parametrize(
    "powered",
    [
        part("normal", 1, 0.4, -1),
        part("frechet", 1, 0.5, 2),
        part("gamma", 1, 0.8, -1),
        part("exponential", 1, 1, -1),
        part("uniform", 1, 0.7, -2),
    ],
)
def test_a_moment_that_does_not_exist_gives_no_beta(powered):
    mean, cov = moments([powered, part("normal", 1, 0.1)])
    assert cov == math.inf
    assert all(np.isnan(form(3, 0.1, mean, cov)) for form in FORMS)


def test_a_power_never_turns_back_below_zero():
    x = np.array([-4.0, 0, 4])
    assert_array_equal(part("normal", 1, 0.1, 0.5).of(x), [-2, 0, 2])
    assert_array_equal(part("normal", 1, 0.1, -1).of(x), [np.inf, np.inf, 0.25])


def test_the_range_of_a_product():
    assert support([part("lognormal", 1, 0.1), part("normal", 1, 0.1, 2)]) == (0, math.inf)
    assert support([part("constant", 0, 0), part("normal", 1, 0.1)]) == (0, 0)
    assert_allclose(support([part("uniform", 3, 3**-1.5, -1)]), [0.25, 0.5])  # 1/X, X from 2 to 4


def test_the_closed_forms_by_hand():
    exact = math.log(2 * math.sqrt(1.09 / 1.01)) / math.sqrt(math.log(1.09 * 1.01))
    expected = [exact, math.log(2) / math.sqrt(0.1), 1 / math.sqrt(0.13)]
    assert_allclose([form(2, 0.1, 1, 0.3) for form in FORMS], expected)


@pytest.mark.parametrize("form", FORMS)
def test_without_spread_failure_is_impossible_or_certain(form):
    assert_array_equal(form([2, 1, 0.5, 0], 0, [1, 1, 1, 0], 0), [np.inf, np.inf, -np.inf, np.inf])


@pytest.mark.parametrize("form", FORMS[:2])
def test_a_lognormal_with_no_load_or_no_resistance(form):
    assert_array_equal(form([1, 0], [0.1, np.nan], [0, 1], [np.nan, 0.3]), [np.inf, -np.inf])
