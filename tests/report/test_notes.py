"""The author's notes: placeholders, images, headings, and what is refused."""

import io
from dataclasses import replace

import pandas as pd
import pytest
from PIL import Image

from betareview.report import pandoc
from betareview.report.archive import unzipped
from betareview.report.notes import note_problems
from support.reports import EMPTY_STUDY, pdf_text, report_from, word_text

RESULTS = {
    "beta": pd.DataFrame(
        {
            "situation": ["*Floor*", "Roof"],
            "beta": [3.096, 4.5],
            "pf": [9.8e-4, None],
            "target": [3.1, 3.1],
            "meets_target": [False, True],
        }
    )
}


def png():
    encoded = io.BytesIO()
    Image.new("RGB", (96, 48)).save(encoded, "PNG")
    return encoded.getvalue()


STUDY = replace(EMPTY_STUDY, files={"notes/plan.png": png(), "notes/fake.png": b"not an image"})


def report_with(note):
    return report_from('{{ note("n") }}', STUDY, RESULTS, {"n": note})


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("{{ beta.beta; situation=Roof }}", "4.50"),
        ("{{ beta.beta; situation=Roof; digits=1 }}", "4.5"),
        ("{{ beta.beta; take=min; digits=1 }}", "3.096"),
        ("{{ beta.pf; situation=*Floor* }}", "9.8\u00a0×\u00a010⁻⁴"),
        ("{{ beta.pf; situation=Roof }}", "not available"),
        ("{{ beta.situation; meets_target=false }}", "*Floor*"),
        ("{{ beta.meets_target;\nsituation=Roof }}", "yes"),
        (r"$\frac{{{ beta.target }}}{x^{{2}}}$", r"\frac{3.1}{x^{{2}}}"),
        ("`{{ beta.beta }}` {% if x %}", "{{ beta.beta }} {% if x %}"),
    ],
)
def test_placeholders_quote_results(typed, printed):
    assert pandoc.plain(report_with(typed).document.blocks[2:]) == printed


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ("{{ beta.betta }}", "Did you mean 'beta'?"),
        ("{{ beta.beta }}", "2 rows"),
        ("{{ study.__class__ }}", "no result table"),
        (r"$\nonsense$", "not mathematics"),
        (r"$\sqrt{}$", "not mathematics"),
        ("[^1]: It refers to itself.[^1]", "has a footnote"),
        (r"$\input{study.yaml}$", "not mathematics"),
        (r"$\newcommand{\a}{\a}\a$", "defines a command"),
        ("$" + "x^{" * 40 + "x" + "}" * 40 + "$", "nests more than"),
        ("![a](../../secret.png)", "not a file in the study"),
        ("![a](https://example.org/a.png)", "not a file in the study"),
        ("![a](fake.png)", "not a PNG or JPEG"),
        ("- ![a](plan.png)", "paragraph of its own"),
    ],
)
def test_what_cannot_be_printed_is_refused_with_its_line(typed, fault):
    study = replace(STUDY, notes={"n": f"Fine, with $x^2$.\n\n{typed}\n"})
    (problem,) = note_problems(study, RESULTS)
    assert (problem.file, problem.row) == ("notes/n.md", 3)
    assert fault in str(problem)


@pytest.mark.parametrize("depth", [50, 5000])
def test_absurd_nesting_is_refused(depth):
    (problem,) = note_problems(replace(STUDY, notes={"n": ">" * depth + " a"}), RESULTS)
    assert "nested too deeply" in problem.fault


def test_nothing_in_a_note_runs():
    report = report_with(
        "---\ntitle: Another\n---\n\n"
        "<script>alert(1)</script>\n\n"
        "A [file](file:///etc/hosts), a [page](https://example.org) and <!-- a secret -->\n"
        '`#panic("ran")`{=typst} []{mark=0} $\\text{") + panic("ran}$\n\n'
        "```{=openxml}\n<w:p><w:r><w:t>raw</w:t></w:r></w:p>\n```\n"
    )
    in_word = word_text(report.word.element.body)
    for text in (pandoc.plain(report.on_github), in_word, pdf_text(report.pdf)):
        assert "<script>alert(1)</script>" in text
        assert '#panic("ran")' in text
        assert "Another" not in text
        assert "secret" not in text
    assert "<w:t>raw</w:t>" in in_word
    assert not list(pandoc.nodes(report.on_github, "RawBlock"))
    relations = unzipped(report.docx)["word/_rels/document.xml.rels"].decode()
    assert relations.count('TargetMode="External"') == relations.count("https://example.org") == 1


def test_its_tables_images_and_equations_are_numbered():
    report = report_with(
        "Table: Loads\n\n| a | b |\n|---|---|\n| x | 1.5 |\n\n![The plan](plan.png)\n\nSo $$a = b$$"
    )
    text = " ".join(pdf_text(report.pdf).split())
    assert all(name in text for name in ("Table 1: Loads", "Figure 1: The plan", "(1)"))
    (picture,) = report.word.inline_shapes
    assert picture.width.inches == pytest.approx(1, abs=0.01)


def test_headings_nest_where_a_note_is_placed_and_other_notes_become_sections():
    notes = {
        "placed": "# First\n\n## Inner\n\n#### Deeper",
        "02-site_visit": "Text\n\n# Weather",
        "titled": "## Own title\n\n### Part",
        "empty": "",
    }
    report = report_from('{{ note("placed") }}{{ place("OtherNotes") }}', notes=notes)
    assert report.headings == [
        *("1 First", "1.1 Inner", "1.1.1 Deeper"),
        *("2 Site visit", "2.1 Weather", "3 Own title", "3.1 Part"),
    ]


def test_the_authors_references_are_sorted_in_with_those_cited():
    notes = {"references": "# References\n\n- Zeta, 2001.\n- *Alpha*, 1999."}
    report = report_from(
        '{{ bibliography(["Beta, 2000."]) }}{{ place("OtherNotes") }}', notes=notes
    )
    listed = [p.text for p in report.word.paragraphs if p.style.name == "Bibliography"]
    assert listed == ["Alpha, 1999.", "Beta, 2000.", "Zeta, 2001."]
    assert report.headings == ["1 First"]


def test_displayed_maths_in_a_heading_is_set_in_line():
    body = report_with("# Why $$a = b$$ holds").word.element.body
    assert len(body.xpath(".//m:oMath")) == 2  # the heading, and its entry in the contents
    assert not body.xpath(".//m:oMathPara")
