"""What a table's settings choose from its file: columns by their letter, rows, and constants."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.dtypes import StringDType
from numpy.typing import NDArray

from betareview.errors import InputError, suggest
from betareview.study.reading.cells import DASHES, NO_VALUE
from betareview.study.reading.grid import Cells, Grid, column_letter
from betareview.study.reading.header_checks import listed
from betareview.study.reading.headers import Header, Vocabulary, names_header, one_line
from betareview.study.settings import setting_problem


def _refusal(vocabulary: Vocabulary, setting: str, fault: str, cure: str) -> InputError:
    return InputError([setting_problem(f"tables.{vocabulary.spec.name}.{setting}", fault, cure)])


def _index(header: str, names: list[str], file: str, vocabulary: Vocabulary, setting: str) -> int:
    """Return the one column that a setting names, by its header or as "column F"."""
    found = [at for at, name in enumerate(names) if one_line(name) == one_line(header)]
    found = found or [at for at, name in enumerate(names) if names_header(header, name)]
    if not found and (letter := re.fullmatch(r"column ([a-z]{1,3})", header.strip(), re.I)):
        found = [at for at in range(len(names)) if column_letter(at) == letter[1].upper()]
    if len(found) == 1:
        return found[0]
    fault = f"{file} has no column '{header}'."
    cure = suggest(header, filter(None, map(one_line, names)))
    if found:
        fault = f"{file} has {len(found)} columns headed '{header}'."
        cure = f"Write {' or '.join(repr(f'column {column_letter(at)}') for at in found[:4])}."
    raise _refusal(vocabulary, setting, fault, cure)


def _check_name(name: str, vocabulary: Vocabulary, setting: str) -> None:
    if not vocabulary.by_name(name) and vocabulary.actions_known:
        known = [*(column.name for column in vocabulary.spec.all_columns), *vocabulary.actions]
        cure = f"{suggest(name, known)} The file's own header goes after the colon."
        raise _refusal(vocabulary, setting, f"The table has no column '{name}'.", cure)


def mapped_headers(names: list[str], file: str, vocabulary: Vocabulary) -> dict[int, Header]:
    """Return the headers that the settings map, by their place in the row."""
    mapped: dict[int, Header] = {}
    for name, header in vocabulary.options.columns.items():
        setting = f"columns.{name}"
        _check_name(name, vocabulary, setting)
        at = _index(header, names, file, vocabulary, setting)
        if at in mapped:
            fault = f"'{header}' is already the column {mapped[at].column.name}."
            raise _refusal(vocabulary, setting, fault, "Give each column a header of its own.")
        for meaning in vocabulary.mapped(name, names[at] or header):
            mapped[at] = meaning
    return mapped


def chosen_rows(body: Grid, names: list[str], vocabulary: Vocabulary) -> NDArray[np.bool_]:
    """Return the rows that ``only`` and ``skip_if_blank`` leave to be read."""

    def folded(header: str, setting: str) -> list[str]:
        cells = body.columns[_index(header, names, body.file, vocabulary, setting)]
        return [one_line(text).casefold() for text in cells.text.tolist()]

    chosen = np.ones(len(body.numbers), bool)
    for header, values in vocabulary.options.only.items():
        cells, wanted = folded(header, f"only.{header}"), {one_line(v).casefold() for v in values}
        if lacking := sorted(wanted.difference(cells)):
            fault = f"No row has {listed(lacking)} under '{header}'."
            raise _refusal(vocabulary, f"only.{header}", fault, suggest(lacking[0], cells))
        chosen &= [cell in wanted for cell in cells]
    for header in vocabulary.options.skip_if_blank:
        cells = folded(header, "skip_if_blank")
        chosen &= [bool(cell) and cell not in DASHES and cell not in NO_VALUE for cell in cells]
    return chosen


def constant_columns(vocabulary: Vocabulary, height: int) -> Iterator[tuple[Header, Cells]]:
    """Yield the columns that the settings fill with one value."""
    for name, value in vocabulary.options.values.items():
        _check_name(name, vocabulary, f"values.{name}")
        text = np.full(height, value, StringDType())
        for header in vocabulary.by_name(name)[:1]:
            yield header, Cells(text, np.full(height, np.nan), np.zeros(height, bool))
