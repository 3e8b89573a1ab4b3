"""The first sheet: whether all agrees with the report, the charts, and what each sheet holds."""

import re
from typing import Any

import numpy as np

from betareview.check_workbook.inputs import Inputs
from betareview.check_workbook.sheets import Book, CellRole, Plot
from betareview.check_workbook.terms import Formulas, Ranges, if_, term, texts, total
from betareview.check_workbook.writing import ALARM, LOOKS, Styles
from betareview.report.workbook import INK

NAME = "Check"
AGREES = "All figures agree with the report."

_WIDTHS = (26, 104)  # characters
_CHART_ROWS = 17
_COLOURS = ("#1F3A5F", "#E08A1E", "#2F7F73", "#A9B4C2", "#8C2D3C", "#6FB1D9", "#4D4D4D", "#7A5195")
_MARKERS = ("circle", "square", "triangle", "diamond", "x", "plus", "star", "short_dash")
_MANY_POINTS = 100
_COUNTS = {
    "Changed_inputs": "Inputs changed",
    "Unfollowed_changes": "Of those, not followed",
    "Differing_rows": "Rows that differ",
}


def _status(changed: Formulas, unfollowed: Formulas, differing: Formulas) -> Formulas:
    unchanged = if_(
        differing > 0,
        "Some figures differ from the report, though no input has been changed.",
        AGREES,
    )
    followed = if_(
        changed > 0, "An input has been changed, so these are not the report's figures.", unchanged
    )
    lost = "An input has been changed that the formulas cannot follow: see the sheet changes."
    return if_(unfollowed > 0, lost, followed)


def _absolute(cells: Ranges) -> str:
    sheet, _, span = cells.text[0].rpartition("!")
    return f"={sheet}!" + re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", span)


def _stored(cells: Ranges) -> list[object]:
    return ["" if value != value else value for value in cells.values[0].tolist()]


def _chart(workbook: Any, plot: Plot) -> Any:
    has_names = plot.series[0][1] is not None
    chart = workbook.add_chart({"type": "column" if has_names else "line"})
    for at, (name, labels, values) in enumerate(plot.series):
        colour = _COLOURS[at % len(_COLOURS)]
        # A name that starts with "=" would be taken for a reference.
        series: dict[str, Any] = {
            "name": f" {name}",
            "values": _absolute(values),
            "values_data": _stored(values),
        }
        if labels is not None:
            series |= {
                "categories": _absolute(labels),
                "categories_data": _stored(labels),
                "fill": {"color": colour},
                "gap": 80,
            }
        elif name == "Target":
            series |= {
                "line": {"color": "black", "dash_type": "dash", "width": 1},
                "marker": {"type": "none"},
            }
        else:
            size = 2 if len(values.values[0]) > _MANY_POINTS else 6
            marker = {
                "type": _MARKERS[at % len(_MARKERS)],
                "size": size,
                "fill": {"color": colour},
                "border": {"color": colour},
            }
            series |= {"line": {"none": True}, "marker": marker}
        chart.add_series(series)
    font = {"size": 10, "bold": False}
    chart.set_title({"name": plot.title, "name_font": {"size": 11, "color": INK}})
    chart.set_x_axis({"name": plot.x_title, "name_font": font})
    grid = {"visible": True, "line": {"color": "#E3E3E3"}}
    chart.set_y_axis(
        {
            "name": plot.y_title,
            "name_font": font,
            "num_format": "0.0",
            "major_gridlines": grid,
            "min": 0 if has_names else None,
        }
    )
    chart.set_legend({"position": "bottom", "none": len(plot.series) == 1})
    chart.set_size({"width": 900, "height": 20 * (_CHART_ROWS - 1)})
    return chart


class _Page:
    """Writes the sheet from the top down."""

    def __init__(self, page: Any, styles: Styles) -> None:
        self.page, self.styles, self.row = page, styles, 0

    def heading(self, text: str) -> None:
        self.row += 1
        self.page.write_string(
            self.row, 0, text, self.styles.of(bold=True, font_color=INK, font_size=12)
        )
        self.row += 1

    def line(self, label: str, text: str, **look: Any) -> None:
        self.page.write_string(self.row, 0, label, self.styles.of(valign="top", **look))
        self.page.write_string(self.row, 1, text, self.styles.of(text_wrap=True, valign="top"))
        self.page.set_row(self.row, 15 * -(-max(len(text), 1) // _WIDTHS[1]))
        self.row += 1


def _write_status(workbook: Any, front: _Page, book: Book, inputs: Inputs) -> None:
    page, styles, first = front.page, front.styles, front.row
    differing = total(
        (check.whole.count_of("differs"), np.ones(1, dtype=bool)) for check in book.checks
    )
    counts = (inputs.changed, inputs.unfollowed, differing)
    named = []
    for row, (name, label), count in zip(
        range(first + 1, first + 4), _COUNTS.items(), counts, strict=True
    ):
        page.write_string(row, 0, label)
        page.write_formula(row, 1, f"={count.text[0]}", styles.of(align="left"), count.value[0])
        workbook.define_name(name, f"={NAME}!$B${row + 1}")
        named.append(Formulas(texts([name]), count.value))
    status = (
        _status(*named)
        if book.checks
        else term("This study has no figure that the workbook can work.")
    )
    look = styles.of(bold=True, font_color="#1E6B34", bg_color="#E2F0D9", valign="vcenter")
    page.write_string(first, 0, "Status", styles.of(bold=True, valign="vcenter"))
    page.write_formula(first, 1, f"={status.text[0]}", look, status.value[0])
    page.set_row(first, 24)
    rule = {"type": "cell", "criteria": "!=", "value": f'"{AGREES}"', "format": styles.of(**ALARM)}
    page.conditional_format(first, 1, first, 1, rule)
    workbook.define_name("Status", f"={NAME}!$B${first + 1}")
    front.row += 4


def write_front(workbook: Any, styles: Styles, book: Book, inputs: Inputs, title: str) -> None:
    """Add the first sheet."""
    page = workbook.add_worksheet(NAME)
    front = _Page(page, styles)
    page.hide_gridlines(2)
    for at, width in enumerate(_WIDTHS):
        page.set_column(at, at, width)
    page.write_string(0, 0, title, styles.of(bold=True, font_size=15, font_color=INK))
    page.write_string(
        1,
        0,
        "The calculation of the report, in live formulas.",
    )
    front.row = 3
    _write_status(workbook, front, book, inputs)
    for plot in book.plots:
        page.insert_chart(front.row + 1, 0, _chart(workbook, plot), {"description": plot.title})
        front.row += _CHART_ROWS
    page.set_h_pagebreaks([front.row + 1] * bool(book.plots))
    front.heading("What the workbook cannot work")
    for number, limit in enumerate(book.limits, start=1):
        front.line(f"Limit {number}", limit)
    front.heading("Cells")
    for role in (role for role in CellRole if role is not CellRole.AGREEMENT):
        front.line(role.name.capitalize(), role.value, **LOOKS[role])
    front.heading("Sheets")
    for sheet in book.sheets:
        front.line("", sheet.about)
        page.write_url(front.row - 1, 0, f"internal:'{sheet.name}'!A1", string=sheet.name)
    page.print_area(0, 0, front.row, 1)
    page.set_paper(9)  # A4
    page.fit_to_pages(1, 0)
