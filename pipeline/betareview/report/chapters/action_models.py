"""The chapter on derived action models."""

from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from betareview.report.kit import Chart, Results, count, legend, series
from betareview.study.model import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN = 7
_SHOWN = {"area_ratio", "kappa", "samples", "tail"}
_TITLES = {False: "Return-period values", True: "Simulated floor loads"}


def _drawn(results: Results) -> pd.DataFrame:
    """Return the points of the first few actions of each kind, each with its model's mean."""
    intensities = results["derived_intensities"]
    intensities = intensities.assign(simulated=intensities["basis"] == "simulated")
    first = intensities[intensities["points"] > 1].groupby("simulated").head(_MOST_DRAWN)
    return results["derived_points"].merge(first[["action", "mean", "simulated"]])


def facts(study: Study, results: Results) -> dict[str, Any]:
    """Return the variables of the template."""
    settings, effects = study.settings.action_models, results["derived_effects"]
    intensities = results["derived_intensities"].to_dict("records")
    loads = results["derived_loads"].to_dict("records") if "derived_loads" in results else []
    return {
        "intensities": [row | {"source": settings[row["action"]].source} for row in intensities],
        "values": study.tables["return_values"].rows,
        "factors": study.tables["action_factors"].rows,
        "loads": [row | settings[row["action"]].model_dump(include=_SHOWN) for row in loads],
        "effects": effects,
        "shortened": list(effects.loc[effects["rule"] == "handbook", "action"]),
        "widest": effects.iloc[int((effects["exact_cov"] - effects["handbook_cov"]).argmax())],
        "has_figure": not _drawn(results).empty,
    }


def charts(study: Study, results: Results) -> list[Chart]:
    """Return the figure of the fits, if anything was fitted."""
    points = _drawn(results)
    return [] if points.empty else [Chart("action-models-fit", partial(_fits, points), height=8)]


def _fits(points: pd.DataFrame, figure: "Figure") -> None:
    actions, kinds = list(points["action"].unique()), points.groupby("simulated")
    panels = figure.subplots(1, kinds.ngroups, squeeze=False)[0]
    for axes, (simulated, panel) in zip(panels, kinds, strict=True):
        for action, own in panel.groupby("action", sort=False):
            style, years = series(actions.index(action)), own["return_period"]
            axes.plot(years, own["model"] / own["mean"], **style | {"marker": ""})
            axes.plot(years, own["value"] / own["mean"], label=action, **style | {"linestyle": ""})
        axes.set(title=_TITLES[bool(simulated)], xlabel="Return period (years)")
        axes.set(xscale="log", yscale="log")
        across = "125" if kinds.ngroups == 1 else "1"
        for axis, steps in ((axes.xaxis, across), (axes.yaxis, "1235")):
            label = partial(_tick, steps)
            axis.set_major_formatter(label)
            axis.set_minor_formatter(label)
    panels[0].set_ylabel("Intensity ÷ mean annual maximum")
    legend(figure)


def _tick(leading_digits: str, value: float, _: int) -> str:
    return f"{value:,.6g}" if f"{value:e}"[0] in leading_digits else ""


def verdicts(study: Study, results: Results) -> list[str]:
    """Return where the models are."""
    derived = count(len(results["derived_actions"]), "action model")
    return [f"Derived {derived}, in results/derived_actions.csv."]
