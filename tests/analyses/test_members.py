"""A whole standard: amendments, γ_M, load duration, kinks, and the shipped Eurocode model."""

import numpy as np
import pytest

from support.commands import run
from support.results import problems_of, results_of, shipped_results
from support.studies import write_study

SETTINGS = "format: 1\ntitle: A proposal\nreview:\n  baseline: Present\n  target: 3.8"
TABLES = {
    "actions": """
        action,kind,distribution,bias,cov
        G,permanent,lognormal,1.05,0.1
        Q,variable,lognormal,0.7,0.3
    """,
    "resistances": "resistance,distribution,bias,cov\nBeam,lognormal,1.2,0.1",
    "editions": "edition,based_on\nPresent,AS/NZS 1170.0:2002\nDraft,Present",
    "factors": "edition,factor,value\nDraft,gamma_Q,1.4",
    "capacity_factors": "edition,resistance,phi\nPresent,Beam,0.8",
    "load_mixes": "resistance,G,Q\nall,1 - Q,0 to 0.8 step 0.4",
}


def study(folder, **tables):
    return write_study(folder, SETTINGS, **(TABLES | tables))


def ncc_equation(nominal, g, q):
    """Return β by the lognormal equation, for the models above."""
    load = 1.05 * g + 0.7 * q
    c_s, c_r = 1 + ((0.105 * g) ** 2 + (0.21 * q) ** 2) / load**2, 1.01
    return np.log(1.2 * nominal / load * np.sqrt(c_s / c_r)) / np.sqrt(np.log(c_r * c_s))


def test_an_amendment_changes_only_what_is_typed(tmp_path):
    members = results_of(study(tmp_path))["members"].set_index("edition")
    q = np.array([0, 0.4, 0.8])
    sizes = [np.maximum(1.35 * (1 - q), 1.2 * (1 - q) + gamma * q) / 0.8 for gamma in (1.5, 1.4)]
    means = [ncc_equation(size, 1 - q, q).mean() for size in sizes]
    assert list(members["mean_beta"]) == pytest.approx(means)
    assert members["delta_beta"]["Draft"] == pytest.approx(means[1] - means[0])
    assert members["size_change"]["Draft"] == pytest.approx((sizes[1] / sizes[0]).mean() - 1)


def test_a_kink_between_the_mixes_sets_the_least_beta(tmp_path):
    mixes = "resistance,G,Q\nall,1 - Q,0 to 0.4 step 0.4"
    member = results_of(study(tmp_path, load_mixes=mixes))["members"].iloc[0]
    q = 1 / 11  # where 1.35G meets 1.2G + 1.5Q
    assert member["least_beta"] == pytest.approx(ncc_equation(1.35 * (1 - q) / 0.8, 1 - q, q))
    assert member["situations"] == 2


@pytest.mark.slow
def test_a_member_just_meets_at_its_required_phi(tmp_path):
    required = results_of(study(tmp_path))["members"]["required_phi"][0]
    for phi, meets in (required * 0.9999, True), (required * 1.001, False):
        factors = f"edition,resistance,phi\nPresent,Beam,{phi}"
        members = results_of(study(tmp_path, capacity_factors=factors))["members"]
        assert (members["verdict"][0] == "meets") == meets


@pytest.mark.slow
@pytest.mark.parametrize(
    "factors",
    [
        "edition,resistance,gamma_m\nPresent,Beam,1.25",
        "edition,resistance,phi,gamma_m\nPresent,Beam,,1.25",
        "edition,resistance,from_library\nPresent,Beam,as3600-2009-bending",
    ],
)
def test_another_column_may_stand_in_for_phi(tmp_path, factors):
    members = results_of(study(tmp_path, capacity_factors=factors))["members"]
    # 0.8 is 1/1.25, and AS 3600-2009's φ for bending.
    assert list(members["phi"]) == pytest.approx([0.8, 0.8])


def test_a_row_with_no_factor_at_all_is_refused_once(tmp_path):
    factors = "edition,resistance,phi,gamma_m\nPresent,Beam,,"
    [problem] = problems_of(study(tmp_path, capacity_factors=factors))
    assert (problem.row, problem.cure) == (2, "Give every row its phi or gamma_m.")


def test_a_circle_of_editions_is_refused(tmp_path):
    editions = "edition,based_on\nPresent,Draft\nDraft,Present"
    assert {problem.file for problem in problems_of(study(tmp_path, editions=editions))} == {
        "editions.csv"
    }


def test_load_duration_lowers_the_real_strength_as_it_does_the_nominal(tmp_path):
    durations = "resistance,action,factor\nBeam,G,0.57\nBeam,Q,0.8"
    mixes = "resistance,G,Q\nBeam,1,0"
    row = results_of(study(tmp_path, load_durations=durations, load_mixes=mixes))["beta"].iloc[0]
    assert row["nominal_resistance"] == pytest.approx(1.35 / 0.8 / 0.57)
    assert row["beta"] == pytest.approx(ncc_equation(1.35 / 0.8, 1, 0))


@pytest.mark.slow
def test_the_eurocode_model_gives_its_published_figures():
    results = shipped_results("eurocode")
    assert len(results["expanded_situations"]) == 810
    assert len(results.study.tables["load_mixes"]) <= 30
    # Recomputed with OpenTURNS; JCSS CodeCal 2.0 prints 3.74, 3.44 and 3.38.
    means = results["beta_statistics"]["weighted_mean"]
    assert list(means) == pytest.approx([3.7415, 3.4454, 3.3835], abs=5e-5)
    assert results["audit"]["agrees"].sum() == 17


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["review", "submission"])
@pytest.mark.parametrize("form", [[], ["--xlsx"]])
def test_a_blank_study_has_no_prose_and_no_problem(tmp_path, kind, form):
    run("new", tmp_path / "mine", "--blank", kind, *form)
    assert not (tmp_path / "mine" / "notes").exists()
    assert run("check", tmp_path / "mine").stderr.strip() == "No problems."


@pytest.mark.slow
def test_the_library_can_be_filtered():
    listed = run("library", "--filter", "capacity weld").stdout
    assert "as4100-fillet-weld-sp" in listed
    assert "jcss-steel-weld" not in listed
