"""The commands, and the exit status of each way in which one can end."""

import sys
from typing import Annotated

import typer

from betareview.cli.checking import diff, reproduce
from betareview.cli.console import emit, say, say_problems, use_utf8
from betareview.cli.library import library
from betareview.cli.phi import phi
from betareview.cli.reports import PassingOn, build
from betareview.cli.studies import check, new, table
from betareview.errors import InputError
from betareview.workflow.failures import BuildError, cause_of
from betareview.workflow.process import collect_garbage_rarely, use_one_blas_thread

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command(cls=PassingOn)(build)
for _command in (table, check, new, library, phi, reproduce, diff):
    app.command()(_command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        emit(f"betareview {version('betareview')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """What a change to a structural design standard does to the reliability index.

    Exit status: 0 done, whatever the verdict; 1 the run failed, or reproduce found a difference;
    2 bad input.
    """


def main() -> None:
    """Run the command line."""
    use_utf8()
    use_one_blas_thread()
    collect_garbage_rarely()
    try:
        app(prog_name="betareview", windows_expand_args=False)  # [ ] in a name are no pattern
    except InputError as error:
        say_problems(error.problems)
        sys.exit(2)
    except (BuildError, OSError, MemoryError) as error:
        say(cause_of(error))
        sys.exit(1)
