"""Which file or sheet holds each table of a study."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import PurePosixPath

from betareview.errors import InputError, Problem
from betareview.study import limits
from betareview.study.reading.csv_file import csv_grid
from betareview.study.reading.folder import Folder
from betareview.study.reading.grid import Grid
from betareview.study.reading.headers import Vocabulary
from betareview.study.reading.tables import empty_table, table_from_grid
from betareview.study.reading.text import squash
from betareview.study.reading.workbook import Workbook
from betareview.study.schema import TableSpec
from betareview.study.table import Table

WORKBOOK = "tables.xlsx"
_OTHER_SPREADSHEETS = (".xlsx", ".xls", ".xlsm", ".xlsb", ".ods", ".numbers")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *_OTHER_SPREADSHEETS)
_COPY_NUMBER = re.compile(r"\d+$|copy$")
_NEAR = 0.82


@dataclass(frozen=True)
class _Source:
    """A file or a sheet that may hold a table. ``key`` is its name, as names are compared."""

    name: str
    place: str
    key: str
    is_sheet: bool = False

    @property
    def is_readable(self) -> bool:
        return self.is_sheet or (
            self.name.casefold().endswith(".csv") and self.name.count(".") == 1
        )


class Sources:
    """The CSV files and the sheets of one folder. ``problems`` grows as tables are read."""

    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.problems: list[Problem] = []
        self._workbook: Workbook | None = None
        self._lost_workbook = False
        names = [name for name in folder.names() if name.casefold().endswith(_TABLE_SUFFIXES)]
        books = [name for name in names if name.casefold() == WORKBOOK]
        others = (name for name in names if name not in books[:1])
        self._sources = [_Source(name, name, squash(name.partition(".")[0])) for name in others]
        if books:
            self._open(books[0])

    def _open(self, name: str) -> None:
        try:
            self._workbook = book = Workbook(self.folder.read(name, limits.TABLE_BYTES), name)
        except InputError as error:
            self.problems += error.problems
            self._lost_workbook = True
        else:
            self._sources += [_Source(s, book.place(s), squash(s), True) for s in book.sheets]

    def read(self, spec: TableSpec, actions: Sequence[str] | None) -> Table:
        """Return a table, which has no rows if the study does not give it."""
        found = self._holding(spec.name)
        if not found:
            file = self._workbook.place(spec.name) if self._workbook else ""
            return empty_table(spec, file, unreadable=self._lost_workbook)
        if len(found) > 1:
            fault = f"The table '{spec.name}' is given twice: here, and as {found[1].place}."
            self.problems.append(Problem(found[0].place, fault, "Keep one of the two."))
        vocabulary = Vocabulary(spec, actions)
        try:
            table, problems = table_from_grid(self._grid(found[0], vocabulary), vocabulary)
        except InputError as error:
            table, problems = empty_table(spec, found[0].place, unreadable=True), [*error.problems]
        self.problems += problems
        return table

    def _holding(self, table: str) -> list[_Source]:
        return [s for s in self._sources if s.is_readable and s.key == squash(table)]

    def _grid(self, source: _Source, vocabulary: Vocabulary) -> Grid:
        if source.is_sheet and self._workbook:
            return self._workbook.grid(source.name)
        data = self.folder.read(source.name, limits.TABLE_BYTES)
        return csv_grid(data, source.name, vocabulary.score)

    def strays(self, read: Collection[str], section_of: Mapping[str, str]) -> Iterator[Problem]:
        """Yield a problem for each file or sheet that looks like a table and is not read.

        Args:
            read: The tables that this study reads.
            section_of: Every table there is → a section of ``study.yaml`` that reads it.
        """
        tables = {squash(name): name for name in section_of}
        for source in self._sources:
            key = _COPY_NUMBER.sub("", source.key)[:100]
            near = get_close_matches(key, [*tables, "tables"], n=1, cutoff=_NEAR)
            if near == ["tables"]:
                yield from self._misnamed_workbook(source)
            elif near and (table := tables[near[0]]) in read:
                yield from self._misnamed(source, table)
            elif near and source.key in tables and source.is_readable:
                cure = f"To use it, add the section '{section_of[table]}' to study.yaml."
                yield Problem(source.place, "No section reads this table.", cure, warning=True)

    def _misnamed(self, source: _Source, table: str) -> Iterator[Problem]:
        if source not in (found := self._holding(table)):
            fault = f"It is not read, though its name is like that of the table '{table}'."
            rename = f"Call the sheet '{table}'" if source.is_sheet else f"Save it as {table}.csv"
            cure = f"{rename} if it is that table. If not, give it a name that is less alike."
            if found:
                cure = f"The table is read from {found[0].place}."
            yield Problem(source.place, fault, cure, warning=bool(found))

    def _misnamed_workbook(self, source: _Source) -> Iterator[Problem]:
        if (
            not source.is_sheet
            and PurePosixPath(source.name.casefold()).suffix in _OTHER_SPREADSHEETS
        ):
            fault = f"It is not read: the only workbook of a study is {WORKBOOK}."
            cure = f"If it holds the tables, save it as {WORKBOOK}."
            yield Problem(source.place, fault, cure, warning=True)
