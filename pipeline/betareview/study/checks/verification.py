"""The problems of a verification that show only across its tables and settings."""

import math
from collections.abc import Iterator

import numpy as np

from betareview.doubts.submissions import MATERIAL_UNKNOWN
from betareview.errors import Problem, suggest
from betareview.study.checks.models import check_actions, check_models
from betareview.study.checks.specimens import check_tests
from betareview.study.inputs.models import rows_for
from betareview.study.inputs.ncc_library import known_codes
from betareview.study.inputs.verification import (
    ResistanceFormula,
    defined_resistances,
    options_of,
    resistance_formulas,
    resistance_options,
    tests_of,
    used_resistances,
)
from betareview.study.materials import known_materials, material_of
from betareview.study.model import Study
from betareview.study.sections.verification import (
    MOST_PRODUCTS,
    TABULATED_ACTIONS,
    action_name,
    listed_actions,
)
from betareview.study.settings import setting_problem

FEWEST_RANKED = 19  # the least of 19 has the plotting position 1/20
MOST_TESTS = 100_000
MOST_SIMULATED_VALUES = 50_000_000

_MODELS = "resistances, tests or the formulas under verification.resistances"


def check(study: Study) -> Iterator[Problem]:
    """Yield every problem of the verification's tables and settings."""
    for name, most in (("products", MOST_PRODUCTS), ("tests", MOST_TESTS)):
        if len(table := study.tables[name]) > most:
            fault = f"It has {len(table):,} rows, and the limit is {most:,}."
            yield Problem(table.file, fault, "Split the study.")
            return
    if unknown := [code for code in options_of(study).codes if code not in known_codes()]:
        for code in unknown:
            choices = ", ".join(f"'{known}'" for known in known_codes())
            yield _setting("codes", f"'{code}' is not an edition.", f"Use one of {choices}.")
        return
    if (tests := study.tables["tests"]).file in study.files and not (
        len(tests) or tests.unreadable
    ):
        fault = "It holds no test results, so no resistance rests on tests."
        yield Problem(tests.file, fault, "Give the results, or delete the file.", warning=True)
    formulas, problems = resistance_formulas(study)
    yield from problems
    yield from check_models(study.tables["resistances"])
    yield from _check_names(study)
    yield from _check_products(study)
    yield from _check_resistances(study)
    yield from _check_further_actions(study)
    yield from check_tests(study)
    for name in options_of(study).resistances:
        yield from _check_nominal(study, name)
    for name, formula in formulas.items():
        yield from _check_formula(study, name, formula)


def _setting(name: str, fault: str, cure: str) -> Problem:
    return setting_problem(f"verification.{name}", fault, cure)


def _check_names(study: Study) -> Iterator[Problem]:
    options, tables, defined = options_of(study), study.tables, defined_resistances(study)
    if not defined and len(tables["tests"]):
        defined = tables["tests"].names("resistance")
        if not defined:
            return  # the tests name no resistance, which is reported
    if not defined:
        cure = "Add it, with the columns resistance, distribution, bias and cov; or add tests."
        yield Problem(tables["resistances"].file, "The table is missing, or has no rows.", cure)
        return
    for column in ("resistance", "dts_resistance"):
        yield from tables["products"].unknown_names(column, defined, _MODELS)
    for name in options.resistances:
        if name not in (*defined, *tables["tests"].names("resistance")):
            fault = f"'{name}' has no parts, tests or formula."
            yield _setting(f"resistances.{name}", fault, suggest(name, defined))
    used = used_resistances(study)
    if "components" not in study.analyses:
        formulas = [name for name, given in options.resistances.items() if given.formula]
        # Variables named for a resistance in use mean that its formula was forgotten.
        forgotten = set(tables["variables"].names("component")) & set(used) - set(formulas)
        where = "the section 'components', nor in verification.resistances with a formula"
        yield from tables["variables"].unknown_names(
            "component", formulas, where, warning=not forgotten
        )
        yield from tables["correlations"].unknown_names("component", formulas, where)
    if "review" not in study.analyses:
        yield from tables["resistances"].unknown_names(
            "edition", known_codes(), "the editions of the NCC"
        )


def _check_products(study: Study) -> Iterator[Problem]:
    table, options = study.tables["products"], options_of(study)
    rows = table.rows
    named, factored = rows["dts_resistance"] != "", rows["dts_phi"].notna()
    for column, missing in (("dts_phi", named & ~factored), ("dts_resistance", factored & ~named)):
        fault = "The Deemed-to-Satisfy product is incomplete."
        yield from table.problems(missing, column, fault, "Give dts_resistance and dts_phi.")
    yield from table.problems(
        named & rows["lowest_targets"].fillna(False),
        "lowest_targets",
        "The Deemed-to-Satisfy product already sets the targets.",
        "Clear one of the two.",
    )
    for material in table.names("material"):
        if not material_of(material):
            index = int(rows.index[rows["material"] == material][0])
            fault = f"'{material}' is not a known material, so A2G2(5) may or may not apply."
            cure = f"{suggest(material, known_materials())} Type 'other' if B1D4 does not list it."
            doubt = table.problem(index, "material", fault, cure)
            yield MATERIAL_UNKNOWN.of(material, doubt, could_turn_verdict=True)
    known = [*TABULATED_ACTIONS, *options.further_actions]
    for action in options.actions:
        if action not in known:
            yield _setting("actions", f"'{action}' is not an action.", suggest(action, known))
    for index, cell in enumerate(rows["actions"]):
        for action in [action for action in listed_actions(cell) if action not in known][:3]:
            fault = f"'{action}' is not an action."
            yield table.problem(index, "actions", fault, suggest(action, known))


def _check_resistances(study: Study) -> Iterator[Problem]:
    """A product's resistance needs a credible bias, and rows for each code."""
    table, used = study.tables["resistances"], set(used_resistances(study))
    yield from table.problems(
        table.rows["resistance"].isin(used) & (np.log10(table.rows["bias"]).abs() > 2),
        "bias",
        "It is more than a hundredfold from 1.",
        "Give mean ÷ nominal as a ratio, such as 1.1.",
    )
    for code in options_of(study).codes:
        missing = used - set(rows_for(table, code)["resistance"])
        yield from table.problems(
            table.rows["resistance"].isin(missing) & ~table.rows["resistance"].duplicated(),
            "edition",
            f"This resistance has no model for '{code}'.",
            "Add a row for that edition, or leave the edition blank so that it holds for all.",
        )


def _check_further_actions(study: Study) -> Iterator[Problem]:
    options, table = options_of(study), study.tables["actions"]
    typed = rows_for(table, "")
    derived = study.settings.action_models
    if options.further_actions:
        yield from check_actions(table)
    for name in options.further_actions:
        setting, own = f"further_actions.{name}", typed[typed["action"] == name]
        if action_name(name) in (*TABULATED_ACTIONS, "average"):
            yield _setting(setting, f"'{name}' is a case of the NCC's own.", "Use another name.")
        elif name in derived and len(own):
            yield _setting(setting, f"'{name}' is in action_models and actions.", "Rename one.")
        elif name in derived:
            yield from _check_level(study, name)
        elif own.empty:
            fault = f"'{name}' is in neither action_models nor actions."
            yield _setting(setting, fault, suggest(name, [*derived, *typed["action"]]))
        elif (own["kind"] == "variable").any() and own["period"].isna().all():
            fault = "The Verification Method needs an annual maximum, and this has no period."
            cure = "Give the number of years whose maximum the row describes."
            yield table.problem(own.index[0], "period", fault, cure)


def _check_level(study: Study, name: str) -> Iterator[Problem]:
    table, level = study.tables["return_values"], options_of(study).importance_level
    levels = set(table.rows.loc[table.rows["action"] == name, "importance_level"]) - {""}
    if levels and str(level) not in levels:
        fault = f"'{name}' has no design value for importance level {level}."
        yield Problem(table.file, fault, "Add a row for that level.", column="importance_level")


def _check_nominal(study: Study, name: str) -> Iterator[Problem]:
    given, tests = resistance_options(study, name), tests_of(study, name)
    setting, tests = f"resistances.{name}", tests[tests["counts"]]
    if given.define and not given.formula:
        yield _setting(f"{setting}.define", "There is no formula to use it.", "Give the formula.")
    if not isinstance(given.nominal, str):
        return
    if given.formula:
        if given.nominal == "minimum":
            fault = "The least of a simulation depends on its size."
            yield _setting(f"{setting}.nominal", fault, "Use 'ranking', or give a number.")
    elif tests.empty or tests["is_ratio"].any():
        fault = f"'{given.nominal}' needs a formula, or tests without predictions."
        yield _setting(f"{setting}.nominal", fault, "Give a number, or remove the setting.")
    elif (
        given.nominal == "ranking" and tests.groupby(["size", "mode"]).size().min() < FEWEST_RANKED
    ):
        fault = f"A 5th percentile by ranking needs at least {FEWEST_RANKED} results in each group."
        yield _setting(f"{setting}.nominal", fault, "Use 'lognormal' or 'minimum'.")


def _check_formula(study: Study, name: str, formula: ResistanceFormula) -> Iterator[Problem]:
    given = resistance_options(study, name)
    for column in ("mean", "nominal") if given.nominal is None else ("mean",):
        if not 0 < (value := formula.at(column)) < math.inf:
            fault = f"It gives {value:g} at the {column} values of its variables."
            cure = "A resistance must be a positive number: check the formula and its units."
            yield _setting(f"resistances.{name}.formula", fault, cure)
            break
    if given.samples * (len(formula.variables) + len(given.define)) > MOST_SIMULATED_VALUES:
        fault = f"Samples × variables and definitions is above {MOST_SIMULATED_VALUES:,}."
        yield _setting(f"resistances.{name}.samples", fault, "Use fewer samples.")
