"""Sweeps, statistics, and the choice of governing situations."""

import numpy as np
import pytest

from betareview.analyses.review import batches
from support.equations import ncc_beta
from support.explanations import MIXED, review, settings
from support.results import problems_of, results_of
from support.studies import write_review, write_study

GRAVITY = "situation,resistance,G,Q,target\nFloor,Steel,10,0.5,3.8"


def gravity_beta(G, Q, effect, phi=0.9):
    return ncc_beta(1.15 * effect / phi, 0.15, (1.05 * G, 0.1), (0.6 * Q, 0.35))


def test_the_load_ratio_sweep_finds_the_kink(tmp_path):
    rows = review(tmp_path, situations=GRAVITY)["load_ratio_sweep"]
    Q = rows["ratio"].to_numpy()
    effect = np.maximum(1.35 * (1 - Q), 1.2 * (1 - Q) + 1.5 * Q)
    assert rows["beta"].to_numpy() == pytest.approx(gravity_beta(1 - Q, Q, effect))
    # 1.35G meets 1.2G + 1.5Q at Q/(G + Q) = 1/11.
    assert rows.loc[rows["kink"], "ratio"].item() == pytest.approx(1 / 11)
    assert rows.loc[rows["beta"].idxmin(), "kink"]
    assert set(rows.loc[Q < 0.09, "combination"]) == {"Permanent"}
    assert set(rows.loc[Q > 0.1, "combination"]) == {"Gravity"}


def test_each_curve_passes_through_its_situation(tmp_path):
    results = review(tmp_path, "form")
    own = results["load_ratio_sweep"].query("own_ratio").set_index("situation")
    beta = results["beta"].set_index("situation")["beta"]
    assert own["definition"].to_dict() == {
        "Heavy": "Q/(G + Q)",
        "Frame": "W/(G + Q + W)",
        "Roof": "W/(|G| + W)",
    }
    assert list(own["beta"]) == pytest.approx(list(beta[own.index]), abs=1e-6)


def test_uplift_has_a_kink_where_resistance_is_first_needed(tmp_path):
    rows = review(tmp_path)["load_ratio_sweep"].query("situation == 'Roof' and kink")
    assert list(rows["ratio"]) == pytest.approx([0.9 / 1.9])  # where W = 0.9|G|


def test_a_load_factor_gives_way_to_another_combination(tmp_path):
    more = "  factor_sweep: {factor: Q, low: 0, high: 6, points: 7}"
    rows = review(tmp_path, more=more, situations=GRAVITY)["factor_sweep"]
    assert list(rows["value"]) == [0, 1, 1.5, 2, 3, 4, 5, 6]
    effect = np.maximum(13.5, 12 + 0.5 * rows["value"].to_numpy())
    assert rows["beta"].to_numpy() == pytest.approx(gravity_beta(10, 0.5, effect))
    assert rows["combination"].iloc[[0, -1]].tolist() == ["Permanent", "Gravity"]


def test_phi_can_be_swept(tmp_path):
    more = "  factor_sweep: {factor: phi}"
    rows = review(tmp_path, more=more, situations=GRAVITY)["factor_sweep"]
    expected = gravity_beta(10, 0.5, 13.5, rows["value"].to_numpy())
    assert rows["beta"].to_numpy() == pytest.approx(expected)
    assert set(rows["meets_target"]) == {True, False}  # the default range reaches the remedy


def test_a_named_factor_can_be_swept_even_through_a_division_by_zero(tmp_path):
    rows = review(
        tmp_path,
        more="  factor_sweep: {factor: gamma_M, low: 0, high: 2, points: 3}",
        situations=GRAVITY,
        capacity_factors="edition,resistance,phi\nCode,Steel,1 / gamma_M",
        factors="edition,factor,value\nCode,gamma_M,1.1",
    )["factor_sweep"]
    expected = gravity_beta(10, 0.5, 13.5, 1 / np.array([np.nan, 1, 1.1, 2]))
    assert rows["beta"].to_numpy() == pytest.approx(expected, nan_ok=True)
    assert list(rows["status"] == "ok") == [False, True, True, True]


def test_statistics_are_weighted_and_leave_out_infinite_indices(tmp_path):
    situations = """
        situation,resistance,G,Q,target,weight
        A,Steel,10,0,3.8,3
        B,Steel,5,5,2.0,1
        Unloaded,Steel,-1,0,3.8,4
    """
    row = review(tmp_path, situations=situations)["beta_statistics"].squeeze()
    a, b = gravity_beta(10, 0, 13.5), gravity_beta(5, 5, 13.5)
    assert row["weighted_mean"] == pytest.approx((3 * a + b) / 4)
    assert row["weighted_sd"] == pytest.approx(abs(a - b) * np.sqrt(3) / 4)
    assert (row["minimum"], row["lowest_situation"]) == (pytest.approx(a), "A")
    assert (row["share_below_target"], row["not_finite"]) == (3 / 8, 1)


def test_close_examination_takes_the_worst_and_the_nearest_to_its_target(tmp_path):
    lines = [f"S{target},Steel,10,0,{target}" for target in (1, 2.75, 2, 5, 4)]  # β is 2.73
    situations = "\n".join(["situation,resistance,G,Q,target", *lines])
    results = review(tmp_path, more="  governing_situations: 2", situations=situations)
    for table in ("factor_sweep", "robustness", "method_robustness"):
        assert list(results[table]["situation"].unique()) == ["S5", "S2.75"]
    assert results["remedies"]["situation"].nunique() == 3


@pytest.mark.slow
@pytest.mark.parametrize("table", ["attribution", "remedies", "risk"])
def test_pieces_join_into_the_same_table(tmp_path, monkeypatch, table):
    study = write_review(tmp_path, settings(more="risk: {action: Q}"))
    whole = results_of(study)[table]
    monkeypatch.setattr(batches, "_CLOSED_FORM_PIECE", 1)
    assert results_of(study)[table].to_csv() == whole.to_csv()


@pytest.mark.parametrize(
    ("more", "setting", "words"),
    [
        ("  load_ratio: {action: S}", "review.load_ratio.action", "'S' is not an action"),
        ("  load_ratio: {low: 0.8, high: 0.2}", "review.load_ratio", "from 0.8 to 0.2"),
        ("  factor_sweep: {factor: ph}", "review.factor_sweep.factor", "Did you mean 'phi'"),
        ("  factor_sweep: {low: 1}", "review.factor_sweep", "only one end"),
        (
            "  factor_sweep: {factor: phi, low: 0, high: 1}",
            "review.factor_sweep.low",
            "cannot be 0",
        ),
        ("  factor_sweep: {points: 5000}", "review.factor_sweep.points", "201"),
        ("  robustness: {bias: 10}", "review.robustness.bias", "0.5"),
        ("risk: {action: E}", "risk.action", "'E' is not an action"),
    ],
)
def test_bad_settings_are_named(tmp_path, more, setting, words):
    (problem,) = problems_of(write_study(tmp_path, settings(more=more), **MIXED))
    assert problem.column == setting
    assert words in str(problem)
