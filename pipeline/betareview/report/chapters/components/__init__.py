"""The chapter on components."""

from typing import Any

import pandas as pd

from betareview.report.chapters.components import rows
from betareview.report.chapters.components.figures import MOST_BARS, charts_of
from betareview.report.chapters.components.member import ESTIMATES, Member
from betareview.report.kit import Chart, Results
from betareview.study.model import Study

_MOST_IN_DETAIL = 20


def facts(study: Study, results: Results) -> dict[str, Any]:
    """Return the variables of the template."""
    members = _members(study, results)
    detailed = _detailed(members)
    worst = min(members, key=_concern)
    drawn = [chart.name for member in sorted(detailed, key=_concern) for chart in charts_of(member)]
    lead = next((name for name in drawn if name.endswith("sweep")), drawn[0] if drawn else "")
    return {
        "members": members,
        "detailed": detailed,
        "worst": worst,
        "by_concern": sorted(members, key=_concern),
        "lead": lead,
        "estimates": ESTIMATES,
        "most_bars": MOST_BARS,
        "equations": rows.equations,
        "original": rows.original,
        "variable_rows": rows.variable_rows,
        "index_rows": rows.index_rows,
        "sweep_table": rows.sweep_table,
        "passing_values": rows.passing_values,
        "correlations": study.tables["correlations"].rows,
    }


def charts(study: Study, results: Results) -> list[Chart]:
    """Return the figures of the components that are shown in detail."""
    return [chart for member in _detailed(_members(study, results)) for chart in charts_of(member)]


def verdicts(study: Study, results: Results) -> list[str]:
    """Return a line for each of the components that give most concern."""
    members = _members(study, results)
    return [f"{member.name}: {member.summary}" for member in sorted(members, key=_concern)[:5]]


def _members(study: Study, results: Results) -> list[Member]:
    return [
        Member(name, f"components-{index}", options, results)
        for index, (name, options) in enumerate(study.settings.components.items(), start=1)
    ]


def _concern(member: Member) -> tuple[bool, bool, float]:
    """Sort first those with no index, then those that may miss a target, each by β."""
    index = member.governing["beta"]
    found = not pd.isna(index)
    return found, member.outcome in ("meets", ""), index if found else 0


def _detailed(members: list[Member]) -> list[Member]:
    chosen = {member.key for member in sorted(members, key=_concern)[:_MOST_IN_DETAIL]}
    return [member for member in members if member.key in chosen]
