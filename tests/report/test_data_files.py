"""The CSV files and the workbook."""

import csv
import io
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betareview.analyses.results import ResultTable
from betareview.report import workbook
from betareview.report.csv_text import csv_chunks
from betareview.study.load import load_study
from support.reports import EMPTY_STUDY, FINGERPRINT
from support.studies import write_review

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1"]
FRAME = pd.DataFrame(
    {
        "name": ['a,"b"', "two\nlines", "007", "-0.65"],
        "beta": [-1.5, math.inf, math.nan, 0.1 + 0.2],
        "count": pd.array([1, None, 3, 4], dtype="Int64"),
        "meets": pd.array([True, False, None, True], dtype="boolean"),
    }
)


def csv_of(frame):
    return b"".join(csv_chunks(frame)).decode()


def rows_of(frame):
    return list(csv.reader(io.StringIO(csv_of(frame), newline="")))


def book_of(results, study=EMPTY_STUDY):
    declared = {name: ResultTable(name, "Title", results.get) for name in results}
    data = workbook.to_workbook(study, results, FINGERPRINT, declared)
    return openpyxl.load_workbook(io.BytesIO(data))


def test_csv_of_each_type():
    assert csv_of(FRAME) == (
        "name,beta,count,meets\n"
        '"a,""b""",-1.5,1,true\n'
        '"two\nlines",inf,,false\n'
        "007,,3,\n"
        "-0.65,0.30000000000000004,4,true\n"
    )
    assert csv_of(FRAME.iloc[:0]) == "name,beta,count,meets\n"


@given(st.lists(st.floats(allow_nan=False)))
def test_csv_keeps_every_bit_of_a_number(values):
    assert [float(x) for (x,) in rows_of(pd.DataFrame({"x": values}, dtype=float))[1:]] == values


def test_csv_of_a_long_table_keeps_its_rows_in_order():
    frame = pd.DataFrame({"n": np.arange(45_000), "name": [f"s{n % 7}" for n in range(45_000)]})
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(csv_of(frame))), frame)


@pytest.mark.parametrize("text", FORMULAS)
def test_text_is_never_a_formula(text):
    frame = pd.DataFrame({text: ["plain", text]})
    assert rows_of(frame) == [[f"'{text}"], ["plain"], [f"'{text}"]]
    header, _, cell = book_of({"t": frame})["t"]["A"]
    assert [(c.value, c.data_type) for c in (header, cell)] == [(text, "s")] * 2


def test_the_workbook_keeps_types():
    assert list(book_of({"beta": FRAME})["beta"].values) == [
        ("name", "beta", "count", "meets"),
        ('a,"b"', -1.5, 1, True),
        ("two\nlines", "inf", None, False),
        ("007", None, 3, None),
        ("-0.65", 0.1 + 0.2, 4, True),
    ]


def test_the_workbook_lists_its_sheets_and_holds_the_inputs(tmp_path):
    study = load_study(write_review(tmp_path))
    study = replace(study, settings=study.settings.model_copy(update={"title": "=1+1"}))
    book = book_of({"beta": FRAME}, study)
    about = list(book["About"].values)
    assert (about[0][0], book["About"]["A1"].data_type) == ("=1+1", "s")
    assert [row[0] for row in about[5:]] == book.sheetnames[1:]
    header, heavy, _ = book["input situations"].values
    assert {"situation": "Heavy", "G": 10, "Q": 0.5}.items() <= dict(
        zip(header, heavy, strict=True)
    ).items()
    assert ("review.baseline", "Old") in book["input settings"].values


def test_rows_past_excels_limit_are_left_out_and_that_is_said(monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 2)
    book = book_of({"beta": FRAME})
    assert book["beta"].max_row == 3
    assert "only the first 2 rows: all are in results/beta.csv" in book["About"]["C6"].value


def test_a_long_table_is_written_whole_though_it_is_not_held(monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_ROWS_HELD", 10)
    sheet = book_of({"long": pd.DataFrame({"x": range(300)})})["long"]
    assert [x for (x,) in sheet.values] == ["x", *range(300)]
