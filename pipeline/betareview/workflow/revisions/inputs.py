"""What differs between two studies as they were typed."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import islice, zip_longest
from typing import Any

import pandas as pd

from betareview.report.schedule import Change, RowCounts
from betareview.report.text import from_the_change, shortened
from betareview.report.workbook import flat_settings
from betareview.study.model import Study
from betareview.study.reading.units import same_unit
from betareview.study.table import Table
from betareview.workflow.comparison import pair_rows
from betareview.workflow.files import sha256

_MOST_OF_A_TABLE = 100
_LONGEST_PARAGRAPH = 1_500
_WORDS: dict[object, str] = {True: "yes", False: "no"}
_NAMES = ("edition", "resistance", "specimen", "mix", "quantity", "clause", "material", "element")


def setting_changes(old: Study, new: Study) -> Iterator[Change]:
    """Yield each setting that differs. Where a table is kept is no change; its rows show any."""
    was, now = (
        dict(flat_settings(s.settings.model_dump(mode="json", exclude={"tables"})))
        for s in (old, new)
    )
    for name in was | now:
        if was.get(name) != now.get(name):
            yield Change("study.yaml", "", name, was.get(name, ""), now.get(name, ""))


def _cells(table: Table | None, columns: list[str]) -> pd.DataFrame:
    """Return a table's values as text, so that 1.50 in a file is 1.5 in a workbook."""

    def text(column: "pd.Series[Any]") -> "pd.Series[str]":
        if column.dtype == float:
            return column.map("{:.12g}".format, na_action="ignore").fillna("").astype(str)
        words = column.astype(object).map(lambda cell: _WORDS.get(cell, cell), na_action="ignore")
        typed = words.fillna("").astype(str)
        return (
            typed.str.replace(r"^(-?\d+)\.0$", r"\1", regex=True)
            if column.name in formulas
            else typed
        )

    if table is None or not len(table):
        return pd.DataFrame(columns=columns, dtype=str)
    formulas = {*table.per_action, "phi", "gamma_m"}
    cells = pd.DataFrame({name: text(column) for name, column in table.whole.items()})
    cells = cells.reindex(columns=columns, fill_value="")
    actions = list(map(str, table.per_action))
    cells[actions] = cells[actions].replace("0", "")  # a blank is 0
    return cells


def _table_changes(
    name: str, old: Table | None, new: Table | None
) -> tuple[list[Change], RowCounts]:
    tables = [table for table in (old, new) if table is not None]
    columns = list(dict.fromkeys(str(column) for table in tables for column in table.whole))
    was, now = _cells(old, columns), _cells(new, columns)
    # Rows that are wholly alike go first, so that a table with no key pairs only what is left.
    _, gone, come = pair_rows(was, now)
    was, now = was.iloc[gone], now.iloc[come]
    key = list(tables[0].spec.key) or [column for column in _NAMES if column in columns]
    pairs, removed, added = pair_rows(was[key], now[key])

    def named(row: "pd.Series[str]") -> str:
        return ", ".join(filter(None, row[key]))

    def whole(row: "pd.Series[str]") -> str:
        cells = (f"{column} {cell}" for column, cell in row.drop(key).items() if cell)
        return shortened("; ".join(cells), 200) or "the row"

    def changes() -> Iterator[Change]:
        for a, b in zip(*pairs, strict=True):
            first, second = was.iloc[a], now.iloc[b]
            for column in first.index[first != second]:
                yield Change(name, named(second), column, first[column], second[column])
        yield from (
            Change(name, named(now.iloc[at]), "added", "", whole(now.iloc[at])) for at in added
        )
        yield from (
            Change(name, named(was.iloc[at]), "removed", whole(was.iloc[at]), "") for at in removed
        )

    listed = list(islice(changes(), _MOST_OF_A_TABLE + 1))
    return listed, RowCounts(name, len(pairs[0]), len(added), len(removed))


def table_changes(old: Study, new: Study) -> tuple[list[Change], list[RowCounts]]:
    """Return the first changes of each table, and a tally of each that has more."""
    changes, tallies = [], []
    for name in {**old.tables, **new.tables}:
        was, now = old.tables.get(name), new.tables.get(name)
        listed, tally = _table_changes(name, was, now)
        changes += listed[:_MOST_OF_A_TABLE]
        tallies += [tally] * (len(listed) > _MOST_OF_A_TABLE)
        units = [dict(table.units) if table else {} for table in (was, now)]
        for column in units[0] | units[1] if was and now else ():
            first, second = (own.get(column, "") for own in units)
            if not same_unit(first, second):
                changes.append(Change(name, "", f"unit of {column}", first, second))
    return changes, tallies


def _paragraphs(text: str) -> list[str]:
    return [" ".join(block.split()) for block in re.split(r"\n\s*\n", text) if block.strip()]


def note_changes(old: Study, new: Study) -> Iterator[Change]:
    """Yield each paragraph that differs, however its lines are wrapped; then each picture."""
    for name in sorted({*old.notes, *new.notes}):
        was, now = (_paragraphs(study.notes.get(name, "")) for study in (old, new))
        for kind, a, b, c, d in SequenceMatcher(None, was, now, autojunk=False).get_opcodes():
            for pair in zip_longest(was[a:b], now[c:d], fillvalue="") if kind != "equal" else ():
                first, second = from_the_change(*pair, _LONGEST_PARAGRAPH)
                yield Change(f"notes/{name}.md", "", "", first, second)
    for name in sorted({*old.files, *new.files}):
        hashes = [
            f"a file, {sha256(s.files[name])[:8]}" if name in s.files else "" for s in (old, new)
        ]
        if hashes[0] != hashes[1] and not name.casefold().endswith(".md"):
            yield Change(name, "", "", *hashes)
