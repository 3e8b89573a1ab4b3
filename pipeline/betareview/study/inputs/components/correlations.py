"""Rows of ``correlations`` → the correlated pairs of one component."""

from collections.abc import Iterator, Mapping

import numpy as np

from betareview.errors import Problem, suggest
from betareview.reliability.distributions import Distribution
from betareview.reliability.limit_states.nataf import CorrelationError, mixing_matrix
from betareview.study import limits
from betareview.study.inputs.components.variables import Entry
from betareview.study.table import Table


def read_correlations(
    table: Table,
    component: str,
    entries: Mapping[str, Entry],
    problems: list[Problem],
    *,
    over_a_life: bool = False,
) -> dict[tuple[str, str], float]:
    """Return the sound pairs, and add what is wrong with the others to ``problems``."""
    pairs: dict[tuple[str, str], float] = {}
    found: list[Problem] = []
    for index, first, second, correlation in _rows(table, component):
        faults = [
            (column, *fault)
            for column, name in (("first", first), ("second", second))
            for fault in _name_faults(name, entries, over_a_life=over_a_life)
        ]
        if first == second or (second, first) in pairs:
            fault = "This pairs a variable with itself, or repeats a pair in the other order."
            faults.append(("second", fault, "Remove the row."))
        found += [table.problem(index, *fault) for fault in faults]
        if len(found) >= limits.ROWS_NAMED:
            break
        if not faults:
            pairs[first, second] = correlation
    problems += found
    return pairs


def correlation_problems(
    table: Table,
    component: str,
    variables: Mapping[str, Distribution],
    correlations: Mapping[tuple[str, str], float],
) -> Iterator[Problem]:
    """Yield a problem if no joint distribution has a component's correlations."""
    try:
        mixing_matrix(variables, correlations)
    except CorrelationError as error:
        rows = _rows(table, component)
        index = next((row[0] for row in rows if {*row[1:3]} == {*(error.pair or ())}), rows[0][0])
        yield table.problem(index, "correlation", error.fault, error.cure)


def _rows(table: Table, component: str) -> list[tuple[int, str, str, float]]:
    """Return the rows of a component in which the reader refused no cell."""
    rows = table.where("component", component)
    cells = rows[["first", "second", "correlation"]].itertuples(name=None)
    return [row for row in cells if row[1] and row[2] and not np.isnan(row[3])]


def _name_faults(
    name: str, entries: Mapping[str, Entry], *, over_a_life: bool
) -> Iterator[tuple[str, str]]:
    if name not in entries:
        yield f"'{name}' is not a variable of this component.", suggest(name, entries)
    elif (variable := entries[name].variable) is None:
        return
    elif variable.spread == 0:
        yield f"'{name}' is constant, so it has no correlation.", "Remove the row."
    elif variable.process and over_a_life:
        cure = "Remove the row, or multiply both loads by a shared variable that has no rate."
        yield f"'{name}' varies in time, and its values are taken as independent.", cure
