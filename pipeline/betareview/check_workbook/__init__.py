"""``check.xlsx``: a report's calculation in ordinary formulas, for a checker without Python."""

import io
import re
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from betareview.analyses.results import Results
from betareview.check_workbook.front import write_front
from betareview.check_workbook.inputs import Inputs, input_sheets
from betareview.check_workbook.sheets import FIRST_ROW, Book, CellRole
from betareview.check_workbook.terms import texts
from betareview.check_workbook.writing import Styles, lay_out, with_rows
from betareview.report.archive import NO_DATE, unzipped, zipped
from betareview.report.text import printable

__all__ = ["to_check_workbook"]

_NOT_WORKED = {
    "risk": "the risk factors",
    "calibration": "the calibration",
    "proposal": "the proposal",
    "action_models": "the derived action models",
    "components": "the components",
}
_RESULTS = ("members", "beta", "verdicts", "phi")
_LAST = ("symbols", "changes", "as reported")


def _put_together(results: Results) -> tuple[Book, Inputs]:
    book, analyses, covered = Book(), results.study.analyses, None
    if "review" in analyses:
        from betareview.check_workbook.review import covered_situations, review_sheets

        covered = covered_situations(results)
    inputs = input_sheets(book, results.study, covered)
    if "review" in analyses:
        review_sheets(book, results, inputs, covered)
    if "verification" in analyses:
        from betareview.check_workbook.submission import submission_sheets

        submission_sheets(book, results, inputs)
    if left := [words for name, words in _NOT_WORKED.items() if name in analyses]:
        book.limits.append(f"It leaves out {', '.join(left)}. Those figures are in results.xlsx.")
    _add_symbols(book)
    book.sheets.sort(key=lambda sheet: _place(sheet.name, is_input=sheet.is_input))
    return book, inputs


def _place(name: str, *, is_input: bool) -> tuple[int, int]:
    """Put the results first, then the inputs, then the steps in their order."""
    if name in _RESULTS:
        return 0, _RESULTS.index(name)
    return (3, _LAST.index(name)) if name in _LAST else (1 if is_input else 2, 0)


def _add_symbols(book: Book) -> None:
    steps = (sheet for sheet in book.sheets if not sheet.is_input)
    if rows := [(s.name, c.header, c.meaning) for s in steps for c in s.columns if c.meaning]:
        sheet = book.sheet("symbols", "What each column of formulas means.", len(rows))
        for header, cells in zip(
            ("sheet", "column", "meaning"), zip(*rows, strict=True), strict=True
        ):
            sheet.add(header, texts(cells), CellRole.LABEL)


def _name_ranges(workbook: Any, book: Book) -> None:
    """Name each column of inputs and of results after its sheet and header: resistances_bias."""
    taken = set()
    for sheet in (sheet for sheet in book.sheets if sheet.is_input or sheet.name in _RESULTS):
        for at, column in enumerate(sheet.columns):
            name, letter = f"{sheet.name}_{column.header}", xl_col_to_name(at)
            is_named = CellRole.INPUT in column.roles or CellRole.STEP in column.roles
            if (
                is_named
                and re.fullmatch(r"\w{1,200}", name, re.ASCII)
                and name.lower() not in taken
            ):
                taken.add(name.lower())
                cells = f"${letter}${FIRST_ROW}:${letter}${sheet.rows + 1}"
                workbook.define_name(name, f"='{sheet.name}'!{cells}")


def to_check_workbook(results: Results) -> bytes:
    """Return the workbook."""
    book, inputs = _put_together(results)
    title, frame = printable(results.study.settings.title), io.BytesIO()
    with xlsxwriter.Workbook(frame, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": title, "created": NO_DATE})
        styles = Styles(workbook)
        write_front(workbook, styles, book, inputs, title)
        formats = [lay_out(workbook.add_worksheet(s.name), s, styles) for s in book.sheets]
        _name_ranges(workbook, book)
    files = unzipped(frame.getvalue())
    filled = {
        name: with_rows(files[name], sheet, own)
        for number, (sheet, own) in enumerate(zip(book.sheets, formats, strict=True), start=2)
        if (name := f"xl/worksheets/sheet{number}.xml")
    }
    return zipped({**files, **filled})
