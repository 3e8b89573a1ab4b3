"""The report as Markdown that reads well on GitHub."""

import re
from itertools import pairwise
from typing import Any

from betareview.report import pandoc
from betareview.report.document import (
    Document,
    Equation,
    Heading,
    Numbered,
    Picture,
    TableBlock,
    anchor_of,
    formula,
    is_named,
    name_of,
)
from betareview.report.pandoc import NO_ATTRIBUTES, Node, node, plain, transform, words

_DEEPEST_HEADING = 6
# What Markdown would act on. An underscore within a word and a "<" before a space are inert.
_ACTIVE = re.compile(
    r"[\\`*\[\]$|~]|<(?! )|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|:(?=[\w+-]+:|//)|(?<=www)\."
    r"|^[#>+=-]|#$|!$|(?<=\w)@"
)
_LIST_MARK = re.compile(r"^(\d+)([.)])(?= |$)")


def _raw(markdown: str) -> Node:
    return node("RawInline", ["gfm", markdown])


def _literal(text: str) -> Node:
    escaped = _ACTIVE.sub(lambda sign: "&lt;" if sign[0] == "<" else f"\\{sign[0]}", text)
    return _raw(re.sub(r"(?<= ) ", "&#32;", _LIST_MARK.sub(r"\1\\\2", escaped)))


def _link(text: list[Node], anchor: str) -> Node:
    return node("Link", [NO_ATTRIBUTES, text, [f"#{anchor}", ""]])


def _anchor(item: Numbered) -> Node:
    return _raw(f'<a id="{anchor_of(item)}"></a>')


def _caption(item: TableBlock | Picture) -> list[Node]:
    return [node("Strong", words(f"{name_of(item)}:")), *words(" "), *item["caption"]]


def _title(heading: Heading) -> list[Node]:
    number = f"{name_of(heading)}:" if is_named(heading) else heading["number"]
    return [*words(number and f"{number} "), *heading["text"]]


def _header(level: int, text: list[Node]) -> Node:
    return node("Header", [min(level, _DEEPEST_HEADING), NO_ATTRIBUTES, text])


def _slug(heading: Heading) -> str:
    """Return the anchor that GitHub gives a heading."""
    return re.sub(r"[^\w\- ]", "", plain(_title(heading)).lower()).replace(" ", "-")


def _is_plain(heading: Heading) -> bool:
    """Return whether every viewer derives the same anchor from a heading."""
    is_text = all(inline["t"] == "Str" for inline in heading["text"])
    return is_text and bool(
        re.fullmatch(r"[!-~α-ω]+( \w[!-~α-ω]*| [α-ω])*", plain(heading["text"]))
    )


def _heading(heading: Heading) -> list[Node]:
    header = _header(heading["level"] + 1, _title(heading))
    if _is_plain(heading) or not heading["number"]:
        return [header]
    return [node("Para", [_anchor(heading)]), header]


def _cell(inlines: list[Node]) -> list[Node]:
    without_bars: pandoc.Handlers = {
        "Math": lambda c: node("Math", [c[0], re.sub(r"(\\)?\|", _bar, c[1])]),
        "Code": lambda c: node("Code", [c[0], c[1].replace("|", "\\|")]),
    }
    return [node("Plain", transform(inlines, without_bars))]


def _bar(found: re.Match[str]) -> str:
    return r"\Vert{}" if found[1] else r"\vert{}"


def _headings(grid: TableBlock) -> list[list[Node]]:
    """Return the header. Markdown has no spanning cell, so a title stands over its first column."""
    return [
        [*words(f"{title}\n"), *heading] if title and title != before else heading
        for heading, (before, title) in zip(
            grid["rows"][0], pairwise(["", *grid["over"]]), strict=True
        )
    ]


def _grid(grid: TableBlock) -> list[Node]:
    caption = [node("Para", [_anchor(grid), *_caption(grid)])] if grid["number"] else []
    rows = [_headings(grid), *grid["rows"][1:]]
    table = pandoc.table(grid["aligns"], [[_cell(cell) for cell in row] for row in rows])
    remarks = [inline for remark in grid["remarks"] for inline in (_raw("<br>"), *remark)][1:]
    return [*caption, table, *([node("Para", remarks)] if remarks else [])]


def _image(alt: str, file: str) -> Node:
    return node("Image", [NO_ATTRIBUTES, words(" ".join(alt.split())), [file, ""]])


def _picture(picture: Picture) -> list[Node]:
    image = _image(picture["alt"], picture["file"])
    return [node("Para", [_anchor(picture), image]), node("Para", _caption(picture))]


def _equation(equation: Equation) -> list[Node]:
    if not equation["number"]:
        return [node("Para", [formula(equation["tex"])])]
    tex = rf"{equation['tex']} \qquad ({equation['number']})"
    return [node("Para", [_anchor(equation)]), node("Para", [formula(tex)])]


def _contents(headings: list[Heading], anchors: dict[str, str]) -> list[Node]:
    items: list[list[Node]] = []
    for heading in headings:
        text = transform(_title(heading), {"Link": lambda c: c[1]})
        entry = [node("Plain", [_link(text, anchors[anchor_of(heading)])])]
        if heading["level"] == 1:
            items.append(entry)
        elif len(items[-1]) == 1:
            items[-1].append(node("BulletList", [entry]))
        else:
            items[-1][1]["c"].append(entry)
    return [_header(2, words("Contents")), node("BulletList", items)]


def _title_block(document: Document) -> list[Node]:
    logo = [node("Para", [_image("Logo", document.logo)])] if document.logo else []
    details = [
        [node("Plain", [node("Strong", words(f"{name}:")), *words(f" {text}")])]
        for name, text in document.details.items()
    ]
    listed = [node("BulletList", details)] if details else []
    return [_header(1, words(document.title)), *logo, *listed]


def to_markdown(document: Document) -> str:
    """Return the text of ``report.md``."""
    headings = [b["c"] for b in document.blocks if b["t"] == "Heading" and b["c"]["number"]]
    anchors = {anchor_of(h): _slug(h) if _is_plain(h) else anchor_of(h) for h in headings}

    def reference(item: Any) -> Node:
        return _link(words(name_of(item)), anchors.get(anchor_of(item), anchor_of(item)))

    layout: pandoc.Handlers = {
        "Heading": _heading,
        "TableBlock": _grid,
        "Picture": _picture,
        "Equation": _equation,
        "Contents": lambda _: _contents(document.contents, anchors),
        "Bibliography": list,
        "LeadIn": lambda text: node("Para", text),
    }
    blocks = transform([*_title_block(document), *document.blocks], layout)
    blocks = transform(blocks, {"Reference": reference})
    blocks = transform(blocks, {"Str": _literal, "LineBreak": lambda _: _raw("<br>")})
    return pandoc.write(blocks, "gfm").decode().replace("\n``` math\n", "\n```math\n")
