"""No unsafe pass: each kind of study on which a method, or a quiet assumption, misleads.

Expected indices are by SciPy's quadrature of the same distributions, or by a closed form.
"""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from support.results import results_of
from support.studies import SETTINGS, write_review, write_study

G = "action,kind,distribution,bias,cov,period\nG,permanent,normal,1.05,0.1,\n"
ONE_EDITION = {
    "combinations": "edition,combination,G,Q\nOld,A,1.35,\nOld,B,1.2,1.5",
    "capacity_factors": "edition,resistance,phi\nOld,Concrete,0.8",
}
NCC = """
format: 1
title: A rafter
library:
  editions: ["AS/NZS 1170.0:2002"]
  actions: {G: ncc-2025-permanent, Q: ncc-2025-imposed, W: ncc-2025-wind-2}
review:
  reference_period: 1
  targets: ncc-2025
"""


def lognormal(mean, cov):
    zeta = np.sqrt(np.log1p(cov**2))
    return stats.lognorm(zeta, scale=mean * np.exp(-(zeta**2) / 2))


def gumbel(mean, cov):
    scale = mean * cov * np.sqrt(6) / np.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


def by_quadrature(resistance, load):
    """Return β of one resistance against one load."""

    def density(u):
        return resistance.cdf(load.isf(stats.norm.sf(u))) * stats.norm.pdf(u)

    return stats.norm.isf(integrate.quad(density, -8, 12, epsabs=0, points=[0, 2, 4, 6])[0])


def review(folder, situations, settings=SETTINGS, **tables):
    text = f"situation,resistance,G,Q,target\n{situations}"
    return results_of(write_review(folder, settings, **(ONE_EDITION | tables), situations=text))


def under_ncc(folder, situations, settings=NCC, phi=0.9):
    return results_of(
        write_study(
            folder,
            settings,
            resistances="resistance,distribution,bias,cov\nSteel,lognormal,1.15,0.11",
            capacity_factors=f"edition,resistance,phi\nAS/NZS 1170.0:2002,Steel,{phi}",
            situations=f"situation,resistance,G,Q,W,importance_level\n{situations}",
        )
    )


def test_a_pass_that_exact_beta_denies_depends_on_the_method(tmp_path):
    # A Weibull resistance has a far longer lower tail than the lognormal equation assumes.
    resistances = "resistance,distribution,bias,cov\nConcrete,weibull,1.6,0.2"
    row = review(tmp_path, "A,Concrete,0,1,3.8", resistances=resistances)["beta"].squeeze()
    shape = 5.7974  # the Weibull shape whose CoV is 0.2
    strength = stats.weibull_min(shape, scale=1.6 * 1.5 / 0.8 / stats.weibull_min(shape).mean())
    assert row.exact_beta == pytest.approx(by_quadrature(strength, gumbel(0.6, 0.35)), abs=0.005)
    assert row.exact_beta < 3.8 < row.beta
    assert (row.verdict, row.meets_target, row.status) == ("depends on method", True, "ok")


def test_without_the_check_no_verdict_is_given(tmp_path):
    row = review(tmp_path, "A,Concrete,1,1,3", SETTINGS + "  exact_check: no")["beta"].squeeze()
    assert np.isnan(row.exact_beta)
    assert row.verdict == "unchecked"


def test_a_load_with_a_negative_mean_gives_no_closed_form_and_never_helps(tmp_path):
    results = review(
        tmp_path,
        "With,Concrete,1,0.05,3\nWithout,Concrete,1,0,3",
        SETTINGS + "  reference_period: 1",
        actions=G + "Q,variable,gumbel,0.6,0.45,50",
    )
    loaded, bare = results["beta"].itertuples()
    assert loaded.nominal_resistance == bare.nominal_resistance
    assert np.isnan(loaded.beta)
    assert loaded.exact_beta <= bare.exact_beta + 0.005


def test_one_model_uncertainty_multiplies_the_whole_effect(tmp_path):
    row = review(
        tmp_path,
        "A,Concrete,0,1,3",
        load_effects="distribution,bias,cov\nlognormal,1.1,0.2",
    )["beta"].squeeze()
    cov = np.sqrt((1 + 0.15**2) * (1 + 0.2**2) - 1)  # R/θ is lognormal
    ratio = lognormal(1.15 * 1.5 / 0.8 / 1.1 * (1 + 0.2**2), cov)
    assert row.exact_beta == pytest.approx(by_quadrature(ratio, gumbel(0.6, 0.35)), abs=0.005)


def test_a_remedy_that_cannot_work_says_so(tmp_path):
    # A normal resistance never passes β = 1/V_R = 3.33, whatever the lognormal equation says.
    resistances = "resistance,distribution,bias,cov\nConcrete,normal,1.15,0.3"
    results = review(tmp_path, "A,Concrete,1,1,3.8", resistances=resistances)
    remedy = results["remedies"].set_index("lever").loc["phi"]
    assert remedy["required"] > 0
    assert np.isnan(remedy["exact_required"])
    assert remedy["status"] != "ok"
    assert np.isnan(results["members"]["required_phi"].item())


def test_a_trace_of_wind_does_not_lower_the_ncc_minimum(tmp_path):
    table = under_ncc(tmp_path, "Calm,Steel,50,0,0,2\nBreeze,Steel,50,0,0.2,2")["beta"]
    assert list(table["target"]) == [4.3, 4.3]
    assert list(table["verdict"]) == ["misses", "misses"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "situations", "phi"),
    [
        ("load-reverses", "Roof,Steel,8,0,-40,2", 0.9),
        ("model-level", "Shed,Steel,1,0,4,1", 0.9),
        ("negligible-action", "Floor,Steel,10,100,0.001,2", 0.9),
        ("slipped-decimal", "Floor,Steel,1,1,0,2", 0.09),
    ],
)
def test_a_slip_is_a_doubt_that_its_author_can_accept(tmp_path, code, situations, phi):
    doubts = under_ncc(tmp_path, situations, phi=phi)["doubts"].set_index("code")
    assert not doubts["accepted"][code]
    accept = f"accept:\n- {{code: {code}, where: '{doubts['where'][code]}', reason: Meant.}}"
    accepted = under_ncc(tmp_path, situations, NCC + accept, phi)["doubts"]
    assert accepted.set_index("code")["accepted"][code]


@pytest.mark.parametrize(
    ("code", "actions"),
    [
        ("period-blank", G + "Q,variable,gumbel,0.35,0.45,"),
        (
            "period-on-every-part",
            "action,part,kind,distribution,bias,cov,period\nG,,permanent,normal,1.05,0.1,\n"
            "Q,load,variable,gumbel,0.35,0.45,1\nQ,model,variable,lognormal,1,0.2,1",
        ),
        (
            "uncertainty-on-each",
            "action,part,kind,distribution,bias,cov\nG,load,permanent,normal,1.05,0.1\n"
            "G,analysis,permanent,lognormal,1,0.15\nQ,load,variable,gumbel,0.6,0.35\n"
            "Q,analysis,variable,lognormal,1,0.15",
        ),
    ],
)
def test_a_model_that_is_probably_not_meant_is_a_doubt(tmp_path, code, actions):
    results = review(tmp_path, "A,Concrete,1,1,3.5", actions=actions)
    assert list(results["doubts"]["code"]) == [code]


def test_a_converted_target_that_turns_a_verdict_is_a_doubt(tmp_path):
    settings = SETTINGS + "  target_period: 1\n  convert_targets: yes"
    results = review(tmp_path, "A,Concrete,1,0,4.3", settings)
    assert results["beta"]["verdict"].item() == "meets"
    assert list(results["doubts"]["code"]) == ["converted-target"]


@pytest.mark.parametrize(("blank", "codes"), [("50,0", ["target-missing"]), ("1,1", [])])
def test_a_weak_situation_with_no_target_is_a_doubt(tmp_path, blank, codes):
    results = under_ncc(tmp_path, f"Floor,Steel,2,3,0,2\nOther,Steel,{blank},0,")
    assert results["members"]["verdict"].item() == "meets"
    assert list(results["doubts"]["code"]) == codes


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "rows", "codes"),
    [
        ("nominal_loads", "Old,Q,3,2.5\nNew,Q,2.5,2", ["nominal-load-chained"]),
        ("nominal_loads", "Old,Q,3,2.5\nNew,Q,3,2", []),
        ("load_effects", "Concrete,,lognormal,1,0.05\n,New,lognormal,1,0.2", ["row-overruled"]),
        ("load_effects", ",,lognormal,1,0.05\n,New,lognormal,1,0.2", []),
        ("load_durations", "Concrete,,G,0.6\nall,New,G,0.5", ["row-overruled"]),
        ("load_durations", "Concrete,,G,0.6\nall,New,Q,0.8", []),
    ],
)
def test_an_editions_row_that_does_less_than_it_seems_is_a_doubt(tmp_path, table, rows, codes):
    header = {
        "nominal_loads": "edition,action,old,new",
        "load_effects": "resistance,edition,distribution,bias,cov",
        "load_durations": "resistance,edition,action,factor",
    }[table]
    results = results_of(write_review(tmp_path, **{table: f"{header}\n{rows}"}))
    assert list(results["doubts"]["code"]) == codes


def test_a_sound_study_raises_no_doubt(tmp_path):
    situations = "Floor,Steel,2,3,0,2\nColumn,Steel,3,1,2,2\nRoof,Steel,-1,0,4,2"
    assert under_ncc(tmp_path, situations)["doubts"].empty


EFFECT = st.floats(0.1, 10)


@pytest.mark.slow
@given(EFFECT, EFFECT, st.floats(0.3, 1), st.sampled_from(["gumbel", "lognormal", "gamma"]))
def test_a_larger_bias_on_a_load_never_raises_exact_beta(tmp_path_factory, g, q, bias, family):
    low, high = (
        review(
            tmp_path_factory.mktemp("bias"),
            f"A,Concrete,{g},{q},3",
            actions=G + f"Q,variable,{family},{value},0.35,",
        )["beta"]["exact_beta"].item()
        for value in (bias, 1.1 * bias)
    )
    assert high <= low + 0.005


@pytest.mark.slow
@given(EFFECT, st.sampled_from([1, 5, 100]))
def test_beta_is_the_same_over_any_period_if_nothing_varies(tmp_path_factory, g, years):
    first, second = (
        review(
            tmp_path_factory.mktemp("period"),
            f"A,Concrete,{g},0,3",
            f"{SETTINGS}  reference_period: {period}",
        )["beta"][["beta", "exact_beta"]].to_numpy()
        for period in (50, years)
    )
    assert first == pytest.approx(second, abs=1e-9)


@pytest.mark.slow
@given(EFFECT, EFFECT, st.floats(1e-6, 0.1), st.floats(0.6, 1))
def test_a_further_action_never_turns_a_miss_or_a_verdict_unannounced(
    tmp_path_factory, g, q, share, phi
):
    situations = f"Without,Steel,{g},{q},0,2\nWith,Steel,{g},{q},{share * q},2"
    results = under_ncc(tmp_path_factory.mktemp("further"), situations, phi=phi)
    without, with_wind = results["beta"].itertuples()
    assert with_wind.nominal_resistance == without.nominal_resistance
    assert without.verdict == "meets" or with_wind.verdict != "meets"
    if share < 1e-3 and without.verdict != with_wind.verdict:
        assert "negligible-action" in set(results["doubts"]["code"])


def test_a_slip_in_the_factor_for_serviceability_is_doubted(tmp_path):
    doubts = results_of(
        write_review(
            tmp_path,
            combinations="edition,combination,limit_state,G\nOld,A,ULS,1.35\nOld,B,SLS,1",
            capacity_factors="edition,resistance,limit_state,phi\n"
            "Old,Concrete,ULS,0.8\nOld,Concrete,SLS,0.1",
            situations="situation,resistance,limit_state,G,target\n"
            "Strength,Concrete,ULS,1,2\nDeflection,Concrete,SLS,1,1.5",
        )
    )["doubts"]
    slips = doubts.loc[doubts["code"] == "slipped-decimal", ["where", "row"]]
    assert slips.to_numpy().tolist() == [["Old: φ of Concrete, serviceability", 3]]


@pytest.mark.parametrize(
    ("table", "rows", "where"),
    [
        ("load_effects", "distribution,bias,cov\nlognormal,1,0.7", "all, cov"),
        ("load_effects", "distribution,bias,cov\nlognormal,1,0.007", "all, cov"),
        ("load_durations", "resistance,action,factor\nConcrete,G,1.75", "Concrete, G"),
    ],
)
def test_a_slip_in_a_load_effect_or_duration_is_doubted(tmp_path, table, rows, where):
    doubts = results_of(write_review(tmp_path, **{table: rows}))["doubts"]
    assert list(doubts.loc[doubts["code"] == "slipped-decimal", "where"]) == [f"{table}: {where}"]
