"""The ``components`` section and its tables → components that are ready to solve."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from betareview.errors import Problem
from betareview.study.inputs.components.correlations import correlation_problems, read_correlations
from betareview.study.inputs.components.model import Component
from betareview.study.inputs.components.settings import (
    Faults,
    read_formulas,
    read_load_cases,
    read_sweep,
)
from betareview.study.inputs.components.variables import Entry, read_variables
from betareview.study.model import Study
from betareview.study.sections.components.options import (
    MOST_COMPONENTS,
    MOST_VARIABLES,
    ComponentOptions,
)
from betareview.study.settings import setting_problem
from betareview.study.table import Table

__all__ = ["Component", "read_components"]

_MOST_WARNINGS = 20


def read_components(study: Study) -> tuple[list[Component], list[Problem]]:
    """Return the components that can be solved, and every problem with any of them."""
    settings, tables = study.settings.components, study.tables
    if problems := list(_size_problems(settings, tables)):
        return [], problems
    # A resistance that is derived for verification keeps its variables in the same table.
    derived = study.settings.verification.resistances if study.settings.verification else {}
    where = "the section 'components'"
    # Spare variables do no harm: a formula that needs a mistyped row is refused for lacking it.
    known = [*settings, *derived]
    problems += tables["variables"].unknown_names("component", known, where, warning=True)
    problems += tables["floor_loads"].unknown_names("component", settings, where)
    problems += tables["correlations"].unknown_names("component", known, where)
    entries = read_variables(tables, problems)
    components = [
        _read(name, options, entries.get(name, {}), tables, problems)
        for name, options in settings.items()
    ]
    return [component for component in components if component], problems


def _size_problems(
    settings: Mapping[str, ComponentOptions], tables: Mapping[str, Table]
) -> Iterator[Problem]:
    if not settings:
        cure = "Name one under it, and give it a limit_state."
        yield setting_problem("components", "The section has no component.", cure)
    if len(settings) > MOST_COMPONENTS:
        fault = f"There are {len(settings):,} components; the limit is {MOST_COMPONENTS:,}."
        yield setting_problem("components", fault, "Split the study.")
    for table in (tables["variables"], tables["floor_loads"]):
        counts = table.rows["component"].value_counts()
        for name, count in counts[counts > MOST_VARIABLES].items():
            fault = f"'{name}' has {count:,} variables; the limit is {MOST_VARIABLES:,}."
            yield Problem(table.file, fault, "Combine those that matter least.")


def _read(
    name: str,
    options: ComponentOptions,
    entries: Mapping[str, Entry],
    tables: Mapping[str, Table],
    problems: list[Problem],
) -> Component | None:
    if not entries:
        fault = f"The component '{name}' has no variables."
        problems.append(Problem(tables["variables"].file, fault, "Add a row for each of them."))
        return None
    faults: Faults = []
    formula = read_formulas("limit_state", options.limit_state, options.define, entries, faults)
    if formula and formula.names.isdisjoint(entries):
        faults.append(("limit_state", "It uses no variable.", "Write it as resistance minus load."))
    variables = {name: entry.variable for name, entry in entries.items() if entry.variable}
    correlations = read_correlations(
        tables["correlations"], name, entries, problems, over_a_life=options.life is not None
    )
    sweep = read_sweep(options, entries, faults)
    component = Component(name, options, formula, variables, correlations) if formula else None
    processes = component.processes if component and len(variables) == len(entries) else None
    cases = read_load_cases(options, entries, processes, faults)
    if len(set(options.methods)) < len(options.methods):
        faults.append(("methods", "A method is listed twice.", "List each once."))
    problems += [
        setting_problem(f"components.{name}.{setting}", fault, cure)
        for setting, fault, cure in faults
    ]
    if component is None or faults or len(variables) < len(entries):
        return None
    fitted = {symbol: variable.fitted for symbol, variable in variables.items()}
    problems += correlation_problems(tables["correlations"], name, fitted, correlations)
    problems += list(_warnings(component, entries))[:_MOST_WARNINGS]
    return replace(component, cases=cases, sweep=sweep)


def _warnings(component: Component, entries: Mapping[str, Entry]) -> Iterator[Problem]:
    for name, variable in component.variables.items():
        if name not in component.formula.names:
            fault = f"The limit state of '{component.name}' does not depend on '{name}'."
            cure = "Use it in a formula, or remove the row."
            yield entries[name].problem("variable", fault, cure, warning=True)
        elif variable.process and component.options.life is None:
            fault = f"'{name}' varies in time, but '{component.name}' is solved at one moment only."
            cure = "Give the component a 'life' in years."
            yield entries[name].problem("variable", fault, cure, warning=True)
