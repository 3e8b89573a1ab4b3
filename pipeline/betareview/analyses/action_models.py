"""Annual action models from return-period values or simulation (ABCB handbook, Appendix C)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from betareview.analyses.columns import Row
from betareview.analyses.results import Results, ResultTable
from betareview.errors import InputError
from betareview.reliability.arrays import Array
from betareview.reliability.distributions import distribution
from betareview.reliability.load_processes import Process, imposed_load_sd, maxima_of_sum
from betareview.standards.action_models import (
    Lognormal,
    exact_effect,
    handbook_effect,
    upper_tail,
)
from betareview.standards.models import ModelPart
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
        basis: How ``used`` was found: given, fitted or simulated.
        used: The distribution that the action model is built on.
        fitted: The fit to the points, if there are enough, even where a given one is used.
        exceedance: The annual probability of exceedance of each point.
        values: The intensity at each point.
        sample: The mean and CoV of all simulated years.
    """

    basis: str
    used: Lognormal
    fitted: Lognormal | None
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
    fit = Lognormal.through(exceedance, values)
    kept = np.unique(np.geomspace(10, len(values), _POINTS_KEPT).round().astype(int))[::-1] - 1
    sample = (float(maxima.mean()), float(maxima.std(ddof=1) / maxima.mean()))
    return _Intensity("simulated", fit, fit, exceedance[kept], values[kept], sample)


def _intensity(study: Study, name: str) -> _Intensity:
    options = study.settings.action_models[name]
    if options.loads:
        return _simulated(name, options, study.settings.seed)
    rows = study.tables["return_values"].where("action", name).drop_duplicates("return_period")
    rows = rows.sort_values("return_period")
    exceedance, values = 1 / rows["return_period"].to_numpy(), rows["value"].to_numpy()
    fit = Lognormal.through(exceedance, values) if len(set(values)) > 1 else None
    if options.mean is not None and options.cov is not None:
        given = Lognormal.with_moments(options.mean, options.cov)
        return _Intensity("given", given, fit, exceedance, values)
    assert fit is not None  # the section's check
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


def _parameters(fit: Lognormal | None, prefix: str = "") -> dict[str, float]:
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


def _effect(study: Study, name: str, used: Lognormal, nominal: float) -> Row:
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


TABLES = (
    ResultTable("derived_actions", "Derived models, as an actions table", derived_actions),
    ResultTable("derived_effects", "From intensity to action effect, by level", effects),
    ResultTable("derived_intensities", "The lognormal model of each intensity", intensities),
    ResultTable("derived_points", "The values fitted, beside the model's", points),
    ResultTable("derived_loads", "The floor loads that are simulated", loads, _simulates),
)
