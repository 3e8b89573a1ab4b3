"""Reports built in this process, and the text that a reader would find in each of their forms."""

import io
import shutil
import subprocess
from dataclasses import dataclass, replace
from functools import cached_property

import docx
import pytest
from docx.oxml.ns import qn

from betareview.analyses.results import Results
from betareview.report import pandoc, structure
from betareview.report.commands import Commands
from betareview.report.compose import compose
from betareview.report.document import Document
from betareview.report.figures import draw_figures
from betareview.report.markdown import to_markdown
from betareview.report.notes import Note
from betareview.report.pdf import to_pdf
from betareview.report.templating import environment
from betareview.report.word import to_word
from betareview.study.load import load_study
from betareview.study.model import Study
from betareview.study.settings import Settings

FINGERPRINT = "0123 4567 89ab cdef"
EMPTY_STUDY = Study("study", Settings(format=1, title="A title"), {})


def pdf_text(pdf, *options):
    """Return the text of a PDF, with a form feed after each page."""
    if shutil.which("pdftotext") is None:
        pytest.skip("pdftotext (poppler) is not installed")
    command = ["pdftotext", "-enc", "UTF-8", *options, "-", "-"]
    return subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()


def word_text(element):
    """Return the text of part of a Word file, with its line breaks and its maths."""
    pieces = element.iter(qn("w:t"), qn("m:t"), qn("w:br"), qn("w:p"))
    return "".join("\n" if piece.tag in (qn("w:br"), qn("w:p")) else piece.text for piece in pieces)


@dataclass(frozen=True)
class Report:
    """A document, written in each form when that is first asked for."""

    document: Document
    study: Study
    figures: dict

    @cached_property
    def markdown(self):
        return to_markdown(self.document)

    @cached_property
    def docx(self):
        return to_word(self.document, self.study, self.figures)

    @cached_property
    def pdf(self):
        return to_pdf(self.document, self.study, self.figures)

    @cached_property
    def word(self):
        return docx.Document(io.BytesIO(self.docx))

    @cached_property
    def on_github(self):
        """The Markdown as a GitHub parser reads it."""
        return pandoc.read(self.markdown, "gfm")

    @property
    def headings(self):
        found = (heading["c"] for heading in pandoc.nodes(self.document.blocks, "Heading"))
        return [f"{heading['number']} {pandoc.plain(heading['text'])}".strip() for heading in found]


def report_of(folder):
    """Return the report of a study on disk."""
    study = load_study(folder)
    results = Results(study)
    return Report(compose(study, results, FINGERPRINT), study, draw_figures(study, results))


def report_from(template, study=EMPTY_STUDY, results=None, notes=None, **variables):
    """Return the report that a template gives by itself, under a first section."""
    study = replace(study, notes=notes or {})
    commands = Commands({name: Note(name, study, results or {}) for name in study.notes}, [])
    frame = '{{ place("Contents") }}\n\n# First\n\n' + template
    markdown = environment(commands.by_name()).from_string(frame).render(variables)
    contents, *blocks = structure.numbered(commands.blocks(markdown))
    blocks = [contents | {"c": {"new_page": False}}, *blocks]
    return Report(Document(study.settings.title, {}, FINGERPRINT, "", blocks), study, {})
