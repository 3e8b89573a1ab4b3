"""What pandoc leaves undone in Word: the page, its header and footer, and where pages may break."""

import io
from collections.abc import Mapping
from typing import Any

import docx
from docx.document import Document as WordFile
from docx.opc.oxml import serialize_part_xml
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.shared import Cm

from betareview.report import house_style, pandoc, pictures
from betareview.report.archive import NO_DATE, unzipped, zipped
from betareview.report.document import TEXT_WIDTH, Document
from betareview.report.text import shortened
from betareview.report.unbroken import for_pages
from betareview.report.word import fields
from betareview.report.word.body import body
from betareview.report.word.maths import set_maths
from betareview.report.word.tables import set_tables, style_of
from betareview.resources import TEMPLATES
from betareview.study.model import Study

_A4 = (21.0, 29.7)  # cm
_MARGIN = (_A4[0] - TEXT_WIDTH) / 2
_LIST_INDENT = 340  # twentieths of a point, for each level
_LONGEST_PROPERTY = 255
_FOOTNOTES = "word/footnotes.xml"
_THEME = "word/theme/theme1.xml"


def _paragraph(style: str, *runs: str) -> Any:
    return fields.element(f'<w:p><w:pPr><w:pStyle w:val="{style}"/></w:pPr>{"".join(runs)}</w:p>')


def _set_pages(word: WordFile, document: Document) -> None:
    section = word.sections[0]
    section._sectPr.clear()
    section.page_width, section.page_height = map(Cm, _A4)
    section.left_margin = section.right_margin = Cm(_MARGIN)
    section.top_margin = section.bottom_margin = Cm(_MARGIN)
    section.header_distance = section.footer_distance = Cm(_MARGIN / 2)
    section.gutter = Cm(0)
    section.different_first_page_header_footer = True
    title, edition = document.running_head
    header = (fields.run(title), fields.TAB, fields.run(edition))
    footer = (
        *(fields.run(f"Input fingerprint {document.fingerprint}"), fields.TAB),
        *(fields.run("Page "), fields.field("PAGE", "1")),
        *(fields.run(" of "), fields.field("NUMPAGES", "1")),
    )
    for part, paragraph in (
        (section.header, _paragraph("Header", *header)),
        (section.footer, _paragraph("Footer", *footer)),
        (section.first_page_header, _paragraph("Normal")),
        (section.first_page_footer, _paragraph("Footer", *footer)),
    ):
        part._element[:] = [paragraph]


def _set_breaks(text: Any, document: Document) -> None:
    """Start new pages where the document asks, and keep the gap between tables small."""
    asking = [block["c"] for block in document.blocks if block["t"] in ("Heading", "Contents")]
    headings = [p for p in text.p_lst if style_of(p).startswith(("Heading", "TOCHeading"))]
    for paragraph, item in zip(headings, asking, strict=True):
        if item["new_page"]:
            paragraph.pPr.pageBreakBefore_val = True
    for paragraph in text.p_lst:
        if len(paragraph) == 0:  # pandoc's gap between two tables
            paragraph.style = "TableGap"


def _number_bookmarks(text: Any) -> None:
    open_ids = []
    for number, mark in enumerate(text.iter(qn("w:bookmarkStart"), qn("w:bookmarkEnd"))):
        if mark.tag == qn("w:bookmarkStart"):
            open_ids.append(str(number))
        mark.set(qn("w:id"), open_ids[-1] if mark.tag == qn("w:bookmarkStart") else open_ids.pop())


def _set_pictures(word: WordFile, document: Document, logo_width: float) -> None:
    """Give each picture its own width: pandoc shrinks it to fit a page of its own."""
    widths = [picture["c"]["width"] for picture in pandoc.nodes(document.blocks, "Picture")]
    for shape, width in zip(
        word.inline_shapes, [logo_width] * bool(document.logo) + widths, strict=True
    ):
        shape.width, shape.height = Cm(width), Cm(width * shape.height / max(shape.width, 1))
        inline = shape._inline
        inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
        inline.xpath(".//pic:cNvPr")[0].set("descr", inline.docPr.get("descr", ""))


def _set_lists(word: WordFile) -> None:
    for indent in word.part.numbering_part.element.xpath("//w:lvl/w:pPr/w:ind"):
        level = int(indent.getparent().getparent().get(qn("w:ilvl")))
        indent.set(qn("w:left"), str((level + 1) * _LIST_INDENT))
        indent.set(qn("w:hanging"), str(_LIST_INDENT))


def _with_mended_maths(footnotes: bytes) -> bytes:
    root = parse_xml(footnotes)
    set_maths(root)
    return bytes(serialize_part_xml(root))


def to_word(document: Document, study: Study, figures: Mapping[str, bytes]) -> bytes:
    """Return ``report.docx``."""
    title, document = document.title, for_pages(document)
    logo_width = pictures.logo_width(study)
    blocks = body(document, {**figures, **pictures.study_images(study)}, logo_width)
    word = docx.Document(io.BytesIO(pandoc.write(blocks, "docx")))
    text = word.element.body
    _set_pages(word, document)
    _set_breaks(text, document)
    styles = house_style.styles(study)
    set_tables(
        text,
        document,
        house_style.table_font_size(styles) if study.settings.report.styles else None,
    )
    set_maths(text)
    _number_bookmarks(text)
    _set_lists(word)
    _set_pictures(word, document, logo_width)
    properties = word.core_properties
    properties.title = shortened(title, _LONGEST_PROPERTY)
    properties.author = shortened(document.details.get("Author", ""), _LONGEST_PROPERTY)
    properties.created = properties.modified = NO_DATE
    saved = io.BytesIO()
    word.save(saved)
    files = unzipped(saved.getvalue())
    files["word/styles.xml"] = styles
    files[_FOOTNOTES] = _with_mended_maths(files[_FOOTNOTES])
    files["word/settings.xml"] = (TEMPLATES / "word-settings.xml").read_bytes()
    files[_THEME] = house_style.theme(study, files[_THEME])
    return zipped(files)
