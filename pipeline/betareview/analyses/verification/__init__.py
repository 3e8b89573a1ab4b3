"""Capacity factors by the NCC Verification Method."""

from betareview.analyses.results import ResultTable
from betareview.analyses.verification import (
    basis,
    capacities,
    capacity_factors,
    confidence,
    curves,
    resistance_tables,
    specimen_tables,
    variability,
    verdicts,
)
from betareview.analyses.verification.columns import evidence, factors
from betareview.analyses.verification.questions import doubts
from betareview.study.inputs.ncc_library import AVERAGE, COMBINE, NccEdition
from betareview.study.inputs.verification import options_of, tested_resistances
from betareview.study.model import Study

__all__ = ["TABLES", "doubts"]


def _averages(study: Study) -> bool:
    return any(NccEdition(code).row["method"] == AVERAGE for code in options_of(study).codes)


def _combines(study: Study) -> bool:
    return any(NccEdition(code).row["method"] == COMBINE for code in options_of(study).codes)


def _does_both(study: Study) -> bool:
    return _averages(study) and _combines(study)


def _has_tests(study: Study) -> bool:
    return bool(tested_resistances(study))


def _has_formulas(study: Study) -> bool:
    return any(given.formula for given in options_of(study).resistances.values())


def _compares(study: Study) -> bool:
    return _combines(study) and bool(study.tables["products"].names("dts_resistance"))


def _has_samples(study: Study) -> bool:
    return _has_tests(study) or _has_formulas(study)


TABLES = (
    ResultTable(
        "phi",
        "The largest capacity factor for each case",
        capacity_factors.phi,
        key=("product", "code", "case"),
        columns=factors.PHI,
        may_refuse=True,
    ),
    ResultTable(
        "phi_verdicts",
        "The outcome, and any proposed φ judged",
        verdicts.verdicts,
        key=("product", "code"),
        columns=factors.VERDICTS,
    ),
    ResultTable(
        "phi_conditions",
        "What each verdict does not cover",
        verdicts.conditions,
        key=("product", "code", "kind", "subject"),
        columns=factors.CONDITIONS,
    ),
    ResultTable(
        "design_capacities",
        "The design capacity of each size",
        capacities.capacities,
        key=("product", "code", "size"),
        columns=factors.CAPACITIES,
    ),
    ResultTable(
        "phi_equivalence",
        "The comparison with a Deemed-to-Satisfy product",
        verdicts.equivalence,
        _compares,
        key=("product", "code", "case", "leading"),
        columns=factors.EQUIVALENCE,
    ),
    ResultTable(
        "phi_groups",
        "φ for each group of tests",
        confidence.groups,
        _has_tests,
        key=("product", "code", "size", "mode"),
        columns=evidence.GROUP_FACTORS,
    ),
    ResultTable(
        "test_groups",
        "The statistics and checks of each group of tests",
        specimen_tables.group_statistics,
        _has_tests,
        key=("resistance", "size", "mode"),
        columns=evidence.GROUPS,
    ),
    ResultTable(
        "specimens",
        "Every test, with its source",
        specimen_tables.specimens,
        _has_tests,
        key=("resistance", "specimen", "repeat"),
        columns=evidence.SPECIMENS,
    ),
    ResultTable(
        "design_by_testing",
        "Capacities by EN 1990 Annex D and by k_t",
        specimen_tables.other_rules,
        _has_tests,
        key=("resistance", "size", "mode", "rule"),
        columns=evidence.BY_TESTING,
    ),
    ResultTable(
        "phi_actions",
        "The working for each action",
        capacity_factors.action_steps,
        _averages,
        key=("product", "code", "case"),
        columns=factors.ACTION_STEPS,
    ),
    ResultTable(
        "phi_mixes",
        "The working at each governing mix",
        capacity_factors.mix_steps,
        _combines,
        key=("product", "code", "case", "leading"),
        columns=factors.MIX_STEPS,
    ),
    ResultTable(
        "phi_changes",
        "What NCC 2025 does to each product",
        capacity_factors.changes,
        _does_both,
        key=("product", "old_code", "new_code"),
        columns=factors.CHANGES,
    ),
    ResultTable(
        "phi_levels",
        "φ by importance level and wind region",
        capacity_factors.levels,
        _combines,
        key=("product", "code", "wind", "importance_level"),
        columns=factors.LEVELS,
    ),
    ResultTable(
        "phi_curves",
        "β against load ratio",
        curves.curves,
        _combines,
        key=("product", "code", "case", "leading", "ratio"),
        columns=factors.CURVES,
    ),
    ResultTable(
        "phi_reversal",
        "Where no φ can meet the minimum",
        curves.reversal_limits,
        _combines,
        key=("code", "wind"),
        columns=factors.REVERSAL,
    ),
    ResultTable(
        "phi_confidence",
        "Confidence in φ by sample size",
        confidence.confidence,
        _has_tests,
        key=("product", "code", "count"),
        columns=factors.CONFIDENCE,
    ),
    ResultTable(
        "product_resistances",
        "The moments of each resistance",
        resistance_tables.models,
        key=("resistance", "code", "size", "mode"),
        columns=evidence.RESISTANCES,
    ),
    ResultTable(
        "product_parts",
        "The parts of each resistance",
        resistance_tables.parts,
        key=("resistance", "code", "size", "mode", "part"),
        columns=evidence.PARTS,
    ),
    ResultTable(
        "product_samples",
        "Statistics of tests and formulas",
        resistance_tables.samples,
        _has_samples,
        key=("resistance", "origin", "size", "mode"),
        columns=evidence.SAMPLES,
    ),
    ResultTable(
        "product_tests",
        "Test results in order of size",
        specimen_tables.ranked_tests,
        _has_tests,
        key=("resistance", "size", "mode", "position"),
        columns=evidence.TESTS,
    ),
    ResultTable(
        "product_variables",
        "The variables of formulas",
        resistance_tables.variables,
        _has_formulas,
        key=("resistance", "variable"),
        columns=evidence.VARIABLES,
    ),
    ResultTable(
        "product_formulas",
        "Resistance formulas",
        resistance_tables.equations,
        _has_formulas,
        key=("resistance", "name"),
        columns=evidence.FORMULAS,
    ),
    ResultTable(
        "product_correlations",
        "Correlations within formulas",
        resistance_tables.correlations,
        _has_formulas,
        key=("resistance", "first", "second"),
        columns=evidence.CORRELATIONS,
    ),
    ResultTable(
        "product_variability",
        "The sources of variability that each model covers",
        variability.variability,
        key=("resistance", "variability"),
        columns=evidence.VARIABILITY,
    ),
    ResultTable(
        "ncc_codes",
        "The clauses and limits of each edition",
        basis.codes,
        key=("code",),
        columns=evidence.CODES,
    ),
    ResultTable(
        "ncc_provisions",
        "What else each edition asks",
        basis.provisions,
        key=("code", "provision"),
        columns=evidence.PROVISIONS,
    ),
    ResultTable(
        "ncc_actions",
        "The annual action models",
        basis.actions,
        key=("code", "action"),
        columns=evidence.ACTIONS,
    ),
    ResultTable(
        "ncc_minima",
        "The minimum β of each class",
        basis.minima,
        _combines,
        key=("code", "case"),
        columns=evidence.MINIMA,
    ),
    ResultTable(
        "ncc_combinations",
        "The load combinations",
        basis.combinations,
        _combines,
        key=("loading_standard", "combination"),
        columns=evidence.COMBINATIONS,
        further=evidence.LOAD_FACTOR,
    ),
)
