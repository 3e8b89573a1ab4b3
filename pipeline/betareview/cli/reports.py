"""The commands that build and rebuild reports."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from betareview.cli.console import counted, say, say_problems
from betareview.errors import InputError

if TYPE_CHECKING:
    from betareview.workflow.launch import Outcome

_PASSED_ON = "betareview.snakemake_options"
_MAIN_FILES = ("report.docx", "report.pdf", "report.md", "results.xlsx")


class PassingOn(TyperCommand):
    """A command that keeps whatever follows ``--`` apart from its own arguments."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        split = args.index("--") if "--" in args else len(args)
        ctx.meta[_PASSED_ON] = args[split + 1 :]
        return super().parse_args(ctx, args[:split])


def build(
    context: typer.Context,
    studies: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="STUDY", help="Folders, or shipped studies. None means all shipped ones."
        ),
    ] = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Each report gets a folder in here.")
    ] = Path("reports"),
) -> None:
    """Build reports in Word, PDF and Markdown. Options after -- go to Snakemake."""
    from betareview.cli.progress import display
    from betareview.study.locate import shipped_studies
    from betareview.workflow import launch

    with display() as shown:
        outcomes = launch.build(studies or shipped_studies(), out, context.meta[_PASSED_ON], shown)
    for index, outcome in enumerate(sorted(outcomes, key=lambda o: o.error is not None)):
        if index or shown.used:
            say("")
        _summarise(outcome, out)
    if errors := [outcome.error for outcome in outcomes if outcome.error]:
        raise typer.Exit(2 if any(isinstance(error, InputError) for error in errors) else 1)


def _summarise(outcome: "Outcome", out: Path) -> None:
    if isinstance(outcome.error, InputError):
        faults = sum(not problem.warning for problem in outcome.error.problems)
        say(f"{outcome.study}: not built, with {counted(faults, 'problem')}")
        say_problems(outcome.error.problems, "  ")
    elif outcome.error:
        say(f"{outcome.study}: failed")
        say("\n".join(f"  {line}" for line in str(outcome.error).splitlines()))
    elif outcome.receipt is None:
        say(f"{outcome.study}: not published")
    else:
        say(f"{outcome.study}: {'built' if outcome.fresh else 'up to date'}")
        for line in [*outcome.receipt.verdicts, *(f"Warning: {r}" for r in outcome.remarks)]:
            say(f"  {line}")
        first, *others = _MAIN_FILES
        say(f"  {out / outcome.folder().name / first}, with {', '.join(others)} beside it")


def reproduce(
    report: Annotated[Path, typer.Argument(metavar="REPORT_DIR", help="A report's folder.")],
) -> None:
    """Rebuild a report from its stored inputs, and name what differs."""
    from betareview.cli.progress import display
    from betareview.workflow import reproduction
    from betareview.workflow.differences import RELATIVE_TOLERANCE

    with display(named=False) as shown:
        found = reproduction.reproduce(report, shown)
    headline = {
        "identical": "Identical: every file was rebuilt byte for byte.",
        "equivalent": "The same numbers: every result agrees within 1 part in "
        f"{1 / RELATIVE_TOLERANCE:,.0f}. The documents and figures are as they were built, but "
        "other software does not give their bytes.",
        "different": "Different: the report is not what its inputs give.",
    }
    say(f"\n{headline[found.outcome]}" if shown.used else headline[found.outcome])
    for difference in found.differences:
        say(f"  {difference}")
    if found.software:
        say(f"The software has changed since it was built: {'; '.join(found.software)}.")
    if found.outcome == "different":
        raise typer.Exit(1)
