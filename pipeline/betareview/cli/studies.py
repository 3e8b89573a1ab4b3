"""The commands that read or start a study."""

from typing import Annotated

import typer

from betareview import api
from betareview.cli.console import counted, emit, say, say_problems

Study = Annotated[str, typer.Argument(help="A study's folder, or the name of a shipped study.")]


def table(
    study: Study, name: Annotated[str, typer.Argument(help="A result table, such as beta.")]
) -> None:
    """Print one result table as CSV, at full precision."""
    from betareview.report.csv_text import csv_text
    from betareview.study.load import load_study
    from betareview.workflow.tables import result_table

    loaded = load_study(study)
    say_problems(loaded.warnings)
    emit(csv_text(result_table(loaded, name)))


def check(study: Study) -> None:
    """List every problem in a study's input."""
    problems = api.check(study)
    say_problems(problems)
    warnings = sum(problem.warning for problem in problems)
    faults = len(problems) - warnings
    found = counted(faults, "problem") if faults else "No problems"
    say(f"{found}, {counted(warnings, 'warning')}." if warnings else f"{found}.")
    if faults:
        raise typer.Exit(2)
