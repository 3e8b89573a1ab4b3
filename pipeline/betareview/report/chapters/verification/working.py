"""What the workings of both procedures have in common."""

import math
from dataclasses import dataclass

import pandas as pd

from betareview.report.chapters.verification.editions import labels, titled
from betareview.report.kit import Results
from betareview.report.rows import Sourced, rows_of
from betareview.study.model import Study


@dataclass(frozen=True)
class AnnualAction(Sourced):
    """A row of ``ncc_actions``."""

    edition: str
    action: str
    bias: float
    cov: float
    point_in_time_bias: float
    point_in_time_cov: float
    load_factor: float
    target: float
    creep_target: float


def outside_method(results: Results, codes: list[str]) -> tuple[str, ...]:
    """Return the products that the method of some editions does not apply to."""
    rows = results["phi_verdicts"]
    return tuple(rows.loc[rows["code"].isin(codes) & ~rows["applies"], "product"].unique())


def worked_example(steps: pd.DataFrame, outside: tuple[str, ...]) -> pd.DataFrame:
    """Return the rows of the first product that the method covers, least φ first."""
    rows = steps[steps["phi"].between(0, math.inf, inclusive="neither")]
    rows = rows if rows["product"].isin(outside).all() else rows[~rows["product"].isin(outside)]
    return rows[rows["product"].isin(rows["product"][:1])].sort_values("phi", kind="stable")


def annual_actions(study: Study, results: Results, codes: list[str]) -> tuple[AnnualAction, ...]:
    """Return the action models of some editions."""
    rows = titled(results, "ncc_actions")
    rows = rows[rows["code"].isin(codes)]
    return rows_of(AnnualAction, rows.assign(action=labels(study, rows["action"])))
