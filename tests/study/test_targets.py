"""Targets by class, and their reference periods.

Targets are those of ISO 2394:1998, Table E1, as Johnston (2011) quotes it; the JCSS Probabilistic
Model Code; and NCC 2025, Tables B1P1a to B1P1c. Those of EN 1990:2002 and ISO 2394:2015 are at
second hand.
"""

import pytest
from scipy import stats

from support.results import problems_of, results_of
from support.studies import write_review

HEAD = "format: 1\ntitle: Targets\nreview:\n"


def targets(folder, settings, **tables):
    beta = results_of(write_review(folder, f"{HEAD}  {{{settings}}}", **tables))["beta"]
    return list(beta.target[beta.edition == "Old"])


def classed(consequence, cost=""):
    return f"situation,resistance,G,consequence,cost\nA,Concrete,1,{consequence},{cost}"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "consequence", "cost", "expected"),
    [
        ("", "moderate", "moderate", 3.1),
        ("targets: ISO 2394", "Great", "LOW", 4.3),
        ("targets: 'ISO 2394:1998'", "some", "low", 3.1),
        ("targets: iso-2394", "small", "high", 0),
        ("reference_period: 100, design_life: 100", "some", "moderate", 2.3),
        ("targets: jcss, reference_period: 1", "moderate", "normal", 4.2),
        ("targets: iso-2394-2015, reference_period: 1", "minor", "large", 3.1),
        ("targets: jcss-serviceability, reference_period: 1", "", "normal", 1.7),
        ("targets: en-1990", "RC2", "", 3.8),
        ("targets: en-1990, reference_period: 1", "RC3", "", 5.2),
    ],
)
def test_targets_are_looked_up(tmp_path, settings, consequence, cost, expected):
    assert targets(tmp_path, settings, situations=classed(consequence, cost)) == [expected]


def test_ncc_minima_follow_the_class_of_the_situation(tmp_path):
    found = targets(
        tmp_path,
        "targets: ncc-2025, reference_period: 1",
        actions="""
            action,kind,distribution,bias,cov,gravity
            G,permanent,lognormal,1.05,0.1,yes
            Q,variable,lognormal,0.35,0.45,yes
            W,variable,lognormal,0.31,0.47,no
        """,
        combinations="edition,combination,G,Q,W\nOld,A,0.9,1.5,1\nNew,A,0.9,1.5,1",
        situations="""
            situation,resistance,G,Q,W,importance_level
            Floor,Concrete,1,1,,2
            Column,Concrete,1,1,1,3
            Roof,Concrete,-1,,3,2
            Relieved floor,Concrete,1,1,-1,2
        """,
    )
    assert found == [4.3, 3.85, 3.35, 4.3]


def test_a_study_wide_target_fills_the_blanks(tmp_path):
    situations = "situation,resistance,G,target\nA,Concrete,1,2\nB,Concrete,1,"
    assert targets(tmp_path, "target: 3.5", situations=situations) == [2, 3.5]


@pytest.mark.parametrize("settings", ["targets: en-1990, reference_period: 10", "target_period: 1"])
def test_comparing_across_periods_is_refused(tmp_path, settings):
    tables = {"situations": classed("RC2")} if "en-1990" in settings else {}
    (problem,) = problems_of(write_review(tmp_path, f"{HEAD}  {{{settings}}}", **tables))
    assert problem.column == "review.reference_period"
    assert "convert_targets" in problem.cure


def test_a_target_is_converted_when_asked(tmp_path):
    settings = "targets: jcss, convert_targets: true"
    (found,) = targets(tmp_path, settings, situations=classed("moderate", "normal"))
    assert found == pytest.approx(stats.norm.ppf(stats.norm.cdf(4.2) ** 50), rel=1e-10)


def test_an_unknown_class_is_refused(tmp_path):
    (problem,) = problems_of(write_review(tmp_path, situations=classed("grave", "low")))
    assert (problem.file, problem.row, problem.column) == ("situations.csv", 2, "consequence")
    assert "small, some, moderate, great" in problem.fault


def test_an_unknown_scheme_is_refused(tmp_path):
    (problem,) = problems_of(write_review(tmp_path, f"{HEAD}  targets: en-1999"))
    assert problem.cure == "Did you mean 'en-1990'?"
