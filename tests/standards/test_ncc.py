"""The Verification Method's equations, and the search over mixes of actions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from betareview.standards.models import Moments
from betareview.standards.ncc import search
from betareview.standards.ncc.combined_actions import (
    CombinedActions,
    additive_mixes,
    reversal_mixes,
)
from betareview.standards.ncc.single_actions import SingleAction
from support.equations import equation_1

# NCC 2025, importance level 2, non-cyclonic wind; AS/NZS 1170.0 for floors.
G, Q_NOW, W = Moments(1.05, 0.10), Moments(0.25, 0.78), Moments(0.31, 0.47)
FACTORS = np.array([[1.35, 0, 0], [1.2, 1.5, 0], [1.2, 0.4, 1], [0.9, 0, 1]])
ANCHOR = Moments(1.10, 0.14)


def additive(imposed=(0, 1), wind=(0, 1), target=3.7):
    return CombinedActions((G, Q_NOW, W), FACTORS, additive_mixes(imposed, wind), target)


def reversal(ratios=(0, 0.75)):
    return CombinedActions((G, Q_NOW, W), FACTORS, reversal_mixes(ratios), 3.35)


def least_phi(mixes, resistance=ANCHOR):
    return float(mixes.phi(mixes.governing_mix(resistance), resistance))


def beta_on_a_grid(resistance, phi, imposed, wind):
    q, w = np.meshgrid(np.linspace(*imposed, 301), np.linspace(*wind, 301))
    g, q = (1 - q) * (1 - w), q * (1 - w)
    design = np.max([1.35 * g, 1.2 * g + 1.5 * q, 1.2 * g + 0.4 * q + w], axis=0)
    mean = 1.05 * g + 0.25 * q + 0.31 * w
    sd = np.sqrt((0.105 * g) ** 2 + (0.195 * q) ** 2 + (0.31 * 0.47 * w) ** 2)
    return equation_1(resistance.bias * design / phi, resistance.cov, mean, sd / mean)


def uplift_beta(resistance, phi, ratio):
    mean_R, held = resistance.bias * (1 - 0.9 * ratio) / phi, 1.05 * ratio
    cov = np.hypot(mean_R * resistance.cov, 0.1 * held) / (mean_R + held)
    return equation_1(mean_R + held, cov, 0.31, 0.47)


# ABCB handbook, Appendix D, by Equations D.8 and D.9.
@pytest.mark.parametrize(("approximate", "printed"), [(False, 1.35), (True, 0.46)])
def test_appendix_d_compares_the_two_formulas(approximate, printed):
    alone = SingleAction(Moments(1, 2), gamma=1, approximate=approximate)
    assert alone.beta(Moments(2.5, 0.1), phi=1) == pytest.approx(printed, abs=0.005)


@given(st.floats(0.5, 3), st.floats(0.1, 0.4), st.floats(0.05, 2), st.floats(2, 6))
def test_phi_for_one_action_gives_its_target(bias, cov_R, cov_S, target):
    phi = SingleAction(Moments(0.5, cov_S), 1.5, 0.8).phi(Moments(bias, cov_R), target)
    assert equation_1(1.5 / phi * bias / 0.8, cov_R, 0.5, cov_S) == pytest.approx(target)


def test_wind_with_permanent_action_alone():
    # The least φ from Equation 1, inverted in NumPy on a dense grid of mixes.
    assert least_phi(additive(imposed=(0, 0))) == pytest.approx(0.687, abs=5e-4)


def test_the_governing_additive_mix_is_exactly_on_a_kink():
    # With no G, 1.5Q meets W + 0.4Q at W = 1.1Q.
    assert additive().governing_mix(ANCHOR) == pytest.approx([0, 1 / 2.1, 1.1 / 2.1], abs=1e-12)


# Each φ is SciPy's root of Equation 1 at β = 3.35, with G added to the resistance.
@pytest.mark.parametrize(("ratio", "phi"), [(0, 0.810), (0.5, 0.782), (1, 0.454)])
def test_uplift_at_one_ratio(ratio, phi):
    assert least_phi(reversal((ratio, ratio))) == pytest.approx(phi, abs=5e-4)


bounds = st.tuples(st.floats(0, 1), st.floats(0, 1)).map(sorted)


@given(st.floats(0.1, 0.6), st.floats(3, 4.5), bounds, bounds)
def test_no_mix_of_a_dense_grid_is_worse_than_the_one_found(cov, target, imposed, wind):
    resistance, mixes = Moments(1.2, cov), additive(imposed, wind, target)
    phi = least_phi(mixes, resistance)
    # The grid can only miss the least β, and by no more than its spacing allows.
    assert target - 1e-9 <= beta_on_a_grid(resistance, phi, imposed, wind).min() < target + 0.01
    weakest = mixes.beta(mixes.weakest_mix(resistance, 0.5), resistance, 0.5)
    assert -1e-9 <= beta_on_a_grid(resistance, 0.5, imposed, wind).min() - weakest < 0.02


@pytest.mark.parametrize("cov", [0.1, 0.2, 0.3, 0.4])
def test_reversal_against_a_root_at_each_of_many_ratios(cov):
    resistance = Moments(1.3, cov)
    roots = [
        brentq(lambda phi, x=x: uplift_beta(resistance, phi, x) - 3.35, 0.01, 9, xtol=1e-13)
        for x in np.linspace(0, 0.75, 151)
    ]
    assert least_phi(reversal(), resistance) == pytest.approx(min(roots), rel=1e-9)


def test_where_the_combinations_require_nothing_beta_belongs_to_permanent_action():
    start, beta, end = reversal().without_resistance()
    # 0.9G meets W at G/W = 1/0.9, where Equation 1 for G against W gives 3.10.
    assert (start, beta) == pytest.approx((1 / 0.9, 3.10), abs=0.005)
    assert equation_1(1.05 * end, 0.1, 0.31, 0.47) == pytest.approx(3.35)


@pytest.mark.parametrize("centre", [(0.2, 0.3, 0.5), (0.61, 0.39, 0), (1 / 7, 1 / 3, 11 / 21)])
def test_the_search_finds_a_minimum_that_is_on_no_kink(centre):
    region = search.triangles(additive_mixes((0, 1), (0, 1)), FACTORS)
    found = search.lowest(lambda mixes: np.square(mixes - centre).sum(axis=-1), region)
    assert found == pytest.approx(centre, abs=1e-6)
