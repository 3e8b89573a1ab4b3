"""A document's blocks → what pandoc writes to Word. Every paragraph has a named style."""

from base64 import b64encode
from collections.abc import Mapping

from betareview.report import layout, pandoc
from betareview.report.document import (
    TEXT_WIDTH,
    Document,
    Equation,
    Heading,
    Numbered,
    Picture,
    TableBlock,
    anchor_of,
    formula,
    is_named,
)
from betareview.report.pages import page_numbers
from betareview.report.pandoc import NO_ATTRIBUTES, Node, node, transform, words
from betareview.report.unbroken import NO_BREAK
from betareview.report.word import fields

EQUATION_WIDTHS = (TEXT_WIDTH - 1.2, 1.2)  # cm: the formula, and its number

_LABEL = "CaptionLabel"
_DEEPEST_HEADING = 6


def _xml(*pieces: str) -> Node:
    return node("RawInline", ["openxml", "".join(pieces)])


def _paragraph(style: str, inlines: list[Node]) -> Node:
    # Pandoc drops a paragraph that has nothing in it, and a cell must have one.
    paragraph = node("Para", inlines or [_xml("<w:r/>")])
    return node("Div", [["", [], [["custom-style", style]]], [paragraph]])


def _title(heading: Heading, number: str) -> list[Node]:
    if is_named(heading):
        return [_xml(fields.run("Appendix "), number, fields.run(": ")), *heading["text"]]
    return [_xml(number, fields.TAB), *heading["text"]]


def _heading(heading: Heading) -> Node:
    text = heading["text"]
    if heading["number"]:
        start = _xml(fields.bookmark_start(fields.bookmark_name(heading, "_Toc")))
        number = fields.bookmarked(heading, fields.run(heading["number"]))
        text = [start, *_title(heading, number), _xml(fields.BOOKMARK_END)]
    return node("Header", [min(heading["level"], _DEEPEST_HEADING), NO_ATTRIBUTES, text])


def _entry(heading: Heading, page: int) -> list[Node]:
    name = fields.bookmark_name(heading, "_Toc")
    title = transform(_title(heading, fields.run(heading["number"])), {"Link": lambda c: c[1]})
    number = fields.field(rf"PAGEREF {name} \h", str(page))
    return [
        _xml(f'<w:hyperlink w:anchor="{name}">'),
        *title,
        _xml(fields.TAB, number, "</w:hyperlink>"),
    ]


def _contents(document: Document) -> list[Node]:
    """Return the table of contents as a field that is already filled in."""
    headings, pages = document.contents, page_numbers(document)
    entries = [_entry(heading, pages[anchor_of(heading)]) for heading in headings]
    start, end = fields.contents_field()
    entries[0].insert(0, _xml(start))
    entries[-1].append(_xml(end))
    listed = (_paragraph(f"TOC{h['level']}", e) for h, e in zip(headings, entries, strict=True))
    return [_paragraph("TOC Heading", words("Contents")), *listed]


def _label(item: Numbered, number: str, ending: str) -> Node:
    return _xml(fields.run(f"{item['kind']} ", _LABEL), number, fields.run(ending, _LABEL))


def _caption(item: TableBlock | Picture) -> list[Node]:
    return [_label(item, fields.counter(item, _LABEL), ": "), *item["caption"]]


def _table(part: layout.TablePart) -> Node:
    small = "" if part.size == layout.FONT_SIZES[0] else " Small"
    # A title fills each of its cells, which are merged when the table is finished.
    titles = [words(title) for title, span in part.titles for _ in range(span)]
    head, body = [titles, part.rows[0]] if titles else part.rows[:1], part.rows[1:]
    rows = [
        [[_paragraph(style + small, cell)] for cell in row]
        for style, own in (("Table Heading", head), ("Table Text", body))
        for row in own
    ]
    widths = [width / TEXT_WIDTH for width in part.widths]
    return pandoc.table(part.aligns, rows, widths, header_rows=len(head))


def _grid(grid: TableBlock) -> list[Node]:
    blocks: list[Node] = []
    for part in layout.parts(grid):
        if grid["number"]:
            continued = [_label(grid, fields.number_of(grid, _LABEL), " (continued)")]
            blocks.append(_paragraph("Table Caption", continued if blocks else _caption(grid)))
        blocks.append(_table(part))
    return [*blocks, *(_paragraph("Table Note", remark) for remark in grid["remarks"])]


def _image(data: bytes, file: str, alt: str, width: float) -> Node:
    media = "png" if file.endswith(".png") else "jpeg"
    address = f"data:image/{media};base64,{b64encode(data).decode()}"
    return node("Image", [["", [], [["width", f"{width}cm"]]], words(alt), [address, ""]])


def _equation(equation: Equation) -> Node:
    """Set a number beside a formula in a bare table: in one paragraph, Word would shrink it."""
    shown = _paragraph("Equation", [formula(equation["tex"])])
    if not equation["number"]:
        return shown
    number = _xml(fields.run("("), fields.counter(equation), fields.run(")"))
    widths = [width / TEXT_WIDTH for width in EQUATION_WIDTHS]
    row = [[shown], [_paragraph("Equation", [number])]]
    return pandoc.table(("center", "right"), [row], widths, header_rows=0)


def _title_block(document: Document) -> list[Node]:
    details = [
        _paragraph("Detail", [_xml(fields.run(name, "DetailName"), fields.TAB), *words(text)])
        for name, text in document.details.items()
    ]
    return [_paragraph("Title", words(document.title)), *details]


def body(document: Document, images: Mapping[str, bytes], logo_width: float) -> list[Node]:
    """Return the whole text, from the logo on."""

    def picture(item: Picture) -> list[Node]:
        image = _image(images[item["file"]], item["file"], item["alt"], item["width"])
        return [_paragraph("Figure", [image]), _paragraph("Image Caption", _caption(item))]

    handlers: pandoc.Handlers = {
        "LeadIn": lambda text: _paragraph("Lead In", text),
        "Heading": _heading,
        "TableBlock": _grid,
        "Picture": picture,
        "Equation": _equation,
        "Contents": lambda _: _contents(document),
        "Bibliography": lambda works: [_paragraph("Bibliography", work["c"]) for work in works],
    }
    blocks = transform(
        transform(document.blocks, handlers),
        {
            "Reference": lambda item: _xml(
                fields.run(item["kind"] + NO_BREAK), fields.number_of(item)
            )
        },
    )
    logo = [_image(images[file], file, "Logo", logo_width) for file in [document.logo] if file]
    return [*([_paragraph("Logo", logo)] if logo else []), *_title_block(document), *blocks]
