"""Each shipped report, opened in LibreOffice and read back from the pages that it lays out."""

import re
import shutil
from itertools import pairwise

import docx
import pytest
import yaml
from docx.shared import Pt

from betareview.resources import STUDIES
from betareview.study.locate import shipped_studies
from support.libreoffice import convert, needs_libreoffice
from support.reports import pdf_text, report_of

NAMES = shipped_studies()

pytestmark = needs_libreoffice


def squeezed(text):
    return "".join(text.split())


def assert_numbers_are_whole(word):
    printed = pdf_text(word.with_suffix(".pdf").read_bytes(), "-raw").split()
    tables = docx.Document(word).tables
    cells = {cell.text for table in tables for row in table.rows for cell in row.cells}
    numbers = {text for text in cells if re.fullmatch(r"[−+]?[\d.,]+%?", text)}
    assert numbers
    assert numbers <= set(printed)
    # A broken number leaves its last digits alone on the next line.
    for number in numbers:
        pieces = {(number[:at], number[at:]) for at in range(3, len(number))}
        assert not {pair for pair in pieces if pair[0] not in cells} & set(pairwise(printed))


@pytest.fixture(scope="module")
def rendered(shipped_reports, tmp_path_factory):
    """A folder with each shipped Word report, and the PDF that LibreOffice prints of it."""
    folder = tmp_path_factory.mktemp("libreoffice")
    files = [shutil.copy(shipped_reports / n / "report.docx", folder / f"{n}.docx") for n in NAMES]
    convert(files, "pdf", folder)
    return folder


@pytest.mark.parametrize("name", NAMES)
def test_the_report_opens_and_its_pages_are_in_order(rendered, name):
    pages = pdf_text((rendered / f"{name}.pdf").read_bytes(), "-layout").split("\f")[:-1]
    paragraphs = docx.Document(rendered / f"{name}.docx").paragraphs
    headings = {squeezed(p.text) for p in paragraphs if p.style.name.startswith("Heading")}
    captions = {squeezed(p.text) for p in paragraphs if p.style.name == "Table Caption"}
    assert "Summary of findings" in pages[0]
    assert "Table 1:" in pages[0] or "Figure 1:" in pages[0]
    assert "Figure 1:" in pages[0] + pages[1] or "Conditions of use" in pages[0] + pages[1]
    for number, page in enumerate(pages, start=1):
        *_, last, footer = filter(str.strip, page.splitlines())
        assert footer.endswith(f"Page {number} of {len(pages)}")
        assert squeezed(last) not in headings | captions, f"stranded on page {number}"
        assert not re.search("¿|Error: Reference", page), f"a broken formula or link on {number}"
    entries = re.findall(r"^ *(\S.*?) ?\.{3,} ?(\d+)$", "".join(pages[:3]), re.MULTILINE)
    assert len(entries) > 5
    for title, number in entries:
        assert squeezed(title) in squeezed(pages[int(number) - 1])


@pytest.mark.parametrize("name", NAMES)
def test_no_number_in_a_table_is_broken_over_two_lines(rendered, name):
    assert_numbers_are_whole(rendered / f"{name}.docx")


@pytest.mark.slow
@pytest.mark.parametrize(("font", "size"), [("Arial", 10), ("DejaVu Sans", 12)])
def test_no_number_breaks_in_a_firms_larger_table_style(tmp_path, font, size):
    study = shutil.copytree(STUDIES / "as3600", tmp_path / "study")
    firm = report_of(study).word
    for style in (style for style in firm.styles if style.name.startswith("Table")):
        style.font.name, style.font.size = font, Pt(size)
    firm.save(study / "firm.docx")
    settings = yaml.safe_load((study / "study.yaml").read_text("utf-8"))
    settings.setdefault("report", {})["styles"] = "firm.docx"
    (study / "study.yaml").write_text(yaml.safe_dump(settings), encoding="utf-8")
    (word := tmp_path / "report.docx").write_bytes(report_of(study).docx)
    convert([word], "pdf", tmp_path)
    assert_numbers_are_whole(word)
