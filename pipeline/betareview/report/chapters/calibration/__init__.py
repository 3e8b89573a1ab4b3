"""The chapter on calibration."""

from typing import Any

import pandas as pd

from betareview.report.chapters.calibration.figures import charts
from betareview.report.kit import MISSING, Results, fixed, number, percent
from betareview.study.model import Study

__all__ = ["charts", "facts", "verdicts"]

_ROLES = ("permanent", "opposing", "leading", "companion", "resistance")
_CHECKS = "calibration_cross_checks"
_LABELS = {"optimum": "Optimum", "rounded": "Rounded", "linearised": "Linearised"}


def facts(study: Study, results: Results) -> dict[str, Any]:
    """Return the template's variables."""
    scenarios = [_scenario(aim, results) for aim in _records(results["calibration_scenarios"])]
    points = results["calibration_partial_factors"]
    points = points[points["edition"].isin([scenarios[0]["existing"], scenarios[0]["scenario"]])]
    return {
        "scenarios": scenarios,
        "two_states": results["calibration_summary"]["limit_state"].nunique() > 1,
        "design_points": _side_by_side(points, scenarios[0]["scenario"]),
        "has_companions": bool(points["psi"].notna().any()),
        "unsolved_points": _unsolved(results["calibration_design_points"]),
        "reported_sources": study.tables["reported_indices"].names("source"),
        "change": change,
    }


def change(fraction: float) -> str:
    """Return a relative change as a percentage with its sign."""
    if pd.isna(fraction):
        return MISSING
    return ("+" if fraction >= 0.0005 else "") + percent(fraction, 1)


def _records(rows: pd.DataFrame) -> list[dict[Any, Any]]:
    return rows.to_dict("records")


def _scenario(aim: dict[str, Any], results: Results) -> dict[str, Any]:
    def own(table: str) -> pd.DataFrame:
        return results[table].loc[results[table]["scenario"].eq(aim["scenario"])]

    factors, summary, members = map(
        own, ("calibration_factors", "calibration_summary", "calibration_beta")
    )
    free = factors[factors["free"]]
    # What is said of the whole scenario is printed once, not beside every factor.
    free = free.assign(own_status=free["status"].str.removeprefix(aim["status"]).str.lstrip("; "))
    labels = summary["factors"].map(_LABELS).fillna(summary["edition"])
    summary = summary.assign(label=labels, floor=aim["minimum_beta"])
    # Sentences speak of the ultimate limit state wherever there is one.
    state = summary[summary["limit_state"] == summary["limit_state"].max()]
    members = members[(members["factors"] == "rounded") & (members["weight"] > 0)]
    materials = _before_and_after(own("calibration_materials"))
    return aim | {
        "free": _records(free),
        "fixed": _records(factors[~factors["free"]]),
        "at_limit": _records(free[free["own_status"] != ""]),
        "furthest": _records(free.sort_values("linearised_error", key=abs))[-1],
        "summary": summary.sort_values("limit_state", ascending=False, kind="stable"),
        "by": {row["factors"]: row for row in _records(state)},
        "check": _check(own(_CHECKS)) if _CHECKS in results else None,
        "materials": materials,
        "most_changed": materials.sort_values("mean_change", key=abs, ascending=False).iloc[0],
        "phi_above_one": list(members.loc[members["phi"] > 1, "resistance"].unique()),
    }


def _check(rows: pd.DataFrame) -> dict[str, Any] | None:
    """Return how many situations were checked and differ, and the one that differs most."""
    rows = rows[rows["agrees"].notna()]
    if rows.empty:
        return None
    worst = rows.iloc[(rows["beta"] - rows["checked_beta"]).abs().fillna(0).argmax()]
    return {"checked": len(rows), "differing": int((~rows["agrees"]).sum()), "worst": worst}


def _before_and_after(rows: pd.DataFrame) -> pd.DataFrame:
    before, after = (rows[rows["factors"] == factors] for factors in ("existing", "rounded"))
    return after.merge(before, on=["limit_state", "resistance"], suffixes=("", "_before"))


def _side_by_side(points: pd.DataFrame, calibrated: str) -> pd.DataFrame:
    """Return the design-point factors of the existing members beside those of the new ones."""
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


def _unsolved(points: pd.DataFrame) -> int:
    return points.loc[points["status"] != "ok", "situation"].nunique()


def verdicts(study: Study, results: Results) -> list[str]:
    """Return each scenario's rounded factors, for the command line."""
    lines = []
    for scenario in facts(study, results)["scenarios"]:
        factors = ", ".join(f"{row['factor']} {number(row['rounded'])}" for row in scenario["free"])
        mean = fixed(scenario["by"]["rounded"]["mean_beta"])
        doubt = "" if scenario["status"] == "ok" else f" Take care: {scenario['status']}."
        lines.append(f"{scenario['scenario']}: {factors}; mean β {mean}.{doubt}")
    return lines
