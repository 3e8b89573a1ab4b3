"""Each remedy is typed back in as an edition, and must meet its target."""

import math

import pandas as pd
import pytest

from support.explanations import MIXED, beta_of, csv, frame, review
from support.results import results_of


def fed_back(folder, rows, method, value="required", where="combination"):
    """Return β of each remedy's situation under an edition that adopts that remedy."""
    editions, phis = [], []
    for index, row in rows.iterrows():
        rules = frame(MIXED["combinations"]).assign(edition=f"R{index}")
        if row["lever"] != "phi":
            rules.loc[rules["combination"] == row[where], row["lever"]] = row[value]
        editions.append(rules)
        phis.append(f"R{index},Steel,{row[value] if row['lever'] == 'phi' else 0.9!r}")
    results = review(
        folder,
        method,
        combinations=csv(pd.concat(editions)),
        capacity_factors="\n".join(["edition,resistance,phi", *phis]),
        situations=csv(frame(MIXED["situations"]).merge(rows["situation"].drop_duplicates())),
    )
    return [beta_of(results, row["situation"], f"R{index}") for index, row in rows.iterrows()]


def targets(rows):
    return rows["situation"].map(frame(MIXED["situations"]).set_index("situation")["target"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "method",
    [
        "lognormal",
        "lognormal-rss",
        "lognormal-approximate",
        "cornell",
        "form",
        "sorm",
        "integration",
    ],
)
def test_every_remedy_just_meets_its_target(tmp_path, method):
    rows = review(tmp_path / "a", method)["remedies"].dropna(subset="required")
    assert len(rows) >= 9
    surplus = fed_back(tmp_path / "b", rows, method) - targets(rows)
    assert surplus.between(0, 1e-4).all()


@pytest.mark.slow
def test_a_simulated_remedy_meets_its_target(tmp_path):
    situations = "situation,resistance,G,Q,W,target\nHeavy,Steel,10,0.5,0,3.8"
    rows = review(tmp_path / "a", "simulation", situations=situations)["remedies"]
    assert list(rows["lever"]) == ["phi", "G", "Q"]
    assert (fed_back(tmp_path / "b", rows, "simulation") - targets(rows)).between(0, 0.05).all()


def test_rounding_is_to_the_safe_side(tmp_path):
    rows = review(tmp_path / "a")["remedies"]
    assert ((rows["rounded"] - rows["required"]).abs() < 0.01).all()
    assert (fed_back(tmp_path / "b", rows, "lognormal", "rounded") >= targets(rows)).all()


def test_only_missed_targets_and_acting_actions_are_listed(tmp_path):
    rows = review(tmp_path)["remedies"]
    assert list(rows.columns[:5]) == ["situation", "edition", "lever", "present", "required"]
    assert rows.groupby("situation")["lever"].agg(list).to_dict() == {
        "Heavy": ["phi", "G", "Q"],
        "Frame": ["phi", "G", "Q", "W"],
        "Roof": ["phi", "G", "W"],
    }


def test_another_combination_is_offered_if_the_governing_one_lacks_the_action(tmp_path):
    rows = review(tmp_path / "a")["remedies"].query("other_combination != ''")
    named = rows[["situation", "lever", "combination", "present", "other_combination"]]
    assert named.to_numpy().tolist() == [["Heavy", "Q", "Permanent", 0, "Gravity"]]
    found = fed_back(tmp_path / "b", rows, "lognormal", "other_rounded", "other_combination")
    # By SciPy, the NCC equation meets 3.8 at a factor of 9.484 on Q, and gives 3.801 at 9.49.
    assert found == pytest.approx([3.801], abs=0.001)


def test_the_flagship_by_closed_form():
    # Johnston (2011), Appendix 1: G = 4.125 and Q = 2, so the mean load G + 0.74Q is 5.605, the
    # design load 1.2G + 1.5Q is 4.95 + 3.0 = 7.95, and R_n is 7.95/0.8 = 9.9375.
    C_R, C_S = 1 + 0.15**2, 1 + 0.10**2 + 0.25**2
    needed = 5.605 * math.sqrt(C_R / C_S) * math.exp(3.1 * math.sqrt(math.log(C_R * C_S))) / 1.377
    rows = results_of("as2870")["remedies"].query("edition == 'AS/NZS 1170.0'")
    expected = [7.95 / needed, (0.8 * needed - 3.0) / 4.125, (0.8 * needed - 4.95) / 2]
    assert list(rows["required"]) == pytest.approx(expected, rel=1e-6)
    assert list(rows["extra_resistance"]) == pytest.approx([needed / 9.9375 - 1] * 3, rel=1e-5)


def test_no_value_passes_the_ceiling_of_a_normal_resistance(tmp_path):
    resistances = "resistance,distribution,bias,cov\nSteel,normal,1.15,0.30"
    rows = review(tmp_path, "form", resistances=resistances)["remedies"].query(
        "situation == 'Heavy'"
    )
    assert rows["required"].isna().all()
    assert rows["status"].str.endswith("β does not pass 3.33").all()  # 1/V_R


def test_phi_cannot_help_where_no_resistance_is_required(tmp_path):
    situations = "situation,resistance,G,W,target\nBallast,Steel,-12,10,3.3"
    rows = review(tmp_path, situations=situations)["remedies"].set_index("lever")
    assert math.isnan(rows.at["phi", "required"])
    assert "requires no resistance" in rows.at["phi", "status"]
    assert rows.at["G", "required"] < 0.9 < 1.0 < rows.at["W", "required"]


def test_an_opposing_action_cannot_have_a_negative_factor(tmp_path):
    situations = "situation,resistance,G,W,target\nCanopy,Steel,-0.1,10,3.3"
    row = review(tmp_path, situations=situations)["remedies"].set_index("lever").loc["G"]
    assert math.isnan(row["required"])
    assert "no credit at all" in row["status"]


def test_a_changed_nominal_load_scales_the_factor_that_is_needed(tmp_path):
    plain = review(tmp_path / "a")["remedies"]
    halved = review(tmp_path / "b", nominal_loads="edition,action,old,new\nCode,W,2,1")["remedies"]
    pick = "situation == 'Roof' and lever == 'W'"
    assert halved.query(pick)["required"].item() == pytest.approx(
        2 * plain.query(pick)["required"].item()
    )
