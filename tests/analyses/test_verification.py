"""Capacity factors of studies, against the handbook and independent calculations.

Action models and targets are those of the ABCB handbook's Tables BV1.1 and BV1.2, which NCC 2022
keeps, and of NCC 2025's Tables B1V1a and B1P1a to B1P1c. Load factors and ψ are AS/NZS 1170.0's.
"""

import numpy as np
import pytest
from scipy import stats

from betareview.study.lookup import Lookup
from support.equations import equation_1
from support.results import results_of
from support.studies import SETTINGS, write_review
from support.verification import model, series_of, verify

AVERAGED = ["permanent", "imposed", "wind", "cyclonic wind"]
SAMPLE = np.random.default_rng(1).lognormal(2, 0.2, 24).round(3)


def cases(results, code="ncc-2022"):
    return results["phi"].query("code == @code").set_index("case")


def verdict(results, code="ncc-2022"):
    return results["phi_verdicts"].query("code == @code").iloc[0]


@pytest.fixture(scope="module")
def handbook():
    return results_of("abcb-handbook")


# These are not the printed φ. They are SciPy's roots of Equations 1 and D.9 for the inputs of
# Tables 5.2, 5.4, 5.6 and 5.8 to 5.11, with the targets of Table 5.4 also derived by Equation 1.
@pytest.mark.parametrize(
    ("product", "by_equation_1", "by_d9"),
    [
        ("Timber", [0.608, 0.830, 0.708, 0.954], [0.604, 0.749, 0.615, 0.653]),
        ("Timber against typical timber", [0.749, 0.963, 0.962, 0.974], None),
        ("Panel on its mean", [0.460, 0.581], [0.389, 0.381]),
        ("Anchor", [0.707, 0.625, 0.612, 0.743], [0.709, 0.541, 0.506, 0.473]),
        ("Anchor at lowest targets", [0.771, 0.777, 0.780, 1.030], [0.772, 0.678, 0.653, 0.679]),
        ("Beam", [0.633, 0.714, 0.722, 0.913], [0.640, 0.631, 0.611, 0.598]),
        ("Beam at lowest targets", [0.726, 0.909, 0.941, 1.288], [0.735, 0.811, 0.806, 0.873]),
    ],
)
def test_the_handbooks_examples(handbook, product, by_equation_1, by_d9):
    rows = handbook["phi"].query("product == @product and code == 'ncc-2022'")
    for column, values in (("phi", by_equation_1), ("phi_approximate", by_d9)):
        if values:
            assert list(rows[column]) == pytest.approx([*values, np.mean(values)], abs=5.1e-4)


def test_the_handbooks_examples_outside_the_method_get_no_verdict(handbook):
    rows = handbook["phi_verdicts"].query("code == 'ncc-2022'").set_index("product")
    assert list(rows.index[rows["applies"]]) == ["Anchor", "Beam", "Beam by formula"]
    outside = rows[~rows["applies"]]
    assert outside[["complies", "margin", "phi_rounded"]].isna().all(axis=None)
    assert (outside["status"] != "ok").all()


def test_example_4_by_simulation(handbook):
    beam = handbook["product_samples"].iloc[0]
    # Section 5.4's formula at the means (printed as 146) and at the nominal values. The bias and
    # CoV are from a separate simulation of that formula with scipy.stats.
    assert (beam["at_means"], beam["nominal"]) == pytest.approx((146.1, 125.8), abs=0.05)
    assert (beam["bias"], beam["cov"]) == pytest.approx((1.16, 0.12), abs=0.005)


@pytest.mark.slow
def test_every_printed_figure_that_does_not_reproduce_has_a_reason(handbook):
    audit = handbook["audit"]
    assert (audit.loc[~audit["agrees"], "note"] != "").all()


def test_the_audit_says_truly_which_figures_the_approximation_explains(handbook):
    published = handbook.study.tables["published"].rows
    assert published["quantity"].is_unique
    for said, within in [("D.9 gives the printed figure", None), ("D.9 comes within 0.02", 0.02)]:
        rows = handbook["audit"].assign(result=published["result"].to_numpy())
        rows = rows[rows["note"].str.contains(said)]
        assert len(rows)
        for row in rows.itertuples():
            lookup = Lookup.parse(row.result.replace(";", "_approximate;", 1))
            assert lookup.find(handbook) == pytest.approx(row.printed, abs=within or row.tolerance)


def test_a_reversal_with_no_weight_is_named_by_the_uplift_combination(handbook):
    row = handbook["phi_mixes"].query("product == 'Timber' and case == 'reversal'").iloc[0]
    assert (row["G"], row["combination"]) == (0, "0.9G + W")


def test_a_minimal_study_has_the_fixed_columns_and_cases(tmp_path):
    phi = verify(tmp_path)["phi"]
    assert list(phi.columns[:6]) == ["product", "code", "case", "target", "phi", "status"]
    assert list(phi["case"]) == [
        *AVERAGED,
        "average",
        "gravity",
        "additive",
        "reversal",
        "governing",
    ]
    targets = [4.3, 4.0, 3.7, 3.7, np.nan, 4.3, 3.7, 3.35, 3.7]
    assert list(phi["target"]) == pytest.approx(targets, nan_ok=True)
    assert set(phi["status"]) == {"ok"}


def test_ncc_2025_gravity_is_governed_where_two_combinations_meet(tmp_path):
    results = verify(tmp_path)
    gravity, phi = results["phi_mixes"].iloc[0], cases(results, "ncc-2025")["phi"]
    assert gravity["Q"] == pytest.approx(1 / 11, abs=1e-12)
    assert gravity["combination"] == "1.35G; 1.2G + 1.5Q"
    # Each is the least φ from Equation 1, inverted in NumPy on a dense grid of mixes.
    assert phi["gravity"] == pytest.approx(0.655, abs=5e-4)
    assert phi["governing"] == phi["additive"] == pytest.approx(0.61, abs=5e-3)


def test_ncc_2019_is_ncc_2022_with_all_six_actions(tmp_path):
    actions = "[permanent, imposed, wind, cyclonic wind, snow, earthquake]"
    results = verify(tmp_path, f"codes: [NCC 2019, ncc-2022], actions: {actions}")
    phi = cases(results)["phi"]
    assert list(cases(results, "ncc-2019")["phi"]) == list(phi)
    assert equation_1(1.1 / phi["snow"], 0.14, 0.29, 0.57) == pytest.approx(3.7)
    assert equation_1(1.1 / phi["earthquake"], 0.14, 0.05, 1.98) == pytest.approx(3.7)
    assert phi["average"] == pytest.approx(phi[:6].mean())


@pytest.mark.parametrize(
    ("options", "bias", "cov", "target"),
    [
        ("importance_level: 1", 0.37, 0.47, 3.45),
        ("importance_level: 4", 0.27, 0.47, 4.0),
        ("importance_level: 3, wind: cyclonic", 0.14, 0.76, 3.85),
        ("actions: [permanent, imposed, cyclonic wind]", 0.16, 0.76, 3.7),
    ],
)
def test_the_level_and_region_choose_the_wind_and_its_minimum(tmp_path, options, bias, cov, target):
    row = cases(verify(tmp_path, f"{options}, wind_ratio: [1, 1]"), "ncc-2025").loc["additive"]
    assert row["target"] == target
    assert equation_1(1.1 / row["phi"], 0.14, bias, cov) == pytest.approx(target)


@pytest.mark.parametrize(("occupancy", "psi"), [("floors", 0.4), ("storage", 0.6), ("roofs", 0)])
def test_imposed_action_beside_wind_is_at_a_point_in_time(tmp_path, occupancy, psi):
    options = f"occupancy: {occupancy}, imposed_ratio: [1, 1], wind_ratio: [0.75, 0.75]"
    phi = cases(verify(tmp_path, options), "ncc-2025").loc["additive", "phi"]
    mean, sd = 0.25 + 3 * 0.31, np.hypot(0.25 * 0.78, 3 * 0.31 * 0.47)
    assert equation_1(1.1 * (3 + psi) / phi, 0.14, mean, sd / mean) == pytest.approx(3.7)


def test_earthquake_joins_the_additive_class_with_its_own_combination(tmp_path):
    options = "actions: [earthquake], imposed_ratio: [0, 0], wind_ratio: [0.5, 0.5]"
    row = verify(tmp_path, options)["phi_mixes"].set_index("leading").loc["earthquake"]
    # G + E with G = E = 1: the mean is 1.05 + 0.15, and the spreads are 1.05 × 0.1 and 0.15 × 0.9.
    beta = equation_1(1.1 * 2 / row["phi"], 0.14, 1.2, np.hypot(0.105, 0.135) / 1.2)
    assert (row["case"], beta) == ("additive", pytest.approx(3.7))


def test_the_table_of_levels_agrees_with_a_study_at_that_level(tmp_path):
    levels = verify(tmp_path / "a")["phi_levels"].set_index(["wind", "importance_level"])
    other = verify(tmp_path / "b", "importance_level: 1, wind: cyclonic")
    assert levels.loc[("cyclonic", 1), "phi"] == pytest.approx(verdict(other, "ncc-2025")["phi"])


def test_creep_changes_only_the_target_for_permanent_action(tmp_path):
    plain = verify(tmp_path / "a")["phi"]
    creeping = verify(tmp_path / "b", products="product,resistance,creep\nAnchor,R,yes")["phi"]
    assert list(creeping.loc[creeping["phi"] != plain["phi"], "case"]) == ["permanent", "average"]
    assert equation_1(1.35 * 1.1 / creeping["phi"][0], 0.14, 1, 0.1) == pytest.approx(5.0)


def test_load_duration_is_not_credited_under_ncc_2025(tmp_path):
    plain = verify(tmp_path / "a")["phi"]["phi"]
    products = "product,resistance,load_duration_permanent,load_duration_wind\nAnchor,R,0.5,0.8"
    ratio = verify(tmp_path / "b", products=products)["phi"]["phi"] / plain
    assert list(ratio.drop(4)) == pytest.approx([1 / 0.5, 1, 1 / 0.8, 1 / 0.8, 1, 1, 1, 1])


def test_a_product_that_is_its_own_equivalent_keeps_its_phi(tmp_path):
    products = "product,resistance,dts_resistance,dts_phi,phi\nAnchor,R,R,0.7,0.7"
    results = verify(tmp_path, products=products)
    assert list(cases(results)["phi"]) == pytest.approx([0.7] * 5)
    assert verdict(results)["complies"]


def test_an_equivalent_lowers_no_target_by_more_than_a_half(tmp_path):
    products = "product,resistance,creep,dts_resistance,dts_phi\nAnchor,R,yes,R,2"
    assert list(cases(verify(tmp_path, products=products))["target"][:4]) == [4.5, 3.5, 3.2, 3.2]


def test_an_equivalent_outside_the_method_sets_no_target(tmp_path):
    products = "product,resistance,dts_resistance,dts_phi,phi\nAnchor,R,D,0.8,0.1"
    results = verify(tmp_path, products=products, resistances=model(1, 0.2) + "\nD,lognormal,2,0.5")
    assert list(results["phi_verdicts"]["applies"]) == [False, True]


def test_a_small_cov_is_raised(tmp_path):
    small, least = (verify(tmp_path / str(v), resistances=model(1.1, v))["phi"] for v in (0, 0.1))
    assert list(small["phi"]) == list(least["phi"])


@pytest.mark.parametrize(("second", "applies"), [(0.32, True), (0.3201, False)])
def test_the_limit_on_cov_marks_every_figure(tmp_path, second, applies):
    parts = f"resistance,part,distribution,bias,cov\nR,a,normal,1,0.24\nR,b,normal,1,{second}"
    results = verify(tmp_path, resistances=parts, products="product,resistance,phi\nP,R,0.01")
    assert list(results["phi"]["status"] == "ok") == [applies] * 9
    assert results["phi"]["phi"].notna().all()
    assert list(results["phi_verdicts"]["complies"].notna()) == [applies] * 2


def test_an_average_without_a_required_action_is_marked(tmp_path):
    status = cases(verify(tmp_path, "actions: [permanent, cyclonic wind]"))["status"]
    assert list(status[:2]) == ["ok", "ok"]
    assert "omits imposed action" in status["average"]


def test_classes_that_are_left_out_are_named(tmp_path):
    rows = cases(verify(tmp_path, "classes: [gravity]"), "ncc-2025")
    assert dict(rows["status"]) == {
        "gravity": "ok",
        "governing": "not for additive or reversal combinations",
    }


def test_phi_above_one_is_reported_with_a_warning(tmp_path):
    phi = verify(tmp_path, resistances=model(1.7, 0.14))["phi"]
    assert list(phi["status"].str.contains("above 1")) == list(phi["phi"] > 1)
    assert 0 < (phi["phi"] > 1).sum() < len(phi)


def test_a_proposed_phi_is_judged_under_each_code(tmp_path):
    results = verify(tmp_path, products="product,resistance,proposed_phi\nAnchor,R,0.62")
    rows = results["phi_verdicts"]
    assert list(rows["complies"]) == [True, False]
    # By Equation 1 in SciPy: 0.672 is the mean φ of the four actions, and 0.607 the least φ on a
    # dense grid of additive mixes.
    assert list(rows["margin"]) == pytest.approx([0.672 - 0.62, 0.607 - 0.62], abs=1e-3)
    assert list(rows["phi_rounded"]) == [0.67, 0.60]
    mixed = cases(results, "ncc-2025")
    assert list(mixed["beta_proposed"] >= mixed["target"]) == [True, False, True, False]
    assert mixed["beta_proposed"]["governing"] == mixed["beta_proposed"]["additive"]


def test_the_curves_touch_the_minimum_at_the_largest_phi(tmp_path):
    curves = verify(tmp_path)["phi_curves"].query("case != 'reversal'")
    assert (curves["beta"] - curves["target"]).min() == pytest.approx(0, abs=1e-9)


def test_beyond_the_limit_of_reversal_no_phi_will_do(tmp_path):
    products = "product,resistance,phi\nAnchor,R,0.01"
    results = verify(tmp_path, "reversal_ratio: [0, 1.2]", products=products)
    rows = cases(results, "ncc-2025")
    assert list(rows["phi"].isna()) == [False, False, True, True]
    assert "no φ can meet the minimum for G/W from 1.11" in rows.loc["governing", "status"]
    assert not verdict(results, "ncc-2025")["complies"]


def test_where_permanent_action_is_enough_any_phi_will_do(tmp_path):
    rows = cases(verify(tmp_path, "reversal_ratio: [2, 3]"), "ncc-2025")
    assert rows.loc["reversal", "phi"] == np.inf
    assert rows.loc["governing", "phi"] == rows.loc["additive", "phi"]


def test_parts_combine_by_the_handbooks_rule_with_exact_moments_beside(tmp_path):
    parts = (
        "resistance,part,distribution,bias,cov,power\nR,a,lognormal,1.1,0.1,2\nR,b,normal,0.9,0.2,"
    )
    results = verify(tmp_path / "a", resistances=parts)
    row = results["product_resistances"].iloc[0]
    assert (row["exact_bias"], row["exact_cov"]) == pytest.approx(
        (1.21 * 1.01 * 0.9, np.sqrt(1.01**4 * 1.04 - 1))
    )
    whole = verify(tmp_path / "b", resistances=model(1.21 * 0.9, np.sqrt(0.08)))
    assert list(results["phi"]["phi"]) == pytest.approx(list(whole["phi"]["phi"]))


def test_a_row_may_hold_for_one_code(tmp_path):
    rows = (
        "resistance,edition,distribution,bias,cov\nR,,normal,1.1,0.14\nR,ncc-2025,normal,0.9,0.14"
    )
    assert list(verify(tmp_path, resistances=rows)["phi_verdicts"]["bias"]) == [1.1, 0.9]


def test_the_statistics_of_tests(tmp_path):
    row = verify(tmp_path, resistances=None, tests=series_of(SAMPLE))["product_samples"].iloc[0]
    cov = stats.variation(SAMPLE, ddof=1)
    fitted = stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=SAMPLE.mean() / np.hypot(1, cov))
    assert (row["mean"], row["cov"]) == pytest.approx((SAMPLE.mean(), cov))
    assert row["nominal"] == row["lognormal"] == pytest.approx(fitted.ppf(0.05))


@pytest.mark.slow
def test_the_design_resistance_does_not_depend_on_the_nominal_value(tmp_path):
    found = [
        verify(
            tmp_path / nominal,
            f"resistances: {{R: {{nominal: {nominal}}}}}",
            resistances=None,
            tests=series_of(SAMPLE),
        )["phi_verdicts"]
        for nominal in ("mean", "minimum", "lognormal", "weibull", "ranking", "12.5")
    ]
    assert len({rows["phi"][0] for rows in found}) == len(found)
    for rows in found:
        assert list(rows["design_resistance"]) == pytest.approx(list(found[0]["design_resistance"]))


def test_tests_against_predictions_are_one_more_part(tmp_path):
    row = verify(tmp_path, tests=series_of([9, 11, 13], predicted=10))["product_resistances"].iloc[
        0
    ]
    # The tests have a mean of 11 and a standard deviation of 2, so the bias is 1.1 × 11/10.
    assert (row["bias"], row["cov"]) == pytest.approx((1.21, np.hypot(0.14, 2 / 11)))


def test_identical_results_have_no_scatter(tmp_path):
    results = verify(tmp_path, "codes: [ncc-2022]", resistances=None, tests=series_of([0.1] * 3))
    row = results["phi_confidence"].iloc[0]
    assert (verdict(results)["bias"], verdict(results)["cov"]) == pytest.approx((1, 0))
    assert row["phi_95"] == pytest.approx(row["phi"])


def test_confidence_bounds_against_sampling_the_population_given_the_tests(tmp_path):
    options = "codes: [ncc-2022], actions: [imposed], resistances: {R: {nominal: mean}}"
    results = verify(tmp_path, options, resistances=None, tests=series_of(SAMPLE))
    row = results["phi_confidence"].query("actual").iloc[0]
    rng, n, s2 = (
        np.random.default_rng(0),
        len(SAMPLE),
        np.log1p(stats.variation(SAMPLE, ddof=1) ** 2),
    )
    zeta2 = s2 * (n - 1) / rng.chisquare(n - 1, 400_000)
    bias = np.exp(rng.normal(-s2 / 2, np.sqrt(zeta2 / n)) + zeta2 / 2)
    cov = np.maximum(np.sqrt(np.expm1(zeta2)), 0.1)
    for column, confidence in (("phi_75", 0.75), ("phi_95", 0.95)):
        met = equation_1(1.5 * bias / row[column], cov, 0.5, 0.43) >= 4.0
        assert met.mean() == pytest.approx(confidence, abs=0.003)


@pytest.mark.slow
def test_more_tests_bring_the_bounds_up_towards_phi(tmp_path):
    table = verify(tmp_path, resistances=None, tests=series_of(SAMPLE))["phi_confidence"]
    for _, rows in table.groupby("code"):
        assert list(rows["count"]) == [5, 10, 24, 30, 100]
        assert rows["phi_95"].is_monotonic_increasing
        assert ((rows["phi_95"] < rows["phi_75"]) & (rows["phi_75"] < rows["phi"])).all()


VARIABLES = """
component,variable,distribution,mean,cov,nominal
R,f,lognormal,36,0.2,30
R,d,lognormal,100,0.05,
"""


def test_a_simulated_formula_has_the_moments_of_its_closed_form(tmp_path):
    options = "resistances: {R: {formula: f * Z, define: {Z: d^2 / 6}}}"
    results = verify(tmp_path, options, resistances=None, variables=VARIABLES)
    row = results["product_resistances"].iloc[0]
    assert row["nominal"] == pytest.approx(30 * 100**2 / 6)
    expected = (1.2 * 1.0025, np.sqrt(1.04 * 1.0025**4 - 1))
    assert (row["bias"], row["cov"]) == pytest.approx(expected, abs=2e-3)
    # A share is the squared correlation of a variable with f·d², which lognormals have exactly.
    shares = np.array([0.04, (1.0025**2 - 1) ** 2 / 0.0025]) / expected[1] ** 2
    assert list(results["product_variables"]["share"]) == pytest.approx(shares, abs=0.015)


def test_a_formula_that_is_sometimes_undefined_shows_no_compliance(tmp_path):
    options = "resistances: {R: {formula: d * sqrt(f - 20)}}"
    results = verify(tmp_path, options, resistances=None, variables=VARIABLES)
    assert not results["phi_verdicts"]["applies"].any()
    assert results["phi"]["status"].str.contains("has no value in").all()


def test_a_review_and_a_verification_share_their_resistances(tmp_path):
    resistances = """
        resistance,edition,distribution,bias,cov
        Concrete,,lognormal,1.10,0.14
        Concrete,New,lognormal,1.5,0.2
        Concrete,ncc-2025,lognormal,1.0,0.14
    """
    products = "product,resistance\nAnchor,Concrete"
    folder = write_review(
        tmp_path, SETTINGS + "verification:", products=products, resistances=resistances
    )
    assert list(results_of(folder)["phi_verdicts"]["bias"]) == [1.1, 1.0]
