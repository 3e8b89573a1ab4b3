"""A report as one zip file: packing it the same every time, and opening a stranger's."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath, PureWindowsPath
from tempfile import TemporaryDirectory

from betareview.errors import InputError, Problem
from betareview.report.archive import zipped
from betareview.study import limits
from betareview.workflow.manifest import MAIN_FILES, MANIFEST, Manifest

_CHUNK = 1 << 20
_MOST_FILES = 10_000


def packed(report: Path, manifest: Manifest) -> bytes:
    """Return a zip file of a report's own files, in a folder of the report's name."""
    names = [MANIFEST, *manifest.files]
    return zipped({f"{report.name}/{name}": _chunks(report / name) for name in names})


def is_report(path: Path) -> bool:
    """Tell whether a path is meant as a report, rather than as a study."""
    is_packed = path.is_file() and path.suffix.casefold() == ".zip"
    return (path / MANIFEST).is_file() or is_packed or _is_in_a_report(path)


def _is_in_a_report(path: Path) -> bool:
    return path.name in MAIN_FILES and path.is_file() and (path.parent / MANIFEST).is_file()


@contextmanager
def opened_report(path: Path) -> Iterator[tuple[Path, Manifest]]:
    """Give the folder and the manifest of a report. A zip file is unpacked in a scratch folder.

    Raises:
        InputError: If it is not a report, or is a zip file that is not safe to unpack.
    """
    if _is_in_a_report(path):
        raise _refusal(path, "It is only one file of a report.", f"Name its folder, {path.parent}.")
    if not path.is_file():
        yield path, _manifest(path, path)
        return
    with TemporaryDirectory(prefix="br-") as scratch:
        try:
            with zipfile.ZipFile(path) as archive:
                _unpack(archive, Path(scratch), path)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            cure = "Name a report's folder, or a zip file that 'build --zip' wrote."
            raise _refusal(path, f"It cannot be opened as a zip file ({error}).", cure) from None
        yield Path(scratch), _manifest(Path(scratch), path)


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(lambda: file.read(_CHUNK), b"")


def _manifest(folder: Path, named: Path) -> Manifest:
    if (manifest := Manifest.read(folder)) is None:
        fault = f"It has no readable {MANIFEST}, so it is not a report."
        raise _refusal(named, fault, "Name a folder or a zip file that build wrote.")
    return manifest


def _unpack(archive: zipfile.ZipFile, folder: Path, named: Path) -> None:
    """Write the files that lie beside and under the manifest. Links come out as plain files."""
    entries = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
    _check_size(entries, named)
    paths = {PurePosixPath(entry.filename.replace("\\", "/")): entry for entry in entries}
    for path in paths:
        if PureWindowsPath(path).anchor or ".." in path.parts or ":" in str(path):
            raise _refusal(named, f"Its file {path} would lie outside it.", "Ask for a new copy.")
    homes = [path.parent for path in paths if path.name == MANIFEST]
    homes = [home for home in homes if not any(other in home.parents for other in homes)]
    if len(homes) > 1:
        raise _refusal(named, f"It holds {len(homes)} reports.", "Unpack it, and name one.")
    for path, entry in paths.items():
        if homes and path.is_relative_to(homes[0]):
            _write(archive, entry, folder / path.relative_to(homes[0]), named)


def _check_size(entries: list[zipfile.ZipInfo], named: Path) -> None:
    size = sum(entry.file_size for entry in entries)  # zipfile reads no more than an entry declares
    largest = min(
        limits.UNPACKED_BYTES, limits.MB * 10 + limits.PACKING_RATIO * named.stat().st_size
    )
    cure = "If you trust its sender, unpack it yourself and name the folder."
    if size > largest:
        fault = f"It unpacks to {size // limits.MB:,} MB, and may to {largest // limits.MB:,} MB."
        raise _refusal(named, fault, cure)
    if len(entries) > _MOST_FILES:
        fault = f"It holds {len(entries):,} files, and the limit is {_MOST_FILES:,}."
        raise _refusal(named, fault, cure)


def _write(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, path: Path, named: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with archive.open(entry) as source, path.open("xb") as file:
            file.writelines(iter(lambda: source.read(_CHUNK), b""))
    except OSError as error:
        fault = f"Its file {entry.filename} cannot be unpacked ({error.strerror})."
        raise _refusal(named, fault, "Unpack it yourself, and name the folder.") from None


def _refusal(path: Path, fault: str, cure: str) -> InputError:
    return InputError([Problem(str(path), fault, cure)])
