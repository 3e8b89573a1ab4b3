"""Loads that vary in time, against closed forms and quadrature."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from betareview.reliability.distributions import distribution
from betareview.reliability.limit_states import LimitState
from betareview.reliability.load_processes import (
    Process,
    RepeatedCase,
    bounds,
    imposed_load_sd,
    load_cases,
    maxima_of_sum,
)
from betareview.reliability.load_processes.histories import draw_histories
from betareview.reliability.load_processes.life import TOO_MANY_CHANGES, simulate_life

DAY = 1 / 365
STANDARD = distribution("normal", 0, 1)


def constant(value):
    return distribution("constant", value, 0)


def survival(exceedance, process, years):
    """The chance that no value of a Poisson process exceeds a level above zero."""
    if process.intermittent:
        return np.exp(-process.rate * (years + process.duration) * exceedance)
    return (1 - exceedance) * np.exp(-process.rate * years * exceedance)


def assert_index(result, pf):
    low, high = result.interval
    assert result.status == "ok"
    assert high - low <= 0.04
    assert result.beta == pytest.approx(stats.norm.isf(pf), abs=0.03)


# JCSS example applications, Equations 1.2, 1.3 and 2.2.
@pytest.mark.parametrize(
    ("sd_v", "sd_u", "reference_area", "area", "printed"),
    [(0.3, 0.6, 20, 30, 0.75), (0, 0.4, 20, 30, 0.46), (0.6, 1.6, 100, 120, 2.15)],
)
def test_floor_load_spread_matches_the_jcss_examples(sd_v, sd_u, reference_area, area, printed):
    sd = imposed_load_sd(sd_v, sd_u, reference_area=reference_area, area=area)
    assert sd == pytest.approx(printed, abs=0.005)


def test_an_area_below_the_reference_area_counts_as_that():
    assert imposed_load_sd(0, 3, reference_area=20, area=5, kappa=4) == 6


def test_histories_fill_each_life_and_pulses_act_for_their_share_of_it():
    processes = [Process(0.2), Process(2, 0.1)]
    histories = draw_histories(processes, 10, 5000, np.random.default_rng(1))
    np.testing.assert_allclose(np.add.reduceat(histories.length, histories.first), 10)
    assert (histories.pulse[0] >= 0).all()
    share = histories.length[histories.pulse[1] >= 0].sum() / 50_000
    assert share == pytest.approx(1 - math.exp(-0.2), rel=0.01)


@pytest.mark.parametrize("process", [Process(0.5), Process(2, DAY), Process(0.01, 5)])
def test_maxima_follow_the_poisson_distribution_of_extremes(process):
    load = distribution("exponential", 1, 1)
    maxima = maxima_of_sum([(load, process)], 3, 40_000, np.random.default_rng(2))
    for level in (0.5, 2, 4):
        expected = survival(math.exp(-level), process, 3)
        assert (maxima <= level).mean() == pytest.approx(expected, abs=0.008)


@pytest.mark.parametrize(
    ("process", "mean"),
    [(Process(0.2), 6), (Process(1, DAY), 8), (Process(1095), 8), (Process(0.2), 1.5)],
)
def test_a_life_under_one_load_matches_quadrature(process, mean):
    def failing(r):
        return stats.norm.pdf(r, mean, 0.12 * mean) * (1 - survival(stats.norm.sf(r), process, 50))

    variables = {"R": distribution("normal", mean, 0.12 * mean), "S": STANDARD}
    state = LimitState(lambda x: x["R"] - x["S"], variables)
    pf = integrate.quad(failing, 0, 2 * mean, epsabs=0)[0]
    assert_index(simulate_life(state, {"S": process}, 50), pf)


def test_correlated_lasting_variables_act_as_their_sum():
    def failing(r):
        sd = math.sqrt(2 + 2 * 0.5)
        return stats.norm.pdf(r, 9, sd) * (1 - survival(stats.norm.sf(r), Process(1), 20))

    variables = {"S": STANDARD, "A": STANDARD, "B": STANDARD}
    state = LimitState(lambda x: 9 + x["A"] + x["B"] - x["S"], variables, {("A", "B"): 0.5})
    pf = integrate.quad(failing, -5, 20, epsabs=0, points=[0, 3, 6])[0]
    assert_index(simulate_life(state, {"S": Process(1)}, 20), pf)


def test_a_life_counts_every_way_to_fail():
    state = LimitState(
        lambda x: np.minimum(1000 * (4.8 - np.abs(x["A"])), 5 - x["B"]),
        {"A": STANDARD, "B": STANDARD},
    )
    a, b = Process(0.2), Process(1, DAY)
    pf = 1 - survival(2 * stats.norm.sf(4.8), a, 50) * survival(stats.norm.sf(5), b, 50)
    assert_index(simulate_life(state, {"A": a, "B": b}, 50), pf)


def test_a_life_that_fails_only_when_two_fixed_pulses_meet():
    state = LimitState(lambda x: 1.5 - x["A"] - x["B"], {"A": constant(1), "B": constant(1)})
    pulses = {"A": Process(0.5, 2 * DAY), "B": Process(0.2, 5 * DAY)}
    meetings = 0.5 * 0.2 * 7 * DAY * 50
    assert_index(simulate_life(state, pulses, 50), 1 - math.exp(-meetings))


def test_sustained_and_intermittent_loads_agree_with_plain_sampling():
    processes = {"Q": Process(0.2), "P": Process(1, 14 * DAY)}
    loads = {"Q": distribution("lognormal", 0.5, 0.4), "P": distribution("gumbel", 0.6, 0.4)}
    pairs = [(loads[name], processes[name]) for name in loads]
    pf = (maxima_of_sum(pairs, 10, 200_000, np.random.default_rng(3)) > 3.4).mean()
    state = LimitState(lambda x: 3.4 - x["Q"] - x["P"], loads)
    assert_index(simulate_life(state, processes, 10), pf)


def test_lives_that_cannot_fail_or_cannot_be_followed_say_so():
    state = LimitState(lambda x: 9 - x["S"], {"S": distribution("uniform", 1, 1)})
    safe = simulate_life(state, {"S": Process(1)}, 50)
    assert (safe.pf, safe.status) == (0, "failure is impossible")
    assert simulate_life(state, {"S": Process(300, DAY)}, 50).status == TOO_MANY_CHANGES


def summary(cases):
    return {case.name: (round(case.repeats, 1), case.absent, set(case.maxima)) for case in cases}


# In 50 years q takes 1 + 0.2 × 50 = 11 values and p comes 50 times, 5 in each interval of q.
def test_cases_for_a_floor():
    cases = load_cases({"q": Process(0.2), "p": Process(1, DAY)}, 50)
    assert summary(cases) == {"One moment": (0, (), set()), "Largest p": (11, (), {"p"})}
    assert cases[1].maxima["p"] == pytest.approx(5, abs=0.01)


def test_cases_for_a_floor_in_wind():
    cases = load_cases({"q": Process(0.2), "p": Process(1, DAY), "w": Process(1095)}, 50)
    assert summary(cases[1:]) == {"Sustained loads": (11, ("p",), {"w"}), "With p": (50, (), {"w"})}
    assert [case.maxima["w"] for case in cases[1:]] == pytest.approx([1 + 5 * 1095, 1 + 3])


def test_two_pulse_loads_also_have_a_case_together():
    cases = load_cases({"a": Process(2, 3 * DAY), "b": Process(4, 7 * DAY)}, 50)
    assert cases[-1].name == "With a and b"
    assert cases[-1].repeats == pytest.approx(2 * 4 * 10 * DAY * 50, rel=1e-3)


def test_bounds_are_the_worst_case_and_the_sum():
    cases = [RepeatedCase("Wind", 10), RepeatedCase("Crowd", 50)]
    assert bounds(cases, [2.3e-5, 5e-6]) == pytest.approx((2.3e-5, 4.8e-4))  # JCSS Example 3
    assert bounds(cases, [0.1, 0.1]) == (0.1, 1)
    assert np.isnan(bounds(cases, [math.nan, 0.1])).all()


def test_the_lower_bound_allows_for_rare_cases_and_maxima_that_need_not_meet():
    case = RepeatedCase("Rare", 0.1, 0.1, maxima={"a": 5, "b": 100})
    assert bounds([case], [1e-3]) == pytest.approx((1e-3 * 0.1 / 5, 1e-3 * 0.1))


def test_a_fast_load_that_helps_is_not_passed_over():
    state = LimitState(lambda x: x["S"] + x["R"], {"S": STANDARD, "R": STANDARD})
    assert "S is taken at its maximum" in simulate_life(state, {"S": Process(1095)}, 1).status
