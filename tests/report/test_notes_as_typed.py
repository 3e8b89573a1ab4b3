"""An author's prose prints as typed, and any valid LaTeX prints."""

import sys
import unicodedata

import pytest

import betareview
from support.reports import pdf_text, report_from, word_text
from support.studies import write_review

pytestmark = pytest.mark.slow


def printed(note):
    return report_from('{{ note("basis") }}', notes={"basis": note})


@pytest.mark.parametrize(
    "typed", ["The load is 25*0.2*1.2 kPa.", "It costs $40 a metre, or $55/m fixed."]
)
def test_signs_are_not_markup(typed):
    report = printed(typed)
    assert typed in " ".join(word_text(report.word.element).split())
    assert typed in " ".join(pdf_text(report.pdf).split())


def test_clause_numbers_are_kept():
    text = " ".join(pdf_text(printed("4. Spans\n7. Fixings\n12. Laps").pdf, "-layout").split())
    assert "4. Spans 7. Fixings 12. Laps" in text


def test_latex_that_typst_has_renamed_prints():
    text = pdf_text(printed(r"$A \cap B \otimes C \odot D \bigcap E$").pdf)
    assert set("∩⊗⊙⋂") <= set(text)


def test_every_mathematical_symbol_prints():
    symbols = [c for c in map(chr, range(0xA1, sys.maxunicode)) if unicodedata.category(c) == "Sm"]
    lines = (f"${' x '.join(symbols[i : i + 10])} x$" for i in range(0, len(symbols), 10))
    assert set("∩∪⊕⊗≤∑") <= set(pdf_text(printed("\n\n".join(lines)).pdf))


def test_a_standards_name_and_a_ratio_do_not_break():
    # Each line is a letter longer than the last, so every place in the phrases meets the margin.
    note = "\n\n".join(f"{'i ' * n}AS/NZS 1170.0 at Q/G = 0.1 only" for n in range(60, 100))
    report = printed(note)
    lines = pdf_text(report.pdf, "-layout").replace("\u00a0", " ")
    assert lines.count("AS/NZS 1170.0") == lines.count("Q/G = 0.1") == 40
    assert "AS/NZS\u00a01170.0 at Q/G\u00a0=\u00a00.1" in word_text(report.word.element)


def test_a_cell_beyond_a_tables_header_is_refused_with_its_line(tmp_path):
    (write_review(tmp_path) / "notes").mkdir()
    table = "| Item | Limit |\n|---|---|\n| Span | 3 m | indoors |\n"
    (tmp_path / "notes/purpose.md").write_text(table, encoding="utf-8")
    [problem] = betareview.check(tmp_path)
    assert str(problem).startswith("notes/purpose.md, line 3")
