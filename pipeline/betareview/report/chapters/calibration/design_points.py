"""What the report says of the partial factors at the design points."""

from dataclasses import dataclass

import pandas as pd

from betareview.report.chapters.calibration.scenario import CalibrationAim
from betareview.report.kit import Results, fixed
from betareview.report.rows import rows_of
from betareview.status_codes import OK

_ROLES = ("permanent", "opposing", "leading", "companion", "resistance")


@dataclass(frozen=True)
class DesignPointFactor:
    """One variable in one role: in the existing members, and in the new ones."""

    role: str
    variable: str
    mean: float
    range: str
    psi: float
    mean_new: float
    range_new: str
    psi_new: float


@dataclass(frozen=True)
class DesignPointFactors:
    """The design-point factors of the main scenario.

    Attributes:
        unsolved: In how many situations FORM's result is missing or doubtful.
        ultimate_only: Whether those of serviceability are left to the results.
    """

    rows: tuple[DesignPointFactor, ...]
    has_companions: bool
    unsolved: int
    ultimate_only: bool


def design_point_factors(main: CalibrationAim, results: Results) -> DesignPointFactors:
    """Return the factors of the existing members beside those of the new ones."""
    points, each = results["calibration_state_factors"], results["calibration_design_points"]
    points = points[points["edition"].isin([main.existing, main.scenario])]
    if has_both := points["limit_state"].nunique() > 1:
        points = points[points["limit_state"] == "ultimate"]
    return DesignPointFactors(
        ultimate_only=has_both,
        rows=rows_of(DesignPointFactor, _side_by_side(points, main.scenario)),
        has_companions=bool(points["psi"].notna().any()),
        unsolved=each.loc[each["status_code"] != OK, "situation"].nunique(),
    )


def _side_by_side(points: pd.DataFrame, calibrated: str) -> pd.DataFrame:
    new = points["edition"] == calibrated
    rows = points[~new].merge(points[new], "outer", ["variable", "role"], suffixes=("", "_new"))
    for side in ("", "_new"):
        rows[f"range{side}"] = list(map(_range, rows[f"least{side}"], rows[f"greatest{side}"]))
    variables = list(points["variable"].unique())
    return rows.assign(
        by_role=rows["role"].map(_ROLES.index), by_variable=rows["variable"].map(variables.index)
    ).sort_values(["by_role", "by_variable"])


def _range(least: float, greatest: float) -> str:
    return " to ".join(dict.fromkeys([fixed(least), fixed(greatest)]))
