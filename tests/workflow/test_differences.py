"""Differences are named by cell or by line."""

import pytest

from betareview.workflow.differences import differences

HEADER = "situation,beta,pf,status\n"


@pytest.fixture
def compare(tmp_path):
    def compared(old, new, name="beta.csv", **options):
        for folder, text in (("old", old), ("new", new)):
            (tmp_path / folder).mkdir()
            (tmp_path / folder / name).write_text(text, encoding="utf-8")
        return list(differences(name, tmp_path / "old", tmp_path / "new", **options))

    return compared


def test_a_cell_is_named_as_excel_numbers_it(compare):
    first = f'{HEADER}"Two\nlines",3,0.1,ok\n'
    assert compare(f"{first}B,3.1,0.1,ok\n", f"{first}B,3.2,0.1,ok\n") == [
        "beta.csv, row 3, column beta: '3.1' in the report, '3.2' rebuilt."
    ]


@pytest.mark.parametrize(
    ("old", "new", "column"),
    [
        ("A,3.0,1e-3,ok", "A,3.000002,1e-3,ok", None),
        ("A,3.0,1e-3,ok", "A,3.000004,1e-3,ok", "beta"),
        ("A,0.0,0.5,ok", "A,2e-16,0.5,ok", None),
        ("A,7.0,1e-12,ok", "A,7.0,2e-12,ok", "pf"),
        ("A,inf,0.0,ok", "A,37.0,0.0,ok", "beta"),
        ("A,,,ok", "A,3.0,,ok", "beta"),
        ("A,3.0,1e-3,ok", "A,3.0,1e-3,did not converge", "status"),
    ],
)
def test_the_tolerance(compare, old, new, column):
    found = compare(HEADER + old, HEADER + new, tolerant=True)
    assert [line.split(":")[0] for line in found] == [f"beta.csv, row 2, column {column}"] * bool(
        column
    )


def test_the_same_software_gets_no_tolerance(compare):
    assert len(compare("beta\n3.0\n", "beta\n3.0000000000000004\n")) == 1


def test_a_later_version_may_add_a_column_but_not_drop_one(compare):
    found = compare("a,b\n1,2\n", "c,a\n9,1\n", tolerant=True)
    assert found == ["beta.csv, column b: it is not in the rebuilt table."]


def test_missing_rows_are_named_and_then_counted(compare):
    found = compare("beta\n", "beta\n" + "3\n" * 25)
    assert found[0] == "beta.csv, row 2: it is only in the rebuilt table."
    assert found[10:] == ["beta.csv has 15 further differences."]


def test_a_long_line_is_quoted_where_it_differs(compare):
    text = "Title\n" + "word " * 50 + "β is {} here"
    [found] = compare(text.format(3.1), text.format(2.9), "report.md")
    assert found.startswith("report.md, line 2: '…")
    assert "β is 3.1 here' in the report" in found
    assert "β is 2.9 here' rebuilt" in found
