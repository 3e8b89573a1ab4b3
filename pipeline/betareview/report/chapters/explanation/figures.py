"""The explanation's figures: break-even statistics, one factor's sweep, and the tornado."""

from typing import TYPE_CHECKING

import numpy as np

from betareview.report.chapters.explanation.findings import focus
from betareview.report.chapters.review.context import Review
from betareview.report.kit import TARGET, Chart, bar_style, legend, names, series, wrap
from betareview.report.panels import MOST_EDITIONS, panel_charts
from betareview.report.scorecard import MOST_MEMBERS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_BARS, _MOST_SWEPT = 8, 3


def break_even_charts(review: Review, index: int) -> list[Chart]:
    """Return the bias needed against the CoV for every member, under one of the schemes."""
    scheme = review.schemes[index]
    rows, editions = review.rows("break_even", scheme), list(review.alike)[:MOST_EDITIONS]

    def plot(axes: "Axes", member: str) -> None:
        own = rows[(rows["name"] == member) & rows["edition"].isin(editions)]
        for place, edition in enumerate(editions):
            curve, label = own[own["edition"] == edition], names(review.alike[edition], most=3)
            axes.plot(
                curve["cov"], curve["required_bias"], label=label, markersize=3.5, **series(place)
            )
        assumed = own["assumed_cov"], own["assumed_bias"]
        axes.plot(*assumed, "k*", markersize=9, label="Assumed model", clip_on=False)
        axes.set_xlabel("CoV")

    shown = [
        name for name in review.worst_members(MOST_MEMBERS, scheme) if name in set(rows["name"])
    ]
    name = f"explanation-break-even-{scheme.name}" if index else "explanation-break-even"
    return panel_charts(name, shown, plot, "Bias needed")


def sweep_charts(review: Review) -> list[Chart]:
    """Return β against the factor that the study names, in the worst situations."""
    if not review.study.settings.review.factor_sweep.factor:
        return []
    rows = review.results["factor_sweep"].replace([np.inf, -np.inf], np.nan)
    editions = [name for name in review.alike if name in set(rows["edition"])][:MOST_EDITIONS]

    def plot(axes: "Axes", situation: str) -> None:
        own = rows[rows["situation"] == situation]
        for place, edition in enumerate(editions):
            curve, label = own[own["edition"] == edition], names(review.alike[edition], most=3)
            present = np.flatnonzero(curve["value"] == curve["present"]).tolist()
            axes.plot(
                curve["value"], curve["beta"], label=label, markevery=present, **series(place)
            )
        for target in own["target"].dropna().unique():
            axes.axhline(target, label="Target", **TARGET)
        axes.set_xlabel(swept_factor(review))

    return panel_charts(
        "explanation-factor", list(rows["situation"].unique()[:_MOST_SWEPT]), plot, "β"
    )


def swept_factor(review: Review) -> str:
    """Return the factor of the sweep, in words."""
    row = review.results["factor_sweep"].iloc[0]
    words = {"load factor": f"load factor on {row['factor']}", "capacity factor": "φ"}
    return words.get(row["kind"], str(row["factor"]))


def tornado_charts(review: Review) -> list[Chart]:
    """Return β of the worst situation with each assumption low and high."""
    if (rows := focus(review).head(_MOST_BARS)).empty:
        return []
    rows = rows.head(max((rows["swing"] > 0).sum(), 1))

    def draw(figure: "Figure") -> None:
        axes, places, now = figure.subplots(), np.arange(len(rows)), rows["beta"].iloc[0]
        for index, end in enumerate(("low", "high")):
            widths = rows[f"beta_{end}"] - now
            axes.barh(
                places, widths, left=now, label=f"{end.capitalize()} value", **bar_style(index)
            )
        if np.isfinite(target := rows["target"].iloc[0]):
            axes.axvline(target, label="Target", **TARGET)
        axes.axvline(now, color="black", linewidth=0.8)
        axes.set_yticks(places, [wrap(text, 45, 1) for text in rows["assumption"]])
        axes.use_sticky_edges = False
        axes.invert_yaxis()
        axes.grid(visible=False, axis="y")
        axes.set_xlabel("β")
        legend(figure)

    return [Chart("explanation-tornado", draw, 2.4 + 0.45 * len(rows))]
