"""What the review's chapter says about studies unlike the shipped ones."""

import re

import pytest

from betareview.report.compose import compose
from betareview.report.markdown import to_markdown
from support.results import results_of
from support.studies import SETTINGS, write_review


def report(folder, settings=SETTINGS, **tables):
    results = results_of(write_review(folder, settings, **tables))
    return to_markdown(compose(results.study, results, "fingerprint")).replace("\u00a0", " ")


def summary(text):
    return text.partition("## Contents")[0]


@pytest.mark.slow
def test_page_one_says_what_the_change_does(tmp_path):
    text = summary(report(tmp_path))
    assert "Compared with Old, New changes φ from 0.80 to 0.85" in text
    assert "**lowers the mean β by" in text
    assert "of the nominal resistance" in text
    assert "2870" not in text


@pytest.mark.slow
def test_a_verdict_never_contradicts_its_digits(tmp_path):
    # cornell: (1.15 × 1.25 ÷ 0.8 − 1.05) ÷ √(0.2695² + 0.105²) = 2.5820
    situations = "situation,resistance,G,target\nBare,Concrete,1,2.581"
    text = report(tmp_path, SETTINGS.replace("lognormal", "cornell"), situations=situations)
    assert re.search(r"“Bare”.* β = 2.582 \(exact β \S+ against 2.581", summary(text))


@pytest.mark.slow
def test_a_change_is_given_with_its_cost_and_its_verdict(tmp_path):
    # By cornell as above, β is 2.58 at φ = 0.8 and 1.62 at φ = 1; it does not depend on G.
    text = report(
        tmp_path,
        SETTINGS.replace("lognormal", "cornell"),
        combinations="edition,combination,G\nOld,A,1.25\nNew,A,1.25",
        capacity_factors="edition,resistance,phi\nOld,Concrete,0.8\nNew,Concrete,1",
        situations="situation,resistance,G,target\nA,Concrete,1,2.3\nB,Concrete,2,3\nC,Concrete,3,1",
    )
    assert "from 2.58 to 1.62, and saves 20% of the nominal resistance" in summary(text)
    assert "**the one member misses** under New" in summary(text)
    assert "Going from Old to New gives up reliability in all three situations." in text
    assert "Concrete misses under New." in text.partition("Conclusions\n")[2]


@pytest.mark.slow
def test_without_targets_there_is_no_verdict(tmp_path):
    text = report(tmp_path, situations="situation,resistance,G,Q\nA,Concrete,1,1")
    assert "sets no target" in summary(text)
    assert "the target" not in summary(text)


@pytest.mark.slow
def test_one_edition_is_compared_with_nothing(tmp_path):
    text = report(
        tmp_path,
        combinations="edition,combination,G,Q\nOld,All,1.2,1.5",
        capacity_factors="edition,resistance,phi\nOld,Concrete,0.8",
    )
    assert "Design rules" in text
    assert "Elms" not in text


@pytest.mark.slow
def test_a_converted_target_states_its_assumption(tmp_path):
    text = report(tmp_path, SETTINGS + "  target_period: 1\n  convert_targets: yes")
    assert "failures in different years are independent" in text


@pytest.mark.slow
@pytest.mark.parametrize("method", ["lognormal", "form"])
def test_uplift_and_companions_are_explained(tmp_path, method):
    text = report(
        tmp_path,
        SETTINGS.replace("lognormal", method),
        actions="""
            action,kind,distribution,bias,cov,period,point_in_time_bias,point_in_time_cov
            G,permanent,lognormal,1.05,0.10,,,
            Q,variable,gumbel,0.60,0.35,,0.25,0.6
            W,variable,gumbel,0.30,0.45,1,,
        """,
        combinations="edition,combination,G,Q,W\nOld,A,1.2,1.5,1\nNew,A,1.2,1.5,1\nNew,B,0.9,,1",
        situations="""
            situation,resistance,G,Q,W,target
            Roof,Concrete,-2,,5,3
            Column,Concrete,1,2,3,
            Sheltered,Concrete,-1,,,3
        """,
    )
    assert "need care" in summary(text)
    assert "factor above 1" in text
    assert "W has no point-in-time model" in text
    assert "joins the resistance" in text
    assert " nan" not in text.lower()


@pytest.mark.slow
def test_a_form_result_that_fails_its_cross_check_reaches_page_one(tmp_path):
    actions = "action,kind,distribution,bias,cov\nG,variable,LN,0.3,1\nQ,variable,LN,0.3,1"
    situations = "situation,resistance,G,Q\nTwin,Concrete,1,1"
    settings = SETTINGS.replace("lognormal", "form")
    text = report(tmp_path, settings, actions=actions, situations=situations)
    assert "FORM overstates β by" in summary(text)


@pytest.mark.slow
def test_a_large_portfolio_shows_its_worst_cases(tmp_path):
    rows = [f"Case {n},Concrete,1,{n / 500},3" for n in range(3000)]
    situations = "\n".join(["situation,resistance,G,Q,target", *rows])
    text = report(tmp_path, situations=situations)
    assert "of 6,000 verdicts" in summary(text)
    assert len(text.splitlines()) < 900


def test_a_verdict_that_the_check_reverses_reaches_page_one(tmp_path):
    # All is lognormal, so β = ln(1.5625 × 1.15 × √(1.01 ÷ 1.0225)) ÷ √ln(1.01 × 1.0225) = 3.23.
    # By cornell, (1.797 − 1) ÷ √(0.2695² + 0.1²) = 2.77.
    text = report(
        tmp_path,
        SETTINGS.replace("lognormal", "cornell"),
        actions="action,kind,distribution,bias,cov\nG,permanent,lognormal,1,0.1",
        combinations="edition,combination,G\nOld,A,1.25",
        capacity_factors="edition,resistance,phi\nOld,Concrete,0.8",
        situations="situation,resistance,G,target\nBare,Concrete,1,3.1",
    )
    assert "β = 2.77 (exact β 3.23) against 3.1" in summary(text)
    assert "**The one verdict depends on the method**" in summary(text)


@pytest.mark.slow
def test_a_reliability_class_keeps_its_capitals(tmp_path):
    situations = "situation,resistance,G,Q,consequence\nA,Concrete,1,1,RC2"
    assert "| RC2 " in report(tmp_path, SETTINGS + "  targets: en-1990", situations=situations)
