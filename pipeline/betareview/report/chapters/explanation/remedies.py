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
    rows, sweep = results["remedies"], _drawn(results["factor_sweep"])
    # Every case has a row for φ. Those that no φ mends come first.
    cases = merged(rows.drop_duplicates(["situation", "edition"])).sort_values(
        "extra_resistance", ascending=False, na_position="first", kind="stable"
    )
    priced = cases.dropna(subset="extra_resistance")

    def levers(index: Any) -> pd.DataFrame:
        own = rows[rows["situation"] == rows.at[index, "situation"]]
        own = own[own["edition"] == rows.at[index, "edition"]]
        if own["required_resistance"].isna().all():
            own = own.head(1).assign(lever="", present=np.nan)
        return own.assign(edition=str(cases.at[index, "edition"]))

    editions = [
        {
            "case": own.iloc[0],
            "missed": len(own),
            "levers": levers(own.index[0]).dropna(subset="rounded").to_dict("records"),
        }
        for _, own in priced.groupby("edition", sort=False)
    ]
    unpriced = cases.drop(priced.index)
    shown = [*by_turns(unpriced).index[:2], *by_turns(priced).index[:_MOST_CASES]]
    listed = pd.concat(map(levers, shown)) if shown else rows
    failed = unpriced["status"].str.contains("converge")
    return {
        "missed": len(cases),
        "editions": editions,
        "unsolved": unpriced[failed],
        "hopeless": unpriced[~failed & unpriced["required_resistance"].isna()],
        "undesigned": unpriced[~failed & unpriced["required_resistance"].notna()],
        "rows": listed,
        # A factor on an action that the combination lacks is listed only where φ cannot help.
        "usual": listed[(listed["present"] != 0) | listed["extra_resistance"].isna()],
        "cut": len(cases) > len(shown),
        "judged": results["beta_statistics"]["judged"].any(),
        "sweep": sweep,
        "curves": _curves(sweep[sweep["situation"].isin(sweep["situation"].head(1))]),
    }


def _drawn(sweep: pd.DataFrame) -> pd.DataFrame:
    """Return the sweeps of the first situations with a finite β, and a β that moves if any does."""
    finite = sweep[np.isfinite(sweep["beta"])]
    moves = finite.groupby(["situation", "edition"])["beta"].transform("nunique") > 1
    situations = (finite[moves] if moves.any() else finite)["situation"].unique()[:_MOST_PANELS]
    return merged(sweep[sweep["situation"].isin(situations)])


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
        for edition, own in rows.groupby("edition", sort=False)
    ]


def charts(_: Study, results: Results) -> list[Chart]:
    """Return β against the factor, with a marker at its present value."""
    sweep = _drawn(results["factor_sweep"])

    def draw(figure: "Figure") -> None:
        factor, kind = sweep[["factor", "kind"]].iloc[0]
        label = {"load factor": f"Load factor on {factor}", "capacity factor": "Capacity factor φ"}
        situations = sweep.groupby("situation", sort=False)
        for axes, (situation, curves) in zip(
            panels(figure, len(situations)), situations, strict=True
        ):
            editions = list(curves.groupby("edition", sort=False))[:MOST_SERIES]
            for index, (edition, rows) in enumerate(editions):
                marked = np.isclose(rows["value"], rows["present"])
                beta = drawable(rows["beta"])
                axes.plot(rows["value"], beta, label=edition, markevery=marked, **series(index))
            finish_panel(axes, curves, "value", str(situation))
            axes.set_xlabel(wrap(label.get(kind, factor), 44, 2))
        legend(figure)

    return [Chart("explanation-factor", draw, 6.5)] if len(sweep) else []
