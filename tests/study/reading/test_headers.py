"""What each header means, and which are refused."""

import pytest

from betareview.study.sections.models import ACTIONS, RESISTANCES
from betareview.study.sections.review import CAPACITY_FACTORS
from support.forms import fault, read, values


def resistance(header, cell, *, more=""):
    return f"Resistance,DISTRIBUTION,Mean/Nominal,{header}\nC,LN,1.1,{cell}{more}\n"


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((header, "0.073") for header in ("V", "CoV", "C.o.V.", " c_o_v ", "cov (-)")),
        *((header, "7.3") for header in ("COV (%)", "V [%]", "cov %", "cov_pct", "CoV in %")),
        ("COV (%)", "7.3%"),
        ("Coefficient of variation V_R", "0.073"),
        ("Coefficient of variation V (%)", "7.3"),
    ],
)
def test_usual_headers_of_a_cov(header, cell):
    assert values(resistance(header, cell), "cov", RESISTANCES) == [0.073]


@pytest.mark.parametrize(
    "header", ["φ", "ϕ", "Φ", "Phi", "Capacity Factor", "phi (φ)", "Capacity factor φ"]
)
def test_usual_headers_of_phi(header):
    assert values(f"edition,resistance,{header}\nE,C,0.8\n", "phi", CAPACITY_FACTORS) == ["0.8"]


def test_the_cure_for_a_cov_in_per_cent_keeps_its_digits():
    cure = fault(resistance("cov", "7.3"), RESISTANCES).cure
    assert cure == "Is it per cent? Write 0.073 or 7.3%, not 7.3."


def test_fractions_under_a_per_cent_header_get_a_warning():
    _, (problem,) = read(resistance("cov (%)", "0.15"), RESISTANCES)
    assert problem.warning
    assert "0.15%" in problem.fault


def test_an_exact_action_name_wins():
    actions = ["g", "G", "V", "IL", "W+", "W-", "Q (roof)", "Q", "Weight"]
    text = "situation,resistance,G (kPa),g,V,IL,w-,W+,Q (roof),q,Weight\nA,C,2,1,3,4,6,5,7,8,9\n"
    table, problems = read(text, actions=actions)
    assert problems == []
    assert table.per_action.loc[0].to_dict() == dict(zip(actions, range(1, 10), strict=True))
    assert table.units == {"G": "kPa"}
    assert table.rows.loc[0, ["weight", "importance_level"]].tolist() == [1, ""]


@pytest.mark.parametrize(
    ("header", "actions"), [("ql", ["QL", "Ql"]), ("weight", ["weight"]), ("weight", ["Weight"])]
)
def test_a_header_with_two_meanings_is_refused(header, actions):
    assert "could mean" in fault(f"situation,resistance,{header}\nA,C,1\n", actions=actions).fault


def test_an_action_and_a_column_may_differ_only_in_case():
    text = "situation,resistance,weight,Weight\nA,C,1,2\n"
    assert [values(text, name, actions=["Weight"]) for name in ("weight", "Weight")] == [[1], [2]]


def test_a_column_that_is_no_action_is_refused():
    problem = fault("Title\nsituation,resistance,G,Qq\nA,C,1,2\n")
    assert (problem.row, problem.column) == (2, "Qq")
    assert "Did you mean 'Q'?" in problem.cure


@pytest.mark.parametrize(
    ("header", "meant"),
    [("powr", "power"), ("editon", "edition"), ("prat", "part"), ("Only for edition", "edition")],
)
def test_a_near_miss_is_refused(header, meant):
    assert f"'{meant}'?" in fault(resistance(f"cov,{header}", "0.1,2"), RESISTANCES).cure


def test_any_other_column_is_ignored_with_a_warning():
    table, (problem,) = read(resistance("cov,Checked by", "0.1,AB", more="\n,,,,CD"), RESISTANCES)
    assert problem.warning
    assert len(table) == 1


def test_a_column_that_is_missing_or_given_twice_is_refused():
    assert "both mean 'cov'" in fault(resistance("cov,V", "0.1,0.2"), RESISTANCES).fault
    assert fault(resistance("note", "x"), RESISTANCES).column == "cov"


def test_numbers_under_no_header_could_be_a_load():
    problem = fault("situation,resistance,G,,Q\nA,C,1,,2\nB,C,1,5,2\n")
    assert (problem.row, problem.column) == (3, "D")


@pytest.mark.parametrize("headers", ["G (kPa),Q [kN/m²]", "G (kN.m),Q (kNm)", "G (kPa),Q"])
def test_one_unit_in_two_spellings(headers):
    assert values(f"situation,resistance,{headers}\nA,C,1,2\n", "Q") == [2]


@pytest.mark.parametrize(
    "headers", ["G (kPa),Q (kN)", "G (MN),Q (mN)", "G,Q (%)", "G,Q\n,,kPa,psf"]
)
def test_mixed_units_are_refused(headers):
    assert "different units" in fault(f"situation,resistance,{headers}\nA,C,1,2\n").fault


def test_a_row_of_units_joins_the_header():
    text = "resistance,distribution,bias,cov\n,,[-],%\nC,LN,1.1,15\n"
    assert values(text, "cov", RESISTANCES) == [0.15]


def test_a_period_is_in_years():
    text = "action,kind,distribution,bias,cov,period ({})\nQ,variable,N,1,0.1,6\n"
    assert values(text.format("Years"), "period", ACTIONS) == [6]
    assert "years" in fault(text.format("months"), ACTIONS).cure
