"""``manifest.json``: what a report was made from, and the hash of each of its files."""

from dataclasses import asdict, dataclass, field, fields
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from betareview.workflow.files import as_json, hash_file, read_json

MANIFEST = "manifest.json"
INPUTS = "inputs"
RESULTS = "results"
STORED_LIBRARY = "library"
REQUIREMENTS = "requirements.txt"
WORD_FILE = "report.docx"
MAIN_FILES = (WORD_FILE, "report.pdf", "report.md", "results.xlsx", "check.xlsx")


@dataclass(frozen=True)
class Manifest:
    """The record of one report.

    Attributes:
        fingerprint: A short hash of the inputs and library rows, which the report prints.
        seed: The seed from which every random number follows.
        inputs: Each file of the study → its SHA-256.
        library_rows: For each table with rows from the library, their places and SHA-256.
        software: Versions, and hashes of the code, the library and the templates.
        outputs: Each built file → its SHA-256.
        machine: The processor's instruction sets, its BLAS kernels and the C library.
        wording: A hash of the Word file's text alone, which saving it again does not change.
    """

    fingerprint: str
    seed: int
    inputs: dict[str, str]
    library_rows: dict[str, Any]
    software: dict[str, Any]
    outputs: dict[str, str] = field(default_factory=dict)
    machine: str = ""
    wording: str = ""

    @classmethod
    def read(cls, report: Path) -> "Manifest | None":
        """Return the manifest in a report folder, or None if it has no sound one."""
        try:
            known = {entry.name for entry in fields(cls)}  # a later release may add others
            manifest = cls(**{k: v for k, v in read_json(report / MANIFEST).items() if k in known})
            sound = isinstance(manifest.software["versions"], dict)
            return manifest if sound and all(map(_is_inside, manifest.files)) else None
        except (OSError, ValueError, TypeError, AttributeError, KeyError):
            return None

    @property
    def files(self) -> dict[str, str]:
        """Each file of the report folder but the manifest → its SHA-256."""
        return self.outputs | {f"{INPUTS}/{name}": value for name, value in self.inputs.items()}

    @property
    def version(self) -> str:
        """The version of betareview that built the report."""
        return str(self.software["versions"].get("betareview", ""))

    def altered(self, report: Path) -> list[str]:
        """Return the files of a report folder that are missing, or no longer as built."""
        return [name for name, value in self.files.items() if hash_file(report / name) != value]

    def __bytes__(self) -> bytes:
        return as_json(asdict(self))


def table_file(table: str) -> str:
    """Return where a report holds a result table."""
    return f"{RESULTS}/{table}.csv"


def table_in(file: str) -> str:
    """Return the result table that a report's file holds; blank if it holds none."""
    table = PurePosixPath(file).stem
    return table if file == table_file(table) else ""


def _is_inside(name: str) -> bool:
    # Reports are passed around, and a build removes the files that an old manifest lists.
    path = PureWindowsPath(name)
    return not path.anchor and ".." not in path.parts
