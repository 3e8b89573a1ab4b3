"""A change gives new keys to the jobs it bears on, and to no others."""

import shutil

import pytest

from betareview.analyses.results import Results
from betareview.check_workbook import to_check_workbook
from betareview.report.figures import draw_figures
from betareview.resources import LIBRARY
from betareview.study.load import load_study
from betareview.workflow import software
from betareview.workflow.build_requests import BuildRequest
from betareview.workflow.planning import plan_of
from support.results import results_of
from support.studies import REVIEW_TABLES, SETTINGS, write_review

PUBLISHED = "quantity,printed,result\nβ,{},beta.beta; situation=Heavy; edition=Old"
EVERYTHING = {"review", "explanation", "doubts", "audit", "check", "figures", "documents"}


def plan(folder, settings=SETTINGS, **tables):
    tables.setdefault("published", PUBLISHED.format(3.0))
    return plan_of(load_study(write_review(folder, settings, **tables)), "")


def redone(first, second):
    return {stage for stage, key in first.keys.items() if second.keys[stage] != key}


@pytest.fixture
def shipped_copy(tmp_path, monkeypatch):
    """Copies of the code, library and templates, which are hashed in place of the real ones."""
    library = shutil.copytree(LIBRARY, tmp_path / "LIBRARY")
    monkeypatch.setattr(software, "library_folder", lambda: library)
    for name in ("PACKAGE", "TEMPLATES"):
        copy = shutil.copytree(getattr(software, name), tmp_path / name)
        monkeypatch.setattr(software, name, copy)
    software.software.cache_clear()
    yield tmp_path
    software.software.cache_clear()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, set()),
        ({"settings": f"{SETTINGS}# a comment"}, {"documents"}),
        ({"settings": f"{SETTINGS}report: {{revision: B}}"}, {"documents"}),
        ({"published": PUBLISHED.format(3.1)}, {"audit", "documents"}),
        ({"settings": f"{SETTINGS}seed: 1"}, EVERYTHING),
        ({"actions": REVIEW_TABLES["actions"].replace("0.35", "0.3500000000000001")}, EVERYTHING),
    ],
    ids=["folder", "comment", "revision", "printed figure", "seed", "last digit"],
)
def test_a_change_to_the_study(tmp_path, change, expected):
    first, second = plan(tmp_path / "first"), plan(tmp_path / "second", **change)
    assert redone(first, second) == expected
    assert (first.manifest.fingerprint != second.manifest.fingerprint) == bool(change)


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("PACKAGE/errors.py", EVERYTHING),
        ("LIBRARY/targets.csv", EVERYTHING),
        ("TEMPLATES/new.md.j2", {"figures", "documents"}),
    ],
)
def test_a_change_to_the_software(built, shipped_copy, file, expected):
    request = BuildRequest.of(built.study, built.report.parent)
    first = plan(shipped_copy / "study")
    assert request.is_up_to_date()
    with (shipped_copy / file).open("a") as changed:
        changed.write("\n")
    software.software.cache_clear()
    assert redone(first, plan(shipped_copy / "study")) == expected
    assert not request.is_up_to_date()


@pytest.mark.parametrize(
    "file",
    [
        "footings/published.csv",
        "footings/notes/basis.md",
        "footings/actions.csv",
        "reports/footings/results/beta.csv",
        "reports/footings/inputs/study.yaml",
        "reports/footings/manifest.json",
    ],
)
def test_a_new_or_changed_file_puts_a_report_out_of_date(built, file):
    request = BuildRequest.of(built.study, built.report.parent)
    assert request.is_up_to_date()
    with (built.root / file).open("a") as changed:
        changed.write("\n")
    assert not request.is_up_to_date()


def test_the_manifest_names_the_library_rows_that_were_used(tmp_path):
    settings = f"{SETTINGS}library: {{actions: {{Q: ncc-2022-imposed}}}}"
    actions = "action,kind,distribution,bias,cov\nG,permanent,normal,1.05,0.10"
    used = plan(tmp_path, settings, actions=actions).manifest.library_rows
    lines = (LIBRARY / "actions.csv").read_text(encoding="utf-8").splitlines()
    row = next(n for n, line in enumerate(lines, 1) if line.startswith("ncc-2022-imposed,"))
    assert list(used) == ["actions"]
    assert used["actions"]["rows"] == [f"library/actions.csv, row {row}"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["as2870", "ncc-anchor", "elms-frame", "dutch-beam"])
def test_figures_and_the_check_workbook_never_read_the_doubts(name, monkeypatch):
    results, read, get = results_of(name), set(), Results.__getitem__
    monkeypatch.setattr(Results, "__getitem__", lambda r, table: read.add(table) or get(r, table))
    draw_figures(results.study, results)
    to_check_workbook(results)
    assert read
    assert not read & {"doubts", "audit"}
