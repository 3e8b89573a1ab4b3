"""A study's folder: the only door to its files, which never opens on anything outside it."""

import stat
from pathlib import Path, PurePosixPath, PureWindowsPath

from betareview.errors import InputError, Problem
from betareview.study import limits


class Folder:
    """Reads files of one folder, and keeps the bytes of each by its relative path."""

    def __init__(self, path: Path) -> None:
        self.root = path.resolve()
        self.files: dict[str, bytes] = {}

    def names(self, inside: str = "") -> list[str]:
        """Return the sorted names in the folder or a subfolder, but for hidden and lock files."""
        try:
            names = sorted(entry.name for entry in self.path(inside or ".").iterdir())
        except OSError as error:
            raise _unreadable(inside or self.root.name, error) from None
        return [name for name in names if not name.startswith((".", "~$"))]

    def read(self, name: str, most_bytes: int) -> bytes:
        """Return the bytes of an ordinary file inside the folder."""
        if name in self.files:
            return self.files[name]
        try:
            path = self.path(name)
            status = path.stat()
            if not stat.S_ISREG(status.st_mode):  # reading a pipe or a device might never end
                raise _refusal(name, "It is not an ordinary file.", "Put the file itself there.")
            _check_size(name, status.st_size, most_bytes, sum(map(len, self.files.values())))
            with path.open("rb") as file:
                self.files[name] = file.read(status.st_size)
        except OSError as error:
            raise _unreadable(name, error) from None
        return self.files[name]

    def has(self, name: str) -> bool:
        """Return whether the folder has something of this name, even a link that leads out."""
        place = PurePosixPath(name)
        try:
            is_link = ":" not in name and (self.path(str(place.parent)) / place.name).is_symlink()
            return is_link or self.path(name).exists()
        except (InputError, OSError):
            return False

    def path(self, name: str) -> Path:
        """Return the place that a relative name leads to, unless that is outside the folder."""
        cure = "Copy the file into the study's folder, and name it from there."
        if ".." in PurePosixPath(name).parts or PureWindowsPath(name).anchor or ":" in name:
            raise _refusal(name, "It lies outside the study's folder.", cure)
        try:
            path = (self.root / name).resolve()
        except (RuntimeError, ValueError):  # a loop of links, or a name that no file can have
            raise _refusal(name, "It leads to no file.", cure) from None
        if not path.is_relative_to(self.root):
            raise _refusal(name, "It is a link to something outside the study's folder.", cure)
        return path


def _check_size(name: str, size: int, most_bytes: int, read_so_far: int) -> None:
    if size > most_bytes:
        fault = f"It is larger than the limit of {most_bytes // limits.MB} MB."
        raise _refusal(name, fault, "Make it smaller, or split the study.")
    if read_so_far + size > limits.STUDY_BYTES:
        fault = (
            f"With it the study is larger than the limit of {limits.STUDY_BYTES // limits.MB} MB."
        )
        raise _refusal(name, fault, "Split the study.")


def _unreadable(name: str, error: OSError) -> InputError:
    if isinstance(error, FileNotFoundError):
        return _refusal(name, "There is no such file in the study's folder.", "Check the name.")
    cure = "Close any program that has it open, and check that you may read it."
    return _refusal(name, f"It cannot be read ({error.strerror}).", cure)


def _refusal(name: str, fault: str, cure: str) -> InputError:
    return InputError([Problem(name, fault, cure)])
