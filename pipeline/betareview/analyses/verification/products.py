"""The study's products, each under each of its editions of the NCC."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from betareview.analyses.columns import Row
from betareview.analyses.results import Results
from betareview.analyses.verification.appraisal import Appraisal, Clause
from betareview.analyses.verification.resistances import Resistance, resistances
from betareview.errors import InputError
from betareview.standards.models import Moments
from betareview.standards.ncc.procedure import Procedure, Product, ProductAssessment
from betareview.standards.ncc.single_actions import Equivalent
from betareview.study.inputs.models import action_models
from betareview.study.inputs.ncc_library import NccEdition
from betareview.study.inputs.verification import options_of, relevant_actions, searched_winds
from betareview.study.materials import material_of
from betareview.study.model import Study
from betareview.study.sections.verification import TABULATED_ACTIONS, duration_column
from betareview.study.settings import setting_problem
from betareview.study.table import Record


def editions(results: Results) -> dict[str, NccEdition]:
    """Return the study's editions of the NCC."""
    return {code: NccEdition(code) for code in options_of(results.study).codes}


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


def _clause(edition: NccEdition, typed: str) -> Clause:
    if not (listed := edition.listed("equivalent materials")):
        return Clause.ABSENT
    if not (material := material_of(typed)):
        return Clause.UNSETTLED
    return Clause.APPLIES if material in listed else Clause.NOT_LISTED


def _appraisal(
    study: Study,
    row: Record,
    edition: NccEdition,
    procedure: Procedure,
    models: Mapping[str, tuple[Resistance, ...]],
) -> Appraisal:
    own = models[row["resistance"]]
    product = Product(
        name=row["product"],
        resistance=own[0].moments,
        actions=relevant_actions(study, row["actions"]),
        winds=searched_winds(options_of(study), row["actions"]),
        creep=bool(row["creep"]),
        load_duration={action: row[duration_column(action)] for action in TABULATED_ACTIONS},
        lowest_targets=bool(row["lowest_targets"]),
        proposed_phi=row["proposed_phi"],
    )
    if row["dts_resistance"]:
        # Of several groups of tests, the strongest is the hardest to be equivalent to.
        dts = max(
            (model for model in models[row["dts_resistance"]] if model.counts),
            key=lambda model: model.moments.bias * procedure.unit_phi(product, model.moments.cov),
        )
        equivalent = Equivalent(dts.moments, row["dts_phi"])
        product = replace(product, equivalent=equivalent, doubt=dts.doubt)
    return Appraisal(procedure, product, row["resistance"], own, _clause(edition, row["material"]))


def appraisals(results: Results) -> list[Appraisal]:
    """Return every product under every edition, product by product."""
    study, models = results.study, results.shared(resistances)
    options, further = options_of(study), results.shared(further_actions)
    procedures = {e: e.procedure(options, further) for e in results.shared(editions).values()}
    return [
        _appraisal(study, row, edition, procedure, models[edition.code])
        for row in study.tables["products"].rows.to_dict("records")
        for edition, procedure in procedures.items()
    ]


def assessments(results: Results) -> list[ProductAssessment]:
    """Return the working of each appraisal, for the group of tests that governs it."""
    return [appraisal.assessment for appraisal in results.shared(appraisals)]


def labelled(of: ProductAssessment | Appraisal, rows: Iterable[Row]) -> list[Row]:
    """Return rows with the product and the code in front."""
    return [{"product": of.product.name, "code": of.code, **row} for row in rows]
