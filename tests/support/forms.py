"""Tables in the forms that engineers save them in, and what reading them gives."""

import csv
import io
import zipfile
from dataclasses import dataclass

import xlsxwriter

from betareview.errors import InputError
from betareview.study.reading.csv_file import csv_grid
from betareview.study.reading.headers import Vocabulary
from betareview.study.reading.tables import table_from_grid
from betareview.study.reading.workbook import Workbook
from betareview.study.sections.review import SITUATIONS


@dataclass(frozen=True)
class Shown:
    """A cell of a workbook with a number format."""

    value: object
    code: str


@dataclass(frozen=True)
class Computed:
    """A cell of a workbook with a formula, and the value stored for it."""

    formula: str
    value: object


def rows_of(text):
    """Return the rows of a small, indented CSV text."""
    return list(csv.reader(line.strip() for line in text.strip().splitlines()))


def workbook(sheets, merged=(), *, calculated=True):
    """Return a workbook, from each sheet's rows. ``merged`` holds ranges of the first sheet."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "strings_to_formulas": False}) as book:
        book.calc_on_load = not calculated
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for cells in merged if len(book.worksheets()) == 1 else ():
                sheet.merge_range(cells, "")
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, Computed):
                        sheet.write_formula(row, column, cell.formula, None, cell.value)
                    elif isinstance(cell, Shown):
                        shown = book.add_format({"num_format": cell.code})
                        sheet.write(row, column, cell.value, shown)
                    else:
                        sheet.write(row, column, cell)
    return buffer.getvalue()


def repacked(data, part, change):
    """Return a workbook in which the bytes of one part have been through ``change``."""
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return buffer.getvalue()


def read(content, spec=SITUATIONS, actions=("G", "Q")):
    """Return the table in CSV text, CSV bytes or a workbook's first sheet, and its problems."""
    data = content.encode() if isinstance(content, str) else content
    vocabulary = Vocabulary(spec, actions)
    try:
        if data.startswith(b"PK"):
            book = Workbook(data, "tables.xlsx")
            grid = book.grid(next(iter(book.sheets)))
        else:
            grid = csv_grid(data, f"{spec.name}.csv", vocabulary.score)
        return table_from_grid(grid, vocabulary)
    except InputError as error:
        return None, list(error.problems)


def values(content, column, *arguments, **options):
    """Return one column of a table that has no problem."""
    table, problems = read(content, *arguments, **options)
    assert problems == []
    return (table.per_action if column in table.per_action else table.rows)[column].tolist()


def fault(content, *arguments, **options):
    """Return the one problem of a table, which is no mere warning."""
    (problem,) = read(content, *arguments, **options)[1]
    assert not problem.warning
    return problem
