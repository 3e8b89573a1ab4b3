"""Start a study from a working one."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from betareview.errors import InputError, Problem
from betareview.study.load import load_study, read_tables
from betareview.study.locate import find_study
from betareview.study.reading.folder import Folder
from betareview.study.reading.sources import WORKBOOK, Sources
from betareview.study.settings import setting_problem


def new_study(target: Path, source: str | Path = "as2870", xlsx: bool = False) -> list[str]:
    """Copy a study into a folder that is new or empty, and return the names of its files.

    Its tables keep their form, unless ``xlsx`` asks for one workbook that explains itself.

    Raises:
        InputError: If the source has problems, or the folder is in use or cannot be written.
    """
    try:
        _refuse_occupied(target)
        files = _files(source, xlsx=xlsx)
        _write_all_or_nothing(target, files)
    except OSError as error:
        fault = f"It cannot be written ({error.strerror})."
        raise InputError([Problem(str(target), fault, "Choose another folder.")]) from None
    return sorted(files)


def _refuse_occupied(target: Path) -> None:
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        fault = "It already exists, and nothing is ever overwritten."
        raise InputError([Problem(str(target), fault, "Name a new or an empty folder.")])


def _files(source: str | Path, *, xlsx: bool) -> Mapping[str, bytes]:
    study = load_study(source)
    if not xlsx:
        return {name: _for_excel(name, data) for name, data in study.files.items()}
    if study.settings.tables:
        fault = "These describe its own files, so its tables cannot move into a new workbook."
        raise InputError([setting_problem("tables", fault, "Copy the study without --xlsx.")])
    from betareview.study.new_workbook import workbook_bytes

    # Read once more, since the study's own tables are wanted without the library's rows.
    sources = Sources(Folder(find_study(source)))
    tables = read_tables(sources, study.settings.sections, study.settings)
    others = {name: data for name, data in study.files.items() if name not in sources.folder.files}
    actions = study.tables["actions"].names("action") if "actions" in study.tables else []
    return others | {WORKBOOK: workbook_bytes(tables, actions)}


def _for_excel(name: str, data: bytes) -> bytes:
    """Mark a CSV file that is in UTF-8 as such: Excel would otherwise garble its φ and β."""
    if not name.casefold().endswith(".csv") or b"\0" in data:
        return data
    try:
        return data.decode("utf-8-sig").encode("utf-8-sig")
    except UnicodeDecodeError:
        return data


def _write_all_or_nothing(target: Path, files: Mapping[str, bytes]) -> None:
    made: list[Path] = []
    try:
        for name, data in files.items():
            path = target / name
            for folder in reversed(path.parents):
                if not folder.exists():
                    folder.mkdir()
                    made.append(folder)
            with path.open("xb") as file:
                made.append(path)
                file.write(data)
    except BaseException:
        for path in reversed(made):
            with suppress(OSError):
                path.rmdir() if path.is_dir() else path.unlink()
        raise
