"""Finishing Word's tables: fixed widths, rows that stay whole, and no row stranded on a page."""

from collections.abc import Sequence
from typing import Any

from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.oxml.ns import qn
from docx.shared import Cm, Pt

from betareview.report import layout
from betareview.report.document import Document
from betareview.report.pandoc import nodes
from betareview.report.word import fields
from betareview.report.word.body import EQUATION_WIDTHS

_TALLEST_UNSPLIT = 30  # lines of a row: Word would cut off one that is taller than a page
_SPACE_AFTER = Pt(10)
_SPACED_ABOVE = ("Heading", "TOCHeading", "TableCaption", "Figure")


def style_of(element: Any) -> str:
    """Return the id of a paragraph's style; blank for anything else."""
    return (element.style or "") if element is not None and element.tag == qn("w:p") else ""


def _set_widths(table: Any, centimetres: Sequence[float]) -> None:
    widths = list(map(Cm, centimetres))
    for column, width in zip(table.tblGrid, widths, strict=True):
        column.w = width
    for row in table.tr_lst:
        for cell, width in zip(row.tc_lst, widths, strict=True):
            cell.width = width


def _set_data(table: Any, part: layout.Part) -> None:
    _set_widths(table, part.widths)
    rows, after = table.tr_lst, table.getnext()
    last = len(rows) - 1
    kept = set(range(last)) if part.is_kept_whole else {0, 1, 2, last - 1}
    kept |= {above for above, span in enumerate(part.spans) if span == 0}
    if style_of(after) == "TableNote":
        kept.add(last)
    for index, row in enumerate(rows):
        if part.lines[index] <= _TALLEST_UNSPLIT:
            row.get_or_add_trPr().insert(0, fields.element("<w:cantSplit/>"))
        for cell, indent in zip(row.tc_lst, part.indents, strict=True):
            if index in kept:
                cell.p_lst[0].get_or_add_pPr().keepNext_val = True
            if indent:
                cell.p_lst[0].get_or_add_pPr().ind_left = Cm(indent)
    while style_of(after) == "TableNote":
        after = after.getnext()
        if style_of(after) == "TableNote":
            after.getprevious().pPr.keepNext_val = True
    if (style := style_of(after)) and not style.startswith(_SPACED_ABOVE):
        after.pPr.spacing_before = _SPACE_AFTER


def set_tables(text: Any, document: Document) -> None:
    """Finish each table in the text, whether it holds data or an equation and its number."""
    parts = (part for grid in nodes(document.blocks, "Grid") for part in layout.parts(grid["c"]))
    for table in text.xpath(".//w:tbl"):
        cells = table.tr_lst[0].tc_lst
        if style_of(cells[0].p_lst[0]) == "Equation":
            table.tblPr.style = "EquationTable"
            _set_widths(table, EQUATION_WIDTHS)
            for cell in cells:
                cell.tcPr.vAlign_val = WD_CELL_VERTICAL_ALIGNMENT.CENTER
        else:
            _set_data(table, next(parts))
