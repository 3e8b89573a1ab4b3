"""A file that means something other than its cells say is read rightly, refused or doubted."""

import codecs
import io
import statistics

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from betareview.study.load import load_study
from support.commands import run
from support.results import problems_of, results_of
from support.studies import REVIEW_TABLES, write_review, write_study
from support.verification import write_verification

RESULTS = "specimen,measured\nA,21\nB,23\nC,22\nD,26"


def review_with_sheet(folder, change):
    """Write a review whose situations are in a workbook, after a change to it."""
    book = openpyxl.Workbook()
    book.active.title = "situations"
    for row in (
        ["situation", "resistance", "G"],
        ["Heavy", "Concrete", 8],
        ["Light", "Concrete", 2],
    ):
        book.active.append(row)
    change(book.active)
    book.save(buffer := io.BytesIO())
    (write_review(folder, situations=None) / "tables.xlsx").write_bytes(buffer.getvalue())
    return folder


def with_tests(folder, tests, options="", more=""):
    return write_verification(folder, options, more, resistances=None, tests=tests)


def doubts_of(folder):
    return set(results_of(folder)["doubts"]["code"])


def strike_out(sheet):
    for cell in sheet[3]:
        cell.font = Font(strike=True)


def hide(sheet):
    sheet.row_dimensions[3].hidden = True


def add_a_footnote_mark(sheet):
    sheet["C2"] = CellRichText("8", TextBlock(InlineFont(vertAlign="superscript"), "1"))


def strike_out_a_digit(sheet):
    sheet["C2"] = CellRichText(TextBlock(InlineFont(strike=True), "7"), "8")


def show_a_literal_per_cent(sheet):
    sheet["C2"].number_format = '0"%"'


@pytest.mark.parametrize(
    ("change", "doubt", "read"),
    [(strike_out, "rows-struck-out", ["Heavy"]), (hide, "cells-hidden", ["Heavy", "Light"])],
)
def test_a_row_that_does_not_look_like_data_is_a_doubt(tmp_path, change, doubt, read):
    study = review_with_sheet(tmp_path, change)
    assert doubt in doubts_of(study)
    assert load_study(study).tables["situations"].rows["situation"].tolist() == read


@pytest.mark.parametrize(
    "change", [add_a_footnote_mark, strike_out_a_digit, show_a_literal_per_cent]
)
def test_a_cell_that_shows_another_number_is_refused(tmp_path, change):
    [problem] = problems_of(review_with_sheet(tmp_path, change))
    assert (problem.row, problem.column) == (2, "G")


@pytest.mark.parametrize(
    ("row", "doubt"), [("Mean,23", "summary-row"), ("D,26", "specimen-repeated")]
)
def test_only_specimens_count_and_each_once(tmp_path, row, doubt):
    study = with_tests(tmp_path, f"{RESULTS}\n{row}")
    assert doubt in doubts_of(study)
    assert results_of(study)["test_groups"]["count"].tolist() == [4]


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("measured (kN),predicted (kip)", ""),
        ("measured (kip),predicted (kip)", "resistances: {R: {unit: kN}}"),
        ("measured (half of it),predicted", ""),
    ],
)
def test_a_bracket_that_may_change_the_meaning_is_refused(tmp_path, header, options):
    [problem] = problems_of(with_tests(tmp_path, f"{header}\n21,20\n23,20\n22,20", options))
    assert "kip" in str(problem) or "half of it" in str(problem)


def test_an_inverse_bias_is_refused(tmp_path):
    resistances = "resistance,distribution,bias (predicted/test),cov\nConcrete,lognormal,0.9,0.1"
    [problem] = problems_of(write_review(tmp_path, resistances=resistances))
    assert "predicted/test" in str(problem)


def test_an_ignored_column_of_predictions_is_a_doubt(tmp_path):
    study = with_tests(tmp_path, "measured,Calculated strength\n21,20\n23,20\n22,20")
    assert "column-ignored" in doubts_of(study)


def test_a_row_between_two_ditto_marks_is_not_swallowed(tmp_path):
    situations = 'situation,resistance,G,note\nA,Concrete,1,"\nB,Concrete,2,"\nC,Concrete,3,'
    assert problems_of(write_review(tmp_path, situations=situations))[0].row == 2


def test_harmless_columns_give_one_warning(tmp_path):
    phi = "edition,resistance,phi,phi_1,Checked by\nOld,Concrete,0.8,1,a\nNew,Concrete,0.85,1,b"
    [warning] = load_study(write_review(tmp_path, capacity_factors=phi)).warnings
    assert "phi_1" in str(warning)
    assert "Checked by" in str(warning)


def numeric_cells():
    for table, text in REVIEW_TABLES.items():
        rows = [line.strip().split(",") for line in text.strip().splitlines()]
        for column, header in enumerate(rows[0]):
            if rows[1][column][0].isdigit():
                yield pytest.param(table, rows, column, id=f"{table}.{header}")


@pytest.mark.parametrize("slip", ["n/a", "#REF!", "TBC", "1..5"])
@pytest.mark.parametrize(("table", "rows", "column"), list(numeric_cells()))
def test_one_bad_cell_gives_one_message(tmp_path, table, rows, column, slip):
    rows = [list(row) for row in rows]
    rows[1][column] = slip
    [problem] = problems_of(write_review(tmp_path, **{table: "\n".join(map(",".join, rows))}))
    assert (problem.file, problem.row, problem.column) == (f"{table}.csv", 2, rows[0][column])
    assert slip in problem.fault or "decimal point" in problem.cure


def test_settings_name_a_file_and_its_columns(tmp_path):
    mapping = "tables: {tests: {file: lab.csv, columns: {measured: Pu}, only: {Rig: [A]}}}"
    study = with_tests(tmp_path, None, more=mapping)
    (study / "lab.csv").write_text("Rig,Pu\nA,21\nB,99\nA,23\nA,22\n", encoding="utf-8")
    assert load_study(study).tables["tests"].rows["measured"].tolist() == [21, 23, 22]


def test_rows_above_a_second_header_are_not_taken_for_titles(tmp_path):
    situations = "situation,resistance,G\nA,Concrete,1\n\nsituation,resistance,G,Q\nB,Concrete,2,1"
    [problem] = problems_of(write_review(tmp_path, situations=situations))
    assert (problem.row, "second header" in problem.fault) == (4, True)


def test_a_header_in_the_users_own_words_is_quoted_back(tmp_path):
    [problem] = problems_of(with_tests(tmp_path, "No.,Peak (kN)\n1,21\n2,23\n3,22"))
    assert "'Peak (kN)'" in problem.fault
    assert "'measured'" in problem.cure


def test_a_workbook_with_macros_is_read_as_data(tmp_path):
    study = review_with_sheet(tmp_path, lambda _: None)
    (study / "tables.xlsx").rename(study / "tables.xlsm")
    assert len(load_study(study).tables["situations"]) == 2


@pytest.mark.parametrize("name", ["tables.xls", "tables.ods", "Job 1042.xlsx"])
def test_a_workbook_that_is_not_read_gets_one_message(tmp_path, name):
    study = review_with_sheet(tmp_path, lambda _: None)
    (study / "tables.xlsx").rename(study / name)
    [problem] = problems_of(study)
    assert name in str(problem)
    assert "tables.xlsx" in str(problem)


def test_annual_maxima_are_fitted_by_moments(tmp_path):
    values = [31, 54, 42, 77, 38, 49, 65, 29, 44, 58, 36, 91]
    rows = "".join(f"\nSnow,{year},{value}" for year, value in enumerate(values, 2001))
    settings = "format: 1\ntitle: Snow\naction_models: {Snow: {nominal: 120}}"
    study = write_study(tmp_path, settings, return_values=f"action,year,value{rows}")
    [found] = results_of(study)["derived_effects"].itertuples()
    assert found.intensity_bias == pytest.approx(statistics.mean(values) / 120)
    assert found.intensity_cov == pytest.approx(statistics.stdev(values) / statistics.mean(values))


@pytest.mark.slow
def test_new_tables_open_in_excel_as_utf_8(tmp_path):
    run("new", tmp_path / "job", "--from", "as2870")
    assert {path.read_bytes()[:3] for path in tmp_path.glob("job/*.csv")} == {codecs.BOM_UTF8}
