"""Where the table lies in a grid: its header, its columns, and the rows that hold something."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from betareview.errors import Problem
from betareview.study.reading import csv_slips, header_row, looks, selection, summaries
from betareview.study.reading.cells import DASHES
from betareview.study.reading.grid import (
    Cells,
    Grid,
    Mark,
    any_filled,
    column_letter,
    filled,
    looks_numeric,
)
from betareview.study.reading.header_checks import HeaderRow
from betareview.study.reading.headers import Header, Vocabulary, missing_columns, one_line
from betareview.study.reading.text import quoted, squash, tidy
from betareview.study.schema import Kind, TableSpec
from betareview.study.table import Reading


@dataclass(frozen=True)
class Layout:
    """The understood columns of a table, cut down to its rows.

    Attributes:
        columns: Each header with its cells.
        numbers: The number that Excel shows for each row.
        problems: Faults of the layout that still let the cells be read.
        complete: Whether every required column and every row is here.
        reading: What was read and what was not.
    """

    columns: list[tuple[Header, Cells]]
    numbers: NDArray[np.int64]
    problems: list[Problem]
    complete: bool
    reading: Reading = field(default_factory=Reading)


def lay_out(grid: Grid, vocabulary: Vocabulary) -> Layout:
    """Find the table in a grid."""
    used = np.flatnonzero(any_filled(grid.columns, len(grid.numbers)))
    if not len(used):
        return Layout([], np.zeros(0, np.int64), [], complete=True)
    top = header_row.header_index(grid, used, vocabulary)
    names, body = _header_and_body(grid, top, vocabulary)
    headers, unread = _headers(body, names, vocabulary)
    spec, row = vocabulary.spec, int(grid.numbers[top])
    problems = list(header_row.data_above(grid[:top], headers, vocabulary))

    ragged = csv_slips.pushed_right(body, names, int(grid.lengths[top]))
    if grid.separator == ";" and any(h.column.kind is Kind.SERIES for h in headers.values()):
        # A list without quotation marks may push out only a blank cell.
        ragged |= (body.lengths > grid.lengths[top]) & any_filled(body.columns, len(ragged))
    slips = [*csv_slips.pushed_problems(body, ragged), *csv_slips.swallowed_rows(body, headers)]
    ragged |= np.isin(body.numbers, [slip.row for slip in slips if slip.row])
    for index in (index for index, name in enumerate(names) if not name and index not in headers):
        problems += _headless(body, index, filled(body.columns[index].text) & ~ragged, vocabulary)

    given = any_filled([body.columns[index] for index in headers], len(ragged))
    chosen = selection.chosen_rows(body, names, vocabulary)
    body = _kept(body, given & ~ragged & chosen)
    body = _without_what_is_no_data(body, headers, spec, problems)
    read = [(header, body.columns[index]) for index, header in headers.items()]
    read += selection.constant_columns(vocabulary, len(body.numbers))
    checked = HeaderRow(vocabulary, read, grid.file, row).without_glosses()
    problems += checked.unread_problems(
        {names[at]: body.columns[at] for at in unread if not vocabulary.chooses_rows(names[at])}
    )
    problems += [*checked.repeat_problems(), *checked.bracket_problems(), *checked.unit_problems()]
    problems += looks.look_problems(
        body, dict(zip(headers, checked.headers, strict=False)), spec, row
    )
    reading = Reading(
        header_row=row,
        columns=tuple((header.typed, header.column.name) for header in checked.headers),
        ignored=tuple(one_line(n) for at, n in enumerate(names) if n and at not in headers),
        rows_read=len(body.numbers),
        rows_left_out=int(given.sum()) - len(body.numbers),
        rows_filtered=int((given & ~chosen).sum()),
    )
    complete = not missing_columns(checked.headers, spec) and not ragged.any()
    return Layout(list(checked.read), body.numbers, [*problems, *slips], complete, reading)


def _kept(body: Grid, rows: NDArray[np.bool_]) -> Grid:
    return body if rows.all() else body[rows]


def _header_and_body(grid: Grid, top: int, vocabulary: Vocabulary) -> tuple[list[str], Grid]:
    """Return the headers, with any units from the row below, and the rows under them."""
    typed, start = [tidy(cell) for cell in grid.row(top)], top + 1
    while start < len(grid.numbers) and grid.row(start) == grid.row(top):  # a merged header
        start += 1
    below = grid.row(start) if start < len(grid.numbers) else None
    united = header_row.with_units(typed, below, vocabulary) if below else None
    body = grid[start + bool(united) :]
    return united or typed, _kept(body, ~header_row.repeated_headers(body, typed, vocabulary))


def _without_what_is_no_data(
    body: Grid, headers: dict[int, Header], spec: TableSpec, problems: list[Problem]
) -> Grid:
    """Leave out rows that are struck out, sum up others, or only continue a merged result."""
    struck_out = looks.struck_out_rows(body, headers)
    problems += looks.struck_out_doubt(body, struck_out, spec)
    body = _kept(body, ~struck_out)
    for at, header in headers.items():
        if spec.sample and header.column.name in ("measured", "ratio"):
            continued = looks.marked(body, Mark.MERGED_DOWN, at)
            problems += looks.shared_results(body, continued, headers, spec.sample, header)
            body = _kept(body, ~continued)
    sure, seeming = summaries.summary_rows(body, headers, spec)
    problems += summaries.summary_doubts(body, sure, seeming, spec)
    return _kept(body, ~sure)


def _headers(
    body: Grid, names: list[str], vocabulary: Vocabulary
) -> tuple[dict[int, Header], list[int]]:
    """Return the headers that have one meaning, by their place; and the places of the others."""
    mapped = selection.mapped_headers(names, body.file, vocabulary)
    taken = {header.column.name for header in mapped.values()}
    meanings = {
        index: [header for header in vocabulary.meanings(name) if header.column.name not in taken]
        for index, name in enumerate(names)
        if name and index not in mapped and not vocabulary.is_ignored(name)
        if not _repeats_merged_column(body, names, index)
    }
    # "weight" is clear beside an action called "Weight" once that action has its own column.
    claimed = {found[0].column.name for found in meanings.values() if len(found) == 1}
    for found in meanings.values():
        if len(found) > 1:
            found[:] = [h for h in found if not (h.is_action and h.column.name in claimed)]
    headers = {index: found[0] for index, found in meanings.items() if len(found) == 1}
    headers = dict(sorted((_one_of_each_remark(headers, vocabulary.spec) | mapped).items()))
    return headers, [index for index in meanings if index not in headers]


def _one_of_each_remark(headers: dict[int, Header], spec: TableSpec) -> dict[int, Header]:
    """Of several columns of notes, or of labels, keep the one under the table's own header."""
    kept, seen = {}, set()
    for at in sorted(headers, key=lambda at: squash(headers[at].typed) != headers[at].column.name):
        column = headers[at].column
        is_remark = column.name in ("note", "description")
        if column.name not in seen or not (is_remark or column.name == spec.sample):
            kept[at] = headers[at]
        seen.add(column.name)
    return kept


def _repeats_merged_column(body: Grid, names: list[str], index: int) -> bool:
    if body.separator or index == 0 or names[index] != names[index - 1]:
        return False
    own, left = body.columns[index].text, body.columns[index - 1].text
    return bool(np.all((own == left) | (own == "")))


def _headless(
    body: Grid, index: int, holds: NDArray[np.bool_], vocabulary: Vocabulary
) -> Iterator[Problem]:
    """Yield a problem for cells under no header: a fault where they could be a load."""
    texts = body.columns[index].text[holds].tolist()
    found = [(at, text) for at, text in enumerate(texts) if text.strip() not in DASHES]
    numeric = [(at, text) for at, text in found if looks_numeric(text)]
    if not found:
        return
    is_fault = bool(numeric and (vocabulary.spec.per_action or body.separator == ","))
    is_fault &= not vocabulary.options.columns
    is_fault &= texts != [str(count) for count in range(len(body.numbers))]  # pandas' index
    at, text = (numeric or found)[0]
    fault = f"{quoted(text)} is under no header, so it {'would be' if is_fault else 'is'} ignored."
    cure = "Give the column a header, or delete it."
    row = int(body.numbers[holds][at])
    yield Problem(body.file, fault, cure, row, column_letter(index), warning=not is_fault)
