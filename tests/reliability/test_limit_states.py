"""Any limit state: inputs that mislead other solvers, each with an answer known independently."""

import math

import numpy as np
import openturns as ot
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from betareview.reliability import status
from betareview.reliability.distributions import distribution
from betareview.reliability.limit_states import CorrelationError, LimitState, form, simulate, sorm

PHI = stats.norm.cdf
STANDARD = distribution("normal", 0, 1)


def normal(mean, sd=1):
    return distribution("normal", mean, sd)


def uniform(lower, upper):
    return distribution("uniform", (lower + upper) / 2, (upper - lower) / math.sqrt(12))


def state(function, variables, correlations=None):
    """Return the limit state ``function(x)``, where x has a row for each variable."""
    if isinstance(variables, int):
        variables = [STANDARD] * variables
    named = {f"x{i}": variable for i, variable in enumerate(variables)}
    return LimitState(
        lambda x: function(np.array([x[name] for name in named])), named, correlations
    )


def expectation(function):
    u = np.linspace(-10, 10, 40_001)
    return np.trapezoid(stats.norm.pdf(u) * function(u), u)


def difference(x):
    return x[0] - x[1]


ROOT = state(lambda x: np.sqrt(x[0]) - 0.3, [normal(4)])
CURVED = state(lambda x: 3 - x[1] - 0.16 * x[0] ** 2, 2)
FAR_POINT = state(lambda x: np.minimum(8 - x[0] ** 2, 6 - x[0] / 5) - x[1], 2)
PARALLEL = state(lambda x: np.maximum(3 - x[0], 1000 * (3 - x[1])), 2)
UNUSED = state(difference, [normal(10), normal(5), distribution("gumbel", 1e6, 3e5)])
NEGATIVE_MEAN = state(
    lambda x: x[0] - 2 - x[1], [normal(1.47, 0.147), distribution("gumbel", -1, 0.1)]
)


@pytest.mark.parametrize(
    ("limit_state", "beta", "digits"),
    [
        (ROOT, 4 - 0.3**2, 6),
        (NEGATIVE_MEAN, 2.501, 3),  # by OpenTURNS' FORM
        (UNUSED, 5 / math.sqrt(2), 7),
        (state(difference, [normal(2), normal(4)]), -math.sqrt(2), 7),
        (state(difference, 2), 0, 7),
        (state(lambda x: 4 - x[1] + 5 * (x[0] - 1e-9) ** 2, 2), 4, 6),
        (state(lambda x: 1e-12 * (52 - x.sum(axis=0)), 100), 52 / math.sqrt(100), 6),
        (state(lambda x: np.exp(-3 * x[0]) - np.exp(3 * x[1] - 21), 2), 7 / math.sqrt(2), 6),
        (state(lambda x: np.minimum(1000 * (3 - x[0]), 6 - x[1]), 2), 3, 6),
    ],
)
def test_form(limit_state, beta, digits):
    result = form(limit_state)
    assert (result.beta, result.status) == (pytest.approx(beta, abs=0.5 * 10**-digits), status.OK)


def test_alpha_is_positive_for_a_resistance_and_zero_if_unused():
    result = form(UNUSED)
    assert_allclose(list(result.alpha.values()), [0.5**0.5, -(0.5**0.5), 0])
    assert_allclose([result.design_point["x0"], result.design_point["x1"]], 7.5)
    failing = form(state(difference, [normal(2), normal(4), normal(1, 0)]))
    assert_allclose(list(failing.alpha.values()), [0.5**0.5, -(0.5**0.5), 0])


def test_the_nearest_design_point_is_found_and_its_rivals_are_named():
    result = form(FAR_POINT)
    # On y = 8 − x², x² + y² is least at x² = 7.5, y = 0.5.
    assert_allclose(result.betas[:2], math.sqrt(7.75), atol=1e-6)
    assert result.status == sorm(FAR_POINT, result).status == status.SEVERAL_POINTS


def test_a_corner_is_flagged():
    result = form(PARALLEL)
    assert (result.beta, result.status) == (pytest.approx(18**0.5, abs=0.01), status.CORNER)
    assert math.isnan(sorm(PARALLEL, result).beta)


def test_sorm_is_breitungs_formula_and_says_when_that_fails():
    mild = state(lambda x: 2.5 - x[1] + 0.1 * x[0] ** 2, 2)
    result = sorm(mild, form(mild))
    assert (result.pf, result.status) == (pytest.approx(PHI(-2.5) / 1.5**0.5), status.OK)
    result = sorm(CURVED, form(CURVED))
    breitung = PHI(-3) / math.sqrt(1 - 3 * 2 * 0.16)
    assert (result.pf, result.status) == (pytest.approx(breitung, 1e-3), status.STRONG_CURVATURE)
    quartic = state(lambda x: 2 - x[1] + 256 * x[0] ** 4, 2)
    assert sorm(quartic, form(quartic)).status == status.STRONG_CURVATURE
    ring = state(lambda x: 16 - (x**2).sum(axis=0), 3)
    assert sorm(ring, form(ring)).status != status.OK


@pytest.mark.parametrize("method", [form, simulate])
@pytest.mark.parametrize(
    ("limit_state", "pf", "text"),
    [
        (state(difference, [uniform(2, 3), uniform(0, 1)]), 0, status.IMPOSSIBLE),
        (state(difference, [uniform(0, 1), uniform(2, 3)]), 1, status.CERTAIN),
        (state(difference, [normal(2, 0), normal(2, 0)]), 0, status.IMPOSSIBLE),
        (state(lambda x: 1 + x[0] ** 2, 1), 0, status.NO_FAILURE),
        (state(lambda x: 0 * x[0], 1), 0, status.NO_FAILURE),
        (state(lambda x: x[0], [distribution("lognormal", 1, 0.2)]), 0, status.NO_FAILURE),
    ],
)
def test_no_beta_is_invented(method, limit_state, pf, text):
    result = method(limit_state)
    assert (result.pf, abs(result.beta), result.status) == (pf, math.inf, text)


def test_undefined_values_are_flagged_unless_they_lie_beyond_failure():
    assert simulate(ROOT).status == status.OK
    hole = state(lambda x: 8 - np.sqrt(x[0]) - x[1], [normal(4), normal(2)])
    assert simulate(hole).status == status.UNDEFINED
    nowhere = state(lambda x: np.log(x[0]), [normal(-50)])
    assert form(nowhere).status == status.UNDEFINED_AT_MEDIAN
    result = simulate(nowhere, most_samples=100_000)
    assert (math.isnan(result.beta), result.status) == (True, status.UNDEFINED)


def misleading(x):  # The steepest way down from the origin leads to the less likely mode.
    first = np.where(x[0] <= 3.5, 0.85 - 0.1 * x[0], 4 - x[0])
    return np.minimum(first, np.where(x[1] <= 2, 2.3 - x[1], 0.5 - 0.1 * x[1]))


UNITS = 1.1 ** np.arange(100)[:, None]
PROBLEMS = {
    "undefined beyond failure": (ROOT, PHI(0.3**2 - 4)),
    "strong curvature": (CURVED, 3.234e-3),  # by SciPy's quadrature
    "far design point": (FAR_POINT, 5.471e-3),  # by SciPy's quadrature
    "median fails": (state(difference, [normal(2), normal(4)]), PHI(math.sqrt(2))),
    "nearly certain": (state(difference, [normal(2), normal(9)]), PHI(7 / math.sqrt(2))),
    "beta of 9": (state(lambda x: 18 - x.sum(axis=0), 4), PHI(-9)),
    "misleading slope": (state(misleading, 2), PHI(-4) + PHI(-5)),
    "four modes": (
        state(lambda x: 12.5 - np.abs(x[0] * x[1]), 2),
        expectation(lambda u: 2 * PHI(-12.5 / (np.abs(u) + 1e-9))),
    ),
    "no slope": (state(lambda x: np.where(x[0] + x[1] > 7, -1, 1), 2), PHI(-7 / math.sqrt(2))),
    "thin band": (state(lambda x: np.abs(x[0] - 4) - 0.01, 2), PHI(-3.99) - PHI(-4.01)),
    "too thin for a mixture": (
        state(lambda x: np.abs(x[0] - 2) - 1e-6, 1),
        2e-6 * stats.norm.pdf(2),
    ),
    "narrow mode beside a wide one": (
        state(lambda x: np.minimum(4.5 - x[0], 1e3 * (2.2 - x[1:4].min(axis=0))), 12),
        PHI(-4.5) + PHI(-2.2) ** 3,
    ),
    "parallel": (PARALLEL, PHI(-3) ** 2),
    "ten in parallel": (state(lambda x: 0.8 - x.min(axis=0), 10), PHI(-0.8) ** 10),
    "bounded": (state(difference, [uniform(0.999, 1.999), uniform(0, 1)]), 0.001**2 / 2),
    "sphere": (state(lambda x: 52 - (x**2).sum(axis=0), 10), stats.chi2.sf(52, 10)),
    "20 exponentials": (
        state(lambda x: x.sum(axis=0) - 5, [distribution("exponential", 1, 1)] * 20),
        stats.gamma.cdf(5, 20),
    ),
    "100 curved": (
        state(lambda x: 0.1 * (x[1:] ** 2).sum(axis=0) - 4.5 - x[0], 100),
        expectation(lambda u: stats.chi2.cdf(10 * (u + 4.5), 99)),
    ),
    "100 in series": (state(lambda x: ((5.8 - x) * UNITS).min(axis=0), 100), 100 * PHI(-5.8)),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", PROBLEMS)
def test_simulation(name):
    limit_state, pf = PROBLEMS[name]
    result = simulate(limit_state)
    assert (result.beta, result.status) == (pytest.approx(stats.norm.isf(pf), abs=0.03), status.OK)
    assert result.interval[0] < result.beta < result.interval[1] <= result.interval[0] + 0.04


@pytest.mark.slow
def test_the_interval_covers_the_truth_as_often_as_it_claims():
    intervals = np.array([simulate(UNUSED, seed=seed).interval for seed in range(20)])
    covered = (intervals[:, 0] < 5 / math.sqrt(2)) & (5 / math.sqrt(2) < intervals[:, 1])
    assert covered.sum() >= stats.binom.ppf(0.001, 20, 0.95)


@pytest.mark.slow
def test_simulation_is_seeded_and_stops_at_its_precision_or_says_why_not():
    assert simulate(CURVED, seed=3) == simulate(CURVED, seed=3) != simulate(CURVED, seed=4)
    low, high = simulate(CURVED, precision=0.003).interval
    assert 0.003 < high - low <= 0.006
    short = simulate(CURVED, precision=1e-4, most_samples=100_000)
    assert short.status == status.IMPRECISE
    assert short.beta == pytest.approx(stats.norm.isf(3.234e-3), abs=0.05)  # SciPy's quadrature


@pytest.mark.parametrize("rho", [-0.6, 0.3, 0.9])
def test_correlated_lognormals_have_their_exact_beta(rho):
    variables = [distribution("lognormal", 3, 0.6), distribution("lognormal", 1, 0.5)]
    limit_state = state(difference, variables, {("x1", "x0"): rho})
    spread = math.sqrt(math.log(1.04 * 1.25) - 2 * math.log1p(rho * 0.2 * 0.5))
    exact = math.log(3 * math.sqrt(1.25 / 1.04)) / spread
    assert form(limit_state).beta == pytest.approx(exact, abs=1e-6)
    assert simulate(limit_state).beta == pytest.approx(exact, abs=0.03)


def test_correlated_variables_have_the_stated_correlation():
    variables = [distribution("gumbel", 1, 0.4), uniform(0, 1), distribution("gamma", 1, 0.9)]
    limit_state = state(difference, variables, {("x0", "x1"): 0.7, ("x1", "x2"): -0.4})
    nodes, weights = np.polynomial.hermite_e.hermegauss(30)
    u = np.stack(np.meshgrid(nodes, nodes, nodes), axis=-1).reshape(-1, 3)
    mass = np.einsum("i,j,k", weights, weights, weights).ravel()
    covariance = np.cov(limit_state.values(u), aweights=mass, ddof=0)
    correlation = covariance / np.sqrt(np.outer(*[np.diag(covariance)] * 2))
    assert_allclose(correlation[np.triu_indices(3, 1)], [0.7, 0, -0.4], atol=1e-5)


def test_a_correlation_of_one_is_allowed():
    tied = state(difference, [normal(10, 2), normal(5)], {("x0", "x1"): 1})
    assert form(tied).beta == pytest.approx((10 - 5) / (2 - 1), abs=1e-6)


def test_impossible_correlations_are_refused():
    # Two lognormals with a CoV of V have a correlation of at least −1/(1 + V²).
    skewed = [distribution("lognormal", 1, 1)] * 2
    with pytest.raises(CorrelationError, match=r"from -0\.5 to 1\.") as refusal:
        state(difference, skewed, {("x0", "x1"): -0.8})
    assert refusal.value.pair == ("x0", "x1")
    with pytest.raises(CorrelationError, match="between x0, x1, x2 contradict"):
        state(difference, 4, {("x0", "x1"): 0.9, ("x1", "x2"): 0.9})


def test_a_nonlinear_member_agrees_with_openturns_in_any_units():
    joint = ot.JointDistribution(
        [
            ot.LogNormalMuSigma(500, 30).getDistribution(),
            ot.WeibullMinMuSigma(30, 4).getDistribution(),
            ot.Normal(0.45, 0.01),
            ot.GumbelMuSigma(0.11, 0.022).getDistribution(),
        ]
    )
    g = ot.SymbolicFunction(["fy", "fc", "d", "M"], ["0.001*fy*(d - 0.002*fy/fc) - M"])
    search = ot.SQP()
    search.setStartingPoint(joint.getMean())
    event = ot.ThresholdEvent(ot.CompositeRandomVector(g, ot.RandomVector(joint)), ot.Less(), 0)
    analysis = ot.SORM(search, event)
    analysis.run()
    oracle = analysis.getResult()
    for mm, newtons in ((1, 1), (1e3, 1e6)):
        stress, moment = newtons / mm**2, newtons * mm
        member = state(
            lambda x, mm=mm: 0.001 * mm**2 * x[0] * (x[2] - 0.002 * mm * x[0] / x[1]) - x[3],
            [
                distribution("lognormal", 500 * stress, 30 * stress),
                distribution("weibull", 30 * stress, 4 * stress),
                normal(0.45 * mm, 0.01 * mm),
                distribution("gumbel", 0.11 * moment, 0.022 * moment),
            ],
        )
        first = form(member)
        assert first.beta == pytest.approx(oracle.getHasoferReliabilityIndex(), abs=1e-5)
        breitung = oracle.getGeneralisedReliabilityIndexBreitung()
        assert sorm(member, first).beta == pytest.approx(breitung, abs=1e-3)
