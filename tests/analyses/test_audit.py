"""The audit of printed figures."""

import re

import pandas as pd
import pytest

from betareview.errors import InputError
from betareview.report.compose import compose
from betareview.report.markdown import to_markdown
from betareview.resources import STUDIES
from support.results import problems_of, results_of
from support.studies import write_review

# (1.25 × 2 + 1.5 × 3) ÷ 0.8 = 8.75
RESISTANCE = "beta.nominal_resistance; situation=Light; edition=Old"


def audit(folder, printed, result=RESISTANCE, tolerance=""):
    published = f"quantity,printed,result,tolerance\nResistance,{printed},{result},{tolerance}"
    return results_of(write_review(folder, published=published))["audit"]


@pytest.mark.parametrize(
    ("printed", "tolerance", "agrees"),
    [
        ("8.75", "", True),
        ("8.8", "", True),
        ("8.7", "", True),
        ("8.80", "", False),
        ("9", "", False),
        ("9", "0.5", True),
        ("0.88e1", "", True),
    ],
)
def test_a_figure_agrees_to_its_last_digit(tmp_path, printed, tolerance, agrees):
    found = audit(tmp_path, printed, tolerance=tolerance)
    assert list(found)[:6] == ["quantity", "source", "printed", "computed", "agrees", "note"]
    assert (found.computed[0], found.agrees[0]) == (8.75, agrees)


def test_a_figure_may_be_a_summary_of_rows(tmp_path):
    found = audit(tmp_path, "12.7", "beta.nominal_resistance; edition=Old; take=mean")
    assert found.computed[0] == pytest.approx(((1.25 * 10 + 1.5 * 0.5) / 0.8 + 8.75) / 2)


@pytest.mark.parametrize(
    ("result", "cure"),
    [
        ("beta.beta; situation=Lihgt", "Did you mean 'Light'?"),
        ("beta.beta; situation=Light", "edition="),
        ("beta.betta", "Did you mean 'beta'?"),
        ("chnages.delta_beta", "Did you mean 'changes'?"),
        ("beta.status", "Name a column"),
        ("audit.computed", "another result table"),
    ],
)
def test_a_result_that_is_not_one_number_is_refused(tmp_path, result, cure):
    with pytest.raises(InputError) as refusal:
        audit(tmp_path, "1.0", result)
    (problem,) = refusal.value.problems
    assert (problem.file, problem.row, problem.column) == ("published.csv", 2, "result")
    assert cure in problem.cure


def test_a_malformed_result_is_refused_before_computing(tmp_path):
    folder = write_review(tmp_path, published="quantity,printed,result\nIndex,3.1,the index")
    assert [problem.column for problem in problems_of(folder)] == ["result"]


def test_every_figure_of_the_flagship_reproduces():
    assert results_of("as2870")["audit"].agrees.all()


def page_one_and_body(folder, *kinds):
    rows = (f"Figure {n},8.75,{RESISTANCE},{kind}" for n, kind in enumerate(kinds))
    published = "\n".join(["quantity,printed,result,kind_of_check", *rows])
    results = results_of(write_review(folder, published=published))
    text = to_markdown(compose(results.study, results, "fingerprint"))
    return " ".join(text.split()).split("## Contents")


@pytest.mark.slow
def test_agreement_with_an_inferred_input_is_not_called_a_check(tmp_path):
    page_one, body = page_one_and_body(tmp_path, "inferred", "Arithmetic alone")
    assert "reproduce, but none is an independent check" in page_one
    assert re.search(r"Inferred input *\| *1 *\| *1 *\| \| Arithmetic *\| *1 ", body)


@pytest.mark.slow
def test_an_unmarked_figure_is_not_counted_as_independent(tmp_path):
    page_one, body = page_one_and_body(tmp_path, "independent", "", "independent")
    assert "including both independent checks" in page_one
    assert "Not stated" in body


@pytest.mark.parametrize(
    "path", sorted(STUDIES.glob("*/published.csv")), ids=lambda p: p.parent.name
)
def test_every_shipped_figure_says_what_kind_of_check_it_is(path):
    assert pd.read_csv(path)["kind_of_check"].notna().all()


def test_every_shipped_figure_that_does_not_reproduce_has_its_reason(shipped_reports):
    audits = pd.concat(map(pd.read_csv, shipped_reports.glob("*/results/audit.csv")))
    assert not audits["agrees"].all()
    assert audits.loc[~audits["agrees"] & audits["note"].isna(), "quantity"].tolist() == []
