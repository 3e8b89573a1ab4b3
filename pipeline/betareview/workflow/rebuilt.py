"""A report beside the one rebuilt from its inputs: the files that differ, and how."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Self

from betareview.analyses.results import declared_table
from betareview.workflow.comparison import Comparison, UnreadableError, compare, read_cells
from betareview.workflow.differences import entries, table_differences, text_differences
from betareview.workflow.files import hash_file
from betareview.workflow.manifest import (
    INPUTS,
    MANIFEST,
    REQUIREMENTS,
    WORD_FILE,
    Manifest,
    table_file,
    table_in,
)
from betareview.workflow.office_text import wording
from betareview.workflow.requirements import pins
from betareview.workflow.software import software_changes

_OFFICE_SUFFIXES = (".docx", ".xlsx")


def how_altered(report: Path, name: str) -> str:
    """Say what has become of a file that no longer has the hash in the manifest."""
    fate = "has changed since it was built" if (report / name).is_file() else "is missing"
    return f"{name} {fate}."


@dataclass(frozen=True)
class Rebuild:
    """A report and its rebuilt twin. Files are named as the manifests name them.

    Attributes:
        report: The folder of the report.
        recorded: Its manifest.
        folder: The folder of the rebuilt one.
        manifest: That one's manifest.
    """

    report: Path
    recorded: Manifest
    folder: Path
    manifest: Manifest

    @classmethod
    def of(cls, report: Path, recorded: Manifest, folder: Path) -> Self:
        """Return a report beside the folder that a build has just published."""
        manifest = Manifest.read(folder)
        assert manifest is not None
        return cls(report, recorded, folder, manifest)

    @cached_property
    def altered(self) -> list[str]:
        """The report's files that are missing, or no longer as they were built."""
        return self.recorded.altered(self.report)

    @cached_property
    def unlike(self) -> list[str]:
        """The files of either report whose bytes are not the same in both."""
        names = sorted({*self.recorded.files, *self.manifest.files})
        return [n for n in names if hash_file(self.report / n) != self.manifest.files.get(n)]

    @cached_property
    def software(self) -> tuple[str, ...]:
        """How the software that built the report differs from this."""
        return tuple(dict.fromkeys(self._software_changes()))

    @cached_property
    def tables(self) -> dict[str, Comparison]:
        """The result tables that both have and that differ, by name."""
        names = filter(None, map(table_in, self.unlike))
        compared = {name: self._compare_table(name) for name in names}
        return {name: found for name, found in compared.items() if found}

    def differences(self) -> dict[str, list[str]]:
        """Return each file that makes the report different → how it does."""
        found = {name: [self._alteration(name)] for name in self.altered}
        if not self.software:  # another version may read other files
            for name in self.manifest.inputs.keys() - self.recorded.inputs.keys():
                found[f"{INPUTS}/{name}"] = [f"{INPUTS}/{name} has been added since it was built."]
        for name in self.unlike:
            # Other software lays out a page or a figure in its own way. Only the tables must agree.
            counts = table_in(name) or name in self.altered or not self.software
            if counts and (lines := self._in_file(name)):
                found[name] = found.get(name, []) + lines
        if not found and not self.software:
            misstated = list(entries(MANIFEST, asdict(self.recorded), asdict(self.manifest)))
            return {MANIFEST: misstated} if misstated else {}
        return found

    def is_resaved(self, name: str) -> bool:
        """Tell whether a file is a built Word file or workbook that has been saved since."""
        is_office = name.endswith(_OFFICE_SUFFIXES) and name in self.recorded.outputs
        return is_office and name in self.altered and bool(self._wording(self.report, name))

    def _wording(self, folder: Path, name: str) -> str:
        path = folder / name
        return wording(name, path.read_bytes()) if path.is_file() else ""

    def _alteration(self, name: str) -> str:
        # A built file that the rebuild gives again is sound, so its recorded hash has changed.
        if (
            name in self.recorded.outputs
            and name in self.manifest.outputs
            and name not in self.unlike
        ):
            return f"{MANIFEST} has the wrong hash for {name}."
        if not self.is_resaved(name):
            return how_altered(self.report, name)
        if not self.software:
            built = self._wording(self.folder, name)
        else:
            built = self.recorded.wording if name == WORD_FILE else ""
        saved = f"{name} has been saved again since it was built"
        if not built:
            return f"{saved}. Whether its text is the same, only the version that built it can say."
        same = built == self._wording(self.report, name)
        return f"{saved}, and its text {'is the same' if same else 'has changed'}."

    def _compare_table(self, table: str) -> Comparison | None:
        name = table_file(table)
        try:
            old, new = (read_cells((at / name).read_bytes()) for at in (self.report, self.folder))
        except (OSError, UnreadableError):
            return None
        return compare(old, new, declared_table(table), tolerant=self._is_tolerant(name))

    def _is_tolerant(self, name: str) -> bool:
        return bool(self.software) and name not in self.altered

    def _in_file(self, name: str) -> list[str]:
        """Say how one file differs, unless that adds nothing to knowing that it was altered."""
        tolerant, known = self._is_tolerant(name), name in self.altered
        table = table_in(name)
        if not (self.report / name).is_file():
            return [] if known or tolerant else [f"{name} is only in the rebuilt report."]
        if not (self.folder / name).is_file():
            declared = declared_table(table)
            excused = tolerant and declared is not None and declared.selection
            return [] if excused else [f"{name} is not in the rebuilt report."]
        found = list(self._in_table(table) if table else self._in_text(name))
        return found if found or known or tolerant else [f"{name} differs from the rebuilt file."]

    def _in_table(self, table: str) -> Iterator[str]:
        name = table_file(table)
        if table in self.tables:
            yield from table_differences(name, self.tables[table])
            return
        try:
            read_cells((self.report / name).read_bytes())
        except UnreadableError as error:
            yield f"{name} cannot be read as CSV: {error}."

    def _in_text(self, name: str) -> Iterator[str]:
        if PurePosixPath(name).suffix == ".md" and not self.software:
            old, new = ((at / name).read_bytes() for at in (self.report, self.folder))
            yield from text_differences(name, old.decode(errors="replace"), new.decode())

    def _software_changes(self) -> Iterator[str]:
        then, now = self.recorded.software, self.manifest.software
        old, new = dict(then["versions"]), dict(now["versions"])
        if REQUIREMENTS in self.recorded.outputs and REQUIREMENTS not in self.altered:
            old = pins((self.report / REQUIREMENTS).read_bytes()) | old
            new = pins((self.folder / REQUIREMENTS).read_bytes()) | new
        yield from software_changes(then | {"versions": old}, now | {"versions": new})
        if self.recorded.machine != self.manifest.machine:
            machines = f"{self.recorded.machine}, now {self.manifest.machine}"
            yield f"the routines for this machine ({machines})"
