"""The manual: its commands run, its links lead somewhere, and its generated parts are current."""

import re
import runpy
import shlex
from pathlib import Path

import pandas as pd
import pytest
import yaml

from betareview.study.locate import shipped_studies
from support.commands import run
from support.results import results_of
from support.studies import write_review

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
AUDIT_CSV = {"keep_default_na": False, "na_values": {"computed": [""]}}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.mark.slow
@pages_with("console")
def test_the_commands_run_in_an_empty_folder(page, tmp_path):
    for line in "".join(blocks(page, "console")).splitlines():
        prompt, program, *arguments = shlex.split(line)
        assert (prompt, program) == ("$", "betareview")
        run(*arguments, cwd=tmp_path)


@pages_with("python")
def test_the_python_examples_print_something(page, capsys):
    for block in blocks(page, "python"):
        exec(block, {})
        assert capsys.readouterr().out


@pages_with("yaml")
def test_the_settings_are_yaml(page):
    for block in blocks(page, "yaml"):
        assert isinstance(yaml.safe_load(block), dict)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.M | re.S)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_shipped_study():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [name for name in shipped_studies() if f"`{name}`" not in readme] == []


def test_the_reference_pages_are_current():
    for page, text in runpy.run_path(str(ROOT / "scripts" / "reference.py"))["pages"]().items():
        assert page.read_text("utf-8") == text, "Run: python scripts/reference.py"


def test_the_validation_page_is_current(shipped_reports):
    script = runpy.run_path(str(ROOT / "scripts" / "validation.py"))
    audits = {
        name: (study, pd.read_csv(shipped_reports / name / "results" / "audit.csv", **AUDIT_CSV))
        for name, study in script["audited_studies"]().items()
    }
    assert script["PAGE"].read_text("utf-8") == script["page"](audits)


def test_the_flagship_in_the_repository_is_current(shipped_reports):
    kept, built = (reports / "as2870" for reports in (ROOT / "reports", shipped_reports))
    assert (kept / "report.md").read_text("utf-8") == (built / "report.md").read_text("utf-8")
    assert {path.name for path in kept.glob("figures/*")} == {
        path.name for path in built.glob("figures/*")
    }


def test_the_beta_worked_by_hand_is_the_products(tmp_path):
    rows = results_of(write_review(tmp_path))["beta"].set_index(["situation", "edition"])
    worked = re.search(
        r"^\| β \|.*\| ([\d.]+) \|$", (ROOT / "docs/methods.md").read_text("utf-8"), re.M
    )
    assert rows.loc[("Light", "New"), "beta"] == pytest.approx(float(worked[1]), abs=5e-4)


def test_the_readme_counts_the_figures_as_the_validation_page_does():
    page, readme = (
        (ROOT / name).read_text("utf-8") for name in ("docs/validation.md", "README.md")
    )
    totals = re.findall(r"(\d+) of (\d+)", re.search(r"\*\*All\*\*.*", page)[0])
    assert re.findall(r"(\d+) of (?:the )?(\d+) that", readme) == totals
