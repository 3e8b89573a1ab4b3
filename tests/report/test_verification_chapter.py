"""What the chapters on capacity factors and action models say about unusual studies."""

import re

import pytest
from matplotlib.figure import Figure

from betareview.report.chapters import action_models, verification
from betareview.report.compose import compose
from betareview.report.markdown import to_markdown
from support.results import results_of
from support.verification import model, series_of, verify, write_verification

PROPOSED = "product,resistance,phi\nAnchor,R,{}"


def report(results):
    return to_markdown(compose(results.study, results, "fingerprint"))


@pytest.mark.slow
def test_the_headings_follow_a2g2_and_a_missing_brief_is_flagged(tmp_path):
    text = report(verify(tmp_path, products=PROPOSED.format(0.62)))
    summary, _, body = text.partition("## 1 Purpose")
    assert "the proposed φ of 0.62 complies: the Verification Method allows 0.67" in summary
    assert (
        "the proposed φ of 0.62 does not comply: the Verification Method allows only 0.6" in summary
    )
    assert re.search(r"\| +0\.672 \| +0\.607 \| +−9\.\d%", body)
    assert re.search(r"\| Additive .*\| +0\.607 \| +Yes", body)
    assert "The design brief is missing" in summary
    headings = [
        "Requirements",
        "Design brief",
        "Analysis",
        "Evaluation",
        "compliance",
        "Conditions",
    ]
    lines = "".join(line for line in body.splitlines() if line.startswith("### "))
    places = [lines.index(heading) for heading in headings]
    assert places == sorted(places)


@pytest.mark.slow
def test_the_brief_is_the_authors(tmp_path):
    notes = write_verification(tmp_path) / "notes"
    notes.mkdir()
    (notes / "design-brief.md").write_text("Agreed with the certifier.", encoding="utf-8")
    text = report(results_of(tmp_path))
    assert text.count("Agreed with the certifier.") == 1
    assert "not supplied" not in text
    assert "is missing" not in text


@pytest.mark.slow
def test_a_product_outside_the_limit_never_reads_as_complying(tmp_path):
    text = report(verify(tmp_path, products=PROPOSED.format(0.01), resistances=model(2, 0.4004)))
    assert "complies" not in text
    assert "compliance is not shown" in text
    assert "0.400400" in text


def test_a_verdict_never_contradicts_its_digits(tmp_path):
    # The average of 0.70736, 0.62488, 0.61248 and 0.74292 is 0.6719.
    results = verify(tmp_path, "codes: [ncc-2022]", products=PROPOSED.format(0.672))
    line = verification.verdicts(results.study, results)[0]
    assert "does not comply" in line
    assert "allows only 0.6719" in line


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "tables", "said", "unsaid"),
    [
        ("codes: [ncc-2019]", {}, "BV1", "NCC 2025"),
        ("codes: [ncc-2025], classes: [gravity]", {}, "in gravity combinations", "D.9"),
        ("reversal_ratio: [0, 2]", {}, "Keep G/W below 1.11", "Other importance levels"),
        ("classes: [reversal], reversal_ratio: [2, 3]", {}, "any φ will do", "Keep G/W"),
        ("wind: both, actions: [snow]", {"tests": series_of([8, 9, 11])}, "95% bound", "draws"),
    ],
)
def test_a_chapter_holds_what_its_study_has(tmp_path, options, tables, said, unsaid):
    results = verify(tmp_path, options, **tables)
    text = report(results)
    assert said in text
    assert unsaid not in text
    assert " nan" not in text
    for chart in verification.charts(results.study, results):
        chart.draw(figure := Figure())
        assert all(axes.lines for axes in figure.axes)


@pytest.mark.slow
def test_an_action_that_is_given_has_no_figure(tmp_path):
    results = verify(tmp_path, more="action_models:\n  Soil: {mean: 9, cov: 0.2, nominal: 10}")
    assert "The derived model of Soil has a mean of 0.900 times" in report(results)
    assert action_models.charts(results.study, results) == []


@pytest.mark.slow
def test_parts_and_further_actions_are_named_as_typed(tmp_path):
    results = verify(
        tmp_path,
        "further_actions: {soil: {load_factor: 1.2, target: 4}}",
        resistances="resistance,part,distribution,bias,cov\nR,θ model,lognormal,1.1,0.14",
        actions="action,kind,distribution,bias,cov\nsoil,permanent,lognormal,1,0.15",
    )
    text = report(results)
    assert "| θ model " in text
    assert "| soil " in text
    assert "Soil" not in text
    assert "| Permanent " in text
