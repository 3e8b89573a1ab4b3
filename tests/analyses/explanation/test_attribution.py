"""The causes of a change, against closed forms."""

from itertools import combinations
from math import factorial, log, sqrt

import numpy as np
import pytest

from support.equations import ncc_beta
from support.explanations import settings
from support.results import results_of
from support.studies import write_review

CAUSES = ["combinations", "capacity factor", "resistance model", "action models"]
ALL_CHANGE = {
    "actions": """
        action,kind,distribution,bias,cov,edition
        G,permanent,normal,1.05,0.10,
        Q,variable,gumbel,0.60,0.35,
        Q,variable,gumbel,0.70,0.45,New
    """,
    "resistances": """
        resistance,distribution,bias,cov,edition
        Concrete,lognormal,1.15,0.15,
        Concrete,lognormal,1.25,0.10,New
    """,
}


def shares(results, situation, edition="New"):
    rows = results["attribution"].query("situation == @situation and edition == @edition")
    assert list(rows["cause"]) == CAUSES
    return rows["delta_beta"].to_numpy()


def test_the_flagship_owes_0_6_to_its_inconsistent_bias():
    # Johnston (2011), Appendix 1: the design loads are 1.2G + 1.5Q = 7.95 and G + 0.5Q = 5.125.
    spread = sqrt(log((1 + 0.15**2) * (1 + 0.10**2 + 0.25**2)))
    expected = [log(7.95 / 5.125) / spread, 0, log(1.377 / 1.15) / spread, 0]
    found = shares(results_of("as2870"), "Two storeys", "AS/NZS 1170.0")
    assert found == pytest.approx(expected, abs=1e-12)
    assert round(found[2], 1) == 0.6


def test_shares_are_shapley_values(tmp_path):
    def beta(made):
        effect = (1.2 if 0 in made else 1.25) * 2 + 1.5 * 3
        bias, cov = (1.25, 0.10) if 2 in made else (1.15, 0.15)
        imposed = (0.7 * 3, 0.45) if 3 in made else (0.6 * 3, 0.35)
        return ncc_beta(bias * effect / (0.85 if 1 in made else 0.8), cov, (2.1, 0.1), imposed)

    expected = [
        sum(
            factorial(size) * factorial(3 - size) / 24 * (beta({*made, cause}) - beta(made))
            for size in range(4)
            for made in combinations({0, 1, 2, 3} - {cause}, size)
        )
        for cause in range(4)
    ]
    results = results_of(write_review(tmp_path, **ALL_CHANGE))
    assert shares(results, "Light") == pytest.approx(expected, abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["cornell", "lognormal-rss", "form", "sorm", "integration"])
def test_causes_sum_to_the_change(tmp_path, method):
    results = results_of(write_review(tmp_path, settings(method), **ALL_CHANGE))
    sums = results["attribution"].groupby("situation", sort=False)["delta_beta"].sum()
    assert list(sums) == pytest.approx(list(results["changes"]["delta_beta"]), abs=1e-9)


def test_one_named_factor_is_split_between_the_rules_that_use_it(tmp_path):
    study = write_review(
        tmp_path,
        combinations="edition,combination,G,Q\nOld,A,k,k\nNew,A,k,k",
        capacity_factors="edition,resistance,phi\nOld,Concrete,1/k\nNew,Concrete,1/k",
        factors="edition,factor,value\nOld,k,1.2\nNew,k,1.3",
    )
    step = np.diff([ncc_beta(k, 0.15, (2.1, 0.1), (1.8, 0.35)) for k in (1.2, 1.3)]).item()
    assert shares(results_of(study), "Light") == pytest.approx([step, step, 0, 0])


def test_a_nominal_load_counts_under_combinations(tmp_path):
    study = write_review(
        tmp_path,
        combinations="edition,combination,G,Q\nOld,A,1.2,1.5\nNew,A,1.2,1.5",
        capacity_factors="edition,resistance,phi\nOld,Concrete,0.8\nNew,Concrete,0.8",
        nominal_loads="edition,action,old,new\nNew,Q,2.0,1.5",
    )
    results = results_of(study)
    old, new = (ncc_beta(2.4 + 4.5 * k, 0.15, (2.1, 0.1), (1.8, 0.35)) for k in (1, 0.75))
    assert shares(results, "Light") == pytest.approx([new - old, 0, 0, 0])
    row = results["load_factor_attribution"].query("situation == 'Light'").squeeze()
    assert (row["factor"], row["action"], row["value"]) == ("nominal load", "Q", 0.75)
    assert row["delta_beta"] == pytest.approx(new - old)


def test_load_factors_share_in_proportion_to_what_they_add():
    results = results_of("as2870")
    rows = results["load_factor_attribution"].query("situation == 'Two storeys'")
    whole = shares(results, "Two storeys", "AS/NZS 1170.0")[0]
    # The factor on G adds (1.2 − 1) × 4.125 = 0.825, and that on Q adds (1.5 − 0.5) × 2 = 2.
    assert list(rows["delta_beta"]) == pytest.approx(whole * np.array([0.825, 2.0]) / 2.825)


def test_load_factors_that_cancel_still_have_shares(tmp_path):
    # 1.5 × 2 + 1.5 × 3 = 1.2 × 2 + 1.7 × 3 = 7.5, and dβ/dF = 1 ÷ (F·√ln(C_R·C_S)).
    combinations = "edition,combination,G,Q\nOld,A,1.5,1.5\nNew,A,1.2,1.7"
    results = results_of(write_review(tmp_path, combinations=combinations))
    slope = 1 / (7.5 * sqrt(log((1 + 0.15**2) * (1 + (0.21**2 + 0.63**2) / 3.9**2))))
    rows = results["load_factor_attribution"].query("situation == 'Light'")
    assert list(rows["delta_beta"]) == pytest.approx([-0.6 * slope, 0.6 * slope], rel=1e-4)


def test_an_infinite_change_is_not_split(tmp_path):
    study = write_review(
        tmp_path,
        actions="action,kind,distribution,bias,cov\nG,permanent,constant,1,0\nQ,variable,constant,1,0",
        resistances="""
            resistance,distribution,bias,cov,edition
            Concrete,lognormal,1.15,0.15,
            Concrete,constant,1,0,New
        """,
    )
    results = results_of(study)
    assert np.isnan(shares(results, "Light")[:3]).all()
    assert results["attribution"]["status"].str.contains("infinite").all()


def test_one_edition_has_no_rows():
    rows = results_of("elms-frame")["attribution"]
    assert rows.empty
    assert list(rows.columns[:4]) == ["situation", "edition", "cause", "delta_beta"]
