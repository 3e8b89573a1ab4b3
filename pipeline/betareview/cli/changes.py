"""What ``betareview diff`` prints."""

from collections.abc import Iterator, Sequence

from betareview.cli.console import counted
from betareview.report.schedule import Change, RowCounts, Schedule
from betareview.report.text import from_the_change

_MOST_LINES = 60
_LONGEST_VALUE = 160


def _change(change: Change) -> str:
    subject = ", ".join(filter(None, (change.place, change.row)))
    old, new = from_the_change(change.old, change.new, _LONGEST_VALUE)
    if change.item in ("added", "removed"):
        return f"{subject}: {change.item}, {old or new}"
    item = f"{change.item} " if change.item else ""
    return f"{subject}: {item}{old or '(none)'} → {new or '(none)'}"


def _tally(tally: RowCounts) -> str:
    counts = {"changed": tally.changed, "added": tally.added, "removed": tally.removed}
    return f"{tally.place}: " + ", ".join(
        f"{counted(n, 'row')} {how}" for how, n in counts.items() if n
    )


def _part(heading: str, lines: Sequence[str], nothing: str = "") -> Iterator[str]:
    if lines or nothing:
        yield heading if lines else nothing
    yield from (f"  {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield f"  … and {len(lines) - _MOST_LINES:,} more."


def lines(schedule: Schedule) -> Iterator[str]:
    """Yield the changes, the verdicts first."""
    if schedule.is_empty:
        yield "Nothing has changed."
        return
    yield from _part(
        "Verdicts that turned", [*map(_change, schedule.verdicts)], "No verdict turned."
    )
    yield from _part("Results that moved", [*map(_change, schedule.results)])
    tallies = [*map(_tally, schedule.result_tallies)]
    yield from _part("Result tables that differ", tallies, "No result moved.")
    yield from _part(
        "Inputs", [*map(_tally, schedule.input_tallies), *map(_change, schedule.inputs)]
    )
    yield from _part("Notes", [*map(_change, schedule.notes)])
    yield from _part("Library", schedule.library)
    yield from _part("Software", schedule.software)
    yield from _part("Take care", schedule.cautions)
