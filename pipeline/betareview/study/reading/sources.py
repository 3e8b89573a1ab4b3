"""Which file or sheet holds each table of a study."""

import posixpath
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import PurePosixPath

from betareview.errors import InputError, Problem, suggest
from betareview.study import limits
from betareview.study.reading.csv_file import csv_grid
from betareview.study.reading.folder import Folder
from betareview.study.reading.grid import Grid
from betareview.study.reading.header_checks import listed
from betareview.study.reading.header_row import NoHeaderError
from betareview.study.reading.headers import Vocabulary
from betareview.study.reading.layout import lay_out
from betareview.study.reading.tables import empty_table, table_from_layout
from betareview.study.reading.text import squash
from betareview.study.reading.workbook import Workbook
from betareview.study.schema import TableSpec
from betareview.study.sections.tables import TableOptions
from betareview.study.settings import setting_problem
from betareview.study.table import Reading, Table

WORKBOOK = "tables.xlsx"
_WORKBOOKS = (".xlsx", ".xlsm")  # a macro is never run, or even unpacked
_UNREADABLE = (".xls", ".xlsb", ".ods", ".numbers")
_SPREADSHEETS = (*_WORKBOOKS, *_UNREADABLE)
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *_SPREADSHEETS)
_SAVE_AS_XLSX = "Open it, and save it as an 'Excel Workbook (*.xlsx)'"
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

    def __init__(self, folder: Folder, options: Mapping[str, TableOptions] | None = None) -> None:
        self.folder, self._options = folder, options or {}
        self.problems: list[Problem] = []
        self.readings: dict[str, tuple[str, Reading]] = {}
        self._workbook: Workbook | None = None
        self._lost_workbook = False
        self._absent: set[str] = set()
        named = {given.file.casefold() for given in self._options.values()}
        names = [name for name in folder.names() if name.casefold().endswith(_TABLE_SUFFIXES)]
        books = [
            name for suffix in _WORKBOOKS for name in names if name.casefold() == f"tables{suffix}"
        ]
        others = (name for name in names if name not in books[:1] and name.casefold() not in named)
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
            named = {squash(given.sheet) for given in self._options.values() if not given.file}
            sheets = (sheet for sheet in book.sheets if squash(sheet) not in named)
            self._sources += [_Source(s, book.place(s), squash(s), True) for s in sheets]

    def read(self, spec: TableSpec, actions: Sequence[str] | None) -> Table:
        """Return a table, which has no rows if the study does not give it."""
        options = self._options.get(spec.name) or TableOptions()
        found, is_named = self._holding(spec.name), bool(options.file or options.sheet)
        if not found and not is_named:
            table = empty_table(spec, self._workbook.place(spec.name) if self._workbook else "")
            self._absent.add(table.file)
            return replace(table, unreadable=self._lost_workbook)
        if len(found) + is_named > 1:
            other = f"tables.{spec.name} in study.yaml" if is_named else found[1].place
            fault = f"The table '{spec.name}' is given twice: here, and as {other}."
            self.problems.append(Problem(found[0].place, fault, "Keep one of the two."))
        vocabulary = Vocabulary(spec, actions, options)
        try:
            grid = self._named_grid(vocabulary) if is_named else self._grid(found[0], vocabulary)
            layout = lay_out(grid, vocabulary)
            table, problems = table_from_layout(grid, layout, vocabulary)
            self.readings[spec.name] = grid.file, layout.reading
        except InputError as error:
            problems = list(error.problems)
            if isinstance(error, NoHeaderError) and self._workbook:
                problems = [replace(p, cure=f"{p.cure} {self._seen()}") for p in problems]
            table = empty_table(
                spec, options.file or "".join(s.place for s in found[:1]), unreadable=True
            )
        self.problems += problems
        return table

    def _named_grid(self, vocabulary: Vocabulary) -> Grid:
        """Return the file or sheet that a table's settings name."""
        options, setting = vocabulary.options, f"tables.{vocabulary.spec.name}"
        file, book = options.file.replace("\\", "/"), self._workbook
        if file.casefold().endswith(_UNREADABLE):
            raise InputError([Problem(file, "This kind of file is not read.", f"{_SAVE_AS_XLSX}.")])
        if file:
            data = self.folder.read(posixpath.normpath(file), limits.TABLE_BYTES)
            book = Workbook(data, file) if file.casefold().endswith(_WORKBOOKS) else None
            if book is None and not options.sheet:
                return csv_grid(data, file, vocabulary.score)
        if book is None:
            cure = f"Give the workbook as {setting}.file, or remove this setting."
            raise InputError([setting_problem(f"{setting}.sheet", "There is no workbook.", cure)])
        wanted = options.sheet or vocabulary.spec.name
        sheets = [sheet for sheet in book.sheets if squash(sheet) == squash(wanted)]
        sheets = [wanted] if wanted in book.sheets else sheets
        if len(sheets := sheets or ([] if options.sheet else list(book.sheets))) != 1:
            fault = f"It is not clear which sheet of {book.file} holds the table."
            cure = f"Give one of {listed(list(book.sheets))} as {setting}.sheet."
            raise InputError(
                [setting_problem(f"{setting}.{'sheet' if options.sheet else 'file'}", fault, cure)]
            )
        return book.grid(sheets[0])

    def _seen(self) -> str:
        book = self._workbook
        return f"{book.file} has the sheets {listed(list(book.sheets))}." if book else ""

    def one_for_absent_tables(self, problems: list[Problem]) -> list[Problem]:
        """Where tables are missing and a workbook is not read, say only how to have it read."""
        missing = [p for p in problems if p.file in self._absent and not p.warning]
        books = [s.name for s in self._sources if s.name.casefold().endswith(_SPREADSHEETS)]
        if not missing or not books:
            return [
                replace(p, cure=f"{p.cure} {self._seen()}".strip()) if p in missing[:1] else p
                for p in problems
            ]
        fault = "It is not read, and the study lacks tables that it needs."
        if len(books) > 1:
            fault += f" Nor are {listed(books[1:])}."
        cure = _SAVE_AS_XLSX if books[0].casefold().endswith(_UNREADABLE) else "Save it"
        cure += (
            f" under the name {WORKBOOK}, with a sheet named after each table. Or name its file "
            "and sheet in study.yaml, as in 'tables: {tests: {file: lab.xlsx, sheet: Results}}'."
        )
        others = [p for p in problems if p not in missing and p.file not in books]
        return [Problem(books[0], fault, cure), *others]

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
        for name in (name for name in self._options if name not in read):
            fault = f"No section of this study reads a table '{name}'."
            yield setting_problem(f"tables.{name}", fault, suggest(name, read))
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
            if source.name.casefold().endswith(_WORKBOOKS):
                cure += f" To read it as it is, give its name as tables.{table}.file in study.yaml."
            if is_read := table in self.readings or bool(found):
                place = found[0].place if found else self.readings[table][0]
                cure = f"The table is read from {place}."
            yield Problem(source.place, fault, cure, warning=is_read)

    def _misnamed_workbook(self, source: _Source) -> Iterator[Problem]:
        if not source.is_sheet and PurePosixPath(source.name.casefold()).suffix in _SPREADSHEETS:
            fault = f"It is not read: a study's own workbook is {WORKBOOK}."
            cure = f"If it holds the tables, save it as {WORKBOOK}."
            yield Problem(source.place, fault, cure, warning=True)
