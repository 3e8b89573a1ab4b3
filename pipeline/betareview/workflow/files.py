"""Hashes of files, and writes that leave a whole file or none."""

import hashlib
import json
import shutil
import stat
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any
from uuid import uuid4

_PAUSES = (0.01, 0.05, 0.2, 0.5, 1.0, 1.5)  # seconds between tries of a rename


def sha256(content: bytes) -> str:
    """Return the SHA-256 of some bytes, in hexadecimal."""
    return hashlib.sha256(content).hexdigest()


def digest(*values: object) -> str:
    """Return the SHA-256 of values that JSON can hold."""
    return sha256(json.dumps(values, sort_keys=True).encode())


def hashes(files: Mapping[str, bytes]) -> dict[str, str]:
    """Return name → SHA-256, in the order of the names."""
    return {name: sha256(files[name]) for name in sorted(files)}


def hash_file(path: Path) -> str | None:
    """Return the SHA-256 of a file, or None if there is no such file."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_under(folder: Path, pattern: str = "*") -> dict[str, Path]:
    """Return the files at any depth of a folder, by relative path with forward slashes."""
    paths = (path for path in folder.rglob(pattern) if path.is_file())
    return dict(sorted((path.relative_to(folder).as_posix(), path) for path in paths))


def as_json(value: object) -> bytes:
    """Return JSON laid out for reading."""
    text = json.dumps(value, indent=2, ensure_ascii=False) + "\n"
    # A file name that is not Unicode becomes an escape, which JSON reads back as it was.
    return text.encode(errors="backslashreplace")


def read_json(path: Path | str) -> Any:
    """Return what a JSON file holds."""
    return json.loads(Path(path).read_bytes())


def write_file(path: Path | str, content: bytes) -> None:
    """Write a file under another name and then rename it."""
    partial = partial_name(path)
    try:
        partial.write_bytes(content)
        move(partial, Path(path))
    finally:
        partial.unlink(missing_ok=True)


def write_folder(folder: Path | str, files: Mapping[str, bytes | Iterable[bytes]]) -> None:
    """Write a new folder under another name and then rename it. A file may come in pieces."""
    partial = partial_name(folder)
    partial.mkdir(parents=True)
    for name, content in files.items():
        (partial / name).parent.mkdir(parents=True, exist_ok=True)
        with (partial / name).open("wb") as file:
            file.writelines([content] if isinstance(content, bytes) else content)
    move(partial, Path(folder))


def move(source: Path, destination: Path) -> None:
    """Rename a file or folder. On Windows a virus scanner holds each new one for a moment."""
    for pause in _PAUSES:
        try:
            source.replace(destination)
        except PermissionError:
            clear_read_only(destination)
            time.sleep(pause)
        else:
            return
    source.replace(destination)


def clear_read_only(path: Path, *, inside: bool = True) -> None:
    """Take the read-only mark off a file, or off a folder and all that it holds.

    OneDrive and its like set the mark, and Windows then refuses to remove or replace anything.
    """
    with suppress(OSError):
        mode = path.lstat().st_mode
        if not mode & stat.S_IWRITE:
            path.chmod(mode | stat.S_IWRITE)
        for inner in path.iterdir() if inside and stat.S_ISDIR(mode) else ():
            clear_read_only(inner)


def remove_tree(folder: Path) -> None:
    """Remove a folder, if it is there, whatever its marks."""
    if folder.exists():
        clear_read_only(folder)
        shutil.rmtree(folder)


def partial_name(path: Path | str) -> Path:
    """Return a name beside a path, under which to write it until it is whole."""
    return Path(path).with_name(f"{uuid4().hex[:8]}.part")


def cache_folder(program: str) -> Path | None:
    """Return a program's folder in the user's cache, or None if it cannot be written to."""
    from platformdirs import user_cache_path

    try:
        (folder := user_cache_path(program, program)).mkdir(0o700, parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder
