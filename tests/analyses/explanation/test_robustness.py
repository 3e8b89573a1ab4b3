"""Varied assumptions are typed back into the study, and must give the same β."""

import math

import pytest

from support.equations import ncc_beta
from support.explanations import MIXED, beta_of, csv, frame, review
from support.results import results_of
from support.studies import write_review

FRAME = "situation,resistance,G,Q,W,target\nFrame,Steel,5,3,6,2.3"


def beta_with(folder, method, row, value):
    name = "resistances" if row.kind == "resistance" else "actions"
    column = "point_in_time_" * (row.kind == "point in time") + row.parameter
    table = frame(MIXED[name])
    table.loc[table.iloc[:, 0] == row.model, column] = value
    return beta_of(review(folder, method, situations=FRAME, **{name: csv(table)}), "Frame")


@pytest.mark.slow
@pytest.mark.parametrize(("method", "tolerance"), [("lognormal", 1e-7), ("form", 5e-3)])
def test_beta_is_the_target_at_each_flip(tmp_path, method, tolerance):
    rows = review(tmp_path, method, situations=FRAME)["robustness"].dropna(subset="flips_at")
    assert set(rows["kind"]) == {"resistance", "action", "point in time"}
    for row in rows.itertuples():
        assert beta_with(tmp_path, method, row, row.flips_at) == pytest.approx(2.3, abs=tolerance)
        assert row.flips_in_range == (row.low <= row.flips_at <= row.high)


@pytest.mark.slow
def test_each_assumption_is_varied_over_the_stated_range(tmp_path):
    more = "  robustness: {bias: 0.05, cov: 0.5}"
    rows = review(tmp_path, more=more, situations=FRAME)["robustness"]
    assert len(rows) == 12  # a bias and a CoV for one resistance, three maxima and two companions
    for row in rows.itertuples():
        assert row.high == pytest.approx(row.present * {"bias": 1.05, "cov": 1.5}[row.parameter])
        assert row.beta_high == pytest.approx(beta_with(tmp_path, "lognormal", row, row.high))


def test_a_bias_moves_beta_but_not_its_change(tmp_path):
    results = results_of(write_review(tmp_path))
    pick = (
        "situation == 'Light' and edition == 'New' and kind == 'resistance' and parameter == 'bias'"
    )
    row = results["robustness"].query(pick).squeeze()
    low = ncc_beta(0.9 * 1.15 * 6.9 / 0.85, 0.15, (2.1, 0.1), (1.8, 0.35))
    assert row["beta_low"] == pytest.approx(low)
    assert row["delta_beta_low"] == pytest.approx(row["delta_beta"], abs=1e-12)


def test_the_flagship_verdict_flips_with_the_method_and_the_claim_only_partly_holds():
    # Johnston's case by the NCC equation: 1.494 and 4.956, against 0.979 and 3.017.
    results, pick = (
        results_of("as2870"),
        "situation == 'Two storeys' and edition == 'AS/NZS 1170.0'",
    )
    methods = results["method_robustness"].query(pick).set_index("method")
    assert not methods.at["lognormal-rss", "flips"]
    assert methods.at["lognormal", "flips"]
    claims = results["change_robustness"].query(pick).set_index("varied")
    assert (claims.at["bias", "claim"], claims.at["method", "claim"]) == ("holds", "partly holds")
    assert claims.at["method", "delta_beta_shift"] == pytest.approx(3.462 - 2.038, abs=0.01)
    same = results["change_robustness"].query("edition == 'AS 2870:2011'")
    assert set(same["claim"]) == {"no change"}


def test_another_method_is_tried_without_being_asked_for(tmp_path):
    assert list(review(tmp_path)["method_robustness"]["method"].unique()) == ["lognormal", "form"]


def test_a_variation_that_the_distribution_cannot_take_has_a_status(tmp_path):
    resistances = (
        "resistance,distribution,bias,cov,lower,upper\nSteel,truncated normal,1.15,0.10,0.92,1.38"
    )
    rows = review(tmp_path, "form", resistances=resistances, situations=FRAME)["robustness"]
    bias, cov = rows.query("kind == 'resistance'").itertuples()
    assert bias.status == "ok"
    assert math.isnan(cov.beta_high)
    assert "cannot take" in cov.status


def test_without_a_target_nothing_flips():
    rows = results_of("elms-frame")["robustness"]
    assert rows["flips_at"].isna().all()
    assert rows["flips_in_range"].isna().all()


def test_the_model_uncertainty_of_the_load_effect_is_varied_too(tmp_path):
    def with_theta(folder, bias):
        theta = f"distribution,bias,cov\nlognormal,{bias},0.1"
        return results_of(write_review(tmp_path / folder, load_effects=theta))

    pick = "situation == 'Light' and edition == 'New'"
    varied = with_theta("now", 1)["robustness"].query(f"{pick} and kind == 'load effect'")
    assert list(varied["parameter"]) == ["bias", "cov"]
    typed = with_theta("high", 1.1)["beta"].query(pick)["beta"].item()
    assert varied["beta_high"].iloc[0] == pytest.approx(typed)
