"""A study and its results → the report's ``Document``."""

import math
import re
import unicodedata

from betareview.errors import InputError, Problem
from betareview.report import pictures, structure
from betareview.report.chapters import all_charts, all_verdicts, module_of
from betareview.report.commands import Commands, shared
from betareview.report.document import Document
from betareview.report.kit import Results
from betareview.report.notes import read_notes
from betareview.report.pandoc import Node, node, plain
from betareview.report.templating import BLOCKS, blocks_of, environment
from betareview.report.text import md, printable
from betareview.study.model import Study

verdicts = all_verdicts
note_images = pictures.study_images

_DETAILS = ("reference", "revision", "date", "author", "client")
_SYMBOL = re.compile(r"(\$(.+?)\$)(?::\s*(.+))?")
_TEX_STYLE = re.compile(r"\\(bar|hat|tilde|overline|math\w+|text\w*|operatorname)\b|\\var|[{}\s]")
_GREEK = {
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}

# Page one, in centimetres, with a little to spare for the way each program sets it.
_PAGE_HEIGHT = 23.3
_LINE_HEIGHT = 0.5
_PARAGRAPH_GAP = 0.2
_LINE_CHARACTERS = 98
_TITLE_CHARACTERS = 46


def _symbol_order(symbol: str) -> tuple[str, str]:
    """Sort Latin before Greek, each by its alphabet, whatever the case or accent."""
    bare = _TEX_STYLE.sub(lambda found: "\\" if found[0] == r"\var" else "", symbol)
    letters = re.sub(r"\\([a-z]+)", lambda name: _GREEK.get(name[1], name[1]), bare.lower())
    return letters.strip("$"), symbol


def _symbols(lines: str) -> list[dict[str, str]]:
    """Merge the chapters' symbols. One that is used in two senses keeps both."""
    usual = shared("symbols")
    meanings: dict[str, dict[str, None]] = {}
    for line in filter(None, map(str.strip, lines.split("\n"))):
        if (found := _SYMBOL.fullmatch(line)) is None:
            raise ValueError(f"'{line}' is not a symbol and its meaning")
        meanings.setdefault(found[1], {})[found[3] or usual[found[2]]] = None
    return [
        {"symbol": md(symbol), "meaning": md("&#0010;".join(meanings[symbol]))}
        for symbol in sorted(meanings, key=_symbol_order)
    ]


def _warnings(study: Study) -> list[Problem]:
    """Leave out warnings about stray files, which a rebuild from the stored inputs cannot see."""
    read = ("library", *study.files)
    return [
        w
        for w in study.warnings
        if w.file.partition(", ")[0].partition(" ")[0] in read or w.file in read
    ]


def _merged(chapters: list[dict[str, str]]) -> dict[str, str]:
    """Join each block of the chapters. Only the first lead figure goes on page one."""
    for later in [chapter for chapter in chapters if chapter["lead"]][1:]:
        later["body"], later["lead"] = f"{later['body']}\n\n{later['lead']}", ""
    return {
        block: "\n\n".join(chapter[block] for chapter in chapters if chapter[block])
        for block in BLOCKS
    }


def _height(block: Node) -> float:
    """Estimate the height of a block of prose."""
    if block["t"] == "BulletList":
        return sum(_height(inner) for item in block["c"] for inner in item)
    if block["t"] == "Grid":
        return (len(block["c"]["rows"]) + 2) * (_LINE_HEIGHT + _PARAGRAPH_GAP)
    if block["t"] == "Picture":
        return _PAGE_HEIGHT
    lines = math.ceil(len(plain(block)) / _LINE_CHARACTERS) if block["t"] != "Equation" else 2
    return (lines + (block["t"] == "Heading")) * _LINE_HEIGHT + _PARAGRAPH_GAP


def _with_page_one(blocks: list[Node], room: float, heights: dict[str, float]) -> list[Node]:
    """Keep the lead figure on page one, by moving it ahead of findings that would push it off."""
    end = next(index for index, block in enumerate(blocks) if block["t"] == "Contents")
    prose, lead = blocks[:end], []
    if prose[-1]["t"] == "Picture" and prose[-1]["c"]["label"] in heights:
        lead = [prose.pop()]
        room -= heights[lead[0]["c"]["label"]] + 3 * _LINE_HEIGHT
    before: list[Node] = []
    after: list[Node] = []
    for block in prose:
        is_list = block["t"] == "BulletList"
        for piece in [node("BulletList", [item]) for item in block["c"]] if is_list else [block]:
            room -= _height(piece)
            side = before if room >= 0 or not before else after
            if is_list and side and side[-1]["t"] == "BulletList":
                side[-1]["c"] += piece["c"]
            else:
                side.append(piece)
    while after and len(before) > 1 and before[-1]["t"] == "Heading":
        after.insert(0, before.pop())
    # Findings that run on to page two share it with the contents.
    return [*before, *lead, *after, node("Contents", {"new_page": not after}), *blocks[end + 1 :]]


def compose(study: Study, results: Results, fingerprint: str) -> Document:
    """Return the report.

    Raises:
        InputError: If a note, the logo or the styles cannot be used.
    """
    notes, problems = read_notes(study, results)
    if problems:
        raise InputError(problems)
    heights = {chart.name: chart.height for chart in all_charts(study, results)}
    commands = Commands(notes, heights)
    jinja = environment({"study": study, "results": results, **commands.by_name()})
    chapters = _merged(
        [
            blocks_of(jinja, f"chapters/{name}.md.j2", module_of(name).facts(study, results))
            for name in study.analyses
        ]
    )
    works = commands.cited.union(filter(None, map(str.strip, chapters["references"].split("\n"))))
    markdown = jinja.get_template("report.md.j2").render(
        chapters={block: md(text) for block, text in chapters.items()},
        symbols=_symbols(chapters["symbols"]),
        references=[md(work) for work in sorted(works, key=lambda work: (work.casefold(), work))],
        warnings=_warnings(study),
        fingerprint=fingerprint,
    )
    title = " ".join(printable(study.settings.title).split())
    given = {name: printable(getattr(study.settings.report, name)).strip() for name in _DETAILS}
    details = {name.capitalize(): text for name, text in given.items() if text}
    logo = pictures.logo(study)
    title_lines = 2 * math.ceil(len(title) / _TITLE_CHARACTERS) + len(details) + 2
    room = _PAGE_HEIGHT - title_lines * _LINE_HEIGHT - (2 if logo else 0)
    blocks = structure.numbered(_with_page_one(commands.blocks(markdown), room, heights))
    return Document(title, details, fingerprint, logo[0].file if logo else "", blocks)
