"""Whether verdicts and changes survive other biases, other spreads and other methods."""

import math
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from functools import cache, partial

import numpy as np
import pandas as pd

from betareview.analyses.columns import Row, by_situation, delta_beta, meets, status_columns
from betareview.analyses.explanation.assumptions import ACTION, Assumption, assumptions
from betareview.analyses.explanation.governing import governing, governing_count
from betareview.analyses.results import Pieces, Results
from betareview.analyses.review.batches import assessed_each, by_models
from betareview.analyses.review.like_classes import in_baselines_class
from betareview.methods import BY_MOMENTS, FORM, INTEGRATION, LOGNORMAL, SIMULATION, SORM
from betareview.reliability.distributions import DistributionError
from betareview.standards.design import design
from betareview.standards.editions import Edition
from betareview.standards.targets import under_gravity
from betareview.status_codes import code_cell, declare, joined
from betareview.study.inputs.review import ReviewInputs
from betareview.study.model import Study

SEARCHED = {"bias": (0.25, 4.0), "cov": (0.0, 4.0)}
"""The multipliers between which a verdict's flip is looked for."""

# Of a multiplier, by the first method.
_PRECISION = {SIMULATION: 1e-2, INTEGRATION: 1e-3, SORM: 1e-3, FORM: 1e-3}
_ALWAYS_TRIED = (LOGNORMAL, FORM)
_LARGEST_GAP = 50.0  # stands in for an infinite β, which a root finder cannot interpolate
_NEGLIGIBLE = 1e-9
_CANNOT_VARY = declare("cannot-vary", "the distribution cannot take the varied value")

Response = Callable[[float], tuple[float, str]]
"""β and its status, for a multiplier on one assumption."""


def _piece_count(study: Study) -> int:
    return 1 if study.settings.review.methods[0] in BY_MOMENTS else governing_count(study)


def _piece(results: Results, index: int) -> pd.DataFrame:
    inputs = governing(results)
    rows = np.array_split(np.arange(len(inputs.portfolio)), _piece_count(results.study))[index]
    ranges = results.study.settings.review.robustness.model_dump()
    actions = results.study.tables["actions"].rows
    levelled = actions.loc[actions["importance_level"] != "", ["action", "part"]]
    by_level = {Assumption(ACTION, name, part, "bias") for name, part in levelled.to_numpy()}
    each = (_situation(inputs.take(slice(row, row + 1)), ranges, by_level) for row in rows)
    frame = pd.DataFrame([found for situation in each for found in situation])
    return frame.astype({"flips_in_range": "boolean"})


robustness = Pieces(_piece_count, _piece)
"""β and Δβ with each assumption low and high in all editions alike, and where the verdict flips."""


def _situation(
    inputs: ReviewInputs, ranges: dict[str, float], by_level: set[Assumption]
) -> Iterator[Row]:
    """``by_level`` are the biases that have a value for each importance level."""
    if inputs.portfolio.classes:  # vary the class of NCC 2025 that has the least margin
        shown = inputs.least_margin(inputs.baseline).gravity_only
        inputs = replace(inputs, portfolio=under_gravity(inputs.portfolio, shown))
    target = float(inputs.portfolio.target[0])
    precision = _PRECISION.get(inputs.method, 1e-9)
    for assumption in assumptions(inputs):
        low, high = 1 - ranges[assumption.parameter], 1 + ranges[assumption.parameter]
        # The midpoints narrow the search, and serve if the method fails at a limit.
        sides = [
            (end, (end + limit) / 2, limit)
            for end, limit in zip((low, high), SEARCHED[assumption.parameter], strict=True)
        ]
        response: dict[str, Response] = {}
        for group in by_models(inputs.editions.values()):
            response |= _responses(inputs, group, assumption, {1.0, *sides[0], *sides[1]})
        ends = {"": 1.0, "_low": low, "_high": high}
        baseline = {end: response[inputs.baseline.name](m)[0] for end, m in ends.items()}
        for name, edition in inputs.editions.items():
            beta = {end: response[name](m)[0] for end, m in ends.items()}
            verdicts = {value >= target for value in beta.values() if not math.isnan(value)}
            flip = _flip(response[name], target, sides, precision)
            present = assumption.value(edition) or math.nan
            if assumption in by_level and (levels := inputs.portfolio.level) is not None:
                scales = edition.actions[assumption.model].level_scales
                present *= scales[levels[0]] if scales else 1.0
            status = joined(*(response[name](m)[1] for m in ends.values()))
            yield {
                "situation": inputs.portfolio.situations[0],
                "edition": name,
                **asdict(assumption),
                "present": present,
                "low": present * low,
                "high": present * high,
                **{f"beta{end}": beta[end] for end in ends},
                **{f"delta_beta{end}": float(delta_beta(beta[end], baseline[end])) for end in ends},
                "target": target,
                "flips_at": present * flip,
                "flip_change": flip - 1,
                "flips_in_range": None if math.isnan(target + beta[""]) else len(verdicts) > 1,
                "status": status,
                "status_code": code_cell(status),
            }


def _responses(
    inputs: ReviewInputs, editions: list[Edition], assumption: Assumption, common: set[float]
) -> dict[str, Response]:
    """Editions that share their models are solved together at the multipliers they all need."""
    designs = {e.name: design(e, inputs.portfolio).nominal_resistance[0] for e in editions}

    @cache
    def solve(multiplier: float, resistances: tuple[float, ...]) -> list[tuple[float, str]]:
        members = inputs.take(np.zeros(len(resistances), dtype=np.intp))
        try:
            edition = assumption.scaled(editions[0], multiplier)
            found = members.assess(edition, np.array(resistances))
        except DistributionError:
            return [(math.nan, _CANNOT_VARY)] * len(resistances)
        return list(zip(found.beta.tolist(), found.status, strict=True))

    def respond(resistance: float, multiplier: float) -> tuple[float, str]:
        together = tuple(dict.fromkeys(designs.values())) if multiplier in common else (resistance,)
        return solve(multiplier, together)[together.index(resistance)]

    return {name: partial(respond, resistance) for name, resistance in designs.items()}


def _flip(
    respond: Response, target: float, sides: list[tuple[float, float, float]], precision: float
) -> float:
    """Return the multiplier closest to 1 at which the verdict changes, or NaN if none is found."""

    def gap(multiplier: float) -> float:
        return float(np.clip(respond(multiplier)[0] - target, -_LARGEST_GAP, _LARGEST_GAP))

    if math.isnan(now := gap(1.0)):
        return math.nan
    from scipy.optimize import brentq

    roots = []
    for side in sides:
        inner = 1.0
        if abs(gap(side[0])) > abs(now) and gap(side[0]) * now > 0:
            continue  # β moves away from the target on this side
        for outer in side:
            if gap(inner) * gap(outer) <= 0:
                try:
                    roots.append(float(brentq(gap, inner, outer, xtol=precision)))
                except (ValueError, RuntimeError):  # the method failed in between
                    continue
                break
            inner = inner if math.isnan(gap(outer)) else outer
    return min(roots, key=lambda root: abs(root - 1), default=math.nan)


def method_robustness(results: Results) -> pd.DataFrame:
    """Return β, Δβ and the verdict by the study's methods, and by ``lognormal`` and ``form``."""
    inputs = governing(results)
    frames = []
    by_method = {
        method: assessed_each(replace(inputs, methods=(method,)), inputs.editions.values())
        for method in dict.fromkeys((*inputs.methods, *_ALWAYS_TRIED))
    }
    first = by_method[inputs.method]
    for method, found in by_method.items():
        before, by = found[inputs.baseline.name], replace(inputs, methods=(method,))
        comparable = {
            name: in_baselines_class(by, inputs.editions[name], own.beta, own.target, before.target)
            for name, own in found.items()
        }
        frames += [
            pd.DataFrame(
                {
                    "situation": inputs.portfolio.situations,
                    "edition": name,
                    "method": method,
                    "beta": each.beta,
                    "delta_beta": delta_beta(comparable[name], before.beta),
                    "target": each.target,
                    "meets_target": meets(each.beta, each.target),
                    "flips": meets(each.beta, each.target)
                    != meets(first[name].beta, first[name].target),
                    **status_columns(each.status),
                }
            )
            for name, each in found.items()
        ]
    return by_situation(frames)


def change_robustness(results: Results) -> pd.DataFrame:
    """Return the test of the claim that Δβ is more trustworthy than β (Johnston, 2011).

    A shift is the furthest that any one assumption or method moves a figure. The claim holds if
    Δβ shifts less than β of both editions, and partly holds if less than β of just one.
    """
    inputs = governing(results)
    models, methods = results["robustness"], results["method_robustness"]
    keys, figures = ["situation", "edition"], ["beta", "delta_beta"]
    trials = pd.concat(
        [
            models[[*keys, "parameter", f"beta_{end}", f"delta_beta_{end}"]].set_axis(
                [*keys, "varied", *figures], axis=1
            )
            for end in ("low", "high")
        ]
        + [methods[[*keys, *figures]].assign(varied="method")]
    )
    now = methods.loc[methods["method"] == inputs.method, [*keys, *figures]]
    trials = now.merge(
        pd.concat([trials, trials.assign(varied="all")]), on=keys, suffixes=("", "_")
    )
    trials = trials.assign(
        beta_shift=(trials["beta_"] - trials["beta"]).abs(),
        delta_beta_shift=(trials["delta_beta_"] - trials["delta_beta"]).abs(),
        reverses=trials["delta_beta_"] * trials["delta_beta"] < -(_NEGLIGIBLE**2),
    )
    shifts = ["delta_beta", "beta_shift", "delta_beta_shift", "reverses"]
    rows = trials.groupby([*keys, "varied"], sort=False)[shifts].max().reset_index()
    is_baseline = rows["edition"] == inputs.baseline.name
    baseline = rows.loc[is_baseline, ["situation", "varied", "beta_shift"]]
    rows = rows[~is_baseline].merge(baseline.rename(columns={"beta_shift": "baseline_shift"}))

    both, shift = rows[["baseline_shift", "beta_shift"]], rows["delta_beta_shift"]
    outcomes = {
        "not tested": ~np.isfinite(both.sum(axis=1, skipna=False) + shift)
        | (both.max(axis=1) < _NEGLIGIBLE),
        "no change": rows["delta_beta"].abs() + shift < _NEGLIGIBLE,
        "holds": shift < both.min(axis=1),
        "partly holds": shift < both.max(axis=1),
    }
    rows["claim"] = np.select(list(outcomes.values()), list(outcomes), "fails")
    columns = ["varied", "delta_beta", "baseline_shift", "beta_shift", "delta_beta_shift"]
    return rows[[*keys, *columns, "reverses", "claim"]].astype({"reverses": "boolean"})
