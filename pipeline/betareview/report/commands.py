"""What templates call to place tables, figures, equations, citations and notes.

Each command leaves a mark in the Markdown. Once that is parsed, ``blocks`` replaces the marks.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd
import yaml
from markupsafe import Markup

from betareview.report import pandoc, structure
from betareview.report.charts import Chart
from betareview.report.document import TEXT_WIDTH
from betareview.report.notes import Note
from betareview.report.pandoc import Node, node, nodes, plain, transform, words
from betareview.report.tables import PrintedColumn, printed_table
from betareview.report.text import escape, join, md, unescape_in_tex
from betareview.resources import TEMPLATES

Body = Callable[[], str] | None

_DIALECT = pandoc.MARKDOWN + "+fenced_divs+bracketed_spans"


def shared(name: str) -> dict[str, Any]:
    """Return one of the lists that chapters share: ``references`` or ``symbols``."""
    entries: dict[str, Any] = yaml.safe_load((TEMPLATES / f"{name}.yaml").read_bytes())
    return entries


def _one_line(text: str) -> str:
    return " ".join(str(escape(text)).split("\n")).strip()


class Commands:
    """The commands of one report, which remember what has been cited and placed."""

    def __init__(self, notes: Mapping[str, Note], charts: Iterable[Chart]) -> None:
        self._unplaced = dict(notes)
        self._heights = {chart.name: chart.height for chart in charts}
        self._bibliography = shared("references")
        self._marks: list[Callable[[list[Node]], Node | list[Node]]] = []
        self.cited: set[str] = set()

    def by_name(self) -> dict[str, Callable[..., str]]:
        """Return the commands under the names that templates use."""
        names = (
            "label",
            "ref",
            "table",
            "figure",
            "equation",
            "cite",
            "note",
            "bibliography",
            "place",
        )
        return {name: getattr(self, name) for name in names}

    def label(self, name: str) -> Markup:
        """Name the heading that this ends."""
        return self._inline(node("Label", name))

    def ref(self, label: str) -> Markup:
        """Refer to a section, table, figure or equation by its number."""
        return self._inline(node("Reference", label))

    def table(
        self,
        label: str,
        data: pd.DataFrame | Iterable[object],
        columns: Sequence[PrintedColumn],
        caption: str = "",
        caller: Body = None,
        **options: Any,
    ) -> Markup:
        """Place a numbered table, unless it has no rows."""
        if (printed := printed_table(data, columns, **options)) is None:
            return md("")
        marks = {"label": label, "over": printed.over, "shades": printed.shades}

        def captioned(blocks: list[Node]) -> Node:
            title, grid, *remarks = blocks
            parts = {"caption": title["c"], "remarks": [remark["c"] for remark in remarks]}
            return node("TableBlock", grid["c"] | parts | marks)

        return self._block(captioned, _one_line(caller() if caller else caption), printed.markdown)

    def figure(self, name: str, alt: str, caption: str = "", caller: Body = None) -> Markup:
        """Place one of the chapter's charts."""

        def picture(blocks: list[Node]) -> Node:
            file, size = f"figures/{name}.png", (TEXT_WIDTH, self._heights[name])
            return structure.picture(name, blocks[0]["c"], plain(blocks[1]), file, size)

        if name not in self._heights:
            raise ValueError(f"No chapter has a chart called '{name}'")
        return self._block(picture, _one_line(caller() if caller else caption), _one_line(alt))

    def equation(self, label: str | None = None, latex: str = "", caller: Body = None) -> Markup:
        """Display LaTeX, with a number if it has a label."""
        tex = unescape_in_tex(str(caller() if caller else latex))
        return self._block(lambda _: structure.equation(tex, label))

    def cite(self, key: str, where: str = "") -> str:
        """Name a work of the shared bibliography, and have it listed."""
        work = self._bibliography[key]
        self.cited.add(work["entry"])
        return join(filter(None, (work["cited"], where)), ", ")

    def note(self, name: str) -> Markup:
        """Place one of the author's notes, if there is one and it has no place yet."""
        note = self._unplaced.pop(name, None)
        return md("") if note is None else self._block(lambda _: {"t": "Placed", "note": note})

    def bibliography(self, works: Iterable[str]) -> Markup:
        """List works in order, with each paragraph or item of the author's note "references"."""
        note = self._unplaced.pop("references", None)

        def listed(cited: list[Node]) -> list[Node]:
            own = note.under({"level": 1, "text": words("References")}) if note else []
            own = transform(own, {"BulletList": _items, "OrderedList": lambda c: _items(c[1])})
            entries = [block for block in (*cited, *own) if block["t"] == "Para"]
            entries.sort(key=lambda entry: (plain(entry).casefold(), plain(entry)))
            return [node("Bibliography", entries), *(b for b in own if b["t"] != "Para")]

        return self._block(listed, *sorted(works))

    def place(self, what: str) -> Markup:
        """Mark where the frame has its ``Contents``, ``OtherNotes`` or ``Appendices``."""
        return self._block(lambda _: node(what))

    def blocks(self, markdown: str) -> list[Node]:
        """Return the report's Markdown as blocks, with every mark replaced."""

        def replaced(marked: list[Any]) -> Node | list[Node]:
            (_, _, attributes), contents = marked
            return self._marks[int(dict(attributes)["mark"])](contents)

        parsed = structure.tidy(pandoc.read(markdown, _DIALECT))
        blocks: list[Node] = []
        parent: dict[str, Any] = {}
        for block in transform(parsed, {"Span": replaced, "Div": replaced, "Header": _heading}):
            if block["t"] == "Placed":
                blocks += block["note"].under(parent)
            elif block["t"] == "OtherNotes":
                blocks += (b for _, note in sorted(self._unplaced.items()) for b in note.alone())
            else:
                parent = block["c"] if block["t"] == "Heading" else parent
                blocks.append(block)
        return blocks

    def _inline(self, inline: Node) -> Markup:
        self._marks.append(lambda _: inline)
        return md(f"[]{{mark={len(self._marks) - 1}}}")

    def _block(self, make: Callable[[list[Node]], Node | list[Node]], *paragraphs: str) -> Markup:
        self._marks.append(make)
        fence = f"::: {{mark={len(self._marks) - 1}}}"
        return md("\n\n".join(["", fence, *map(str, paragraphs), ":::", ""]))


def _items(items: list[list[Node]]) -> list[Node]:
    return [node("Para", b["c"]) if b["t"] == "Plain" else b for item in items for b in item]


def _heading(header: list[Any]) -> Node:
    level, _, inlines = header
    label = next((found["c"] for found in nodes(inlines, "Label")), "")
    text = structure.trimmed([inline for inline in inlines if inline["t"] != "Label"])
    return structure.heading(level, text, label)
