"""The formulas, sweep and load cases of a component, checked against its variables.

Each reader adds what is wrong to ``faults``, and returns what it could make of the rest.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from betareview.errors import suggest
from betareview.reliability.formula import Formula, FormulaError, is_name
from betareview.reliability.formula.definitions import DefinedFormula, evaluation_order
from betareview.reliability.load_processes import Process, RepeatedCase, load_cases
from betareview.study.inputs.components.variables import NAME_CURE, Entry, fitting_faults
from betareview.study.sections.components.options import (
    MOST_INTERMITTENT_LOADS,
    ComponentOptions,
    SweepOptions,
)

# The setting, the fault and the cure.
Faults = list[tuple[str, str, str]]

_MOST_NAMES_REPORTED = 20


def read_formulas(
    setting: str, text: str, define: Mapping[str, str], variables: Collection[str], faults: Faults
) -> DefinedFormula | None:
    """Return the formula of a setting with its definitions, if all of them are sound."""
    known, before = dict.fromkeys([*variables, *define]), len(faults)
    definitions = {}
    for name, definition in define.items():
        place = f"define.{name}"
        if not is_name(name):
            faults.append((place, f"A formula cannot refer to the name '{name}'.", NAME_CURE))
        elif name in variables:
            fault = f"'{name}' is both a variable and a definition."
            faults.append((place, fault, "Rename one of them."))
        elif formula := _parsed(definition, place, known, faults):
            definitions[name] = formula
    result = _parsed(text, setting, known, faults)
    try:
        evaluation_order(definitions)
    except FormulaError as error:
        faults.append(("define", error.fault, error.cure))
    if result is None or len(faults) > before:
        return None
    return DefinedFormula(result, definitions)


def _parsed(text: str, setting: str, known: Collection[str], faults: Faults) -> Formula | None:
    try:
        formula = Formula.parse(text, known)
    except FormulaError as error:
        faults.append((setting, error.fault, error.cure))
        return None
    _check_names(formula.names, setting, known, "neither a variable nor a definition", faults)
    return formula


def _check_names(
    names: Collection[str], setting: str, known: Collection[str], what: str, faults: Faults
) -> None:
    # Each suggestion searches every known name, so a flood of faults would be slow.
    unknown = [name for name in names if name not in known]
    for name in unknown[: max(1, _MOST_NAMES_REPORTED - len(faults))]:
        faults.append((setting, f"'{name}' is {what} of this component.", suggest(name, known)))


def read_sweep(
    options: ComponentOptions, entries: Mapping[str, Entry], faults: Faults
) -> tuple[float, ...]:
    """Return the values of the swept parameter, in ascending order."""
    if (sweep := options.sweep) is None:
        return ()
    known, what = [*entries, *options.define], "neither a variable nor a definition"
    _check_names([sweep.parameter], "sweep.parameter", known, what, faults)
    values = tuple(sorted(set(_sweep_values(sweep))))
    if not values:
        cure = "Give either 'values', or 'from' and 'to' with an optional number of 'points'."
        faults.append(("sweep", "The values to sweep are not clear.", cure))
    if sweep.parameter in entries and (variable := entries[sweep.parameter].variable):
        for value in values:
            for _, fault, cure in fitting_faults(replace(variable, mean=value)):
                faults.append(("sweep", f"{sweep.parameter} cannot be {value:g}. {fault}", cure))
                return values
    return values


def _sweep_values(sweep: SweepOptions) -> tuple[float, ...]:
    if sweep.values:
        return () if sweep.model_fields_set & {"start", "stop", "points"} else sweep.values
    if sweep.start is None or sweep.stop is None:
        return ()
    shares = np.linspace(0, 1, sweep.points)
    # Rounded, so that 0.3 is not printed as 0.30000000000000004.
    values = sweep.start * (1 - shares) + sweep.stop * shares
    return tuple(float(f"{value:.12g}") for value in values)


def read_load_cases(
    options: ComponentOptions,
    variables: Collection[str],
    processes: Mapping[str, Process] | None,
    faults: Faults,
) -> tuple[RepeatedCase, ...]:
    """Return the cases that are listed, or else those that follow from ``processes``."""
    listed = _listed_cases(options, variables, faults)
    if options.life is None:
        if listed:
            faults.append(("load_cases", "There is no design life.", "Give a 'life' in years."))
        return (RepeatedCase(""),)
    if processes is None:  # another fault hides which loads vary
        return listed
    if (count := sum(p.intermittent for p in processes.values())) > MOST_INTERMITTENT_LOADS:
        fault = f"There are {count} intermittent loads; the limit is {MOST_INTERMITTENT_LOADS}."
        faults.append(("life", fault, "Leave out those that matter least."))
        return listed
    if not listed and not processes:
        cure = "Give each such load a 'rate' in the variables table, or list 'load_cases'."
        faults.append(("life", "No load of this component varies in time.", cure))
    return listed or tuple(load_cases(processes, options.life))


def _listed_cases(
    options: ComponentOptions, variables: Collection[str], faults: Faults
) -> tuple[RepeatedCase, ...]:
    for name, case in options.load_cases.items():
        for setting, names in (("absent", case.absent), ("maximum_of", case.maximum_of)):
            _check_names(names, f"load_cases.{name}.{setting}", variables, "not a variable", faults)
        for load in (load for load in case.absent if load in case.maximum_of):
            fault = f"'{load}' is both absent and at its maximum."
            faults.append((f"load_cases.{name}", fault, "Remove it from one of the two."))
    cases = tuple(
        RepeatedCase(name, case.repeats, min(1, case.repeats), case.absent, case.maximum_of)
        for name, case in options.load_cases.items()
    )
    if cases and not any(case.repeats for case in cases):
        cure = "Give 'repeats' above 0 to the cases that make up the life."
        faults.append(("load_cases", "No load case ever occurs.", cure))
    return cases
