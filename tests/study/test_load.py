"""Whole studies: where their tables are, and what is refused."""

import pytest

from betareview.study.load import load_study, shipped_studies
from support.forms import rows_of, workbook
from support.results import problems_of
from support.studies import REVIEW_TABLES, SETTINGS, write_review


def changed(table, old, new):
    assert old in REVIEW_TABLES[table]
    return {table: REVIEW_TABLES[table].replace(old, new, 1)}


@pytest.mark.slow
@pytest.mark.parametrize("name", shipped_studies())
def test_a_shipped_study_loads_by_name(name):
    assert load_study(name).name == name


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "old", "new", "row", "column", "said"),
    [
        ("resistances", "0.15", "1.5", 2, "cov", "per cent"),
        ("actions", "0.35", "35", 3, "cov", "per cent"),
        ("capacity_factors", "0.85", "0", 3, "phi", "above 0"),
        ("capacity_factors", "0.85", "1 - 2", 3, "phi", "above 0"),
        ("capacity_factors", "0.85", "#REF!", 3, "phi", "#REF!"),
        ("combinations", "1.25,1.5", "1.25,1-May", 2, "Q", "date"),
        ("combinations", "New,Permanent", "New,Gravity", 4, "edition", "duplicate of row 3"),
        ("situations", "Light,Concrete", "Light,Concret", 3, "resistance", "mean 'Concrete'?"),
        ("situations", ",Q,", ",Qq,", 1, "Qq", "mean 'Q'?"),
        ("combinations", "1.25,1.5", "1.25,", 2, "Q", "no combination of 'Old' factors it"),
        ("situations", "G,Q", "G (kN),Q (kPa)", 1, "Q (kPa)", "different units"),
    ],
)
def test_a_fault_is_one_problem_with_its_place(tmp_path, table, old, new, row, column, said):
    (problem,) = problems_of(write_review(tmp_path, **changed(table, old, new)))
    assert (problem.file, problem.row, problem.column) == (f"{table}.csv", row, column)
    assert said in str(problem)


def test_every_problem_is_listed_in_one_go(tmp_path):
    tables = (
        changed("resistances", "0.15", "15")
        | changed("capacity_factors", "0.85", "-1")
        | {"situations": "situation,resistance,G,Qq\nA,Steel,1,2\nA,Concrete,x,2"}
    )
    settings = SETTINGS.replace("Old", "Olde").replace("methods", "method")
    assert {
        (p.file, p.row, p.column) for p in problems_of(write_review(tmp_path, settings, **tables))
    } == {
        ("study.yaml", 4, "review.baseline"),
        ("study.yaml", 5, "review.method"),
        ("resistances.csv", 2, "cov"),
        ("capacity_factors.csv", 3, "phi"),
        ("situations.csv", 1, "Qq"),
        ("situations.csv", 2, "resistance"),
        ("situations.csv", 3, "G"),
        ("situations.csv", 3, "situation"),
    }


def test_tables_may_be_shared_between_files_and_sheets(tmp_path):
    write_review(tmp_path, capacity_factors=None)
    (tmp_path / "actions.csv").rename(tmp_path / "Actions.CSV")
    sheets = {
        "Working": [["#REF!"]],
        " Capacity Factors": rows_of(REVIEW_TABLES["capacity_factors"]),
    }
    (tmp_path / "tables.xlsx").write_bytes(workbook(sheets))
    study = load_study(tmp_path)
    assert study.tables["capacity_factors"].rows["phi"].tolist() == ["0.8", "0.85"]
    assert study.warnings == ()


def test_a_table_given_twice_is_refused(tmp_path):
    write_review(tmp_path)
    (tmp_path / "tables.xlsx").write_bytes(workbook({"Actions": rows_of(REVIEW_TABLES["actions"])}))
    (problem,) = problems_of(tmp_path)
    assert problem.file == "actions.csv"
    assert "tables.xlsx, sheet Actions" in problem.fault


@pytest.mark.parametrize(
    "name", ["publised.csv", "published.csv.txt", "Published.xlsx", "factor.csv"]
)
def test_a_file_named_nearly_as_a_table_is_refused(tmp_path, name):
    (write_review(tmp_path) / name).write_bytes(b"x")
    assert [problem.file for problem in problems_of(tmp_path)] == [name]


def test_a_sheet_named_nearly_as_a_table_is_refused(tmp_path):
    (write_review(tmp_path) / "tables.xlsx").write_bytes(workbook({"Nominal load": []}))
    assert "'nominal_loads'" in problems_of(tmp_path)[0].cure


@pytest.mark.parametrize("name", ["actions (2).csv", "products.csv"])
def test_a_table_that_is_not_read_gets_a_warning(tmp_path, name):
    (write_review(tmp_path) / name).write_bytes(b"x")
    assert [problem.file for problem in load_study(tmp_path).warnings] == [name]


@pytest.mark.parametrize("content", [None, "", "action,kind,distribution,bias,cov", "1,2,3"])
def test_a_missing_table_is_one_problem(tmp_path, content):
    assert [p.file for p in problems_of(write_review(tmp_path, actions=content))] == ["actions.csv"]


def test_a_damaged_workbook_is_one_problem(tmp_path):
    (write_review(tmp_path, actions=None) / "tables.xlsx").write_bytes(b"x")
    assert [problem.file for problem in problems_of(tmp_path)] == ["tables.xlsx"]


def test_what_is_no_study_says_so(tmp_path):
    assert "Did you mean 'as2870'?" in problems_of("as2780")[0].cure
    assert "betareview new" in problems_of(tmp_path)[0].cure
    (tmp_path / "study.yml").touch()
    assert "Rename study.yml" in problems_of(tmp_path)[0].cure
