"""``check.xlsx``, recalculated by LibreOffice, against the product run on the edited study."""

import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from betareview.check_workbook import to_check_workbook
from support.libreoffice import needs_libreoffice
from support.results import results_of, shipped_results
from support.spreadsheets import edited, recalculated, sheets, status
from support.studies import REVIEW_TABLES, SETTINGS, write_review
from support.verification import write_verification

pytestmark = pytest.mark.slow

SUBMISSION = {
    "products": "product,resistance,material,proposed_phi,dts_resistance,dts_phi\n"
    "Clip,R,steel,0.55,Usual,0.7",
    "resistances": "resistance,part,distribution,bias,cov\n"
    "R,Thickness,lognormal,1.02,0.09\nUsual,,lognormal,1.3,0.13",
    "tests": "resistance,specimen,size,measured,predicted\nR,a,S,11.1,10\nR,b,S,12.3,10\n"
    "R,c,S,11.6,10\nR,d,L,23.9,20\nR,e,L,22.2,20\nR,f,L,23.4,20",
}
GRAVITY = {"edition": "New", "combination": "Gravity"}
# The study, the table, a row's keys, the column and its new value.
EDITS = {
    "load factor": ("form", "combinations", GRAVITY, "Q", 1.8),
    "governing combination": ("form", "combinations", GRAVITY, "G", 1.45),
    "phi": ("form", "capacity_factors", {"edition": "New"}, "phi", 0.6),
    "bias": ("form", "resistances", {"resistance": "Concrete"}, "bias", 0.9),
    "cov": ("lognormal", "resistances", {"resistance": "Concrete"}, "cov", 0.22),
    "action": ("lognormal", "actions", {"action": "Q"}, "bias", 0.8),
    "effect": ("lognormal", "situations", {"situation": "Light"}, "Q", 7.0),
    "result": ("submission", "tests", {"specimen": "d"}, "measured", 19.5),
    "part": ("submission", "resistances", {"part": "Thickness"}, "cov", 0.2),
    "equivalent": ("submission", "products", {"product": "Clip"}, "dts_phi", 0.55),
}
NOT_FOLLOWED = {
    "shape": ("form", "actions", {"action": "Q"}, "cov", 0.5),
    "off the curve": ("form", "resistances", {"resistance": "Concrete"}, "bias", 3.0),
}
SHIPPED = ["as2870", "ncc-purlin"]


def study(folder, kind, edit=None):
    if kind == "submission":
        write_verification(folder, **SUBMISSION)
    else:
        write_review(folder, SETTINGS.replace("lognormal", kind))
    if edit:
        table, keys, column, value = edit
        rows = pd.read_csv(folder / f"{table}.csv", dtype=str)
        rows.loc[rows[list(keys)].eq(pd.Series(keys)).all(axis=1), column] = str(value)
        rows.to_csv(folder / f"{table}.csv", index=False)
    return results_of(folder)


@pytest.fixture(scope="module")
def workbooks(tmp_path_factory):
    root = tmp_path_factory.mktemp("studies")
    built = {kind: study(root / kind, kind) for kind in ("lognormal", "form", "submission")}
    built |= {name: shipped_results(name) for name in SHIPPED}
    return {name: to_check_workbook(results) for name, results in built.items()}


@pytest.fixture(scope="module")
def in_calc(workbooks, tmp_path_factory):
    books = {name: edited(book) for name, book in workbooks.items()}
    for name, (kind, sheet, keys, column, value) in (EDITS | NOT_FOLLOWED).items():
        books[name] = edited(workbooks[kind], [(sheet, keys, {column: value})])
    return recalculated(tmp_path_factory.mktemp("calc"), books)


def assert_follows(found, results, table, keys, column, tolerance):
    live = found[table].dropna(subset=keys[-1:]).set_index(keys)[column].astype(float)
    expected = results[table].drop_duplicates(keys).set_index(keys)[column]
    assert len(live) == len(expected)
    np.testing.assert_allclose(live, expected[live.index], atol=tolerance, rtol=0)


@needs_libreoffice
@pytest.mark.parametrize("name", ["lognormal", "form", "submission", *SHIPPED])
def test_as_built_it_agrees_and_stores_what_it_computes(workbooks, in_calc, name):
    stored, found = sheets(workbooks[name]), in_calc[name]
    table = "beta" if "beta" in stored else "phi"
    assert status(found) == status(stored)
    assert set(found[table]["check"].dropna()) == {"agrees"}
    np.testing.assert_allclose(found[table][table].astype(float), stored[table][table], atol=1e-8)


@needs_libreoffice
@pytest.mark.parametrize("name", EDITS)
def test_an_edit_is_followed(in_calc, tmp_path, name):
    kind, *edit = EDITS[name]
    found, results = in_calc[name], study(tmp_path, kind, edit)
    assert status(found) != status(in_calc[kind])
    if kind == "submission":
        assert_follows(found, results, "phi", ["product", "code", "case"], "phi", 1e-4)
        assert found["verdicts"]["verdict"].tolist() == results["phi_verdicts"]["verdict"].tolist()
        return
    keys = ["situation", "edition"]
    assert_follows(found, results, "beta", keys, "beta", 0.01 if kind == "form" else 1e-9)
    if kind == "form":
        assert_follows(found, results, "beta", keys, "exact_beta", 0.01)
        assert_follows(found, results, "members", ["resistance", "edition"], "mean_beta", 0.01)


@needs_libreoffice
@pytest.mark.parametrize("name", NOT_FOLLOWED)
def test_a_change_that_the_curves_cannot_follow_shows_no_beta(in_calc, name):
    assert pd.to_numeric(in_calc[name]["beta"]["beta"], errors="coerce").isna().all()


def test_the_figures_are_formulas_and_a_users_text_is_not(tmp_path):
    situations = REVIEW_TABLES["situations"].replace("Heavy", "=1+1")
    results = results_of(write_review(tmp_path, situations=situations))
    content = to_check_workbook(results)
    assert content == to_check_workbook(results_of(tmp_path))
    book = openpyxl.load_workbook(io.BytesIO(content))
    typed = [c for sheet in book for row in sheet.rows for c in row if c.value == "=1+1"]
    assert {cell.data_type for cell in typed} == {"s"}
    [beta] = (cells for header, *cells in book["beta"].columns if header.value == "beta")
    assert [cell.data_type for cell in beta[:4]] == ["f"] * 4


def test_it_has_no_macro_link_or_function_after_excel_2016(workbooks):
    later = r"\b(XLOOKUP|XMATCH|LET|LAMBDA|FILTER|UNIQUE|SORT|IFS|MINIFS|MAXIFS|SWITCH|TEXTJOIN)\("
    for content in workbooks.values():
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            assert not re.search("vba|externalLink", " ".join(archive.namelist()))
            assert not re.search(later.encode(), b"".join(map(archive.read, archive.namelist())))
