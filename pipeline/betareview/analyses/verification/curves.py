"""β against load ratio under NCC 2025, and the limits of a reversal."""

import math

import numpy as np
import pandas as pd

from betareview.analyses.columns import Row
from betareview.analyses.results import Results
from betareview.analyses.verification.products import assessments, labelled
from betareview.reliability.arrays import Array
from betareview.standards.ncc import search as mix_search
from betareview.standards.ncc.combined_actions import additive_mixes, reversal_mixes
from betareview.standards.ncc.procedure import ProductAssessment
from betareview.standards.ncc.working import MixStep
from betareview.study.inputs.verification import options_of

_POINTS = 41
_BEYOND = 1.15  # a reversal is drawn this far past the ratio at which it needs no resistance


def _line(step: MixStep, results: Results) -> tuple[str, Array]:
    """Return the ratio that varies along a line through the governing mix, and its ends."""
    options, search = options_of(results.study), step.search
    if search.reverses:
        last = max(options.reversal_ratio[1], _BEYOND * search.mixes.without_resistance()[0])
        return "G/W", reversal_mixes((0, last))
    if not search.symbol:
        return "Q/(G + Q)", search.mixes.corners
    gravity = step.G + step.Q
    imposed = step.Q / gravity if gravity else options.imposed_ratio[0]
    ends = additive_mixes((imposed, imposed), options.wind_ratio)
    return f"{search.symbol}/(G + Q + {search.symbol})", ends


def _curve(each: ProductAssessment, step: MixStep, results: Results, phi: float) -> list[Row]:
    search, (axis, ends) = step.search, _line(step, results)
    even = np.linspace(ends[0], ends[-1], _POINTS)
    kinks = mix_search.cells(ends, np.vstack([search.mixes.factors, np.zeros(3)]))
    mixes = np.vstack([even, *kinks, step.mix])
    ratio = np.abs(mixes[:, 0] if search.reverses else mixes[:, 2 if search.symbol else 1])
    ratio, first = np.unique(ratio.round(9), return_index=True)
    beta = search.mixes.beta(mixes[first], each.resistance, phi)
    fixed = {"case": search.case, "leading": search.leading, "phi": phi, "axis": axis}
    return [
        fixed | {"ratio": x, "beta": y, "target": search.mixes.target}
        for x, y in zip(ratio, beta, strict=True)
    ]


def curves(results: Results) -> pd.DataFrame:
    """Return β along each class of mix, at the proposed φ or else the largest that will do."""
    rows = []
    for each in results.shared(assessments):
        finite = [step.phi for step in each.together if math.isfinite(step.phi)]
        proposed = each.product.proposed_phi
        phi = min(finite, default=1.0) if math.isnan(proposed) else proposed
        for step in each.together:
            rows += labelled(each, _curve(each, step, results, phi))
    return pd.DataFrame(rows)


def reversal_limits(results: Results) -> pd.DataFrame:
    """Return the range of G/W in which no φ can meet the minimum, whatever the product."""
    rows = {}
    for each in results.shared(assessments):
        for search in (step.search for step in each.together):
            if search.reverses:
                start, beta, end = search.mixes.without_resistance()
                rows[each.code, search.leading] = (start, beta, search.mixes.target, end)
    columns = ["code", "wind", "no_resistance_from", "beta", "target", "met_unaided_from"]
    return pd.DataFrame([(*key, *row) for key, row in rows.items()], columns=columns)
