"""The review's figure: β against target."""

from typing import TYPE_CHECKING, Any

import numpy as np

from betareview.report.chapters.review.exhibits import Exhibits
from betareview.report.kit import TARGET, Chart, Results, legend, series, wrap
from betareview.study.model import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_SITUATIONS = 6
_MOST_EDITIONS = 8
_BAND = 0.8  # the share of a situation's row that its editions and target fill


def charts(study: Study, results: Results) -> list[Chart]:
    """Return the figure for page one."""
    shown = Exhibits(study, results)
    situations = shown.worst(_MOST_SITUATIONS)

    def draw(figure: "Figure") -> None:
        rows = shown.rows("beta", situations)
        rows = rows[rows["method"] == study.settings.review.methods[0]]
        editions = list(rows.groupby("edition", sort=False))[:_MOST_EDITIONS]
        y = np.arange(len(situations))
        axes = figure.subplots()
        for index, (edition, own) in enumerate(editions):
            offset = _BAND * ((index + 0.5) / len(editions) - 0.5)
            style: dict[str, Any] = series(index) | {"linestyle": "none"}
            axes.plot(own["beta"], y + offset, label=edition, clip_on=False, **style)
        targets = editions[0][1]["target"].to_numpy()
        if np.isfinite(targets).any():
            ends = np.column_stack([y - _BAND / 1.8, y + _BAND / 1.8, np.full(len(y), np.nan)])
            axes.plot(targets.repeat(3), ends.ravel(), label="Target", **TARGET)
        for boundary in y[1:] - 0.5:
            axes.axhline(boundary, color="0.8", linewidth=0.6)
        axes.set_yticks(y, [wrap(name, 30) for name in situations])
        axes.set_ylim(len(y) - 0.5, -0.5)
        axes.set_xlim(left=min(0.0, axes.get_xlim()[0]))
        axes.grid(False, axis="y")
        axes.set_xlabel("Reliability index β (higher is safer)")
        legend(figure)

    return [Chart("review-beta", draw, height=min(7.0, 3.6 + 0.75 * len(situations)))]
