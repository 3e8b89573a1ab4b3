"""A workbook's strings, which may be in runs of several styles (ECMA-376 Part 1, 18.4)."""

import re
from itertools import pairwise
from xml.etree.ElementTree import Element

from betareview.study.reading.formats import is_on
from betareview.study.reading.grid import Mark

_ESCAPE = re.compile("_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")


def text_of(item: Element) -> str:
    """Return the text of a string, without phonetics."""
    if not len(item):
        return ""
    if len(item) == 1 and not len(item[0]):
        text = item[0].text or ""
    else:
        text = "".join(t.text or "" for t in [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")])
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def mark_of(item: Element) -> Mark | None:
    """Return how the styles of a string's runs change what it says, if they do."""
    if not len(item) or not len(item[-1]) + len(item[0]):
        return None
    runs = [(run.findtext("{*}t") or "", run.find("{*}rPr")) for run in item.iterfind("{*}r")]
    struck = [font is not None and is_on(font, "strike") for text, font in runs if text.strip()]
    if any(struck):
        return Mark.STRUCK_OUT if all(struck) else Mark.PARTLY_STRUCK_OUT
    for (before, left), (after, right) in pairwise(runs):
        joins = re.search(r"\d[.,]?\s*$", before) and re.match(r"\s*[-−.,]?\d", after)
        sizes = {_setting(left, "sz"), _setting(right, "sz")} - {""}
        if joins and (
            _setting(left, "vertAlign") != _setting(right, "vertAlign") or len(sizes) > 1
        ):
            return Mark.RAISED_DIGITS
    return None


def _setting(font: Element | None, name: str) -> str:
    found = None if font is None else font.find(f"{{*}}{name}")
    return "" if found is None else found.get("val", "").replace("baseline", "")
