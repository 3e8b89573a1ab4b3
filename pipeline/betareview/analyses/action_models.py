"""Annual action models from return-period values or simulation (ABCB handbook, Appendix C)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from betareview.analyses.columns import Row
from betareview.analyses.results import Results, ResultTable
from betareview.declaration import CLAUSE, SOURCE, ResultColumn, integer, number, text
from betareview.errors import InputError
from betareview.reliability.arrays import Array
from betareview.reliability.distributions import distribution
from betareview.reliability.load_processes import Process, imposed_load_sd, maxima_of_sum
from betareview.standards.action_models import (
    LognormalIntensity,
    exact_effect,
    handbook_effect,
    upper_tail,
)
from betareview.standards.models import ModelPart
from betareview.standards.resistance import plotting_positions, sample_moments
from betareview.study.model import Study
from betareview.study.sections.action_models import (
    ActionModelOptions,
    IntermittentLoad,
    SustainedLoad,
)
from betareview.study.sections.models import DAYS_IN_YEAR
from betareview.study.settings import setting_problem

_LARGEST_ZETA = 1.8  # a CoV of 5, the most that the actions table takes
_POINTS_KEPT = 12


@dataclass(frozen=True)
class _Intensity:
    """The annual maximum of one action, before its factors.

    Attributes:
        basis: How ``used`` was found: given, fitted, simulated, or from a series of maxima.
        used: The distribution that the action model is built on.
        fitted: The fit to the points, if there are enough, even where a given one is used.
        exceedance: The annual probability of exceedance of each point.
        values: The intensity at each point.
        sample: The mean and CoV of all simulated years.
    """

    basis: str
    used: LognormalIntensity
    fitted: LognormalIntensity | None
    exceedance: Array
    values: Array
    sample: tuple[float, float] = (math.nan, math.nan)


def _sd(load: SustainedLoad, options: ActionModelOptions) -> float:
    area = 1 / options.area_ratio
    return imposed_load_sd(load.sd_v, load.sd_u, area=area, kappa=options.kappa)


def _refused(name: str, fault: str, cure: str) -> InputError:
    return InputError([setting_problem(f"action_models.{name}", fault, cure)])


def _simulated(name: str, options: ActionModelOptions, seed: int) -> _Intensity:
    loads = []
    for load in options.loads.values():
        years = load.days / DAYS_IN_YEAR if isinstance(load, IntermittentLoad) else math.inf
        size = distribution("gamma", load.mean, _sd(load, options))
        loads.append((size, Process(1 / load.interval, years)))
    maxima = maxima_of_sum(loads, 1, options.samples, np.random.default_rng(seed))
    exceedance, values = upper_tail(maxima, options.tail)
    if values[-1] <= 0 or values[-1] == values[0]:
        fault = "The years that are fitted include some with no load, or do not vary."
        raise _refused(name, fault, "Fit a smaller tail, or add a sustained load.")
    fit = LognormalIntensity.through(exceedance, values)
    kept = np.unique(np.geomspace(10, len(values), _POINTS_KEPT).round().astype(int))[::-1] - 1
    sample = (float(maxima.mean()), float(maxima.std(ddof=1) / maxima.mean()))
    return _Intensity("simulated", fit, fit, exceedance[kept], values[kept], sample)


def _intensity(study: Study, name: str) -> _Intensity:
    options = study.settings.action_models[name]
    if options.loads:
        return _simulated(name, options, study.settings.seed)
    rows = study.tables["return_values"].where("action", name)
    if are_maxima := bool(len(rows) and rows["return_period"].isna().all()):
        values = np.sort(rows["value"].to_numpy())
        exceedance, moments = 1 - plotting_positions(len(values)), sample_moments(values)
        fit = LognormalIntensity.with_moments(*moments) if len(set(values)) > 1 else None
    else:
        rows = rows.drop_duplicates("return_period").sort_values("return_period")
        exceedance, values = 1 / rows["return_period"].to_numpy(), rows["value"].to_numpy()
        fit = LognormalIntensity.through(exceedance, values) if len(set(values)) > 1 else None
    if options.mean is not None and options.cov is not None:
        given = LognormalIntensity.with_moments(options.mean, options.cov)
        return _Intensity("given", given, fit, exceedance, values)
    assert fit is not None  # the section's check
    if are_maxima:
        return _Intensity("maxima", fit, fit, exceedance, values, moments)
    return _Intensity("fitted", fit, fit, exceedance, values)


def _intensities(results: Results) -> dict[str, _Intensity]:
    study = results.study
    found = {name: _intensity(study, name) for name in study.settings.action_models}
    for name, intensity in found.items():
        steepest = max(fit.zeta for fit in (intensity.used, intensity.fitted) if fit)
        if intensity.basis != "given" and steepest > _LARGEST_ZETA:
            fault = "Its values rise so steeply that the fitted CoV is about 5 or more."
            raise _refused(name, fault, "Check the values and their return periods.")
    return found


def _parameters(fit: LognormalIntensity | None, prefix: str = "") -> dict[str, float]:
    usable = fit is not None and fit.zeta < 2 * _LARGEST_ZETA
    names = ("eta", "zeta", "mean", "cov")
    return {prefix + name: getattr(fit, name) if usable else math.nan for name in names}


def intensities(results: Results) -> pd.DataFrame:
    """Return the lognormal model of each action's annual maximum intensity."""
    rows = []
    for name, found in results.shared(_intensities).items():
        misfit = np.abs(found.used.value(found.exceedance) / found.values - 1)
        rows.append(
            {
                "action": name,
                "basis": found.basis,
                **_parameters(found.used),
                "unit": results.study.settings.action_models[name].unit,
                "points": len(found.values),
                "largest_misfit": max(misfit, default=math.nan),
                **_parameters(found.fitted, "fitted_"),
                "sample_mean": found.sample[0],
                "sample_cov": found.sample[1],
            }
        )
    return pd.DataFrame(rows)


def points(results: Results) -> pd.DataFrame:
    """Return the values that each intensity is fitted to, beside the model's."""
    return pd.concat(
        [
            pd.DataFrame(
                {
                    "action": pd.Series([name] * len(found.values), dtype="str"),
                    "return_period": 1 / found.exceedance,
                    "normal_variate": -ndtri(found.exceedance),
                    "value": found.values,
                    "model": found.used.value(found.exceedance),
                }
            )
            for name, found in results.shared(_intensities).items()
        ],
        ignore_index=True,
    )


def loads(results: Results) -> pd.DataFrame:
    """Return the sustained and intermittent loads that are simulated."""
    return pd.DataFrame(
        {
            "action": name,
            "load": part,
            "days": math.nan,
            **load.model_dump(),
            "sd": _sd(load, given),
        }
        for name, given in results.study.settings.action_models.items()
        for part, load in given.loads.items()
    )[["action", "load", "mean", "sd_v", "sd_u", "sd", "interval", "days"]]


def _effect(study: Study, name: str, used: LognormalIntensity, nominal: float) -> Row:
    options = study.settings.action_models[name]
    intensity = ModelPart("", "lognormal", used.mean / nominal, used.cov, options.power)
    factors = [
        ModelPart(row["part"], "lognormal", row["bias"], row["cov"], row["power"])
        for row in study.tables["action_factors"].where("action", name).to_dict("records")
    ]
    exact, handbook = exact_effect(intensity, factors), handbook_effect(intensity, factors)
    return {
        "nominal": nominal,
        "chance_below_nominal": used.chance_below(nominal),
        "intensity_bias": intensity.bias,
        "intensity_cov": intensity.cov,
        "power": options.power,
        "rule": options.rule,
        **(exact if options.rule == "exact" else handbook)._asdict(),
        "exact_bias": exact.bias,
        "exact_cov": exact.cov,
        "handbook_bias": handbook.bias,
        "handbook_cov": handbook.cov,
    }


def effects(results: Results) -> pd.DataFrame:
    """Return each action effect ÷ its nominal value, for each importance level that has one."""
    study, rows = results.study, []
    for name, found in results.shared(_intensities).items():
        values = study.tables["return_values"].where("action", name)
        design = values[values["importance_level"] != ""].sort_values("importance_level")
        nominal = study.settings.action_models[name].nominal
        levels = dict(zip(design["importance_level"], design["value"], strict=True))
        rows += [
            {"action": name, "importance_level": level, **_effect(study, name, found.used, value)}
            for level, value in (levels if nominal is None else {"": nominal}).items()
        ]
    return pd.DataFrame(rows)


def derived_actions(results: Results) -> pd.DataFrame:
    """Return the models as rows of an ``actions`` table, which any study can take as they are."""
    study, rows = results.study, results["derived_effects"]
    kind = rows["action"].map(lambda name: study.settings.action_models[name].kind)
    level = rows["importance_level"]
    return pd.DataFrame(
        {
            "action": rows["action"].where(level == "", rows["action"] + " IL" + level),
            "kind": kind,
            "distribution": "lognormal",
            "bias": rows["bias"],
            "cov": rows["cov"],
            "period": np.where(kind == "variable", 1.0, np.nan),
            "source": "Derived by the method of the ABCB handbook",
            "clause": "Appendix C",
        }
    )


def _simulates(study: Study) -> bool:
    return any(options.loads for options in study.settings.action_models.values())


_ACTION = text("action", "The action, as the `action_models` section names it.")


def _lognormal_columns(prefix: str, of: str) -> tuple[ResultColumn, ...]:
    return (
        number(f"{prefix}eta", f"η, the mean of the logarithm, of {of}."),
        number(f"{prefix}zeta", f"ζ, the standard deviation of the logarithm, of {of}."),
        number(f"{prefix}mean", f"The mean of {of}."),
        number(f"{prefix}cov", f"The CoV of {of}."),
    )


TABLES = (
    ResultTable(
        "derived_actions",
        "Derived models, as an actions table",
        derived_actions,
        key=("action",),
        columns=(
            text("action", "The action, with its importance level if it has several."),
            text("kind", "`permanent` or `variable`."),
            text("distribution", "Always `lognormal`."),
            number("bias", "The mean effect ÷ the nominal effect."),
            number("cov", "The CoV of the effect."),
            number("period", "1 year, whose maximum the model describes; blank if permanent."),
            SOURCE,
            CLAUSE,
        ),
    ),
    ResultTable(
        "derived_effects",
        "From intensity to action effect, by level",
        effects,
        key=("action", "importance_level"),
        columns=(
            _ACTION,
            text("importance_level", "Whose design value is the nominal; blank if one is given."),
            number("nominal", "The nominal intensity."),
            number("chance_below_nominal", "The probability that a year's maximum is below it."),
            number("intensity_bias", "The mean intensity ÷ the nominal."),
            number("intensity_cov", "The CoV of the intensity."),
            number("power", "The power of the intensity in the effect: 2 for a wind speed."),
            text("rule", "`exact` or `handbook`: which moments are adopted."),
            number("bias", "The adopted mean effect ÷ the nominal effect."),
            number("cov", "The adopted CoV of the effect."),
            number("exact_bias", "The bias by the handbook's Equation C.3, for every part."),
            number("exact_cov", "The CoV by Equation C.5."),
            number("handbook_bias", "The bias with Equation C.3 for the intensity alone."),
            number("handbook_cov", "The CoV by Equation C.6."),
        ),
    ),
    ResultTable(
        "derived_intensities",
        "The lognormal model of each intensity",
        intensities,
        key=("action",),
        columns=(
            _ACTION,
            text("basis", "`given`, `fitted`, `simulated`, or `maxima` for a series of years."),
            *_lognormal_columns("", "the annual maximum that is used"),
            text("unit", "The unit of the intensity."),
            integer("points", "How many values `derived_points` has."),
            number("largest_misfit", "The largest relative error of the model at those values."),
            *_lognormal_columns("fitted_", "the line fitted to those values"),
            number("sample_mean", "The mean of all simulated years."),
            number("sample_cov", "The CoV of all simulated years."),
        ),
        may_refuse=True,
    ),
    ResultTable(
        "derived_points",
        "The values fitted, beside the model's",
        points,
        key=("action", "return_period"),
        columns=(
            _ACTION,
            number("return_period", "In years."),
            number("normal_variate", "Φ⁻¹(1 − 1 ÷ the return period)."),
            number("value", "The intensity, as given or simulated."),
            number("model", "The model's intensity at that return period."),
        ),
    ),
    ResultTable(
        "derived_loads",
        "The floor loads that are simulated",
        loads,
        _simulates,
        key=("action", "load"),
        columns=(
            _ACTION,
            text("load", "`sustained` or `intermittent`."),
            number("mean", "The mean load."),
            number("sd_v", "Its standard deviation from floor to floor."),
            number("sd_u", "Its standard deviation across a floor."),
            number("sd", "The standard deviation of the equivalent uniform load."),
            number("interval", "The mean time between renewals or events, in years."),
            number("days", "How long an intermittent load lasts."),
        ),
    ),
)
