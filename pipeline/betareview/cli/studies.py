"""The commands that read or start a study."""

import math
import shutil
import sys
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from betareview import api
from betareview.cli.console import counted, emit, emit_bytes, say, say_problems
from betareview.resources import BLANKS

Study = Annotated[str, typer.Argument(help="A study's folder, or the name of a shipped study.")]


def table(
    study: Study,
    name: Annotated[
        str | None, typer.Argument(help="A result table, such as beta. Without one, list them.")
    ] = None,
    pretty: Annotated[
        bool, typer.Option("--pretty", help="Print it rounded and aligned, for people.")
    ] = False,
) -> None:
    """Print one result table as CSV, at full precision."""
    from betareview.analyses.results import Results, all_tables
    from betareview.report.csv_text import csv_chunks
    from betareview.study.load import load_study
    from betareview.workflow.tables import result_table, standing_doubts

    loaded = load_study(study)
    say_problems(loaded.warnings)
    if name is None:
        titles = {table.name: table.title for table in all_tables(loaded)}
        width = max(map(len, titles))
        emit("\n".join(f"{name:{width}}  {title}" for name, title in titles.items()))
        return
    results = Results(loaded)
    frame = result_table(results, name)
    say_problems(standing_doubts(results))
    if pretty:
        from betareview.cli.pretty import pretty_lines

        room = shutil.get_terminal_size().columns if sys.stdout.isatty() else math.inf
        emit("\n".join(pretty_lines(frame, results.table(name).key, room)))
    else:
        emit_bytes(csv_chunks(frame))


def check(
    study: Study,
    tables: Annotated[
        bool, typer.Option("--tables", help="Also show how each table was understood.")
    ] = False,
) -> None:
    """List every problem in a study's input."""
    if tables:
        emit("\n".join(_readings(study)))
    problems = api.check(study)
    say_problems(problems)
    warnings = sum(problem.warning for problem in problems)
    faults = len(problems) - warnings
    found = counted(faults, "problem") if faults else "No problems"
    say(f"{found}, {counted(warnings, 'warning')}." if warnings else f"{found}.")
    if faults:
        raise typer.Exit(2)


def _readings(study: str) -> Iterator[str]:
    from betareview.study.load import read_as_typed

    for name, (file, read) in read_as_typed(study).readings.items():
        left_out = f", and {read.rows_left_out:,} left out" if read.rows_left_out else ""
        rows = counted(read.rows_read, "row")
        yield f"{name}: {file}, header in row {read.header_row}; {rows} read{left_out}"
        used = (
            column if typed == column else f"'{typed}' as {column}"
            for typed, column in read.columns
        )
        yield f"  Used: {', '.join(used)}"
        if read.ignored:
            yield f"  Ignored: {', '.join(map(repr, read.ignored))}"


class Blank(StrEnum):
    """The kinds of study that can be started from example rows."""

    REVIEW = "review"
    SUBMISSION = "submission"


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that is new or empty.")],
    source: Annotated[
        str | None,
        typer.Option("--from", metavar="STUDY", help="The study to copy; by default as2870."),
    ] = None,
    blank: Annotated[
        Blank | None,
        typer.Option(case_sensitive=False, help="Start from example rows, with no prose."),
    ] = None,
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Put the tables in one workbook.")] = False,
) -> None:
    """Start a study from example rows, or from a working study."""
    from betareview.study.new import new_study

    if blank and source:
        raise typer.BadParameter("Give either --blank or --from.")
    source = source or "as2870"
    new_study(folder, BLANKS / blank if blank else source, xlsx)
    origin = f"as a blank {blank}" if blank else f"from {source}"
    quoted = f'"{folder}"' if " " in str(folder) else folder
    say(f"Started {folder} {origin}. Edit it, and then run: betareview build {quoted}")
