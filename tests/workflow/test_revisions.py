"""What a revision changed, what a build keeps, and lodging."""

import shutil

import docx
import pytest

from support.commands import contents, run
from support.reports import pdf_text
from support.studies import REVIEW_TABLES, SETTINGS, write_review

pytestmark = pytest.mark.slow

WEAKER = REVIEW_TABLES["capacity_factors"].replace("0.85", "1.3")


def test_the_order_of_rows_and_the_form_of_numbers_are_no_change(built):
    situations = "Q;G;situation;resistance;target\n3;2,0;Light;Concrete;3,10\n"
    write_review(built.study, situations=f"{situations}0,5;10;Heavy;Concrete;3,8")
    assert run("diff", built.report, built.study).stdout.strip() == "Nothing has changed."


def test_verdicts_come_first_and_the_schedule_says_the_same(built):
    write_review(built.study, capacity_factors=WEAKER)
    (built.study / "notes/purpose.md").write_text("Another purpose.\n", encoding="utf-8")
    printed = run("diff", built.report, built.study, "--out", built.root / "b").stdout
    headings = [line for line in printed.splitlines() if not line.startswith(" ")]
    assert headings[:2] == ["Verdicts that turned", "Results that moved"]
    assert headings[-2:] == ["Inputs", "Notes"]
    assert "Light, New: meets (β 3.885) → misses" in printed
    assert "phi 0.85 → 1.3" in printed
    schedule = contents(built.root / "b")
    assert list(schedule) == ["changes.docx", "changes.md", "changes.pdf"]
    assert "Another purpose." in pdf_text(schedule["changes.pdf"])


@pytest.mark.parametrize(
    ("folder", "settings"),
    [("footings", f"{SETTINGS}report: {{revision: B}}"), ("job2/footings", f"{SETTINGS}# other")],
    ids=["revision", "source"],
)
def test_an_earlier_report_is_kept_whole(built, folder, settings):
    before = contents(built.report)
    write_review(built.root / folder, settings)
    assert "kept whole" in run("build", folder, cwd=built.root).stderr
    assert contents(built.root / "reports/footings (earlier)") == before
    assert contents(built.report / "inputs") == contents(built.root / folder)


def test_a_zip_has_the_same_bytes_each_time_and_reproduces(built):
    packed = built.report.with_suffix(".zip")
    run("build", "footings", "--zip", cwd=built.root)
    first = shutil.move(packed, built.root / "lodged.zip")
    (built.report / "report.md").touch()
    run("build", "footings", "--zip", cwd=built.root)
    assert packed.read_bytes() == first.read_bytes()
    assert "Identical" in run("reproduce", first).stderr
    assert "Nothing has changed." in run("diff", first, built.report).stdout


def test_a_document_that_was_only_saved_again_is_told_from_a_wrong_report(built):
    document = docx.Document(built.report / "report.docx")
    document.core_properties.last_modified_by = "SharePoint"
    document.save(built.report / "report.docx")
    messages = run("reproduce", built.report, status=1).stderr
    assert "The inputs and results agree" in messages
    assert "text is the same" in messages


def test_one_file_of_a_report_is_not_taken_for_the_whole(built):
    refused = run("diff", built.report / "report.docx", built.report, status=2).stderr
    assert f"Name its folder, {built.report}." in refused
