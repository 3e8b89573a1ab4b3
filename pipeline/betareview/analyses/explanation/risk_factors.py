"""The risk factor that would close the gap between an edition and the baseline, by member."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import log_ndtr

from betareview.analyses.columns import for_ranking
from betareview.analyses.explanation.multipliers import FactoredEffects, giving
from betareview.analyses.explanation.remedies import sufficient_resistance
from betareview.analyses.results import Results, ResultTable
from betareview.analyses.review.batches import together
from betareview.analyses.review.indices import first_method
from betareview.analyses.review.inputs import inputs_of
from betareview.declaration import EDITION, RESISTANCE, STATUS, STATUS_CODE, number, text
from betareview.reliability.arrays import Array, Indices, Texts
from betareview.standards import elms
from betareview.standards.design import design, design_effects
from betareview.standards.editions import Edition
from betareview.standards.portfolio import Portfolio
from betareview.status_codes import OK, code_column
from betareview.study.inputs.review import ReviewInputs

_UNCHANGED = 1e-9  # in β


@dataclass(frozen=True)
class _Gap:
    """Some situations in which one edition gives a lower β than another, or the same.

    Attributes:
        rows: Their positions in the portfolio.
        edition: Of the two, the one that is not the baseline.
    """

    rows: Indices
    edition: Edition
    weaker: Edition
    stronger: Edition


class _Closing(NamedTuple):
    """By one method: each situation's two β, and the risk factor that closes their gap."""

    low: Array
    high: Array
    R: Array
    status: Texts


def change_risk_factors(results: Results) -> pd.DataFrame:
    """Return Elms's factor and the exact one for the most changed situation of each member."""
    inputs = inputs_of(results)
    gaps = list(_gaps(inputs, first_method(results, "beta")))
    if not gaps:
        return TABLE.frame([])
    frames = [
        _rows(inputs.portfolio.take(gap.rows), gap, closing)
        for gap, closing in zip(gaps, _closings(inputs, gaps), strict=True)
    ]
    if inputs.exact_check:
        for frame, exact in zip(frames, _closings(inputs.by_exact_beta, gaps), strict=True):
            frame["risk_factor_by_exact_beta"] = exact.R
    return TABLE.frame(pd.concat(frames).sort_values("member", kind="stable"))


def _gaps(inputs: ReviewInputs, beta: Array) -> Iterator[_Gap]:
    """Yield for each edition where it is the weaker, then where the baseline is."""
    editions, baseline = list(inputs.editions), inputs.baseline
    for edition in inputs.changed:
        with np.errstate(invalid="ignore"):
            change = beta[:, editions.index(edition.name)] - beta[:, editions.index(baseline.name)]
        if not len(rows := _most_changed(inputs.portfolio, change)):
            continue
        # The table's β may be that of one class of NCC 2025. Here every action acts.
        change = np.subtract(*_betas(inputs, [(edition, rows), (baseline, rows)]))
        if (falls := change <= 0).any():
            yield _Gap(rows[falls], edition, edition, baseline)
        if (rises := change > 0).any():
            yield _Gap(rows[rises], edition, baseline, edition)


def _most_changed(portfolio: Portfolio, change: Array) -> Indices:
    """Return one situation of each member: of those with weight, the one whose β moves most."""
    rows = np.flatnonzero(np.isfinite(change) & (portfolio.weight > 0))
    rows = rows[np.argsort(-for_ranking(np.abs(change[rows])), kind="stable")]
    return rows[np.unique(portfolio.member[rows], return_index=True)[1]]


def _betas(inputs: ReviewInputs, designs: list[tuple[Edition, Indices]]) -> list[Array]:
    """Return β of each set of situations, as designed to its edition."""
    sizes = [design(e, inputs.portfolio.take(rows)).nominal_resistance for e, rows in designs]
    found = together(inputs, designs, sizes, lambda some, e, size: [some.assess(e, size).beta])
    return [beta for [beta] in found]


def _closings(inputs: ReviewInputs, gaps: list[_Gap]) -> Iterator[_Closing]:
    weaker = [(gap.weaker, gap.rows) for gap in gaps]
    betas = _betas(inputs, weaker + [(gap.stronger, gap.rows) for gap in gaps])
    lows, highs = betas[: len(gaps)], betas[len(gaps) :]
    alike = [np.isclose(*pair, rtol=0, atol=_UNCHANGED) for pair in zip(lows, highs, strict=True)]
    wanted = [np.where(same, np.nan, high) for same, high in zip(alike, highs, strict=True)]
    needs = together(inputs, weaker, wanted, sufficient_resistance)
    for gap, low, high, same, need in zip(gaps, lows, highs, alike, needs, strict=True):
        portfolio = inputs.portfolio.take(gap.rows)
        effects = FactoredEffects.of(gap.weaker, portfolio, _leading_action(gap.weaker, portfolio))
        R, status = giving(gap.weaker, portfolio, effects, *need)
        R[same], status[same] = 1.0, OK
        yield _Closing(low, high, R, status)


def _rows(portfolio: Portfolio, gap: _Gap, closing: _Closing) -> pd.DataFrame:
    low, high, R, status = closing
    with np.errstate(over="ignore"):
        P = np.exp(log_ndtr(-low) - log_ndtr(-high))
    columns = {
        "member": portfolio.member,
        "situation": portfolio.situations,
        "resistance": portfolio.resistance_names,
        "limit_state": portfolio.limit_states,
        "edition": gap.edition.name,
        "weaker": gap.weaker.name,
        "stronger": gap.stronger.name,
        "action": np.array(portfolio.actions, dtype=object)[_leading_action(gap.weaker, portfolio)],
        "delta_beta": low - high if gap.edition is gap.weaker else high - low,
        "reliability_factor": P,
        "elms_risk_factor": np.where(elms.within_range(P), elms.risk_factor(P), np.nan),
        "exact_risk_factor": R,
        "status": status,
        "status_code": code_column(status),
    }
    return pd.DataFrame(columns)


def _leading_action(edition: Edition, portfolio: Portfolio) -> Indices:
    """Return the variable action with the largest factored effect; where none acts, any action."""
    gamma = edition.load_factors(portfolio.actions).max(axis=0)
    factored = design_effects(edition, portfolio) * gamma
    variable = np.where(edition.permanent(portfolio.actions), 0.0, factored)
    varies = variable.max(axis=1) > 0
    return np.asarray(np.where(varies, variable.argmax(axis=1), factored.argmax(axis=1)))


TABLE = ResultTable(
    "change_risk_factors",
    "The risk factor that would close the gap between each edition and the baseline",
    change_risk_factors,
    lambda study: len(study.tables["combinations"].names("edition")) > 1,
    key=("situation", "edition"),
    columns=(
        text("situation", "The member's situation whose β changes most, among those with weight."),
        RESISTANCE,
        text("limit_state", "`ultimate` or `serviceability`."),
        EDITION,
        text("weaker", "Of that edition and the baseline, the one with the lower β here."),
        text("stronger", "The other."),
        text("action", "The leading action, whose load factors the risk factor multiplies."),
        number("delta_beta", "The edition's β less the baseline's, with every action acting."),
        number("reliability_factor", "P: the weaker edition's p_f ÷ the stronger's."),
        number("elms_risk_factor", "1 + 0.45·log₁₀P; blank beyond the P of 1,000 that Elms gives."),
        number(
            "exact_risk_factor",
            "The multiplier that gives the weaker edition the stronger's β, by the first method.",
        ),
        number("risk_factor_by_exact_beta", "The same by exact β."),
        STATUS,
        STATUS_CODE,
    ),
    selection=True,
)
