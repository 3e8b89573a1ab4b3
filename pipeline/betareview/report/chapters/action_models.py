"""The chapter on derived action models."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from betareview.report.kit import Chart, Results, count, legend, series
from betareview.report.rows import Sourced, rows_of
from betareview.study.model import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN = 7
_SHOWN = ("area_ratio", "kappa", "samples", "tail")
_TITLES = {False: "Return-period values", True: "Simulated floor loads"}
_NOTABLE_COV = 0.01  # a smaller difference does not show in two decimals


@dataclass(frozen=True)
class DerivedIntensity(Sourced):
    """A row of ``derived_intensities``."""

    action: str
    basis: str
    eta: float
    zeta: float
    mean: float
    unit: str
    cov: float
    largest_misfit: float


@dataclass(frozen=True)
class SimulatedLoad:
    """A row of ``derived_loads``, with the settings of its action's simulation."""

    action: str
    load: str
    mean: float
    sd_v: float
    sd_u: float
    interval: float
    days: float
    kappa: float
    area_ratio: float
    samples: int
    tail: float


@dataclass(frozen=True)
class DerivedEffect:
    """A row of ``derived_effects``."""

    action: str
    importance_level: str
    nominal: float
    intensity_bias: float
    power: float
    rule: str
    bias: float
    cov: float
    exact_bias: float
    exact_cov: float
    handbook_bias: float
    handbook_cov: float

    @property
    def understated_cov(self) -> float:
        return self.exact_cov - self.handbook_cov


@dataclass(frozen=True)
class ReturnValue(Sourced):
    """A row of the study's ``return_values``."""

    action: str
    return_period: float
    year: str
    value: float
    importance_level: str


@dataclass(frozen=True)
class EffectFactor(Sourced):
    """A row of the study's ``action_factors``."""

    action: str
    part: str
    bias: float
    cov: float
    power: float


@dataclass(frozen=True)
class DerivationFindings:
    """The derived models, and what they come from.

    Attributes:
        only_effect: The model, if just one is derived.
        most_understated: The effect whose CoV the shorter rule understates most, if by much.
        shortened: The action of each effect for which the shorter rule is adopted.
        has_figure: Whether any model was fitted to points.
    """

    intensities: tuple[DerivedIntensity, ...]
    loads: tuple[SimulatedLoad, ...]
    effects: tuple[DerivedEffect, ...]
    only_effect: DerivedEffect | None
    most_understated: DerivedEffect | None
    shortened: tuple[str, ...]
    all_shortened: bool
    values: tuple[ReturnValue, ...]
    factors: tuple[EffectFactor, ...]
    has_figure: bool
    from_maxima: tuple[str, ...]


def _drawn(results: Results) -> pd.DataFrame:
    """Return the points of the first few actions of each kind, each with its model's mean."""
    intensities = results["derived_intensities"]
    intensities = intensities.assign(simulated=intensities["basis"] == "simulated")
    first = intensities[intensities["points"] > 1].groupby("simulated").head(_MOST_DRAWN)
    return results["derived_points"].merge(first[["action", "mean", "simulated"]])


def facts(study: Study, results: Results) -> dict[str, DerivationFindings]:
    """Return the findings that the template puts into words."""
    settings, given = study.settings.action_models, study.tables["return_values"].rows
    years = given["year"].map(lambda year: "" if pd.isna(year) else f"{year:.0f}")  # with no comma
    intensities = results["derived_intensities"]
    sources = [settings[action].source for action in intensities["action"]]
    effects = rows_of(DerivedEffect, results["derived_effects"])
    widest = max(effects, key=lambda effect: effect.understated_cov)
    shortened = tuple(effect.action for effect in effects if effect.rule == "handbook")
    findings = DerivationFindings(
        intensities=rows_of(DerivedIntensity, intensities.assign(source=sources)),
        loads=_loads(study, results),
        effects=effects,
        only_effect=effects[0] if len(effects) == 1 else None,
        most_understated=widest if widest.understated_cov >= _NOTABLE_COV else None,
        shortened=shortened,
        all_shortened=len(shortened) == len(effects),
        values=rows_of(ReturnValue, given.assign(year=years)),
        factors=rows_of(EffectFactor, study.tables["action_factors"].rows),
        from_maxima=tuple(intensities.loc[intensities["basis"] == "maxima", "action"]),
        has_figure=not _drawn(results).empty,
    )
    return {"derived": findings}


def _loads(study: Study, results: Results) -> tuple[SimulatedLoad, ...]:
    if "derived_loads" not in results:
        return ()
    rows = results["derived_loads"]
    settings = [study.settings.action_models[action] for action in rows["action"]]
    shown = {name: [getattr(options, name) for options in settings] for name in _SHOWN}
    return rows_of(SimulatedLoad, rows.assign(**shown))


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
