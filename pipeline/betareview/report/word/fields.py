"""The OpenXML of fields and bookmarks, which pandoc has no nodes for."""

from typing import Any
from xml.sax.saxutils import escape

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from betareview.report.document import Numbered, anchor_of

TAB = "<w:r><w:tab/></w:r>"
BOOKMARK_END = '<w:bookmarkEnd w:id="0"/>'

_END = '<w:fldChar w:fldCharType="end"/>'
_FOR_WORD = (
    '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
    ' xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
    '<mc:Choice Requires="w15">{}</mc:Choice><mc:Fallback/></mc:AlternateContent>'
)


def element(xml: str) -> Any:
    """Return OpenXML as an element to put in the file."""
    return parse_xml(f"<w:body {nsdecls('w', 'm')}>{xml}</w:body>")[0]


def _styled(style: str) -> str:
    return f'<w:rPr><w:rStyle w:val="{style}"/></w:rPr>' if style else ""


def run(text: str, style: str = "") -> str:
    """Return literal text."""
    return f'<w:r>{_styled(style)}<w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


def _opening(instruction: str, stale: bool = False) -> tuple[str, ...]:
    return (
        '<w:fldChar w:fldCharType="begin"' + (' w:dirty="true"/>' if stale else "/>"),
        f'<w:instrText xml:space="preserve"> {instruction} </w:instrText>',
        '<w:fldChar w:fldCharType="separate"/>',
    )


def field(instruction: str, shown: str, style: str = "") -> str:
    """Return a field, with the text that it shows until Word next updates it."""
    opening = "".join(f"<w:r>{_styled(style)}{part}</w:r>" for part in _opening(instruction))
    return f"{opening}{run(shown, style)}<w:r>{_styled(style)}{_END}</w:r>"


def contents_field() -> tuple[str, str]:
    """Return what goes before and after the entries of the table of contents.

    Word is asked to update the field on opening. LibreOffice would freeze the page numbers inside
    it, so it is shown only the entries, whose page numbers it keeps right.
    """
    parts = (*_opening(r'TOC \o "1-2" \h \z', stale=True), _END)
    *opening, end = (f"<w:r>{_FOR_WORD.format(part)}</w:r>" for part in parts)
    return "".join(opening), end


def bookmark_name(item: Numbered, prefix: str = "_Ref") -> str:
    """Return the name of the hidden bookmark around an item's number."""
    return f"{prefix}_{anchor_of(item).replace('-', '_')}"


def bookmark_start(name: str) -> str:
    """Return the start of a bookmark. Bookmarks get their ids once the document is whole."""
    return f'<w:bookmarkStart w:id="0" w:name="{name}"/>'


def bookmarked(item: Numbered, xml: str) -> str:
    """Return an item's number inside the bookmark that references to it use."""
    return bookmark_start(bookmark_name(item)) + xml + BOOKMARK_END


def counter(item: Numbered, style: str = "") -> str:
    """Return the number of a table, figure or equation, as a field that Word keeps in sequence."""
    return bookmarked(item, field(rf"SEQ {item['kind']} \* ARABIC", item["number"], style))


def number_of(item: Numbered, style: str = "") -> str:
    """Return a working cross-reference to an item's number."""
    return field(rf"REF {bookmark_name(item)} \h \* CHARFORMAT", item["number"], style)
