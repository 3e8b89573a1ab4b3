"""The mean and spread of resistance and load, from which the closed forms give β."""

from dataclasses import dataclass

import numpy as np

from betareview import methods
from betareview.reliability import closed_forms
from betareview.reliability.arrays import Array
from betareview.standards.editions import Edition
from betareview.standards.load_cases import LoadCase
from betareview.standards.portfolio import Portfolio

_EQUATIONS = {
    methods.LOGNORMAL: closed_forms.lognormal,
    methods.LOGNORMAL_RSS: closed_forms.lognormal,
    methods.LOGNORMAL_APPROXIMATE: closed_forms.lognormal_approximate,
    methods.CORNELL: closed_forms.cornell,
}


@dataclass(frozen=True)
class SecondMoments:
    """R and S for each situation of a load case. An opposing permanent action is part of R.

    The moments of S are NaN where the model of one of its actions has a negative mean or median.
    """

    mean_R: Array
    V_R: Array
    mean_S: Array
    V_S: Array

    def beta(self, method: str) -> Array:
        """Return β by one of the closed forms."""
        return _EQUATIONS[method](self.mean_R, self.V_R, self.mean_S, self.V_S)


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

    θ_E scales the mean of every action. It multiplies the net effect N, so it adds σ_θ²·E[N²] to
    the variance, which goes to S. With no opposing action that gives the exact moments of θ_E·S.

    ``nominal_resistance`` has a value for each situation. The means are in the units of the
    effects.
    """
    resistance = portfolio.resistance[case.rows]
    strengths = np.array([edition.resistances[name].moments for name in portfolio.resistances])
    bias_R, cov_R = strengths[resistance].T
    bias_S, cov_S = np.array([model.moments for model in case.models]).T
    bias_E, cov_E = _load_effects(edition, portfolio)[resistance].T

    means = case.effects * bias_S * bias_E[:, None]
    adverse = case.effects > 0
    strength = nominal_resistance[case.rows] * case.duration * bias_R
    resisting = np.column_stack([strength, np.where(adverse, 0.0, -means)])
    mean_R, V_R = _sum(resisting, np.column_stack([cov_R, np.broadcast_to(cov_S, means.shape)]))
    mean_S, V_S = _sum(np.where(adverse, means, 0.0), cov_S)
    if method == methods.LOGNORMAL_RSS:
        V_S = np.sqrt(np.where(adverse, cov_S**2, 0.0).sum(axis=1) + cov_E**2)
    elif edition.load_effects:
        shares = means / np.where(mean_S > 0, mean_S, np.inf)[:, None]
        net_squared = shares.sum(axis=1) ** 2 + ((shares * cov_S) ** 2).sum(axis=1)
        V_S = np.sqrt(V_S**2 + cov_E**2 * net_squared)
    changes_sign = case.changes_sign.any(axis=1)
    return SecondMoments(mean_R, V_R, *np.where(changes_sign, np.nan, [mean_S, V_S]))


def _load_effects(edition: Edition, portfolio: Portfolio) -> Array:
    """Return the mean and CoV of θ_E for each resistance."""
    models = [edition.load_effects.get(name) for name in portfolio.resistances]
    return np.array([model.moments if model else (1.0, 0.0) for model in models])


def _sum(means: Array, covs: Array) -> tuple[Array, Array]:
    """Return the mean and coefficient of variation of each row's sum of independent terms."""
    total = means.sum(axis=1)
    shares = means / np.where(total > 0, total, 1.0)[:, None]
    return total, np.sqrt(((shares * covs) ** 2).sum(axis=1))
