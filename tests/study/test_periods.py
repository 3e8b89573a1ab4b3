"""Periods, companions and importance levels of action models.

The annual wind model, with a bias of 0.31 and a CoV of 0.47, is that of NCC 2025, Table B1V1a.
"""

import numpy as np
import pytest
from scipy import integrate, stats

from betareview.study.library import library_table
from betareview.study.sections.models import ACTIONS
from support.results import problems_of, results_of
from support.studies import write_study

MEMBER = {
    "resistances": "resistance,distribution,bias,cov\nR,lognormal,1.15,0.12",
    "combinations": "edition,combination,W\nA,W,1\nB,W,1",
    "capacity_factors": "edition,resistance,phi\nA,R,0.8\nB,R,0.8",
    "situations": "situation,resistance,W\nWall,R,100",
}


def study(folder, actions, review="{}", /, **tables):
    settings = f"format: 1\ntitle: T\nlibrary:\n  actions: {actions}\nreview: {review}"
    return write_study(folder, settings, **(MEMBER | tables))


def log_moments(mean, cov):
    variance = np.log1p(cov**2)
    return np.log(mean) - variance / 2, variance


def beta_over_50_years(annual, lasting=(1, 0)):
    """By SciPy: the strength ÷ a lasting factor is lognormal, and must outlast 50 annual loads."""
    (m_R, v_R), (m_L, v_L) = log_moments(1.15 / 0.8, 0.12), log_moments(*lasting)
    m_W, v_W = log_moments(*annual)

    def fails(u):
        strength = m_R - m_L + u * np.sqrt(v_R + v_L)
        return stats.norm.pdf(u) * -np.expm1(50 * stats.norm.logcdf(strength, m_W, np.sqrt(v_W)))

    return stats.norm.isf(integrate.quad(fails, -9, 9)[0])


@pytest.mark.parametrize(("period", "years"), [("", 1), ("1", 1), ("50", 50)])
def test_an_editions_row_keeps_the_period_of_the_row_that_it_replaces(tmp_path, period, years):
    own = "action,kind,edition,distribution,bias,cov,period\n"
    own += f"W,variable,B,lognormal,0.34,0.47,{period}"
    results = results_of(study(tmp_path, "{W: ncc-2025-wind-2}", actions=own))
    assert list(results.study.tables["actions"].rows["period"]) == [1, years]
    if years == 1:
        expected = [beta_over_50_years((0.31, 0.47)), beta_over_50_years((0.34, 0.47))]
        assert list(results["beta"]["exact_beta"]) == pytest.approx(expected, abs=0.005)


def test_the_split_wind_renews_only_its_climate(tmp_path):
    beta = results_of(study(tmp_path, "{W: ncc-2025-wind-2-split}"))["beta"]
    climate = np.sqrt((1 + 0.47**2) / 1.14 - 1)  # V² = 0.14: ABCB handbook, Appendix C
    expected = beta_over_50_years((0.31, climate), (1, np.sqrt(0.14)))
    assert beta["exact_beta"][0] == pytest.approx(expected, abs=0.005)


def test_each_split_model_has_the_annual_moments_of_the_model_that_it_splits():
    rows = library_table(ACTIONS).rows
    names = [name for name in rows["action"].unique() if name.endswith("-split")]
    assert len(names) >= 14
    for name in names:
        parts, whole = rows[rows["action"] == name], rows[rows["action"] == name[:-6]]
        climate, (lasting,) = parts[parts["period"] == 1], parts.loc[parts["period"].isna(), "cov"]
        cov = np.sqrt((1 + climate["cov"] ** 2) * (1 + lasting**2) - 1)
        assert list(climate["bias"]) == list(whole["bias"])
        assert list(cov) == pytest.approx(list(whole["cov"]), abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["wind-{}", "cyclonic-wind-{}-split", "earthquake-{}"])
def test_a_model_by_level_gives_each_situation_the_model_of_its_own_level(tmp_path, model):
    tables = {
        "situations": "situation,resistance,W,importance_level\n"
        + "\n".join(f"s{level},R,100,{level}" for level in (1, 2, 3, 4))
    }

    def beta(name):
        actions = f"{{W: ncc-2025-{model.format(name)}}}"
        table = results_of(study(tmp_path, actions, "{reference_period: 1}", **tables))["beta"]
        return table.loc[table["edition"] == "A", ["beta", "exact_beta"]].to_numpy()

    each = [beta(level)[level - 1] for level in (1, 2, 3, 4)]
    assert beta("by-level") == pytest.approx(np.array(each), abs=1e-6)


def test_a_model_by_level_needs_each_situations_level(tmp_path):
    (problem,) = problems_of(study(tmp_path, "{W: ncc-2025-wind-by-level}"))
    assert (problem.file, problem.row, problem.column) == ("situations.csv", 2, "importance_level")


def test_a_companion_period_gives_a_companion_its_annual_maximum(tmp_path):
    tables = {
        "combinations": "edition,combination,Q,W\nA,c,1.5,1",
        "capacity_factors": "edition,resistance,phi\nA,R,0.8",
        "situations": "situation,resistance,Q,W\nBoth,R,100,100",
    }
    header = "action,kind,distribution,bias,cov,period,point_in_time_bias,point_in_time_cov\n"
    typed = study(
        tmp_path / "typed",
        "{Q: ncc-2025-imposed}",
        actions=header + "W,variable,lognormal,0.31,0.47,1,0.31,0.47",
        **tables,
    )
    models = "{Q: ncc-2025-imposed, W: ncc-2025-wind-2}"
    asked = study(tmp_path / "asked", models, "{companion_period: 1}", **tables)
    coincide = study(tmp_path / "coincide", models, **tables)
    typed, asked, coincide = (results_of(s)["beta"]["beta"][0] for s in (typed, asked, coincide))
    assert asked == pytest.approx(typed, abs=1e-12)
    assert asked > coincide + 0.3
