"""The result tables that show how each resistance model was built."""

import math
from typing import Any

import numpy as np
import pandas as pd

from betareview.analyses.columns import Row, with_status_codes
from betareview.analyses.results import Results
from betareview.analyses.verification.resistances import (
    FITTED,
    LARGEST_COV,
    Resistance,
    draws,
    resistances,
    simulated_formulas,
)
from betareview.reliability.arrays import Array
from betareview.reliability.formula import symbol
from betareview.reliability.status import OK
from betareview.standards.models import Model, Moments
from betareview.standards.resistance import (
    fitted_fractile,
)
from betareview.study.inputs.models import rows_for
from betareview.study.inputs.verification import (
    resistance_options,
    unit_of,
)
from betareview.study.schema import PROVENANCE


def _distinct(results: Results) -> list[tuple[str, str, Resistance]]:
    """Return each model once: with no code, and with each code that has rows of its own."""
    models = results.shared(resistances)
    general = {name: own[0].parts for name, own in models[""].items()}
    return [
        (name, code, model)
        for name in dict.fromkeys(name for own in models.values() for name in own)
        for code in models
        if name in models[code] and (not code or models[code][name][0].parts != general.get(name))
        for model in models[code][name]
        if model.counts
    ]


def _fractiles(moments: Moments) -> dict[str, float]:
    sound = moments.cov <= LARGEST_COV
    return {
        f"fractile_{family}": fitted_fractile(family, 1, moments.cov) if sound else math.nan
        for family in FITTED
    }


def models(results: Results) -> pd.DataFrame:
    """Return the moments of each resistance by the Section 4 rule, and exactly."""
    rows = []
    for name, code, model in _distinct(results):
        exact = Model(model.parts).moments
        rows.append(
            {
                "resistance": name,
                "code": code,
                **model.moments._asdict(),
                "exact_bias": exact.bias,
                "exact_cov": exact.cov,
                "nominal": model.nominal,
                "unit": unit_of(results.study, name),
                **_fractiles(model.moments),
                "status": model.doubt or OK,
                **model.place,
            }
        )
    return results.table("product_resistances").frame(with_status_codes(rows))


def parts(results: Results) -> pd.DataFrame:
    """Return the parts of each resistance, with their shares of V_R²."""
    rows = []
    table = results.study.tables["resistances"]
    by_code = {code: rows_for(table, code) for code in results.shared(resistances)}
    for name, code, model in _distinct(results):
        typed = by_code[code]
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
                    **model.place,
                }
            )
    return pd.DataFrame(rows)


def samples(results: Results) -> pd.DataFrame:
    """Return the statistics of each series of tests and of each simulated formula."""
    formulas, rows = results.shared(simulated_formulas), {}
    for name, _, model in _distinct(results):
        given, unit = resistance_options(results.study, name), unit_of(results.study, name)
        for sample in model.samples:
            formula = formulas[name] if sample.origin == "formula" else None
            typed = "given" if given.nominal else "nominal values"
            basis = sample.chosen if isinstance(sample.chosen, str) else typed
            place = dict.fromkeys(model.place, "") if formula else model.place
            rows[name, sample.origin, *place.values()] = {
                "resistance": name,
                "origin": sample.origin,
                "count": len(sample.values),
                **sample.statistics,
                "nominal": sample.nominal,
                "basis": "predictions" if sample.origin == "test ratios" else basis,
                "unit": "" if sample.origin == "test ratios" else unit,
                "bias": sample.part.bias,
                "at_means": formula.at("mean") if formula else math.nan,
                **place,
            }
    return results.table("product_samples").frame(rows.values())


def _share(drawn: Array, values: Array) -> float:
    """Return the share of the variance of ``values`` that a straight line in one variable gives."""
    x, y = drawn[np.isfinite(values)], values[np.isfinite(values)]
    return float(np.corrcoef(x, y)[0, 1] ** 2) if np.ptp(x) and np.ptp(y) else 0.0


def variables(results: Results) -> pd.DataFrame:
    """Return the basic variables of each formula, with their shares of its variance."""
    rows: list[Row] = []
    for name, formula in results.shared(simulated_formulas).items():
        drawn, values = draws(results.study, name, formula)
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
        for name, given in results.shared(simulated_formulas).items()
        for defined, text in (("R", given.formula.result), *given.formula.definitions.items())
    )


def correlations(results: Results) -> pd.DataFrame:
    """Return the correlated pairs of each formula."""
    return results.table("product_correlations").frame(
        {"resistance": name, "first": first, "second": second, "correlation": correlation}
        for name, formula in results.shared(simulated_formulas).items()
        for (first, second), correlation in formula.correlations.items()
    )
