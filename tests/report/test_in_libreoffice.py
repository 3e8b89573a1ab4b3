"""Each shipped report, opened in LibreOffice and read back from the pages that it lays out."""

import re
import shutil
import subprocess

import docx
import pytest

from betareview.study.locate import shipped_studies
from support.reports import pdf_text

SOFFICE = shutil.which("soffice") or shutil.which("libreoffice")
NAMES = shipped_studies()

pytestmark = pytest.mark.skipif(SOFFICE is None, reason="LibreOffice is not installed")


def squeezed(text):
    return "".join(text.split())


@pytest.fixture(scope="module")
def rendered(shipped_reports, tmp_path_factory):
    """A folder with each shipped Word report, and the PDF that LibreOffice prints of it."""
    folder = tmp_path_factory.mktemp("libreoffice")
    files = [shutil.copy(shipped_reports / n / "report.docx", folder / f"{n}.docx") for n in NAMES]
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [SOFFICE, "--headless", profile, "--convert-to", "pdf", "--outdir", folder, *files]
    subprocess.run(command, capture_output=True, check=True, timeout=600)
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
    printed = set(pdf_text((rendered / f"{name}.pdf").read_bytes(), "-raw").split())
    tables = docx.Document(rendered / f"{name}.docx").tables
    cells = {cell.text for table in tables for row in table.rows for cell in row.cells}
    numbers = {text for text in cells if re.fullmatch(r"[−+]?[\d.,]+%?", text)}
    assert numbers
    assert numbers <= printed
