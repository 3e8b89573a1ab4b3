"""CSV files: encodings, separators, rows and limits."""

import codecs

import pytest

from betareview.errors import InputError
from betareview.study import limits
from betareview.study.reading import read_table
from betareview.study.sections.review import SITUATIONS
from support.forms import fault, read, values

HEADER = "situation,resistance,G,Q\n"
TABLE = HEADER + "Façade,Concrete,1.5,2\n"


@pytest.mark.parametrize(
    "data",
    [
        *(TABLE.encode(e) for e in ("utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-32")),
        *(TABLE.encode(e) for e in ("utf-16-le", "utf-16-be")),
        codecs.BOM_UTF16_BE + TABLE.encode("utf-16-be"),
        *(TABLE.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n")),
        *(TABLE.replace(",", separator).encode() for separator in (";", "\t", " , ")),
        ("sep=|\r\n" + TABLE.replace(",", "|")).encode("utf-8-sig"),
        TABLE.replace("ç", "c\u0327").encode(),
        TABLE.replace("Façade", ' "Façade" ').encode(),
        TABLE.replace("Façade", "\u00a0Façade\u200b").encode(),
        TABLE.replace("\n", "," * 16_000 + "\n").encode(),
        TABLE.rstrip().encode() + b"\x1a",
    ],
    ids=lambda data: repr(data[:12]),
)
def test_every_form_of_a_file_reads_alike(data):
    assert values(data, "situation") == ["Façade"]
    assert values(data, "G") == [1.5]


def test_titles_do_not_decide_the_separator():
    text = "Loads, in kPa, from the survey, 2011, east, west\n" + TABLE.replace(",", ";")
    assert values(text, "Q") == [2]


def test_rows_are_numbered_as_excel_shows_them():
    text = 'sep=,\nSituations\n\n,situation,resistance,G\n,"Two\nlines",C,1\n,,,\n,B,C,x\n'
    table, (problem,) = read(text)
    assert (problem.file, problem.row, problem.column) == ("situations.csv", 6, "G")
    assert table.places["row"].tolist() == [4, 6]
    assert table.rows["situation"].tolist() == ["Two lines", "B"]


def test_a_short_row_ends_in_blanks():
    assert values(TABLE + "Roof,Concrete,3\n", "Q") == [2, 0]


@pytest.mark.parametrize("row", ["Roof,Concrete,1,5,2", "Roof,Concrete,1,5,", "Roof, east,C,1,2"])
def test_a_row_split_by_an_unquoted_comma_is_refused(row):
    problem = fault(f"{TABLE}{row}\n")
    assert problem.row == 3
    assert "more cells than the header" in problem.fault


def test_a_comma_at_the_end_of_every_row_is_harmless():
    assert values(HEADER + "A,C,1,2,\nB,C,1.5,3,\n", "Q") == [2, 3]


def test_a_stray_quotation_mark_cannot_swallow_rows():
    problem = fault('situation,resistance,G,note\nA,C,1,\nB,C,2,"6 inch\nD,C,3,\n')
    assert problem.row == 3
    assert "quotation mark" in problem.fault


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (TABLE.encode() + "Café,C,1,2\n".encode("cp1252"), "line 3 is in another encoding"),
        (TABLE.encode() + b"\0", "not text"),
        (b"\xd0\xcf\x11\xe0" + bytes(20), "Excel or Word file"),
        (b"Roof,Concrete,1,2\n", "none of the headers"),
    ],
)
def test_a_file_that_is_no_table_is_refused(data, said):
    assert said in fault(data).fault


@pytest.mark.parametrize(
    "text",
    [
        TABLE + "\n" * (limits.ROWS + 100),
        TABLE + "x," * (limits.COLUMNS + 1),
        TABLE + "," * (limits.CELLS + 1),
        TABLE + "," * 900 + "\n" * 30_000,
        HEADER + "A" * (limits.CELL_CHARACTERS + 1) + ",C,1,2",
        HEADER + "A" * 1_000_000,
    ],
    ids=["rows", "columns", "cells", "rectangle", "cell", "huge cell"],
)
def test_a_table_past_a_limit_is_refused(text):
    assert "limit of" in fault(text).fault


def test_many_faults_are_counted_rather_than_listed():
    _, problems = read(HEADER + "".join(f"S{i},C,x{i},1\n" for i in range(5_000)))
    assert [problem.row for problem in problems] == [*range(2, 22), None]
    assert "4,980 further" in problems[-1].fault


def test_read_table_raises_every_fault(tmp_path):
    path = tmp_path / "situations.csv"
    path.write_bytes(f"{HEADER}A,C,x,y\n".encode())
    with pytest.raises(InputError) as raised:
        read_table(path, SITUATIONS, ["G", "Q"])
    assert [problem.column for problem in raised.value.problems] == ["G", "Q"]
