"""A workbook → a grid for each sheet (ECMA-376 Part 1, 18.3).

The sheets' XML is read directly, because no spreadsheet library gives a cell's value, format, error
and formula in one pass. With the value alone, ``#REF!`` or an unsaved formula is a blank, and 15%
under ``COV (%)`` cannot be told from 0.15.
"""

import math
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.dtypes import StringDType
from numpy.typing import NDArray

from betareview.study import limits
from betareview.study.reading.archive import Archive, refusing_damage
from betareview.study.reading.formats import NumberFormat, date_text, number_formats
from betareview.study.reading.grid import (
    EXCEL_ERROR,
    UNSAVED_FORMULA,
    Cells,
    Grid,
    Looks,
    Mark,
    check_size,
    too_large,
)
from betareview.study.reading.rich_text import mark_of, text_of
from betareview.study.reading.text import quoted

_Cell = tuple[str, float, bool]  # its text, its number or NaN, and whether it is a date
_BATCH = 10_000
_OVER_ROWS = re.compile(
    r"\b(?:AVERAGE|SUM|SUBTOTAL|MEDIAN|GEOMEAN|STDEV|MIN|MAX|COUNT|PERCENTILE)[A-Z.]*\((?:\d+,)?"
    r"\$?([A-Z]{1,3})\$?\d+:\$?\1\$?\d+"
)
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})")
_TRUE = ("1", "true")


class Workbook:
    """An open workbook. ``sheets`` holds the part of each worksheet, by its name."""

    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        with refusing_damage(file):
            self._archive = Archive(data, file)
            main = dict(self._links("").values())["officeDocument"]
            book, links = self._archive.tree(main), self._links(main)
            self._parts = dict(links.values())
            self.sheets: dict[str, str] = {}
            self._hidden: set[str] = set()
            for sheet in book.iterfind("{*}sheets/{*}sheet"):
                link = {key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]
                kind, part = links.get(link, ("", ""))
                if kind == "worksheet":
                    self.sheets[sheet.attrib["name"]] = part
                if sheet.get("state", "visible") != "visible":
                    self._hidden.add(sheet.attrib["name"])
        options = {key: value for element in book for key, value in element.items()}
        self._from_1904 = options.get("date1904") in _TRUE
        # A program that cannot calculate stores 0 for each formula, and asks Excel to do it.
        self._uncalculated = options.get("fullCalcOnLoad") in _TRUE
        self._is_manual = options.get("calcMode") == "manual"
        self._string_marks: dict[int, Mark] = {}

    def place(self, sheet: str) -> str:
        """Return the name of a sheet in messages."""
        return f"{self.file}, sheet {quoted(sheet)[1:-1]}"

    def grid(self, sheet: str) -> Grid:
        """Return the cells of a sheet. Every cell of a merged range has the value it shows."""
        file = self.place(sheet)
        found = _Found(file)
        with refusing_damage(file):
            for root, rows in self._archive.stream(self.sheets[sheet], "{*}sheetData"):
                self._read_rows(rows, root.tag[: root.tag.find("}") + 1], found)
            grid = found.grid()
            merged = (cells.get("ref", "") for cells in root.iterfind("{*}mergeCells/*"))
            found.marks[Mark.MERGED_DOWN] = _fill_merged(grid, merged)
            columns = [
                range(int(column.attrib["min"]) - 1, int(column.attrib["max"]))
                for column in root.iterfind("{*}cols/{*}col")
                if _is_hidden(column, "width")
            ]
        looks = Looks(found.marks, found.units, found.hidden, columns, sheet in self._hidden)
        return replace(grid, looks=looks)

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the name of each part that this one refers to, by its id."""
        folder, name = posixpath.split(part)
        links = {}
        for link in self._archive.tree(posixpath.join(folder, "_rels", f"{name}.rels")):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))
            links[link.attrib["Id"]] = (posixpath.basename(link.attrib["Type"]), target.lstrip("/"))
        return links

    @cached_property
    def _formats(self) -> dict[str, NumberFormat]:
        styles = self._parts.get("styles")
        return number_formats(self._archive.tree(styles)) if styles else {}

    @cached_property
    def _strings(self) -> list[str]:
        strings: list[str] = []
        for _, items in self._archive.stream(self._parts["sharedStrings"], "."):
            marks = enumerate(map(mark_of, items), len(strings))
            self._string_marks |= {index: mark for index, mark in marks if mark}
            strings += map(text_of, items)
            if len(strings) > limits.SHARED_STRINGS:
                too_large(self.file, f"{limits.SHARED_STRINGS:,} different texts")
        return strings

    def _read_rows(self, rows: list[Element], namespace: str, found: "_Found") -> None:
        value_tag, formula_tag = f"{namespace}v", f"{namespace}f"
        pending = found.pending
        for row in rows:
            number = found.row = int(row.get("r", found.row + 1))
            column = -1
            if _is_hidden(row, "ht"):
                found.hidden.append(number)
            for cell in row:
                address = cell.get("r")
                column = _column_index(address.rstrip("0123456789")) if address else column + 1
                stored, kind = cell.findtext(value_tag), cell.get("t", "n")
                formula, shown = cell.find(formula_tag), self._formats.get(cell.get("s", "0"))
                if formula is not None and self._is_unsaved(stored, kind):
                    read = (UNSAVED_FORMULA, math.nan, False)
                elif kind == "n" and stored:
                    read = self._number(float(stored), shown)
                else:
                    read = (self._text(cell, stored, kind), math.nan, kind == "d")
                if not read[0]:
                    continue
                pending += (number, column, *read)
                if shown or formula is not None or self._string_marks or kind == "inlineStr":
                    unit = shown.unit if shown and kind == "n" else ""
                    found.note(column, self._marks(cell, column, shown, read[1]), unit)
        found.rows += len(rows)
        check_size(found.file, found.rows, 1)
        if len(pending) > _BATCH:
            found.pack()

    def _marks(
        self, cell: Element, column: int, shown: NumberFormat | None, value: float
    ) -> Iterator[Mark | None]:
        if (formula := cell.findtext("{*}f")) is not None:
            over = _OVER_ROWS.match(formula)
            yield Mark.SUMMARY if over and _column_index(over[1]) == column else None
            yield Mark.STALE if self._is_manual else None
        if cell.get("t") == "s" and (
            mark := self._string_marks.get(int(cell.findtext("{*}v", -1)))
        ):
            yield mark
        elif marks := list(filter(None, map(mark_of, cell.iterfind("{*}is")))):
            yield from marks
        elif shown and shown.struck_out:
            yield Mark.STRUCK_OUT
        elif shown and value and not math.isnan(value):
            yield Mark.OTHER_NUMBER if shown.unsigned and value < 0 else shown.mark

    def _is_unsaved(self, stored: str | None, kind: str) -> bool:
        if kind == "str":  # the formula may well give an empty text
            return stored is None
        return not stored or (self._uncalculated and stored == "0" and kind == "n")

    def _text(self, cell: Element, stored: str | None, kind: str) -> str:
        if kind == "s" and stored:
            return self._strings[int(stored)]
        if kind == "inlineStr":
            return "".join(map(text_of, cell.iterfind("{*}is")))
        if kind == "b" and stored:
            return "TRUE" if stored in _TRUE else "FALSE"
        if kind == "e" and not EXCEL_ERROR.fullmatch(stored or ""):
            return "#VALUE!"
        return stored or ""

    def _number(self, value: float, shown: NumberFormat | None) -> _Cell:
        if not math.isfinite(value):
            return "#NUM!", math.nan, False
        if shown is None:
            return f"{value:.15g}", value, False
        if shown.is_date:
            return date_text(value, from_1904=self._from_1904), math.nan, True
        return shown.text(value), value, False


def _is_hidden(line: Element, extent: str) -> bool:
    return line.get("hidden") in _TRUE or float(line.get(extent, 1)) == 0


@cache
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("It is no column.")
    return sum((ord(c) - ord("A") + 1) * 26**i for i, c in enumerate(reversed(letters))) - 1


class _Found:
    """The cells of a sheet that hold something, gathered in compact batches.

    ``pending`` has five entries for each cell that is not yet packed: its row, its column, and the
    three of a ``_Cell``.
    """

    def __init__(self, file: str) -> None:
        self.file = file
        self.row = self.rows = self.count = self.characters = 0
        self.pending: list[Any] = []
        self.marks: dict[Mark, list[tuple[int, int]]] = defaultdict(list)
        self.units: dict[int, dict[str, int]] = defaultdict(dict)
        self.hidden: list[int] = []
        self.batches: list[tuple[NDArray[np.int32], NDArray[np.int32], Cells]] = []

    def note(self, column: int, marks: Iterable[Mark | None], unit: str) -> None:
        """Keep how a cell of the present row looks."""
        for mark in filter(None, marks):
            self.marks[mark].append((self.row, column))
        if unit:
            self.units[column].setdefault(unit, self.row)

    def pack(self) -> None:
        rows, columns, text, values, dates = (self.pending[field::5] for field in range(5))
        if not rows:
            return
        self.pending.clear()
        self.count += len(rows)
        self.characters += sum(map(len, text))  # one long string may be shared by many cells
        check_size(self.file, max(rows), 1)
        if self.count > limits.CELLS or self.characters > limits.TABLE_BYTES:
            too_large(self.file, f"{limits.CELLS:,} cells or {limits.TABLE_BYTES:,} characters")
        batch = Cells(np.array(text, StringDType()), np.array(values), np.array(dates))
        self.batches.append((np.array(rows, np.int32), np.array(columns, np.int32), batch))

    def grid(self) -> Grid:
        self.pack()
        is_used = np.zeros(limits.ROWS + 1, bool)
        for rows, _, _ in self.batches:
            is_used[rows] = True
        numbers = np.flatnonzero(is_used)
        width = max((int(columns.max()) + 1 for _, columns, _ in self.batches), default=0)
        check_size(self.file, len(numbers), width)
        shape = (width, len(numbers))
        text = np.zeros(shape, StringDType())
        values, dates = np.full(shape, np.nan), np.zeros(shape, bool)
        while self.batches:
            rows, columns, batch = self.batches.pop()
            at = (columns, np.searchsorted(numbers, rows))
            text[at], values[at], dates[at] = batch.text, batch.values, batch.dates
        cells = [Cells(text[index], values[index], dates[index]) for index in range(width)]
        return Grid(self.file, cells, numbers, np.full(len(numbers), width))


def _fill_merged(grid: Grid, ranges: Iterable[str]) -> list[tuple[int, int]]:
    """Give each cell of a merged range its value. Return those below the range's first row."""
    cells = characters = 0
    continued = []
    for corners in filter(None, map(_RANGE.fullmatch, ranges)):
        top, end = np.searchsorted(grid.numbers, [int(corners[2]), int(corners[4]) + 1]).tolist()
        columns = grid.columns[_column_index(corners[1]) : _column_index(corners[3]) + 1]
        if not columns or top >= end or grid.numbers[top] != int(corners[2]):
            continue
        first = columns[0]
        text, value, is_date = first.text[top], first.values[top], first.dates[top]
        cells += (end - top) * len(columns)
        characters += (end - top) * len(columns) * len(text)
        if cells > limits.CELLS or characters > limits.TABLE_BYTES:
            too_large(grid.file, f"{limits.CELLS:,} cells or {limits.TABLE_BYTES:,} characters")
        for column in columns:
            column.text[top:end], column.values[top:end] = text, value
            column.dates[top:end] = is_date
        continued += [
            (row, _column_index(corners[1])) for row in grid.numbers[top + 1 : end].tolist()
        ]
    return continued
