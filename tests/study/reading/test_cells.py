"""Numbers, names, formulas and choices, as people type them."""

import csv
import io
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from betareview.study.sections.audit import PUBLISHED
from betareview.study.sections.models import ACTIONS
from betareview.study.sections.review import COMBINATIONS
from support.forms import fault, read, values


def table(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def loads(*cells, separator=","):
    rows = ([f"S{index}", "C", cell] for index, cell in enumerate(cells))
    return table([["situation", "resistance", "G"], *rows], separator)


def load_factors(*cells, separator=";"):
    rows = (["E", f"C{index}", cell] for index, cell in enumerate(cells))
    return table([["edition", "combination", "G"], *rows], separator)


def action(**cells):
    row = {"action": "Q", "kind": "variable", "distribution": "N", "bias": 1, "cov": 0.1} | cells
    return table([row.keys(), row.values()])


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("−1.5", -1.5),
        ("- 1.5", -1.5),
        ("\u00a0+2 ", 2),
        (".5", 0.5),
        ("1.5E−03", 0.0015),
        ("15%", 0.15),
        ("7.3 %", 0.073),
        ("0,15", 0.15),
        ("0,150", 0.15),
        ("1,234.5", 1234.5),
        ("1,234,567", 1234567),
        ("1\u202f234,5", 1234.5),
        ("1.234,5", 1234.5),
        ("1'234", 1234),
        *((dash, 0) for dash in ("", " ", "-", "–", "—", "−")),
    ],
)
def test_a_number_as_people_type_it(typed, value):
    assert values(loads(typed), "G") == [value]


@pytest.mark.parametrize("separator", [",", ";"])
def test_numbers_are_correctly_rounded(separator):
    random = np.random.default_rng(7)
    digits = ["".join(map(str, random.integers(0, 10, 25))) for _ in range(1500)]
    typed = [f"{d[0]}.{d[1:]}e{random.integers(-90, 90)}" for d in digits]
    cells = [cell.replace(".", "," if separator == ";" else ".") for cell in typed]
    cells[1200] = f"\u200b{cells[1200]}"  # sends its neighbours down the slow path
    assert values(loads(*cells, separator=separator), "G") == [float(Fraction(t)) for t in typed]


def test_the_decimal_comma_is_settled_for_the_file():
    assert values(loads("4,619", separator=";"), "G") == [4.619]
    assert values(loads("4,619", "0,5", separator="\t"), "G") == [4.619, 0.5]
    assert values(loads("4.619", "0.5", separator=";"), "G") == [4.619, 0.5]


@pytest.mark.parametrize(
    ("cells", "separator", "said"),
    [
        (["1,234"], ",", "decimals or thousands"),
        (["1,234"], "\t", "decimals or thousands"),
        (["0.5", "1,234"], "\t", "decimals or thousands"),
        (["0.5", "2.5", "1,5"], ";", "'0.5' has a decimal point"),
        (["0,5", "2,5", "1.234"], ";", "'0,5' has a decimal comma"),
        *(([cell], ",", "not a number") for cell in ("nan", "inf", "n/a", "1_5", "1.2.3", "1 5")),
        *(([cell], ",", "a date") for cell in ("1-Feb", "Jan-15", "1/02/2024", "01.05.2024")),
        *(([cell], ",", "Excel's error") for cell in ("#REF!", "#DIV/0!", "#N/A", "#####")),
        (["1e999"], ",", "too large"),
        (["10 kPa"], ",", "unit goes in the header"),
        (["1\x07"], ",", "control character"),
    ],
)
def test_an_unclear_number_is_never_guessed(cells, separator, said):
    problem = fault(loads(*cells, separator=separator))
    assert (problem.row, problem.column) == (len(cells) + 1, "G")
    assert said in str(problem)


def test_points_that_may_all_mark_thousands_get_a_warning():
    _, (problem,) = read(loads("1.250", "900", separator=";"))
    assert problem.warning
    assert "'1.250' is read as a decimal" in problem.fault


@pytest.mark.parametrize("name", ["NA", "007", "1.10", "1e3", "None", "true", "=1+1", "#1", "a  b"])
def test_a_name_stays_as_typed(name):
    assert values(table([["situation", "resistance"], [name, "C"]]), "situation") == [name]


@pytest.mark.parametrize(
    ("typed", "formula"),
    [
        ("1,350", "1.35"),
        ("40%", "0.4"),
        ("0,4 * gamma_Q", "0.4 * gamma_Q"),
        ("0.4 * gamma_Q", "0.4 * gamma_Q"),
        ("=1/1,15", "1/1.15"),
        ("max(1,2; xi * 1,35)", "max(1.2, xi * 1.35)"),
        ("max(1.2,1.35*xi)", "max(1.2,1.35*xi)"),
        ("max(x1,2)", "max(x1,2)"),
    ],
)
def test_a_load_factor_may_have_decimal_commas(typed, formula):
    assert values(load_factors("1,2", typed), "G", COMBINATIONS)[1] == formula


@pytest.mark.parametrize(
    ("cells", "separator"),
    [
        (["max(1,2)"], ";"),
        (["1.5", "0,4 * g"], ";"),
        (["1,350 * g"], ","),
        (["1-Feb"], ","),
        (["1.5 *"], ","),
        (["__import__('os')"], ","),
    ],
)
def test_an_unclear_load_factor_is_refused(cells, separator):
    assert fault(load_factors(*cells, separator=separator), COMBINATIONS).row == len(cells) + 1


def test_a_printed_figure_keeps_its_digits():
    text = "quantity;printed;result\nA;3,10;beta.beta\nB;−2,0E-05;beta.pf\nC;1,50%;beta.pf\n"
    assert values(text, "printed", PUBLISHED) == ["3.10", "-2.0e-05", "0.0150"]
    for typed in ("about 3", "0e9999"):
        assert fault(text.replace("3,10", typed), PUBLISHED).column == "printed"


@pytest.mark.parametrize(
    ("column", "typed", "meant"),
    [
        *(("distribution", typed, "lognormal") for typed in ("LN", "Log-Normal", "log normal")),
        *(("distribution", typed, "normal") for typed in ("N", "Gauss")),
        *(("distribution", typed, "gumbel") for typed in ("Extreme Type I", "EV1", "GUMBEL")),
        ("distribution", "Extreme value type 1", "gumbel"),
        ("distribution", "Extreme Type 2", "frechet"),
        ("distribution", "EV III", "weibull"),
        ("distribution", "deterministic", "constant"),
        ("kind", "Permanent action", "permanent"),
        ("kind", "Dead", "permanent"),
        ("kind", "Live load", "variable"),
        *(("gravity", typed, True) for typed in ("Yes", "y", "TRUE", "1")),
        *(("gravity", typed, False) for typed in ("no", "N", "False", "0")),
    ],
)
def test_usual_spellings(column, typed, meant):
    assert values(action(**{column: typed}), column, ACTIONS) == [meant]


def test_blank_and_absent_cells_take_the_default():
    rows = read(action(power="-", gravity=""), ACTIONS)[0].rows
    assert rows.loc[0, ["power", "part", "edition"]].tolist() == [1, "", ""]
    assert rows.loc[0, "gravity"] is pd.NA
    assert np.isnan(rows.loc[0, "period"])


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ({"distribution": "gumble"}, "Did you mean 'gumbel'?"),
        ({"gravity": "perhaps"}, "yes or no"),
        ({"bias": ""}, "blank"),
        ({"bias": 0}, "above 0"),
        ({"cov": -0.1}, "at least 0"),
        ({"action": "#REF!"}, "#REF!"),
    ],
)
def test_a_bad_cell_gives_one_problem(cells, said):
    problem = fault(action(**cells), ACTIONS)
    assert (problem.row, problem.column) == (2, *cells)
    assert said in str(problem)


def test_a_duplicate_names_the_row_it_repeats():
    problem = fault("situation,resistance\nA,C\nB,C\n A ,C\n")
    assert problem.row == 4
    assert "duplicate of row 2" in problem.fault
