"""β before and after a calibration, and what it costs."""

from dataclasses import replace

import numpy as np
import pandas as pd

from betareview.analyses.calibration.runs import Run, Trial, runs
from betareview.analyses.columns import agrees, for_ranking, size_change, status_columns
from betareview.analyses.results import Results
from betareview.analyses.review.checks import MOST_CHECKED
from betareview.analyses.review.members import MEMBERS, member_rows
from betareview.analyses.review.points import points_of
from betareview.methods import INTEGRATION
from betareview.reliability.arrays import Array
from betareview.standards.assess import assess
from betareview.standards.design import acting_effects


def situations(results: Results) -> pd.DataFrame:
    """Return each situation under each set of factors: existing, start, optimum and so on."""
    frames = []
    for run in results.shared(runs):
        scenario, options = run.scenario, run.scenario.options
        frames.append(_rows(run, "existing", options.existing, run.existing))
        if options.edition != options.existing:
            start = Trial(run.inputs.editions[options.edition], run.inputs)
            frames.append(_rows(run, "start", options.edition, start))
        frames += [
            _rows(run, "optimum", scenario.unrounded_name, run.optimum),
            _rows(run, "rounded", scenario.name, run.rounded),
            _rows(run, "linearised", "", *run.linearised),
        ]
    return pd.concat(frames, ignore_index=True)


def _rows(
    run: Run, factors: str, edition: str, trial: Trial, predicted: Array | float = np.nan
) -> pd.DataFrame:
    portfolio, before = run.inputs.portfolio, run.existing.design.nominal_resistance
    sizes = trial.design.nominal_resistance
    effects = np.abs(acting_effects(trial.edition, portfolio))
    total = effects.sum(axis=1)
    variable = ~trial.edition.permanent(portfolio.actions)
    return pd.DataFrame(
        {
            "scenario": run.scenario.name,
            "factors": factors,
            "edition": edition,
            "situation": portfolio.situations,
            "resistance": portfolio.resistance_names,
            "limit_state": np.where(portfolio.serviceability, "serviceability", "ultimate"),
            "load_ratio": effects[:, variable].sum(axis=1) / np.where(total > 0, total, np.nan),
            "weight": np.where(run.found.objective.criteria.counted, portfolio.weight, 0.0),
            "combination": trial.edition.combination_names(trial.design.combination),
            "phi": trial.design.phi,
            "nominal_resistance": sizes,
            "size_change": size_change(sizes, before),
            "beta": trial.assessment.beta,
            "target": run.target,
            "predicted_beta": predicted,
            **status_columns(trial.assessment.status),
        }
    )


def summary(results: Results) -> pd.DataFrame:
    """Return the weighted statistics of each set of factors, by limit state."""
    return _grouped(results, ["scenario", "factors", "edition", "limit_state"])


def materials(results: Results) -> pd.DataFrame:
    """Return the same by resistance."""
    return _grouped(results, ["scenario", "factors", "edition", "limit_state", "resistance", "phi"])


def _grouped(results: Results, keys: list[str]) -> pd.DataFrame:
    rows = results["calibration_beta"]
    groups = rows[rows["weight"] > 0].groupby(keys, sort=False)
    return pd.DataFrame(
        [dict(zip(keys, key, strict=True)) | _statistics(group) for key, group in groups]
    )


def _statistics(rows: pd.DataFrame) -> dict[str, float]:
    beta, change = rows["beta"], rows["size_change"]

    def mean(values: "pd.Series[float]", *, skipna: bool = False) -> float:
        weight = rows["weight"][values.notna()].sum()
        return float((values * rows["weight"]).sum(skipna=skipna) / weight) if weight else np.nan

    return {
        "situations": len(rows),
        "mean_beta": mean(beta),
        "sd_beta": np.sqrt(mean((beta - mean(beta)) ** 2)),
        "scatter": np.sqrt(mean((beta - rows["target"]) ** 2)),
        "lowest_beta": beta.min(),
        "highest_beta": beta.max(),
        # A member that needed no resistance has no relative change.
        "mean_change": mean(change, skipna=True),
        "least_change": change.min(),
        "greatest_change": change.max(),
        "prediction_error": (rows["predicted_beta"] - beta).abs().max(),
    }


def members(results: Results) -> pd.DataFrame:
    """Return the review's ``members`` for each scenario's existing and rounded factors."""
    frames = []
    for run in results.shared(runs):
        name, before = run.scenario.name, run.existing.edition
        editions = {before.name: before, name: replace(run.rounded.edition, name=name)}
        if kept := run.by_exact_floor[1]:
            checked = f"{name} (by exact β)"
            editions[checked] = replace(kept.edition, name=checked)
        points = points_of(results.study, replace(run.inputs, editions=editions, baseline=before))
        frames.append(MEMBERS.frame(member_rows(points)))
        frames[-1].insert(0, "scenario", name)
    return pd.concat(frames, ignore_index=True)


def cross_checks(results: Results) -> pd.DataFrame:
    """Return the rounded factors' β beside integration, where it is lowest against its target."""
    frames = []
    for run in results.shared(runs):
        beta = run.rounded.assessment.beta
        rows = np.flatnonzero(run.found.objective.criteria.counted)
        rows = rows[np.argsort(for_ranking(beta - run.target)[rows], kind="stable")[:MOST_CHECKED]]
        portfolio = run.inputs.portfolio.take(rows)
        exact = assess(run.rounded.edition, portfolio, INTEGRATION)
        frames.append(
            pd.DataFrame(
                {
                    "scenario": run.scenario.name,
                    "situation": portfolio.situations,
                    "beta": beta[rows],
                    "checked_beta": exact.beta,
                    "agrees": agrees(beta[rows], exact.beta),
                    **status_columns(exact.status),
                }
            )
        )
    return pd.concat(frames, ignore_index=True)


def reported_means(results: Results) -> pd.DataFrame:
    """Return plain means of the reported indices by group, then of each limit state as ``all``."""
    rows = results.study.tables["reported_indices"].rows
    both = pd.concat([rows, rows.assign(element="all", material="all")])
    keys = ["limit_state", "element", "material"]
    as_typed = both.astype({key: pd.CategoricalDtype(both[key].unique()) for key in keys})
    means = as_typed.groupby(keys)["beta"].agg(cases="size", mean="mean", sd="std", lowest="min")
    return means.reset_index().astype(dict.fromkeys(keys, str))
