"""The evidence and impact of a Proposal for Change: each situation before and after."""

from dataclasses import replace

import numpy as np
import pandas as pd

from betareview.analyses.calibration.runs import runs
from betareview.analyses.columns import meets, size_change, status_columns
from betareview.analyses.results import Results, ResultTable
from betareview.analyses.review.inputs import inputs_of
from betareview.declaration import (
    LIMIT_STATE,
    RESISTANCE,
    SITUATION,
    STATUS_COLUMNS,
    WEIGHT,
    flag,
    integer,
    number,
    text,
)
from betareview.standards.design import design
from betareview.standards.verdicts import DEPENDS
from betareview.status_codes import OK
from betareview.study.inputs.proposal import proposable


def _situations(results: Results) -> pd.DataFrame:
    study = results.study
    assert study.settings.proposal is not None
    choices = proposable(study)
    proposed = study.settings.proposal.edition or next(iter(choices))
    inputs = inputs_of(results)
    existing = inputs.editions[choices[proposed]]
    target = inputs.portfolio.target
    if proposed in inputs.editions:
        edition = inputs.editions[proposed]
    else:
        run = next(run for run in results.shared(runs) if run.scenario.name == proposed)
        edition = run.rounded.edition
        # A calibration's aim judges only what has no target. Matching the present β is no test.
        if run.scenario.options.target != "present":
            target = np.where(np.isnan(target), run.target, target)
    portfolio = replace(inputs.portfolio, target=target)
    before, after = (replace(inputs, portfolio=portfolio).judge(e) for e in (existing, edition))
    present, resized = (design(e, portfolio).nominal_resistance for e in (existing, edition))
    return pd.DataFrame(
        {
            "situation": portfolio.situations,
            "resistance": portfolio.resistance_names,
            "existing": existing.name,
            "proposed": proposed,
            "weight": portfolio.weight,
            "target": after.target,
            "beta_existing": before.beta,
            "beta_proposed": after.beta,
            "met_existing": meets(before.beta, before.target),
            "met_proposed": meets(after.beta, after.target),
            "size_change": size_change(resized, present),
            **status_columns(np.where(before.status != OK, before.status, after.status)),
            "exact_beta_existing": before.exact_beta,
            "exact_beta_proposed": after.exact_beta,
            "verdict_existing": before.verdict,
            "verdict_proposed": after.verdict,
            "limit_state": portfolio.limit_states,
            "target_existing": before.target,
        }
    )


def _impact(results: Results) -> pd.DataFrame:
    rows = results["proposal"]
    groups = [*rows.groupby("resistance", sort=False), ("", rows)]
    return pd.DataFrame([{"resistance": name, **_summary(group)} for name, group in groups])


def _by_member(results: Results) -> pd.DataFrame:
    return pd.DataFrame(
        {"resistance": name, "limit_state": state, **_summary(group)}
        for state, rows in results["proposal"].groupby("limit_state", sort=False)
        for name, group in [*rows.groupby("resistance", sort=False), ("", rows)]
    )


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
        "depending_existing": (rows["verdict_existing"] == DEPENDS).sum(),
        "depending_proposed": (rows["verdict_proposed"] == DEPENDS).sum(),
    }


_RESISTANCE_OR_ALL = text("resistance", "The resistance; blank for all together.")
_IMPACT = (
    integer("situations", "How many it has."),
    integer("with_target", "How many of them have a target."),
    integer("below_existing", "How many are below it now, by the first method."),
    integer("below_proposed", "How many would be."),
    number("lowest_existing", "The least β now."),
    number("lowest_proposed", "The least β under the proposal."),
    number("mean_change", "The weighted mean of the relative change in R_n."),
    number("least_change", "The least change."),
    number("greatest_change", "The greatest."),
    integer("depending_existing", "How many verdicts now depend on the method."),
    integer("depending_proposed", "How many would."),
)

TABLES = (
    ResultTable(
        "proposal",
        "Each situation before and after the proposed change",
        _situations,
        key=("situation",),
        columns=(
            SITUATION,
            RESISTANCE,
            text("existing", "The edition in force."),
            text("proposed", "The edition or calibration that is proposed."),
            WEIGHT,
            number("target", "Its own target or, if it has none, the calibration's aim."),
            number("beta_existing", "β now, by the first method."),
            number("beta_proposed", "β under the proposal."),
            flag("met_existing", "Whether β now reaches the target."),
            flag("met_proposed", "Whether the proposed β does."),
            number("size_change", "The proposed R_n ÷ the present one, less 1."),
            *STATUS_COLUMNS,
            number("exact_beta_existing", "Exact β now."),
            number("exact_beta_proposed", "Exact β under the proposal."),
            text("verdict_existing", "The verdict now, as in `beta`."),
            text("verdict_proposed", "The verdict under the proposal."),
            LIMIT_STATE,
            number("target_existing", "The target now, which another class of NCC 2025 may set."),
        ),
    ),
    ResultTable(
        "proposal_impact",
        "The proposal's effect by resistance, then on all",
        _impact,
        key=("resistance",),
        columns=(_RESISTANCE_OR_ALL, *_IMPACT),
    ),
    ResultTable(
        "proposal_members",
        "The same, with each limit state apart",
        _by_member,
        key=("resistance", "limit_state"),
        columns=(_RESISTANCE_OR_ALL, LIMIT_STATE, *_IMPACT),
    ),
)
