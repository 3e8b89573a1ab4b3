"""The study in the shape of an ABCB Proposal for Change."""

from typing import Any

from betareview.report.chapters.calibration import change
from betareview.report.kit import Results, count
from betareview.study.model import Study
from betareview.study.sections.proposal import HEADINGS


def facts(study: Study, results: Results) -> dict[str, Any]:
    """Return the template's variables."""
    rows, impact = results["proposal"], results["proposal_impact"]
    existing, proposed = rows["existing"].iloc[0], rows["proposed"].iloc[0]
    short = rows[~rows["met_existing"].fillna(True) | ~rows["met_proposed"].fillna(True)]
    calibrated = results.get("calibration_scenarios")
    scenarios = [] if calibrated is None else calibrated.to_dict("records")
    return {
        "existing": existing,
        "proposed": proposed,
        "change": change,
        "headings": HEADINGS,
        "missing": _missing(study),
        "whole": impact.iloc[-1],
        "impact": impact.iloc[:-1],
        "short": short.iloc[(short["beta_existing"] - short["target"]).argsort(kind="stable")],
        "newly_short": int((rows["met_existing"] & ~rows["met_proposed"]).sum()),
        "doubtful": int((rows["status"] != "ok").sum()),
        "scenario": next((row for row in scenarios if row["scenario"] == proposed), None),
    }


def verdicts(study: Study, _: Results) -> list[str]:
    """Return a line for the command line, if the proposal is not ready to submit."""
    if missing := len(_missing(study)):
        return [f"The Proposal for Change has no text under {count(missing, 'heading')}."]
    return []


def _missing(study: Study) -> list[str]:
    return [name for name in HEADINGS if not study.notes.get(name, "").strip()]
