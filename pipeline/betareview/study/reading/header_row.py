"""Which row of a grid is the header, and whether anything above or below contradicts that."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from betareview.doubts.reading import ROWS_ABOVE_HEADER
from betareview.errors import InputError, Problem
from betareview.study import limits
from betareview.study.reading.cells import DASHES
from betareview.study.reading.grid import Grid, looks_numeric, rows_in_words
from betareview.study.reading.header_checks import MISREAD, listed
from betareview.study.reading.headers import Header, Vocabulary, missing_columns
from betareview.study.reading.text import tidy
from betareview.study.schema import Kind

_UNIT = re.compile(r"%|[^\W\d][^()\[\]]{0,15}")
_MOST_REPEATS = 5_000


class NoHeaderError(InputError):
    """No row of a grid names a column that its table requires."""


def _is_whole_header(row: list[str], vocabulary: Vocabulary) -> bool:
    headers = [header for cell in row for header in vocabulary.meanings(cell)[:1]]
    return len(headers) > 1 and not missing_columns(headers, vocabulary.spec)


def header_index(grid: Grid, used: NDArray[np.intp], vocabulary: Vocabulary) -> int:
    """Return the first row that is a whole header, or else names most columns.

    Raises:
        NoHeaderError: If there is none.
    """
    spec, options = vocabulary.spec, vocabulary.options
    if options.header_row:
        if not len(found := used[grid.numbers[used] == options.header_row]):
            cure = f"Mend tables.{spec.name}.header_row in study.yaml."
            raise InputError([Problem(grid.file, "The row is empty.", cure, options.header_row)])
        return int(found[0])
    candidates: list[int] = used[: limits.TITLE_ROWS + 1].tolist()
    scores = [vocabulary.score(grid.row(index)) for index in candidates]
    top = candidates[scores.index(max(scores))]
    for index, score in zip(candidates[: candidates.index(top)], scores, strict=False):
        if 2 * score > max(scores) and _is_whole_header(grid.row(index), vocabulary):
            return index
    needed = [name for c in spec.columns if c.required for name in (c.name, *c.unless)]
    named = [h.column.name for cell in grid.row(top) for h in vocabulary.meanings(cell)]
    if len(named) > 1 or any(name in needed for name in named):
        return top
    words = [[c for c in map(tidy, grid.row(i)) if c and not looks_numeric(c)] for i in candidates]
    likely = words.index(max(words, key=len))
    if options.columns:
        return candidates[likely]
    required = [column.name for column in spec.columns if column.required]
    fault, cure = "No header row was found.", "Begin the table with a row that names its columns"
    if not words[likely]:
        raise NoHeaderError([Problem(grid.file, fault, f"{cure}: {', '.join(required)}.")])
    fault = f"This row has {listed(words[likely])}, but none of the headers that the table needs."
    cure = (
        f"Rename the columns that hold {listed(required)}. Or leave the file as it is, and say "
        f"which they are under tables.{spec.name}.columns in study.yaml."
    )
    raise NoHeaderError([Problem(grid.file, fault, cure, int(grid.numbers[candidates[likely]]))])


def with_units(names: list[str], below: list[str], vocabulary: Vocabulary) -> list[str] | None:
    """Return the headers with the row below them in brackets, if that row holds only units."""
    united, is_of_units = [], False
    for name, cell in zip(names, below, strict=True):
        unit, found = tidy(cell).strip("()[]"), vocabulary.meanings(name)
        if not unit or unit in DASHES:
            united.append(name)
        elif not _UNIT.fullmatch(unit) or (found and found[0].column.kind is not Kind.NUMBER):
            return None
        else:
            is_of_units |= bool(found)
            united.append(name if found and found[0].unit == unit else f"{name} ({unit})")
    return united if is_of_units or united == names else None


def data_above(
    titles: Grid, headers: Mapping[int, Header], vocabulary: Vocabulary
) -> Iterator[Problem]:
    """Yield a doubt if rows above the header are filled as rows of the table are."""
    numeric = (Kind.NUMBER, Kind.FORMULA, Kind.SERIES)
    numbers = [at for at, header in headers.items() if header.column.kind in numeric]
    needed = [at for at, header in headers.items() if header.column.required]
    found = []
    for index, number in enumerate(titles.numbers.tolist()):
        row = [tidy(cell) for cell in titles.row(index)]
        given = sum(bool(row[at]) for at in headers if at < len(row))
        is_full = all(row[at] for at in needed if at < len(row)) and 2 * given > len(headers)
        if is_full and any(looks_numeric(row[at]) for at in numbers if at < len(row)):
            found.append(number)
    if found and not vocabulary.options.header_row:
        name = vocabulary.spec.name
        fault = (
            f"Above the header of {name}, what looks like data is not read: {rows_in_words(found)}."
        )
        cure = f"Move it below the header. If it is a title, set tables.{name}.header_row."
        problem = Problem(titles.file, fault, cure, found[0])
        yield ROWS_ABOVE_HEADER.of(name, problem, could_turn_verdict=True)


def repeated_headers(body: Grid, names: list[str], vocabulary: Vocabulary) -> NDArray[np.bool_]:
    """Return the rows that only repeat the header, as at the head of each printed page.

    Raises:
        InputError: If a row is another header, so that the grid holds two tables.
    """
    own = [column.name for column in vocabulary.spec.columns if column.required]
    spellings = {form for name in (*names, *own) if name for form in (name, name.capitalize())}
    suspect = np.zeros(len(body.numbers), bool)
    for cells in body.columns[:2] if len(names) > 1 else ():
        for spelling in spellings:
            suspect |= cells.text == spelling
    repeats = np.zeros(len(body.numbers), bool)
    for index in np.flatnonzero(suspect)[:_MOST_REPEATS]:
        row = [tidy(cell) for cell in body.row(index)]
        if row == names:
            repeats[index] = True
        elif not any(map(looks_numeric, row)) and _is_whole_header(row, vocabulary):
            fault = "This row is a second header, so the rows above and below it are two tables."
            cure = "Join them under one header, with no titles between."
            raise InputError(
                [Problem(body.file, fault, cure, int(body.numbers[index]), correction=MISREAD)]
            )
    return repeats
