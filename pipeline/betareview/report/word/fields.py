"""The OpenXML of fields and bookmarks, which pandoc has no nodes for."""

from xml.sax.saxutils import escape

from betareview.report.document import Numbered, anchor_of

TAB = "<w:r><w:tab/></w:r>"
FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'


def _styled(style: str) -> str:
    return f'<w:rPr><w:rStyle w:val="{style}"/></w:rPr>' if style else ""


def run(text: str, style: str = "") -> str:
    """Return literal text."""
    return f'<w:r>{_styled(style)}<w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


def field_start(instruction: str, style: str = "") -> str:
    """Return a field up to the text that it shows."""
    parts = (
        '<w:fldChar w:fldCharType="begin"/>',
        f'<w:instrText xml:space="preserve"> {instruction} </w:instrText>',
        '<w:fldChar w:fldCharType="separate"/>',
    )
    return "".join(f"<w:r>{_styled(style)}{part}</w:r>" for part in parts)


def field(instruction: str, shown: str, style: str = "") -> str:
    """Return a field, with the text that it shows until Word next updates it."""
    return field_start(instruction, style) + run(shown, style) + FIELD_END


def bookmark_name(item: Numbered, prefix: str = "_Ref") -> str:
    """Return the name of the hidden bookmark around an item's number."""
    return f"{prefix}_{anchor_of(item).replace('-', '_')}"


def bookmark_start(name: str) -> str:
    """Return the start of a bookmark. Bookmarks get their ids once the document is whole."""
    return f'<w:bookmarkStart w:id="0" w:name="{name}"/>'


BOOKMARK_END = '<w:bookmarkEnd w:id="0"/>'


def bookmarked(item: Numbered, xml: str) -> str:
    """Return an item's number inside the bookmark that references to it use."""
    return bookmark_start(bookmark_name(item)) + xml + BOOKMARK_END


def counter(item: Numbered, style: str = "") -> str:
    """Return the number of a table, figure or equation, as a field that Word keeps in sequence."""
    return bookmarked(item, field(rf"SEQ {item['kind']} \* ARABIC", item["number"], style))


def number_of(item: Numbered, style: str = "") -> str:
    """Return a working cross-reference to an item's number."""
    return field(rf"REF {bookmark_name(item)} \h \* CHARFORMAT", item["number"], style)
