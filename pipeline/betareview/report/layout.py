"""The widths of a table's columns, so that it fits the text's width and breaks no word."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, groupby, pairwise
from operator import itemgetter

from betareview.report.document import TEXT_WIDTH, TableBlock, name_of
from betareview.report.pandoc import Node, node, plain, transform, words

FONT_SIZES = (9, 8)  # points: the usual one, and one for crowded tables
_SMALLEST_SIZE = 7  # for a table that it saves from being split
_INDENT = 0.25  # cm before text that follows a column of numbers, to part the two

_LONGEST_KEPT_WHOLE = 14  # lines of a table that is never split over two pages
_CM_PER_POINT = 2.54 / 72
_PADDING = 0.32  # cm, both sides of a cell together
_LONGEST_WORD = 6.0  # cm; a longer one has to break
_NARROWEST_PROSE = 2.4  # cm
_MOST_SPARE = 2.5  # cm in a column, past which the eye loses the row
_SPARE_BESIDE_TEXT = 1.0  # cm, when a last column of text can take the rest
_NARROW_TABLE = 11.0  # cm
_BOLD = 1.06
_TYPICAL = 0.885  # of the widths below, which are generous

# In ems, a little more than the fonts of either Word or the PDF need.
_EMS = (
    dict.fromkeys(" \u00a0.,:;'’!|ijlI", 0.29)
    | dict.fromkeys("()[]-frt", 0.38)
    | dict.fromkeys("mwMW%@—∞", 0.92)
    | dict.fromkeys("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", 0.45)
    | dict.fromkeys("×÷+−=<>", 0.62)
)
# A number that breaks reads as another number, so it gets the room that DejaVu Sans or Verdana
# needs. Those are the widest fonts that stand in for Calibri.
_WIDEST_EMS = dict.fromkeys("\u00a0.,", 0.36) | dict.fromkeys("×+−=<>", 0.84) | {"%": 1.08}
_WIDEST_DIGIT, _WIDEST_BOLD = 0.64, 1.11
_NUMBER = re.compile(r"[(+−<>-]?\d[\d.,]*(?:\u00a0×\u00a010[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?[%),;]*")
_TEX_LAYOUT = re.compile(r"\\(text\w*|math\w+|left|right|d?frac|bar|hat|operatorname)\b|[{}_^\s]")


@dataclass(frozen=True)
class TablePart:
    """Those columns of a table that fit across the page together.

    Attributes:
        aligns: Of each column.
        rows: Their cells, the header first.
        widths: Of each column, in centimetres.
        size: Of the font, in points.
        lines: About how many lines of text tall each row is, with the header's titles.
        titles: Those above the header, each with the number of columns that it spans.
        shades: Of each cell, the header first.
    """

    aligns: list[str]
    rows: list[list[list[Node]]]
    widths: list[float]
    size: int
    lines: list[int]
    titles: list[tuple[str, int]]
    shades: list[list[str]]

    @property
    def is_kept_whole(self) -> bool:
        return sum(self.lines[1:]) <= _LONGEST_KEPT_WHOLE

    @property
    def spans(self) -> list[int]:
        """For each row under the header, how many rows its first cell names; 0 for those others.

        A short run of rows under one name stays on one page, so that none is left without it.
        """
        starts = [index for index, row in enumerate(self.rows) if row[0] or index < 2]
        spans: list[int] = []
        for start, end in pairwise([*starts[1:], len(self.rows)]):
            is_short = sum(self.lines[start:end]) <= _LONGEST_KEPT_WHOLE
            spans += [end - start, *[0] * (end - start - 1)] if is_short else [1] * (end - start)
        return spans

    @property
    def indents(self) -> list[float]:
        return _indents(self.aligns)

    @property
    def largest_size(self) -> float:
        """The largest font, in points, at which no number breaks."""
        columns = zip(zip(*self.rows, strict=True), self.widths, self.indents, strict=True)
        rooms = (
            (width - _PADDING - indent, _numbers_in(cells)) for cells, width, indent in columns
        )
        return min((room / (ems * _CM_PER_POINT) for room, ems in rooms if ems), default=math.inf)

    @property
    def dividers(self) -> list[int]:
        """The columns that have a rule on their left, where a title starts or ends."""
        return list(accumulate(span for _, span in self.titles[:-1]))


@dataclass(frozen=True)
class _Needs:
    """What one column needs, in ems."""

    word: float
    header: float
    longest: float
    indent: float  # cm

    def width(self, ems: float, size: int) -> float:
        return ems * size * _CM_PER_POINT + _PADDING + self.indent

    def least(self, size: int) -> float:
        prose = min(self.body(size), _NARROWEST_PROSE)
        return max(min(self.width(self.word, size), _LONGEST_WORD), prose)

    def body(self, size: int) -> float:
        return self.width(max(self.word, self.longest), size)


@lru_cache(maxsize=4096)
def _ems(text: str) -> float:
    return sum(
        _EMS.get(sign)
        or (1.0 if unicodedata.east_asian_width(sign) in "WF" else 0.7 if sign.isupper() else 0.55)
        for sign in text
    )


def _widest_number(cell: list[Node]) -> float:
    """Return the ems that the longest number of a cell may need; 0 if it has none."""
    numbers = [word for line in _lines(cell) for word in line.split(" ") if _NUMBER.fullmatch(word)]
    ems = (sum(_WIDEST_EMS.get(sign, _WIDEST_DIGIT) for sign in number) for number in numbers)
    is_bold = any(inline["t"] == "Strong" for inline in cell)
    return max(ems, default=0) * (_WIDEST_BOLD if is_bold else 1)


def _numbers_in(column: Sequence[list[Node]]) -> float:
    return max(_WIDEST_BOLD * _widest_number(column[0]), *map(_widest_number, column))


def _as_set(tex: str) -> str:
    """Return unbreakable text about as wide as a formula."""
    signs = re.sub(r"\\([a-zA-Z]+|.)", "O", _TEX_LAYOUT.sub("", tex))
    return re.sub(r"[-+=<>]", "W.", signs) + "."


def _lines(cell: list[Node]) -> list[str]:
    as_text = {
        "Math": lambda c: node("Str", _as_set(c[1])),
        "Code": lambda c: node("Str", re.sub(r"\S", "0", c[1])),
        "Reference": lambda c: node("Str", name_of(c).replace(" ", "\u00a0")),
        "LineBreak": lambda _: node("Str", "\n"),
    }
    is_text = len(cell) == 1 and cell[0]["t"] == "Str"
    return [cell[0]["c"]] if is_text else plain(transform(cell, as_text)).split("\n")


def line_count(inlines: list[Node], size: float, width: float) -> int:
    """Return about how many lines text of a size in points takes, in a width in centimetres."""
    room = width / (size * _CM_PER_POINT * _TYPICAL)
    count = 0
    for line in _lines(inlines):
        count, used = count + 1, 0.0
        for word in map(_ems, line.split(" ")):
            if used and used + word > room:
                count, used = count + 1, 0.0
            used += word + _EMS[" "]
    return count


def _indents(aligns: list[str]) -> list[float]:
    return [_INDENT * (pair == ("right", "left")) for pair in pairwise(["", *aligns])]


def _under_titles(columns: list[_Needs], over: Sequence[str]) -> Iterator[_Needs]:
    """Yield the columns, widened where together they would break a word of their title."""
    for title, run in groupby(zip(over, columns, strict=True), itemgetter(0)):
        own = [column for _, column in run]
        between = (len(own) - 1) * _PADDING / (FONT_SIZES[0] * _CM_PER_POINT)
        room = between + sum(column.word for column in own)
        lacking = _BOLD * max(map(_ems, title.split(" "))) - room
        yield from (replace(c, word=c.word + max(lacking, 0) / len(own)) for c in own)


def _needs(column: Sequence[list[Node]], indent: float) -> _Needs:
    header, *cells = map(_lines, column)
    body = [line for cell in cells for line in cell] or [""]
    in_body = max(_ems(word) for line in body for word in line.split(" "))
    in_header = _BOLD * max(_ems(word) for line in header for word in line.split(" "))
    return _Needs(
        max(in_header, in_body, _numbers_in(column)),
        _BOLD * max(map(_ems, header)),
        max(map(_ems, body)),
        indent,
    )


def _grown(widths: list[float], wanted: list[float]) -> list[float]:
    """Share the spare width among columns that want more, favouring those that want little."""
    widths = list(widths)
    order = sorted(range(len(widths)), key=lambda index: wanted[index] - widths[index])
    claims = [max(want - width, 0) ** 0.5 for want, width in zip(wanted, widths, strict=True)]
    for done, index in enumerate(order):
        if claims[index]:
            share = claims[index] / sum(claims[other] for other in order[done:])
            widths[index] += min(claims[index] ** 2, share * max(TEXT_WIDTH - sum(widths), 0))
    return widths


def _widths(columns: list[_Needs], size: int, ends_in_text: bool) -> list[float]:
    widths = _grown([c.least(size) for c in columns], [c.body(size) for c in columns])
    widths = _grown(widths, [c.width(c.header, size) for c in columns])
    natural = sum(widths)
    is_sparse = natural + _MOST_SPARE * len(widths) < _NARROW_TABLE
    total = _NARROW_TABLE if is_sparse else TEXT_WIDTH
    spare = min((total - natural) / len(widths), _SPARE_BESIDE_TEXT if ends_in_text else total)
    widths = [width + spare for width in widths[:-1]]
    return [round(width, 3) for width in (*widths, total - sum(widths))]


def _titles(over: Sequence[str]) -> list[tuple[str, int]]:
    return [(title, len(list(run))) for title, run in groupby(over)] if any(over) else []


def _inseparable(over: list[str], least: list[float]) -> Iterator[list[int]]:
    """Yield the columns after the first, with those under one title together if they fit."""
    for title, run in groupby(range(1, len(over)), over.__getitem__):
        columns = list(run)
        fits = sum(least[index] for index in (0, *columns)) <= TEXT_WIDTH
        yield from [columns] if title and fits else ([index] for index in columns)


def _groups(over: list[str], least: list[float]) -> Iterator[list[int]]:
    """Yield sets of columns that fit, about equally full, each led by the first column."""
    room = TEXT_WIDTH - least[0]
    even = sum(least[1:]) / -(-sum(least[1:]) // room) if len(least) > 1 else room
    group, used = [0], 0.0
    for columns in _inseparable(over, least):
        width = sum(least[index] for index in columns)
        if used + width > room or used >= even:
            yield group
            group, used = [0], 0.0
        group += columns
        used += width
    yield group


def _title_lines(titles: list[tuple[str, int]], size: int, widths: list[float]) -> int:
    edges = pairwise(accumulate((span for _, span in titles), initial=0))
    rooms = [sum(widths[start:end]) / _BOLD - _PADDING for start, end in edges]
    lines = (line_count(words(t), size, room) for (t, _), room in zip(titles, rooms, strict=True))
    return max(lines, default=0)


def _part(grid: TableBlock, group: list[int], needs: list[_Needs], size: int) -> TablePart:
    aligns = [grid["aligns"][index] for index in group]
    widths = _widths([needs[index] for index in group], size, aligns[-1] == "left")
    rows = [[row[index] for index in group] for row in grid["rows"]]
    titles = _titles([grid["over"][index] for index in group])
    lines = [
        max(line_count(cell, size, w - _PADDING) for cell, w in zip(row, widths, strict=True))
        for row in rows
    ]
    lines[0] += _title_lines(titles, size, widths)
    shades = [[row[index] for index in group] for row in grid["shades"]]
    return TablePart(aligns, rows, widths, size, lines, titles, shades)


def parts(grid: TableBlock) -> list[TablePart]:
    """Return a table fitted to the page: whole, in a smaller font, or else in several parts."""
    columns = zip(*grid["rows"], strict=True)
    needs = list(_under_titles(list(map(_needs, columns, _indents(grid["aligns"]))), grid["over"]))
    sizes = (*FONT_SIZES, _SMALLEST_SIZE)
    fitting = (size for size in sizes if sum(c.least(size) for c in needs) <= TEXT_WIDTH)
    size = next(fitting, FONT_SIZES[-1])
    groups = _groups(grid["over"], [column.least(size) for column in needs])
    return [_part(grid, group, needs, size) for group in groups]
