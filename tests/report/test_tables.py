"""Tables: their formats, sources and widths."""

import pandas as pd
import pytest

from betareview.report import layout, pandoc
from betareview.report.document import TEXT_WIDTH
from betareview.report.kit import beta, col, target
from betareview.report.unbroken import unbroken, with_whole_names
from support.reports import report_from


def grid_of(rows, columns, **options):
    template = '{{ table("t", rows, columns, "Caption", **options) }}'
    report = report_from(template, rows=rows, columns=columns, options=options)
    return next(pandoc.nodes(report.document.blocks, "TableBlock"), {}).get("c")


def cells(grid):
    return [[pandoc.plain(cell) for cell in row] for row in grid["rows"]]


def test_each_type_of_column_has_its_format_and_alignment():
    frame = pd.DataFrame(
        {
            "name": ["A", "B"],
            "load": [4.125, 1.0],
            "beta": [3.096, float("inf")],
            "target": [3.1, None],
            "meets": pd.array([False, None], dtype="boolean"),
            "printed": ["1.0", "13.25"],
            "status": ["ok", "ok"],
        }
    )
    columns = [
        *(col(name, name) for name in ("name", "load")),
        col("beta", "β", beta, beside="target"),
        col("target", "target", target, beside="beta"),
        *(col(name, name, optional=True) for name in ("meets", "printed", "status")),
    ]
    grid = grid_of(frame, columns)
    assert cells(grid)[1:] == [
        ["A", "4.125", "3.096", "3.1", "No", "1.0"],
        ["B", "1.000", "∞", "–", "–", "13.25"],
    ]
    assert grid["aligns"] == ["left", "right", "right", "right", "center", "right"]


def test_a_repeated_name_is_blank_only_within_its_group():
    rows = [{"a": a, "b": b} for a, b in ("xp", "xp", "yp")]
    grid = grid_of(rows, [col("a", "A", group=True), col("b", "B", group=True)])
    assert cells(grid)[1:] == [["x", "p"], ["", ""], ["y", "p"]]
    assert layout.parts(grid)[0].spans == [2, 0, 1]


def test_a_long_table_is_cut_and_says_where_the_rest_is():
    grid = grid_of(pd.DataFrame({"n": range(5000)}), [col("n", "N")], most=3, full="results/n.csv")
    assert cells(grid) == [["N"], ["0"], ["1"], ["2"]]
    remark = pandoc.plain(grid["remarks"])
    assert remark == "The first 3 of 5,000 rows are shown. All are in results/n.csv."


def test_an_empty_table_is_left_out():
    assert grid_of([], [col("n", "N")]) is None


def test_sources_are_lettered_only_where_rows_differ():
    rows = [{"n": 1, "source": source} for source in ("Code", "", "Tests", "Code")]
    grid = grid_of(rows, [col("n", "N")], sources=True)
    assert [row[1] for row in cells(grid)] == ["Source", "(a)", "–", "(b)", "(a)"]
    assert list(map(pandoc.plain, grid["remarks"])) == ["(a) Code. (b) Tests."]
    alike = grid_of(rows[::3], [col("n", "N")], sources=True)
    assert (cells(alike)[0], pandoc.plain(alike["remarks"])) == (["N"], "Source: Code.")


@pytest.mark.parametrize("across", [1, 3, 12, 60])
def test_any_number_of_columns_fits_the_page_without_breaking_a_number(across):
    row = {"name": "A situation with a long name " * 3} | dict.fromkeys(range(across), 1234.56)
    parts = layout.parts(grid_of([row], [col(key, str(key)) for key in row]))
    headers = [[pandoc.plain(cell) for cell in part.rows[0]] for part in parts]
    assert all(header[0] == "name" for header in headers)
    assert [name for header in headers for name in header[1:]] == list(map(str, range(across)))
    for part in parts:
        # In Calibri a digit is 0.507 em and a point or comma 0.252; a cell has 0.28 cm of margin.
        needed = (6 * 0.507 + 2 * 0.252) * part.size * 2.54 / 72 + 0.28
        assert sum(part.widths) < TEXT_WIDTH + 0.01
        assert min(part.widths) > needed


def test_a_title_over_one_narrow_column_has_room_for_its_longest_word():
    title = "NCC\u00a02022"
    columns = [col("text", "Text"), col("phi", "φ", over=title)]
    [part] = layout.parts(grid_of([{"text": "word " * 60, "phi": 1}], columns))
    # Eight characters of bold Calibri at 9 pt are 1.3 cm wide, and the cell's margins are 0.28 cm.
    assert part.widths[-1] > 1.58


def test_what_the_sources_of_all_rows_share_is_said_once():
    rows = [
        {"name": "A", "source": "Pham", "clause": "Table 1", "note": ""},
        {"name": "B", "source": "Pham", "clause": "Table 1", "note": "Rounded"},
    ]
    grid = grid_of(rows, [col("name", "Name")], sources=True)
    assert cells(grid) == [["Name", "Note"], ["A", ""], ["B", "(a)"]]
    assert list(map(pandoc.plain, grid["remarks"])) == ["Source: Pham, Table 1.", "(a) Rounded."]


@pytest.mark.parametrize(
    "phrase", ["AS/NZS 1170.0", "Q/G = 0.1", "G + 0.5Q", "1.2G + 1.5Q", "Equation D.8", "Table 5.2"]
)
def test_a_phrase_does_not_break(phrase):
    assert unbroken(f"see {phrase} here").split(" ") == [
        "see",
        phrase.replace(" ", "\u00a0"),
        "here",
    ]


def test_a_negative_value_keeps_its_sign():
    assert unbroken("G = -0.6") == "G\u00a0=\u00a0−0.6"


@pytest.mark.parametrize("name", ["AS/NZS 1170.0:2002", "AS 3600-2009", "Q/G", "W/(G + Q + W)"])
def test_a_name_with_a_slash_or_a_hyphen_is_one_box_in_the_pdf(name):
    runs = with_whole_names(unbroken(f"See {name}."))
    assert runs == [("See ", False), (unbroken(name), True), (".", False)]
