"""The capacity factor of every product under every edition, and what follows from it."""

import math
from dataclasses import replace

import pandas as pd

from betareview.analyses.columns import Row, with_status_codes
from betareview.analyses.results import Results
from betareview.analyses.verification.products import appraisals, assessments, editions, labelled
from betareview.standards.ncc.combining import lowest_beta
from betareview.standards.ncc.procedure import WINDS, ProductAssessment
from betareview.standards.ncc.working import MixStep
from betareview.study.inputs.verification import options_of

_LEVELS = range(1, 5)


def phi(results: Results) -> pd.DataFrame:
    """Return the largest capacity factor for each case."""
    every = results.shared(assessments)
    return with_status_codes(row for e in every for row in labelled(e, map(vars, e.cases)))


def action_steps(results: Results) -> pd.DataFrame:
    """Return the working for each action, under the editions that average φ."""
    every = results.shared(assessments)
    return pd.DataFrame([row for each in every for row in labelled(each, map(vars, each.alone))])


def _mix_row(step: MixStep) -> Row:
    search, working = step.search, {k: v for k, v in vars(step).items() if k != "search"}
    return {"case": search.case, "leading": search.leading, "symbol": search.symbol, **working}


def mix_steps(results: Results) -> pd.DataFrame:
    """Return the working at each governing mix, under the editions that combine actions."""
    every = results.shared(assessments)
    return pd.DataFrame(row for e in every for row in labelled(e, map(_mix_row, e.together)))


def _change(old: ProductAssessment, new: ProductAssessment) -> Row:
    searches = [step.search for step in new.together]
    betas = [(lowest_beta(search.mixes, new.resistance, old.phi), search) for search in searches]
    beta, search = min(betas, key=lambda found: found[0] - found[1].mixes.target)
    return {
        "product": new.product.name,
        "old_code": old.code,
        "new_code": new.code,
        "old_phi": old.phi,
        "new_phi": new.phi,
        "change": new.phi / old.phi - 1,
        "case": search.case,
        "beta_at_old_phi": beta,
        "target": search.mixes.target,
        "applies": not (old.disqualifications or new.disqualifications),
    }


def changes(results: Results) -> pd.DataFrame:
    """Return what the move from averaging to combinations does to each product."""
    every = sorted(results.shared(assessments), key=lambda each: each.code)
    old = {each.product.name: each for each in every if each.alone}
    rows = [_change(old[e.product.name], e) for e in every if e.together]
    return pd.DataFrame(rows).astype({"applies": "boolean"})


def levels(results: Results) -> pd.DataFrame:
    """Return the governing φ at every importance level and in both wind regions.

    A further action keeps its model for the study's own level, so it is left out.
    """
    options, rows = options_of(results.study), []
    combining = [each for each in results.shared(appraisals) if each.assessment.together]
    procedures = {
        (code, level): results.shared(editions)[code].procedure(
            options.model_copy(update={"importance_level": level, "further_actions": {}}), {}
        )
        for code in dict.fromkeys(each.code for each in combining)
        for level in _LEVELS
    }
    for each in combining:
        for region, wind in zip(("non-cyclonic", "cyclonic"), WINDS, strict=True):
            product = replace(each.product, proposed_phi=math.nan, winds=(wind,))
            for level in _LEVELS:
                other = replace(each, procedure=procedures[each.code, level], product=product)
                last = vars(other.assessment.outcome)
                found = {key: last[key] for key in ("phi", "governed_by", "status")}
                rows += labelled(each, [{"wind": region, "importance_level": level, **found}])
    return with_status_codes(rows)
