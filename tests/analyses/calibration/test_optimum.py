"""The optimum and the rounded set, against known factors and brute force."""

import numpy as np
import pytest
from scipy.optimize import minimize

from support.calibrations import (
    BIAS,
    COV,
    RATIOS,
    TABLES,
    WEIGHTS,
    best_of,
    betas,
    calibrated,
    cost,
    factors_table,
    grid,
    situations_table,
    sizes,
    write_calibration,
)
from support.results import results_of

LOADS = "edition: Code\nfree: [gamma_G, gamma_Q]\ntarget: 3.8\n"
THREE = "free: [gamma_G, gamma_Q, gamma_M]\n"
FINE = grid(gamma_G=np.arange(0.8, 1.8, 0.002), gamma_Q=np.arange(1.2, 2.6, 0.002))
STEPS = grid(gamma_G=np.arange(1, 61) * 0.05, gamma_Q=np.arange(1, 81) * 0.05)
KNOWN = {"gamma_G": 1.27, "gamma_Q": 1.83, "gamma_M": 1.42}


def test_the_table_has_one_row_for_each_free_factor(tmp_path):
    table = results_of(write_calibration(tmp_path, LOADS))["calibration"]
    assert list(table)[:5] == ["factor", "start", "optimum", "rounded", "status"]
    assert table[["factor", "start", "status"]].to_numpy().tolist() == [
        ["gamma_G", 1.2, "ok"],
        ["gamma_Q", 1.5, "ok"],
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "start",
    [{}, {"gamma_G": 0.05, "gamma_Q": 0.05}, {"gamma_G": 9, "gamma_Q": 0.01, "gamma_M": 0.25}],
    ids=["usual", "where the combination never governs", "absurd"],
)
def test_a_portfolio_made_from_known_factors_gives_them_back(tmp_path, start):
    tables = {"factors": factors_table(**start), "situations": situations_table(betas(**KNOWN))}
    found = calibrated(tmp_path, THREE + "target: situations", **tables)
    assert dict(found["optimum"]) == pytest.approx(KNOWN, abs=1e-6)


def test_targets_from_openturns_give_the_factors_back_by_form(tmp_path):
    import openturns as ot

    def form(size, q, bias, cov):
        joint = ot.JointDistribution(
            [
                ot.LogNormalMuSigma(bias, bias * cov).getDistribution(),
                ot.Normal(1.05, 0.105),
                ot.GumbelMuSigma(0.7, 0.245).getDistribution(),
            ]
        )
        margin = ot.SymbolicFunction(["r", "g", "q"], [f"{size}*r - {1 - q}*g - {q}*q"])
        event = ot.ThresholdEvent(
            ot.CompositeRandomVector(margin, ot.RandomVector(joint)), ot.Less(), 0.0
        )
        solver = ot.SQP()
        solver.setStartingPoint(joint.getMean())
        analysis = ot.FORM(solver, event)
        analysis.run()
        return analysis.getResult().getHasoferReliabilityIndex()

    targets = list(map(form, sizes(**KNOWN), RATIOS, BIAS, COV))
    found = calibrated(tmp_path, THREE, method="form", situations=situations_table(targets))
    assert dict(found["optimum"]) == pytest.approx(KNOWN, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "tolerance"),
    [
        ("lognormal-rss", 1e-6),
        ("lognormal-approximate", 1e-6),
        ("cornell", 1e-6),
        ("sorm", 1e-5),
        ("integration", 1e-5),
        ("simulation", 0.02),
    ],
)
def test_every_method_finds_the_factors_of_the_edition_it_matches(tmp_path, method, tolerance):
    found = calibrated(
        tmp_path,
        "free: [gamma_G, gamma_Q]\nexisting: Known\ntarget: present",
        method=method,
        combinations="edition,combination,G,Q\nCode,All,gamma_G,gamma_Q\nKnown,All,1.31,1.72",
        capacity_factors="edition,resistance,phi\nCode,Steel,0.9\nKnown,Steel,0.9",
        situations="situation,resistance,G,Q\nA,Steel,9,1\nB,Steel,1,1\nC,Steel,1,4",
    )
    assert list(found["optimum"]) == pytest.approx([1.31, 1.72], abs=tolerance)
    # The best pair on a grid of 0.05, with β by each closed form, by OpenTURNS' SORM and by
    # quadrature in SciPy. The nearest pair, 1.3 and 1.7, comes second.
    assert list(found["rounded"]) == [1.3, 1.75]
    assert set(found["status"]) == {"ok"}


def test_the_present_beta_is_kept_by_the_present_factors(tmp_path):
    found = calibrated(tmp_path, THREE + "target: present")
    assert list(found["optimum"]) == list(found["rounded"]) == [1.2, 1.5, 1.3]


@pytest.mark.slow
@pytest.mark.parametrize(("target", "weight"), [(3.8, 1), (3.3, 1), (3.8, 6)])
def test_the_optimum_and_the_rounded_set_match_a_grid(tmp_path, target, weight):
    section = f"free: [gamma_G, gamma_Q]\ntarget: {target}\nshortfall_weight: {weight}"
    found = calibrated(tmp_path, section)
    costs = cost(target, weight, **FINE)
    assert cost(target, weight, **found["optimum"]) <= costs.min()
    assert dict(found["optimum"]) == pytest.approx(best_of(FINE, costs), abs=0.004)
    assert dict(found["rounded"]) == pytest.approx(best_of(STEPS, cost(target, weight, **STEPS)))


def test_an_optimum_on_a_kink_is_found_exactly(tmp_path):
    # S1 is well above its target, so it holds both combinations down until they govern it together.
    targets = betas(alone=1.6)
    targets[1] = 2.0
    found = calibrated(tmp_path, "free: [alone, gamma_G]", situations=situations_table(targets))
    alone, gamma_g = found["optimum"]
    assert 0.9 * alone == pytest.approx(0.9 * gamma_g + 0.1 * 1.5, abs=1e-6)
    points = grid(alone=np.arange(1, 2, 0.002), gamma_G=np.arange(0.8, 1.6, 0.002))
    assert cost(targets, **found["optimum"]) <= cost(targets, **points).min()


@pytest.mark.slow
def test_the_rounded_set_is_not_each_optimum_rounded(tmp_path):
    found = calibrated(tmp_path, "free: [gamma_G, gamma_Q, gamma_M, phi_s]\ntarget: 3.8\nstep: 0.1")
    tenths = np.arange(5, 26) / 10
    points = grid(gamma_G=tenths, gamma_Q=tenths, gamma_M=tenths, phi_s=tenths[:10])
    assert dict(found["rounded"]) == pytest.approx(best_of(points, cost(**points)))
    assert cost(**found["rounded"]) < cost(**found["optimum"].round(1))


def test_a_bound_holds_and_is_reported(tmp_path):
    found = calibrated(tmp_path, LOADS + "bounds: {gamma_Q: [1.2, 1.38]}")
    line = {"gamma_G": np.arange(1, 2, 1e-5), "gamma_Q": np.array(1.38)}
    assert found.loc["gamma_G", "optimum"] == pytest.approx(
        line["gamma_G"][cost(**line).argmin()], abs=1e-5
    )
    assert list(found.loc["gamma_Q", ["optimum", "rounded"]]) == [1.38, 1.35]
    assert list(found["status"]) == ["ok", "on its upper bound"]


def test_fixed_and_shared_factors(tmp_path):
    section = """
        free: [alone, gamma_G]
        shared: [[alone, gamma_G]]
        fixed: {gamma_Q: 1.8}
        target: 3.8
    """
    values = np.arange(1, 2, 1e-5)
    best = values[cost(alone=values, gamma_G=values, gamma_Q=1.8).argmin()]
    assert list(calibrated(tmp_path, section)["optimum"]) == pytest.approx([best, best], abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "margins", "status"),
    [
        ("minimum_beta: 3.45", lambda **f: betas(**f) - 3.45, "held by the floor on β"),
        ("largest_shortfall: 0.35", lambda **f: betas(**f) - 3.45, "held by the floor on β"),
        (
            "largest_change: 0.06",
            lambda **f: 0.06 - np.abs(sizes(**f) / sizes() - 1),
            "held by the limit on size",
        ),
    ],
)
def test_limits_hold_for_the_optimum_and_the_rounded_set(tmp_path, setting, margins, status):
    found = calibrated(tmp_path, f"{THREE}target: 3.8\n{setting}")

    def named(values):
        return dict(zip(found.index, values, strict=True))

    reference = minimize(
        lambda values: cost(**named(values)),
        [1.25, 1.6, 1.4],
        method="SLSQP",
        bounds=[(1, 2)] * 3,
        constraints={"type": "ineq", "fun": lambda values: margins(**named(values))},
        options={"ftol": 1e-13},
    )
    assert list(found["optimum"]) == pytest.approx(reference.x, abs=1e-4)
    assert margins(**found["optimum"]).min() >= 0
    steps = np.arange(16, 50) * 0.05
    points = grid(gamma_G=steps, gamma_Q=steps, gamma_M=steps)
    allowed = np.where(margins(**points).min(axis=1) >= -1e-9, cost(**points), np.inf)
    assert dict(found["rounded"]) == pytest.approx(best_of(points, allowed))
    assert {text.partition(";")[0] for text in found["status"]} == {status}


def test_limits_that_cannot_both_be_kept_are_reported(tmp_path):
    found = calibrated(tmp_path, LOADS + "minimum_beta: 4.5\nlargest_change: 0.05")
    assert found["status"].str.contains("cannot keep the floor on β").all()


def test_a_limit_that_no_rounded_set_keeps_is_reported(tmp_path):
    found = calibrated(tmp_path, LOADS + "largest_change: 0.01\nstep: 0.7")
    assert found["status"].str.contains("no set on the step keeps the limit on size").all()


def test_a_target_out_of_reach_does_not_converge(tmp_path):
    # Cornell's β never passes 1/V_R, which is 5 for timber.
    found = calibrated(tmp_path, "free: [gamma_M]\ntarget: 6", method="cornell")
    assert found.loc["gamma_M", "status"].startswith("did not converge: the target is out of reach")


def test_a_target_only_just_within_reach_is_reached(tmp_path):
    # Cornell: 1.3·R_n − 0.7 = 4.9·√((0.26·R_n)² + 0.245²), with R_n = 1.5·γ_M.
    size = np.roots([1.3**2 - (4.9 * 0.26) ** 2, -2 * 1.3 * 0.7, 0.7**2 - (4.9 * 0.245) ** 2]).max()
    situations = "situation,resistance,Q\nA,Timber,1"
    found = calibrated(
        tmp_path, "free: [gamma_M]\ntarget: 4.9", method="cornell", situations=situations
    )
    assert found.loc["gamma_M", "optimum"] == pytest.approx(size / 1.5, rel=1e-5)
    assert found.loc["gamma_M", "status"] == "ok"


def test_no_load_factor_goes_negative(tmp_path):
    found = calibrated(
        tmp_path,
        "free: [gamma_G, gamma_Q]",
        combinations="edition,combination,G,Q\nCode,All,gamma_G,gamma_Q",
        situations="situation,resistance,G,Q,target\nA,Steel,1,0,6\nB,Steel,1,0.1,3",
    )
    assert found.loc["gamma_Q", "optimum"] == 0
    assert found.loc["gamma_Q", "status"].startswith("held at 0")


def test_a_factor_may_be_negative_where_the_edition_stays_sound(tmp_path):
    found = calibrated(
        tmp_path,
        "free: [extra]",
        factors=factors_table(extra=0),
        combinations="edition,combination,G,Q\nCode,A,alone,\nCode,B,gamma_G,gamma_Q + extra",
        situations=situations_table(betas(gamma_Q=1.3)),
    )
    assert found.loc["extra", "optimum"] == pytest.approx(1.3 - 1.5, abs=1e-6)


def test_of_two_equal_optima_the_one_nearest_the_edition_is_given(tmp_path):
    found = calibrated(
        tmp_path,
        "free: [alone, other, gamma_G, gamma_Q]",
        factors=factors_table(other=0.5),
        combinations="edition,combination,G,Q\nCode,A,alone,other\nCode,B,gamma_G,gamma_Q",
        situations=situations_table(betas(alone=1.7, gamma_G=1.1, gamma_Q=1.6)),
    )
    assert list(found["optimum"]) == pytest.approx([1.7, 0, 1.1, 1.6], abs=1e-5)


@pytest.mark.parametrize(
    ("rows", "serviceability_phi", "resistance"),
    [
        ("Code,Steel,,0.9\nCode,Timber,,0.8", 0.9, "Steel"),
        ("Code,Steel,ULS,0.9\nCode,Steel,SLS,1\nCode,Timber,,0.8", 1.0, "Steel"),
        ("Code,Steel,ULS,0.9\nCode,Joist,SLS,0.95", 0.95, "Joist"),
    ],
    ids=["one φ", "a φ for each", "a resistance for serviceability alone"],
)
def test_ultimate_and_serviceability_states_sit_together(
    tmp_path, rows, serviceability_phi, resistance
):
    # With one action, β = T gives γ = φ·(S/R)·√(C_R/C_S)·exp(T·√ln(C_R·C_S)).
    c_r, c_s = 1 + 0.1**2, 1 + 0.35**2
    spread = np.sqrt(np.log(c_r * c_s))
    phi = np.array([0.9, serviceability_phi])
    expected = phi * 0.7 / 1.15 * np.sqrt(c_r / c_s) * np.exp(np.array([3.8, 1.7]) * spread)
    found = calibrated(
        tmp_path,
        "free: [gamma_Q, psi]",
        factors=factors_table(psi=0.7),
        combinations="edition,combination,limit_state,Q\nCode,A,ULS,gamma_Q\nCode,B,SLS,psi",
        capacity_factors=f"edition,resistance,limit_state,phi\n{rows}",
        resistances=f"{TABLES['resistances'].rstrip()}\n        Joist,lognormal,1.15,0.1",
        situations="situation,resistance,limit_state,Q,target\n"
        f"A,Steel,ULS,1,3.8\nB,{resistance},SLS,1,1.7",
    )
    assert list(found["optimum"]) == pytest.approx(expected, abs=1e-6)


def test_uplift_with_a_member_that_needs_no_resistance(tmp_path):
    g = np.array([0, 0.3, 0.6, 3])

    def uplift(favourable, gamma_q):
        r = 1.15 * np.maximum(gamma_q - favourable * g, 0) / 0.9
        mean = r + 1.05 * g
        c_r, c_s = 1 + ((0.1 * r) ** 2 + (0.105 * g) ** 2) / mean**2, 1 + 0.35**2
        return np.log(mean / 0.7 * np.sqrt(c_s / c_r)) / np.sqrt(np.log(c_r * c_s))

    rows = (f"S{g},Steel,{-g},1,{beta}" for g, beta in zip(g, uplift(0.8, 1.9), strict=True))
    found = calibrated(
        tmp_path,
        "free: [gamma_G, gamma_Q]",
        factors=factors_table(gamma_G=0.9),
        combinations="edition,combination,G,Q\nCode,Uplift,gamma_G,gamma_Q",
        situations="\n".join(["situation,resistance,G,Q,target", *rows]),
    )
    assert list(found["optimum"]) == pytest.approx([0.8, 1.9], abs=1e-6)


def test_situations_without_weight_target_or_load_do_not_count(tmp_path):
    rows = ["Weightless,Steel,1,1,0,9", "Aimless,Steel,1,1,5,", "Unloaded,Steel,0,0,5,3.8"]
    situations = "\n".join([situations_table(betas(**KNOWN)), *rows])
    found = calibrated(tmp_path, THREE, situations=situations)
    assert dict(found["optimum"]) == pytest.approx(KNOWN, abs=1e-6)
    assert set(found["status"]) == {"situations with no finite β do not count (1)"}


def test_the_summary_is_weighted(tmp_path):
    results = results_of(write_calibration(tmp_path, LOADS))
    rounded = dict(results["calibration"][["factor", "rounded"]].to_numpy())
    row = results["calibration_summary"].set_index("factors").loc["rounded"]
    beta, change = betas(**rounded), sizes(**rounded) / sizes() - 1
    assert list(row[["mean_beta", "sd_beta", "scatter", "lowest_beta", "mean_change"]]) == (
        pytest.approx(
            [
                np.average(beta, weights=WEIGHTS),
                np.sqrt(np.cov(beta, aweights=WEIGHTS, ddof=0)),
                np.sqrt(cost(**rounded) / WEIGHTS.sum()),
                beta.min(),
                np.average(change, weights=WEIGHTS),
            ]
        )
    )


def test_scenarios_differ_from_the_main_one_only_as_they_say(tmp_path):
    section = LOADS + "step: 0.1\nscenarios:\n  Lower: {target: 3.3}"
    results = results_of(write_calibration(tmp_path, section))
    factors = results["calibration_factors"].query("free").set_index(["scenario", "factor"])
    tenths = grid(gamma_G=np.arange(1, 30) / 10, gamma_Q=np.arange(1, 30) / 10)
    for name, target in ("Code calibrated", 3.8), ("Lower", 3.3):
        assert dict(factors.loc[name, "rounded"]) == best_of(tenths, cost(target, **tenths))
    assert list(results["calibration"]["rounded"]) == list(
        factors.loc["Code calibrated", "rounded"]
    )
