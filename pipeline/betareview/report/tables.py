"""Rows of data → the Markdown of a table, with its formats, sources and remarks."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, is_dataclass, replace
from itertools import count, product
from string import ascii_lowercase
from typing import Any, cast

import numpy as np
import pandas as pd
from markupsafe import Markup

from betareview.report.formats import MISSING, fixed, is_missing, number, yes_no
from betareview.report.text import code, escape, md, printable, provenance
from betareview.study.schema import PROVENANCE

Row = Mapping[Any, Any]

_RULES = {"left": ":--", "center": ":-:", "right": "--:"}
_MOST_PADDED_DECIMALS = 4
_SMALLEST_ROUNDED = 0.01  # to those decimals; a smaller number keeps its figures
_LONGEST_RUN_ON = 60  # characters of a source that need not have a line to itself


@dataclass(frozen=True)
class PrintedColumn:
    """One column of a printed table.

    Attributes:
        key: The field of each row. A path, such as ``editions.0.beta``, reaches inside it.
        header: Its heading.
        format: Value → text. Without one, the type of the values decides.
        digits: Passed to the format; alone, it is a number of decimals.
        beside: Another column, whose value the format also takes.
        optional: Whether to leave it out when every cell is blank or "ok".
        group: Whether to blank a cell that repeats the one above.
        align: ``left``, ``center`` or ``right``, where the type of the values should not decide.
        over: A title above the header, which spans the neighbours that share it.
        shade: Another column, which holds ``light``, ``dark`` or a blank. A dark cell is also bold.
    """

    key: Any
    header: str
    format: Callable[..., str] | None = None
    digits: int | None = None
    beside: str | None = None
    optional: bool = False
    group: bool = False
    align: str = ""
    over: str = ""
    shade: str | None = None

    def says_something(self, rows: Sequence[Row]) -> bool:
        values = (row.get(self.key) for row in rows)
        return not self.optional or any(not is_missing(v) and v not in ("", "ok") for v in values)

    def is_numeric(self, rows: Sequence[Row]) -> bool:
        return any(_is_number(row[self.key]) for row in rows)

    def rule(self, rows: Sequence[Row]) -> str:
        """Return the rule under its header, which aligns it."""
        if self.align:
            return _RULES[self.align]
        if any(isinstance(row[self.key], bool | np.bool_) for row in rows):
            return ":-:"
        return "--:" if self.is_numeric(rows) else ":--"

    def cells(self, rows: Sequence[Row]) -> list[str]:
        cells = [self._cell(row) for row in rows]
        if self.format is None and self.digits is None and self.is_numeric(rows):
            return _padded(cells, [row[self.key] for row in rows])
        return cells

    def _cell(self, row: Row) -> str:
        value = row[self.key]
        if self.format is None and not _is_number(value):
            if isinstance(value, bool | np.bool_):
                return yes_no(value)
            return MISSING if is_missing(value) else value if isinstance(value, str) else str(value)
        form = self.format or (number if self.digits is None else fixed)
        beside = [] if self.beside is None else [row[self.beside]]
        return form(value, *beside, **({} if self.digits is None else {"digits": self.digits}))


@dataclass(frozen=True)
class PrintedTable:
    """A table's Markdown, with the titles and shades of its ``TableBlock``."""

    markdown: str
    over: list[str]
    shades: list[list[str]]


def side_by_side(titles: Iterable[str], field: str, *columns: PrintedColumn) -> list[PrintedColumn]:
    """Return the columns once for each title, reading each from its item of a row's tuple.

    One column without a header takes the title as its header. A blank key is the item itself,
    and one that begins with a slash belongs to the row.
    """

    def placed(column: PrintedColumn, index: int, title: str) -> PrintedColumn:
        def inside(key: str | None) -> str | None:
            if key is None or key.startswith("/"):
                return key and key[1:]
            return f"{field}.{index}.{key}".removesuffix(".")

        return replace(
            column,
            key=inside(column.key),
            beside=inside(column.beside),
            shade=inside(column.shade),
            header=column.header or title,
            over=title if column.header else "",
        )

    return [placed(column, *titled) for titled in enumerate(titles) for column in columns]


def _reached(row: Any, path: str) -> Any:
    for step in path.split("."):
        row = row[int(step)] if step.isdigit() else getattr(row, step)
    return row


def _printed(row: Any, columns: Sequence[PrintedColumn]) -> Row:
    """Return the values that a table prints of one row."""
    if not is_dataclass(row):
        return cast("Row", row)
    paths = [path for c in columns for path in (c.key, c.beside, c.shade) if path]
    origin = {name: getattr(row, name, "") for name in PROVENANCE}
    return origin | {path: _reached(row, path) for path in paths}


def _is_number(value: object) -> bool:
    is_real = isinstance(value, int | float | np.number) and not isinstance(value, bool)
    return is_real and not is_missing(value)


def _padded(cells: list[str], values: list[Any]) -> list[str]:
    """Give numbers the same count of decimals, so that their points line up."""
    plain = [_is_number(v) and "×" not in cell for v, cell in zip(values, cells, strict=True)]
    decimals = [len(cell.partition(".")[2]) for cell in cells]
    common = max((d for d, ok in zip(decimals, plain, strict=True) if ok), default=0)
    common = min(common, _MOST_PADDED_DECIMALS)
    return [
        fixed(value, common) if ok and (shown < common or abs(value) >= _SMALLEST_ROUNDED) else cell
        for cell, value, ok, shown in zip(cells, values, plain, decimals, strict=True)
    ]


def _letters() -> Iterable[str]:
    return ("".join(word) for n in count(1) for word in product(ascii_lowercase, repeat=n))


def _shared_origin(rows: Sequence[Row]) -> dict[str, Any]:
    """Return as much of a source as every row has: all but its note, or else just its name."""
    for fields in (("source", "clause", "evidence"), ("source", "evidence"), ("source",)):
        if rows[0].get("source") and len({tuple(map(row.get, fields)) for row in rows}) == 1:
            return {name: rows[0].get(name) for name in fields}
    return {}


def _sources(rows: Sequence[Row]) -> tuple[str, list[str], list[Markup]]:
    """Return a column's header and each row's letter, if rows differ, and the table's notes."""
    if len(origins := set(map(provenance, rows))) == 1:
        label = "Source" if rows[0].get("source") else "Note"
        return "", [], [md("{}: {}", label, origin) for origin in origins if origin]
    shared = _shared_origin(rows)
    own = [{name: row.get(name) for name in PROVENANCE if name not in shared} for row in rows]
    distinct = {origin: row for row in own if (origin := provenance(row))}
    letters = dict(zip(distinct, _letters(), strict=False))
    notes, first_said = [], dict[str, str]()
    for origin, row in distinct.items():
        note, letter = provenance({"note": row["note"]}), letters[origin]
        first = first_said.setdefault(note, letter)
        if first != letter and len(note) > _LONGEST_RUN_ON:
            notes.append(
                md(r"\({}\) {} As for ({}).", letter, provenance(row | {"note": ""}), first)
            )
        else:
            notes.append(md(r"\({}\) {}", letter, origin))
    if all(len(origin) <= _LONGEST_RUN_ON for origin in letters):
        notes = [md(" ".join(notes))]
    cells = [f"({letters[origin]})" if origin else "" for origin in map(provenance, own)]
    if shared:
        return "Note", cells, [md("Source: {}", provenance(shared)), *notes]
    return "Source", [cell or MISSING for cell in cells], notes


def _blank_repeats(columns: Sequence[PrintedColumn], body: list[list[str]]) -> list[list[str]]:
    """Blank the cells of grouped columns that repeat, until one to their left changes."""
    shown = [list(row) for row in body]
    for above, row, blanked in zip(body, body[1:], shown[1:], strict=False):
        for index in (index for index, column in enumerate(columns) if column.group):
            if row[index] != above[index]:
                break
            blanked[index] = ""
    return shown


def _line(cells: Iterable[str]) -> str:
    one_line = (" ".join(str(escape(cell)).split("\n")).replace("|", "&#0124;") for cell in cells)
    return f"| {' | '.join(one_line)} |"


def _emphasised(body: list[list[str]], shades: list[list[str]], totals: int) -> list[list[str]]:
    return [
        [
            md("**{}**", cell)
            if cell and (shade == "dark" or index >= len(body) - totals)
            else cell
            for cell, shade in zip(row, shades[index], strict=True)
        ]
        for index, row in enumerate(body)
    ]


def printed_table(
    data: pd.DataFrame | Iterable[object],
    columns: Sequence[PrintedColumn],
    *,
    full: str = "results.xlsx",
    most: int = 40,
    sources: bool = False,
    foot: str = "",
    totals: int = 0,
) -> PrintedTable | None:
    """Return a pipe table and then a paragraph for each remark under it; nothing if no rows.

    The last ``totals`` rows are bold.
    """
    if not isinstance(data, pd.DataFrame):
        data = list(data)
    first = data[:most] if isinstance(data, list) else data.head(most).to_dict("records")
    rows = [_printed(row, columns) for row in first]
    if not rows:
        return None
    columns = [column for column in columns if column.says_something(rows)]
    head = [column.header for column in columns]
    rules = [column.rule(rows) for column in columns]
    body = [list(cells) for cells in zip(*(column.cells(rows) for column in columns), strict=True)]
    shades = [[row[column.shade] if column.shade else "" for column in columns] for row in rows]
    body = _emphasised(_blank_repeats(columns, body), shades, totals)
    over = [printable(column.over) for column in columns]
    header, letters, remarks = _sources(rows) if sources else ("", [], [])
    if letters:
        head, rules, over = [*head, header], [*rules, ":-:"], [*over, ""]
        shades = [[*row, ""] for row in shades]
        body = [[*row, letter] for row, letter in zip(body, letters, strict=True)]
    if foot.strip():
        remarks.insert(0, escape(foot).strip())
    if len(data) > most:
        shown = f"The first {most:,} of {len(data):,} rows are shown."
        remarks.insert(0, md("{} All are in {}.", shown, code(full)))
    lines = [_line(head), f"|{'|'.join(rules)}|", *map(_line, body)]
    markdown = "\n\n".join(["\n".join(lines), *remarks])
    return PrintedTable(markdown, over, [[""] * len(head), *shades])
