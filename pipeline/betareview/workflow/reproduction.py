"""Rebuilding a report from its own inputs, and telling what differs."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from betareview.errors import InputError, Problem
from betareview.workflow import launch
from betareview.workflow.differences import differences, entries
from betareview.workflow.files import hash_file
from betareview.workflow.manifest import INPUTS, MANIFEST, Manifest


@dataclass(frozen=True)
class Reproduction:
    """How a report compares with one rebuilt from its inputs.

    Attributes:
        outcome: ``identical`` byte for byte; ``equivalent``, which is the same numbers within the
            tolerance under other software or on another kind of machine; or ``different``.
        differences: What makes it different, naming the file and the cell or line.
        software: How the software that built it differs from this.
    """

    outcome: Literal["identical", "equivalent", "different"]
    differences: tuple[str, ...] = ()
    software: tuple[str, ...] = ()


def reproduce(report: Path, listener: launch.Listener | None = None) -> Reproduction:
    """Rebuild a report in a scratch folder, and compare. The report's folder is only read.

    Raises:
        InputError: If the folder is not a report, or its inputs are as built and are refused.
        BuildError: If the rebuild fails.
    """
    recorded = Manifest.read(report)
    if recorded is None:
        fault = f"It has no readable {MANIFEST}, so it is not a report."
        raise InputError([Problem(str(report), fault, "Name a folder that build wrote.")])
    altered = {name: _how_altered(report, name) for name in recorded.altered(report)}
    if altered and not (report / INPUTS).is_dir():
        return Reproduction("different", tuple(altered.values()))
    with TemporaryDirectory(prefix="betareview-") as scratch:
        outcome = launch.build([report / INPUTS], Path(scratch), listener=listener)[-1]
        if isinstance(outcome.error, InputError) and any(n.startswith(INPUTS) for n in altered):
            refused = (f"{INPUTS} no longer builds: {p}" for p in outcome.error.problems)
            return Reproduction("different", (*altered.values(), *refused))
        return _compare(report, recorded, altered, outcome.folder())


def _how_altered(report: Path, name: str) -> str:
    fate = "has changed since it was built" if (report / name).is_file() else "is missing"
    return f"{name} {fate}."


def _compare(
    report: Path, recorded: Manifest, altered: dict[str, str], rebuilt: Path
) -> Reproduction:
    manifest = Manifest.read(rebuilt)
    assert manifest is not None
    software = tuple(_software_changes(recorded, manifest))
    names = sorted({*recorded.files, *manifest.files})
    unlike = [name for name in names if hash_file(report / name) != manifest.files.get(name)]

    # A built file that the rebuild gives again is sound, so it is its recorded hash that changed.
    misrecorded = altered.keys() & recorded.outputs.keys() & manifest.outputs.keys() - set(unlike)
    found = [
        f"{MANIFEST} has the wrong hash for {name}." if name in misrecorded else how
        for name, how in altered.items()
    ]
    if not software:  # another version may read other files
        added = (name for name in manifest.inputs if name not in recorded.inputs)
        found += (f"{INPUTS}/{name} has been added since it was built." for name in added)
    for name in unlike:
        # Other software lays out a page or a figure in its own way; only the tables must agree.
        excused = bool(software) and name not in altered
        if name.startswith("results/") or not excused:
            found += _differences(name, report, rebuilt, tolerant=excused, known=name in altered)
    if not found and not software:
        found += entries(MANIFEST, asdict(recorded), asdict(manifest))
    if found:
        return Reproduction("different", tuple(found), software)
    return Reproduction("equivalent" if unlike else "identical", software=software)


def _differences(
    name: str, report: Path, rebuilt: Path, *, tolerant: bool, known: bool
) -> list[str]:
    """Say how one file differs, unless that adds nothing to knowing that it was altered."""
    if not (report / name).is_file():
        return [] if known or tolerant else [f"{name} is only in the rebuilt report."]
    if not (rebuilt / name).is_file():
        return [f"{name} is not in the rebuilt report."]
    found = list(differences(name, report, rebuilt, tolerant=tolerant))
    return found if found or known or tolerant else [f"{name} differs from the rebuilt file."]


def _software_changes(recorded: Manifest, rebuilt: Manifest) -> Iterator[str]:
    then, now = recorded.software, rebuilt.software
    for name, version in now["versions"].items():
        if then["versions"].get(name) != version:
            yield f"{name} {then['versions'].get(name, 'absent')}, now {version}"
    for part in ("code", "library", "templates"):
        if then.get(part) != now[part]:
            yield f"betareview's {part}"
    if recorded.machine != rebuilt.machine:
        yield f"the routines for this machine ({recorded.machine}, now {rebuilt.machine})"
