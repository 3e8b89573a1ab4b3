"""Blocks → Typst's source, with the symbols that pandoc names as an older Typst did."""

import re
from collections.abc import Sequence

from betareview.report import pandoc

# Found by writing every symbol of Unicode, which a test does again.
_DROPPED = {
    "Kai": "Ϗ",
    "angle.oblique": "⦦",
    "angle.right.sq": "⦜",
    "angle.spheric.top": "⦡",
    "backslash.circle": "⦸",
    "bar.v.circle": "⦶",
    "brace.l.double": "⦃",
    "brace.r.double": "⦄",
    "bracket.l.double": "⟦",
    "bracket.r.double": "⟧",
    "dash.circle": "⊝",
    "div.circle": "⨸",
    "dot.circle": "⊙",
    "dot.circle.big": "⨀",
    "eq.circle": "⊜",
    "eq.small": "﹦",
    "franc": "₣",
    "gt.circle": "⧁",
    "gt.small": "﹥",
    "integral.sect": "⨙",
    "kai": "ϗ",
    "lt.circle": "⧀",
    "lt.small": "﹤",
    "minus.circle": "⊖",
    "parallel.circle": "⦷",
    "paren.l.double": "⦅",
    "paren.r.double": "⦆",
    "perp.circle": "⦹",
    "planck.reduce": "ħ",
    "plus.circle.arrow": "⟴",
    "plus.small": "﹢",
    "quote.angle.l.double": "«",
    "quote.angle.l.single": "‹",
    "quote.angle.r.double": "»",
    "quote.angle.r.single": "›",
    "sect": "∩",
    "sect.and": "⩄",
    "sect.big": "⋂",
    "sect.dot": "⩀",
    "sect.double": "⋒",
    "sect.sq": "⊓",
    "sect.sq.big": "⨅",
    "sect.sq.double": "⩎",
    "shell.l.double": "⟬",
    "shell.r.double": "⟭",
    "times.circle": "⊗",
    "times.circle.big": "⨂",
}
_STRING_OR_NAME = re.compile(
    r'"(?:\\.|[^"\\])*"|\\.|(?<![A-Za-z.#-])[A-Za-z]+(?:\.[a-z]+)*', re.DOTALL
)


def typst_source(blocks: Sequence[pandoc.Node], *, trusted: bool = True) -> bytes:
    """Return blocks as Typst. Their prose must be in strings, where no name is replaced."""
    source = pandoc.write(blocks, "typst", trusted=trusted).decode()
    return _STRING_OR_NAME.sub(lambda found: _DROPPED.get(found[0], found[0]), source).encode()
