"""The check workbook, edited as a user would edit it and recalculated by LibreOffice Calc."""

import io

import openpyxl
import pandas as pd

from support.libreoffice import convert


def edited(workbook, edits=()):
    """Return a workbook with no stored values. An edit is a sheet, a row's keys, and new cells."""
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    for sheet, keys, cells in edits:
        header, *rows = book[sheet].iter_rows()
        at = {cell.value: index for index, cell in enumerate(header)}
        [row] = (r for r in rows if all(r[at[name]].value == key for name, key in keys.items()))
        for name, value in cells.items():
            row[at[name]].value = value
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def sheets(workbook):
    """Return the values that a workbook stores, with an empty text as a missing value."""
    book = openpyxl.load_workbook(io.BytesIO(workbook), data_only=True, read_only=True)
    found = {}
    for sheet in book:
        header, *rows = ([None if c == "" else c for c in row] for row in sheet.values)
        found[sheet.title] = pd.DataFrame(rows).rename(columns=dict(enumerate(header)))
    return found


def status(found):
    """Return what the first sheet says."""
    return next(row[1] for row in found["Check"].to_numpy() if row[0] == "Status")


def recalculated(folder, workbooks):
    """Return the ``sheets`` of each of some workbooks by name, all from one run of LibreOffice."""
    (folder / "in").mkdir(parents=True)
    for name, workbook in workbooks.items():
        (folder / "in" / f"{name}.xlsx").write_bytes(workbook)
    convert(sorted((folder / "in").iterdir()), "xlsx", folder)
    return {name: sheets((folder / f"{name}.xlsx").read_bytes()) for name in workbooks}
