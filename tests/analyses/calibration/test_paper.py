"""The paper's own equations, on normal variables, for which FORM has a closed form."""

import numpy as np
import pytest

from support.calibrations import write_calibration
from support.results import results_of

NORMAL = {
    "actions": """
        action,kind,distribution,bias,cov,point_in_time_bias,point_in_time_cov
        G,permanent,normal,1.05,0.10,,
        Q,variable,normal,0.70,0.35,0.3,0.5
        W,variable,normal,0.80,0.40,0.1,0.6
    """,
    "resistances": "resistance,distribution,bias,cov\nSteel,normal,1.15,0.1",
    "combinations": "edition,combination,G,Q,W\nCode,All,gamma_G,gamma_Q,1.4",
    "capacity_factors": "edition,resistance,phi\nCode,Steel,phi_s",
}


def first_order(nominal, bias, cov):
    """Return μ, σ, α and β of Z = R − ΣS, given the nominal values with the resistance first."""
    mean = nominal * bias
    sd = mean * cov
    sign = np.array([1] + [-1] * (len(bias) - 1))
    sigma = np.linalg.norm(sd, axis=-1, keepdims=True)
    return mean, sd, sign * sd / sigma, (sign * mean / sigma).sum(axis=-1)


def test_the_linearised_factors_solve_equation_3_13(tmp_path):
    q = np.array([0.1, 0.3, 0.5, 0.8])
    g = 1 - q
    nominal = np.column_stack([(1.2 * g + 1.5 * q) / 0.9, g, q])
    mean, sd, alpha, _ = first_order(nominal, [1.15, 1.05, 0.7], [0.1, 0.1, 0.35])
    # Equation 3.14, with the factors in the order φ, γ_G, γ_Q, and γ_G prescribed.
    a = alpha * nominal / sd
    right = ((mean - alpha * 3.8 * sd) * a / nominal).sum(axis=1) - a[:, 1] * 1.2
    free = a[:, [0, 2]]
    expected = np.linalg.solve(free.T @ free, free.T @ right)

    rows = (f"S{q},Steel,{1 - q},{q}" for q in q)
    situations = "\n".join(["situation,resistance,G,Q", *rows])
    section = "free: [phi_s, gamma_Q]\ntarget: 3.8"
    results = results_of(
        write_calibration(tmp_path, section, "form", situations=situations, **NORMAL)
    )
    found = results["calibration_factors"].set_index("factor").loc[["phi_s", "gamma_Q"]]
    assert list(found["linearised"]) == pytest.approx(expected, abs=1e-5)
    scatter = results["calibration_summary"].set_index("factors")["scatter"]
    assert scatter["linearised"] > scatter["optimum"]


def test_design_point_and_combination_factors_follow_equations_2_and_3(tmp_path):
    nominal = np.array([(1.2 * 2 + 1.5 * 1 + 1.4 * 3) / 0.9, 2, 1, 3])
    mean, sd, alpha, beta = first_order(nominal, [1.15, 1.05, 0.3, 0.8], [0.1, 0.1, 0.5, 0.4])
    ratio = (mean - alpha * beta * sd) / nominal

    situations = "situation,resistance,G,Q,W\nColumn,Steel,2,1,3"
    section = "free: [phi_s]\ntarget: 3.8"
    results = results_of(write_calibration(tmp_path, section, situations=situations, **NORMAL))
    rows = results["calibration_design_points"].query("edition == 'Code'")
    assert list(rows["role"]) == ["resistance", "permanent", "companion", "leading"]
    assert list(rows["partial_factor"]) == pytest.approx([1 / ratio[0], *ratio[1:]], rel=1e-6)
    assert list(rows["psi"].dropna()) == pytest.approx([ratio[2] / 1.5], rel=1e-6)


@pytest.fixture(scope="module")
def dutch():
    return results_of("dutch-calibration")


def test_table_4_is_audited_against_appendix_2(dutch):
    audit = dutch["audit"].set_index("quantity")
    assert len(audit) == 21
    assert audit.filter(like="steel", axis=0)["agrees"].all()
    columns = audit.filter(regex="(concrete|timber) .* column", axis=0)
    # Vrouwenvelder and Siemes's Table 4, then the plain means of their Tables 2.2 and 2.3.
    assert list(columns["printed"]) == [6.1, 4.8, 2.5, 2.3]
    assert list(columns["computed"]) == pytest.approx([6.74, 5.43, 4.20, 3.57], abs=0.0051)
    assert not columns["agrees"].any()


@pytest.mark.slow
def test_our_optima_do_at_least_as_well_as_the_papers_proposals(dutch):
    assert set(dutch["calibration_factors"]["status"]) == {"ok"}
    scatter = dutch["calibration_summary"].pivot(
        index="scenario", columns="factors", values="scatter"
    )
    assert (scatter["optimum"] < scatter[["rounded", "linearised", "start"]].min(axis=1)).all()
