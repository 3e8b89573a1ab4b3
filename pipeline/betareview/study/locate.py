"""Where a study is. Light to import, since a build with nothing to do needs no more."""

from pathlib import Path

from betareview.errors import InputError, Problem, suggest
from betareview.resources import STUDIES

SETTINGS_FILE = "study.yaml"


def shipped_studies() -> list[str]:
    """Return the names of the shipped studies."""
    return sorted(path.parent.name for path in STUDIES.glob(f"*/{SETTINGS_FILE}"))


def find_study(study: str | Path) -> Path:
    """Return the folder that a path, or the name of a shipped study, stands for."""
    path, shipped = Path(study), shipped_studies()
    try:
        if path.name.casefold() == SETTINGS_FILE and path.is_file():
            return path.parent
        if str(study) in shipped and not (path / SETTINGS_FILE).exists():
            return STUDIES / study
        if path.is_dir():
            return path
    except OSError:  # a name too long for any file
        pass
    cure = f"Name the folder that holds {SETTINGS_FILE}. {suggest(path.name, shipped)}"
    raise InputError([Problem(str(study), "It is neither a folder nor a shipped study.", cure)])
