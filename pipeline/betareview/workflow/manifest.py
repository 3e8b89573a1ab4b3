"""``manifest.json``: what a report was made from, and the hash of each of its files."""

from dataclasses import asdict, dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from betareview.workflow.files import as_json, hash_file, read_json

MANIFEST = "manifest.json"
INPUTS = "inputs"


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
    """

    fingerprint: str
    seed: int
    inputs: dict[str, str]
    library_rows: dict[str, Any]
    software: dict[str, Any]
    outputs: dict[str, str] = field(default_factory=dict)
    machine: str = ""

    @classmethod
    def read(cls, report: Path) -> "Manifest | None":
        """Return the manifest in a report folder, or None if it has no sound one."""
        try:
            manifest = cls(**read_json(report / MANIFEST))
            sound = isinstance(manifest.software["versions"], dict)
            return manifest if sound and all(map(_is_inside, manifest.files)) else None
        except (OSError, ValueError, TypeError, AttributeError, KeyError):
            return None

    @property
    def files(self) -> dict[str, str]:
        """Each file of the report folder but the manifest → its SHA-256."""
        return self.outputs | {f"{INPUTS}/{name}": value for name, value in self.inputs.items()}

    def altered(self, report: Path) -> list[str]:
        """Return the files of a report folder that are missing, or no longer as built."""
        return [name for name, value in self.files.items() if hash_file(report / name) != value]

    def __bytes__(self) -> bytes:
        return as_json(asdict(self))


def _is_inside(name: str) -> bool:
    # Reports are passed around, and a build removes the files that an old manifest lists.
    path = PureWindowsPath(name)
    return not path.anchor and ".." not in path.parts
