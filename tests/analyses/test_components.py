"""Components through a study, against closed forms, SciPy and known hard inputs."""

import math

import numpy as np
import pytest
from scipy import stats

from betareview.analyses.results import tables_of
from betareview.study.load import load_study
from support.components import HEADER, solve_component
from support.results import results_of

STANDARD_PAIR = "X,normal,0,1\nY,normal,0,1"


@pytest.fixture
def solve(tmp_path):
    return lambda *arguments, **options: solve_component(tmp_path / "study", *arguments, **options)


def indices(results):
    return results["components"].set_index("method")


def point(results):
    return results["design_points"].set_index("variable")


def test_tables_have_the_published_columns_and_a_row_for_each_listed_method(solve):
    results = solve(methods=["simulation", "FORM"], target=3.0)
    rows = results["components"]
    assert list(rows)[:5] == ["component", "method", "beta", "pf", "status"]
    assert list(results["design_points"])[:5] == [
        "component", "variable", "value", "alpha", "partial_factor",
    ]  # fmt: skip
    assert list(rows["method"]) == ["simulation", "form"]
    assert list(rows["status"]) == ["ok", "ok"]
    assert rows["meets_target"].all()
    np.testing.assert_allclose(rows["pf"], stats.norm.sf(rows["beta"]))
    assert rows["beta_low"][0] < 5 / math.sqrt(2) < rows["beta_high"][0]


def test_without_a_target_there_is_no_verdict(solve):
    assert solve()["components"]["meets_target"].isna().all()


def test_partial_factors_take_nominal_values_to_the_design_point(solve):
    rows = "R,normal,10,1,9\nS,normal,5,1,6\nk,constant,1,,0.8\nT,normal,1,1,1"
    define = {"load": "S", "strength": "k * R"}
    results = solve("strength - load", rows, HEADER + ",nominal", define=define)
    # R and S have equal spreads, so the design point is midway between their means, at 7.5.
    factors = point(results)["partial_factor"]
    np.testing.assert_allclose(factors, [9 / 7.5, 7.5 / 6, 0.8, math.nan], rtol=1e-5)
    np.testing.assert_allclose(point(results)["alpha"], [0.5**0.5, -(0.5**0.5), 0, 0], atol=1e-5)
    defined = results["defined_values"]["partial_factor"]
    np.testing.assert_allclose(defined, [7.5 / 6, 0.8 * 9 / 7.5], rtol=1e-5)


def test_names_that_python_reserves_and_definitions_in_any_order(solve):
    define = {"in": "2 * γ_G", "γ_G": "as / 2"}
    results = solve("lambda - in", "lambda,normal,10,1\nas,normal,5,1", define=define)
    assert indices(results).beta["form"] == pytest.approx(5 / math.sqrt(2), abs=1e-5)
    assert list(point(results).index) == ["lambda", "as"]


def test_correlated_lognormals_match_the_closed_form(solve):
    tables = {"correlations": "first,second,correlation\nS,R,0.6"}
    results = solve("R - S", "R,lognormal,10,2\nS,lognormal,4,1.2", tables=tables)
    r, s = math.log1p(0.2**2), math.log1p(0.3**2)
    spread = math.sqrt(r + s - 2 * math.log1p(0.6 * 0.2 * 0.3))
    exact = (math.log(10 / 4) + (s - r) / 2) / spread
    assert indices(results).beta["form"] == pytest.approx(exact, abs=1e-4)
    assert indices(results).beta["simulation"] == pytest.approx(exact, abs=0.03)


def test_a_maximum_over_periods(solve):
    results = solve("4.5 - S", "S,normal,0,1,50", HEADER + ",maximum_of")
    exact = stats.norm.ppf(stats.norm.cdf(4.5) ** 50)
    assert indices(results).beta["form"] == pytest.approx(exact, abs=1e-4)


def test_a_sum_of_500_terms(solve):
    rows = "\n".join(f"X{i},normal,1,0.1" for i in range(50))
    terms = " - ".join(f"X{i % 50}" for i in range(500))
    found = indices(solve(f"520 - {terms}", rows, methods=["form"]))
    assert found.beta["form"] == pytest.approx(20 / math.sqrt(50), abs=1e-5)
    assert found.status["form"] == "ok"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spread", "sd_of"), [("1,", lambda mean: 1), (",0.1", lambda mean: 0.1 * mean)]
)
def test_a_sweep_of_a_mean_holds_the_spread_as_it_was_given(solve, spread, sd_of):
    sweep = {"parameter": "R", "from": 6, "to": 10, "points": 9}
    rows = f"R,normal,10,{spread}\nS,normal,5,1,"
    results = solve("R - S", rows, HEADER + ",cov", methods=["form"], sweep=sweep, precision=0.05)
    means = np.linspace(6, 10, 9)
    np.testing.assert_array_equal(results["sweeps"]["value"], means)
    exact = (means - 5) / np.hypot(sd_of(means), 1)
    np.testing.assert_allclose(results["sweeps"]["beta"], exact, atol=1e-5)
    table = next(t for t in tables_of(results.study, "components") if t.name == "sweeps")
    assert table.compute.count(results.study) == 2


def test_a_sweep_of_a_definition(solve):
    sweep = {"parameter": "k", "values": [1, -1e-5]}
    results = solve("R - S + k", define={"k": 0}, methods=["form"], sweep=sweep)
    np.testing.assert_allclose(results["sweeps"]["beta"] * 2**0.5, [5, 6], atol=1e-4)


def test_a_life_lies_between_its_bounds(solve):
    results = solve("5 - S", "S,normal,0,1,0.2", HEADER + ",rate", life=50, target=4.8)
    life = results["design_life"].set_index("estimate")
    # S takes 1 + 0.2 × 50 = 11 values in the life.
    one = stats.norm.sf(5)
    np.testing.assert_allclose(life["pf"][:2], [one, 11 * one], rtol=1e-4)
    assert life.beta["simulation"] == pytest.approx(stats.norm.isf(11 * one), abs=0.03)
    assert list(life["meets_target"]) == [True, False, False]
    assert set(life["status"]) == {"ok"}
    assert results["components"]["meets_target"].isna().all()


def test_listed_cases_that_leave_out_most_of_the_life_are_caught(solve):
    cases = {"Once": {"repeats": 1}}
    results = solve("5 - S", "S,normal,0,1,1", HEADER + ",rate", life=50, load_cases=cases)
    assert "outside the bounds" in results["design_life"]["status"].iloc[-1]


def test_a_helpful_load_taken_at_its_maximum_is_caught(solve):
    results = solve(life=50, load_cases={"Worst": {"maximum_of": {"R": 50}}})
    assert all("R is taken at its maximum" in status for status in results["components"]["status"])
    assert all("doubtful" in status for status in results["design_life"]["status"])


def test_a_floor_load_follows_from_its_area(solve):
    tables = {"floor_loads": "variable,occupancy,part,area\nq,Office,sustained,60"}
    results = solve("R - q", "R,constant,6,", tables=tables)
    # JCSS example applications, Equation 3.6, for an office.
    variance = 0.3**2 + 0.6**2 * 2 * 20 / 60
    pf = stats.gamma.sf(6, 0.5**2 / variance, scale=variance / 0.5)
    assert indices(results).pf["form"] == pytest.approx(pf, rel=1e-3)


class TestHardInputs:
    def test_a_step_lands_where_the_formula_is_undefined(self, solve):
        found = indices(solve("sqrt(X) - 0.3", "X,normal,4,1"))
        # Failure is X < 0.3², so β = 4 − 0.09.
        np.testing.assert_allclose(found["beta"], 3.91, atol=0.02)
        assert found.beta["form"] == pytest.approx(3.91, abs=1e-4)

    def test_a_negative_mean_with_a_cov(self, solve):
        results = solve("R - 2 - S", "R,normal,1.47,0.147,\nS,gumbel,-1,,0.1", HEADER + ",cov")
        # By OpenTURNS' FORM.
        assert indices(results).beta["form"] == pytest.approx(2.501, abs=1e-3)

    def test_a_gumbel_has_its_scale_and_not_the_inverse(self, solve):
        found = indices(solve("25 - S", "S,gumbel,11.154,2.565"))
        assert found.pf["form"] == pytest.approx(stats.gumbel_r.sf(25, 10, 2), rel=2e-3)

    def test_failure_is_impossible(self, solve):
        sd = 12**-0.5
        found = indices(solve("R - S", f"R,uniform,2.5,{sd}\nS,uniform,0.5,{sd}", target=3))
        assert set(found["pf"]) == {0}
        assert set(found["beta"]) == {math.inf}
        assert set(found["status"]) == {"failure is impossible"}

    def test_the_median_point_already_fails(self, solve):
        results = solve("R - S", "R,normal,2,1\nS,normal,4,1")
        np.testing.assert_allclose(indices(results)["beta"], -math.sqrt(2), atol=0.03)
        assert indices(results).beta["form"] == pytest.approx(-math.sqrt(2), abs=1e-5)
        assert point(results).alpha["R"] > 0

    def test_a_variable_that_the_formula_never_uses(self, solve):
        results = solve("R - S", "R,normal,10,1\nU,gumbel,1e6,3e5\nS,normal,5,1")
        assert indices(results).beta["form"] == pytest.approx(5 / math.sqrt(2), abs=1e-3)
        assert point(results).alpha["U"] == 0

    def test_strong_curvature(self, solve):
        found = indices(solve("3 - Y - 0.16 * X^2", STANDARD_PAIR))
        # p_f is by SciPy's quadrature.
        assert found.beta["simulation"] == pytest.approx(stats.norm.isf(3.234e-3), abs=0.03)
        assert "FORM differs by more than 0.1 from simulation" in found.status["form"]
        assert found.status["sorm"] != "ok"

    def test_form_is_checked_though_simulation_is_not_listed(self, solve):
        results = solve("3 - Y - 0.16 * X^2", STANDARD_PAIR, methods=["form"])
        assert "simulation" in results["components"]["status"].item()
        assert "simulation" in point(results).status["Y"]

    def test_the_search_stops_at_a_far_design_point(self, solve):
        found = indices(solve("min(8 - X^2, 6 - X/5) - Y", STANDARD_PAIR))
        # β = √7.75, at X² = 7.5 and Y = 0.5; p_f is by SciPy's quadrature.
        assert found.beta["form"] == pytest.approx(2.784, abs=1e-3)
        assert found.beta["simulation"] == pytest.approx(stats.norm.isf(5.471e-3), abs=0.03)
        assert found.status["form"] != "ok"

    @pytest.mark.parametrize(("force", "length"), [(1, 1), (1e-3, 1e-3)])
    def test_units(self, solve, force, length):
        scales = {"N/mm": force / length, "mm": length, "MPa": force / length**2, "mm²": length**2}
        beam = load_study("dutch-beam").tables["variables"].rows.fillna({"sd": 0})
        rows = "\n".join(
            f"{row.variable},{row.distribution},{row.mean * scale},{row.sd * scale}"
            for row in beam.itertuples()
            for scale in [scales.get(row.unit, 1)]
        )
        margin = "m_b*A_a*f_a*(h - 0.55*A_a*f_a/(b*f_c)) - (m_eg*q_eg + m_q*(q_ll + q_dl))*l^2/8"
        found = indices(solve(margin, rows, define={"h": "h_t - c - phi/2"}))
        # By OpenTURNS' FORM; Vrouwenvelder and Siemes print 4.7.
        assert found.beta["form"] == pytest.approx(4.746, abs=1e-3)

    def test_an_early_stop_on_a_flat_stretch(self, solve):
        define = {"a": "0.7272575250836121", "z": "(1.2*a + 1.5*(1 - a))/0.8"}
        rows = "R,lognormal,1.15,0.1725\nG,normal,1.05,0.105\nQ,gumbel,0.6,0.21"
        found = indices(solve("z*R - a*G - (1 - a)*Q", rows, define=define))
        # By OpenTURNS' FORM, with the SQP search.
        assert found.beta["form"] == pytest.approx(3.8081, abs=1e-4)


# Each was recomputed from the source's inputs with SciPy or OpenTURNS.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "case", "method", "expected", "tolerance"),
    [
        ("dutch-beam", "", "form", 4.746, 0.001),
        ("dutch-beam", "", "sorm", 4.701, 0.001),
        ("dutch-beam", "", "simulation", 4.697, 0.02),
        ("jcss-steel-beam", "One moment", "form", 3.12, 0.005),
        ("jcss-frame", "Five years", "form", 4.076, 0.01),  # there with the mean wind rounded
        ("jcss-frame", "One day", "form", 4.416, 0.001),
        ("jcss-column", "Five years", "form", 4.95, 0.005),
    ],
)
def test_shipped_indices(study, case, method, expected, tolerance):
    rows = results_of(study)["components"].set_index(["case", "method"])
    assert rows.beta[case, method] == pytest.approx(expected, abs=tolerance)


@pytest.mark.slow
def test_the_slab_over_fifty_years():
    rows = results_of("jcss-slab")["sweeps"]
    life = rows[(rows["case"] == "") & (rows["estimate"] == "simulation")]
    # A separate simulation of 400,000 lives in NumPy agrees with each within 0.01.
    np.testing.assert_allclose(life["beta"], [1.06, 2.50, 3.43, 4.1], atol=0.04)


def test_a_life_says_when_it_counts_undefined_values_as_failures(solve):
    rows = "R,normal,3,1,\nS,normal,0,1,1"
    results = solve("9 + sqrt(R) - S", rows, HEADER + ",rate", life=10)
    assert "undefined" in results["design_life"]["status"].iloc[-1]


@pytest.mark.slow
def test_a_load_too_rare_to_be_simulated_is_caught_by_the_bounds(solve):
    rows = "S,normal,0,1,1,\nBlast,normal,20,1,1e-8,1"
    results = solve("7 - S - Blast", rows, HEADER + ",rate,days", life=10)
    life = results["design_life"].set_index("estimate")
    assert life.pf["lower bound"] == pytest.approx(1e-8 * 10, rel=1e-3)
    assert "outside the bounds" in life.status["simulation"]
