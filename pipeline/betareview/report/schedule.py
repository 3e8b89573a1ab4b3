"""The schedule of changes between two revisions: what it says, and its document."""

from dataclasses import dataclass

from betareview.report import pictures, structure
from betareview.report.commands import Commands
from betareview.report.document import Document
from betareview.report.templating import environment
from betareview.report.text import printable
from betareview.study.model import Study


@dataclass(frozen=True)
class Change:
    """One thing that differs. ``old`` is blank for what is added, and ``new`` for what is removed.

    Attributes:
        place: Its table, setting group, note or file.
        row: Which row, by its key.
        item: Which column or setting, or blank for the whole row.
    """

    place: str
    row: str
    item: str
    old: str
    new: str


@dataclass(frozen=True)
class RowCounts:
    """How many rows of one table differ."""

    place: str
    changed: int
    added: int
    removed: int


@dataclass(frozen=True)
class Revision:
    """What tells one side from the other."""

    title: str
    revision: str
    date: str
    fingerprint: str


@dataclass(frozen=True)
class Schedule:
    """Everything that differs, in the order in which it matters.

    Attributes:
        results: The largest movements in the main result tables.
        result_tallies: Every result table that differs.
        inputs: The first changes of each input table, and every changed setting.
        cautions: Why some part could not be compared.
    """

    old: Revision
    new: Revision
    verdicts: tuple[Change, ...]
    results: tuple[Change, ...]
    result_tallies: tuple[RowCounts, ...]
    inputs: tuple[Change, ...]
    input_tallies: tuple[RowCounts, ...]
    notes: tuple[Change, ...]
    library: tuple[str, ...]
    software: tuple[str, ...]
    cautions: tuple[str, ...]

    @property
    def is_empty(self) -> bool:
        parts = (self.verdicts, self.result_tallies, self.inputs, self.notes)
        return not any((*parts, self.library, self.software, self.cautions))


def schedule_document(schedule: Schedule, study: Study) -> Document:
    """Return the schedule, with the title block and logo of the new revision's study."""
    commands = Commands({}, [])
    markdown = environment(commands.by_name()).get_template("schedule.md.j2").render(s=schedule)
    names = ("reference", "revision", "date", "author", "client")
    given = {name.capitalize(): printable(getattr(study.settings.report, name)) for name in names}
    title = " ".join(printable(f"Schedule of changes: {schedule.new.title}").split())
    logo = pictures.logo(study)
    return Document(
        title,
        {name: text.strip() for name, text in given.items() if text.strip()},
        schedule.new.fingerprint,
        logo.file if logo else "",
        structure.numbered(commands.blocks(markdown)),
    )
