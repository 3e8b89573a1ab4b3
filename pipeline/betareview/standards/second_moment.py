"""The mean and spread of resistance and load, from which the closed forms give β."""

from dataclasses import dataclass

import numpy as np

from betareview.reliability import closed_forms
from betareview.reliability.arrays import Array
from betareview.standards.editions import Edition
from betareview.standards.load_cases import LoadCase
from betareview.standards.portfolio import Portfolio

CLOSED_FORMS = {
    "lognormal": closed_forms.lognormal,
    "lognormal-rss": closed_forms.lognormal,
    "lognormal-approximate": closed_forms.lognormal_approximate,
    "cornell": closed_forms.cornell,
}


@dataclass(frozen=True)
class SecondMoments:
    """R and S for each situation of a load case. An opposing permanent action is part of R."""

    mean_R: Array
    V_R: Array
    mean_S: Array
    V_S: Array

    def beta(self, method: str) -> Array:
        """Return β by one of the ``CLOSED_FORMS``."""
        return CLOSED_FORMS[method](self.mean_R, self.V_R, self.mean_S, self.V_S)


def second_moments(
    edition: Edition,
    portfolio: Portfolio,
    nominal_resistance: Array,
    case: LoadCase,
    method: str,
) -> SecondMoments:
    """Return the moments: means add and variances add.

    ``lognormal-rss`` takes V_S = √ΣV_i² instead, whatever the actions' sizes, as in Johnston
    (2011), Appendix 1.
    """
    strengths = np.array([edition.resistances[name].moments for name in portfolio.resistances])
    bias_R, cov_R = strengths[portfolio.resistance[case.rows]].T
    bias_S, cov_S = np.array([model.moments for model in case.models]).T

    means = case.effects * bias_S
    resisting = np.column_stack([nominal_resistance[case.rows] * bias_R, np.maximum(-means, 0.0)])
    mean_R, V_R = _sum(resisting, np.column_stack([cov_R, np.broadcast_to(cov_S, means.shape)]))
    mean_S, V_S = _sum(np.maximum(means, 0.0), cov_S)
    if method == "lognormal-rss":
        V_S = np.sqrt(np.where(means > 0, cov_S**2, 0.0).sum(axis=1))
    return SecondMoments(mean_R, V_R, mean_S, V_S)


def _sum(means: Array, covs: Array) -> tuple[Array, Array]:
    """Return the mean and coefficient of variation of each row's sum of independent terms."""
    total = means.sum(axis=1)
    shares = means / np.where(total > 0, total, 1.0)[:, None]
    return total, np.sqrt(((shares * covs) ** 2).sum(axis=1))
