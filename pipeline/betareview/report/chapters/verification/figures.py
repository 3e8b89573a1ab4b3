"""The figures of the chapter on capacity factors."""

import math
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from betareview.report.chapters.verification.editions import group_label, labels, titled
from betareview.report.kit import TARGET, Chart, Results, fixed, legend, series, wrap
from betareview.study.inputs.verification import options_of, unit_of
from betareview.study.model import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PRODUCTS = 12
_MOST_CASES = 14
_MOST_CURVES = 4
_MOST_PANELS = 9
_MOST_POINTS = 400
_MOST_MODES = 6
_ACROSS = 3
_GROUP = ["resistance", "size", "mode"]
_POINTS: dict[str, Any] = {"linestyle": "none"}
_LINE: dict[str, Any] = {"marker": ""}


@dataclass(frozen=True)
class Drawn:
    """What the figures show, for their captions.

    Attributes:
        by_case: Whether the figure of φ shows the actions and classes of a lone product.
        curves_of: The edition whose β is drawn against the load ratio.
        some_searches: Whether there are more searches than panels.
        some_groups: Whether there are more groups of tests than panels.
    """

    products: tuple[str, ...]
    by_case: bool
    curves_of: str
    curves: tuple[str, ...]
    some_searches: bool
    some_groups: bool


def drawn(results: Results) -> Drawn:
    """Return what the figures show."""
    curves = drawn_curves(results) if "phi_curves" in results else None
    return Drawn(
        tuple(drawn_products(results)),
        by_case(results),
        "" if curves is None else curves["code"].max(),
        () if curves is None else tuple(curves["product"].unique()),
        curves is not None and curves.groupby(["case", "leading"]).ngroups > _MOST_PANELS,
        "product_tests" in results
        and results["product_tests"].groupby(_GROUP).ngroups > _MOST_PANELS,
    )


def drawn_products(results: Results) -> list[str]:
    """Return the products in the summary figure."""
    return list(results["phi_verdicts"]["product"].unique()[:_MOST_PRODUCTS])


def by_case(results: Results) -> bool:
    """Return whether the summary figure shows the actions and classes of a lone product."""
    cases = results["phi"]
    return cases["product"].nunique() == 1 and cases["case"].nunique() <= _MOST_CASES


def _summary_rows(study: Study, results: Results) -> pd.DataFrame:
    """Return the points of the summary figure, each with the ``label`` of its line."""
    verdicts = titled(results, "phi_verdicts")
    if not by_case(results):
        rows = verdicts[verdicts["product"].isin(drawn_products(results))]
        return rows.assign(label=rows["product"], phi=rows["allowed_phi"])
    rows = results["phi"][["code", "case", "phi"]].merge(verdicts.drop(columns="phi"), on="code")
    return rows.assign(label=labels(study, rows["case"]))


def drawn_curves(results: Results) -> pd.DataFrame:
    """Return the curves of the first few products, with those that the method covers first."""
    curves, verdicts = results["phi_curves"], results["phi_verdicts"]
    curves = curves[curves["code"] == curves["code"].max()]
    covered = verdicts.groupby("product", sort=False)["applies"].all()
    products = covered.index[covered.astype(bool)] if covered.any() else covered.index
    return pd.DataFrame(curves[curves["product"].isin(products[:_MOST_CURVES])])


def charts(study: Study, results: Results) -> list[Chart]:
    """Return the summary, the curves of β, and the probability plots."""
    rows = _summary_rows(study, results)
    height = min(8.0, 3.8 + 0.55 * rows["label"].nunique())
    found = [Chart("verification-phi", partial(_summary, rows, results), height)]
    if "phi_curves" in results:
        panels = drawn_curves(results).groupby(["case", "leading"]).ngroups
        height = _height(panels)
        found.append(Chart("verification-curves", partial(_curves, study, results), height))
    if "product_tests" in results:
        height = _height(results["product_tests"].groupby(_GROUP).ngroups)
        found.append(Chart("verification-tests", partial(_tests, study, results), height))
        if (
            panels := results["specimens"]
            .dropna(subset=["measured", "predicted"])["resistance"]
            .nunique()
        ):
            height = max(_height(panels), 8.5)
            found.append(
                Chart("verification-predicted", partial(_predicted, study, results), height)
            )
    return found


def _height(panels: int) -> float:
    return 2 + 5.5 * math.ceil(min(panels, _MOST_PANELS) / _ACROSS)


def _summary(rows: pd.DataFrame, results: Results, figure: "Figure") -> None:
    axes = figure.subplots()
    names = list(rows["label"].unique())
    lines = rows.groupby("label")["phi"]
    rows = rows.assign(
        y=rows["label"].map(names.index),
        offset=0.14 * (lines.cumcount() - (lines.transform("size") - 1) / 2),
    )
    for index, (edition, own) in enumerate(rows.groupby("edition", sort=False)):
        style = series(index) | _POINTS
        y = own["y"] + own["offset"]
        covered = own["applies"].astype(bool)
        axes.plot(own["phi"][covered], y[covered], label=str(edition), **style)
        axes.plot(own["phi"][~covered], y[~covered], markerfacecolor="white", **style)
    if not rows["applies"].all():
        axes.plot([], [], "ko", markerfacecolor="white", label="Hollow: for information only")
    proposed = rows.dropna(subset="proposed_phi")
    if len(proposed) and by_case(results):
        axes.axvline(proposed["proposed_phi"].iloc[0], label="Proposed", **TARGET)
    elif len(proposed):
        axes.plot(proposed["proposed_phi"], proposed["y"], "k|", markersize=13, label="Proposed")
    axes.set_yticks(range(len(names)), [wrap(name, 34, 2) for name in names])
    axes.set(xlabel="Largest capacity factor φ", ylim=(len(names) - 0.5, -0.5))
    axes.set_xlim(0, max(1.0, axes.get_xlim()[1]))
    legend(figure)


def _panels(figure: "Figure", count: int) -> "list[Axes]":
    count = min(count, _MOST_PANELS)
    grid = figure.subplots(math.ceil(count / _ACROSS), min(count, _ACROSS), squeeze=False)
    for spare in grid.flat[count:]:
        spare.remove()
    return list(grid.flat[:count])


def _curves(study: Study, results: Results, figure: "Figure") -> None:
    rows = drawn_curves(results)
    products, groups = list(rows["product"].unique()), rows.groupby(["case", "leading"], sort=False)
    panels = _panels(figure, groups.ngroups)
    for axes, ((case, leading), panel) in zip(panels, groups, strict=False):
        for product, own in panel.groupby("product", sort=False):
            label = f"{product}, φ = {fixed(own['phi'].iloc[0], 3)}"
            style = series(products.index(product)) | _LINE
            axes.plot(own["ratio"], own["beta"], label=label, **style)
        axes.axhline(panel["target"].iloc[0], label="Minimum", **TARGET)
        if case == "reversal":
            searched = options_of(study).reversal_ratio
            axes.axvspan(*searched, color="0.92", zorder=0, label="Range of reversal searched")
        title = str(case).capitalize() + ("" if leading == "imposed" else f", {leading}")
        axes.set(title=wrap(title, 26, 2), xlabel=panel["axis"].iloc[0])
    for axes in panels[::_ACROSS]:
        axes.set_ylabel("Annual reliability index β")
    legend(figure)


def _thinned(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.iloc[np.unique(np.linspace(0, len(rows) - 1, _MOST_POINTS).round().astype(int))]


def _tests(study: Study, results: Results, figure: "Figure") -> None:
    """Of more groups than panels, draw those with the least φ."""
    groups = [own for _, own in results["product_tests"].groupby(_GROUP, sort=False)]
    if len(groups) > _MOST_PANELS:
        factors = results["phi_groups"].merge(
            study.tables["products"].rows[["product", "resistance"]]
        )
        least = factors.groupby(_GROUP).agg(phi=("phi", "min"), governs=("governs", "any"))
        rank = (least["phi"] - least["governs"].astype(float)).to_dict()
        groups.sort(key=lambda own: rank.get(tuple(own[_GROUP].iloc[0]), math.inf))
    several = results["product_tests"]["resistance"].nunique() > 1
    of_ratios = set(results["product_samples"].query("origin == 'test ratios'")["resistance"])
    panels = _panels(figure, len(groups))
    for axes, own in zip(panels, groups, strict=False):
        kept, name, group = _thinned(own), own["resistance"].iloc[0], group_label(own.iloc[0])
        u = kept["normal_variate"]
        axes.plot(kept["value"], u, label="Tests", **series(0) | _POINTS)
        for index, family in enumerate(("lognormal", "weibull"), start=1):
            axes.plot(kept[family], u, label=family.capitalize(), **series(index) | _LINE)
        label = "Tested ÷ predicted" if name in of_ratios else _in_unit("Tested", study, name)
        title = ", ".join(filter(None, (name * (several or not group), group)))
        axes.set(title=wrap(title, 20, 3), xlabel=label)
    for axes in panels[::_ACROSS]:
        axes.set_ylabel("Standard normal variate")
    legend(figure)


def _in_unit(quantity: str, study: Study, resistance: str) -> str:
    return f"{quantity} ({unit})" if (unit := unit_of(study, resistance)) else quantity


def _predicted(study: Study, results: Results, figure: "Figure") -> None:
    rows = results["specimens"].dropna(subset=["measured", "predicted"])
    modes = list(rows["mode"].unique())
    if len(modes) > _MOST_MODES:
        rows, modes = rows.assign(mode=""), [""]
    groups = rows.groupby("resistance", sort=False)
    for axes, (name, own) in zip(_panels(figure, groups.ngroups), groups, strict=False):
        counted, size = own[own["excluded"] == ""], 2 if len(own) > _MOST_POINTS else 5
        for mode, points in counted.groupby("mode", sort=False):
            style: dict[str, Any] = series(modes.index(mode)) | _POINTS | {"markersize": size}
            axes.plot(points["predicted"], points["measured"], label=mode or "Tests", **style)
        for label, marker, chosen in (
            ("Outlier", "o", own["outlier"]),
            ("Excluded", "x", own["excluded"] != ""),
        ):
            if chosen.any():
                points = own[chosen]
                ring: dict[str, Any] = {
                    "color": "black",
                    "markerfacecolor": "none",
                    "markersize": 9,
                }
                axes.plot(points["predicted"], points["measured"], marker, label=label, **ring)
        top = 1.05 * max(own["measured"].max(), own["predicted"].max())
        axes.plot([0, top], [0, top], label="Tested = predicted", **TARGET)
        axes.set(xlim=(0, top), ylim=(0, top), title=wrap(name, 26, 2) * (groups.ngroups > 1))
        axes.set(
            xlabel=_in_unit("Predicted", study, str(name)),
            ylabel=_in_unit("Tested", study, str(name)),
        )
    legend(figure)
