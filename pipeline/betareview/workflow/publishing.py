"""Putting a new report in the place of the last, with nothing lost.

Only files that differ are touched. They are first written to a journal inside the report folder,
and the exchange is then a run of renames that can be undone until its midpoint and completed after
it. The folder itself stays where it is: Windows will not rename one that anything has open.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from betareview.errors import InputError, Problem
from betareview.workflow.failures import BuildError
from betareview.workflow.files import (
    clear_read_only,
    files_under,
    hash_file,
    hashes,
    move,
    remove_tree,
    write_folder,
)
from betareview.workflow.manifest import MANIFEST, Manifest

EDITED = "edited"
_JOURNAL = ".publishing"
_CLUTTER = {_JOURNAL, ".DS_Store", "Thumbs.db", "desktop.ini"}


def publish(report: Path, files: Mapping[str, bytes]) -> dict[str, str]:
    """Make a report folder hold these files, and drop those that only the last build wrote.

    Returns:
        Each file in the way that no build had written → where it is now kept.

    Raises:
        InputError: If the folder holds something other than a report.
        BuildError: If a file to be replaced is open in another program.
    """
    recover(report)
    refuse_foreign(report)
    last = Manifest.read(report)
    built, wanted = last.files if last else {}, hashes(files)
    found = {name: hash_file(report / name) for name in sorted({*built, *wanted})}
    changed = [name for name in found if found[name] != wanted.get(name)]
    if not changed:
        return {}
    outgoing = [name for name in changed if found[name]]
    _refuse_obstacles(report, changed)
    for folder in {report / Path(name).parent for name in changed}:
        clear_read_only(folder, inside=False)

    journal = report / _JOURNAL
    clear_read_only(report, inside=False)
    kept = {
        name: _free_name(report, name)
        for name in outgoing
        if found[name] != built.get(name) and name != MANIFEST
    }
    incoming = {name: files[name] for name in changed if name in files}
    try:
        write_folder(
            journal / "new",
            incoming | {copy: (report / name).read_bytes() for name, copy in kept.items()},
        )
        for name in outgoing:
            _move(report / name, journal / "old" / name)
        (journal / "committed").touch()
    except PermissionError as error:
        raise BuildError(
            f"{error.filename} is open in another program, or may not be written. Close it and "
            "build again. The last report is as it was."
        ) from error
    finally:
        recover(report)
    _remove_empty_folders(report, outgoing)
    return kept


def recover(report: Path) -> None:
    """Complete or undo an exchange of files, if one was begun."""
    journal = report / _JOURNAL
    if journal.is_dir():
        committed = (journal / "committed").exists()
        for name, path in files_under(journal / ("new" if committed else "old")).items():
            _move(path, report / name)
        # The marker goes last: without it, what is left of the old files would be put back.
        for part in filter(Path.is_dir, list(journal.iterdir())):
            remove_tree(part)
        remove_tree(journal)


def refuse_foreign(report: Path) -> None:
    """Raise InputError unless a path is free, an empty folder, or the folder of a report."""
    if report.is_dir():
        names = {path.name for path in report.iterdir()}
        if names <= _CLUTTER or _JOURNAL in names or _holds_a_report(report):
            return
    elif not report.exists():
        return
    fault = "The report would go here, but something else is there already."
    raise InputError([Problem(str(report), fault, "Move it, or choose another folder with --out.")])


def _holds_a_report(folder: Path) -> bool:
    # A report may have lost its manifest, as when only its Markdown is under version control.
    markdown = folder / "report.md"
    text = markdown.read_bytes().lower() if markdown.is_file() else b""
    return Manifest.read(folder) is not None or (b"betareview" in text and b"fingerprint" in text)


def _refuse_obstacles(report: Path, names: Iterable[str]) -> None:
    for path in (report / name for name in names):
        # Only Windows refuses to move an open file. Elsewhere Office and LibreOffice leave a sign.
        for sign in (f"~${path.name}", f".~lock.{path.name}#"):
            if path.is_file() and path.with_name(sign).exists():
                raise BuildError(
                    f"{path} is open in another program. Close it and build again; if it is not "
                    f"open, delete {sign} beside it. The last report is as it was."
                )
        blocked = path if path.is_dir() else next(filter(Path.is_file, path.parents), None)
        if blocked:
            raise BuildError(f"{blocked} is in the way of the report. Move it and build again.")


def _free_name(report: Path, name: str) -> str:
    path = Path(EDITED, name)
    copies = (path.with_stem(f"{path.stem} ({n})") if n > 1 else path for n in count(1))
    return next(copy for copy in copies if not (report / copy).exists()).as_posix()


def _move(source: Path, destination: Path) -> None:
    destination.parent.mkdir(parents=True, exist_ok=True)
    move(source, destination)


def _remove_empty_folders(report: Path, names: Iterable[str]) -> None:
    folders = {folder for name in names for folder in Path(name).parents[:-1]}
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            (report / folder).rmdir()
