"""Rows of a CSV file that a stray separator or quotation mark has spoilt."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from betareview.errors import Problem
from betareview.study import limits
from betareview.study.reading.grid import Grid, any_filled, column_letter, looks_numeric
from betareview.study.reading.header_checks import MISREAD
from betareview.study.reading.headers import Header
from betareview.study.reading.text import quoted
from betareview.study.schema import Kind


def pushed_right(body: Grid, names: list[str], header_length: int) -> NDArray[np.bool_]:
    """Return the rows of a CSV file in which a stray separator has pushed cells to the right."""
    ragged = np.zeros(len(body.numbers), bool)
    if not body.separator:
        return ragged
    longer = body.lengths > header_length
    ragged |= any_filled(body.columns[header_length:], len(ragged))
    if body.separator != "," or not (longer & ~ragged).any():
        return ragged
    # A split decimal may push out only a blank cell. It shows as two whole numbers side by side.
    written = body.lengths[body.lengths > 0]
    has_points = any((np.strings.find(cells.text, ".") >= 0).any() for cells in body.columns)
    if written.min() < written.max() or not has_points:
        for left, right in pairwise(body.columns[: len(names)]):
            whole = np.strings.isdecimal(np.strings.lstrip(left.text, "+-−"))
            ragged |= longer & whole & np.strings.isdecimal(np.strings.rstrip(right.text, "%"))
    return ragged


def pushed_problems(body: Grid, ragged: NDArray[np.bool_]) -> Iterator[Problem]:
    """Yield a problem for each such row."""
    cure = "Put quotation marks round a cell that holds the separator, or add the missing header."
    if body.separator == ",":
        cure = (
            "A comma in a number or a name splits the cell: "
            "write 1.5 for 1,5, and put quotation marks round text that has a comma."
        )
    numbers = body.numbers[ragged].tolist()
    for number in numbers[: limits.ROWS_NAMED]:
        yield Problem(body.file, "The row has more cells than the header.", cure, number)
    if (rest := len(numbers) - limits.ROWS_NAMED) > 0:
        yield Problem(body.file, f"The same holds for {rest:,} further rows.", cure)


def swallowed_rows(body: Grid, headers: Mapping[int, Header]) -> Iterator[Problem]:
    """Yield a problem for each cell in which two quotation marks have caught a row between them.

    Without the marks, the lines of such a row would each be a row of the table.
    """
    numeric = [at for at, header in headers.items() if header.column.kind is Kind.NUMBER]
    width = max(numeric or headers, default=0) + 1
    for column, cells in enumerate(body.columns if body.separator else ()):
        breaks = np.maximum(np.strings.find(cells.text, "\n"), np.strings.find(cells.text, "\r"))
        for index in np.flatnonzero(breaks >= 0)[: 100 * limits.ROWS_NAMED]:
            whole = body.separator.join(body.row(index)[: body.lengths[index]])
            lines = [line.split(body.separator) for line in whole.splitlines()]
            rows = [
                line
                for line in lines
                if len(line) >= max(width, 2, body.lengths[index] - 1)
                and any(looks_numeric(line[at]) for at in numeric or range(width))
            ]
            if len(rows) > 1:
                lost = quoted(body.separator.join(rows[1]))
                fault = f"Quotation marks join this row and the next, {lost}, into one cell."
                cure = "Take them out. For 'ditto', type the value again."
                name = headers[column].typed if column in headers else column_letter(column)
                yield Problem(
                    body.file, fault, cure, int(body.numbers[index]), name, correction=MISREAD
                )
