"""The author's notes → blocks of the report. A note is parsed alone, as data, and never run."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any
from urllib.parse import unquote

from betareview.errors import Problem
from betareview.report import pandoc, pictures, structure
from betareview.report.as_typed import as_typed, overfull_rows
from betareview.report.document import TEXT_WIDTH
from betareview.report.house_style import style_problems
from betareview.report.kit import Results
from betareview.report.pandoc import NO_ATTRIBUTES, Node, node, nodes, plain, transform, words
from betareview.report.placeholders import filled
from betareview.report.tex import unusable
from betareview.report.text import capital, printable
from betareview.study.model import Study

_TALLEST_PICTURE = 18.0  # cm
_DEEPEST_TREE = 100  # about twenty levels of lists
_FRONT_MATTER = re.compile(r"\A---\n\w[\w-]*:.*?\n(---|\.\.\.)$", re.DOTALL | re.MULTILINE)
_FOOTNOTE = re.compile(r"\[\^[^\]\s]{1,999}\]:((?:(?!\n *\n\S|\n\[\^\S{1,999}\]:).)*)", re.DOTALL)
_WEB_ADDRESS = re.compile(r"(https?://|mailto:)[^\s\"<>\\]+", re.IGNORECASE)
_CAPTION = "Table:"


class Note:
    """One note, parsed.

    Attributes:
        blocks: Its text, with headings at the levels that were typed.
        problems: What stops it from being printed.
    """

    def __init__(self, name: str, study: Study, results: Results) -> None:
        self._name, self._study = name, study
        self._file, self._text = f"notes/{name}.md", printable(study.notes[name])
        markdown, self.problems = filled(self._text, self._file, results)
        for line in overfull_rows(self._text):
            fault = "This row of a table has more cells than its header, so some would not print."
            cure = "Add a column, or write \\| for a bar inside a cell."
            self.problems.append(Problem(self._file, fault, cure, line, correction="misread-cell"))
        self.blocks: list[Node] = []
        try:
            self.blocks = self._parsed(as_typed(_FRONT_MATTER.sub("", markdown)))
        except pandoc.PandocError:
            fault = "It expands to more text than a report can hold."
            self.problems.append(Problem(self._file, fault, "Shorten it, or repeat fewer links."))
        except RecursionError:
            fault = "Its lists, quotations or emphasis are nested too deeply."
            self.problems.append(Problem(self._file, fault, "Use at most ten levels."))

    def under(self, parent: dict[str, Any]) -> list[Node]:
        """Return its blocks to go under a heading, without a title that only repeats it."""
        blocks = self.blocks
        if blocks and blocks[0]["t"] == "Heading":
            title = plain(blocks[0]["c"]["text"]).casefold()
            if title in plain(parent["text"]).casefold() or title == self._name.casefold():
                blocks = blocks[1:]
        return _from_level(parent["level"] + 1, blocks)

    def alone(self) -> list[Node]:
        """Return its blocks as a section, titled by its first heading or else by its name."""
        levels = [block["c"]["level"] for block in self.blocks if block["t"] == "Heading"]
        if not self.blocks or (self.blocks[0]["t"] == "Heading" and levels[0] == min(levels)):
            return _from_level(1, self.blocks)
        title = re.sub(r"[-_\s]+", " ", re.sub(r"^\d{1,2}[-_. ]+(?=\D)", "", self._name)).strip()
        heading = structure.heading(1, words(printable(capital(title)) or "Note"))
        return [heading, *_from_level(2, self.blocks)]

    def _parsed(self, markdown: str) -> list[Node]:
        for footnote in _FOOTNOTE.finditer(markdown):
            if "[^" in footnote[1]:  # pandoc never finishes one that refers to itself
                self._refuse(footnote[0], "A footnote has a footnote.", "Join the two.")
                return []
        blocks = pandoc.read(markdown, trusted=False)
        _check_depth(blocks)
        blocks = transform(structure.tidy(blocks), {"Link": _link})
        for tex, why in unusable(maths["c"][1] for maths in nodes(blocks, "Math")):
            shown = " ".join(tex.split())[:60]
            cure = "Correct its LaTeX, or write \\$ for a dollar sign."
            self._refuse(tex, f"The formula '{shown}' {why}.", cure)
        blocks = _captioned([piece for block in blocks for piece in self._top_level(block)])
        nested: pandoc.Handlers = {
            "Header": lambda c: node("Para", [node("Strong", c[2])]),
            "Image": self._misplaced,
            "Math": lambda c: node("Math", [node("InlineMath"), c[1]]),
        }
        checked: list[Node] = transform(blocks, nested)
        return checked

    def _top_level(self, block: Node) -> Iterator[Node]:
        """Yield a block, with its images and displayed maths lifted out to be numbered."""
        if block["t"] == "Header":
            if text := structure.trimmed(transform(block["c"][2], {"Note": lambda _: []})):
                yield structure.heading(block["c"][0], text)
        elif block["t"] != "Para":
            yield block
        else:
            for is_displayed, inlines in groupby(block["c"], _is_displayed):
                if is_displayed:
                    yield from (shown for inline in inlines for shown in self._displayed(inline))
                elif text := structure.trimmed(list(inlines)):
                    yield node("Para", text)

    def _displayed(self, inline: Node) -> list[Node]:
        if inline["t"] == "Math":
            return [structure.equation(inline["c"][1])]
        _, alt, (address, title) = inline["c"]
        path = unquote(address)
        keys = (pictures.key_of(f"notes/{path}"), pictures.key_of(path))
        data = next((self._study.files[key] for key in keys if key in self._study.files), None)
        image = None if data is None else pictures.bitmap(data)
        if image is None:
            fault = "is not a file in the study" if data is None else pictures.UNUSABLE
            cure = "Save it as PNG or JPEG in the notes folder, and give its file name."
            self._refuse(address, f"The image '{path[:200]}' {fault}.", cure)
            return []
        caption = words(title) or alt or words(path.rpartition("/")[2])
        size = image.size_within(TEXT_WIDTH, _TALLEST_PICTURE)
        return [structure.picture("", caption, plain(alt or caption), image.file, size)]

    def _misplaced(self, image: list[Any]) -> list[Node]:
        fault = "An image is inside a heading, list, link, quotation or table."
        self._refuse(image[2][0], fault, "Put it in a paragraph of its own.")
        return []

    def _refuse(self, typed: str, fault: str, cure: str) -> None:
        start = self._text.find(typed.strip().partition("\n")[0])
        line = None if start < 0 else self._text.count("\n", 0, start) + 1
        self.problems.append(Problem(self._file, fault, cure, line))


def read_notes(study: Study, results: Results) -> tuple[dict[str, Note], list[Problem]]:
    """Return the study's notes, and what stops them, its logo or its styles from being used."""
    notes = {name: Note(name, study, results) for name in study.notes}
    return notes, [*(p for note in notes.values() for p in note.problems), *style_problems(study)]


def note_problems(study: Study, results: Results) -> list[Problem]:
    """Return what stops the notes, logo or styles from being used."""
    return read_notes(study, results)[1]


def _check_depth(tree: Any, depth: int = 0) -> None:
    if depth > _DEEPEST_TREE:
        raise RecursionError
    if isinstance(tree, dict | list):
        for branch in tree.values() if isinstance(tree, dict) else tree:
            _check_depth(branch, depth + 1)


def _is_displayed(inline: Node) -> bool:
    is_maths = inline["t"] == "Math" and inline["c"][0]["t"] == "DisplayMath"
    return bool(is_maths or inline["t"] == "Image")


def _link(link: list[Any]) -> Node | list[Node]:
    """Keep a link to the web. One to a file or a script is only its text."""
    _, text, (address, _) = link
    inlines: list[Node] = text
    is_web = _WEB_ADDRESS.fullmatch(address)
    return node("Link", [NO_ATTRIBUTES, inlines, [address, ""]]) if is_web else inlines


def _captioned(blocks: list[Node]) -> list[Node]:
    """Make a paragraph that starts "Table:" the caption of the table below it, or else above."""
    kept = []
    for index, block in enumerate(blocks):
        first = block["c"][0] if block["t"] == "Para" else node("Space")
        beside = (*blocks[index + 1 : index + 2], *blocks[max(index - 1, 0) : index])
        grids = [other["c"] for other in beside if other["t"] == "TableBlock"]
        grid = next((grid for grid in grids if not grid["caption"]), None)
        if grid and first["t"] == "Str" and first["c"].startswith(_CAPTION):
            text = [*words(first["c"].removeprefix(_CAPTION)), *block["c"][1:]]
            grid.update(caption=structure.trimmed(text), label="")
        else:
            kept.append(block)
    return kept


def _from_level(level: int, blocks: list[Node]) -> list[Node]:
    """Return blocks with their highest headings at a level, and the others in step."""
    top = min((block["c"]["level"] for block in blocks if block["t"] == "Heading"), default=0)
    moved: list[Node] = transform(
        blocks, {"Heading": lambda c: node("Heading", c | {"level": c["level"] - top + level})}
    )
    return moved
