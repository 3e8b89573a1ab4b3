"""Faults that show only across a review's tables."""

import pytest

from betareview.study.load import load_study
from support.results import problems_of, results_of
from support.studies import REVIEW_TABLES, SETTINGS, write_review


def edited(*edits):
    tables = {}
    for name, old, new in edits:
        text = tables.get(name, REVIEW_TABLES[name])
        assert old in text
        tables[name] = text.replace(old, new)
    return tables


@pytest.mark.parametrize(
    ("edit", "row", "column", "words"),
    [
        (("situations", "Light,Concrete", "Light,Concret"), 3, "resistance", "'Concrete'?"),
        (("capacity_factors", "0.85", "0"), 3, "phi", "above 0"),
        (("capacity_factors", "0.85", "85"), 3, "phi", "per cent? Write 0.85"),
        (("capacity_factors", "0.85", "1 / gamma_M"), 3, "phi", "gamma_M"),
        (("capacity_factors", "0.85", "1 / 0"), 3, "phi", "division by zero"),
        (("capacity_factors", "New,Concrete,0.85", ""), None, "phi", "no φ for 'Concrete'"),
        (("combinations", "1.25,1.5", "1.25,"), 2, "Q", "no combination of 'Old' factors it"),
        (("combinations", "1.25,1.5", "-0.9,1.5"), 2, "G", "negative effect"),
        (("actions", "normal,1.05", "constant,1.05"), 2, "cov", "no spread"),
    ],
)
def test_a_fault_is_named_with_its_place_and_cure(tmp_path, edit, row, column, words):
    (problem,) = problems_of(write_review(tmp_path, **edited(edit)))
    assert (problem.file, problem.row, problem.column) == (f"{edit[0]}.csv", row, column)
    assert words in str(problem)


def test_every_problem_is_listed_in_one_go(tmp_path):
    tables = edited(
        ("situations", "Light,Concrete", "Light,Timber"),
        ("capacity_factors", "0.85", "-1"),
        ("resistances", "0.15", "15"),
    )
    problems = problems_of(write_review(tmp_path, SETTINGS.replace("Old", "Older"), **tables))
    assert {problem.file for problem in problems} == {"study.yaml", *(f"{t}.csv" for t in tables)}


def test_an_edition_mistyped_in_one_combination_gets_the_nearest_name(tmp_path):
    tables = edited(("combinations", "New,Permanent,1.35,", "NEW,Permanent,1.35,0.5"))
    (problem,) = problems_of(write_review(tmp_path, **tables))
    assert "'NEW'" in problem.fault
    assert problem.cure.endswith("correct the name in combinations. Did you mean 'New'?")


def test_an_edition_needs_every_model(tmp_path):
    resistances = "resistance,edition,distribution,bias,cov\nConcrete,Old,lognormal,1.1,0.1"
    (problem,) = problems_of(write_review(tmp_path, resistances=resistances))
    assert "no model for the edition 'New'" in problem.fault


def test_an_incomplete_point_in_time_model_is_refused(tmp_path):
    actions = """
        action,kind,distribution,bias,cov,point_in_time_bias
        G,permanent,normal,1.05,0.1,
        Q,variable,gumbel,0.6,0.35,0.25
    """
    (problem,) = problems_of(write_review(tmp_path, actions=actions))
    assert (problem.row, problem.column) == (3, "point_in_time_cov")


def test_a_part_that_replaces_nothing_is_a_warning(tmp_path):
    resistances = """
        resistance,part,edition,distribution,bias,cov
        Concrete,material,,lognormal,1.1,0.1
        Concrete,materiel,New,lognormal,1.2,0.1
    """
    (warning,) = results_of(write_review(tmp_path, resistances=resistances)).study.warnings
    assert "Did you mean 'material'?" in warning.cure


@pytest.mark.parametrize("blank", ["", "-"])
def test_a_constant_needs_no_cov(tmp_path, blank):
    def beta(name, cov):
        resistances = f"cov,resistance,bias,distribution\n{cov},Steel,1.1,deterministic\n"
        resistances += "0.15,Concrete,1.2,lognormal\n"
        return results_of(write_review(tmp_path / name, resistances=resistances))["beta"]

    assert beta("blank", blank).equals(beta("zero", 0))


def test_any_other_distribution_needs_its_cov(tmp_path):
    (problem,) = problems_of(write_review(tmp_path, **edited(("resistances", "0.15", ""))))
    assert (problem.file, problem.column) == ("resistances.csv", "cov")
    assert "blank" in problem.fault


def test_variables_that_no_section_reads_are_pointed_to_components(tmp_path):
    folder = write_review(tmp_path, variables="component,variable,distribution,mean,sd\n")
    assert any("'components'" in warning.cure for warning in load_study(folder).warnings)


def test_a_bias_typed_as_a_per_cent_gets_a_warning(tmp_path):
    study = load_study(write_review(tmp_path, **edited(("resistances", "1.15", "115"))))
    (warning,) = study.warnings
    assert (warning.file, warning.row, warning.column) == ("resistances.csv", 2, "bias")
    assert "per cent" in warning.cure
