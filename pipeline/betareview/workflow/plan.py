"""The jobs that build one study, and the paths they write."""

import json
from dataclasses import asdict, dataclass
from functools import lru_cache
from itertools import takewhile
from pathlib import Path

from betareview.workflow.files import as_json
from betareview.workflow.manifest import Manifest

# Measured peaks, with half as much again to spare. See docs/performance.md.
_BASE_MEGABYTES = 600
_KILOBYTES_A_ROW = 3
_LARGE = 40_000  # rows


@dataclass(frozen=True)
class Plan:
    """What validation found out.

    Attributes:
        manifest: The report's manifest, as yet without outputs.
        keys: Each analysis, ``check``, ``figures`` and ``documents`` → a hash of its sources.
        pieces: Each analysis in order → those of its tables that are split → into how many.
        listing: The study's ``BuildRequest.listing`` just before it was read.
        warnings: What reading the study warned of.
        rows: Those of its longest result table, roughly.
        folder: The study's work folder, with which every path here begins.
    """

    manifest: Manifest
    keys: dict[str, str]
    pieces: dict[str, dict[str, int]]
    listing: str
    warnings: list[str]
    rows: int
    folder: str = ""

    @staticmethod
    def read(path: Path | str) -> "Plan":
        """Return the plan in a file."""
        return _parsed(Path(path).read_bytes(), Path(path).parent.as_posix())

    def __bytes__(self) -> bytes:
        return as_json(asdict(self))

    @property
    def megabytes(self) -> int:
        """The memory that any one job may need."""
        return _BASE_MEGABYTES + self.rows * _KILOBYTES_A_ROW // 1000

    @property
    def is_large(self) -> bool:
        return self.rows > _LARGE

    @property
    def results(self) -> list[str]:
        """The file of each analysis's tables."""
        return [self._path(analysis, f"{analysis}.npz") for analysis in self.pieces]

    @property
    def before_doubts(self) -> list[str]:
        """The files that the figures and the check workbook follow from."""
        return self.results[: [*self.pieces].index("doubts")]

    @property
    def figures(self) -> str:
        return self._path("figures", "figures")

    @property
    def products(self) -> dict[str, str]:
        """All that is published."""
        return {
            "tables": self._path([*self.pieces][-1], "results"),
            "figures": self.figures,
            "markdown": self._path("documents", "report.md"),
            "word": self._path("documents", "report.docx"),
            "pdf": self._path("documents", "report.pdf"),
            "workbook": self._path("documents", "results.xlsx"),
            "check": self._path("check", "check.xlsx"),
            "verdicts": self._path("documents", "verdicts.json"),
        }

    def needed_by(self, analysis: str, before: str | None = None) -> list[str]:
        """Return the files of earlier analyses, and of this one's split tables up to some table."""
        tables = takewhile(lambda table: table != before, self.pieces[analysis])
        earlier = self.results[: [*self.pieces].index(analysis)]
        return earlier + [self._path(analysis, f"{table}.all.npz") for table in tables]

    def needed_by_piece(self, table: str) -> list[str]:
        """Return the files of the tables that a piece of this one may use."""
        return self.needed_by(self._analysis_of(table), before=table)

    def pieces_of(self, table: str) -> list[str]:
        """Return the file of each piece of a split table."""
        analysis = self._analysis_of(table)
        count = self.pieces[analysis][table]
        return [self._path(analysis, f"{table}.{piece}.npz") for piece in range(count)]

    def _analysis_of(self, table: str) -> str:
        return next(analysis for analysis, tables in self.pieces.items() if table in tables)

    def _path(self, stage: str, name: str) -> str:
        return f"{self.folder}/{self.keys[stage]}/{name}"


@lru_cache(maxsize=64)
def _parsed(content: bytes, folder: str) -> Plan:
    fields = json.loads(content)
    return Plan(**fields | {"manifest": Manifest(**fields["manifest"]), "folder": folder})
