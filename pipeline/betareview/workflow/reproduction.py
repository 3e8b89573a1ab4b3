"""Rebuilding a report from its own inputs and library, and telling what differs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from betareview.analyses.doubts import DOUBTS
from betareview.analyses.results import Results
from betareview.errors import InputError
from betareview.study.load import load_study
from betareview.workflow import launch
from betareview.workflow.build_requests import WORK
from betareview.workflow.comparison import Comparison, as_cells, compare, read_cells
from betareview.workflow.corrections import Evidence, corrections_since
from betareview.workflow.events import Listener
from betareview.workflow.files import write_folder
from betareview.workflow.lodging import opened_report
from betareview.workflow.manifest import INPUTS, STORED_LIBRARY, Manifest, table_file
from betareview.workflow.rebuilt import Rebuild, how_altered
from betareview.workflow.stored_library import Library, library_of, present_library, row_changes

_MOST_LIBRARY_ROWS = 40


@dataclass(frozen=True)
class Reproduction:
    """How a report compares with one rebuilt from its inputs. Each line is a sentence.

    Attributes:
        outcome: ``identical`` byte for byte; ``equivalent``, which is the same numbers within the
            tolerance under other software or on another kind of machine; or ``different``.
        differences: What makes it different, naming the file and the cell or line.
        software: How the software that built it differs from this.
        corrections: The wrong results of its release, since corrected, that account for them.
        library: How the present library differs from the report's, and whether that matters.
        doubts: Doubts that its inputs raise today, and that it does not list.
        findings: If another release built it, the findings as this one gives them.
        only_resaved: Whether all that differs is Word files and workbooks that were saved again.
    """

    outcome: Literal["identical", "equivalent", "different"]
    differences: tuple[str, ...] = ()
    software: tuple[str, ...] = ()
    corrections: tuple[str, ...] = ()
    library: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    findings: tuple[str, ...] = ()
    only_resaved: bool = False


def reproduce(report: Path, listener: Listener | None = None) -> Reproduction:
    """Rebuild a report in a scratch folder, and compare. Its folder or zip file is only read.

    Raises:
        InputError: If it is not a report.
        BuildError: If the rebuild fails.
    """
    with opened_report(report) as (folder, recorded), TemporaryDirectory(prefix="br-") as scratch:
        altered = tuple(how_altered(folder, name) for name in recorded.altered(folder))
        if altered and not (folder / INPUTS).is_dir():
            return Reproduction("different", altered)
        library = library_of(folder, recorded)
        # A table that the library has gained since is one that the report's results do not need.
        write_folder(Path(scratch, WORK, STORED_LIBRARY), {**present_library(), **library})
        outcome = launch.build([folder / INPUTS], Path(scratch), listener=listener)[-1]
        if isinstance(outcome.error, InputError):
            problems = outcome.error.problems
            refused = (f"{INPUTS} no longer builds: {p}" for p in problems if not p.warning)
            corrections = _corrections(recorded, Evidence(None, tuple(problems), {}))
            return Reproduction("different", (*altered, *refused), corrections=corrections)
        rebuild = Rebuild.of(folder, recorded, outcome.folder())
        found = _compared(rebuild)
        if outcome.receipt and recorded.version != rebuild.manifest.version:
            found = replace(found, findings=tuple(outcome.receipt.verdicts))
        return replace(found, library=tuple(_library_changes(rebuild, library)))


def _compared(rebuild: Rebuild) -> Reproduction:
    differences = rebuild.differences()
    if not differences:
        outcome: Literal["identical", "equivalent"] = (
            "equivalent" if rebuild.unlike else "identical"
        )
        return Reproduction(outcome, (), rebuild.software, doubts=_new_doubts(rebuild))
    return Reproduction(
        "different",
        tuple(line for lines in differences.values() for line in lines),
        rebuild.software,
        _corrections(rebuild.recorded, _evidence(rebuild)) if rebuild.tables else (),
        doubts=_new_doubts(rebuild),
        only_resaved=all(map(rebuild.is_resaved, differences)),
    )


def _evidence(rebuild: Rebuild) -> Evidence:
    # A table that was edited after the build says nothing of the release that built it.
    tables: dict[str, Comparison] = {
        name: compared
        for name, compared in rebuild.tables.items()
        if table_file(name) not in rebuild.altered
    }
    try:
        study = load_study(rebuild.report / INPUTS)
    except InputError as error:
        return Evidence(None, tuple(error.problems), tables)
    return Evidence(study, (*study.warnings, *study.doubts), tables)


def _corrections(recorded: Manifest, evidence: Evidence) -> tuple[str, ...]:
    return tuple(
        f"{correction.code} (corrected in {correction.release}): "
        f"{correction.fault} {correction.remedy}"
        for correction in corrections_since(recorded.version, evidence)
    )


def _new_doubts(rebuild: Rebuild) -> tuple[str, ...]:
    file = table_file(DOUBTS.name)
    if file not in rebuild.unlike or file in rebuild.altered:
        return ()
    raised = read_cells((rebuild.folder / file).read_bytes())
    if file in rebuild.recorded.outputs:
        listed = read_cells((rebuild.report / file).read_bytes())
        raised = raised.iloc[compare(listed, raised, DOUBTS, tolerant=False).added]
    standing = raised[raised["accepted"] == "false"]
    return tuple(f"{row['where']}: {row['message']}" for row in standing.to_dict("records"))


def _library_changes(rebuild: Rebuild, stored: Library) -> Iterator[str]:
    changes = list(row_changes(stored, present_library()))
    if not changes:
        return
    consequence, matters = _with_present_library(rebuild)
    yield consequence
    borrowed = rebuild.manifest.library_rows.values()
    used = {place for table in borrowed for place in table["rows"]}
    changes.sort(key=lambda change: change.place not in used)
    shown = changes[: _MOST_LIBRARY_ROWS if matters else _MOST_LIBRARY_ROWS // 8]
    yield from map(str, shown)
    if rest := len(changes) - len(shown):
        yield f"Further rows that differ: {rest:,}."


def _with_present_library(rebuild: Rebuild) -> tuple[str, bool]:
    """Say what the present library would do to the results, and whether it would do anything."""
    try:
        results = Results(load_study(rebuild.report / INPUTS))
        moved = [
            name
            for name in results
            if (file := rebuild.folder / table_file(name)).is_file()
            and compare(
                read_cells(file.read_bytes()),
                as_cells(results[name]),
                results.table(name),
                tolerant=True,
            )
        ]
    except InputError as error:
        return f"With the present library the study is refused: {error.problems[0]}", True
    if not moved:
        return "The present library gives the same results.", False
    return (
        f"The present library gives other results, in {', '.join(moved)}. To adopt them, build "
        "the study again as a new revision."
    ), True
