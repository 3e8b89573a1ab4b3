"""Parsed Markdown → the blocks of a ``Document``: tidied, numbered and cross-referenced."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise, starmap
from string import ascii_uppercase
from typing import Any

from betareview.report.document import Numbered
from betareview.report.pandoc import NO_ATTRIBUTES, Handlers, Node, node, plain, transform, words
from betareview.report.text import unescape, unescape_in_tex

_NUMBERED_LEVELS = 3
_LONGEST_LEAD_IN = 300  # characters: three lines
_ALIGNS = {"AlignRight": "right", "AlignCenter": "center"}
_QUOTES = {"SingleQuote": ("‘", "’"), "DoubleQuote": ("“", "”")}
_NUMBER = re.compile(r"[-+−±]?\d[\d.,]*(%|e[-+−]?\d+|\u00a0×\u00a010\S+)?|[-–—]?|−?∞")
_YEAR = re.compile(r"\d{4}|[-–—]?")
_TEXT = ("Str", "Space", "SoftBreak")


def heading(level: int, text: list[Node], label: str = "") -> Node:
    """Return a heading that is yet to be numbered."""
    return _item("Heading", "Section", label, level=level, text=text, new_page=False)


def picture(
    label: str, caption: list[Node], alt: str, file: str, size: tuple[float, float]
) -> Node:
    """Return a figure that is yet to be numbered."""
    shown = {"file": file, "width": size[0], "height": size[1]}
    return _item("Picture", "Figure", label, caption=caption, alt=alt, **shown)


def equation(tex: str, label: str | None = "") -> Node:
    """Return an equation, which will be numbered unless its label is None."""
    return _item("Equation", "Equation", label, tex=" ".join(tex.split()))


def _item(type_: str, kind: str, label: str | None, **contents: Any) -> Node:
    return node(type_, {"kind": kind, "number": "", "label": label, **contents})


def _are_numbers(cells: Sequence[list[Node]]) -> bool:
    """Return whether cells that were typed as text are numbers. Years alone are likely names."""
    is_year = all(_YEAR.fullmatch(plain(cell)) for cell in cells)
    return not is_year and all(_NUMBER.fullmatch(plain(cell)) for cell in cells)


def _grid(table: list[Any]) -> Node:
    _, _, columns, head, bodies, _ = table
    lines = [*head[1], *(line for body in bodies for line in body[3])]
    rows: list[list[list[Node]]] = [
        [cell[4][0]["c"] if cell[4] else [] for cell in line[1]] for line in lines
    ]
    aligns = [_ALIGNS.get(align["t"], "left") for align, _ in columns]
    for index, column in enumerate(zip(*rows[1:], strict=True)):
        if index and aligns[index] == "left" and _are_numbers(column):
            aligns[index] = "right"
    unmarked = {"over": [""] * len(aligns), "shades": [[""] * len(aligns) for _ in rows]}
    return _item(
        "TableBlock", "Table", None, caption=[], aligns=aligns, rows=rows, remarks=[], **unmarked
    )


def _joined(inlines: list[Node]) -> list[Node]:
    """Join words into runs of text, of which writers then have far fewer to handle."""
    joined: list[Node] = []
    for is_text, run in groupby(inlines, lambda inline: inline["t"] in _TEXT):
        pieces = list(run)
        joined += words("".join(piece.get("c", " ") for piece in pieces)) if is_text else pieces
    return joined


def _tight(items: list[list[Node]]) -> list[list[Node]]:
    """Space every list alike, whether or not its items were typed with blank lines between."""
    if any(sum(block["t"] == "Para" for block in item) > 1 for item in items):
        return items
    return [[node("Plain", b["c"]) if b["t"] == "Para" else b for b in item] for item in items]


def _quoted(contents: list[Any]) -> list[Node]:
    opening, closing = _QUOTES[contents[0]["t"]]
    return [*words(opening), *contents[1], *words(closing)]


def _as_text(html: list[str]) -> list[Node]:
    """Show HTML as it was typed, but for a comment."""
    text = html[1].strip()
    is_comment = text.startswith("<!--") and text.find("-->") == len(text) - len("-->")
    return [] if is_comment else words(unescape(text))


def _around(kind: str) -> Callable[[list[Node]], Node]:
    return lambda inlines: node(kind, _joined(inlines))


_TIDY: Handlers = {
    **{kind: _around(kind) for kind in ("Para", "Plain", "Emph", "Strong", "Strikeout")},
    "BulletList": lambda items: node("BulletList", _tight(items)),
    "OrderedList": lambda c: node("OrderedList", [c[0], _tight(c[1])]),
    "Code": lambda c: node("Code", [NO_ATTRIBUTES, unescape(c[1])]),
    "CodeBlock": lambda c: node("CodeBlock", [NO_ATTRIBUTES, unescape(c[1])]),
    "Math": lambda c: node("Math", [c[0], unescape_in_tex(c[1])]),
    "Quoted": _quoted,
    "RawInline": _as_text,
    "RawBlock": lambda c: [node("Para", text)] if (text := _as_text(c)) else [],
    "HorizontalRule": lambda _: [],
    "Table": _grid,
}


def tidy(blocks: list[Node]) -> list[Node]:
    """Return parsed blocks with nothing raw in them, and with their tables as grids."""
    tidied: list[Node] = transform(blocks, _TIDY)
    return tidied


def trimmed(inlines: list[Node]) -> list[Node]:
    """Return inline nodes without the spaces and line breaks at their ends."""
    kept = _joined(inlines)
    for end, strip in ((0, str.lstrip), (-1, str.rstrip)):
        while kept and kept[end]["t"] in ("Str", "LineBreak") and not plain([kept[end]]).strip():
            del kept[end]
        if kept and kept[end]["t"] == "Str":
            kept[end] = node("Str", strip(kept[end]["c"]))
    return kept


def _letter(count: int) -> str:
    cycles, index = divmod(count - 1, len(ascii_uppercase))
    return ascii_uppercase[index] * (cycles + 1)


def _number_headings(blocks: list[Node]) -> list[Node]:
    """Number the headings after the contents, and letter those after the ``Appendices`` mark."""
    kind, counts = "", [0]
    for block in blocks:
        if block["t"] in ("Contents", "Appendices"):
            kind, counts = "Section" if block["t"] == "Contents" else "Appendix", [0]
        elif block["t"] == "Heading" and kind:
            item = block["c"]
            level = item["level"] = min(item["level"], len(counts) + 1)
            counts = [*counts, 0][:level]
            counts[-1] += 1
            first = _letter(counts[0]) if kind == "Appendix" else str(counts[0])
            item["kind"] = kind
            item["new_page"] = kind == "Appendix" and counts == [1]
            if level <= _NUMBERED_LEVELS:
                item["number"] = ".".join([first, *map(str, counts[1:])])
    return [block for block in blocks if block["t"] != "Appendices"]


def _kept_with(block: Node, following: Node) -> Node:
    """Return a paragraph as a ``LeadIn`` if it introduces what follows it."""
    if block["t"] != "Para":
        return block
    text = plain(block)
    introduces_table = following["t"] == "TableBlock" and len(text) <= _LONGEST_LEAD_IN
    leads_on = introduces_table or following["t"] == "Equation" or text.endswith(":")
    return node("LeadIn", block["c"]) if leads_on else block


def numbered(blocks: list[Node]) -> list[Node]:
    """Return blocks with their numbers, and with each ``Reference`` resolved from its label."""
    counts: Counter[str] = Counter()
    targets: dict[str, Numbered] = {}

    def numbering(type_: str) -> Callable[[dict[str, Any]], Node]:
        def number(item: dict[str, Any]) -> Node:
            label = item.pop("label")
            if label is not None and type_ != "Heading":
                counts[type_] += 1
                item["number"] = str(counts[type_])
            if label in targets:
                raise ValueError(f"Two parts of the report have the label '{label}'")
            if label:
                targets[label] = {"kind": item["kind"], "number": item["number"]}
            return node(type_, item)

        return number

    def resolved(label: str) -> Node:
        if label not in targets:
            raise ValueError(f"Nothing in the report has the label '{label}'")
        return node("Reference", targets[label])

    handlers = {
        type_: numbering(type_) for type_ in ("Heading", "TableBlock", "Picture", "Equation")
    }
    blocks = transform(_number_headings(blocks), handlers)
    finished: list[Node] = transform(blocks, {"Reference": resolved})
    return [*starmap(_kept_with, pairwise(finished)), *finished[-1:]]
