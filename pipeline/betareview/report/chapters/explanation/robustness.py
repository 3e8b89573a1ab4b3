"""Would the verdicts survive other assumptions?"""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from betareview.report.chapters.explanation.common import merged, method_name
from betareview.report.kit import TARGET, Chart, Results, bars, capital, legend, names, wrap
from betareview.study.model import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CASE = ["situation", "edition"]
_PARAMETERS = {"bias": "bias", "cov": "CoV"}
_VARIED = {"bias": "Biases", "cov": "CoVs", "method": "Method", "all": "All of these"}
_OUTCOMES = ["holds", "partly holds", "fails"]
_MOST_BARS = 10


def _assumptions(study: Study, results: Results) -> pd.DataFrame:
    """Return the variations with a name for each, and how many ranges away each flip is."""
    rows, ranges = results["robustness"], study.settings.review.robustness.model_dump()
    words = [
        f"{'point-in-time ' * (kind == 'point in time')}{_PARAMETERS[parameter]} of "
        f"{'the resistance' if kind == 'resistance' else model}{f' ({part})' if part else ''}"
        for kind, model, part, parameter in rows[["kind", "model", "part", "parameter"]].to_numpy()
    ]
    return rows.assign(
        assumption=words,
        distance=rows["flip_change"].abs() / rows["parameter"].map(ranges),
        # Enough figures to tell the flip from the present value.
        digits=np.where(rows["flip_change"].abs() < 0.01, 4, 3),
        swing=(rows["beta_high"] - rows["beta_low"]).abs(),
    )


def _focus(rows: pd.DataFrame, results: Results) -> pd.DataFrame:
    """Return the case to draw: one with a change if there is any, and then the nearest to flip."""
    changes = results["change_robustness"]
    changed = changes.loc[changes["claim"].isin(_OUTCOMES), _CASE].drop_duplicates()
    rows = rows[rows["beta"].abs() < np.inf]
    candidates = rows.merge(changed) if len(changed) else rows
    case = candidates.sort_values("distance", kind="stable").head(1)[_CASE]
    return rows.merge(case).sort_values("swing", ascending=False, kind="stable")


def _listed(methods: "pd.Series[str]") -> str:
    return names(map(method_name, methods))


def _verdicts(rows: pd.DataFrame, methods: pd.DataFrame) -> pd.DataFrame:
    """Return each verdict with the assumption that flips it soonest, and the methods that do."""
    rows = rows.dropna(subset=["beta", "target"])
    rows = rows.assign(flips=rows.groupby(_CASE)["flips_in_range"].transform("any"))
    nearest = rows.sort_values("distance", kind="stable").drop_duplicates(_CASE)
    flipped = methods[methods["flips"].fillna(False)].groupby(_CASE)["method"].agg(_listed)
    nearest = nearest.join(flipped, on=_CASE).fillna({"method": ""})
    nearest["fragile"] = nearest["flips"] | (nearest["method"] != "")
    found = nearest["flips_at"].notna()
    nearest["assumption"] = nearest["assumption"].where(found, "none found")
    nearest["present"] = nearest["present"].where(found)
    shown = ["beta", "target", "assumption", "present", "flips_at", "digits", "flips", "method"]
    verdicts = merged(nearest[[*_CASE, *shown, "fragile"]].astype({"flips": bool, "fragile": bool}))
    return verdicts.sort_values("fragile", ascending=False, kind="stable")


def _claim(results: Results) -> list[dict[str, Any]]:
    """Return the test of the claim for each kind of variation."""
    rows = results["change_robustness"]
    tested = rows[rows["claim"].isin(_OUTCOMES)]
    return [
        {
            "varied": label,
            "beta": own[["baseline_shift", "beta_shift"]].max(axis=None),
            "delta_beta": own["delta_beta_shift"].max(),
            "cases": len(own),
            "reversed": int(own["reverses"].sum()),
        }
        | {outcome.split()[0]: int((own["claim"] == outcome).sum()) for outcome in _OUTCOMES}
        for varied, label in _VARIED.items()
        if len(own := tested[tested["varied"] == varied])
    ]


def facts(study: Study, results: Results) -> dict[str, Any]:
    """Return the verdicts and what flips them, one case in full, and the test of the claim."""
    rows, methods = _assumptions(study, results), results["method_robustness"]
    verdicts, focus = _verdicts(rows, methods), _focus(rows, results)
    statuses = pd.concat([rows, methods])[["beta", "status"]]
    return {
        "verdicts": verdicts,
        "judged": verdicts["editions"].sum(),
        "fragile": verdicts.loc[verdicts["fragile"], "editions"].sum(),
        "focus": focus,
        "shows_change": len(focus) > 0 and _has_change(focus),
        "methods": methods["method"].unique()[1:],
        "claim": _claim(results),
        "doubts": statuses.loc[
            ~np.isinf(statuses["beta"]) & (statuses["status"] != "ok"), "status"
        ],
        "most": _MOST_BARS,
    }


def _has_change(rows: pd.DataFrame) -> bool:
    change = rows[["delta_beta", "delta_beta_low", "delta_beta_high"]]
    return bool(np.isfinite(change["delta_beta"]).all() and change.any(axis=None))


def _tornado(axes: "Axes", column: str, rows: pd.DataFrame, methods: pd.DataFrame) -> None:
    now = rows[column].iloc[0]
    places = np.arange(len(rows) + len(methods))
    for index, (label, values, where) in enumerate(
        [
            ("Low value", rows[f"{column}_low"], places[: len(rows)]),
            ("High value", rows[f"{column}_high"], places[: len(rows)]),
            ("Other method", methods[column], places[len(rows) :]),
        ]
    ):
        widths = (values - now).where(np.isfinite(values), 0.0)
        axes.barh(where, widths, 0.65, now, label=label, **bars(index))
    axes.axvline(now, color="black", linewidth=0.8)
    axes.use_sticky_edges = False
    axes.grid(axis="y", visible=False)


def charts(study: Study, results: Results) -> list[Chart]:
    """Return tornado charts of β and of Δβ, to the same scale."""
    rows = _focus(_assumptions(study, results), results).head(_MOST_BARS)
    if rows.empty:
        return []
    methods = rows.head(1)[_CASE].merge(results["method_robustness"]).iloc[1:]
    labels = list(map(capital, rows["assumption"]))
    labels += [f"Method: {method_name(method)}" for method in methods["method"]]

    def draw(figure: "Figure") -> None:
        titles = {"beta": "Reliability index β", "delta_beta": "Change from the baseline Δβ"}
        grid = figure.subplots(1, 1 + _has_change(rows), sharey=True, squeeze=False)[0]
        for axes, (column, title) in zip(grid, titles.items(), strict=False):
            _tornado(axes, column, rows, methods)
            axes.set_xlabel(title)
        if not np.isnan(target := rows["target"].iloc[0]):
            grid[0].axvline(target, label="Target", **TARGET)
        span = max(np.ptp(axes.get_xlim()) for axes in grid)
        for axes in grid:
            middle = np.mean(axes.get_xlim())
            axes.set_xlim(middle - span / 2, middle + span / 2)
        grid[0].set_yticks(range(len(labels)), [wrap(label, 44, 1) for label in labels])
        grid[0].invert_yaxis()
        legend(figure)

    return [Chart("explanation-tornado", draw, 2.4 + 0.5 * len(labels))]
