"""Finishing Word's tables: fixed widths, rows that stay whole, and no row stranded on a page."""

from collections.abc import Sequence
from typing import Any

from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_PARAGRAPH_ALIGNMENT
from docx.oxml.ns import qn
from docx.shared import Cm, Pt

from betareview.report import layout
from betareview.report.document import SHADES, Document
from betareview.report.pandoc import nodes
from betareview.report.word import fields
from betareview.report.word.body import EQUATION_WIDTHS

_TALLEST_UNSPLIT = 30  # lines of a row: Word would cut off one that is taller than a page
_CELL_MARGIN = 80  # twentieths of a point, as in our own style
_ALLOWANCE = 1.05
_SPACE_AFTER = Pt(10)
_SPACED_ABOVE = ("Heading", "TOCHeading", "TableCaption", "Figure")
_HEADER_FILL = "E9EEF4"  # as in the table's style, which reaches only the first row
_WIDTH = qn("w:tcW")
_RULE = 'w:val="single" w:sz="4" w:space="0" w:color="1F3A5F"'


def style_of(element: Any) -> str:
    """Return the id of a paragraph's style; blank for anything else."""
    return (element.style or "") if element is not None and element.tag == qn("w:p") else ""


def _in_twips(width: Cm) -> dict[str, str]:
    return {qn("w:type"): "dxa", qn("w:w"): str(width.twips)}


def _set_widths(table: Any, centimetres: Sequence[float]) -> None:
    widths = list(map(Cm, centimetres))
    for column, width in zip(table.tblGrid, widths, strict=True):
        column.w = width
    for row in table.tr_lst:
        for cell, width in zip(row.tc_lst, widths, strict=True):
            # python-docx's own setter would search for the place, at ten times the cost.
            cell.get_or_add_tcPr().insert(0, cell.makeelement(_WIDTH, _in_twips(width)))


def _decorate(cell: Any, fill: str, **sides: str) -> None:
    if sides:
        borders = "".join(f"<w:{side} {line}/>" for side, line in sides.items())
        cell.tcPr.append(fields.element(f"<w:tcBorders>{borders}</w:tcBorders>"))
    if fill:
        cell.tcPr.append(fields.element(f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>'))


def _set_titles(row: Any, part: layout.TablePart) -> None:
    """Merge the cells under each title that spans columns."""
    row.get_or_add_trPr().insert(0, fields.element("<w:cantSplit/>"))
    cells = row.tc_lst
    for (_, span), start in zip(part.titles, [0, *part.dividers], strict=True):
        first, *others = cells[start : start + span]
        for cell in others:
            row.remove(cell)
        first.width, first.grid_span = Cm(sum(part.widths[start : start + span])), span
        _decorate(first, _HEADER_FILL, **({"left": _RULE} if start else {}), bottom='w:val="nil"')
        first.p_lst[0].get_or_add_pPr().jc_val = WD_PARAGRAPH_ALIGNMENT.CENTER


def _set_shades(rows: Sequence[Any], part: layout.TablePart) -> None:
    dividers = part.dividers
    for row, shades in zip(rows, part.shades, strict=True):
        is_under_titles = bool(part.titles) and row is rows[0]
        for column, (cell, shade) in enumerate(zip(row.tc_lst, shades, strict=True)):
            left = {"left": _RULE} if column in dividers else {}
            if is_under_titles:
                _decorate(cell, _HEADER_FILL, top='w:val="nil"', **left, bottom=_RULE)
                cell.tcPr.vAlign_val = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
            else:
                _decorate(cell, SHADES.get(shade, ""), **left)


def _set_data(table: Any, part: layout.TablePart) -> None:
    _set_widths(table, part.widths)
    if part.titles:
        _set_titles(table.tr_lst[0], part)
    rows, after = table.tr_lst[-len(part.rows) :], table.getnext()
    _set_shades(rows, part)
    last = len(rows) - 1
    kept = set(range(last)) if part.is_kept_whole else {0, 1, 2, last - 2, last - 1}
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
    _set_notes(after)


def _set_notes(after: Any) -> None:
    """Keep the notes under a table together, and leave a gap below them."""
    while style_of(after) == "TableNote":
        after = after.getnext()
        if style_of(after) == "TableNote":
            after.getprevious().pPr.keepNext_val = True
    if (style := style_of(after)) and not style.startswith(_SPACED_ABOVE):
        after.pPr.spacing_before = _SPACE_AFTER


def _keep_numbers_whole(table: Any, part: layout.TablePart, firms_size: float) -> None:
    """Set aside as much of a firm's style as would leave a number too little room."""
    sides = "".join(f'<w:{side} w:w="{_CELL_MARGIN}" w:type="dxa"/>' for side in ("left", "right"))
    table.tblPr.find(qn("w:tblLook")).addprevious(
        fields.element(f"<w:tblCellMar>{sides}</w:tblCellMar>")
    )
    # A firm's table text may be bold, or spaced out.
    half_points = int(2 * part.largest_size / _ALLOWANCE) if part.largest_size < 100 else 200
    for paragraph in table.iter(qn("w:p")):
        layout_of = paragraph.get_or_add_pPr()
        layout_of.ind_left = layout_of.ind_left or 0
        layout_of.ind_right = layout_of.first_line_indent = 0
        for run in paragraph.iter(qn("w:r")) if 2 * firms_size > half_points else ():
            run.get_or_add_rPr().sz_val = Pt(half_points / 2)


def set_tables(text: Any, document: Document, firms_size: float | None) -> None:
    """Finish each table in the text, whether it holds data or an equation and its number.

    ``firms_size`` is that of the tables' font in points, if a firm's styles set it.
    """
    parts = (
        part for grid in nodes(document.blocks, "TableBlock") for part in layout.parts(grid["c"])
    )
    for table in text.xpath(".//w:tbl"):
        cells = table.tr_lst[0].tc_lst
        if style_of(cells[0].p_lst[0]) == "Equation":
            table.tblPr.style = "EquationTable"
            _set_widths(table, EQUATION_WIDTHS)
            for cell in cells:
                cell.tcPr.vAlign_val = WD_CELL_VERTICAL_ALIGNMENT.CENTER
        else:
            _set_data(table, part := next(parts))
            if firms_size or part.size not in layout.FONT_SIZES:
                _keep_numbers_whole(table, part, firms_size or layout.FONT_SIZES[-1])
