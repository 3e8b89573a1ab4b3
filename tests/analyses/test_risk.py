"""Exact risk factors, and the paper's frame."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import gumbel_r, lognorm, norm

from betareview.report.compose import compose
from betareview.report.markdown import to_markdown
from support.explanations import MIXED, beta_of, csv, frame, review
from support.results import results_of
from support.studies import write_study

RISK = "risk:\n  action: {}\n  reliability_factors: [0.5, 1, 10]\n"


@pytest.fixture(scope="module")
def elms():
    return results_of("elms-frame")


def frame_beta(R):
    """Elms's Equation 4, written out apart from the package."""
    mean_U = 1.39 * (43.2 + 1.3 * 18 + 150 * R)
    return (mean_U - 168.6) / np.sqrt((0.15 * mean_U) ** 2 + 4.752**2 + 1.728**2 + 36**2)


def test_the_frame_solved_exactly(elms):
    rows = elms["risk"]
    reduction = norm.sf(frame_beta(1)) / norm.sf(frame_beta(rows["exact_risk_factor"]))
    assert reduction == pytest.approx(rows["reliability_factor"].to_numpy(), rel=1e-6)
    assert list(rows.columns[2:5]) == [
        "reliability_factor",
        "elms_risk_factor",
        "exact_risk_factor",
    ]


def test_the_reliability_that_a_risk_factor_achieves(elms):
    rows = elms["implied_reliability"]
    expected = norm.sf(frame_beta(1)) / norm.sf(frame_beta(rows["risk_factor"]))
    assert rows["exact_reliability_factor"].to_numpy() == pytest.approx(expected)


def test_the_paper_reproduces_but_for_its_known_slips(elms):
    differing = elms["audit"].query("not agrees")["quantity"]
    assert list(differing) == [
        "Fβ at an index of 3.0",
        "A, Gumbel load, σ = 10/10",
        "B, Gumbel load, σ = 10/10",
    ]
    assert len(elms["audit"]) == 38


def test_the_coefficient_by_each_route(elms):
    row = elms["risk_coefficients"].squeeze()
    # From Elms's Section 4: 1.05 × 1.38 − 1 as printed, and 1.05 × (1.38 − 1).
    assert [row["by_product"], row["by_increment"]] == pytest.approx([0.45, 0.40], abs=0.005)
    assert norm.sf(frame_beta(1 + row["exact"])) == pytest.approx(norm.sf(frame_beta(1)) / 10)
    # With normal variables Cornell's index is exact, so the slope is that of Φ⁻¹.
    decades = np.arange(2, 7)
    slope, intercept = np.polyfit(decades, norm.isf(10.0**-decades), 1)
    assert [row["slope"], row["intercept"]] == pytest.approx([slope, intercept], abs=1e-6)


def test_f_beta_responds_as_the_paper_says(elms):
    rows = elms["risk_sensitivity"].set_index(["parameter", "action", "multiplier"])["f_beta"]
    # Elms's Equation 11 at β = 3, worked in NumPy, gives 1.369. It gives 1.443 with half of B_E,
    # 1.551 with 1.5 V_U, and 1.369 again with 1.5 V_L.
    assert rows.xs(1.0, level="multiplier").to_numpy() == pytest.approx(1.369, abs=5e-4)
    assert rows["bias", "E", 0.5] > 1.43  # low values of B_E raise it
    assert rows["V_U", "", 1.5] > 1.5
    assert rows["cov", "L", 1.5] == pytest.approx(1.369, abs=5e-4)
    assert len(rows) == 11 * (4 + 4 * 3)


@pytest.mark.slow
@pytest.mark.parametrize("action", ["G", "Q", "W"])
@pytest.mark.parametrize("method", ["lognormal", "form"])
def test_each_exact_factor_divides_pf_when_fed_back(tmp_path, method, action):
    rows = review(tmp_path / "a", method, RISK.format(action))["risk"]
    rows = rows.dropna(subset="exact_risk_factor").query("reliability_factor != 1")
    assert len(rows) >= 3
    rules = frame(MIXED["combinations"])
    editions = [
        rules.assign(edition=f"R{row.Index}", **{action: rules[action] * row.exact_risk_factor})
        for row in rows.itertuples()
    ]
    phis = ["edition,resistance,phi", *(f"R{index},Steel,0.9" for index in rows.index)]
    after = review(
        tmp_path / "b",
        method,
        combinations=csv(pd.concat(editions)),
        capacity_factors="\n".join(phis),
    )
    for row in rows.itertuples():
        achieved = norm.sf(row.beta) / norm.sf(beta_of(after, row.situation, f"R{row.Index}"))
        assert row.reliability_factor <= achieved <= row.reliability_factor * (1 + 1e-4)


def test_where_no_factor_exists_the_status_says_why(tmp_path):
    rows = review(tmp_path, more=RISK.format("Q"))["risk"]
    rows = rows.set_index(["situation", "reliability_factor"])
    assert "does not act" in rows.at[("Roof", 10), "status"]
    assert "no multiplier" in rows.at[("Heavy", 0.5), "status"]  # 1.35G holds the design up
    assert rows["exact_risk_factor"].isna().equals(rows["status"] != "ok")
    assert (rows.xs(1, level=1)["exact_risk_factor"] == 1).all()


def test_an_empty_section_takes_elms_factors_and_categories(tmp_path):
    results = review(tmp_path, more="risk:")
    # The factors are those of Elms's Tables III and IV.
    assert list(results["risk"]["reliability_factor"].unique()) == [2, 5, 10, 20, 50, 100, 1000]
    assert set(results["risk"]["action"]) == {"W"}
    categories = results["risk_categories"].drop_duplicates("category")
    assert list(categories["reliability_factor"]) == [25, 5, 3, 5, 2, 10, 5]


def test_a_study_may_have_its_own_categories(tmp_path):
    own = "category,reliability_factor\nHospital,100\nSchool,10"
    results = review(tmp_path, more=RISK.format("W"), risk_categories=own)
    rows = results["risk_categories"].query("situation == 'Roof'")
    # Elms, Table III.
    assert rows[["category", "elms_risk_factor"]].to_numpy().tolist() == [
        ["Hospital", 1.9],
        ["School", 1.45],
    ]
    tenfold = results["risk"].query("situation == 'Roof' and reliability_factor == 10")
    assert rows["exact_risk_factor"].iloc[1] == pytest.approx(tenfold["exact_risk_factor"].item())


# One Gumbel load on a lognormal resistance, whose p_f is a single integral.
SKEWED = {
    "actions": "action,kind,distribution,bias,cov\nW,variable,gumbel,0.6,0.4",
    "resistances": "resistance,distribution,bias,cov\nSteel,lognormal,1.15,0.1",
    "combinations": "edition,combination,W\nOld,Wind,1.5\nNew,Wind,1.25",
    "capacity_factors": "edition,resistance,phi\nOld,Steel,0.9\nNew,Steel,0.9",
    "situations": "situation,resistance,W,weight\nRoof,Steel,1,1",
}
BY_CORNELL = (
    "format: 1\ntitle: Wind\nreview: {methods: [cornell]}\nrisk: {reliability_factors: [10, 5000]}"
)


def skewed_pf(load_factor):
    zeta = np.sqrt(np.log1p(0.1**2))
    strength = lognorm(zeta, scale=1.15 * load_factor / 0.9 * np.exp(-(zeta**2) / 2))
    scale = 0.6 * 0.4 * np.sqrt(6) / np.pi
    load = gumbel_r(0.6 - np.euler_gamma * scale, scale)
    return strength.expect(load.sf, lb=strength.ppf(1e-12), ub=strength.isf(1e-12), epsabs=0)


def test_the_factor_by_exact_beta_divides_the_true_probability(tmp_path):
    rows = results_of(write_study(tmp_path, BY_CORNELL, **SKEWED))["risk"]
    row = rows.query("edition == 'Old' and reliability_factor == 10").squeeze()
    assert skewed_pf(1.5) / skewed_pf(1.5 * row.risk_factor_by_exact_beta) == pytest.approx(
        10, rel=0.01
    )
    assert skewed_pf(1.5) / skewed_pf(1.5 * row.exact_risk_factor) < 5


@pytest.mark.slow
def test_a_factor_that_fails_by_exact_beta_says_so_with_the_one_that_works(tmp_path):
    results = results_of(write_study(tmp_path, BY_CORNELL, **SKEWED))
    text = " ".join(to_markdown(compose(results.study, results, "fingerprint")).split())
    row = results["risk"].query("edition == 'New' and reliability_factor == 10").squeeze()
    assert f"but {row.risk_factor_by_exact_beta:.2f} by exact β" in text.partition("## Contents")[0]
    assert "too small by exact β" in text.rpartition("Conclusions")[2]
    assert f"{1 + 0.45 * np.log10(5000):.2f}" not in text  # beyond the range of Elms's rule


def test_the_factor_that_would_undo_a_change(tmp_path):
    row = results_of(write_study(tmp_path, BY_CORNELL, **SKEWED))["change_risk_factors"].squeeze()
    assert (row.weaker, row.stronger, row.action) == ("New", "Old", "W")
    assert [row.exact_risk_factor, row.risk_factor_by_exact_beta] == pytest.approx(
        [1.5 / 1.25] * 2, abs=2e-4
    )
    # Elms, Equation 13.
    assert row.elms_risk_factor == pytest.approx(1 + 0.45 * np.log10(row.reliability_factor))
