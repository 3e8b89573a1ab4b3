"""The calibration's figures: β against load ratio, and the change in size."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from betareview.report.kit import TARGET, Chart, Results, legend, series, wrap
from betareview.study.model import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_SERIES = 8
MOST_SCENARIOS = 5
_MOST_POINTS = 2_000
_MOST_TARGETS = 3
MOST_RESISTANCES = 16
_ACROSS = 3


def charts(_: Study, results: Results) -> list[Chart]:
    """Return the figure of β and the figure of cost."""
    aims = results["calibration_scenarios"].iloc[:MOST_SCENARIOS]
    costs = results["calibration_materials"]
    costs = costs[(costs["factors"] == "rounded") & costs["scenario"].isin(aims["scenario"])]
    costs = costs[costs["resistance"].isin(costs["resistance"].unique()[:MOST_RESISTANCES])]
    return [
        Chart(
            "calibration-beta",
            partial(_draw_beta, aims, results["calibration_beta"]),
            height=8.5 if len(aims) < _ACROSS else 12,
        ),
        Chart(
            "calibration-cost", partial(_draw_cost, costs), height=min(3.5 + 0.35 * len(costs), 16)
        ),
    ]


def _draw_beta(aims: pd.DataFrame, rows: pd.DataFrame, figure: "Figure") -> None:
    rows = rows[(rows["weight"] > 0) & np.isfinite(rows["beta"])]
    resistances = list(rows["resistance"].unique())
    if len(resistances) > _MOST_SERIES:
        resistances[_MOST_SERIES - 1 :] = ["All others"]
        rows = rows.assign(
            resistance=rows["resistance"].where(lambda r: r.isin(resistances), "All others")
        )
    main = aims.iloc[0]
    panels = [(main["existing"], main, "existing")]
    panels += [(aim["scenario"], aim, "rounded") for _, aim in aims.iterrows()]
    across = 2 if len(panels) == _ACROSS + 1 else min(len(panels), _ACROSS)
    grid = figure.subplots(-(-len(panels) // across), across, sharey=True, squeeze=False)
    for axes, (title, aim, factors) in zip(grid.flat, panels, strict=False):
        own = rows[(rows["scenario"] == aim["scenario"]) & (rows["factors"] == factors)]
        shown = own.iloc[:: len(own) // _MOST_POINTS + 1]
        for name, group in shown.groupby("resistance", sort=False):
            style = series(resistances.index(name)) | {"linestyle": "none", "markersize": 4.5}
            axes.plot(group["load_ratio"], group["beta"], label=name, **style)
        if aim["aim"] != "present" and own["target"].nunique() <= _MOST_TARGETS:
            for target in own["target"].unique():
                axes.axhline(target, label="Target", **TARGET)
        axes.set_title(wrap(title, 78 // across, 2))
        axes.set_xlim(-0.04, 1.04)
    for axes in grid.flat[len(panels) :]:
        axes.remove()
    for axes in grid[:, 0]:
        axes.set_ylabel("Reliability index β")
    for axes in grid.flat[len(panels) - across : len(panels)]:
        axes.set_xlabel("Variable ÷ total load")
    legend(figure)


def _draw_cost(costs: pd.DataFrame, figure: "Figure") -> None:
    labels = costs["resistance"]
    if costs["limit_state"].nunique() > 1:
        labels = labels + " (" + costs["limit_state"] + ")"
    y, names = pd.factorize(labels)
    scenarios = list(costs.assign(y=y).groupby("scenario", sort=False))
    axes = figure.subplots()
    for index, (name, own) in enumerate(scenarios):
        height = own["y"] + 0.7 * ((index + 0.5) / len(scenarios) - 0.5)
        style: dict[str, Any] = series(index) | {"linestyle": "none"}
        least, mean, greatest = (100 * own[f"{k}_change"] for k in ("least", "mean", "greatest"))
        axes.hlines(height, least, greatest, color=style["color"])
        axes.plot(mean, height, label=name, **style)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_yticks(range(len(names)), [wrap(name, 32, 2) for name in names])
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(False, axis="y")
    axes.set_xlabel("Change in required resistance (%)")
    legend(figure)
