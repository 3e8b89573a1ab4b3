"""The shipped study of concrete beams."""

import numpy as np
import pytest

from support.equations import ncc_beta
from support.results import results_of


@pytest.fixture(scope="module")
def results():
    return results_of("as3600")


def test_the_product_of_parts_stands_for_the_handbook_formula(results):
    def strength(area, steel, depth, concrete, width):
        return area * steel * (depth - area * steel / (2 * 0.85 * concrete * width))

    nominal = np.array([750, 350, 500, 30, 250])
    bias, cov = np.array([1, 1.18, 0.99, 1.03, 1.01, 1.1]), np.array([1.5, 12, 4, 18, 4, 10]) / 100
    zeta = np.sqrt(np.log1p(cov**2))
    draws = bias * np.random.default_rng(1).lognormal(-(zeta**2) / 2, zeta, (400_000, 6))
    ratio = draws[:, 5] * strength(*(draws[:, :5] * nominal).T) / strength(*nominal)
    model = results["models"].query("kind == 'resistance'").iloc[0]
    # The ABCB handbook's formula of Section 5.4 at its nominal values, in kN·m.
    assert strength(*nominal) / 1e6 == pytest.approx(125.8, abs=0.05)
    assert model["bias"] == pytest.approx(ratio.mean(), abs=0.005)
    assert model["cov"] == pytest.approx(ratio.std() / ratio.mean(), abs=0.002)


def test_the_2018_edition_is_weakest_at_the_kink(results):
    model = results["models"].query("kind == 'resistance'").iloc[0]
    rows = results["load_ratio_sweep"].query("edition == 'AS 3600:2018'")
    lowest = rows.loc[rows["beta"].idxmin()]
    expected = ncc_beta(model["bias"] * 13.5 / 0.85, model["cov"], (10.5, 0.1), (0.35, 0.45))
    # 1.35G meets 1.2G + 1.5Q at Q/(G + Q) = 1/11.
    assert (lowest["ratio"], lowest["beta"]) == pytest.approx((1 / 11, expected))
    assert lowest["target"] == 4.3  # NCC 2025, Table B1P1a


def test_each_edition_differs_by_one_cause(results):
    causes = results["attribution"].query("delta_beta != 0").groupby("edition")["cause"].agg(set)
    assert causes.to_dict() == {
        "AS 1170.1-1989": {"combinations"},
        "AS 3600:2018": {"capacity factor"},
    }
