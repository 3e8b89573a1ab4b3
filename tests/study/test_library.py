"""The shipped editions and action models."""

import pytest

from betareview.errors import InputError
from betareview.study import library
from support.results import problems_of, results_of
from support.studies import write_review


def review(folder, edition, effects="2,1,3", **tables):
    settings = f"""
        format: 1
        title: From the library
        library:
          editions: ["{edition}"]
          actions: {{G: ncc-2025-permanent, Q: ncc-2025-imposed, W: ncc-2025-wind-2}}
        review:
          reference_period: 1
    """
    own = {
        "actions": None,
        "combinations": None,
        "capacity_factors": f"edition,resistance,phi\n{edition},Concrete,1",
        "situations": f"situation,resistance,G,Q,W\nA,Concrete,{effects}",
    }
    return write_review(folder, settings, **(own | tables))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("edition", "effects", "expected"),
    [
        ("AS/NZS 1170.0:2002", "2,1,3", 1.2 * 2 + 0.4 + 3),
        ("AS/NZS 1170.0:2002", "2,,", 1.35 * 2),
        ("AS/NZS 1170.0:2002", "-2,,3", 3 - 0.9 * 2),
        ("AS/NZS 1170.0:2002 storage", "2,1,3", 1.2 * 2 + 0.6 + 3),
        ("AS 2870:2011", "2,1,", 2 + 0.5),
        ("AS 1170.1-1989", "2,1,", 1.25 * 2 + 1.5),
        ("EN 1990:2002 6.10", "2,1,3", 1.35 * 2 + 1.5 * 0.7 + 1.5 * 3),
        ("EN 1990:2002 6.10", "-2,,3", 1.5 * 3 - 2),
        ("EN 1990:2002 6.10ab", "2,1,3", 0.85 * 1.35 * 2 + 1.5 * 0.7 + 1.5 * 3),
        ("EN 1990:2002 6.10ab", "10,1,", 13.5 + 1.5 * 0.7),
    ],
)
def test_an_edition_designs_as_its_clause_says(tmp_path, edition, effects, expected):
    beta = results_of(review(tmp_path, edition, effects))["beta"]
    assert beta.nominal_resistance[0] == pytest.approx(expected)


def test_a_study_may_override_a_named_factor(tmp_path):
    factors = "edition,factor,value\nAS/NZS 1170.0:2002,psi_c,1"
    beta = results_of(review(tmp_path, "AS/NZS 1170.0:2002", factors=factors))["beta"]
    assert beta.nominal_resistance[0] == pytest.approx(1.2 * 2 + 1 + 3)


def test_library_rows_keep_their_evidence(tmp_path):
    tables = results_of(review(tmp_path, "AS/NZS 1170.0:2002")).study.tables
    assert set(tables["combinations"].rows.evidence) == {"secondary"}
    assert list(tables["actions"].rows.action) == ["G", "Q", "W"]
    assert set(tables["actions"].rows.evidence) == {"primary"}


def test_a_name_given_twice_is_refused(tmp_path):
    actions = "action,kind,distribution,bias,cov\nG,permanent,normal,1,0.1"
    (problem,) = problems_of(review(tmp_path, "AS/NZS 1170.0:2002", actions=actions))
    assert (problem.file, problem.row) == ("actions.csv", 2)


def test_an_unknown_edition_is_refused_with_the_nearest(tmp_path):
    (problem,) = problems_of(review(tmp_path, "AS 2870:2012"))
    assert problem.cure == "Did you mean 'AS 2870:2011'?"


@pytest.mark.slow
def test_every_entry_has_rows_and_every_row_a_source():
    for name in library.catalogue().name:
        tables = library.entry(name)
        assert tables, name
        for rows in tables.values():
            assert (rows.source != "").all()
            assert rows.evidence.isin(["primary", "secondary", "assumption"]).all()


def test_an_unknown_entry_is_bad_input():
    with pytest.raises(InputError, match="ncc-2025"):
        library.entry("ncc-2026")
