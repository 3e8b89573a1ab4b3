"""The verdict on each product, its equivalence, and the uses that it does not cover."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import pandas as pd

from betareview.analyses.columns import Row
from betareview.analyses.results import Results
from betareview.analyses.verification.appraisal import Appraisal
from betareview.analyses.verification.confidence import confidences
from betareview.analyses.verification.products import (
    appraisals,
    editions,
    further_actions,
    labelled,
)
from betareview.standards.ncc.procedure import WINDS, Procedure, rounded_down, with_further_actions
from betareview.status_codes import code_cell
from betareview.study.inputs.verification import options_of, searched_winds
from betareview.study.sections.verification import CLASSES, VerificationOptions

_RANGES = ("imposed_ratio", "wind_ratio", "reversal_ratio")


def _without_companion(each: Appraisal) -> float:
    """Return φ without point-in-time imposed action, if that model alone is what governs."""
    steps = each.assessment.together
    governs = (step.phi == each.assessment.phi for step in steps if step.phi_without_companion > 0)
    if not any(governs):
        return math.nan
    return min(
        step.phi_without_companion if step.phi_without_companion > 0 else step.phi
        for found in each.assessments.values()
        for step in found.together
    )


def _verdict(results: Results, each: Appraisal, least_capacity: float) -> Row:
    found, confidence = each.assessment, results.shared(confidences).get(each)
    product, sized = found.product, each.model.of_strengths
    return {
        "bias": product.resistance.bias,
        "cov": product.resistance.cov,
        "cov_used": found.resistance.cov,
        "phi": found.limit,
        "phi_rounded": math.nan if found.disqualifications else rounded_down(each.allowed),
        "governed_by": found.outcome.governed_by,
        "nominal": product.nominal,
        "design_resistance": least_capacity if sized else each.allowed * product.nominal,
        "applies": not found.disqualifications,
        "proposed_phi": product.proposed_phi,
        "margin": math.nan if found.disqualifications else each.allowed - product.proposed_phi,
        "complies": each.complies,
        "reason": "; ".join(found.disqualifications),
        "status": found.outcome.status,
        "status_code": code_cell(found.outcome.status),
        "equivalent_phi": each.equivalent_phi,
        "equivalence": each.clause.value,
        "equivalence_pending": each.is_pending,
        "allowed_phi": each.allowed,
        "verdict": each.verdict.value,
        "phi_75": min(confidence.bound.values()) if confidence else math.nan,
        "phi_without_companion": _without_companion(each),
        **each.model.place,
    }


def verdicts(results: Results) -> pd.DataFrame:
    """Return the outcome for each product and edition, and the verdict on any proposed φ."""
    least = results["design_capacities"].groupby(["product", "code"])["design_resistance"].min()
    return results.table("phi_verdicts").frame(
        row
        for each in results.shared(appraisals)
        for capacity in [least.get((each.product.name, each.code), math.nan)]
        for row in labelled(each, [_verdict(results, each, capacity)])
    )


def equivalence(results: Results) -> pd.DataFrame:
    """Return, for each search, the mix at which a product compares worst with its equivalent."""
    rows = []
    for each in results.shared(appraisals):
        proposed = each.product.proposed_phi
        for model, step in each.comparisons:
            resistance = each.procedure.limits.raised(model.moments)
            phi = each.adopted if math.isnan(proposed) else proposed
            beta = step.search.mixes.beta(step.mix, resistance, phi) if phi > 0 else math.nan
            row = {
                "case": step.search.case,
                "leading": step.search.leading,
                "governed_by": step.governed_by,
                "dts_beta": step.dts_beta,
                "phi": phi,
                "beta": float(beta),
                "equivalent_phi": step.equivalent_phi,
            }
            rows += labelled(each, [row | model.place])
    return results.table("phi_equivalence").frame(rows)


def without_other_wind(
    options: VerificationOptions, each: Appraisal
) -> tuple[str, Appraisal] | None:
    """Return a wind of the average that the study's region does not have, and the φ without it."""
    actions = each.product.actions
    other = [wind for wind in WINDS if wind in actions and wind not in searched_winds(options)]
    if not (options.wind and each.assessment.alone and other):
        return None
    own = dict.fromkeys([*(a for a in actions if a not in other), *searched_winds(options)])
    return other[0], replace(each, product=replace(each.product, actions=tuple(own)))


def _whole_ranges(options: VerificationOptions) -> dict[str, tuple[float, float]]:
    """Return each range that the study narrows, widened to take in the usual one."""
    whole = {}
    for name in _RANGES:
        ends = (*getattr(options, name), *getattr(VerificationOptions(), name))
        if (min(ends), max(ends)) != getattr(options, name):
            whole[name] = (min(ends), max(ends))
    return whole


def conditions(results: Results) -> pd.DataFrame:
    """Return what each verdict leaves out, with the φ that it would bring."""
    options, further = options_of(results.study), results.shared(further_actions)

    @cache
    def widened(code: str, **wider: object) -> Procedure:
        return results.shared(editions)[code].procedure(options.model_copy(update=wider), further)

    def variants(each: Appraisal) -> Iterator[tuple[str, str, Appraisal]]:
        for action, wider in with_further_actions(each.procedure, each.product):
            yield "action", action, replace(each, product=wider)
        if other := without_other_wind(options, each):
            yield "without", *other
        if not each.assessment.together:
            return
        for case in (case for case in CLASSES if case not in options.classes):
            with_class = widened(each.code, classes=(*options.classes, case))
            yield "class", case, replace(each, procedure=with_class)
        if whole := _whole_ranges(options):
            yield "ranges", " ".join(whole), replace(each, procedure=widened(each.code, **whole))

    return results.table("phi_conditions").frame(
        row
        for each in results.shared(appraisals)
        for kind, subject, other in variants(each)
        for row in labelled(each, [{"kind": kind, "subject": subject, "phi": other.allowed}])
    )
