"""The resistance that reaches a target, against the inverse of the closed forms."""

import numpy as np
import pytest

from betareview.standards.editions import Edition
from betareview.standards.models import ActionModel, Model, ModelPart
from betareview.standards.portfolio import Portfolio
from betareview.standards.required import required_resistance


def required(family, method, effects, target):
    def model(bias, cov):
        return Model((ModelPart("", family, bias, cov),))

    actions = {"G": ActionModel(True, model(1.0, 0.1)), "W": ActionModel(False, model(0.5, 0.4))}
    edition = Edition("", {}, {}, actions, {"R": model(1.2, 0.2)})
    portfolio = Portfolio(
        ("G", "W"),
        ("R",),
        situations=np.array(["A"], dtype=object),
        resistance=np.zeros(1, dtype=np.intp),
        effects=np.array([effects], dtype=float),
        target=np.array([target], dtype=float),
        weight=np.ones(1),
        serviceability=np.zeros(1, dtype=bool),
    )
    return required_resistance(edition, portfolio, method, portfolio.target)[0]


@pytest.mark.parametrize("method", ["lognormal", "form"])
@pytest.mark.parametrize("target", [-1.0, 3.8, 9.0])
def test_it_inverts_the_lognormal_equation(method, target):
    C_R, C_S = 1 + 0.2**2, 1 + 0.4**2
    expected = 7 * 0.5 / 1.2 * np.sqrt(C_R / C_S) * np.exp(target * np.sqrt(np.log(C_R * C_S)))
    assert required("lognormal", method, [0, 7], target) == pytest.approx(expected, rel=1e-7)


def test_no_normal_resistance_passes_one_over_its_cov():
    assert np.isnan(required("normal", "cornell", [1, 1], 5.01))


def test_enough_ballast_needs_no_resistance():
    assert required("lognormal", "lognormal", [-10, 1], 3.8) == 0


def test_without_a_target_there_is_no_answer():
    assert np.isnan(required("lognormal", "lognormal", [1, 1], np.nan))
