"""A finished report, from which the Markdown, the Word file and the PDF are each written.

Its blocks are pandoc's, with these added: ``Heading``, ``TableBlock`` (a table), ``Picture``,
``Equation``, ``Contents`` and the inline ``Reference``, whose contents are described below;
``Bibliography``, a list of paragraphs; and ``LeadIn``, a paragraph kept with what follows it.
"""

import json
from dataclasses import dataclass
from typing import Self, TypedDict

from betareview.report.pandoc import Node, node
from betareview.report.text import shortened

TEXT_WIDTH = 16.0
"""In centimetres: A4 less margins of 2.5 cm."""

SHADES = {"light": "F7E3A8", "dark": "DE958B"}
"""The fills of table cells. In greyscale they are about 10% and 35% black."""

_RUNNING_CHARACTERS = 110


class Numbered(TypedDict):
    """What can be referred to. It is also the contents of a ``Reference``."""

    kind: str  # Section, Appendix, Table, Figure or Equation
    number: str  # blank if it has none


class Heading(Numbered):
    """The title of a section or an appendix."""

    level: int
    text: list[Node]
    new_page: bool


class TableBlock(Numbered):
    """A table. The first row is its header, and each cell is a list of inline nodes."""

    caption: list[Node]
    aligns: list[str]  # left, center or right
    rows: list[list[list[Node]]]
    over: list[str]  # for each column, a title that it shares with its neighbours, or blank
    shades: list[list[str]]  # for each cell, a key of SHADES, or blank
    remarks: list[list[Node]]


class Picture(Numbered):
    """A figure."""

    caption: list[Node]
    alt: str
    file: str  # within the report's folder
    width: float  # cm
    height: float


class Equation(Numbered):
    """A displayed formula."""

    tex: str


class Contents(TypedDict):
    """The table of contents."""

    new_page: bool


@dataclass(frozen=True)
class Document:
    """A report's title block and text.

    Attributes:
        title: The study's title.
        details: Those of its reference, revision, date, author and client that were given.
        fingerprint: Of its inputs.
        logo: The logo's file within the report's folder, or blank.
        blocks: Everything after the title block.
    """

    title: str
    details: dict[str, str]
    fingerprint: str
    logo: str
    blocks: list[Node]

    @property
    def contents(self) -> list[Heading]:
        """The headings that the table of contents lists."""
        headings = (block["c"] for block in self.blocks if block["t"] == "Heading")
        return [heading for heading in headings if heading["number"] and heading["level"] <= 2]

    @property
    def running_head(self) -> tuple[str, str]:
        """The title, and the reference and revision, cut to share a line at the head of a page."""
        revision = self.details.get("Revision", "")
        parts = (self.details.get("Reference"), revision and f"Revision {revision}")
        right = shortened(", ".join(filter(None, parts)), _RUNNING_CHARACTERS // 2)
        return shortened(self.title, _RUNNING_CHARACTERS - len(right)), right

    def to_json(self) -> str:
        return json.dumps(vars(self))

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls(**json.loads(text))


def name_of(item: Numbered) -> str:
    """Return what the text calls it: "Table 3"."""
    return f"{item['kind']} {item['number']}"


def anchor_of(item: Numbered) -> str:
    """Return the name by which a link finds it: "table-3"."""
    return name_of(item).lower().replace(" ", "-").replace(".", "-")


def is_named(heading: Heading) -> bool:
    """Return whether a heading starts "Appendix A:", where others start with a bare number."""
    return heading["kind"] == "Appendix" and heading["level"] == 1


def formula(tex: str) -> Node:
    """Return displayed maths."""
    return node("Math", [node("DisplayMath"), tex])
