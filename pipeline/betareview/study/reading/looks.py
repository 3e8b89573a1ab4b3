"""Where a sheet looks other than its stored values: what is struck out, hidden or reformatted."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from betareview.doubts.reading import CELLS_HIDDEN, MANUAL_CALCULATION, ROWS_STRUCK_OUT
from betareview.errors import Problem
from betareview.study import limits
from betareview.study.reading.grid import Grid, Mark, filled, rows_in_words
from betareview.study.reading.header_checks import MISREAD, listed
from betareview.study.reading.headers import Header
from betareview.study.reading.text import quoted
from betareview.study.reading.units import same_unit
from betareview.study.schema import Dimension, Kind, TableSpec

_REFUSALS = {
    Mark.STRUCK_OUT: (
        "is struck out, but the rest of its row is not",
        "Type the value that is meant, or strike out the whole row.",
    ),
    Mark.PARTLY_STRUCK_OUT: ("is partly struck out", "Keep only what is meant."),
    Mark.RAISED_DIGITS: (
        "has digits in another style, such as a footnote mark or a power",
        "Type the number alone, and put any remark under note.",
    ),
    Mark.PER_CENT_SIGN: (
        "is what is stored, and the per cent sign after it is only text in its format",
        "Format the cell as Percentage, and type it again.",
    ),
    Mark.OTHER_NUMBER: (
        "is what is stored, but its format shows another number, or none",
        "Format the cell as General, and check it.",
    ),
}


def marked(body: Grid, mark: Mark, column: int) -> NDArray[np.bool_]:
    """Return the rows in which a column has a mark."""
    return np.isin(body.numbers, body.looks.rows(mark, column))


def struck_out_rows(body: Grid, headers: Mapping[int, Header]) -> NDArray[np.bool_]:
    """Return the rows whose every value is struck out. A note beside them need not be."""
    found = np.full(len(body.numbers), bool(body.looks.marks.get(Mark.STRUCK_OUT)))
    some = np.zeros(len(body.numbers), bool)
    for at, header in headers.items() if found.any() else ():
        if header.column.kind is not Kind.TEXT:
            # A merged name that spans other rows cannot be struck out for this one.
            own = marked(body, Mark.STRUCK_OUT, at)
            found &= own | ~filled(body.columns[at].text) | marked(body, Mark.MERGED_DOWN, at)
            some |= own
    return np.asarray(found & some)


def struck_out_doubt(
    body: Grid, struck_out: NDArray[np.bool_], spec: TableSpec
) -> Iterator[Problem]:
    """Yield a doubt that names the rows which are struck out."""
    if rows := body.numbers[struck_out].tolist():
        fault = f"In {spec.name}, what is struck out is not read: {rows_in_words(rows)}."
        cure = "Delete it, or take the line off."
        if spec.sample:
            cure = "Take the line off, and give the reason for leaving a test out under excluded."
        problem = Problem(body.file, fault, cure, rows[0], correction=MISREAD)
        yield ROWS_STRUCK_OUT.of(spec.name, problem, could_turn_verdict=True)


def shared_results(
    body: Grid,
    continued: NDArray[np.bool_],
    headers: Mapping[int, Header],
    label: str,
    result: Header,
) -> Iterator[Problem]:
    """Yield a problem where one merged result stands for specimens with different labels."""
    for labels in (body.columns[at].text for at, h in headers.items() if h.column.name == label):
        differs = np.append(False, labels[1:] != labels[:-1]) & filled(labels)
        for row in body.numbers[continued & differs][: limits.ROWS_NAMED].tolist():
            fault, cure = "Its result is merged with another specimen's.", "Give each its own."
            yield Problem(body.file, fault, cure, row, result.typed, correction=MISREAD)


def look_problems(
    body: Grid, headers: Mapping[int, Header], spec: TableSpec, header_row: int
) -> Iterator[Problem]:
    """Yield the problems of the cells that are read."""
    own = {at: h for at, h in headers.items() if h.column.kind is not Kind.TEXT}
    for at, header in own.items():
        if header_row in body.looks.rows(Mark.STRUCK_OUT, at):
            cure = "Delete the column, or take the line off."
            yield Problem(
                body.file,
                "The header is struck out.",
                cure,
                header_row,
                header.typed,
                correction=MISREAD,
            )
        else:
            yield from _refusals(body, at, header)
    yield from _format_units(body, own, spec)
    yield from _hidden(body, own, spec.name)
    if stale := [h.typed for at, h in own.items() if marked(body, Mark.STALE, at).any()]:
        fault = (
            f"The workbook is set to manual calculation, so the formulas of {spec.name} under "
            f"{listed(stale)} may show old values."
        )
        problem = Problem(body.file, fault, MANUAL_CALCULATION.cure)
        yield MANUAL_CALCULATION.of(spec.name, problem, could_turn_verdict=True)


def _refusals(body: Grid, at: int, header: Header) -> Iterator[Problem]:
    for mark, (fault, cure) in _REFUSALS.items():
        of_numbers = mark in (Mark.PER_CENT_SIGN, Mark.OTHER_NUMBER, Mark.RAISED_DIGITS)
        if not body.looks.marks.get(mark) or (of_numbers and header.column.kind is Kind.NAME):
            continue
        if mark is Mark.PER_CENT_SIGN and header.unit == "%":
            continue
        for index in np.flatnonzero(marked(body, mark, at))[: limits.ROWS_NAMED]:
            said, row = f"{quoted(body.columns[at].text[index])} {fault}.", int(body.numbers[index])
            yield Problem(body.file, said, cure, row, header.typed, correction=MISREAD)


def _format_units(body: Grid, headers: Mapping[int, Header], spec: TableSpec) -> Iterator[Problem]:
    """The results of tests, and the effects of actions, are all in one unit."""
    alike = {
        at: header
        for at, header in headers.items()
        if header.column.dimension is Dimension.ANY
        and (header.is_action or (spec.sample and header.column.name in spec.same_unit))
    }
    shown = [
        (u, row, h) for at, h in alike.items() for u, row in body.looks.units.get(at, {}).items()
    ]
    usual = next((h.unit for h in alike.values() if h.unit), shown[0][0] if shown else "")
    for unit, row, header in shown:
        if not same_unit(unit, usual) and row in body.numbers:
            fault = f"Its format shows {unit}, where the table is in {usual}."
            cure = "Units are not converted: give these cells in one unit."
            yield Problem(body.file, fault, cure, row, header.typed, correction=MISREAD)


def _hidden(body: Grid, headers: Mapping[int, Header], table: str) -> Iterator[Problem]:
    looks = body.looks
    rows = body.numbers[np.isin(body.numbers, looks.hidden_rows)].tolist()
    columns = [
        header.typed
        for at, header in headers.items()
        if any(at in span for span in looks.hidden_columns) and filled(body.columns[at].text).any()
    ]
    parts = ["the whole sheet"] * looks.hidden_sheet + [rows_in_words(rows)] * bool(rows)
    parts += [f"the column {listed(columns)}"] * bool(columns)
    if parts:
        fault = (
            f"In {table}, what is hidden or filtered out is read like the rest: {'; '.join(parts)}."
        )
        problem = Problem(body.file, fault, CELLS_HIDDEN.cure, rows[0] if rows else None)
        yield CELLS_HIDDEN.of(table, problem, could_turn_verdict=True)
