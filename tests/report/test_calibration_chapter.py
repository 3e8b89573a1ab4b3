"""What the calibration and the Proposal for Change say about studies unlike the shipped one."""

import numpy as np
import pytest

from betareview.report.compose import compose
from betareview.report.markdown import to_markdown
from support.calibrations import WEIGHTS, betas, sizes, write_calibration
from support.results import problems_of, results_of
from support.studies import SETTINGS, write_review

LOADS = "free: [gamma_G, gamma_Q]\ntarget: 3.8\n"


def report(folder):
    results = results_of(folder)
    return results, to_markdown(compose(results.study, results, "fingerprint"))


@pytest.mark.slow
def test_page_one_gives_the_mean_and_the_cost(tmp_path):
    results, text = report(write_calibration(tmp_path, LOADS))
    rounded = dict(results["calibration"][["factor", "rounded"]].to_numpy())
    before, after = (np.average(betas(**f), weights=WEIGHTS) for f in ({}, rounded))
    change = np.average(sizes(**rounded) / sizes() - 1, weights=WEIGHTS)
    page_one = text.partition("## Contents")[0]
    assert f"mean β goes from {before:.2f} under Code to {after:.2f}" in page_one
    assert f"rises by {change:.1%} on average" in page_one


@pytest.mark.slow
def test_a_calibration_leads_with_its_own_findings_and_figure(tmp_path):
    _, text = report(write_calibration(tmp_path, LOADS))
    page_one = text.partition("## Contents")[0]
    assert "aims at β = 3.8" in page_one.split("\n- ")[1]
    assert "calibration-beta.png" in page_one
    assert "review-beta.png" not in page_one
    assert "Set targets" not in text


@pytest.mark.slow
def test_limits_are_stated_and_a_broken_one_reaches_page_one(tmp_path):
    _, text = report(write_calibration(tmp_path, LOADS + "minimum_beta: 4.5\nlargest_change: 0.05"))
    assert "cannot keep the floor on β" in text.partition("## Contents")[0]
    assert "may change by more than 5%" in text


@pytest.mark.slow
def test_factors_that_did_not_converge_are_not_offered(tmp_path):
    _, text = report(write_calibration(tmp_path, "free: [gamma_M]\ntarget: 6", "cornell"))
    assert "has no reliable factors" in text.partition("## Contents")[0]


@pytest.mark.slow
def test_a_proposal_flags_each_heading_that_its_author_left_out(tmp_path):
    folder = write_calibration(tmp_path, LOADS, more="proposal:")
    (folder / "notes").mkdir()
    (folder / "notes" / "problem.md").write_text("Timber floors fall short.", encoding="utf-8")
    results, text = report(folder)
    assert text.count("Timber floors fall short.") == 1
    assert text.count("**Not provided.**") == 5
    assert "not ready to submit" in text.partition("## Contents")[0]
    assert "held against the calibration’s aim of β = 3.8" in text
    assert f"target is missed in {(betas() < 3.8).sum()} of 12 situations" in text
    assert sum(warning.file.startswith("notes/") for warning in results.study.warnings) == 5


@pytest.mark.slow
def test_a_review_can_propose_an_edition_without_calibrating(tmp_path):
    results, text = report(write_review(tmp_path, SETTINGS + "proposal:\n"))
    assert "proposes New in place of Old" in text
    heavy, light = (13.5 / 0.85) / (13.25 / 0.8), (6.9 / 0.85) / (7 / 0.8)
    assert list(results["proposal"]["size_change"]) == pytest.approx([heavy - 1, light - 1])


def test_the_baseline_cannot_be_proposed(tmp_path):
    (problem,) = problems_of(write_review(tmp_path, SETTINGS + "proposal: {edition: Old}\n"))
    assert problem.column == "proposal.edition"


@pytest.mark.slow
def test_strength_is_never_averaged_with_deflection(tmp_path):
    folder = write_calibration(
        tmp_path,
        "free: [gamma_Q]",
        more="proposal:",
        combinations="edition,combination,limit_state,Q\nCode,A,ULS,gamma_Q\nCode,B,SLS,0.7",
        situations="situation,resistance,limit_state,Q,target\nA,Steel,ULS,1,3.8\nB,Steel,SLS,1,0",
    )
    results, text = report(folder)
    # With one action, R_n is in proportion to its factor, and the deflection does not change.
    change = results["calibration"]["rounded"].item() / 1.5 - 1
    members = results["proposal_members"].query("resistance == 'Steel'")
    assert list(members["mean_change"]) == pytest.approx([change, 0])
    assert f"for the ultimate limit state rises by {change:.0%} on average" in text
    assert "partial factors at the ultimate limit state" in text
    assert set(results["calibration_state_factors"]["situations"]) == {1}


@pytest.mark.slow
def test_a_floor_that_is_broken_at_a_kink_is_not_said_to_hold(tmp_path):
    # 1.35G meets 1.2G + 1.5Q at Q = 1/11, between the listed mixes, where β is least.
    folder = write_calibration(
        tmp_path,
        "free: [phi_s]\nlargest_shortfall: 0\nstep: 0.01",
        more="proposal:",
        situations=None,
        load_mixes="resistance,G,Q,target\nSteel,1 - Q,0 to 0.4 step 0.2,3.3",
    )
    page_one = report(folder)[1].partition("## Contents")[0]
    assert "does not keep its floor between the listed situations" in page_one
    assert "Steel is not shown to meet the targets" in page_one
