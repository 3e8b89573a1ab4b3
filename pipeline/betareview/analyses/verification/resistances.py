"""Resistance models from parts, test results and formulas (ABCB handbook, Sections 4 and 5)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from betareview.analyses.results import Results
from betareview.errors import InputError, Problem
from betareview.reliability.distributions import distribution
from betareview.reliability.formula import symbol
from betareview.standards.models import Model, ModelPart
from betareview.standards.ncc.equation import Floats, Moments
from betareview.standards.resistance import (
    first_order,
    fitted_fractile,
    plotting_positions,
    ranked_fractile,
    sample_moments,
)
from betareview.study.model import Study
from betareview.study.model_inputs import resistance_models, rows_for
from betareview.study.verification_inputs import (
    ResistanceFormula,
    defined_resistances,
    options_of,
    resistance_formulas,
    resistance_options,
    tests_of,
)

PROVENANCE = ("source", "clause", "evidence", "note")
_FITTED = ("lognormal", "weibull")
_LARGEST_COV = 5.0


@dataclass(frozen=True, eq=False)
class Sample:
    """Values of a resistance, or of its ratio to a prediction, that give one part of its model.

    Attributes:
        origin: ``tests``, ``test ratios`` or ``formula``.
        values: In the order of the table or of the draws.
        chosen: The nominal value, or the statistic that is.
        undefined: How many draws of a formula had no value, and are left out.
    """

    origin: str
    values: Floats
    chosen: float | str
    undefined: int = 0

    @cached_property
    def statistics(self) -> dict[str, float]:
        """The mean, CoV and minimum, and the 5th percentile by each method."""
        mean, cov = sample_moments(self.values)
        return {
            "mean": mean,
            "cov": cov,
            "minimum": float(self.values.min()),
            **{family: fitted_fractile(family, mean, cov) for family in _FITTED},
            "ranking": ranked_fractile(self.values),
        }

    @property
    def nominal(self) -> float:
        return self.statistics[self.chosen] if isinstance(self.chosen, str) else self.chosen

    @property
    def part(self) -> ModelPart:
        mean, cov = self.statistics["mean"], self.statistics["cov"]
        return ModelPart(self.origin, "lognormal", mean / self.nominal, cov)


@dataclass(frozen=True)
class Resistance:
    """One resistance model under one edition.

    Attributes:
        tabled: Its rows of the ``resistances`` table.
        samples: The further parts that its formula and its tests give.
        nominal: The nominal resistance; NaN if the study does not say.
    """

    tabled: tuple[ModelPart, ...]
    samples: tuple[Sample, ...]
    nominal: float

    @property
    def parts(self) -> tuple[ModelPart, ...]:
        return (*self.tabled, *(sample.part for sample in self.samples))

    @property
    def moments(self) -> Moments:
        return first_order(self.parts)

    @property
    def tests(self) -> Sample | None:
        return next((sample for sample in self.samples if sample.origin != "formula"), None)

    @property
    def doubt(self) -> str:
        undefined = sum(sample.undefined for sample in self.samples)
        return f"the resistance formula has no value in {undefined:,} draws" if undefined else ""


def _formulas(results: Results) -> dict[str, ResistanceFormula]:
    return resistance_formulas(results.study)[0]


def _draws(study: Study, name: str, formula: ResistanceFormula) -> tuple[dict[str, Floats], Floats]:
    """Return the draws of each variable, and the resistance in each."""
    count, rng = resistance_options(study, name).samples, np.random.default_rng(study.settings.seed)
    drawn = {
        name: variable.fitted.from_normal(rng.standard_normal(count))
        for name, variable in formula.variables.items()
    }
    return drawn, np.broadcast_to(formula.formula.evaluate(drawn), count)


def _simulated(study: Study, name: str, formula: ResistanceFormula) -> Sample:
    values, chosen = _draws(study, name, formula)[1], resistance_options(study, name).nominal
    defined = values[np.isfinite(values)]
    with np.errstate(all="ignore"):
        sound = len(defined) > 1 and defined.std() < _LARGEST_COV * defined.mean()
    sample = Sample("formula", defined, chosen or formula.at("nominal"), len(values) - len(defined))
    if not (sound and sample.nominal > 0):
        fault = "Its simulated values are too scattered, or too often negative, for a resistance."
        cure = "Look for a division by a variable that can come near zero."
        setting = f"verification.resistances.{name}.formula"
        raise InputError([Problem("study.yaml", fault, cure, column=setting)])
    return sample


def _samples(results: Results) -> dict[str, tuple[Sample, ...]]:
    study, formulas = results.study, results.shared(_formulas)
    samples = {name: [_simulated(study, name, formula)] for name, formula in formulas.items()}
    for name in study.tables["tests"].names("resistance"):
        rows = tests_of(study, name)
        if rows["predicted"].notna().any():
            sample = Sample("test ratios", (rows["measured"] / rows["predicted"]).to_numpy(), 1.0)
        else:
            chosen = resistance_options(study, name).nominal or "lognormal"
            sample = Sample("tests", rows["measured"].to_numpy(), chosen)
        samples.setdefault(name, []).append(sample)
    return {name: tuple(found) for name, found in samples.items()}


def resistances(results: Results) -> dict[str, dict[str, Resistance]]:
    """Return code → name → model. The code "" holds those of the rows with no edition."""
    study, samples = results.study, results.shared(_samples)
    products = study.tables["products"]
    used = {*products.names("resistance"), *products.names("dts_resistance")}
    # A review's resistances are not this chapter's business.
    names = [n for n in defined_resistances(study) if n in used or "review" not in study.analyses]
    found: dict[str, dict[str, Resistance]] = {}
    for code in ("", *options_of(study).codes):
        tabled = resistance_models(study.tables["resistances"], code)
        found[code] = {}
        for name in (name for name in names if name in tabled or name in samples):
            own = samples.get(name, ())
            nominals = [sample.nominal for sample in own if sample.origin != "test ratios"]
            nominal = nominals[0] if nominals else resistance_options(study, name).nominal
            parts = tabled[name].parts if name in tabled else ()
            found[code][name] = Resistance(parts, own, float(nominal or math.nan))
    return found


def _distinct(results: Results) -> list[tuple[str, str, Resistance]]:
    """Return each model once: with no code, and with each code that has rows of its own."""
    models = results.shared(resistances)
    return [
        (name, code, models[code][name])
        for name in dict.fromkeys(name for own in models.values() for name in own)
        for code in models
        if name in models[code] and (not code or models[code][name] != models[""].get(name))
    ]


def _fractiles(moments: Moments) -> dict[str, float]:
    sound = moments.cov <= _LARGEST_COV
    return {
        f"fractile_{family}": fitted_fractile(family, 1, moments.cov) if sound else math.nan
        for family in _FITTED
    }


def models(results: Results) -> pd.DataFrame:
    """Return the moments of each resistance by the Section 4 rule, and exactly."""
    rows = []
    for name, code, model in _distinct(results):
        exact = Moments(*Model(model.parts).moments)
        rows.append(
            {
                "resistance": name,
                "code": code,
                **model.moments._asdict(),
                "exact_bias": exact.bias,
                "exact_cov": exact.cov,
                "nominal": model.nominal,
                "unit": resistance_options(results.study, name).unit,
                **_fractiles(model.moments),
                "status": model.doubt or "ok",
            }
        )
    return pd.DataFrame(rows)


def parts(results: Results) -> pd.DataFrame:
    """Return the parts of each resistance, with their shares of V_R²."""
    rows = []
    for name, code, model in _distinct(results):
        typed = rows_for(results.study.tables["resistances"], code)
        origins = typed.loc[typed["resistance"] == name, list(PROVENANCE)].to_dict("records")
        blank: dict[Any, Any] = dict.fromkeys(PROVENANCE, "")
        for part, origin in zip(model.parts, origins + [blank] * len(model.samples), strict=True):
            total = model.moments.cov
            rows.append(
                {
                    "resistance": name,
                    "code": code,
                    "part": part.name,
                    "distribution": part.family,
                    "bias": part.bias,
                    "cov": part.cov,
                    "power": part.power,
                    "share": (part.power * part.cov / total) ** 2 if total else math.nan,
                    **_fractiles(Moments(part.bias, part.cov)),
                    **{key: origin[key] for key in PROVENANCE},
                }
            )
    return pd.DataFrame(rows)


def samples(results: Results) -> pd.DataFrame:
    """Return the statistics of each series of tests and of each simulated formula."""
    formulas, rows = results.shared(_formulas), []
    for name, found in results.shared(_samples).items():
        for sample in found:
            formula = formulas[name] if sample.origin == "formula" else None
            given = resistance_options(results.study, name)
            typed = "given" if given.nominal else "nominal values"
            basis = sample.chosen if isinstance(sample.chosen, str) else typed
            rows.append(
                {
                    "resistance": name,
                    "origin": sample.origin,
                    "count": len(sample.values),
                    **sample.statistics,
                    "nominal": sample.nominal,
                    "basis": "predictions" if sample.origin == "test ratios" else basis,
                    "unit": "" if sample.origin == "test ratios" else given.unit,
                    "bias": sample.part.bias,
                    "at_means": formula.at("mean") if formula else math.nan,
                }
            )
    return pd.DataFrame(rows)


def ranked_tests(results: Results) -> pd.DataFrame:
    """Return each series of tests in order of size, for a probability plot."""
    frames = []
    for name, found in results.shared(_samples).items():
        for sample in (sample for sample in found if sample.origin != "formula"):
            rows = tests_of(results.study, name)[
                ["resistance", "specimen", "measured", "predicted"]
            ]
            rows = rows.assign(value=sample.values).sort_values("value", kind="stable")
            position = plotting_positions(len(rows))
            u, mean, cov = ndtri(position), sample.statistics["mean"], sample.statistics["cov"]
            fits = {f: distribution(f, mean, mean * cov).from_normal(u) for f in _FITTED}
            frames.append(rows.assign(position=position, normal_variate=u, **fits))
    return pd.concat(frames, ignore_index=True)


def _share(drawn: Floats, values: Floats) -> float:
    """Return the share of the variance of ``values`` that a straight line in one variable gives."""
    x, y = drawn[np.isfinite(values)], values[np.isfinite(values)]
    return float(np.corrcoef(x, y)[0, 1] ** 2) if np.ptp(x) and np.ptp(y) else 0.0


def variables(results: Results) -> pd.DataFrame:
    """Return the basic variables of each formula, with their shares of its variance."""
    rows: list[dict[str, Any]] = []
    for name, formula in results.shared(_formulas).items():
        drawn, values = _draws(results.study, name, formula)
        rows += [
            {
                "resistance": name,
                "variable": variable,
                "latex": symbol(variable),
                **{key: getattr(row, key) for key in ("description", "unit", "distribution")},
                "mean": row.fitted.mean,
                "sd": row.fitted.sd,
                "nominal": row.mean if math.isnan(row.nominal) else row.nominal,
                "share": _share(drawn[variable], values),
                **{key: getattr(row, key) for key in PROVENANCE},
            }
            for variable, row in formula.variables.items()
        ]
    return pd.DataFrame(rows)


def equations(results: Results) -> pd.DataFrame:
    """Return each formula and its definitions as LaTeX."""
    return pd.DataFrame(
        {"resistance": name, "name": defined, "formula": text.text, "latex": text.latex(defined)}
        for name, given in results.shared(_formulas).items()
        for defined, text in (("R", given.formula.result), *given.formula.definitions.items())
    )
