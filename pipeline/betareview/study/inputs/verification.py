"""The rows and settings that describe a product's resistance, gathered by its name."""

from dataclasses import dataclass

import pandas as pd

from betareview.errors import Problem
from betareview.reliability.formula.definitions import DefinedFormula
from betareview.standards.ncc.procedure import WINDS
from betareview.study.inputs.components.correlations import correlation_problems, read_correlations
from betareview.study.inputs.components.model import Variable
from betareview.study.inputs.components.settings import Faults, read_formulas
from betareview.study.inputs.components.variables import read_variables
from betareview.study.model import Study
from betareview.study.sections.verification import (
    ResistanceOptions,
    VerificationOptions,
    listed_actions,
)
from betareview.study.settings import setting_problem
from betareview.study.specimens import specimens_of

_REGIONS = {"non-cyclonic": WINDS[:1], "cyclonic": WINDS[1:], "both": WINDS}


@dataclass(frozen=True)
class ResistanceFormula:
    """A resistance as a formula, and the basic variables that it uses."""

    formula: DefinedFormula
    variables: dict[str, Variable]
    correlations: dict[tuple[str, str], float]

    def at(self, column: str) -> float:
        """Return the resistance at the variables' ``mean`` or ``nominal``; a blank is the mean."""
        values = {name: getattr(variable, column) for name, variable in self.variables.items()}
        given = {n: self.variables[n].mean if pd.isna(v) else v for n, v in values.items()}
        return float(self.formula.evaluate(given))


def options_of(study: Study) -> VerificationOptions:
    """Return the settings of the section."""
    return study.settings.verification or VerificationOptions()


def resistance_options(study: Study, name: str) -> ResistanceOptions:
    """Return the settings of one resistance."""
    return options_of(study).resistances.get(name) or ResistanceOptions()


def tests_of(study: Study, name: str) -> pd.DataFrame:
    """Return a resistance's rows of the ``tests`` table, as ``specimens_of`` gives them."""
    return specimens_of(study.tables["tests"], name)


def tested_resistances(study: Study) -> list[str]:
    """Return the resistances that have tests, and that a product or its equivalent uses."""
    used = set(used_resistances(study))
    return [name for name in study.tables["tests"].names("resistance") if name in used]


def unit_of(study: Study, name: str) -> str:
    """Return the unit of a resistance: as the settings give it, or else as its tests do."""
    tests = study.tables["tests"]
    stated = tests.where("resistance", name)["unit"]
    units = [tests.units.get("measured"), tests.units.get("predicted"), *stated] * bool(len(stated))
    return resistance_options(study, name).unit or next(filter(None, units), "")


def defined_resistances(study: Study) -> list[str]:
    """Return the resistances that have parts, tests or a formula."""
    formulas = [name for name, given in options_of(study).resistances.items() if given.formula]
    tabled = study.tables["resistances"].names("resistance")
    return list(dict.fromkeys([*tabled, *tested_resistances(study), *formulas]))


def used_resistances(study: Study) -> list[str]:
    """Return the resistances of the products, then those of their equivalents."""
    products = study.tables["products"]
    return [*products.names("resistance"), *products.names("dts_resistance")]


def relevant_actions(study: Study, cell: str) -> tuple[str, ...]:
    """Return the actions of a product, given its cell in the ``actions`` column."""
    options = options_of(study)
    return listed_actions(cell) or tuple(
        dict.fromkeys([*options.actions, *options.further_actions])
    )


def searched_winds(options: VerificationOptions, cell: str = "") -> tuple[str, ...]:
    """Return the winds of the regions that a product is for, given its cell of ``actions``."""
    if options.wind:
        return _REGIONS[options.wind]
    # The default actions are those of the average, and do not say where a product is used.
    listed = listed_actions(cell) or options.actions * ("actions" in options.model_fields_set)
    return tuple(wind for wind in WINDS if wind in listed) or WINDS[:1]


def resistance_formulas(study: Study) -> tuple[dict[str, ResistanceFormula], list[Problem]]:
    """Return the formulas that are sound, and the problems of the others."""
    table = study.tables["variables"]
    problems: list[Problem] = []
    entries = read_variables(study.tables, problems)
    formulas = {}
    for name, given in options_of(study).resistances.items():
        if not given.formula:
            continue
        own, faults = entries.get(name, {}), Faults()
        if not own:
            fault = f"The resistance '{name}' has a formula and no variables."
            problems.append(Problem(table.file, fault, f"Add rows with the component '{name}'."))
            continue
        formula = read_formulas("formula", given.formula, given.define, own, faults)
        if formula and formula.names.isdisjoint(own):
            cure = "Write it as a formula over the variables."
            faults.append(("formula", "It uses no variable.", cure))
        problems += [
            setting_problem(f"verification.resistances.{name}.{setting}", fault, cure)
            for setting, fault, cure in faults
        ]
        variables = {symbol: entry.variable for symbol, entry in own.items() if entry.variable}
        if formula is None or faults or len(variables) < len(own):
            continue
        used = {symbol: row for symbol, row in variables.items() if symbol in formula.names}
        pairs = read_correlations(study.tables["correlations"], name, own, problems)
        fitted = {symbol: row.fitted for symbol, row in used.items()}
        problems += correlation_problems(study.tables["correlations"], name, fitted, pairs)
        formulas[name] = ResistanceFormula(
            formula, used, {pair: rho for pair, rho in pairs.items() if used.keys() >= set(pair)}
        )
        for symbol in (symbol for symbol in variables if symbol not in used):
            fault = f"The formula of '{name}' does not depend on '{symbol}'."
            cure = "Use it in the formula, or remove the row."
            problems.append(own[symbol].problem("variable", fault, cure, warning=True))
    return formulas, problems
