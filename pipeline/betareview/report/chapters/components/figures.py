"""The figures of a component: its sensitivity factors, and β against a swept parameter."""

import math
from functools import partial
from typing import TYPE_CHECKING

from betareview.report.chapters.components.member import ESTIMATES, Member
from betareview.report.kit import TARGET, Chart, bars, fixed, legend, series, wrap

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_BARS = 12

_MOST_MARKERS = 25
_CURVES = ESTIMATES | {
    "lower bound": "From the lower bound on failure",
    "upper bound": "From the upper bound on failure",
}


def charts_of(member: Member) -> list[Chart]:
    """Return the figures that a component has the results for."""
    charts = []
    if count := min(MOST_BARS, int((member.design_point["alpha"] != 0).sum())):
        charts.append(Chart(f"{member.key}-alpha", partial(_alphas, member), 2.4 + 0.45 * count))
    if not member.sweep.empty:
        charts.append(Chart(f"{member.key}-sweep", partial(_sweep, member)))
    return charts


def _alphas(member: Member, figure: "Figure") -> None:
    points = member.design_point
    points = points[points["alpha"] != 0].head(MOST_BARS).reset_index(drop=True)
    axes = figure.subplots()
    sides = {"Acts as a load": points["alpha"] < 0, "Acts as a resistance": points["alpha"] > 0}
    for index, (label, side) in enumerate(sides.items()):
        if side.any():
            alphas = points["alpha"][side]
            drawn = axes.barh(alphas.index, alphas, label=label, **bars(1 - index))
            axes.bar_label(drawn, [fixed(alpha) for alpha in alphas], padding=3)
    labels = [wrap(text, 40, 1) for text in points["description"]]
    if "" in labels or len(set(labels)) < len(labels):
        labels = [wrap(name, 30, 1) for name in points["variable"]]
    axes.set_yticks(points.index, labels)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set(xlim=(-1.15, 1.15), xticks=[-1, -0.5, 0, 0.5, 1], xlabel="Sensitivity factor α")
    axes.invert_yaxis()
    axes.grid(visible=False, axis="y")
    legend(figure)


def _sweep(member: Member, figure: "Figure") -> None:
    axes = figure.subplots()
    for index, (estimate, rows) in enumerate(member.sweep.groupby("estimate", sort=False)):
        betas = rows["beta"].replace([-math.inf, math.inf], math.nan)
        every = math.ceil(len(rows) / _MOST_MARKERS)
        label = _CURVES[str(estimate)]
        axes.plot(rows["value"], betas, label=label, markevery=every, **series(index))
    if member.options.target is not None:
        axes.axhline(member.options.target, label="Target", **TARGET)
    axes.set(xlabel=wrap(member.sweep_label, 80), ylabel="Reliability index β")
    legend(figure)
