"""A grid → a typed table, with every problem in it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from betareview.errors import InputError, Problem
from betareview.study import limits
from betareview.study.reading.cell_units import unit_problems
from betareview.study.reading.cells import DASHES, ColumnReader, Faults, absent
from betareview.study.reading.csv_file import csv_grid
from betareview.study.reading.grid import Cells, Grid
from betareview.study.reading.headers import Header, Vocabulary
from betareview.study.reading.layout import Layout, lay_out
from betareview.study.reading.numbers import point_or_thousands, settle_notation
from betareview.study.reading.series import decimals_in
from betareview.study.reading.text import quoted
from betareview.study.schema import Kind, TableSpec
from betareview.study.table import Table

_NUMERIC = (Kind.NUMBER, Kind.FIGURE, Kind.FORMULA)


def read_table(path: Path, spec: TableSpec, actions: Sequence[str] = ()) -> Table:
    """Read one CSV file, whose columns may name these actions.

    Raises:
        InputError: With every problem in it.
    """
    vocabulary = Vocabulary(spec, actions)
    grid = csv_grid(path.read_bytes(), path.name, vocabulary.score)
    table, problems = table_from_grid(grid, vocabulary)
    if faults := [problem for problem in problems if not problem.warning]:
        raise InputError(faults)
    return table


def empty_table(spec: TableSpec, file: str = "", *, unreadable: bool = False) -> Table:
    """Return a table with every column and no rows."""
    table = _table(spec, file or f"{spec.name}.csv", [], np.zeros(0, np.int64))
    return replace(table, unreadable=unreadable)


def table_from_grid(grid: Grid, vocabulary: Vocabulary) -> tuple[Table, list[Problem]]:
    """Return the table in a grid, in which a refused cell is blank, and its problems."""
    return table_from_layout(grid, lay_out(grid, vocabulary), vocabulary)


def table_from_layout(
    grid: Grid, layout: Layout, vocabulary: Vocabulary
) -> tuple[Table, list[Problem]]:
    """Return the same, where the grid has been laid out already."""
    numeric = [cells for header, cells in layout.columns if header.column.kind in _NUMERIC]
    series = (cells for header, cells in layout.columns if header.column.kind is Kind.SERIES)
    numeric += (decimals_in(cells, grid.separator) for cells in series)
    notation = settle_notation(numeric, grid.separator)
    problems = []
    read: list[tuple[Header, pd.Series[Any]]] = []
    if grid.separator == ";" and not notation.mark and (doubtful := point_or_thousands(numeric)):
        fault = f"The point in {quoted(doubtful)} is read as a decimal mark."
        cure = "If it marks thousands, take it out of every number."
        problems.append(Problem(grid.file, fault, cure, warning=True))
    # A column that depends on another is read after it.
    for header, cells in sorted(layout.columns, key=lambda pair: bool(pair[0].column.zero_where)):
        reader = ColumnReader(header.column, notation, grid.separator, header.unit == "%")
        values, faults = reader.read(cells, _zero_if_blank(header, read))
        read.append((header, values))
        problems += _cell_problems(faults, header, grid.file, layout.numbers, vocabulary.spec)
        problems += _doubtful_per_cent(header, cells, values, grid.file)
    order = {action: index for index, action in enumerate(vocabulary.actions)}
    read.sort(key=lambda pair: order.get(pair[0].column.name, -1))
    table = _table(vocabulary.spec, grid.file, read, layout.numbers)
    if layout.complete:
        problems += [*_repeats(table), *_without_stand_in(layout, table)]
    problems = [*unit_problems(layout, table), *problems]
    problems.sort(key=lambda problem: (problem.row is None, problem.row))
    unreadable = not layout.complete or (
        bool(table.spec.per_action) and not vocabulary.actions_known
    )
    return replace(table, unreadable=unreadable), _one_for_each_cell([*layout.problems, *problems])


def _one_for_each_cell(problems: list[Problem]) -> list[Problem]:
    first: dict[object, Problem] = {}
    for problem in problems:
        is_of_a_cell = problem.row and problem.column and not problem.warning
        first.setdefault((problem.row, problem.column) if is_of_a_cell else problem, problem)
    return list(first.values())


def _zero_if_blank(
    header: Header, read: list[tuple[Header, "pd.Series[Any]"]]
) -> NDArray[np.bool_] | None:
    name, choice = header.column.zero_where or (None, None)
    masks = (np.asarray(values == choice) for other, values in read if other.column.name == name)
    return next(masks, None)


def _table(
    spec: TableSpec,
    file: str,
    read: Sequence[tuple[Header, "pd.Series[Any]"]],
    numbers: NDArray[np.int64],
) -> Table:
    index = pd.RangeIndex(len(numbers))
    given = {header.column.name: values for header, values in read if not header.is_action}
    actions = {header.column.name: values for header, values in read if header.is_action}
    rows = {
        column.name: given[column.name] if column.name in given else absent(column, len(index))
        for column in spec.all_columns
    }
    rows |= given  # adds the named parameters
    return Table(
        spec,
        file,
        rows=pd.DataFrame(rows, index=index, copy=False),
        per_action=pd.DataFrame(actions, index=index),
        places=pd.DataFrame({"file": file, "row": numbers}, index=index),
        units={header.column.name: header.unit for header, _ in read if header.unit.strip("%")},
    )


def _cell_problems(
    faults: Faults, header: Header, file: str, numbers: NDArray[np.int64], spec: TableSpec
) -> Iterator[Problem]:
    for index, reason in faults.reasons.items():
        cure = reason.cure + _or_skip(spec, header)
        yield Problem(file, reason.fault, cure, int(numbers[index]), header.typed)
    if rest := int(faults.refused.sum()) - len(faults.reasons):
        fault = f"Up to {rest:,} further cells cannot be read."
        yield Problem(file, fault, "Mend the first, and check again.", column=header.typed)


def _or_skip(spec: TableSpec, header: Header) -> str:
    """Return the other cure, for a database in which some rows have no number."""
    skips = spec.sample and header.column.kind is Kind.NUMBER
    return f" To pass over rows with no value, use tables.{spec.name}.skip_if_blank." * bool(skips)


def _doubtful_per_cent(
    header: Header, cells: Cells, values: "pd.Series[Any]", file: str
) -> Iterator[Problem]:
    """Warn of fractions under a per cent header, which come out a hundred times too small."""
    if header.unit != "%" or header.column.kind is not Kind.NUMBER:
        return
    largest = values[~np.strings.endswith(np.strings.rstrip(cells.text), "%")].abs().max()
    if 0 < largest < 0.01:
        fault = f"Under this header {100 * largest:g} is read as {100 * largest:g}%."
        cure = "If the numbers are fractions, take % off the header."
        yield Problem(file, fault, cure, column=header.typed, warning=True)


def _without_stand_in(layout: Layout, table: Table) -> Iterator[Problem]:
    """Yield a problem for each row that gives neither a required cell nor one in its place."""
    for column in (column for column in table.spec.columns if column.required and column.unless):
        names = (column.name, *column.unless)
        given = [(h, cells) for h, cells in layout.columns if h.column.name in names]
        blank = np.all([np.isin(np.strings.strip(c.text), ["", *DASHES]) for _, c in given], axis=0)
        cure = f"Give every row its {' or '.join(header.column.name for header, _ in given)}."
        for index in np.flatnonzero(blank)[: limits.ROWS_NAMED] if given else ():
            row = int(layout.numbers[index])
            yield Problem(
                table.file,
                "The cell is blank.",
                cure + _or_skip(table.spec, given[0][0]),
                row,
                given[0][0].typed,
            )


def _repeats(table: Table) -> Iterator[Problem]:
    if not table.spec.key:
        return
    keys = table.rows[list(table.spec.key)]
    repeated = keys.duplicated()
    if not repeated.any():
        return
    for column in table.spec.columns:
        if column.required and column.name in keys:  # a blank one is reported already
            repeated &= keys[column.name] != ""
    groups = keys.groupby(list(keys), sort=False, dropna=False).ngroup().to_numpy()
    indices = np.flatnonzero(repeated)
    optional = [c.name for c in table.spec.columns if c.name in keys and not c.required]
    cure = "Delete or rename one of the two rows"
    cure += f", or tell them apart by {' or '.join(optional)}." if optional else "."
    for index in indices[: limits.ROWS_NAMED]:
        first = table.places["row"].iloc[int(np.argmax(groups == groups[index]))]
        named = (f"{name} {quoted(str(key))}" for name, key in keys.iloc[index].items() if key)
        fault = f"It is a duplicate of row {first}: both have {', '.join(named) or 'no name'}."
        yield table.problem(index, table.spec.key[0], fault, cure)
    if (rest := len(indices) - limits.ROWS_NAMED) > 0:
        yield Problem(table.file, f"{rest:,} further rows are duplicates.", cure)
