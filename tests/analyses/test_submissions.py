"""Tests in groups, equivalence and conditions of use. Expected φ is the NCC equation, inverted."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest

from betareview.resources import STUDIES
from support.results import shipped_results
from support.verification import model, series_of, verify

NCC_2025 = "codes: [ncc-2025]"
SPREAD = np.array([0.95, 0.98, 1.0, 1.02, 1.05])


def grouped(header, groups):
    """Return a table with five results, about a centre, for each size and mode."""
    rows = (f"{s},{m},{centre * x}" for (s, m), centre in groups.items() for x in SPREAD)
    return "\n".join([f"size,mode,{header}", *rows])


def from_tests(folder, tests, options=NCC_2025, **tables):
    return verify(folder, options, resistances=None, tests=tests, **tables)


def phi_of(folder, bias, cov=0.10, options=NCC_2025):
    return verify(folder / "typed", options, resistances=model(bias, cov))["phi_verdicts"]["phi"][0]


def codes(results):
    return set(results["doubts"]["code"])


def test_modes_are_never_pooled_and_the_weaker_governs(tmp_path):
    groups = {("M8", "pull-out"): 1.20, ("M8", "shear"): 1.19}
    results = from_tests(tmp_path / "tested", grouped("ratio", groups))
    [verdict] = results["phi_verdicts"].itertuples()
    assert verdict.mode == "shear"
    assert verdict.phi == pytest.approx(phi_of(tmp_path, 1.19))


@pytest.mark.parametrize(("larger", "governing"), [(1.21, 1.205), (1.00, 1.00)])
def test_sizes_are_pooled_unless_they_differ(tmp_path, larger, governing):
    groups = {("M8", "shear"): 1.20, ("M12", "shear"): larger}
    results = from_tests(tmp_path / "tested", grouped("ratio", groups))
    assert results["phi_verdicts"]["phi"][0] == pytest.approx(phi_of(tmp_path, governing))
    assert {"M8", "M12"} <= set(results["phi_groups"]["size"])


def test_a_size_takes_the_least_capacity_of_its_modes(tmp_path):
    groups = {("M8", "a"): 10, ("M8", "b"): 12, ("M12", "a"): 25, ("M12", "b"): 20}
    results = from_tests(tmp_path / "tested", grouped("measured", groups))
    capacities = results["design_capacities"].groupby("size")["design_resistance"].min()
    # φ is in proportion to the bias, so φ·R_n is the mean strength times φ for a bias of 1.
    per_mean = phi_of(tmp_path, 1.0)
    assert capacities.to_dict() == pytest.approx({"M8": 10 * per_mean, "M12": 20 * per_mean})


def test_a_group_too_small_to_stand_alone_is_named(tmp_path):
    tests = grouped("ratio", {("M8", "shear"): 1.2}) + "\nM8,splitting,0.8"
    doubts = from_tests(tmp_path, tests)["doubts"].set_index("code")
    assert "splitting" in doubts.loc["group-too-small", "message"]


def test_an_outlier_counts_until_the_author_gives_a_reason(tmp_path):
    tests = "ratio,excluded\n" + "".join(f"{1.2 * x},\n" for x in SPREAD) + "0.12,"
    kept = from_tests(tmp_path / "kept", tests)
    assert "outlier" in codes(kept)
    assert kept["phi_verdicts"]["bias"][0] == pytest.approx((6 + 0.12) / 6)
    dropped = from_tests(tmp_path / "dropped", tests + "The load cell failed")
    assert "outlier" not in codes(dropped)
    assert dropped["phi_verdicts"]["bias"][0] == pytest.approx(1.2)


def test_three_scattered_tests_are_a_doubt(tmp_path):
    assert "few-tests" in codes(from_tests(tmp_path, series_of([9.0, 10.0, 11.5], 8)))


def test_kt_divides_the_least_result(tmp_path):
    table = from_tests(tmp_path, series_of(10 * SPREAD))["design_by_testing"].set_index("rule")
    # NZ Metal Roofing Manufacturers' Code of Practice, Table 17.5.1A: five units, CoV 10%.
    assert table.loc["kt", ["factor", "value"]].tolist() == pytest.approx([1.28, 9.5 / 1.28])


@pytest.mark.parametrize(
    ("material", "proposed", "verdict"),
    [
        ("cold-formed steel", 0.39, "complies"),
        ("cold-formed steel", 0.41, "does not comply"),
        ("other", 0.41, "complies"),
        ("", 0.41, "equivalence to be shown"),
    ],
)
def test_equivalence_to_the_deemed_to_satisfy_product(tmp_path, material, proposed, verdict):
    products = "product,resistance,material,proposed_phi,dts_resistance,dts_phi\n"
    results = verify(
        tmp_path,
        NCC_2025,
        products=f"{products}Bracket,R,{material},{proposed},Usual,0.6",
        resistances=model(1.0, 0.12) + "\nUsual,lognormal,1.5,0.12",
    )
    [row] = results["phi_verdicts"].itertuples()
    # With equal CoVs, β is equal where bias ÷ φ is.
    assert row.equivalent_phi == pytest.approx(0.6 * 1.0 / 1.5)
    assert row.verdict == verdict


def test_an_action_that_is_left_out_brings_the_phi_of_a_study_with_it(tmp_path):
    conditions = verify(tmp_path / "without", NCC_2025)["phi_conditions"].set_index("subject")
    listed = f"{NCC_2025}, actions: [permanent, imposed, wind, earthquake]"
    assert conditions.loc["earthquake", "phi"] == pytest.approx(phi_of(tmp_path, 1.1, 0.14, listed))


def test_listing_a_second_wind_cannot_raise_phi(tmp_path):
    def phi(winds):
        options = f"{NCC_2025}, actions: [permanent, imposed, {winds}]"
        return phi_of(tmp_path / winds, 1.1, 0.14, options)

    assert phi("wind, cyclonic wind") == pytest.approx(min(phi("wind"), phi("cyclonic wind")))


def test_a_formula_is_sampled_with_its_correlations(tmp_path):
    variables = "component,variable,distribution,mean,cov\nR,a,lognormal,2,0.1\nR,b,lognormal,3,0.1"
    results = verify(
        tmp_path,
        "resistances: {R: {formula: a * b}}",
        resistances=None,
        variables=variables,
        correlations="component,first,second,correlation\nR,a,b,0.8",
    )
    # For a product of lognormals, 1 + V² = (1 + V_a²)(1 + V_b²)(1 + ρ·V_a·V_b)².
    expected = math.sqrt(1.01**2 * 1.008**2 - 1)
    assert results["phi_verdicts"]["cov"][0] == pytest.approx(expected, abs=0.002)


def test_the_purlins_tests_are_those_of_the_stated_seed():
    script = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "purlin_tests.py"))
    assert (STUDIES / "ncc-purlin" / "tests.csv").read_text("utf-8") == script["table"]()
    assert shipped_results("ncc-purlin")["doubts"]["accepted"].all()
