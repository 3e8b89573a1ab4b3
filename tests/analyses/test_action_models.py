"""Derived action models, against the handbook's Appendix C and closed forms."""

import numpy as np
import pytest
from scipy import stats

from betareview.errors import InputError
from betareview.report.csv_text import csv_chunks
from support.equations import equation_1
from support.results import problems_of, results_of
from support.studies import write_study
from support.verification import verify

PERIODS = (10, 50, 500, 2000)
VALUES = stats.lognorm(0.3, scale=2).isf(1 / np.array(PERIODS))
RETURN_VALUES = "action,return_period,value\n" + "\n".join(
    f"X,{period},{value}" for period, value in zip(PERIODS, VALUES, strict=True)
)
SECTION = "action_models:\n  X: {nominal: 4, power: 2}"
BIAS, COV = np.exp(2 * 0.3**2) / 4, np.sqrt(np.expm1(0.6**2))


def write(folder, section=SECTION, **tables):
    return write_study(folder, f"format: 1\ntitle: Actions\n{section}", **tables)


@pytest.fixture(scope="module")
def handbook():
    return results_of("abcb-handbook")


# The tables print two decimals. The third is from numpy.polyfit of ln(value) against
# Φ⁻¹(1 − 1/T), for the four levels of Tables C.1 and C.2.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("action", "eta", "zeta"), [("Wind A", 3.342, 0.160), ("Earthquake", -3.589, 1.246)]
)
def test_the_fits_of_tables_c6_and_c13(handbook, action, eta, zeta):
    row = handbook["derived_intensities"].set_index("action").loc[action]
    assert (row["eta"], row["zeta"]) == pytest.approx((eta, zeta), abs=5e-4)


def test_cyclonic_wind_of_table_c9(handbook):
    rows = handbook["derived_actions"].set_index("action").filter(like="Wind C", axis=0)
    assert list(rows.index) == [f"Wind C IL{level}" for level in range(1, 5)]
    assert list(rows["bias"]) == pytest.approx([0.20, 0.17, 0.15, 0.14], abs=0.005)
    assert list(rows["cov"]) == pytest.approx([0.71] * 4, abs=0.005)


def test_factors_with_powers_multiply_as_lognormals(tmp_path):
    factors = "action,part,bias,cov,power\nX,M,0.9,0.15,2\nX,C,1.1,0.2,"
    results = results_of(write(tmp_path, return_values=RETURN_VALUES, action_factors=factors))
    row = results["derived_actions"].iloc[0]
    assert row["bias"] == pytest.approx(BIAS * 0.81 * 1.0225 * 1.1)
    assert row["cov"] == pytest.approx(np.sqrt((1 + COV**2) * 1.0225**4 * 1.04 - 1))


def test_a_simulated_load_has_the_tail_of_its_closed_form(tmp_path):
    section = "action_models:\n  X: {nominal: 2, sustained: {mean: 1, sd_u: 0.5, interval: 0.5}}"
    results = results_of(write(tmp_path, section))
    # The year's first load, and a Poisson number of renewals, must all be below x.
    points = results["derived_points"].query("return_period < 100")
    below = stats.gamma(2, scale=0.5).cdf(points["value"])
    exceedance = 1 - below * np.exp(-2 * (1 - below))
    assert list(exceedance * points["return_period"]) == pytest.approx([1] * len(points), rel=0.1)
    assert list(points["model"]) == pytest.approx(list(points["value"]), rel=0.03)


def test_the_table_of_models_is_another_studys_table_of_actions(tmp_path):
    derived = results_of(write(tmp_path / "a", return_values=RETURN_VALUES))["derived_actions"]
    review = write_study(
        tmp_path / "b",
        "format: 1\ntitle: Review\nreview: {reference_period: 1}",
        actions=b"".join(csv_chunks(derived)).decode(),
        resistances="resistance,distribution,bias,cov\nR,lognormal,1.2,0.15",
        combinations="edition,combination,X\nCode,X alone,1.5",
        capacity_factors="edition,resistance,phi\nCode,R,0.8",
        situations="situation,resistance,X\nWall,R,1",
    )
    expected = equation_1(1.2 * 1.5 / 0.8, 0.15, BIAS, COV)
    assert results_of(review)["beta"]["beta"][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    "origin",
    [
        {"more": SECTION, "return_values": RETURN_VALUES},
        {"actions": f"action,kind,distribution,bias,cov,period\nX,variable,gumbel,{BIAS},{COV},1"},
    ],
    ids=["derived", "typed"],
)
def test_a_further_action_joins_a_verification(tmp_path, origin):
    options = "further_actions: {X: {load_factor: 1.2, target: 3.5}}, wind_ratio: [1, 1]"
    results = verify(tmp_path, options, **origin)
    phi = results["phi"].set_index("case")["phi"]
    assert equation_1(1.2 * 1.1 / phi["X"], 0.14, BIAS, COV) == pytest.approx(3.5)
    assert phi["average"] == pytest.approx(phi[:5].mean())
    mixed = results["phi_mixes"].set_index("leading").loc["X", "phi"]
    assert equation_1(1.2 * 1.1 / mixed, 0.14, BIAS, COV) == pytest.approx(3.7)


@pytest.mark.parametrize(
    ("options", "values", "fault"),
    [
        ("nominal: 1", None, "Nothing gives its intensity"),
        ("nominal: 1, mean: 2", None, "only one of mean and cov"),
        ("mean: 2, cov: 0.1", None, "no design value"),
        ("nominal: 1, kind: permanent", "X,10,1,\nX,50,2,", "no annual maximum"),
        ("nominal: 1", "X,10,1,1\nX,50,2,", "a nominal value and a design value"),
        ("", "X,10,1,1\nX,50,2,1", "already this action's design value"),
        ("nominal: 1", "X,10,3,\nX,50,2,", "less than a value"),
        ("nominal: 1", "X,10,1,\nX,50,2,\nY,10,1,", "'Y' is not in"),
        ("nominal: 1, sustained: {mean: 1, sd_u: 1, interval: 5}", "X,10,1,", "both simulated"),
        ("nominal: 1, sustained: {mean: 1, sd_u: 0, interval: 5}", None, "no spread"),
    ],
)
def test_bad_input_is_refused(tmp_path, options, values, fault):
    table = values and f"action,return_period,value,importance_level\n{values}"
    folder = write(tmp_path, f"action_models:\n  X: {{{options}}}", return_values=table)
    [problem] = problems_of(folder)
    assert fault in problem.fault


def test_a_load_too_rare_to_fit_is_refused(tmp_path):
    section = "action_models:\n  X: {nominal: 2, intermittent: {mean: 1, sd_u: 1, interval: 100}}"
    with pytest.raises(InputError, match="some with no load"):
        results_of(write(tmp_path, section))["derived_actions"]
