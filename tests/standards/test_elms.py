"""Elms's equations, against the paper and against independent numerics."""

import numpy as np
import pytest
from scipy import integrate, stats

from betareview.reliability.distributions import distribution
from betareview.standards import elms

FRAME = elms.Member(
    *map(
        np.array,
        (150, 1.0, 0.8, 0.3, [43.2, 18], [1, 1.3], [1, 0.3], [0.11, 0.32], 1.39, 0.15, 0.75),
    )
)


def test_table_iii_and_its_inverse():
    P = [1, 2, 5, 10, 20, 50, 100, 1000]
    assert list(elms.risk_factor(P).round(2)) == [1, 1.14, 1.31, 1.45, 1.59, 1.76, 1.9, 2.35]
    # Elms prints these in Section 5.
    assert elms.reliability_factor([2, 3]) == pytest.approx([167, 27_800], rel=2e-3)


def test_the_frame():
    # Elms prints both in Section 4.
    assert elms.cornell_index(FRAME) == pytest.approx(2.3, abs=0.05)
    assert elms.f_beta(FRAME, 2.3) == pytest.approx(1.38, abs=0.005)


@pytest.mark.parametrize("beta", [1.0, 2.3, 3.0, 5.0])
def test_equation_7_solves_the_separated_index_and_11_is_its_derivative(beta):
    below, R, above = elms.separated_risk_factor(FRAME, beta + np.array([-1e-5, 0, 1e-5]))
    mean_U, sd_S = 1.39 * (66.6 + 150 * R), np.sqrt(4.752**2 + 1.728**2 + 36**2)
    assert (mean_U - 168.6) / (0.75 * (0.15 * mean_U + sd_S)) == pytest.approx(beta)
    assert elms.f_beta(FRAME, beta) == pytest.approx(1 + (above - below) / 2e-5 / R, rel=1e-8)


def test_no_risk_factor_reaches_an_index_beyond_the_spread_of_the_resistance():
    assert np.isnan(elms.f_beta(FRAME, 1 / (0.75 * 0.15) + 0.1))


@pytest.mark.parametrize(("sd_U", "sd_S"), [(10, 30), (50, 30)])
def test_table_ii_is_integrated_correctly(sd_U, sd_S):
    scale = sd_S * np.sqrt(6) / np.pi
    load = stats.gumbel_r(100 - np.euler_gamma * scale, scale)
    indices = elms.integrated_indices(distribution("gumbel", 100, sd_S), sd_U)
    for beta, wanted in list(zip(indices, elms.FIT_PROBABILITIES, strict=True))[::2]:
        x = np.linspace(-100, 1200, 4001)
        below = stats.norm.cdf(x, 100 + beta * np.hypot(sd_U, sd_S), sd_U)
        assert integrate.simpson(below * load.pdf(x), x=x) == pytest.approx(wanted, rel=1e-7)
