"""A study and its results → the report's ``Document``."""

import re
import unicodedata
from dataclasses import dataclass, replace

from betareview.errors import InputError
from betareview.report import pictures, structure
from betareview.report.chapters import all_charts, module_of, subject_of
from betareview.report.commands import Commands, shared
from betareview.report.document import Document
from betareview.report.kit import Results
from betareview.report.notes import read_notes
from betareview.report.page_one import shared_out
from betareview.report.pages import with_page_one
from betareview.report.templating import BLOCKS, blocks_of, environment
from betareview.report.text import md, printable
from betareview.study.model import Study

_DETAILS = ("reference", "revision", "date", "author", "client")
_SUBJECT_FIRST = ("findings", "conclusions", "recommendations")
_FRAMES_SYMBOLS = (r"$\beta$", "$p_f$", r"$\Phi$")
_MOST_CAUTIONS = 20
_SYMBOL = re.compile(r"(\$(.+?)\$)(?::\s*(.+))?")
_TEX_STYLE = re.compile(r"\\(bar|hat|tilde|overline|math\w+|text\w*|operatorname)\b|\\var|[{}\s]")
_GREEK = {
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}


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


@dataclass(frozen=True)
class Unread:
    """The rows of a table's file that its settings leave out, and the rule for those they keep."""

    table: str
    rows: int
    only: tuple[tuple[str, tuple[str, ...]], ...]
    filled: tuple[str, ...]


@dataclass(frozen=True)
class Frame:
    """What the frame of the report needs to know.

    Attributes:
        notes: The names of the author's notes.
        cautions: The first warnings about the input's content. Those on its layout stay out.
        caution_count: How many there are in all.
        has_check: Whether the check workbook works any of its analyses.
    """

    notes: frozenset[str]
    cautions: tuple[str, ...]
    caution_count: int
    unread: tuple[Unread, ...]
    has_check: bool


def _frame(study: Study) -> Frame:
    return Frame(
        frozenset(study.notes),
        tuple(map(str, study.cautions[:_MOST_CAUTIONS])),
        len(study.cautions),
        tuple(
            Unread(name, rows, tuple(given.only.items()), given.skip_if_blank)
            for name, rows in study.filtered.items()
            if (given := study.settings.tables.get(name))
        ),
        has_check=not {"review", "verification"}.isdisjoint(study.analyses),
    )


def _merged(chapters: dict[str, dict[str, str]], subject: str) -> dict[str, str]:
    """Join each block of the chapters. Only the first lead figure goes on page one."""
    in_order = list(chapters.values())
    by_weight = [
        chapters[name]
        for name in sorted(chapters, key=lambda name: (name != "proposal", name != subject))
    ]
    for later in [chapter for chapter in by_weight if chapter["lead"]][1:]:
        later["body"], later["lead"] = f"{later['body']}\n\n{later['lead']}", ""
    return {
        block: "\n\n".join(
            chapter[block]
            for chapter in (by_weight if block in _SUBJECT_FIRST else in_order)
            if chapter[block]
        )
        for block in BLOCKS
    }


def compose(study: Study, results: Results, fingerprint: str) -> Document:
    """Return the report.

    Raises:
        InputError: If a note, the logo or the styles cannot be used.
    """
    notes, problems = read_notes(study, results)
    if problems:
        raise InputError(problems)
    commands = Commands(notes, all_charts(study, results))
    subject = subject_of(study)
    jinja = environment(
        {"study": study, "results": results, "subject": subject, **commands.by_name()}
    )
    written = {
        name: blocks_of(jinja, f"chapters/{name}.md.j2", module_of(name).facts(study, results))
        for name in study.analyses
    }
    chapters = _merged(written, subject) | {"further_findings": ""}
    if "review" in study.analyses:
        findings = {name: blocks["findings"] for name, blocks in written.items()}
        chapters["findings"], chapters["further_findings"] = shared_out(findings, subject)
    works = commands.cited.union(filter(None, map(str.strip, chapters["references"].split("\n"))))
    markdown = jinja.get_template("report.md.j2").render(
        chapters={block: md(text) for block, text in chapters.items()},
        symbols=_symbols("\n".join([*_FRAMES_SYMBOLS, chapters["symbols"]])),
        references=works,
        frame=_frame(study),
        fingerprint=fingerprint,
    )
    title = " ".join(printable(study.settings.title).split())
    given = {name: printable(getattr(study.settings.report, name)).strip() for name in _DETAILS}
    details = {name.capitalize(): text for name, text in given.items() if text}
    logo = pictures.logo(study)
    blocks = structure.numbered(commands.blocks(markdown))
    draft = Document(title, details, fingerprint, logo.file if logo else "", blocks)
    return replace(draft, blocks=with_page_one(draft))
