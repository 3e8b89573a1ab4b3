"""Numbered sections, tables and equations, and references to them."""

import re

import pytest

from betareview.report import pandoc
from support.reports import pdf_text, report_from, word_text

TEMPLATE = r"""
See {{ ref("late") }}, {{ ref("b") }}, {{ ref("rule") }}, {{ ref("part") }} and {{ ref("back") }}.

{{ table("a", [{"x": 1}], [col("x", md("$\beta$"))], "Early") }}

{% call equation() %} a = b {% endcall %}

{% call equation("rule") %}
\beta = \frac{a}{b}
- c
{% endcall %}

## Part $x$ {{ label("part") }}

# Late {{ label("late") }}

{% call table("b", [{"x": 1}], [col("x", "X")]) %}Later{% endcall %}

{{ place("Appendices") }}

# Back {{ label("back") }}

## Further
"""
SENTENCE = "See Section 2, Table 2, Equation 1, Section 1.1 and Appendix A."


@pytest.fixture(scope="module")
def report():
    return report_from(TEMPLATE)


def test_sections_are_numbered_and_appendices_lettered(report):
    assert report.headings == ["1 First", "1.1 Part x", "2 Late", "A Back", "A.1 Further"]


def test_every_form_gives_the_same_numbers(report):
    assert SENTENCE in pandoc.plain(report.on_github)
    assert SENTENCE in " ".join(word_text(report.word.element.body).split())
    assert SENTENCE in " ".join(pdf_text(report.pdf).split())


def test_markdown_links_lead_somewhere(report):
    anchors = {header["c"][1][0] for header in pandoc.nodes(report.on_github, "Header")}
    anchors |= set(re.findall(r'<a id="(.+?)">', report.markdown))
    targets = {link["c"][2][0] for link in pandoc.nodes(report.on_github, "Link")}
    assert len(targets) == 7
    assert targets <= {f"#{anchor}" for anchor in anchors}


def test_markdown_has_pipe_tables_numbered_captions_and_no_attributes(report):
    assert "**Table 2:** Later\n\n|" in report.markdown
    assert "```math\n\\beta = \\frac{a}{b} - c \\qquad (1)\n```" in report.markdown
    assert not re.search(r"\{[#.]|mark=|:::|<(div|span|table)", report.markdown)


@pytest.mark.parametrize("template", ['{{ ref("gone") }}', '# A {{ label("x") }}\n' * 2])
def test_a_missing_or_repeated_label_stops_the_report(template):
    with pytest.raises(ValueError, match="label"):
        report_from(template)
