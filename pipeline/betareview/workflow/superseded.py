"""Keeping the report that a build would replace, if it is of another revision or another study."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from betareview.errors import InputError
from betareview.resources import STUDIES
from betareview.study import limits
from betareview.study.locate import SETTINGS_FILE
from betareview.study.reading.folder import Folder
from betareview.study.reading.settings_file import read_settings
from betareview.study.settings import Settings
from betareview.workflow.build_requests import BuildRequest, zip_of
from betareview.workflow.files import (
    as_json,
    clear_read_only,
    files_under,
    hash_file,
    move,
    partial_name,
    read_json,
    write_file,
)
from betareview.workflow.lodging import opened_report, packed
from betareview.workflow.manifest import INPUTS, Manifest

# In the work folder, since a report's bytes may not depend on where its study lies.
_SOURCE = "source.json"
_LONGEST_LABEL = 24


def keep_earlier(request: BuildRequest, settings: Settings, manifest: Manifest) -> list[str]:
    """Copy the report that is about to be replaced, if it must be kept, and say so."""
    last = Manifest.read(request.report)
    if last is None or last.inputs == manifest.inputs:
        return []
    earlier = _settings_in(request.report, last)
    if not (reason := _other_than(earlier, settings) or _from_elsewhere(request)):
        return []
    contents = _contents(request.report)
    for kept in _places(request.report, earlier):
        if kept.is_dir() and _contents(kept) == contents:  # by a build that could not finish
            break
        if not kept.exists() and not zip_of(kept).exists():
            shutil.copytree(request.report, partial := partial_name(request.work / "kept"))
            clear_read_only(partial)
            move(partial, kept)
            break
    if _holds(zip_of(request.report), last) and not zip_of(kept).exists():
        move(zip_of(request.report), zip_of(kept))
    return [f"The report that was there {reason}. It is kept whole as {kept}."]


def record_source(request: BuildRequest) -> None:
    """Note which folder a report was built from, once it is published."""
    write_file(request.work / _SOURCE, as_json(_source(request)))


def write_zip(report: Path) -> list[str]:
    """Pack a report beside its folder. Keep what had that name, unless it is an earlier draft."""
    path = zip_of(report)
    with opened_report(report) as (_, manifest):
        content, settings = packed(report, manifest), _settings_in(report, manifest)
    remarks = []
    if path.exists():
        earlier = None
        with suppress(InputError), opened_report(path) as (folder, last):
            earlier = _settings_in(folder, last) if path.is_file() else None
        if settings is None or _other_than(earlier, settings):
            kept = next(z for z in map(zip_of, _places(report, earlier)) if not z.exists())
            move(path, kept)
            remarks.append(f"{path.name} held something else, which is kept as {kept}.")
    write_file(path, content)
    return remarks


def stale_zip(report: Path) -> list[str]:
    """Warn of a zip file of the report's name that holds an earlier build."""
    path, manifest = zip_of(report), Manifest.read(report)
    if not path.is_file() or _holds(path, manifest):
        return []
    return [f"{path} does not hold this report. Build with --zip before you lodge it."]


def _holds(path: Path, manifest: Manifest | None) -> bool:
    with suppress(InputError), opened_report(path) as (_, packed_manifest):
        return packed_manifest == manifest
    return False


def _settings_in(report: Path, manifest: Manifest) -> Settings | None:
    for name in manifest.inputs:
        if name.casefold() == SETTINGS_FILE:
            with suppress(InputError):
                content = Folder(report / INPUTS).read(name, limits.SETTINGS_BYTES)
                return read_settings(content).settings
    return None


def _other_than(earlier: Settings | None, settings: Settings) -> str:
    if earlier is None:
        return "no longer says which study it is of"
    if earlier.title != settings.title:
        return f"is of another study, '{earlier.title}'"
    if (revision := earlier.report.revision) != settings.report.revision:
        return f"is revision {revision}" if revision else "has no revision number"
    return ""


def _from_elsewhere(request: BuildRequest) -> str:
    try:
        source = read_json(request.work / _SOURCE)
    except (OSError, ValueError):
        return "has other inputs, and no record says which folder it was built from"
    return "" if source == _source(request) else "was built from another folder"


def _source(request: BuildRequest) -> str:
    """Name a study's folder in a way that outlasts moving it together with its reports."""
    if request.source.parent == STUDIES:
        return f"shipped: {request.source.name}"
    try:
        return Path(os.path.relpath(request.source, request.report)).as_posix()
    except ValueError:  # on another drive
        return request.source.as_posix()


def _places(report: Path, earlier: Settings | None) -> Iterator[Path]:
    revision = re.sub(r"[^\w.-]+", " ", earlier.report.revision if earlier else "")
    label = f"revision {revision[:_LONGEST_LABEL]}".strip() if revision.strip() else "earlier"
    for number in count(1):
        yield report.with_name(f"{report.name} ({label}{f', {number}' if number > 1 else ''})")


def _contents(folder: Path) -> dict[str, str | None]:
    return {name: hash_file(path) for name, path in files_under(folder).items()}
