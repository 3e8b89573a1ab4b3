"""``betareview diff``: what a revision changed, and the schedule that says so."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

from betareview.analyses.results import declared_table
from betareview.report.schedule import Change, Revision, RowCounts, Schedule, schedule_document
from betareview.study.model import Study
from betareview.workflow.comparison import UnreadableError, compare
from betareview.workflow.files import move, write_file
from betareview.workflow.revisions import inputs, results
from betareview.workflow.revisions.sides import Side, opened
from betareview.workflow.software import software_changes
from betareview.workflow.stored_library import row_changes

__all__ = ["compare_revisions", "write_schedule"]

_NAME = "changes"


def _revision(side: Side) -> Revision:
    settings = side.typed.study.settings
    report = settings.report
    return Revision(settings.title, report.revision, report.date, side.manifest.fingerprint)


def _results(
    old: Side, new: Side, cautions: list[str]
) -> tuple[list[Change], list[Change], list[RowCounts]]:
    verdicts: list[Change] = []
    movements: list[Change] = []
    tallies = []
    same_release = old.manifest.version == new.manifest.version
    for name in results.in_order({*old.results, *new.results}):
        declared = declared_table(name)
        try:
            tables = [side.results[name]() for side in (old, new) if name in side.results]
        except UnreadableError as error:
            cautions.append(f"The result table {name} cannot be read: {error}.")
            continue
        if len(tables) == 1:
            if not same_release:  # a table that only the later release writes is no change
                continue
            tables.insert(name in old.results, tables[0].iloc[:0])
        compared = compare(tables[0], tables[1], declared, tolerant=True)
        verdicts += results.turned(name, compared)
        movements += results.moved(name, compared)
        tally = results.tally(name, compared)
        tallies += [tally] * bool(tally.changed or tally.added or tally.removed)
    return sorted(verdicts, key=lambda change: not results.is_graver(change)), movements, tallies


def _library(old: Side, new: Side) -> Iterator[str]:
    """Yield the rows of the library that differ, in the tables that either side draws on."""
    used = {
        place
        for side in (old, new)
        for table in side.manifest.library_rows.values()
        for place in table["rows"]
    }
    for change in row_changes(old.library, new.library):
        yield f"{change}{' The study uses this row.' * (change.place in used)}"


def _cautions(side: Side, which: str) -> Iterator[str]:
    for name in side.altered:
        yield f"In the {which} report, {name} is not as it was built."
    for fault in side.typed.faults[:3]:
        yield f"Of the {which} inputs, this could not be read: {fault.place}: {fault.fault}"


def compare_revisions(old: str | Path, new: str | Path) -> tuple[Schedule, Study]:
    """Return what differs between two reports or studies, and the later one's study.

    Raises:
        InputError: If either is neither a report nor a study that can be used.
    """
    with opened(old) as before, opened(new) as after:
        cautions = [*_cautions(before, "earlier"), *_cautions(after, "later")]
        verdicts, movements, tallies = _results(before, after, cautions)
    was, now = before.typed.study, after.typed.study
    rows, many = inputs.table_changes(was, now)
    schedule = Schedule(
        old=_revision(before),
        new=_revision(after),
        verdicts=tuple(verdicts),
        results=tuple(movements),
        result_tallies=tuple(tallies),
        inputs=(*rows, *inputs.setting_changes(was, now)),
        input_tallies=tuple(many),
        notes=tuple(inputs.note_changes(was, now)),
        library=tuple(_library(before, after)),
        software=tuple(software_changes(before.manifest.software, after.manifest.software)),
        cautions=tuple(cautions),
    )
    return schedule, now


def write_schedule(schedule: Schedule, study: Study, folder: Path) -> list[str]:
    """Write it in Word, PDF and Markdown. Return a remark on each file that was in the way."""
    from betareview.report import pictures
    from betareview.report.markdown import to_markdown
    from betareview.report.pdf import to_pdf
    from betareview.report.word import to_word

    document = schedule_document(schedule, study)
    files = {
        f"{_NAME}.docx": to_word(document, study, {}),
        f"{_NAME}.pdf": to_pdf(document, study, {}),
        f"{_NAME}.md": to_markdown(document).encode(),
    }
    if document.logo:
        files[document.logo] = pictures.study_images(study)[document.logo]
    remarks = []
    for name, content in files.items():
        (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and (path.is_dir() or path.read_bytes() != content):
            copies = (
                path.with_stem(f"{path.stem} (earlier{f', {n}' * (n > 1)})") for n in count(1)
            )
            move(path, kept := next(copy for copy in copies if not copy.exists()))
            remarks.append(f"{name} held something else, which is kept as {kept}.")
        write_file(path, content)
    return remarks
