"""Where is β worst?"""

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from betareview.report.chapters.explanation.common import (
    MOST_SERIES,
    drawable,
    finish_panel,
    merged,
    panels,
)
from betareview.report.kit import Chart, Results, legend, number, series, wrap
from betareview.study.model import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PANELS = 4


def _ratio(value: float) -> str:
    return number(round(value, 3))


def _stretches(rows: pd.DataFrame) -> list[tuple[float, float, str]]:
    """Return the ratios between which each combination governs. At the kinks themselves two tie."""
    ratio = rows["ratio"]
    edges = np.unique([ratio.iloc[0], *ratio[rows["kink"]], ratio.iloc[-1]])
    stretches: list[tuple[float, float, str]] = []
    for start, end in pairwise(edges):
        name = rows["combination"].iloc[(ratio - (start + end) / 2).abs().argmin()]
        continues = bool(stretches) and stretches[-1][2] == name
        stretches.append((stretches.pop()[0] if continues else start, end, name))
    return stretches


def _below_target(rows: pd.DataFrame) -> str:
    below = rows["beta"] < rows["target"]
    if rows["target"].isna().all():
        return ""
    if below.all() or not below.any():
        return "All" if below.all() else "None"
    runs = rows.loc[below, "ratio"].groupby((~below).cumsum()).agg(["min", "max"]).to_numpy()
    return "; ".join(" to ".join(dict.fromkeys(map(_ratio, run))) for run in runs)


def _lowest(sweep: pd.DataFrame) -> pd.DataFrame:
    """Return the lowest point of each curve under each edition, with what governs along it."""
    found = []
    for _, rows in sweep.groupby(["situation", "edition"], sort=False):
        *others, last = _stretches(rows)
        governs = [f"{name} up to {_ratio(end)}" for _, end, name in others] + [last[2]]
        lowest = rows.iloc[rows["beta"].fillna(np.inf).argmin()].to_dict()
        found.append(lowest | {"governs": ", then ".join(governs), "below": _below_target(rows)})
    lowest_points = pd.DataFrame(found)
    return lowest_points.assign(margin=lowest_points["beta"] - lowest_points["target"])


def _worst_first(lowest: pd.DataFrame) -> pd.DataFrame:
    """Return the lowest points that are finite, the furthest below its target first."""
    return lowest[lowest["beta"].abs() < np.inf].sort_values(["margin", "beta"], kind="stable")


def facts(study: Study, results: Results) -> dict[str, Any]:
    """Return the statistics of β, and the lowest points along the load ratio."""
    statistics = results["beta_statistics"]
    statistics = statistics[statistics["method"] == study.settings.review.methods[0]]
    found = {
        "statistics": merged(statistics),
        "swept": "load_ratio_sweep" in results,
        "point": None,
    }
    if not found["swept"]:
        return found
    sweep = merged(results["load_ratio_sweep"])
    lowest = _lowest(sweep)
    points = _worst_first(lowest)
    return found | {
        "lowest": lowest.assign(ratio=lowest["ratio"].map(_ratio)),
        "point": points.iloc[0] if len(points) else None,
        "ratio": [
            f"{definition} = {_ratio(ratio)}".replace(" ", "\u00a0")
            for definition, ratio in points[["definition", "ratio"]].head(1).to_numpy()
        ],
        "curves": points["situation"].nunique(),
        "panels": min(points["situation"].nunique(), _MOST_PANELS),
        "doubtful": int((np.isfinite(sweep["beta"]) & (sweep["status"] != "ok")).sum()),
        "gaps": int((~np.isfinite(sweep["beta"])).sum()),
        "cut": sweep["edition"].nunique() > MOST_SERIES,
    }


def _name_combinations(axes: "Axes", rows: pd.DataFrame) -> None:
    """Write along the foot of the panel which combination governs."""
    span = rows["ratio"].iloc[-1] - rows["ratio"].iloc[0]
    room = 0.12
    for index, (start, end, name) in enumerate(_stretches(rows)):
        if index:
            axes.axvline(start, color="grey", linewidth=0.6)
        text = wrap(name, 20, 1)
        upright = (end - start) / span < 0.025 * len(text)
        room = max(room, 0.05 * len(text) * upright)
        place: dict[str, Any] = {
            "transform": axes.get_xaxis_transform(),
            "ha": "center",
            "va": "bottom",
        }
        axes.text((start + end) / 2, 0.02, text, size=7, rotation=90 * upright, **place)
    bottom, top = axes.get_ylim()
    axes.set_ylim(bottom - room * (top - bottom), top)


def charts(_: Study, results: Results) -> list[Chart]:
    """Return β against the load ratio, with a panel for each curve."""
    if "load_ratio_sweep" not in results:
        return []
    sweep = merged(results["load_ratio_sweep"])
    drawn = _worst_first(_lowest(sweep))["situation"].unique()[:_MOST_PANELS]

    def draw(figure: "Figure") -> None:
        for axes, situation in zip(panels(figure, len(drawn)), drawn, strict=True):
            curve = sweep[sweep["situation"] == situation]
            editions = list(curve.groupby("edition", sort=False))[:MOST_SERIES]
            for index, (edition, rows) in enumerate(editions):
                marked = rows["own_ratio"].to_numpy(dtype=bool)
                beta = drawable(rows["beta"])
                axes.plot(rows["ratio"], beta, label=edition, markevery=marked, **series(index))
            finish_panel(axes, curve, "ratio", curve["resistance"].iloc[0])
            lowest = min((rows for _, rows in editions), key=lambda rows: rows["beta"].min())
            _name_combinations(axes, lowest)
            axes.set_xlabel(wrap(f"Load ratio {curve['definition'].iloc[0]}", 44, 2))
        legend(figure)

    return (
        [Chart("explanation-load-ratio", draw, 7 if len(drawn) <= 2 else 12)] if len(drawn) else []
    )
