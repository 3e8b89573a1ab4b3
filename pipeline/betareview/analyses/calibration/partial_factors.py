"""Partial factors and combination factors from the design points."""

import numpy as np
import pandas as pd

from betareview.analyses.calibration.runs import Trial, runs
from betareview.analyses.columns import status_columns
from betareview.analyses.results import Results
from betareview.standards.calibration.design_points import design_points
from betareview.standards.load_cases import NO_LEADER


def situations(results: Results) -> pd.DataFrame:
    """Return γ_R and each γ_S of every member, under the existing and the calibrated editions."""
    found = results.shared(runs)
    trials = {run.scenario.options.existing: run.existing for run in found}
    trials |= {run.scenario.name: run.rounded for run in found}
    return pd.concat([_rows(*pair) for pair in trials.items()], ignore_index=True)


def _rows(name: str, trial: Trial) -> pd.DataFrame:
    edition, portfolio = trial.edition, trial.inputs.portfolio
    found, ratios = design_points(edition, portfolio, trial.design.nominal_resistance)

    def rows(variable: object, role: object, gamma: object, psi: object) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "edition": name,
                "situation": portfolio.situations,
                "variable": variable,
                "role": role,
                "partial_factor": gamma,
                "psi": psi,
                "beta": found.beta,
                "weight": portfolio.weight,
                **status_columns(found.status),
                "limit_state": portfolio.limit_states,
            }
        )

    strength = np.where(ratios[:, 0] > 0, ratios[:, 0], np.nan)
    frames = [rows(portfolio.resistance_names, "resistance", 1 / strength, np.nan)]
    factors = edition.load_factors(portfolio.actions).max(axis=0)
    for index, action in enumerate(portfolio.actions):
        # An edition's factor applies to its own nominal load.
        gamma = ratios[:, 1 + index] / edition.nominal_loads.get(action, 1.0)
        if edition.actions[action].permanent:
            role = np.where(portfolio.effects[:, index] < 0, "opposing", "permanent")
        else:
            role = np.where(np.isin(found.leading, (index, NO_LEADER)), "leading", "companion")
        psi = np.where(role == "companion", gamma / (factors[index] or np.nan), np.nan)
        frames.append(rows(action, role, gamma, psi)[np.isfinite(gamma)])
    return pd.concat(frames).sort_index(kind="stable")


def summary(results: Results) -> pd.DataFrame:
    """Return the least, weighted mean and greatest factor of each variable in each role."""
    return _ranges(results["calibration_design_points"], ["edition", "variable", "role"])


def by_limit_state(results: Results) -> pd.DataFrame:
    """Return the same for each limit state, since their targets and so their factors differ."""
    keys = ["edition", "limit_state", "variable", "role"]
    return _ranges(results["calibration_design_points"], keys)


def _ranges(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    rows = rows[(rows["weight"] > 0) & rows["partial_factor"].notna()]
    weighted = rows.assign(
        gammas=rows["partial_factor"] * rows["weight"], psis=rows["psi"] * rows["weight"]
    )
    groups = weighted.groupby(keys, sort=False)
    weight = groups["weight"].sum()
    return pd.DataFrame(
        {
            "situations": groups.size(),
            "least": groups["partial_factor"].min(),
            "mean": groups["gammas"].sum() / weight,
            "greatest": groups["partial_factor"].max(),
            "psi": groups["psis"].sum(min_count=1) / weight,
        }
    ).reset_index()
