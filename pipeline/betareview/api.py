"""The Python interface."""

from pathlib import Path

from betareview.errors import InputError, Problem


def check(study: str | Path) -> list[Problem]:
    """Return every problem and warning in a study."""
    from betareview.study.load import load_study

    try:
        return list(load_study(study).warnings)
    except InputError as error:
        return list(error.problems)
