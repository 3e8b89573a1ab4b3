"""The author's prose in ``notes/``, and the files that it and the title block name."""

import posixpath
from collections.abc import Iterator
from itertools import islice
from urllib.parse import unquote

from betareview.errors import InputError, Problem
from betareview.study import limits
from betareview.study.lookup import BadLookup, Lookup
from betareview.study.reading.folder import Folder
from betareview.study.reading.markdown import IMAGE_SUFFIXES, images, placeholders
from betareview.study.reading.text import CONTROL, decode, quoted, unify
from betareview.study.settings import ReportOptions, setting_problem

_NOTES = "notes"
_PROSE_SUFFIXES = (".txt", ".markdown", ".docx", ".doc", ".rtf")
_MOST_PROBLEMS = 20


def read_notes(folder: Folder) -> tuple[dict[str, str], list[Problem]]:
    """Return the Markdown of each note by its stem, and read the images that the notes show."""
    notes: dict[str, str] = {}
    problems: list[Problem] = []
    try:
        files = _note_files(folder)
    except InputError as error:
        return notes, list(error.problems)
    for file in files:
        stem, suffix = posixpath.splitext(posixpath.basename(file))
        if suffix.casefold() != ".md":
            cure = "Save it as Markdown, with a name that ends in .md."
            problems.append(Problem(file, "It is not read.", cure, warning=True))
        elif stem.casefold() in map(str.casefold, notes):
            problems.append(Problem(file, "Another note has the same name.", "Keep one."))
        else:
            try:
                notes[stem] = text = unify(decode(folder.read(file, limits.NOTE_BYTES), file))
            except InputError as error:
                problems += error.problems
            else:
                problems += islice(_note_problems(text, file, folder), _MOST_PROBLEMS)
    return notes, problems


def _note_files(folder: Folder) -> list[str]:
    inside = next((name for name in folder.names() if name.casefold() == _NOTES), None)
    if inside is None or (folder.root / inside).is_file():
        return []
    names = [n for n in folder.names(inside) if n.casefold().endswith((".md", *_PROSE_SUFFIXES))]
    if names and inside != _NOTES:
        fault = "Only Windows and macOS would take this for the folder of notes."
        raise InputError([Problem(inside, fault, f"Rename it '{_NOTES}'.")])
    if len(names) > limits.NOTES:
        fault = f"It has more than the limit of {limits.NOTES} notes."
        raise InputError([Problem(inside, fault, "Join some of them.")])
    return [f"{_NOTES}/{name}" for name in names]


def _note_problems(text: str, file: str, folder: Folder) -> Iterator[Problem]:
    def at(position: int, fault: str, cure: str) -> Problem:
        return Problem(file, fault, cure, text.count("\n", 0, position) + 1)

    if control := CONTROL.search(text):
        fault = f"It holds the control character U+{ord(control[0]):04X}."
        yield at(control.start(), fault, "Type the line again.")
    for found in placeholders(text):
        try:
            if found[1] is None:
                raise BadLookup("It is not closed.", r"End it with }}, or write \{\{ for braces.")
            Lookup.parse(found[1])
        except BadLookup as bad:
            fault = f"The placeholder {quoted(found[0])} cannot be filled. {bad.fault}"
            yield at(found.start(), fault, bad.cure)
    for position, address in images(text):
        if reason := _read_image(address, folder):
            fault = f"The image {quoted(address)} is refused. {reason.fault}"
            yield at(position, fault, reason.cure)


def _read_image(address: str, folder: Folder) -> Problem | None:
    """Read an image from beside the notes, or else from the study's folder."""
    name = unquote(address).replace("\\", "/")
    beside = posixpath.normpath(posixpath.join(_NOTES, name))
    is_beside = name.startswith("..") or folder.has(beside)
    return _attach(beside if is_beside else name, IMAGE_SUFFIXES, folder)


def read_attachments(report: ReportOptions, folder: Folder) -> Iterator[Problem]:
    """Read the logo and the styles that the settings name, and yield their problems."""
    for setting, suffixes in (("logo", IMAGE_SUFFIXES), ("styles", (".docx", ".dotx"))):
        name = getattr(report, setting)
        if name and (reason := _attach(name.replace("\\", "/"), suffixes, folder)):
            fault = f"{quoted(name)} is refused. {reason.fault}"
            yield setting_problem(f"report.{setting}", fault, reason.cure)


def _attach(name: str, suffixes: tuple[str, ...], folder: Folder) -> Problem | None:
    name = posixpath.normpath(name)
    try:
        folder.path(name)
        if not name.casefold().endswith(suffixes):
            return Problem(name, "It is of another kind.", f"Use a {' or '.join(suffixes)} file.")
        folder.read(name, limits.ATTACHMENT_BYTES)
    except InputError as error:
        return error.problems[0]
    return None
