"""Ways to keep tables and figures short and readable."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from betareview.report.kit import TARGET, names, percent, wrap

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_SERIES = 7
_HIGHEST_DRAWN = 10.0  # a β above this only flattens the rest of a curve


def merged(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with editions whose results are alike as one, under all their names.

    The column ``editions`` says how many each row stands for.
    """
    alike: list[tuple[pd.DataFrame, list[Any]]] = []
    for edition, own in rows.groupby("edition", sort=False):
        values = own.drop(columns="edition").reset_index(drop=True)
        if found := [editions for other, editions in alike if other.equals(values)]:
            found[0].append(edition)
        else:
            alike.append((values, [edition]))
    labels = {editions[0]: names(editions, most=2) for _, editions in alike}
    counts = {editions[0]: len(editions) for _, editions in alike}
    kept = rows[rows["edition"].isin(labels)]
    return kept.assign(edition=kept["edition"].map(labels), editions=kept["edition"].map(counts))


def by_turns(rows: pd.DataFrame) -> pd.DataFrame:
    """Return sorted rows with every edition's first before any edition's second."""
    turns = rows.groupby("edition", sort=False).cumcount()
    return rows.iloc[np.argsort(turns.to_numpy(), kind="stable")]


def share(fraction: float) -> str:
    """Return a percentage, with a decimal if it is small."""
    if 0 < fraction < 0.0005:
        return "under 0.1%"
    return percent(fraction, 1 if 0 < abs(fraction) < 0.0995 else 0)


def method_name(method: str) -> str:
    """Return a method as engineers write it."""
    return {"form": "FORM", "sorm": "SORM", "cornell": "Cornell"}.get(method, method)


def panels(figure: "Figure", count: int) -> list["Axes"]:
    """Return axes for β, two abreast."""
    across = min(count, 2)
    axes = [figure.add_subplot(math.ceil(count / 2), across, i + 1) for i in range(count)]
    for left in axes[::across]:
        left.set_ylabel("Reliability index β")
    return axes


def finish_panel(axes: "Axes", rows: pd.DataFrame, across: str, title: str) -> None:
    """Draw the target of a sweep and name the panel."""
    target = rows["target"].iloc[0]
    if not math.isnan(target):
        axes.axhline(target, label="Target", **TARGET)
    margin = 0.03 * np.ptp(rows[across])
    axes.set_xlim(rows[across].min() - margin, rows[across].max() + margin)
    axes.set_title(wrap(title, 40, 2))
    top = np.fmax(_HIGHEST_DRAWN, target + 1)
    if rows["beta"].min() < top < axes.get_ylim()[1]:
        axes.set_ylim(np.fmin(drawable(rows["beta"]).min(), target) - 0.5, top)


def drawable(beta: "pd.Series[float]") -> "pd.Series[float]":
    """Return indices with a gap for each infinite one."""
    return beta.where(np.isfinite(beta))
