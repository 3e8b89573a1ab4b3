"""Margins against OpenTURNS, closed forms and quadrature by scipy, and their properties."""

import math

import numpy as np
import openturns as ot
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, optimize, stats

from betareview.reliability import closed_forms, status
from betareview.reliability.distributions import distribution
from betareview.reliability.limit_states import LimitState, form
from betareview.reliability.margins import Margins, exact, solve
from betareview.reliability.products import Part, moments

METHODS = ["form", "sorm", "integration", "simulation"]
TOLERANCES = {"form": 1e-8, "sorm": 1e-8, "integration": 1e-4, "simulation": 0.03}
OPENTURNS = {
    "normal": ot.Normal,
    "lognormal": lambda m, s: ot.LogNormalMuSigma(m, s).getDistribution(),
    "gumbel": lambda m, s: ot.GumbelMuSigma(m, s).getDistribution(),
    "gamma": lambda m, s: ot.GammaMuSigma(m, s).getDistribution(),
    "weibull": lambda m, s: ot.WeibullMinMuSigma(m, s).getDistribution(),
}


def term(*parts):
    return tuple(Part(distribution(family, m, sd), *power) for family, m, sd, *power in parts)


def solved(terms, rows, method="form", **options):
    return solve(Margins(tuple(terms), np.array(rows, dtype=float, ndmin=2)), method, **options)


R, G, Q = (
    term(("lognormal", 1.15, 0.1725)),
    term(("normal", 1.05, 0.105)),
    term(("gumbel", 0.6, 0.21)),
)
W = term(("lognormal", 1, 0.2), ("gumbel", 0.7, 0.14, 2))


def portfolio(count, seed=0):
    loads = np.random.default_rng(seed).uniform(0, 1, (count, 3))
    return np.column_stack([2 * loads.sum(axis=1), -loads])


def by_openturns(specs, row):
    """Return SORM's result by SQP, the library's most accurate search."""
    parts = [part for spec in specs for part in spec]
    names = iter(f"x{i}" for i in range(len(parts)))
    formula = "+".join(
        f"({c})*" + "*".join(f"{next(names)}^({power})" for *_, power in spec)
        for spec, c in zip(specs, row, strict=True)
    )
    joint = ot.JointDistribution([OPENTURNS[family](m, sd) for family, m, sd, _ in parts])
    g = ot.SymbolicFunction([f"x{i}" for i in range(len(parts))], [formula])
    search = ot.SQP()
    search.setStartingPoint(joint.getMean())
    event = ot.ThresholdEvent(ot.CompositeRandomVector(g, ot.RandomVector(joint)), ot.Less(), 0)
    analysis = ot.SORM(search, event)
    analysis.run()
    return analysis.getResult()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_form_and_sorm_agree_with_openturns_on_random_portfolios(seed):
    rng = np.random.default_rng(seed)

    def spec(families, largest_sd):
        main = (str(rng.choice(families)), rng.uniform(0.8, 1.2), rng.uniform(0.05, largest_sd), 1)
        other = (str(rng.choice(["normal", "lognormal"])), 1, 0.04, float(rng.choice([1, 2, -1])))
        return [main, other][: rng.integers(1, 3)]

    specs = [spec(["lognormal", "normal", "gamma", "weibull"], 0.12), spec(["normal"], 0.1)]
    specs.append(spec(list(OPENTURNS), 0.35))
    share = rng.uniform(0.1, 0.9, 4)
    rows = np.column_stack([rng.uniform(1.7, 2.4, 4), -share, share - 1])
    first, second = (solved([term(*s) for s in specs], rows, method) for method in METHODS[:2])
    for i, row in enumerate(rows):
        oracle = by_openturns(specs, row)
        u = np.array(oracle.getStandardSpaceDesignPoint())
        assert first.beta[i] == pytest.approx(oracle.getHasoferReliabilityIndex(), abs=1e-5)
        assert_allclose(first.design_point[i], oracle.getPhysicalSpaceDesignPoint(), rtol=1e-3)
        assert_allclose(first.alpha[i], -u / np.linalg.norm(u), atol=1e-3)
        breitung = oracle.getGeneralisedReliabilityIndexBreitung()
        assert second.beta[i] == pytest.approx(breitung, abs=1e-3)
    assert_allclose((first.term_values * rows).sum(axis=1), 0, atol=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_beta_is_the_closed_form_where_that_is_exact(method):
    ratios = np.array([0.2, 0.9, 1.0, 3.0, 25.0])
    rows = np.column_stack([ratios, -np.ones(5)])
    resistance = term(("lognormal", 1.1, 0.1), ("lognormal", 1, 0.05, 2), ("lognormal", 1, 0.1, -1))
    load = term(("lognormal", 1, 0.25), ("constant", 1.1, 0))
    mean, cov = moments(resistance)
    exact = closed_forms.lognormal(ratios * mean, cov, *moments(load))
    assert_allclose(solved([resistance, load], rows, method).beta, exact, atol=TOLERANCES[method])
    exact = closed_forms.cornell(ratios * 1.05, 0.1, 1.05, 0.1)
    assert_allclose(solved([G, G], rows, method).beta, exact, atol=TOLERANCES[method])


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_beta_is_unchanged_by_units_order_and_company(method):
    rows = portfolio(3 if method == "simulation" else 12)
    beta = solved([R, G, Q, W], rows, method).beta
    assert_array_equal(solved([R, G, Q, W], rows[::-1], method).beta, beta[::-1])
    assert solved([R, G, Q, W], rows[1], method).beta == beta[1]
    for scale in (2.0**-30, 1e9) if method != "simulation" else (2.0**-30,):
        assert_allclose(solved([R, G, Q, W], scale * rows, method).beta, beta, atol=1e-9)


def test_a_row_is_the_same_in_any_chunk():
    rows = portfolio(20_000)
    rows[::7, 1:] = 0
    whole, shifted = solved([R, G, Q, W], rows), solved([R, G, Q, W], rows[4321:])
    assert_array_equal(whole.beta[4321:], shifted.beta)
    assert_array_equal(whole.alpha[4321:], shifted.alpha)
    assert_array_equal(whole.status == status.IMPOSSIBLE, np.arange(20_000) % 7 == 0)


@pytest.mark.parametrize("method", METHODS[:3])
def test_beta_rises_smoothly_with_resistance(method):
    def betas(resistances):
        return solved([R, G, Q, W], [[r, -0.3, -0.5, -0.2] for r in resistances], method).beta

    assert (np.diff(betas(np.geomspace(0.3, 20, 60))) > 0).all()
    slopes = np.diff(betas(2 + 1e-4 * np.arange(40))) / 1e-4
    assert np.abs(np.diff(slopes, 2)).max() < 1e-4


def test_form_does_not_stop_early_on_a_flat_stretch():
    a = 0.7272575250836121
    row = [(1.2 * a + 1.5 * (1 - a)) / 0.8, -a, a - 1]
    # By OpenTURNS' FORM, with the SQP search.
    assert solved([R, G, Q], row).beta == pytest.approx(3.8081, abs=5e-5)


@pytest.mark.parametrize("other", [0.8, 0.97, 1.0, 1.03])
def test_the_nearest_of_two_design_points_is_found(other):
    heavy = stats.lognorm(math.sqrt(math.log(2)), scale=2**-0.5)

    def distance(x):  # Along the limit state x + other·y = 40.
        return np.hypot(stats.norm.isf(heavy.sf(x)), stats.norm.isf(heavy.sf((40 - x) / other)))

    nearest = min(
        optimize.minimize_scalar(distance, bounds=side).fun for side in ((0.1, 20), (20, 39.9))
    )
    loads = term(("lognormal", 1, 1))
    result = solved([(), loads, loads], [40, -1, -other])
    assert result.beta == pytest.approx(nearest, abs=1e-7)
    assert result.status == (status.OK if other == 0.8 else status.SEVERAL_POINTS)


def test_two_like_normal_parts_do_not_hold_the_search_at_their_saddle():
    resistance, x = term(("normal", 1, 0.15), ("normal", 1, 0.15)), np.linspace(0.1, 1, 200_001)
    nearest = np.hypot(1 - x, 1 - 0.18 / x).min() / 0.15
    assert solved([resistance, ()], [1, -0.18]).beta == pytest.approx(nearest, abs=1e-7)


@pytest.mark.parametrize("method", METHODS)
def test_margins_that_need_no_solving_say_so(method):
    high, low = term(("uniform", 2.5, 12**-0.5)), term(("uniform", 0.5, 12**-0.5))
    rows = [[1, -1, 0], [-1, 1, 0], [0, 0, 0], [0, 0, 1], [0, 0, -1], [1, np.nan, 0]]
    result = solved([high, low, term(("constant", 2, 0))], rows, method)
    assert_array_equal(result.pf, [0, 1, 0, 0, 1, np.nan])
    assert_array_equal(np.isinf(result.beta), [True] * 5 + [False])
    never, always = status.IMPOSSIBLE, status.CERTAIN
    assert list(result.status) == [never, always, never, never, always, status.NOT_A_NUMBER]


def test_an_absent_term_changes_nothing():
    with_wind, without = solved([R, W, Q], [2, 0, -1]), solved([R, Q], [2, -1])
    assert with_wind.beta == pytest.approx(without.beta, abs=1e-12)
    assert_array_equal(with_wind.alpha[0, 1:3], 0)


def test_alpha_keeps_its_sign_as_beta_passes_zero():
    result = solved([G, G], [[0.999, -1], [1, -1], [1.001, -1]])
    assert_array_equal(np.sign(result.beta), [-1, 0, 1])
    assert_allclose(result.alpha, [[0.5**0.5, -(0.5**0.5)]] * 3, atol=1e-3)


def test_a_search_that_fails_keeps_its_row():
    result = solved([term(("gumbel", 1, 0.03)), Q], [[1, 0], [2, -1]])
    assert list(result.status) == [status.NOT_CONVERGED, status.OK]
    assert_array_equal(np.isnan(result.beta), [True, False])


@pytest.mark.parametrize("beta", [-6, 0.5, 4, 9, 14])
def test_integration_of_many_skewed_terms_is_the_gamma_distribution(beta):
    shapes = [0.7, 1, 2, 4, 9]
    terms = [(), *(term(("gamma", k, math.sqrt(k))) for k in shapes)]
    resistance = stats.gamma.isf(stats.norm.sf(beta), sum(shapes))
    result = solved(terms, [resistance] + [-1] * 5, "integration")
    assert result.beta == pytest.approx(beta, abs=3e-4)
    assert result.status == status.OK


@pytest.mark.parametrize("resistance", [1, 3, 12])
def test_integration_with_an_opposing_action_matches_scipy(resistance):
    r, g, q = (t[0].distribution for t in (R, G, Q))
    u = np.linspace(-14, 14, 561)
    held = resistance * np.exp(r.lam + r.zeta * u)[:, None] + 0.4 * (g.mu + g.sigma * u)
    weights = stats.norm.pdf(u) * (u[1] - u[0])
    pf = weights @ stats.gumbel_r.sf(held, q.location, q.scale) @ weights
    beta = solved([R, G, Q], [resistance, 0.4, -1], "integration").beta
    assert beta == pytest.approx(stats.norm.isf(pf), abs=1e-4)


@pytest.mark.parametrize("load", [0.3, 0.02, -0.1])
def test_integration_of_a_product_whose_parts_change_sign(load):
    x, y = stats.norm(1, 0.2), stats.norm(1, 0.3)
    pf = integrate.quad(lambda a: x.pdf(a) * y.cdf(load / a), 0, 3, epsabs=0, points=[0.1])[0]
    pf += integrate.quad(lambda a: x.pdf(a) * y.sf(load / a), -2, 0, epsabs=0)[0]
    result = solved([term(("normal", 1, 0.2), ("normal", 1, 0.3)), ()], [1, -load], "integration")
    assert result.beta == pytest.approx(stats.norm.isf(pf), abs=3e-4)


def test_integration_of_a_squared_normal_and_of_bounded_terms():
    squared = solved([(), term(("normal", 0.5, 1, 2))], [20, -1], "integration")
    assert squared.beta == pytest.approx(stats.norm.isf(stats.ncx2.sf(20, 1, 0.25)), abs=1e-4)
    unit = term(("uniform", 0.5, 12**-0.5))
    corner = solved([(), unit, unit, unit], [2.99, -1, -1, -1], "integration")
    assert corner.beta == pytest.approx(stats.norm.isf(0.01**3 / 6), abs=3e-4)


def test_integration_says_when_it_cannot_answer():
    assert solved([R, ()], [1, -1e-6], "integration").status == status.TOO_SAFE
    # The square root of a normal variable is infinitely steep at zero.
    steep = solved([term(("normal", 1, 0.2, 0.2)), ()], [1, -0.2], "integration")
    exact = (1 - 0.2**5) / 0.2
    assert steep.status == status.INACCURATE or abs(steep.beta - exact) < 1e-3


def test_simulation_brackets_integration_and_follows_its_seed():
    row = portfolio(1)
    first, other = (solved([R, G, Q, W], row, "simulation", seed=seed) for seed in (1, 2))
    low, high = first.interval[0]
    assert low < solved([R, G, Q, W], row, "integration").beta < high < low + 0.04
    assert first.beta != other.beta


def test_the_cross_check_passes_a_tenth_and_no_more():
    betas, independent = [3.0, 3.0, np.inf, 3.0, np.nan], [3.09, 2.89, np.inf, np.inf, 3.0]
    assert_array_equal(status.differs(betas, independent), [False, True, False, True, False])
    assert not status.differs(60, np.inf)
    assert status.difference(2.888, "integration").endswith("integration, which gives β = 2.89")
    assert status.joined("ok", "a", "b", "a") == "a; b"


def random_margins(seed):
    """Return a resistance against up to three loads, of any families and several parts."""
    rng = np.random.default_rng(seed)

    def product(families, largest_cov):
        main = (str(rng.choice(families)), 1, rng.uniform(0.03, largest_cov))
        model = (str(rng.choice(["lognormal", "normal"])), 1, rng.uniform(0.02, 0.15))
        return term(*[main, model][: rng.integers(1, 3)])

    terms = [product(["lognormal", "normal", "weibull", "gamma"], 0.2), product(["normal"], 0.1)]
    terms += [product(["gumbel", "lognormal", "gamma", "frechet"], 0.8) for _ in range(2)]
    loads = rng.uniform(0, 1, (12, 3)) * (rng.uniform(size=(12, 3)) < 0.8) + [0.01, 0, 0]
    loads[::4, 0] *= -0.3  # self-weight against uplift
    loads[::4, 1] += 0.3
    sizes = rng.uniform(1.5, 6, 12) * np.abs(loads).sum(axis=1)
    return Margins(tuple(terms), np.column_stack([sizes, -loads]))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_exact_beta_is_within_its_accuracy_of_integration(seed):
    # Integration uses no design point, and is itself held to SciPy and closed forms above.
    margins = random_margins(seed)
    reference = solve(margins, "integration").beta
    assert_allclose(exact(margins).beta, reference, atol=0.005)
    assert_allclose(exact(margins.condensed()).beta, reference, atol=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_two_form_solvers_agree(seed):
    margins = random_margins(seed)
    batched = solve(margins.condensed(), "form")
    variables = {
        f"{j}.{i}": part.distribution
        for j, parts in enumerate(margins.terms)
        for i, part in enumerate(parts)
    }
    for row, beta in zip(margins.coefficients[:4], batched.beta, strict=False):

        def margin(x, row=row):
            products = (
                math.prod(x[f"{j}.{i}"] for i in range(len(parts)))
                for j, parts in enumerate(margins.terms)
            )
            return sum(c * product for c, product in zip(row, products, strict=True))

        assert form(LimitState(margin, variables)).beta == pytest.approx(beta, abs=1e-4)
