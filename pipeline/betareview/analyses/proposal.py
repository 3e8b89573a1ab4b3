"""The evidence and impact of a Proposal for Change: each situation before and after."""

import numpy as np
import pandas as pd

from betareview.analyses.columns import meets, size_change
from betareview.analyses.results import Results, ResultTable
from betareview.analyses.review.inputs import inputs_of
from betareview.reliability.status import OK
from betareview.study.inputs.proposal import proposable


def _situations(results: Results) -> pd.DataFrame:
    study = results.study
    assert study.settings.proposal is not None
    choices = proposable(study)
    proposed = study.settings.proposal.edition or next(iter(choices))
    inputs = inputs_of(results)
    reviewed = results["beta"][results["beta"]["method"] == inputs.method]
    before = reviewed[reviewed["edition"] == choices[proposed]].reset_index(drop=True)
    if proposed in inputs.editions:
        after = reviewed[reviewed["edition"] == proposed].reset_index(drop=True)
        target = before["target"]
    else:
        rows = results["calibration_beta"]
        after = rows[rows["edition"] == proposed].reset_index(drop=True)
        # Matching the present β is an aim, not a requirement that a situation can fail.
        scenario = results["calibration_scenarios"].set_index("scenario").loc[proposed]
        target = before["target"] if str(scenario["aim"]) == "present" else after["target"]
    present, resized = (side["nominal_resistance"].to_numpy() for side in (before, after))
    portfolio = inputs.portfolio
    return pd.DataFrame(
        {
            "situation": before["situation"],
            "resistance": portfolio.resistance_names,
            "existing": choices[proposed],
            "proposed": proposed,
            "weight": portfolio.weight,
            "target": target,
            "beta_existing": before["beta"],
            "beta_proposed": after["beta"],
            "met_existing": meets(before["beta"].to_numpy(), target.to_numpy()),
            "met_proposed": meets(after["beta"].to_numpy(), target.to_numpy()),
            "size_change": size_change(resized, present),
            "status": before["status"].where(before["status"] != OK, after["status"]),
        }
    )


def _impact(results: Results) -> pd.DataFrame:
    rows = results["proposal"]
    groups = [*rows.groupby("resistance", sort=False), ("", rows)]
    return pd.DataFrame([{"resistance": name, **_summary(group)} for name, group in groups])


def _summary(rows: pd.DataFrame) -> dict[str, float]:
    change = rows["size_change"]
    weight = rows["weight"].where(change.notna()).sum()
    return {
        "situations": len(rows),
        "with_target": rows["target"].count(),
        "below_existing": (~rows["met_existing"]).sum(),
        "below_proposed": (~rows["met_proposed"]).sum(),
        "lowest_existing": rows["beta_existing"].min(),
        "lowest_proposed": rows["beta_proposed"].min(),
        "mean_change": (change * rows["weight"]).sum() / weight if weight else np.nan,
        "least_change": change.min(),
        "greatest_change": change.max(),
    }


TABLES = (
    ResultTable("proposal", "Each situation before and after the proposed change", _situations),
    ResultTable("proposal_impact", "The proposal's effect by resistance, then on all", _impact),
)
