"""What would fix a missed target?"""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from betareview.report.chapters.explanation.common import (
    MOST_SERIES,
    by_turns,
    drawable,
    finish_panel,
    merged,
    panels,
)
from betareview.report.kit import Chart, Results, legend, series, wrap
from betareview.study.model import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_CASES = 4
_MOST_PANELS = 2


def facts(_: Study, results: Results) -> dict[str, Any]:
    """Return the remedies of the situations that need most, and the factor that is swept."""
    rows, sweep = results["remedies"], results["factor_sweep"]
    # Every case has a row for φ. Those that no resistance mends, or that now have none, come first.
    cases = merged(rows[rows["lever"] == "phi"].drop_duplicates(["situation", "edition"]))
    cases = cases.sort_values(
        "extra_resistance", ascending=False, na_position="first", kind="stable"
    )
    names = rows.loc[cases.index, "edition"]

    def levers(index: Any) -> pd.DataFrame:
        near = rows.loc[index : index + len(results["load_factors"])]
        same = (near["situation"] == rows.at[index, "situation"]) & (
            near["edition"] == names[index]
        )
        return near[same].assign(edition=cases.at[index, "edition"])

    editions = [
        {
            "case": own.iloc[0],
            "missed": len(own),
            "hopeless": int(own["required_resistance"].isna().sum()),
            "levers": levers(own.index[0]).dropna(subset="rounded").to_dict("records"),
        }
        for _, own in cases.groupby("edition", sort=False)
    ]
    shown = [levers(index) for index in by_turns(cases).index[:_MOST_CASES]]
    return {
        "editions": editions,
        "rows": pd.concat(shown) if shown else rows,
        "cut": len(cases) > _MOST_CASES,
        "judged": results["beta_statistics"]["judged"].any(),
        "sweep": sweep.iloc[0],
        "range": (sweep["value"].min(), sweep["value"].max()),
        "swept": sweep["situation"].unique()[:_MOST_PANELS],
        "curves": _curves(sweep[sweep["situation"] == sweep["situation"].iloc[0]]),
    }


def _curves(rows: pd.DataFrame) -> list[dict[str, Any]]:
    """Return β at both ends of the sweep, and whether another combination takes over."""
    return [
        {
            "edition": edition,
            "first": own["beta"].iloc[0],
            "last": own["beta"].iloc[-1],
            "target": own["target"].iloc[0],
            "overtaken": (
                (own["varied_in"] != "") & (own["combination"] != own["varied_in"])
            ).any(),
        }
        for edition, own in merged(rows).groupby("edition", sort=False)
    ]


def charts(_: Study, results: Results) -> list[Chart]:
    """Return β against the factor, with a marker at its present value."""
    sweep = results["factor_sweep"]

    def draw(figure: "Figure") -> None:
        factor, kind = sweep[["factor", "kind"]].iloc[0]
        label = {"load factor": f"Load factor on {factor}", "capacity factor": "Capacity factor φ"}
        situations = merged(sweep).groupby("situation", sort=False)
        axes_list = panels(figure, min(len(situations), _MOST_PANELS))
        for axes, (situation, curves) in zip(axes_list, situations, strict=False):
            editions = list(curves.groupby("edition", sort=False))[:MOST_SERIES]
            for index, (edition, rows) in enumerate(editions):
                marked = np.isclose(rows["value"], rows["present"])
                beta = drawable(rows["beta"])
                axes.plot(rows["value"], beta, label=edition, markevery=marked, **series(index))
            finish_panel(axes, curves, str(situation))
            axes.set_xlabel(wrap(label.get(kind, factor), 44, 2))
        legend(figure)

    return [Chart("explanation-factor", draw, 6.5)]
