"""The tables of factors."""

import numpy as np
import pandas as pd

from betareview.analyses.calibration.runs import Run, runs
from betareview.analyses.results import Results
from betareview.reliability.formula import symbol
from betareview.status_codes import OK, code_cell, joined


def main(results: Results) -> pd.DataFrame:
    """Return one row for each free factor of the main scenario."""
    run = results.shared(runs)[0]
    return pd.DataFrame([_values(run, name) for name in run.scenario.options.free])


def _values(run: Run, name: str) -> dict[str, float | str]:
    options = run.scenario.options
    status = run.status(name) if name in options.free else OK
    optimum, rounded = (t.edition.factors[name] if t else np.nan for t in run.by_exact_floor)
    return {
        "factor": name,
        "start": run.inputs.editions[options.edition].factors[name],
        "optimum": run.optimum.edition.factors[name],
        "rounded": run.rounded.edition.factors[name],
        "status": status,
        "status_code": code_cell(status),
        "exact_optimum": optimum,
        "exact_rounded": rounded,
    }


def every(results: Results) -> pd.DataFrame:
    """Return every factor of every scenario, beside the linearised solution."""
    rows = []
    for run in results.shared(runs):
        options, leeway = run.scenario.options, run.found.leeway()
        for name, approximate in run.linearised[0].edition.factors.items():
            free, values = name in options.free, _values(run, name)
            lower, upper = options.bounds.get(name, (np.nan, np.nan))
            rows.append(
                {
                    "scenario": run.scenario.name,
                    **values,
                    "free": free,
                    "lower": lower,
                    "upper": upper,
                    "linearised": approximate,
                    "linearised_error": approximate - float(values["optimum"]),
                    "leeway": leeway[run.position(name)] if free else np.nan,
                    "latex": symbol(name),
                    "held": run.held(name) if free else "",
                }
            )
    added = ["status_code", "exact_optimum", "exact_rounded", "held"]
    table = pd.DataFrame(rows)
    return table[[*table.columns.drop(added), *added]]


def aims(results: Results) -> pd.DataFrame:
    """Return each scenario's settings, with what it takes from the main one filled in."""
    rows = []
    for run in results.shared(runs):
        options = run.scenario.options
        one_target = not isinstance(options.target, str)
        limits = ("minimum_beta", "largest_shortfall", "largest_change", "shortfall_weight", "step")
        rows.append(
            {
                "scenario": run.scenario.name,
                "edition": options.edition,
                "existing": options.existing,
                "method": run.inputs.method,
                "aim": "one target" if one_target else options.target,
                "target": options.target if one_target else np.nan,
                "situations": run.found.objective.criteria.counted.sum(),
                "shared": "; ".join(" = ".join(group) for group in options.shared),
                **{name: np.array(getattr(options, name), dtype=float).item() for name in limits},
                "converged": run.found.converged,
                "status": joined(*run.doubts),
                "status_code": code_cell(joined(*run.doubts)),
            }
        )
    return pd.DataFrame(rows)
