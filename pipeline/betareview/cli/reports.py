"""The commands that build and rebuild reports."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from betareview.cli.console import counted, say, say_problems
from betareview.errors import InputError
from betareview.workflow.manifest import MAIN_FILES

if TYPE_CHECKING:
    from betareview.workflow.launch import Outcome

_PASSED_ON = "betareview.snakemake_options"
_MOST_IN_FULL = 3  # studies whose every job and finding is printed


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
    pack: Annotated[
        bool, typer.Option("--zip", help="Also pack each report as DIR/NAME.zip, for lodging.")
    ] = False,
) -> None:
    """Build reports in Word, PDF and Markdown. Options after -- go to Snakemake."""
    from betareview.cli.progress import display
    from betareview.study.locate import shipped_studies
    from betareview.workflow import launch

    options, studies = context.meta[_PASSED_ON], studies or shipped_studies()
    brief = len(studies) > _MOST_IN_FULL
    with display(brief=brief) as shown:
        outcomes = launch.build(studies, out, options, shown, pack=pack)
    for index, outcome in enumerate(sorted(outcomes, key=lambda o: o.error is not None)):
        if (index and not brief) or (not index and shown.used):
            say("")
        _summarise(outcome, out, pack, brief)
    if brief and (done := sum(outcome.receipt is not None for outcome in outcomes)):
        say(f"{counted(done, 'report')} in {out}. Build one study alone to see its findings here.")
    if errors := [outcome.error for outcome in outcomes if outcome.error]:
        raise typer.Exit(2 if any(isinstance(error, InputError) for error in errors) else 1)


def _summarise(outcome: "Outcome", out: Path, pack: bool, brief: bool) -> None:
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
        findings = [] if brief else outcome.receipt.verdicts
        for line in [*findings, *(f"Warning: {remark}" for remark in outcome.remarks)]:
            say(f"  {line}")
        if brief:
            return
        first, *others = MAIN_FILES
        say(f"  {out / outcome.folder().name / first}, with {', '.join(others)} beside it")
        if pack:
            say(f"  {out / outcome.folder().name}.zip holds them all")
