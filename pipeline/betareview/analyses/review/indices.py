"""The ``beta`` and ``changes`` tables."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import log_ndtr, ndtr

from betareview.analyses.columns import delta_beta, meets
from betareview.analyses.results import Results
from betareview.analyses.review.batches import judged_each
from betareview.analyses.review.inputs import inputs_of
from betareview.analyses.review.like_classes import in_baselines_class
from betareview.methods import INTEGRATION, SIMULATION
from betareview.reliability.arrays import Array, Flags, Indices, Texts
from betareview.standards.design import Design, design
from betareview.standards.editions import Edition
from betareview.standards.elms import risk_factor
from betareview.standards.verdicts import Judgement
from betareview.status_codes import OK, code_column, declare, joined, restored
from betareview.study.inputs.review import ReviewInputs
from betareview.study.model import Study

NO_RESISTANCE = declare("no-resistance", "the edition requires no resistance")
OVERCREDITED = declare(
    "overcredited",
    "an opposing action is credited with a factor above 1, "
    "so the combination for favourable loads is missing",
)
UNDECIDED = declare("undecided", "the target lies within the confidence interval")
NOT_COMPARABLE = declare("not-comparable", "β is missing or infinite under one of the editions")

# Situations in a piece: some seconds of work for the slowest method.
_PIECE = {SIMULATION: 20, INTEGRATION: 500}
_FAST_PIECE = 50_000


def piece_size(study: Study) -> int:
    """Return how many situations a piece of the ``beta`` table holds."""
    return min(_PIECE.get(method, _FAST_PIECE) for method in study.settings.review.methods)


def beta(inputs: ReviewInputs, _: Study) -> pd.DataFrame:
    """Return β by situation, then edition, then method."""
    portfolio = inputs.portfolio
    judged = judged_each(inputs, inputs.editions.values(), inputs.methods)
    columns = [
        each
        for name, edition in inputs.editions.items()
        for each in _columns(inputs, edition, judged[name].values())
    ]

    def interleaved(name: str) -> np.ndarray:
        return np.stack([column[name] for column in columns], axis=1).ravel()

    editions = np.array(list(inputs.editions), dtype=object).repeat(len(inputs.methods))
    methods = np.tile(np.array(inputs.methods, dtype=object), len(inputs.editions))
    index, target = interleaved("beta"), interleaved("target")
    table = pd.DataFrame(
        {
            "situation": portfolio.situations.repeat(len(columns)),
            "edition": np.tile(editions, len(portfolio)),
            "method": np.tile(methods, len(portfolio)),
            "combination": interleaved("combination"),
            "nominal_resistance": interleaved("nominal_resistance"),
            "beta": index,
            "pf": ndtr(-index),
            "target": target,
            "meets_target": meets(index, target),
            "status": interleaved("status"),
        }
    )
    if SIMULATION in inputs.methods:
        table[["beta_lower", "beta_upper"]] = interleaved("interval").reshape(-1, 2)
    checks = ("exact_beta", "verdict", "exact_status", "ncc_class", "union_beta")
    return table.assign(
        **{name: interleaved(name) for name in checks},
        by_equation=pd.array(interleaved("by_equation"), dtype="boolean"),
        status_code=code_column(interleaved("status")),
    )


def _columns(
    inputs: ReviewInputs, edition: Edition, judgements: Iterable[Judgement]
) -> Iterator[dict[str, np.ndarray]]:
    """Yield what each method finds under one edition."""
    member = design(edition, inputs.portfolio)
    designed = {
        "combination": edition.combination_names(member.combination),
        "nominal_resistance": member.nominal_resistance,
    }
    for found in judgements:
        yield designed | vars(found) | {"verdict": found.verdict, "status": _status(found, member)}


def _status(found: Judgement, member: Design) -> Texts:
    status = found.status.copy()
    _add(status, member.nominal_resistance == 0, NO_RESISTANCE)
    _add(status, member.overcredited, OVERCREDITED)
    lower, upper = found.interval.T
    _add(status, (lower < found.target) & (found.target < upper), UNDECIDED)
    return status


def _add(status: Texts, where: Flags, reason: str) -> None:
    status[where] = [joined(reason, present) for present in status[where]]


def _first_rows(results: Results) -> Indices:
    inputs, table = inputs_of(results), results["beta"]
    rows = np.flatnonzero(table["method"] == inputs.method)
    situation = pd.Index(inputs.portfolio.situations).get_indexer(
        pd.Index(table["situation"].take(rows))
    )
    edition = pd.Index(list(inputs.editions)).get_indexer(pd.Index(table["edition"].take(rows)))
    found = np.empty((len(inputs.portfolio), len(inputs.editions)), dtype=np.intp)
    found[situation, edition] = rows
    return found


def first_method(results: Results, column: str) -> np.ndarray:
    """Return a column of ``beta`` by the first method: a row a situation, a column an edition."""
    return np.asarray(results["beta"][column].to_numpy()[results.shared(_first_rows)])


def changes(results: Results) -> pd.DataFrame:
    """Return each edition's change from the baseline, and the risk factor that would undo it."""
    inputs = inputs_of(results)
    editions = np.array(list(inputs.editions), dtype=object)
    changed = editions != inputs.baseline.name

    def pairs(column: str) -> tuple[np.ndarray, np.ndarray]:
        values = first_method(results, column)
        if column == "beta" or (column == "exact_beta" and inputs.exact_check):
            values = _in_one_class(results, values, exact=column == "exact_beta")
        return values[:, ~changed].repeat(changed.sum()), values[:, changed].ravel()

    before, after = pairs("beta")
    delta = delta_beta(after, before)
    with np.errstate(all="ignore"):
        # By logarithms, since both probabilities may be too small to store.
        ratio = np.exp(log_ndtr(-after) - log_ndtr(-before))
        undo = risk_factor(ratio)
    doubt_before, status = map(restored, pairs("status"), pairs("status_code"))
    for row in np.flatnonzero(doubt_before != OK):
        status[row] = joined(status[row], doubt_before[row])
    _add(status, ~np.isfinite(delta), NOT_COMPARABLE)
    like = _on_baseline_models(results)[:, :, changed].reshape(2, -1)
    return pd.DataFrame(
        {
            "situation": inputs.portfolio.situations.repeat(changed.sum()),
            "edition": np.tile(editions[changed], len(inputs.portfolio)),
            "baseline": inputs.baseline.name,
            "delta_beta": delta,
            "pf_ratio": ratio,
            # The rule is a straight line in log P, and a large gain takes it below zero.
            "elms_risk_factor": np.where((undo > 0) & np.isfinite(undo), undo, np.nan),
            "status": status,
            "status_code": code_column(status),
            "exact_delta_beta": delta_beta(*pairs("exact_beta")[::-1]),
            "beta_on_baseline_models": like[0],
            "exact_beta_on_baseline_models": like[1],
        }
    )


def _in_one_class(results: Results, indices: Array, *, exact: bool) -> Array:
    """Return indices by situation and edition, each in the class that governs the baseline."""
    inputs, targets = inputs_of(results), first_method(results, "target").T
    by = inputs.by_exact_beta if exact else inputs
    baselines = targets[list(inputs.editions).index(inputs.baseline.name)]
    each = zip(inputs.editions.values(), indices.T, targets, strict=True)
    return np.column_stack([in_baselines_class(by, *own, baselines) for own in each])


def _on_baseline_models(results: Results) -> Array:
    """Return β and exact β with only the rules changed: (2, situations, editions)."""
    inputs = inputs_of(results)
    indices = np.array([first_method(results, column) for column in ("beta", "exact_beta")])
    for column, edition in enumerate(inputs.editions.values()):
        if edition.models != inputs.baseline.models:
            found = inputs.judge(replace(edition, **inputs.baseline.models))
            indices[:, :, column] = found.beta, found.exact_beta
    return indices
