"""Where pages will break, estimated from the sizes in the Word styles. Lengths are centimetres."""

import math
import re
from collections.abc import Iterator

from betareview.report import layout
from betareview.report.document import TEXT_WIDTH, Document, TableBlock, anchor_of
from betareview.report.pandoc import Node, node, nodes, words

_POINT = 2.54 / 72
_TEXT_HEIGHT = 24.7
_SPARE_ON_PAGE_ONE = 1.0  # for the way that each program sets it
_LOGO = 2.0
_LIST_INDENT = 0.6
_HEADINGS = {1: (15, 17), 2: (12, 10)}  # level → size, and space around, in points
_LEADING = 1.22


def _text(inlines: list[Node], size: float, space: float, width: float = TEXT_WIDTH) -> float:
    return (layout.line_count(inlines, size, width) * size * _LEADING + space) * _POINT


def _prose(inlines: list[Node], space: float, width: float = TEXT_WIDTH) -> float:
    return 1.08 * _text(inlines, 10.5, 0, width) + space * _POINT


def _formula(tex: str) -> float:
    lines = tex.split(r"\\")
    return 0.35 + sum(1.15 if re.search(r"\\(d?frac|sum|int)", line) else 0.55 for line in lines)


def _rows(grid: TableBlock) -> Iterator[float]:
    for part in layout.parts(grid):
        rows = [(lines * part.size * _LEADING + 4.5) * _POINT for lines in part.lines]
        rows[0] += _text(grid["caption"], 9.5, 9)
        if part.is_kept_whole:
            rows = [sum(rows)]
        else:
            for index in reversed(range(1, len(rows))):
                if index < 4 or not part.spans[index - 1]:
                    rows[index - 1 : index + 1] = [sum(rows[index - 1 : index + 1])]
        yield from rows


def _pieces(block: Node) -> list[float]:
    """Return the heights of the pieces of a block, between which a page may break."""
    item = block.get("c", [])
    match block["t"]:
        case "Heading":
            return [_text(item["text"], *_HEADINGS.get(item["level"], (10.5, 7)))]
        case "TableBlock":
            *rows, last = _rows(item)
            return [*rows, last + sum(_text(line, 8.5, 3) for line in item["remarks"]) + 0.3]
        case "Picture":
            return [item["height"] + _text(item["caption"], 9.5, 18)]
        case "Equation":
            return [_formula(item["tex"])]
        case "BulletList" | "OrderedList":
            entries = item if block["t"] == "BulletList" else item[1]
            return [piece for entry in entries for inner in entry for piece in _pieces(inner)]
        case "Bibliography" | "BlockQuote":
            return [piece for inner in item for piece in _pieces(inner)]
        case "Plain":
            return [_prose(item, 5, TEXT_WIDTH - _LIST_INDENT)]
        case _:
            return [_prose(words(item[1]) if block["t"] == "CodeBlock" else item, 7)]


def _title_block(document: Document) -> float:
    details = sum(_prose(words(text), 0) for text in document.details.values())
    return _text(words(document.title), 23, 14) + details + (_LOGO if document.logo else 0)


def with_page_one(document: Document) -> list[Node]:
    """Return the blocks with the lead figure ahead of any findings that would push it over."""
    end = next(index for index, block in enumerate(document.blocks) if block["t"] == "Contents")
    prose = document.blocks[:end]
    # A figure that follows a scorecard keeps its place, and may start page two.
    has_table = any(block["t"] == "TableBlock" for block in prose[-3:])
    lead = [prose.pop()] if prose[-1]["t"] == "Picture" and not has_table else []
    room = _TEXT_HEIGHT - _SPARE_ON_PAGE_ONE - _title_block(document)
    room -= sum(sum(_pieces(figure)) for figure in lead)
    before: list[Node] = []
    after: list[Node] = []
    for block in prose:
        is_list = block["t"] == "BulletList"
        for piece in [node("BulletList", [item]) for item in block["c"]] if is_list else [block]:
            room -= sum(_pieces(piece))
            side = before if room >= 0 or not before else after
            if is_list and side and side[-1]["t"] == "BulletList":
                side[-1]["c"] += piece["c"]
            else:
                side.append(piece)
    while after and len(before) > 1 and before[-1]["t"] in ("Heading", "LeadIn"):
        after.insert(0, before.pop())
    # Findings that run on to page two share it with the contents.
    contents = node("Contents", {"new_page": not after})
    return [*before, *lead, *after, contents, *document.blocks[end + 1 :]]


def page_numbers(document: Document) -> dict[str, int]:
    """Return the likely page of each numbered heading, by its anchor."""
    pages: dict[str, int] = {}
    page, used = 1, _title_block(document)
    waiting: list[Node] = []  # blocks that stay with what follows them
    for block in document.blocks:
        if block["t"] in ("Heading", "Contents") and block["c"]["new_page"]:
            page, used = page + 1, 0.3
        if block["t"] in ("Heading", "LeadIn"):
            waiting.append(block)
            continue
        listed = [1.2, *[0.52] * len(document.contents)]
        for piece in listed if block["t"] == "Contents" else _pieces(block):
            height = piece + sum(_pieces(kept)[0] for kept in waiting)
            if used + height > _TEXT_HEIGHT:
                page, used = page + math.ceil(height / _TEXT_HEIGHT), 0.0
            used += height % _TEXT_HEIGHT
            pages |= {anchor_of(heading["c"]): page for heading in nodes(waiting, "Heading")}
            waiting.clear()
    return pages | {anchor_of(heading["c"]): page for heading in nodes(waiting, "Heading")}
