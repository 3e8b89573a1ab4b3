"""Why did β change?"""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from betareview.report.chapters.explanation.common import by_turns
from betareview.report.kit import Chart, Results, bars, legend, wrap
from betareview.study.model import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CAUSES = ["combinations", "capacity factor", "resistance model", "action models"]
_VISIBLE = 0.005  # the least share that does not print as 0.00
_MOST_CASES = 8


def _changes(results: Results) -> pd.DataFrame:
    """Return a row for each change with a column for each cause, the largest changes first."""
    rows = results["attribution"]
    shares = rows["delta_beta"].to_numpy().reshape(-1, len(CAUSES))
    wide = rows.iloc[:: len(CAUSES)][["situation", "edition", "status"]].reset_index(drop=True)
    wide[CAUSES], wide["position"] = shares, pd.factorize(wide["edition"])[0]
    wide["total"], wide["size"] = shares.sum(axis=1), np.abs(shares).sum(axis=1)
    return wide.sort_values(["total", "size"], key=abs, ascending=False)


def _split(changes: pd.DataFrame) -> pd.DataFrame:
    """Return the changes that have shares, starting with those shown: each edition's largest."""
    rows = by_turns(changes[np.isfinite(changes["size"]) & (changes["size"] >= _VISIBLE)])
    shown = rows.head(_MOST_CASES).sort_values("position", kind="stable")
    return pd.concat([shown, rows.iloc[_MOST_CASES:]])


def facts(study: Study, results: Results) -> dict[str, Any]:
    """Return the largest changes, and the causes of each edition's very largest."""
    changes = _changes(results)
    split = _split(changes)
    shown = split.head(_MOST_CASES)
    editions = list(shown["edition"].unique())
    proposed = results["proposal"]["proposed"].iloc[0] if "proposal" in study.analyses else None
    return {
        # Without a proposal, the last edition is the one most likely to be under review.
        "headline": editions.index(proposed) if proposed in editions else -1,
        "compared": len(changes),
        "unsplit": int((~np.isfinite(changes["size"])).sum()),
        "rows": split,
        "most": _MOST_CASES,
        "causes": [cause for cause in CAUSES if (shown[cause].abs() >= _VISIBLE).any()],
        "largest": [
            {"case": case, "shares": _shares(case), "biases": _biases(study, results, case)}
            for _, case in shown.drop_duplicates("edition").iterrows()
        ],
        "factors": shown[["situation", "edition"]].merge(results["load_factor_attribution"]),
        "from_models": (split[CAUSES[2:]].abs() >= _VISIBLE).any(axis=None),
    }


def _shares(case: "pd.Series[Any]") -> list[tuple[str, float]]:
    shares = sorted(((cause, case[cause]) for cause in CAUSES), key=lambda pair: -abs(pair[1]))
    return [pair for pair in shares if abs(pair[1]) >= _VISIBLE] or shares[:1]


def _biases(study: Study, results: Results, case: "pd.Series[Any]") -> tuple[float, float] | None:
    """Return the resistance's bias before and after, if that has changed and its CoV has not."""
    situations = study.tables["situations"].rows
    resistance = situations.loc[situations["situation"] == case["situation"], "resistance"].iloc[0]
    models = results["models"]
    own = models[(models["kind"] == "resistance") & (models["name"] == resistance)]
    pair = [results["changes"]["baseline"].iloc[0], case["edition"]]
    (old, old_cov), (new, new_cov) = own.set_index("edition").loc[pair, ["bias", "cov"]].to_numpy()
    return (old, new) if np.isclose(old_cov, new_cov) and not np.isclose(old, new) else None


def charts(_: Study, results: Results) -> list[Chart]:
    """Return stacked bars of the causes, with gains to the right and losses to the left."""
    rows = _split(_changes(results)).head(_MOST_CASES)

    def draw(figure: "Figure") -> None:
        axes, places = figure.subplots(), np.arange(len(rows))
        gains, losses = np.zeros(len(rows)), np.zeros(len(rows))
        for index, cause in enumerate(CAUSES):
            share = rows[cause].to_numpy()
            if (np.abs(share) >= _VISIBLE).any():
                left = np.where(share >= 0, gains, losses)
                axes.barh(places, share, 0.6, left, label=cause.capitalize(), **bars(index))
            gains, losses = gains + np.maximum(share, 0), losses + np.minimum(share, 0)
        whole: dict[str, Any] = {"color": "white", "markeredgecolor": "black", "clip_on": False}
        axes.plot(rows["total"], places, "D", label="Whole change", **whole)
        axes.axvline(0, color="black", linewidth=0.8)
        pairs = zip(rows["situation"], rows["edition"], strict=True)
        axes.set_yticks(places, [f"{wrap(s, 48, 1)}\n{wrap(e, 48, 1)}" for s, e in pairs])
        axes.use_sticky_edges = False
        axes.invert_yaxis()
        axes.grid(axis="y", visible=False)
        axes.set_xlabel("Change in the reliability index Δβ")
        legend(figure)

    return [Chart("explanation-causes", draw, 2.4 + 0.9 * len(rows))] if len(rows) else []
