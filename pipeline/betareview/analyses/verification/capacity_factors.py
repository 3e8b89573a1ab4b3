"""The capacity factor of every product under every edition, and what follows from it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import pandas as pd

from betareview.analyses.columns import Row
from betareview.analyses.results import Results
from betareview.analyses.verification.resistances import Resistance, resistances
from betareview.analyses.verification.steps import Assessment, assess, lowest_beta
from betareview.errors import InputError
from betareview.standards.models import Moments
from betareview.standards.ncc.methods import Averaging, Combining, Product
from betareview.standards.ncc.single_actions import Equivalent
from betareview.study.inputs import ncc_library
from betareview.study.inputs.models import action_models
from betareview.study.inputs.verification import options_of, relevant_actions
from betareview.study.model import Study
from betareview.study.sections.verification import TABULATED_ACTIONS, duration_column
from betareview.study.settings import setting_problem
from betareview.study.table import Record

PHI_COLUMNS = (
    *("product", "code", "case", "target", "phi", "status"),
    *("phi_approximate", "beta_proposed", "governed_by"),
)


def further_actions(results: Results) -> dict[str, Moments]:
    """Return the annual model of each action that the NCC's tables do not list."""
    study, found = results.study, {}
    options = options_of(study)
    for name in options.further_actions:
        if name in study.settings.action_models:
            rows = results["derived_effects"]
            level = rows["importance_level"].isin(["", str(options.importance_level)])
            found[name] = Moments(
                *rows.loc[(rows["action"] == name) & level, ["bias", "cov"]].iloc[0]
            )
        else:
            found[name] = action_models(study.tables["actions"], 1)[name].maximum.moments
        if not (found[name].bias > 0 and 0 <= found[name].cov < math.inf):
            fault = "Its annual maximum has no positive mean and finite CoV."
            setting = f"verification.further_actions.{name}"
            raise InputError([setting_problem(setting, fault, "Give an annual model.")])
    return found


def _product(study: Study, row: Record, models: Mapping[str, Resistance]) -> Product:
    own, dts = models[row["resistance"]], models.get(row["dts_resistance"])
    return Product(
        name=row["product"],
        resistance=own.moments,
        actions=relevant_actions(study, row["actions"]),
        creep=bool(row["creep"]),
        load_duration={action: row[duration_column(action)] for action in TABULATED_ACTIONS},
        equivalent=Equivalent(dts.moments, row["dts_phi"]) if dts else None,
        lowest_targets=bool(row["lowest_targets"]),
        proposed_phi=row["proposed_phi"],
        nominal=own.nominal,
        doubt=own.doubt or (dts.doubt if dts else ""),
    )


def assessments(results: Results) -> list[Assessment]:
    """Return every product under every edition, product by product."""
    study, models = results.study, results.shared(resistances)
    options, further = options_of(study), results.shared(further_actions)
    methods = {code: ncc_library.method(code, options, further) for code in options.codes}
    return [
        assess(code, method, _product(study, row, models[code]))
        for row in study.tables["products"].rows.to_dict("records")
        for code, method in methods.items()
    ]


def labelled(assessment: Assessment, rows: Iterable[Row]) -> list[Row]:
    """Return rows with the product and the code in front."""
    return [{"product": assessment.product.name, "code": assessment.code, **row} for row in rows]


def phi(results: Results) -> pd.DataFrame:
    """Return the largest capacity factor for each case."""
    rows = [row for each in results.shared(assessments) for row in labelled(each, each.cases)]
    return pd.DataFrame([{"governed_by": ""} | row for row in rows], columns=list(PHI_COLUMNS))


def _steps(results: Results, kind: type) -> pd.DataFrame:
    chosen = [each for each in results.shared(assessments) if isinstance(each.method, kind)]
    return pd.DataFrame([row for each in chosen for row in labelled(each, each.steps)])


def action_steps(results: Results) -> pd.DataFrame:
    """Return the working for each action, under the editions that average φ."""
    return _steps(results, Averaging)


def mix_steps(results: Results) -> pd.DataFrame:
    """Return the working at each governing mix, under the editions that combine actions."""
    return _steps(results, Combining)


def verdicts(results: Results) -> pd.DataFrame:
    """Return the outcome for each product and edition, and the verdict on any proposed φ."""
    rows = [
        {
            "product": each.product.name,
            "code": each.code,
            "bias": each.product.resistance.bias,
            "cov": each.product.resistance.cov,
            "cov_used": each.method.limits.raised(each.product.resistance).cov,
            "phi": each.limit,
            "phi_rounded": math.nan if each.bars else each.phi_rounded,
            "governed_by": each.cases[-1].get("governed_by", ""),
            "nominal": each.product.nominal,
            "design_resistance": each.phi * each.product.nominal,
            "applies": not each.bars,
            "proposed_phi": each.product.proposed_phi,
            "margin": math.nan if each.bars else each.limit - each.product.proposed_phi,
            "complies": each.complies,
            "reason": "; ".join(each.bars),
            "status": each.cases[-1]["status"],
        }
        for each in results.shared(assessments)
    ]
    return pd.DataFrame(rows).astype({"applies": "boolean", "complies": "boolean"})


def _change(old: Assessment, new: Assessment) -> Row:
    assert isinstance(new.method, Combining)
    resistance = new.method.limits.raised(new.product.resistance)
    betas = [
        (lowest_beta(search.mixes, resistance, old.phi), search)
        for search in new.method.searches_for(new.product)
    ]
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
        "applies": not (old.bars or new.bars),
    }


def changes(results: Results) -> pd.DataFrame:
    """Return what the move from averaging to combinations does to each product."""
    every = sorted(results.shared(assessments), key=lambda each: each.code)
    old = {each.product.name: each for each in every if isinstance(each.method, Averaging)}
    rows = [_change(old[e.product.name], e) for e in every if isinstance(e.method, Combining)]
    return pd.DataFrame(rows).astype({"applies": "boolean"})


def levels(results: Results) -> pd.DataFrame:
    """Return the governing φ at every importance level and in both wind regions.

    A further action keeps its model for the study's own level, so it is left out.
    """
    options, rows = options_of(results.study), []
    combining = [each for each in results.shared(assessments) if isinstance(each.method, Combining)]
    methods = {
        (code, wind, level): ncc_library.method(
            code,
            options.model_copy(
                update={"wind": wind, "importance_level": level, "further_actions": {}}
            ),
            {},
        )
        for code in dict.fromkeys(each.code for each in combining)
        for wind in ("non-cyclonic", "cyclonic")
        for level in range(1, 5)
    }
    for each in combining:
        product = replace(each.product, proposed_phi=math.nan)
        for (code, wind, level), method in methods.items():
            if code == each.code:
                last = assess(code, method, product).cases[-1]
                found = {key: last[key] for key in ("phi", "governed_by", "status")}
                rows += labelled(each, [{"wind": wind, "importance_level": level, **found}])
    return pd.DataFrame(rows)
