"""The review's tables, against closed forms written out here and against SciPy."""

from math import hypot, log, log10, sqrt

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from betareview.analyses.review import indices
from support.results import results_of
from support.studies import SETTINGS, write_review


def ncc(mean_R, V_R, mean_S, V_S):
    C_R, C_S = 1 + V_R**2, 1 + V_S**2
    return log(mean_R / mean_S * sqrt(C_S / C_R)) / sqrt(log(C_R * C_S))


def total(*terms):
    """Return the mean and CoV of a sum of independent (mean, CoV) terms."""
    mean = sum(m for m, _ in terms)
    return mean, hypot(*(m * v for m, v in terms)) / mean


def by(*methods):
    return SETTINGS.replace("[lognormal]", f"[{', '.join(methods)}]")


def row(folder, situation, edition, table="beta"):
    rows = results_of(folder)[table]
    return rows[(rows.situation == situation) & (rows.edition == edition)].iloc[0]


R, S = 1.15 * (1.2 * 2 + 1.5 * 3) / 0.85, total((2.1, 0.1), (1.8, 0.35))


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("lognormal", ncc(R, 0.15, *S)),
        ("lognormal-rss", ncc(R, 0.15, S[0], hypot(0.1, 0.35))),
        ("lognormal-approximate", log(R / S[0]) / hypot(0.15, S[1])),
        ("cornell", (R - S[0]) / hypot(0.15 * R, S[0] * S[1])),
    ],
)
def test_closed_forms(tmp_path, method, expected):
    found = row(write_review(tmp_path, by(method)), "Light", "New")
    assert found.beta == pytest.approx(expected, rel=1e-12)
    assert found.pf == pytest.approx(stats.norm.sf(expected), rel=1e-10)
    assert found.meets_target == (expected >= 3.1)
    assert found.status == "ok"


def test_columns_are_those_of_the_interface(tmp_path):
    results = results_of(write_review(tmp_path))
    beta = "situation edition method combination nominal_resistance beta pf target meets_target"
    assert list(results["beta"])[:12] == [*beta.split(), "status", "exact_beta", "verdict"]
    assert " ".join(results["changes"]).startswith("situation edition baseline delta_beta pf_ratio")


def test_the_largest_combination_governs(tmp_path):
    found = row(write_review(tmp_path), "Heavy", "New")
    assert (found.combination, found.nominal_resistance) == (
        "Permanent",
        pytest.approx(13.5 / 0.85),
    )


def test_rss_counts_only_the_actions_that_act(tmp_path):
    situations = "situation,resistance,G,Q\nBare,Concrete,1,"
    found = row(write_review(tmp_path, by("lognormal-rss"), situations=situations), "Bare", "New")
    assert found.beta == pytest.approx(ncc(1.15 * 1.35 / 0.85, 0.15, 1.05, 0.1))
    assert found.meets_target is pd.NA


def test_changes_and_the_risk_factor_that_undoes_them(tmp_path):
    old = ncc(1.15 * (1.25 * 2 + 1.5 * 3) / 0.8, 0.15, *S)
    new = ncc(R, 0.15, *S)
    ratio = stats.norm.sf(new) / stats.norm.sf(old)
    found = row(write_review(tmp_path), "Light", "New", "changes")
    assert found.baseline == "Old"
    assert found.delta_beta == pytest.approx(new - old)
    assert found.pf_ratio == pytest.approx(ratio)
    assert found.elms_risk_factor == pytest.approx(1 + 0.45 * log10(ratio))  # Elms, Equation 13


def test_the_baseline_need_not_come_first(tmp_path):
    changes = results_of(write_review(tmp_path, SETTINGS.replace("Old", "New")))["changes"]
    assert set(zip(changes.edition, changes.baseline, strict=True)) == {("Old", "New")}
    assert changes.delta_beta.iloc[1] > 0


def test_parts_multiply_with_their_powers_and_an_edition_replaces_one(tmp_path):
    resistances = """
        resistance,part,edition,distribution,bias,cov,power
        Concrete,model,,lognormal,1.0,0.10,
        Concrete,strength,,lognormal,1.2,0.11,0.5
        Concrete,model,New,lognormal,1.1,0.08,
    """
    folder = write_review(tmp_path, resistances=resistances)
    for edition, nominal, bias, cov in (("Old", 7 / 0.8, 1.0, 0.1), ("New", 6.9 / 0.85, 1.1, 0.08)):
        # ABCB handbook, Equations C.3 and C.5
        mean = bias * 1.2**0.5 * (1 + 0.11**2) ** (0.5 * -0.5 / 2)
        V_R = sqrt((1 + cov**2) * (1 + 0.11**2) ** 0.25 - 1)
        assert row(folder, "Light", edition).beta == pytest.approx(ncc(nominal * mean, V_R, *S))


def test_factors_may_be_formulas(tmp_path):
    folder = write_review(
        tmp_path,
        combinations="edition,combination,G,Q\nOld,All,xi * 1.35,psi * gamma",
        capacity_factors="edition,resistance,phi\nOld,Concrete,1 / gamma_M",
        factors="edition,factor,value\nOld,xi,0.85\nOld,psi,0.7\nOld,gamma,1.5\nOld,gamma_M,1.1",
    )
    expected = (0.85 * 1.35 * 2 + 0.7 * 1.5 * 3) * 1.1
    assert row(folder, "Light", "Old").nominal_resistance == pytest.approx(expected)
    assert results_of(folder)["changes"].empty


def test_a_changed_nominal_load_alters_the_design_but_not_the_load(tmp_path):
    folder = write_review(tmp_path, nominal_loads="edition,action,old,new\nNew,Q,2.0,1.5")
    nominal = (1.2 * 2 + 1.5 * 3 * 0.75) / 0.85
    assert row(folder, "Light", "New").beta == pytest.approx(ncc(1.15 * nominal, 0.15, *S))


def test_a_maximum_is_raised_to_the_ratio_of_the_periods(tmp_path):
    actions = """
        action,kind,distribution,bias,cov,period
        G,permanent,normal,1.05,0.10,1
        Q,variable,gumbel,0.3,0.4,5
    """
    # A Gumbel maximum shifts by σ·√6/π·ln n and keeps its spread.
    mean = 0.3 + 0.12 * sqrt(6) / np.pi * log(10)
    expected = ncc(R, 0.15, *total((2.1, 0.1), (3 * mean, 0.12 / mean)))
    assert row(write_review(tmp_path, actions=actions), "Light", "New").beta == pytest.approx(
        expected
    )


WIND = {
    "actions": """
        action,kind,distribution,bias,cov,point_in_time_bias,point_in_time_cov
        G,permanent,normal,1.05,0.10,,
        Q,variable,gumbel,0.60,0.35,0.25,0.6
        W,variable,gumbel,0.70,0.35,,
    """,
    "combinations": """
        edition,combination,G,Q,W
        Old,Wind,1.2,0.4,1
        Old,Gravity,1.2,1.5,
        New,Wind,1.2,0.4,1
        New,Gravity,1.2,1.5,
        New,Uplift,0.9,,1
    """,
    "situations": """
        situation,resistance,G,Q,W
        Roof,Concrete,-2,-1,5
        Ballasted,Concrete,-10,,9
        Column,Concrete,1,2,3
        Sheltered,Concrete,-1,,-1
    """,
}


def test_self_weight_against_uplift_joins_the_resistance(tmp_path):
    found = row(write_review(tmp_path, **WIND), "Roof", "New")
    nominal = (5 - 0.9 * 2) / 0.85
    assert (found.combination, found.status) == ("Uplift", "ok")
    assert found.beta == pytest.approx(ncc(*total((1.15 * nominal, 0.15), (2.1, 0.1)), 3.5, 0.35))


def test_crediting_self_weight_above_one_is_flagged(tmp_path):
    results = results_of(write_review(tmp_path, **WIND))
    assert "factor above 1" in row(tmp_path, "Roof", "Old").status
    assert "factor above 1" in results["changes"].status.iloc[0]
    assert [(w.file, w.column) for w in results.study.warnings] == [("combinations.csv", "G")]


def test_an_edition_may_require_no_resistance(tmp_path):
    found = row(write_review(tmp_path, **WIND), "Ballasted", "New")
    assert (found.nominal_resistance, found.status) == (0, indices.NO_RESISTANCE)
    assert found.beta == pytest.approx(ncc(10.5, 0.1, 6.3, 0.35))


@pytest.mark.parametrize("method", ["lognormal", "form", "integration"])
def test_with_no_adverse_action_failure_is_impossible(tmp_path, method):
    wind = WIND | {"actions": WIND["actions"].replace("permanent,normal", "permanent,lognormal")}
    found = row(write_review(tmp_path, by(method), **wind), "Sheltered", "New")
    assert (found.beta, found.pf) == (np.inf, 0)
    assert "impossible" in found.status


def test_each_variable_action_leads_in_turn(tmp_path):
    wind = WIND | {"actions": WIND["actions"].replace("0.70,0.35,,", "0.70,0.35,0,")}
    resistance = 1.15 * (1.2 + 0.8 + 3) / 0.85, 0.15
    imposed_leads = ncc(*resistance, *total((1.05, 0.1), (1.2, 0.35)))
    wind_leads = ncc(*resistance, *total((1.05, 0.1), (0.5, 0.6), (2.1, 0.35)))
    found = row(write_review(tmp_path, **wind), "Column", "New")
    assert found.beta == pytest.approx(min(imposed_leads, wind_leads))
    assert row(tmp_path, "Column", "New", "calculation").leading_action == "W"


def test_a_companion_without_a_point_in_time_model_takes_its_maximum(tmp_path):
    resistance = 1.15 * 5 / 0.85, 0.15
    imposed_leads = ncc(*resistance, *total((1.05, 0.1), (1.2, 0.35), (2.1, 0.35)))
    assert row(write_review(tmp_path, **WIND), "Column", "New").beta == pytest.approx(imposed_leads)


def test_serviceability_situations_use_their_own_combinations(tmp_path):
    folder = write_review(
        tmp_path,
        combinations="edition,combination,limit_state,G,Q\nOld,U,,1.2,1.5\nOld,S,SLS,1,0.7",
        capacity_factors="edition,resistance,phi\nOld,Concrete,1",
        situations="situation,resistance,limit_state,G,Q\nA,Concrete,,1,1\nB,Concrete,SLS,1,1",
    )
    expected = [1.2 + 1.5, 1 + 0.7]
    assert list(results_of(folder)["beta"].nominal_resistance) == pytest.approx(expected)


def test_exact_methods_agree_with_quadrature(tmp_path):
    situations = "situation,resistance,G,Q\nImposed,Concrete,,1"
    folder = write_review(tmp_path, by("integration", "simulation", "sorm"), situations=situations)
    zeta = sqrt(log(1 + 0.15**2))
    resistance = stats.lognorm(zeta, scale=1.15 * 1.5 / 0.8 / sqrt(1 + 0.15**2))
    scale = 0.21 * sqrt(6) / np.pi
    load = stats.gumbel_r(0.6 - np.euler_gamma * scale, scale)
    pf, _ = integrate.quad(lambda x: resistance.pdf(x) * load.sf(x), 0.3, 8, epsabs=0)
    exact, simulated, second_order = results_of(folder)["beta"].iloc[:3].itertuples()
    assert exact.beta == pytest.approx(stats.norm.isf(pf), abs=1e-3)
    assert second_order.beta == pytest.approx(stats.norm.isf(pf), abs=5e-3)
    assert simulated.beta == pytest.approx(stats.norm.isf(pf), abs=0.05)
    assert simulated.beta_lower < simulated.beta < simulated.beta_upper


TWIN_LOADS = {
    "actions": """
        action,kind,distribution,bias,cov
        G,variable,lognormal,0.3,1.0
        Q,variable,lognormal,0.3,1.0
    """,
    "situations": "situation,resistance,G,Q\nTwin,Concrete,1,1",
}


def test_form_is_flagged_where_another_method_differs(tmp_path):
    # Either heavy-tailed load can fail the member alone, and FORM counts only one of them.
    found = results_of(write_review(tmp_path, by("form", "integration"), **TWIN_LOADS))["beta"]
    assert found.beta.iloc[0] - found.beta.iloc[1] > 0.1
    assert "differs by more than 0.1" in found.status.iloc[0]
    assert found.status.iloc[1] == "ok"


def test_governing_situations_are_cross_checked_unasked(tmp_path):
    results = results_of(write_review(tmp_path, by("form", "cornell"), **TWIN_LOADS))
    assert not results["cross_checks"].agrees.any()
    assert list(results["beta"].status.str.count("FORM differs")) == [1, 0, 1, 0]


def test_design_points_lie_on_the_limit_state(tmp_path):
    points = results_of(write_review(tmp_path, by("form")))["situation_design_points"]
    for _, terms in points.groupby(["situation", "edition"]):
        assert (terms.value * np.sign(terms.alpha)).sum() == pytest.approx(0, abs=1e-6)
        assert (terms.alpha**2).sum() == pytest.approx(1)


def test_pieces_join_to_the_whole(tmp_path, monkeypatch):
    folder = write_review(tmp_path, by("form", "cornell"), **WIND)
    whole = results_of(folder)["beta"]
    monkeypatch.setattr(indices, "_FAST_PIECE", 3)
    pd.testing.assert_frame_equal(results_of(folder)["beta"], whole, check_exact=True)


def test_differences_name_what_changed_and_nothing_else(tmp_path):
    differences = results_of(write_review(tmp_path))["differences"]
    assert differences[["aspect", "before", "after"]].to_numpy().tolist() == [
        ["combinations", "1.25G + 1.5Q", "1.35G; 1.2G + 1.5Q"],
        ["capacity factor", "φ = 0.8", "φ = 0.85"],
    ]


# The printed indices are from Johnston (2011), in his comparison with the targets. The others are
# the NCC equation, worked in NumPy from his Appendix 1 with the variances of G and Q added.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("situation", "edition", "printed", "variances_added"),
    [
        ("Two storeys", "AS 2870:1996", 1.0, 1.494),
        ("Two storeys", "AS 2870:2011", 1.0, 1.494),
        ("Two storeys", "AS/NZS 1170.0", 3.0, 4.956),
        ("One storey", "AS 2870:2011", 1.6, 2.547),
        ("One storey", "AS/NZS 1170.0", 2.7, 4.325),
    ],
)
def test_the_flagship_gives_the_published_indices(situation, edition, printed, variances_added):
    beta = results_of("as2870")["beta"].set_index(["situation", "edition", "method"]).beta
    assert round(beta[situation, edition, "lognormal-rss"], 1) == printed
    assert beta[situation, edition, "lognormal"] == pytest.approx(variances_added, abs=5e-4)


@pytest.mark.parametrize("method", ["lognormal", "form"])
def test_situations_that_differ_only_in_scale_keep_their_order(tmp_path, method):
    rows = [f"S{n},Concrete,{n * 1.7},{n * 0.3}" for n in range(1, 31)]
    situations = "\n".join(["situation,resistance,G,Q", *rows])
    settings = SETTINGS.replace("lognormal", method)
    results = results_of(write_review(tmp_path, settings, situations=situations))
    assert list(results["governing"].situation) == [f"S{n}" for n in range(1, 31)]
    assert set(results["beta_statistics"].lowest_situation) == {"S1"}
