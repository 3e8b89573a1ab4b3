"""A folder → a validated study."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from betareview.errors import InputError, Problem
from betareview.study import limits
from betareview.study.library import with_library
from betareview.study.locate import find_study, shipped_studies
from betareview.study.model import ANALYSES, Study
from betareview.study.reading.folder import Folder
from betareview.study.reading.settings_file import FILE, read_settings
from betareview.study.reading.sources import Sources
from betareview.study.schema import TableSpec
from betareview.study.section import Section
from betareview.study.settings import Settings, analyses_of
from betareview.study.table import Table

__all__ = ["load_study", "section", "shipped_studies", "specs_of"]


def load_study(study: str | Path) -> Study:
    """Read and check a study, given its folder or the name of a shipped one.

    Raises:
        InputError: With every problem that was found.
    """
    folder = Folder(find_study(study))
    typed = read_settings(folder.read(FILE, limits.SETTINGS_BYTES))
    settings = typed.settings
    sections = {
        name: section(name) for name in ANALYSES if name in analyses_of(typed.sections) | {"audit"}
    }
    sources = Sources(folder)
    tables = _read_tables(sources, specs_of(sections.values()), settings)
    tables, from_library = with_library(settings, tables)
    loaded = Study(folder.root.name, settings, tables, {}, dict(sorted(folder.files.items())))
    checked = [*from_library, *_check(loaded, sections)]
    problems = list(
        dict.fromkeys([*typed.problems, *sources.problems, *map(typed.located, checked)])
    )
    if faults := [problem for problem in problems if not problem.warning]:
        raise InputError(faults)
    return replace(loaded, warnings=tuple(problems))


def section(name: str) -> Section:
    """Return what the analysis of this name asks of a study."""
    found: Section = import_module(f"betareview.study.sections.{name}").SECTION
    return found


def specs_of(sections: Iterable[Section]) -> dict[str, TableSpec]:
    """Return every table that these sections read, by name."""
    return {spec.name: spec for s in sections for spec in (*s.required, *s.optional)}


def _read_tables(
    sources: Sources, specs: Mapping[str, TableSpec], settings: Settings
) -> dict[str, Table]:
    tables = {name: sources.read(spec, ()) for name, spec in specs.items() if not spec.per_action}
    own = tables.get("actions")
    names = [*(own.names("action") if own else ()), *settings.library.actions]
    actions = names if names and not (own is not None and own.unreadable) else None
    return {
        name: tables[name] if name in tables else sources.read(spec, actions)
        for name, spec in specs.items()
    }


def _check(study: Study, sections: Mapping[str, Section]) -> Iterator[Problem]:
    for name, needs in sections.items():
        missing = [
            t for s in needs.required if not len(t := study.tables[s.name]) and not t.unreadable
        ]
        if name not in study.analyses:
            continue
        for table in missing:
            yield Problem(
                table.file, "The table is missing, or has no rows.", f"Add it. {table.spec.help}"
            )
        if not missing and not any(study.tables[n].unreadable for n in specs_of([needs])):
            yield from needs.check(study)
