"""Sheets of a workbook, written by xlsxwriter and openpyxl."""

import io
import re

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from betareview.study import limits
from betareview.study.reading.workbook import Workbook
from betareview.study.sections.audit import PUBLISHED
from betareview.study.sections.models import RESISTANCES
from betareview.study.sections.review import COMBINATIONS
from support.forms import Computed, Shown, fault, read, repacked, values, workbook

HEADER = ["situation", "resistance", "G"]
SHEET = "xl/worksheets/sheet1.xml"


def situation(name="Roof", load=1.5, **options):
    return workbook({"Situations": [HEADER, [name, "C", load]]}, **options)


def saved_by_openpyxl(*rows):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (1.2345678901234, 1.2345678901234),
        (Shown(1.2345, "0.0"), 1.2345),
        (Shown(0.155, "0%"), 0.155),
        (Shown(2.5, '0.0" days";[Red]-0.0\\ \\m'), 2.5),
        (" 1.5 ", 1.5),
        ("1,5", 1.5),
        ("15%", 0.15),
        (Computed("=3/2", 1.5), 1.5),
        (Computed("=1-1", 0), 0),
        (Computed('=" "', " "), 0),
    ],
)
def test_a_number_is_the_one_stored(cell, value):
    assert values(situation(load=cell), "G") == [value]


@pytest.mark.parametrize("cell", [7.3, "7.3", "7,3 %", Shown(0.073, "0.0%"), Shown(7.3, '0.0"%"')])
def test_a_per_cent_is_divided_once(cell):
    rows = [["resistance", "distribution", "bias", "COV (%)"], ["C", "LN", 1.125, cell]]
    assert values(workbook({"R": rows}), "cov", RESISTANCES) == [0.073]


@pytest.mark.parametrize(
    ("cell", "name"),
    [
        (2011, "2011"),
        (1170.2, "1170.2"),
        (Shown(1170, "0.0"), "1170.0"),
        (Shown(7, "000"), "007"),
        (Shown(1.25, "0.0"), "1.25"),
        ("007", "007"),
        ("a_x0041_", "a_x0041_"),
    ],
)
def test_a_name_is_as_typed(cell, name):
    assert values(situation(name=cell), "situation") == [name]


def test_printed_figures_and_load_factors_may_be_numbers():
    rows = [["quantity", "printed", "result"], ["β", Shown(3, "0.0"), "beta.beta"]]
    assert values(workbook({"P": rows}), "printed", PUBLISHED) == ["3.0"]
    rows = [["edition", "combination", "G"], [1, 1, 1.125], [1, 2, "0,9"], [1, 3, Shown(0.4, "0%")]]
    assert values(workbook({"C": rows}), "G", COMBINATIONS) == ["1.125", "0.9", "0.4"]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (situation(load=Computed("=#REF!", "#REF!")), "#REF!"),
        (situation(load=Computed("=3/2", "")), "no stored value"),
        (situation(load=Computed("=3/2", 0), calculated=False), "no stored value"),
        (saved_by_openpyxl(HEADER, ["Roof", "C", "=3/2"]), "no stored value"),
        (saved_by_openpyxl(HEADER, ["Roof", "C", "#DIV/0!"]), "#DIV/0!"),
        (situation(load=Shown(45323, "d-mmm")), "date or a time (2024-02-01)"),
        (situation(load=Shown(45323, 14)), "date"),
        (situation(load=Shown(0.5, "[h]:mm")), "(12:00:00)"),
        (situation(load="1,234"), "decimals or thousands"),
        (situation(load=True), "not a number"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_cell_with_no_number_never_reads_as_one_or_as_blank(data, said):
    problem = fault(data)
    assert problem.file.startswith("tables.xlsx, sheet ")
    assert (problem.row, problem.column) == (2, "G")
    assert said in problem.fault


def test_a_date_is_refused_as_a_name_and_kept_as_a_note():
    day = Shown(45323, "dd/mm/yyyy")
    assert fault(situation(name=day)).column == "situation"
    rows = [[*HEADER, "note"], ["Roof", "C", 1, day]]
    assert values(workbook({"S": rows}), "note") == ["2024-02-01"]


def test_merged_cells_titles_and_blank_rows():
    rows = [
        [None, "Load combinations"],
        [],
        [None, "Edition", "Combination", "Load factor"],
        [None, None, None, "G", "Q"],
        [None, 2011, "A", 1.35],
        [],
        [None, None, "B", 1.2, 1.5],
    ]
    merged = ["B1:E1", "B3:B4", "C3:C4", "D3:E3", "B5:B7"]
    table, problems = read(workbook({"C": rows}, merged), COMBINATIONS)
    assert problems == []
    assert table.rows["edition"].tolist() == ["2011", "2011"]
    assert table.per_action.to_dict("list") == {"G": ["1.35", "1.2"], "Q": ["", "1.5"]}
    assert table.places["row"].tolist() == [5, 7]


def test_text_in_several_styles():
    name = CellRichText("Floor ", TextBlock(InlineFont(b=True), "two"))
    assert values(saved_by_openpyxl(HEADER, [name, "C", 1]), "situation") == ["Floor two"]


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb' r="[A-Z]*\d+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b"><", b">\n  <"),
        lambda xml: xml.replace(b"UTF-8", b"UTF-16").decode().encode("utf-16"),
        lambda xml: xml.replace(b'ref="A1:C2"', b'ref="A1:XFD1048576"'),
    ],
    ids=["no addresses", "prefix", "indented", "UTF-16", "false dimension"],
)
def test_xml_as_other_programs_write_it(change):
    assert values(repacked(situation(), SHEET, change), "G") == [1.5]


def test_a_long_sheet_agrees_with_openpyxl():
    data = workbook({"S": [[f"Member {row}", row / 7, None, -row] for row in range(3_000)]})
    grid = Workbook(data, "tables.xlsx").grid("S")
    names, sevenths, _, _ = zip(
        *openpyxl.load_workbook(io.BytesIO(data)).active.values, strict=True
    )
    assert grid.columns[0].text.tolist() == list(names)
    assert grid.columns[1].values.tolist() == list(sevenths)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda xml: xml[:-40], "damaged"),
        (
            lambda xml: xml.replace(b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'),
            "dam",
        ),
        (lambda xml: xml.replace(b"<v>0</v>", b"<v>99</v>"), "damaged"),
        (lambda xml: xml + b" " * (limits.XML_BYTES + 1), "limit"),
        (lambda xml: xml.replace(b'r="C2"', b'r="XFD2"'), "limit"),
        (lambda xml: xml.replace(b'<row r="2"', b'<row r="9999999999"'), "limit"),
    ],
)
def test_a_damaged_or_swollen_sheet_is_refused(change, said):
    assert said in fault(repacked(situation(), SHEET, change)).fault


def test_one_long_string_in_many_cells_is_refused():
    assert "limit" in fault(workbook({"S": [["x" * 32_000] * 10] * 700})).fault


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000)
    assert "Unpacked" in fault(situation()).fault
