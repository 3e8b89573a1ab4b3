"""The report's Word styles, and a firm's own laid over them.

Only styles, fonts and colours are taken from a firm's file. Its text, headers, macros and links
are not, so it cannot make the report fetch or run anything.
"""

import io
import zipfile
import zlib
from collections.abc import Iterator

from lxml import etree

from betareview.errors import Problem
from betareview.report.pictures import UNUSABLE, key_of, logo
from betareview.resources import TEMPLATES
from betareview.study.model import Study
from betareview.study.settings import setting_problem

Element = etree._Element

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_A = "{http://schemas.openxmlformats.org/drawingml/2006/main}"
_LARGEST_PART = 5_000_000  # bytes, unpacked
_WORDS_OWN_SIZE = 10.0  # points, where no style gives one
_LAID_OUT = ("header", "footer", "toc 1", "toc 2")  # these keep their tabs, and take only a font
_IN_TABLES = ("table text", "table text small", "table heading small")
_UNREADABLE = (
    *(KeyError, ValueError, OSError, EOFError, RuntimeError),
    *(zipfile.BadZipFile, zlib.error, etree.XMLSyntaxError),
)


def _parsed(xml: bytes) -> Element:
    parser = etree.XMLParser(resolve_entities=False, remove_blank_text=True, remove_comments=True)
    root = etree.fromstring(xml, parser)
    if root.getroottree().docinfo.internalDTD is not None:
        raise ValueError("Word writes no document type")
    return root


def _firms(study: Study, part: str) -> Element:
    """Return one part of the firm's file, or raise one of ``_UNREADABLE``."""
    archive = zipfile.ZipFile(io.BytesIO(study.files[key_of(study.settings.report.styles)]))
    with archive, archive.open(part) as file:
        return _parsed(file.read(_LARGEST_PART))


def style_problems(study: Study) -> Iterator[Problem]:
    """Yield a problem if the study names a logo or a file of styles that cannot be used."""
    if (name := study.settings.report.logo) and logo(study) is None:
        fault, cure = f"'{name}' {UNUSABLE}.", "Save the logo as PNG."
        yield setting_problem("report.logo", fault, cure)
    if name := study.settings.report.styles:
        try:
            styles(study)
        except _UNREADABLE:
            fault = f"'{name}' is not a Word file with readable styles."
            cure = "Save it from Word as a .docx file, without a password."
            yield setting_problem("report.styles", fault, cure)


def _by_name(sheet: Element) -> dict[str, Element]:
    names = sheet.iterfind(f"{_W}style/{_W}name")
    return {name.get(f"{_W}val", "").casefold(): next(name.iterancestors()) for name in names}


def _replace(ours: Element, theirs: Element, path: str) -> None:
    own, given = ours.find(path), theirs.find(path)
    if own is not None and given is not None:
        next(own.iterancestors()).replace(own, given)


def _adopt(given: dict[str, Element], own: dict[str, Element]) -> None:
    """Give the firm's styles our ids, since its own depend on the language of its Word."""
    ids = {
        style.get(f"{_W}styleId"): own[name].get(f"{_W}styleId", "") if name in own else f"Firm{n}"
        for n, (name, style) in enumerate(given.items())
    }
    for style in given.values():
        style.set(f"{_W}styleId", ids[style.get(f"{_W}styleId")])
        for link in list(style.iterchildren(f"{_W}basedOn", f"{_W}next", f"{_W}link")):
            link.set(f"{_W}val", ids.get(link.get(f"{_W}val"), "Normal"))
        # The report types its own numbers, and the firm's lists and extensions are left behind.
        for element in list(style.iterdescendants()):
            if element.tag == f"{_W}numPr" or not str(element.tag).startswith(_W):
                next(element.iterancestors()).remove(element)


def _lay_over(ours: Element, theirs: Element) -> None:
    own, given = _by_name(ours), _by_name(theirs)
    if not given:
        raise ValueError("It has no styles")
    # Columns were measured for our font, and the firm's may be wider.
    for size in (size for name in _IN_TABLES for size in own[name].iter(f"{_W}sz")):
        size.set(f"{_W}val", str(int(size.get(f"{_W}val", 0)) - 1))
    _adopt(given, own)
    for name, style in given.items():
        if name not in own:
            ours.append(style)
        elif name in _LAID_OUT:
            _replace(own[name], style, f"{_W}rPr")
        else:
            ours.replace(own[name], style)
    _replace(ours, theirs, f"{_W}docDefaults")


def styles(study: Study) -> bytes:
    """Return ``styles.xml``."""
    sheet = _parsed((TEMPLATES / "word-styles.xml").read_bytes())
    if study.settings.report.styles:
        _lay_over(sheet, _firms(study, "word/styles.xml"))
    return etree.tostring(sheet, encoding="UTF-8", xml_declaration=True, standalone=True)


def table_font_size(sheet: bytes) -> float:
    """Return the largest size, in points, that some styles may give the text of a table."""
    root = _parsed(sheet)
    by_id = {style.get(f"{_W}styleId"): style for style in root.iterfind(f"{_W}style")}

    def sizes(style: Element | None) -> list[float]:
        for _ in by_id:  # a firm's styles may be based on each other in a circle
            if style is None:
                break
            if own := [float(size.get(f"{_W}val", 0)) / 2 for size in style.iter(f"{_W}sz")]:
                return own
            base = style.find(f"{_W}basedOn")
            style = None if base is None else by_id.get(base.get(f"{_W}val"))
        return []

    named = _by_name(root)
    usual = sizes(root.find(f"{_W}docDefaults")) or [_WORDS_OWN_SIZE]
    found = [sizes(named.get(name)) or usual for name in (*_IN_TABLES, "table heading")]
    return max(size for own in (*found, sizes(named.get("table"))) for size in own)


def theme(study: Study, usual: bytes) -> bytes:
    """Return the theme, with the firm's fonts and colours, to which its styles may refer."""
    try:
        theirs = _firms(study, "word/theme/theme1.xml")
    except _UNREADABLE:
        return usual
    ours = _parsed(usual)
    for scheme in ("clrScheme", "fontScheme"):
        _replace(ours, theirs, f"{_A}themeElements/{_A}{scheme}")
    return etree.tostring(ours, encoding="UTF-8", xml_declaration=True, standalone=True)
