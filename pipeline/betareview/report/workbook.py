"""``results.xlsx``: every result table and input table on a sheet of its own."""

import io
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from betareview.declaration import Declared
from betareview.report.archive import NO_DATE, unzipped, zipped
from betareview.report.csv_text import cells_by_value, chunks, holds_numbers, number_cells
from betareview.report.kit import Results
from betareview.report.text import printable
from betareview.study.model import Study
from betareview.study.schema import PROVENANCE
from betareview.study.table import Table

MOST_ROWS = 1_048_575  # under the header: Excel has no more

_LONGEST_NAME = 31
_LONGEST_TEXT = 32_767
_WIDTHS = (12, 60)  # characters
_ROWS_MEASURED = 200
_MOST_ROWS_HELD = 10_000
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
INK = "#1F3A5F"


@dataclass(frozen=True)
class _Sheet:
    """One sheet. Of a long result table it holds the first rows, and reads the rest again later."""

    name: str
    holds: str
    frame: pd.DataFrame
    file: str
    rows: int
    whole: Callable[[], pd.DataFrame] | None = None

    @classmethod
    def of(cls, name: str, holds: str, frame: pd.DataFrame, file: str) -> Self:
        return cls(name[:_LONGEST_NAME], holds, frame, file, len(frame))


def _given(table: Table) -> pd.DataFrame:
    """Return an input table without its empty columns, and with units in its headers."""
    filled = [name for name, cells in table.rows.items() if cells.replace("", None).notna().any()]
    text = [name for name in filled if name in PROVENANCE]
    values = table.rows[[name for name in filled if name not in text]]
    frame = pd.concat([values, table.per_action, table.rows[text]], axis="columns")
    return frame.rename(columns={name: f"{name} ({unit})" for name, unit in table.units.items()})


def flat_settings(value: Any, name: str = "") -> Iterator[tuple[str, str]]:
    """Yield each setting under its dotted name."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from flat_settings(inner, f"{name}.{key}" if name else str(key))
    elif isinstance(value, list) and any(isinstance(inner, dict | list) for inner in value):
        yield from flat_settings(dict(enumerate(value, start=1)), name)
    elif value not in (None, "", []):
        yield name, ", ".join(map(str, value)) if isinstance(value, list) else str(value)


def _meanings(frames: Results, declared: Mapping[str, Declared]) -> pd.DataFrame:
    rows = [
        (name, header, column.type.value, header in declared[name].key, column.meaning)
        for name, frame in frames.items()
        for header in frame.columns
        if (column := declared[name].column(header))
    ]
    meanings = pd.DataFrame(rows, columns=["table", "column", "type", "in key", "meaning"])
    return meanings.assign(meaning=meanings["meaning"].str.replace("`", ""))


def _sheets(study: Study, results: Results, declared: Mapping[str, Declared]) -> Iterator[_Sheet]:
    frames = {}
    for name, frame in results.items():
        sheet = _Sheet.of(name, f"Result. {declared[name].title}", frame, f"results/{name}.csv")
        if sheet.rows > _MOST_ROWS_HELD:
            first = frame.head(_ROWS_MEASURED).copy()
            sheet = replace(sheet, frame=first, whole=partial(results.__getitem__, name))
        frames[name] = sheet.frame
        yield sheet
    used = {"title", "seed", "library", *study.settings.sections}
    settings = flat_settings(study.settings.model_dump(mode="json", include=used))
    frame = pd.DataFrame(settings, columns=["setting", "value"])
    yield _Sheet.of("input settings", "Input. The settings, with defaults.", frame, "inputs")
    for name, table in study.tables.items():
        if len(table):
            holds = f"Input. {table.spec.help}"
            yield _Sheet.of(f"input {name}", holds, _given(table), "inputs")
    yield _Sheet.of("Columns", "What each result column means.", _meanings(frames, declared), "")


def cell_text(text: str) -> str:
    """Return text as a sheet's XML holds it."""
    return _LOOKS_ESCAPED.sub("_x005F_", escape(printable(text)[:_LONGEST_TEXT]))


def _cell(value: object) -> str:
    """Return a cell that holds a value. Text is an inline string, so it is never a formula."""
    if value is None or value == "":
        return "<c/>"
    if isinstance(value, bool | np.bool_):
        return f'<c t="b"><v>{int(value)}</v></c>'
    return f'<c t="inlineStr"><is><t xml:space="preserve">{cell_text(str(value))}</t></is></c>'


def _cells(column: pd.Series) -> list[str]:
    if not holds_numbers(column):
        return cells_by_value(column, lambda values: list(map(_cell, values)))
    unusual = {text: _cell(text) for text in ("", "inf", "-inf")}  # Excel has no infinity
    return [unusual.get(text) or f"<c><v>{text}</v></c>" for text in number_cells(column)]


def _with_rows(xml: bytes, sheet: _Sheet) -> Iterator[bytes]:
    """Yield a sheet with rows added under its header, many times faster than cell by cell."""
    frame = (sheet.whole() if sheet.whole else sheet.frame).head(MOST_ROWS)
    last = xl_rowcol_to_cell(len(frame), len(frame.columns) - 1)
    xml = re.sub(rb'(?<=<dimension ref=")[^"]*', f"A1:{last}".encode(), xml, count=1)
    head, end, tail = xml.partition(b"</sheetData>")
    yield head
    numbers = iter(range(2, len(frame) + 2))
    for rows in chunks(frame):
        cells = map("".join, zip(*(_cells(column) for _, column in rows.items()), strict=True))
        yield "".join([f'<row r="{next(numbers)}">{row}</row>' for row in cells]).encode()
    yield end + tail


def _add_header(book: Any, sheet: _Sheet, style: Any) -> None:
    page = book.add_worksheet(sheet.name)
    for index, (name, cells) in enumerate(sheet.frame.head(_ROWS_MEASURED).items()):
        page.write_string(0, index, printable(str(name)), style)
        texts = [str(name), *(() if holds_numbers(cells) else map(str, cells))]
        page.set_column(index, index, int(np.clip(max(map(len, texts)) + 4, *_WIDTHS)))
    page.freeze_panes(1, 1)
    page.autofilter(0, 0, min(sheet.rows, MOST_ROWS), len(sheet.frame.columns) - 1)
    page.set_paper(9)  # A4
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)


def _add_index(book: Any, title: str, fingerprint: str, sheets: list[_Sheet], style: Any) -> None:
    page = book.add_worksheet("About")
    page.hide_gridlines(2)
    for index, width in enumerate((32, 10, 110)):
        page.set_column(index, index, width)
    large = book.add_format({"bold": True, "font_size": 15, "font_color": INK})
    page.write_string(0, 0, title, large)
    page.write_string(1, 0, f"Input fingerprint {fingerprint}")
    page.write_string(2, 0, "Numbers are at full precision. A blank cell has no value.")
    page.write_row(4, 0, ("Sheet", "Rows", "Holds"), style)
    count = book.add_format({"num_format": "#,##0", "align": "left"})
    for row, sheet in enumerate(sheets, start=5):
        cut = f" Excel holds only the first {MOST_ROWS:,} rows: all are in {sheet.file}."
        page.write_url(row, 0, f"internal:'{sheet.name}'!A1", string=sheet.name)
        page.write_number(row, 1, sheet.rows, count)
        page.write_string(row, 2, sheet.holds + (cut if sheet.rows > MOST_ROWS else ""))


def to_workbook(
    study: Study, results: Results, fingerprint: str, declared: Mapping[str, Declared]
) -> bytes:
    """Return the workbook. ``declared`` says what each result table holds."""
    sheets = list(_sheets(study, results, declared))
    title = printable(study.settings.title)
    headers = io.BytesIO()
    with xlsxwriter.Workbook(headers, {"in_memory": True}) as book:
        book.set_properties({"title": title, "created": NO_DATE})
        style = book.add_format({"bold": True, "font_color": "white", "bg_color": INK})
        _add_index(book, title, fingerprint, sheets, style)
        for sheet in sheets:
            _add_header(book, sheet, style)
    files = unzipped(headers.getvalue())
    filled = {
        name: _with_rows(files[name], sheet)
        for number, sheet in enumerate(sheets, start=2)
        if (name := f"xl/worksheets/sheet{number}.xml")
    }
    return zipped({**files, **filled})
