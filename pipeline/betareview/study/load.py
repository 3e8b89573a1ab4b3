"""A folder → a validated study."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

from betareview.errors import InputError, Problem
from betareview.study import limits
from betareview.study.library import with_library
from betareview.study.locate import SETTINGS_FILE, find_study, shipped_studies
from betareview.study.model import Study
from betareview.study.overrides import keep_periods
from betareview.study.reading.folder import Folder
from betareview.study.reading.notes import read_attachments, read_notes
from betareview.study.reading.settings_file import SettingsFile, read_settings
from betareview.study.reading.sources import Sources
from betareview.study.schema import Section
from betareview.study.settings import (
    ANALYSES,
    SECTION_OF,
    WITHOUT_SECTION,
    Settings,
    analyses_of,
    foundations_of,
)
from betareview.study.specimens import with_resistance_named
from betareview.study.table import Reading, Table

__all__ = ["TypedStudy", "load_study", "read_as_typed", "read_tables", "shipped_studies"]


def load_study(study: str | Path) -> Study:
    """Read and check a study, given its folder or the name of a shipped one.

    Raises:
        InputError: With every problem that was found, warnings last.
    """
    folder = Folder(find_study(study))
    typed = _read_settings(folder)
    sources = Sources(folder, typed.settings.tables)
    own = read_tables(sources, typed.sections, typed.settings)
    tables, from_library = with_library(typed.settings, own)
    if "actions" in tables:
        tables["actions"] = keep_periods(tables["actions"])
    if "tests" in tables:
        tables["tests"] = with_resistance_named(tables)
    tables, generated = _with_generated_rows(tables, sources.problems)
    notes, in_notes = read_notes(folder)
    attached = list(read_attachments(typed.settings.report, folder))
    problems = [*typed.problems, *attached, *sources.problems, *from_library]
    problems += [*_new(generated, problems), *in_notes]
    if typed.sections:
        problems += sources.strays(own, _section_of_each_table())
    files = dict(sorted(folder.files.items()))
    filtered = {
        n: read.rows_filtered for n, (_, read) in sources.readings.items() if read.rows_filtered
    }
    loaded = Study(folder.root.name, typed.settings, tables, notes, files, filtered=filtered)
    if len(typed.settings.review.targets) > 1 and "combinations" in tables:
        from betareview.study.inputs.targets import over_first_period

        loaded = over_first_period(loaded)
    checked = list(map(typed.located, _new(_check(loaded, typed), problems)))
    problems = list(dict.fromkeys([*map(typed.located, problems), *checked]))
    problems = sources.one_for_absent_tables(problems)
    listed = _listed([problem for problem in problems if not problem.code])
    doubts = [problem for problem in problems if problem.code]
    if not all(problem.warning for problem in listed):
        # A doubt about how a file was read may be the reason for a fault.
        accepted = {entry.doubt for entry in typed.settings.accept}
        raise InputError([*listed, *(d for d in doubts if (d.code, d.where) not in accepted)])
    cautions = tuple(problem for problem in listed if problem in checked)
    return replace(loaded, warnings=tuple(listed), cautions=cautions, doubts=tuple(doubts))


@dataclass(frozen=True)
class TypedStudy:
    """A study as its files read, whether or not it is sound.

    Attributes:
        study: With its own rows alone, and of its files only the notes and their like.
        readings: Each table that has a file → that file, and how it was understood.
        faults: What could not be read.
    """

    study: Study
    readings: Mapping[str, tuple[str, Reading]]
    faults: tuple[Problem, ...]


def read_as_typed(study: str | Path) -> TypedStudy:
    """Read a study without checking one table against another."""
    folder = Folder(find_study(study))
    typed = _read_settings(folder)
    sources = Sources(folder, typed.settings.tables)
    tables = read_tables(sources, typed.sections, typed.settings)
    of_tables = set(folder.files)
    notes, _ = read_notes(folder)
    problems = [
        *typed.problems,
        *sources.problems,
        *read_attachments(typed.settings.report, folder),
    ]
    others = {name: data for name, data in folder.files.items() if name not in of_tables}
    own = Study(folder.root.name, typed.settings, tables, notes, others)
    return TypedStudy(own, sources.readings, tuple(p for p in problems if not p.warning))


def _listed(problems: list[Problem]) -> list[Problem]:
    """Return the faults and then the warnings, counting those past the limit."""
    problems = sorted(problems, key=lambda problem: problem.warning)
    if rest := problems[limits.PROBLEMS_LISTED :]:
        fault, cure = f"{len(rest):,} further problems are not listed.", "Mend these first."
        problems[limits.PROBLEMS_LISTED :] = [
            Problem(rest[0].file, fault, cure, warning=rest[0].warning)
        ]
    return problems


def read_tables(sources: Sources, sections: Iterable[str], settings: Settings) -> dict[str, Table]:
    """Return the tables that these sections of ``study.yaml`` read, without the library's rows."""
    specs = {spec.name: spec for name in _analyses(sections) for spec in _section(name).tables}
    tables = {name: sources.read(spec, ()) for name, spec in specs.items() if not spec.per_action}
    own = tables.get("actions")
    names = [*(own.names("action") if own else ()), *settings.library.actions]
    actions = names if names and not (own is not None and own.unreadable) else None
    tables |= {name: sources.read(spec, actions) for name, spec in specs.items() if spec.per_action}
    return {name: tables[name] for name in specs}


def _with_generated_rows(
    tables: dict[str, Table], known: list[Problem]
) -> tuple[dict[str, Table], list[Problem]]:
    """Write out what a review gives in brief, so that every analysis sees only plain rows."""
    if "combinations" not in tables:
        return tables, []
    from betareview.study.amendments import with_amendments
    from betareview.study.factors import with_phi
    from betareview.study.mixes.expand import with_mixes

    phis = with_phi(tables["capacity_factors"])
    tables, problems = with_amendments(tables | {"capacity_factors": phis})
    if len(mixes := tables["load_mixes"]) or mixes.unreadable:
        tables, of_mixes = with_mixes(tables, known)
        problems += of_mixes
    return tables, problems


def tables_read_by(analysis: str) -> list[str]:
    """Return the names of the input tables that an analysis adds to those of earlier ones."""
    return [spec.name for spec in _section(analysis).tables]


def _read_settings(folder: Folder) -> SettingsFile:
    names = [name for name in folder.names() if name.casefold().startswith("study.y")]
    for name in sorted(names, key=lambda name: name != SETTINGS_FILE):
        if name.casefold() == SETTINGS_FILE:
            return read_settings(folder.read(name, limits.SETTINGS_BYTES))
    cure = f"Rename {names[0]}." if names else "Start a study with 'betareview new'."
    raise InputError([Problem(SETTINGS_FILE, f"The folder '{folder.root.name}' has none.", cure)])


def _analyses(sections: Iterable[str]) -> list[str]:
    return [name for name in ANALYSES if name in {*analyses_of(sections), *WITHOUT_SECTION}]


def _section(analysis: str) -> Section:
    section: Section = import_module(f"betareview.study.sections.{analysis}").SECTION
    return section


def _section_of_each_table() -> Mapping[str, str]:
    """Of the sections that read a table, name the first; but ``variables`` is for components."""
    return {
        spec.name: SECTION_OF.get(name, name)
        for name in reversed(ANALYSES)
        for spec in _section(name).tables
    } | dict.fromkeys(("variables", "correlations"), "components")


def _check(study: Study, typed: SettingsFile) -> Iterator[Problem]:
    """Yield the problems across tables, of each analysis whose inputs are whole enough to judge."""
    if "library" in typed.incomplete:
        return
    unusable = {name for name, table in study.tables.items() if table.unreadable}
    for name in _analyses(typed.sections):
        section = _section(name)
        for spec in section.required:
            if spec.name not in unusable and not len(table := study.tables[spec.name]):
                unusable.add(spec.name)
                columns = ", ".join(column.name for column in spec.columns if column.required)
                columns += " and one for each action" if spec.per_action else ""
                cure = f"Add it, with the columns {columns}."
                cure += " Or give load_mixes in its place." if spec.name == "situations" else ""
                yield Problem(table.file, "The table is missing or has no rows.", cure)
        needed = {spec.name for used in foundations_of(name) for spec in _section(used).tables}
        if name in study.analyses and name not in typed.incomplete and not needed & unusable:
            yield from import_module(f"betareview.study.checks.{name}").check(study)


def _new(checked: Iterable[Problem], known: list[Problem]) -> list[Problem]:
    """Leave out what is said of a row or a setting in which a refused value reads as blank."""

    def place(problem: Problem) -> tuple[str, object]:
        return problem.file, problem.column if problem.file == SETTINGS_FILE else problem.row

    refused = {place(problem) for problem in known if problem.column and not problem.warning}
    return [
        problem for problem in checked if place(problem) not in refused or not place(problem)[1]
    ]
