"""Every fault in a component is reported, with its place."""

import pytest

from betareview.errors import InputError
from betareview.study.load import load_study
from support.components import HEADER, MARGIN, write_component
from support.results import problems_of
from support.studies import write_study

PAIRS = "first,second,correlation\n"
FLOORS = "variable,occupancy,part,area\n"
TIMED = {"header": HEADER + ",rate", "rows": "R,normal,10,1,\nS,normal,5,1,1", "life": 50}


def problems(folder):
    return [str(problem) for problem in problems_of(folder)]


@pytest.mark.parametrize(
    ("options", "setting", "said"),
    [
        ({"limit_state": "R - s"}, "limit_state", "Did you mean 'S'?"),
        ({"limit_state": "R -"}, "limit_state", "A value is missing"),
        ({"limit_state": "3"}, "limit_state", "uses no variable"),
        ({"define": {"a": "b", "b": "a"}}, "define", "circle"),
        ({"define": {"R": "2"}}, "define.R", "both a variable and a definition"),
        ({"define": {"2a": "2"}}, "define.2a", "cannot refer"),
        ({"methods": ["form", "form"]}, "methods", "twice"),
        ({"methods": ["from"]}, "methods", "form"),
        ({"samples": 10**9}, "samples", "100"),
        ({"sweep": {"parameter": "Q", "values": [1]}}, "sweep.parameter", "'Q'"),
        ({"sweep": {"parameter": "R", "from": 1}}, "sweep", "'from' and 'to'"),
        ({"sweep": {"parameter": "R", "from": 1, "to": 2, "points": 501}}, "sweep.points", "500"),
        (
            {"rows": "R,lognormal,9,1\nS,normal,5,1", "sweep": {"parameter": "R", "values": [-1]}},
            "sweep",
            "R cannot be -1",
        ),
        ({"life": 50}, "life", "'rate'"),
        ({"load_cases": {"A": {"repeats": 2}}}, "load_cases", "no design life"),
        (TIMED | {"load_cases": {"A": {"repeats": 0}}}, "load_cases", "ever occurs"),
        (TIMED | {"load_cases": {"A": {"absent": ["s"]}}}, "load_cases.A.absent", "'S'"),
        (
            TIMED | {"load_cases": {"A": {"absent": "S", "maximum_of": {"S": 2}}}},
            "load_cases.A",
            "both absent",
        ),
    ],
)
def test_faulty_settings(tmp_path, options, setting, said):
    (problem,) = problems(write_component(tmp_path, **options))
    assert problem.startswith("study.yaml, line ")
    assert f"setting components.C.{setting}" in problem
    assert said in problem


@pytest.mark.parametrize(
    ("extra", "row", "column", "said"),
    [
        ("cov", "X,normal,5,,", "sd", "no usable spread"),
        ("cov", "X,normal,5,1,0.5", "cov", "only one"),
        ("cov", "X,normal,0,,0.1", "cov", "Give sd"),
        ("cov", "X,normal,5,1,15", "cov", "per cent"),
        ("cov", "X,lognormal,-5,1,", "distribution", "always positive"),
        ("cov", "X,constant,5,1,", "distribution", "no spread"),
        ("cov", "X,normal,five,1,", "mean", "five"),
        ("cov", "f c,normal,5,1,", "variable", "cannot refer"),
        ("lower", "X,uniform,5,1,3", "lower", "truncated normal"),
        ("days", "X,normal,5,1,1", "rate", "no rate"),
    ],
)
def test_faulty_variables(tmp_path, extra, row, column, said):
    rows = f"R,normal,10,1,\nS,normal,5,1,\n{row}"
    (problem,) = problems(write_component(tmp_path, rows=rows, header=f"{HEADER},{extra}"))
    assert problem.startswith(f"variables.csv, row 4, column {column}:")
    assert said in problem


@pytest.mark.parametrize(
    ("table", "text", "place", "said"),
    [
        ("correlations", PAIRS + "R,s,0.5", "row 2, column second", "'S'"),
        ("correlations", PAIRS + "R,S,0.5\nS,R,0.4", "row 3, column second", "repeats"),
        ("correlations", PAIRS + "R,k,0.5", "row 2, column second", "constant"),
        ("correlations", PAIRS + "R,S,0.1\nR,T,-0.99", "row 3, column correlation", "cannot have"),
        ("floor_loads", FLOORS + "q,ofice,sustained,9", "row 2, column occupancy", "'office'"),
        ("floor_loads", FLOORS + "S,shop,sustained,9", "row 2, column variable", "already"),
    ],
)
def test_faulty_further_tables(tmp_path, table, text, place, said):
    rows = MARGIN + "\nk,constant,1,\nT,lognormal,1,2"
    (problem,) = problems(write_component(tmp_path, rows=rows, tables={table: text}))
    assert problem.startswith(f"{table}.csv, {place}:")
    assert said in problem


def test_a_load_that_varies_in_time_cannot_be_correlated(tmp_path):
    folder = write_component(tmp_path, tables={"correlations": PAIRS + "R,S,0.5"}, **TIMED)
    assert "varies in time" in problems(folder)[0]


def test_every_problem_comes_in_one_go(tmp_path):
    rows = "R,lognormal,-1,1\nS,normal,5,"
    assert len(problems(write_component(tmp_path, "R - Q", rows, define={"a": "(1"}))) == 4


def test_a_mistyped_component(tmp_path):
    settings = "format: 1\ntitle: T\ncomponents:\n  beam: {limit_state: R}"
    folder = write_study(tmp_path, settings, variables=f"component,{HEADER}\nbaem,R,normal,3,1")
    with pytest.raises(InputError, match="Did you mean 'beam'"):
        load_study(folder)


def test_too_many_variables(tmp_path):
    rows = "\n".join(f"X{i},normal,1,1" for i in range(1001))
    assert "the limit is 1,000" in problems(write_component(tmp_path, "X1", rows))[0]


def test_rounded_sd_and_cov_may_both_be_given(tmp_path):
    folder = write_component(tmp_path, "R - 400", "R,lognormal,560,30,0.05", HEADER + ",cov")
    assert not load_study(folder).warnings


def test_unused_variables_and_unused_rates_are_warned_of(tmp_path):
    rows = "R,normal,10,1,\nS,normal,5,1,1\nT,normal,1,1,"
    moment, unused = load_study(write_component(tmp_path, "R - S", rows, HEADER + ",rate")).warnings
    assert (moment.row, unused.row) == (3, 4)
    assert "one moment" in moment.fault
    assert "does not depend on 'T'" in unused.fault


def test_spare_variables_draw_only_a_warning(tmp_path):
    tables = {
        "variables": "component,variable,distribution,mean,sd\na,R,normal,9,1\nb,R,normal,5,1\n",
        "resistances": "resistance,distribution,bias,cov\nSteel,lognormal,1.1,0.1\n",
        "products": "product,resistance\nBolt,Steel\n",
    }
    for name, section in {"verification": "", "components": "{a: {limit_state: R - 5}}"}.items():
        settings = f"format: 1\ntitle: T\n{name}: {section}\n"
        warnings = load_study(write_study(tmp_path / name, settings, **tables)).warnings
        assert any(warning.fault.startswith("'b' is not in") for warning in warnings)


def test_a_needed_variable_under_a_mistyped_component_is_refused(tmp_path):
    settings = "format: 1\ntitle: T\ncomponents: {beam: {limit_state: R - S}}\n"
    variables = "component,variable,distribution,mean,sd\nbeam,R,normal,9,1\nbeem,S,normal,5,1\n"
    (problem,) = problems(write_study(tmp_path, settings, variables=variables))
    assert "'S'" in problem
