"""The figures of a component: its sensitivity factors, and β against a swept parameter."""

import math
from functools import partial
from typing import TYPE_CHECKING

from betareview.report.chapters.components.design_point import DesignPoint
from betareview.report.chapters.components.selection import ESTIMATES, LOWER_BOUND, UPPER_BOUND
from betareview.report.chapters.components.sweep import Sweep
from betareview.report.kit import TARGET, Chart, bar_style, fixed, legend, series, wrap

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_MARKERS = 25
_CURVES = ESTIMATES | {
    LOWER_BOUND: "From the lower bound on failure",
    UPPER_BOUND: "From the upper bound on failure",
}


def alpha_chart(key: str, point: DesignPoint) -> Chart:
    """Return the bars of the largest sensitivity factors."""
    return Chart(f"{key}-alpha", partial(_alphas, point), 2.4 + 0.45 * len(point.drawn))


def sweep_chart(key: str, sweep: Sweep) -> Chart:
    """Return β against the swept parameter, by each estimate."""
    return Chart(f"{key}-sweep", partial(_curves, sweep))


def _alphas(point: DesignPoint, figure: "Figure") -> None:
    axes = figure.subplots()
    for index, (label, sign) in enumerate([("Acts as a load", -1), ("Acts as a resistance", 1)]):
        if side := {at: one.alpha for at, one in enumerate(point.drawn) if one.alpha * sign > 0}:
            drawn = axes.barh(list(side), list(side.values()), label=label, **bar_style(1 - index))
            axes.bar_label(drawn, [fixed(alpha) for alpha in side.values()], padding=3)
    labels = [wrap(one.description, 40, 1) for one in point.drawn]
    if "" in labels or len(set(labels)) < len(labels):
        labels = [wrap(one.variable, 30, 1) for one in point.drawn]
    axes.set_yticks(range(len(labels)), labels)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set(xlim=(-1.15, 1.15), xticks=[-1, -0.5, 0, 0.5, 1], xlabel="Sensitivity factor α")
    axes.invert_yaxis()
    axes.grid(visible=False, axis="y")
    legend(figure)


def _curves(sweep: Sweep, figure: "Figure") -> None:
    axes = figure.subplots()
    values = [row.value for row in sweep.rows]
    every = math.ceil(len(values) / _MOST_MARKERS)
    for index, estimate in enumerate(sweep.estimates):
        betas = [row.betas[index] for row in sweep.rows]
        finite = [beta if math.isfinite(beta) else math.nan for beta in betas]
        axes.plot(values, finite, label=_CURVES[estimate], markevery=every, **series(index))
    if not math.isnan(sweep.target):
        axes.axhline(sweep.target, label="Target", **TARGET)
    axes.set(xlabel=wrap(sweep.label, 80), ylabel="Reliability index β")
    legend(figure)
