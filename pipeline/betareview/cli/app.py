"""The commands, and the exit status of each way in which one can end."""

import sys

import typer

from betareview.cli.console import say, say_problems, use_utf8
from betareview.cli.studies import check, table
from betareview.errors import InputError

app = typer.Typer(
    help="What a change to a structural design standard does to the reliability index.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _command in (table, check):
    app.command()(_command)


def main() -> None:
    """Run the command line. Exit with 0 when done, 1 on a failure and 2 on bad input."""
    use_utf8()
    try:
        app(prog_name="betareview")
    except InputError as error:
        say_problems(error.problems)
        sys.exit(2)
    except OSError as error:
        say(str(error))
        sys.exit(1)
