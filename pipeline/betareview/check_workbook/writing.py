"""The sheets → the bytes of a workbook. XlsxWriter lays them out, and their rows go in after."""

import re
from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from betareview.check_workbook.sheets import FIRST_ROW, INFINITE, CellRole, Sheet, SheetColumn
from betareview.report.text import printable
from betareview.report.workbook import INK, cell_text

LOOKS: dict[CellRole, dict[str, Any]] = {
    CellRole.INPUT: {
        "font_color": "#0000FF",
        "bg_color": "#FFF9DB",
        "border": 1,
        "border_color": "#D9D9D9",
    },
    CellRole.LABEL: {},
    CellRole.STEP: {},
    CellRole.CONSTANT: {"font_color": "#7A3E00", "bg_color": "#FBE5D6", "italic": True},
    CellRole.REPORTED: {"font_color": "#595959", "bg_color": "#F2F2F2"},
    CellRole.AGREEMENT: {"font_color": "#1E6B34"},
}
ALARM = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}

_WIDTHS = (9, 46)  # characters
_ROWS_MEASURED = 300
_ROWS_AT_A_TIME = 2_000
_PAGE_WIDTH = 240  # characters that stay legible across A4
_MAY_BE_INFINITE = re.compile("β|beta|φ|phi")


class Styles:
    """The workbook's cell formats, each made once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._made: dict[str, Any] = {}

    def of(self, **look: Any) -> Any:
        key = repr(sorted(look.items()))
        if key not in self._made:
            self._made[key] = self._book.add_format(look)
        return self._made[key]

    def index(self, role: CellRole, column: SheetColumn) -> int:
        """Return the number by which a cell asks for its format."""
        look = dict(LOOKS[role])
        if column.digits is not None and column.values.dtype == float:
            plain = f"0.{'0' * column.digits}".rstrip(".")
            infinite = f'[>={INFINITE:g}]"∞";[<=-{INFINITE:g}]"−∞";'
            look["num_format"] = infinite * bool(_MAY_BE_INFINITE.search(column.header)) + plain
        if column.values.dtype == object:
            look |= {"align": "left", "indent": 1}
        # XlsxWriter numbers a format when a cell first uses it, and these cells bypass it.
        return int(self.of(**look)._get_xf_index())


def _width(column: SheetColumn) -> int:
    words = column.values[:_ROWS_MEASURED] if column.values.dtype == object else ()
    longest = max(
        [*(len(word) + 2 for word in words), *(len(word) + 1 for word in column.header.split())]
    )
    return int(np.clip(longest + 1, *_WIDTHS))


def lay_out(page: Any, sheet: Sheet, styles: Styles) -> list[dict[CellRole, int]]:
    """Set up a sheet with its header and no rows. Return each column's formats by role."""
    widths = list(map(_width, sheet.columns))
    for at, (column, width) in enumerate(zip(sheet.columns, widths, strict=True)):
        place = (
            {"align": "left", "indent": 1} if column.values.dtype == object else {"align": "right"}
        )
        look = styles.of(bold=True, font_color="white", bg_color=INK, text_wrap=True, **place)
        page.write_string(0, at, printable(column.header), look)
        page.set_column(at, at, width)
        if CellRole.AGREEMENT in column.roles:
            rule = {
                "type": "cell",
                "criteria": "==",
                "value": '"differs"',
                "format": styles.of(**ALARM, bold=False),
            }
            page.conditional_format(1, at, sheet.rows, at, rule)
    lines = max(
        -(-len(c.header) // (width - 1)) for c, width in zip(sheet.columns, widths, strict=True)
    )
    page.set_row(0, 15 * min(lines, 4) + 3)
    page.freeze_panes(1, 1)
    page.set_tab_color("#E0B000" if sheet.is_input else INK)
    page.print_area(0, 0, sheet.rows, len(widths) - 1)
    page.set_paper(9)  # A4
    page.set_landscape()
    page.fit_to_pages(-(-sum(widths) // _PAGE_WIDTH), 0)
    page.repeat_rows(0)
    page.repeat_columns(0)
    page.set_footer("&L&A&RPage &P of &N")
    return [
        {role: styles.index(role, c) for role in CellRole if role in c.roles} for c in sheet.columns
    ]


def _contents(value: object, formula: str) -> str:
    """Return what follows a cell's style. A study's text is always a string, never a formula."""
    if isinstance(value, bool):
        kind, stored = ' t="b"', str(int(value))
    elif isinstance(value, float) and value == value:
        kind, stored = "", repr(value + 0.0)
    else:
        text = value if isinstance(value, str) else ""
        if not formula:
            return (
                f' t="inlineStr"><is><t xml:space="preserve">{cell_text(text)}</t></is></c>'
                if text
                else "/>"
            )
        kind, stored = ' t="str"', cell_text(text) if text else ""
    return (
        f"{kind}><f>{escape(formula)}</f><v>{stored}</v></c>"
        if formula
        else f"{kind}><v>{stored}</v></c>"
    )


def _cells(sheet: Sheet, at: int, formats: dict[CellRole, int], rows: range) -> list[str]:
    column, letter, own = sheet.columns[at], xl_col_to_name(at), f"'{sheet.name}'!"
    part = slice(rows.start, rows.stop)
    cells = zip(
        rows, column.roles[part], column.values[part].tolist(), column.formulas[part], strict=True
    )
    return [
        f'<c r="{letter}{row + FIRST_ROW}" s="{formats[role]}"'
        + _contents(value, formula.replace(own, ""))
        for row, role, value, formula in cells
    ]


def with_rows(xml: bytes, sheet: Sheet, formats: list[dict[CellRole, int]]) -> Iterator[bytes]:
    """Yield a sheet's XML with its rows, many times faster than XlsxWriter adds them."""
    last = f"A1:{xl_col_to_name(len(sheet.columns) - 1)}{sheet.rows + 1}"
    xml = re.sub(rb'(?<=<dimension ref=")[^"]*', last.encode(), xml, count=1)
    head, end, tail = xml.partition(b"</sheetData>")
    yield head
    for start in range(0, sheet.rows, _ROWS_AT_A_TIME):
        rows = range(start, min(start + _ROWS_AT_A_TIME, sheet.rows))
        columns = (_cells(sheet, at, own, rows) for at, own in enumerate(formats))
        lines = zip(rows, zip(*columns, strict=True), strict=True)
        yield "".join(
            [f'<row r="{row + FIRST_ROW}">{"".join(cells)}</row>' for row, cells in lines]
        ).encode()
    yield end + tail
