"""A member under NCC 2025 that one edition governs in the gravity class, and another with wind.

Expected indices are by the NCC's equation, with the action models of NCC 2025 Table B1V1a.
"""

import pytest

from betareview.report.compose import compose
from betareview.report.markdown import to_markdown
from support.equations import ncc_beta
from support.results import results_of
from support.studies import write_study

SETTINGS = """
format: 1
title: A floor beam
library:
  actions: {G: ncc-2025-permanent, Q: ncc-2025-imposed, W: ncc-2025-wind-by-level}
review:
  reference_period: 1
  targets: ncc-2025
"""
G, Q, W = (1.05, 0.1), (0.35 * 0.5, 0.45), (0.31 * 0.4, 0.47)
POINT_IN_TIME_Q = (0.25 * 0.5, 0.78)
DESIGN_EFFECT = 1.2 + 1.5 * 0.5


def beam(folder, more="", situations="1,0.5,0.4,2", old=0.76, new=0.82):
    combinations = "".join(f"{e},A,1.2,1.5,\n{e},B,1.2,0.4,1\n" for e in ("Old", "New"))
    return results_of(
        write_study(
            folder,
            SETTINGS + more,
            resistances="resistance,distribution,bias,cov\nBeam,lognormal,1.15,0.15",
            combinations=f"edition,combination,G,Q,W\n{combinations}",
            factors=f"edition,factor,value\nOld,phi,{old}\nNew,phi,{new}",
            capacity_factors="edition,resistance,phi\nOld,Beam,phi\nNew,Beam,phi",
            situations=f"situation,resistance,G,Q,W,importance_level\nA,Beam,{situations}",
        )
    )


def with_wind(phi):
    """Either variable action may lead. Wind has no point-in-time model, so it keeps its maximum."""
    return min(ncc_beta(1.15 * DESIGN_EFFECT / phi, 0.15, G, q, W) for q in (Q, POINT_IN_TIME_Q))


@pytest.mark.slow
def test_a_change_is_measured_within_one_class(tmp_path):
    results = beam(tmp_path, old=0.8, new=0.86)
    assert list(results["beta"]["ncc_class"]) == ["additive", "gravity"]
    change = with_wind(0.86) - with_wind(0.8)
    assert results["changes"]["delta_beta"].item() == pytest.approx(change)
    assert list(results["members"]["delta_beta"]) == pytest.approx([0, change])
    assert results["attribution"]["delta_beta"].sum() == pytest.approx(change)
    text = to_markdown(compose(results.study, results, "fingerprint"))
    assert f"**lowers the mean β by {-change:.2f}** within each class" in text


@pytest.mark.slow
def test_a_floor_holds_in_the_gravity_class_too(tmp_path):
    more = "calibration: {free: [phi], largest_shortfall: 0}"
    phi = beam(tmp_path, more)["calibration"]["optimum"].item()
    assert ncc_beta(1.15 * DESIGN_EFFECT / phi, 0.15, G, Q) == pytest.approx(4.3, abs=1e-4)


def test_the_bias_that_is_varied_is_that_of_the_situations_level(tmp_path):
    rows = beam(tmp_path, situations="0.2,0,1,4")["robustness"]
    assert list(rows.query("model == 'W' and parameter == 'bias'")["present"]) == pytest.approx(
        [0.27, 0.27]
    )
