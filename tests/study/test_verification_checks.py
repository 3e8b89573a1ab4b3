"""Faults in a verification's tables and settings, each named once and in its place."""

import pytest

from betareview.study.load import load_study
from support.results import problems_of
from support.verification import model, series_of, write_verification

VARIABLES = "component,variable,distribution,mean,cov\nR,f,lognormal,36,0.2"
FURTHER = "further_actions: {X: {load_factor: 1, target: 3.7}}"


def products(header, row):
    return {"products": f"product,resistance,{header}\nP,R,{row}"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "tables", "file", "column"),
    [
        ("", {"resistances": None}, "resistances.csv", None),
        ("", {"products": "product,resistance\nP,S"}, "products.csv", "resistance"),
        ("", {"resistances": model(110, 0.14)}, "resistances.csv", "bias"),
        ("", products("dts_phi", "0.8"), "products.csv", "dts_resistance"),
        ("", products("dts_resistance", "R"), "products.csv", "dts_phi"),
        ("", products("dts_resistance,dts_phi", "D,0.8"), "products.csv", "dts_resistance"),
        ("", products("proposed_phi", "80"), "products.csv", "proposed_phi"),
        ("", products("actions", "wnd"), "products.csv", "actions"),
        ("", {"tests": series_of([1, 2])}, "tests.csv", "measured"),
        ("", {"tests": series_of([1, 2, 3]) + "\nR,4,4"}, "tests.csv", "predicted"),
        ("", {"tests": series_of([1, 2, 3]).replace("R,", "r,")}, "tests.csv", "resistance"),
        ("", {"variables": VARIABLES}, "variables.csv", "component"),
        ("actions: [flood]", {}, "study.yaml", "verification.actions"),
        ("importance_level: 5", {}, "study.yaml", "verification.importance_level"),
        ("reversal_ratio: [1, 0]", {}, "study.yaml", "verification.reversal_ratio"),
        (FURTHER, {}, "study.yaml", "verification.further_actions.X"),
        (
            FURTHER,
            {"actions": "action,kind,distribution,bias,cov\nX,variable,gumbel,1,0.2"},
            "actions.csv",
            "period",
        ),
        ("resistances: {S: {nominal: 1}}", {}, "study.yaml", "verification.resistances.S"),
        ("resistances: {R: {formula: f}}", {}, "variables.csv", None),
        (
            "resistances: {R: {formula: f}}",
            {"variables": VARIABLES, "tests": series_of([1, 2, 3])},
            "tests.csv",
            "predicted",
        ),
    ],
)
def test_the_problem_is_located(tmp_path, options, tables, file, column):
    problems = problems_of(write_verification(tmp_path, options, **tables))
    assert {(problem.file, problem.column) for problem in problems} == {(file, column)}


@pytest.mark.parametrize(
    ("given", "tables", "fault"),
    [
        ("nominal: mean", {}, "needs a formula, or tests"),
        ("nominal: ranking", {"tests": series_of([1, 2, 3])}, "at least 19"),
        ("formula: f * g", {"variables": VARIABLES}, "'g'"),
        ("formula: 1 - f", {"variables": VARIABLES}, "It gives -35"),
        ("formula: f, nominal: minimum", {"variables": VARIABLES}, "depends on its size"),
        ("define: {a: 1}", {}, "no formula"),
    ],
)
def test_the_settings_of_a_resistance(tmp_path, given, tables, fault):
    options = f"resistances: {{R: {{{given}}}}}"
    [problem] = problems_of(write_verification(tmp_path, options, **tables))
    assert fault in problem.fault
    assert problem.column.startswith("verification.resistances.R.")


def test_a_tests_file_with_no_results_is_warned_of(tmp_path):
    study = load_study(write_verification(tmp_path, "", tests="resistance,measured,predicted"))
    assert [problem.file for problem in study.warnings] == ["tests.csv"]
