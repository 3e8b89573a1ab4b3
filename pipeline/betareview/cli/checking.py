"""The commands for whoever checks a report."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from betareview.cli.console import emit, say

if TYPE_CHECKING:
    from betareview.workflow.reproduction import Reproduction

_MOST_SOFTWARE = 12


def reproduce(
    report: Annotated[
        Path, typer.Argument(metavar="REPORT_DIR", help="A report's folder, or its zip file.")
    ],
) -> None:
    """Rebuild a report from its stored inputs, and name what differs."""
    from betareview.cli.progress import display
    from betareview.workflow import reproduction

    with display(named=False) as shown:
        found = reproduction.reproduce(report, shown)
    say(f"\n{_headline(found)}" if shown.used else _headline(found))
    _list("", found.differences)
    _list("These corrections apply to it:", found.corrections)
    _list("Its inputs now raise doubts that it does not list:", found.doubts)
    _list("Built with this version, it would find:", found.findings)
    _list("The present library differs from the one it was built with:", found.library)
    if found.software:
        named, rest = found.software[:_MOST_SOFTWARE], len(found.software) - _MOST_SOFTWARE
        more = f"; and {rest} more" if rest > 0 else ""
        say(f"The software has changed since it was built: {'; '.join(named)}{more}.")
    if found.outcome == "different":
        raise typer.Exit(1)


def diff(
    old: Annotated[
        str, typer.Argument(help="The earlier report's folder or zip file, or a study.")
    ],
    new: Annotated[str, typer.Argument(help="The later one.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Also write a schedule of changes there, to lodge."),
    ] = None,
) -> None:
    """Show what a revision changed: verdicts, results, inputs, notes, library and software."""
    from betareview.cli.changes import lines
    from betareview.workflow.revisions import compare_revisions, write_schedule

    if out and out.is_file():
        raise typer.BadParameter("It is a file. Name a folder.", param_hint="'--out'")
    schedule, study = compare_revisions(old, new)
    emit("\n".join(lines(schedule)))
    if out:
        for remark in write_schedule(schedule, study, out):
            say(f"Warning: {remark}")
        say(f"The schedule is {out / 'changes.docx'}, with changes.pdf and changes.md beside it.")


def _headline(found: "Reproduction") -> str:
    from betareview.workflow.comparison import RELATIVE_TOLERANCE

    if found.outcome == "identical":
        return "Identical: every file was rebuilt byte for byte."
    if found.outcome == "equivalent":
        return (
            "The same numbers: every result agrees within 1 part in "
            f"{1 / RELATIVE_TOLERANCE:,.0f}. The documents and figures are as they were built, but "
            "other software does not give their bytes."
        )
    if found.only_resaved:
        return (
            "The inputs and results agree. Only these files differ, as they do once Word, Excel "
            "or SharePoint has saved them:"
        )
    if found.corrections:
        return "Different: the release that built the report has been corrected since."
    return "Different: the report is not what its inputs give."


def _list(heading: str, lines: Sequence[str]) -> None:
    if heading and lines:
        say(heading)
    for line in lines:
        say(f"  {line}")
