"""Where a note has placeholders and images. In code and comments, neither counts."""

import re
from bisect import bisect
from collections.abc import Callable, Iterator

IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg")

VERBATIM = re.compile(
    r"<!--(?:(?!<!--).)*?-->|^ *(```|~~~).*?(?:^ *\1|\Z)|(?<!`)(``?)[^`\n]+\2",
    re.DOTALL | re.MULTILINE,
)
"""A comment, a block of code, or code within a line, whose backticks are the second group."""

_MATHS = re.compile(r"\$\$[^$]+\$\$|\$(?!\s)[^$]*[^$\s]\$(?!\d)")
_PLACEHOLDER = re.compile(r"(?<!\\)\{\{(?!\{)(?:((?:(?!\{\{|\n\n).){0,1000}?)\}\})?", re.DOTALL)
_STARTS_AS_LOOKUP = re.compile(r"\s*[a-z_]{2,}\.\w")

# Atomic groups, since early releases of Python 3.11 get a possessive repeat of a group wrong.
_ADDRESS = r"""\s*(?:<([^<>\n]+)>|((?>(?:(?! ["'])[^()\n]|\([^()\n]*\)){1,500})))"""
_IMAGE = re.compile(r"(?<!\\)!\[(?>(?:[^\[\]]|\[[^\[\]]*\]){0,2000})\]\(" + _ADDRESS)
_REFERENCE = re.compile(r"^ {0,3}\[[^\[\]\n^]+\]:" + _ADDRESS, re.MULTILINE)


def _within(pattern: re.Pattern[str], text: str) -> Callable[[int], bool]:
    """Return a test of whether a position is in a match: then an odd number of edges precede it."""
    edges = [edge for found in pattern.finditer(text) for edge in found.span()]
    return lambda position: bisect(edges, position) % 2 == 1


def placeholders(markdown: str) -> Iterator[re.Match[str]]:
    """Yield each ``{{ … }}``. Its one group is the text inside, or None if it is not closed."""
    in_verbatim, in_maths = _within(VERBATIM, markdown), _within(_MATHS, markdown)
    for found in _PLACEHOLDER.finditer(markdown):
        is_tex = in_maths(found.start()) and not _STARTS_AS_LOOKUP.match(found[1] or "")
        if not is_tex and not in_verbatim(found.start()):
            yield found


def images(markdown: str) -> Iterator[tuple[int, str]]:
    """Yield the position and the address of each image."""
    in_verbatim = _within(VERBATIM, markdown)
    for found in (*_IMAGE.finditer(markdown), *_REFERENCE.finditer(markdown)):
        address = (found[1] or found[2]).strip()
        # A reference may be a link's as well, so only one to a local picture is taken.
        is_local_picture = address.casefold().endswith(IMAGE_SUFFIXES) and "://" not in address
        if (found.re is _IMAGE or is_local_picture) and not in_verbatim(found.start()):
            yield found.start(), address
