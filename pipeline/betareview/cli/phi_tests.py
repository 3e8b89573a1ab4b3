"""What ``betareview phi --tests`` prints."""

from collections.abc import Hashable, Iterator, Mapping
from textwrap import fill

import numpy as np
import pandas as pd

from betareview.analyses.results import Results
from betareview.report.chapters.verification import outcome_lines
from betareview.report.formats import fixed, significant

_WIDTH = 88
_MOST_GROUPS = 30
_RULES = {
    "en-1990-characteristic": "EN 1990 char.",
    "en-1990-design": "EN 1990 design",
    "kt": "k_t",
}


def lines(results: Results) -> Iterator[str]:
    """Yield, for each resistance, its groups of tests and its capacities; then each outcome."""
    titles = results["ncc_codes"].set_index("code")["title"].to_dict()
    for name in results["test_groups"]["resistance"].unique():
        yield from _of_resistance(results, name, titles)
    excluded, unread = (
        (results["specimens"]["excluded"] != "").sum(),
        results.study.filtered.get("tests"),
    )
    if left_out := excluded + (unread or 0):
        yield f"Rows of the file that are excluded or passed over: {left_out:,}."
    for line in outcome_lines(results):
        yield fill(line, _WIDTH, subsequent_indent="  ")
    uncovered = results["phi_conditions"].query("kind == 'action'")
    for _, own in uncovered.groupby(["product", "code"], sort=False):
        named = ", ".join(own["subject"] + " (" + own["phi"].map(_three) + ")")
        line = f"{own['product'].iloc[0]}, {titles[own['code'].iloc[0]]}, does not cover: {named}."
        yield fill(line, _WIDTH, subsequent_indent="  ")


def _of_resistance(results: Results, name: str, titles: Mapping[Hashable, str]) -> Iterator[str]:
    def own(table: str, column: str = "resistance") -> pd.DataFrame:
        return results[table][results[table][column] == name].set_index(["size", "mode"])

    groups, factors, rules = (
        own("test_groups"),
        own("phi_groups", "product"),
        own("design_by_testing"),
    )
    if len(groups) > _MOST_GROUPS:  # those that count come first, from the weakest
        least = factors.groupby(["size", "mode"])["phi"].min().reindex(groups.index)
        groups = groups.iloc[np.lexsort((least, groups["role"] != "counts"))]
    of_ratios = bool((rules["quantity"] == "ratio").all())
    shown = groups[["role", "count"]].rename(columns={"count": "tests"})
    shown["mean"], shown["CoV"] = groups["mean"].map(_four), groups["cov"].map(_three)
    capacities = rules.pivot(columns="rule", values="value").rename(columns=_RULES)
    capacities = capacities.reindex(groups.index[groups["role"] != "pooled"])
    for code, rows in factors.groupby("code", sort=False):
        shown[f"φ {titles[code]}"] = rows["phi"].map(_three)
        capacity = rows["allowed_phi"] * (1.0 if of_ratios else rows["nominal"])
        capacities[f"φ·R_n {titles[code]}"] = capacity[rows["role"] == "counts"]
    quantity = "tested ÷ predicted" if of_ratios else "strength, with R_n its 5th percentile"
    yield f"{name}: {quantity}"
    yield from _aligned(shown)
    yield f"Capacities{' ÷ predicted' if of_ratios else ''}; EN 1990 and k_t are second-hand:"
    yield from _aligned(capacities.map(significant))


def _three(value: float) -> str:
    return fixed(value, 3)


def _four(value: float) -> str:
    return significant(value, 4)


def _aligned(rows: pd.DataFrame) -> Iterator[str]:
    rows = rows.reset_index().rename_axis(columns=None)
    rows = rows.drop(columns=[key for key in ("size", "mode") if not (rows[key] != "").any()])
    yield from (f"  {line}" for line in rows.head(_MOST_GROUPS).to_string(index=False).splitlines())
    if len(rows) > _MOST_GROUPS:
        yield f"  … and {len(rows) - _MOST_GROUPS:,} further groups, which a study lists."
    yield ""
