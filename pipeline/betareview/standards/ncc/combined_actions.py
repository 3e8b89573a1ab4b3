"""NCC 2025 (B1V1, H1V1): φ for combinations of actions, whose means and variances add.

A mix is the nominal effects (G, Q, X) of the permanent action, the imposed action and one other,
usually wind. In a reversal G is negative.

An array of mixes is (n, 3), and only the ratios within a row matter.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from betareview.reliability import closed_forms
from betareview.reliability.arrays import Array
from betareview.reliability.roots import find_root
from betareview.standards.models import Moments
from betareview.standards.ncc import search
from betareview.standards.ncc.equation import required_ratio
from betareview.standards.ncc.single_actions import Equivalent

Bounds = tuple[float, float]

# The search for a mean resistance starts at this share of one that is surely enough.
_NEGLIGIBLE = 1e-14
# A design effect below this, for a mix of size about 1, requires no resistance.
_NO_RESISTANCE = 1e-6


def additive_mixes(imposed: Bounds, other: Bounds) -> Array:
    """Return the corners of the mixes with Q/(G + Q) and X/(G + Q + X) within their bounds."""
    ratios = [(imposed[i], other[j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
    corners = dict.fromkeys(((1 - q) * (1 - x), q * (1 - x), x) for q, x in ratios)
    return np.array(list(corners), dtype=float)


def reversal_mixes(stabilising: Bounds) -> Array:
    """Return the ends of the mixes with G/X within its bounds."""
    return np.array([(-ratio, 0, 1) for ratio in stabilising], dtype=float)


@dataclass(frozen=True, eq=False)
class CombinedActions:
    """One class of combination: members designed for any mix in a region, and their minimum β.

    Attributes:
        actions: The models of G, Q and X as they act together.
        factors: The load factors, (combinations, 3).
        corners: The corners of the region of mixes, (n, 3).
        target: The minimum reliability index.
    """

    actions: tuple[Moments, Moments, Moments]
    factors: Array
    corners: Array
    target: float

    def design_effect(self, mixes: Array) -> Array:
        """Return the largest factored effect; 0 where no combination requires a resistance."""
        return np.asarray(np.maximum((mixes @ self.factors.T).max(axis=-1), 0))

    def load(self, mixes: Array) -> tuple[Array, Array]:
        """Return the mean and coefficient of variation of the actions that load the member."""
        mean, sd = self._sum(np.maximum(mixes, 0))
        return mean, sd / mean

    def capacity(self, mixes: Array, mean_R: Array, cov_R: float) -> tuple[Array, Array]:
        """Return the mean and CoV of the resistance together with any stabilising action."""
        mean_G, sd_G = self._sum(np.maximum(-mixes, 0))
        mean = mean_R + mean_G
        return mean, np.hypot(mean_R * cov_R, sd_G) / mean

    def beta(self, mixes: Array, resistance: Moments, phi: float) -> Array:
        """Return β of members designed with φ."""
        mean_R = resistance.bias * self.design_effect(mixes) / phi
        return self._beta(mixes, mean_R, resistance.cov)

    def phi(self, mixes: Array, resistance: Moments, target: Array | None = None) -> Array:
        """Return the largest φ that meets the target: 0 if none does, infinite if any does.

        φ = bias × design effect ÷ the mean resistance required. A ``target`` for each mix takes the
        place of the class's own.
        """
        needed = self.required_mean(mixes, resistance.cov, target)
        supplied = resistance.bias * self.design_effect(mixes)
        return np.asarray(
            np.divide(supplied, needed, np.full_like(needed, np.inf), where=needed > 0)
        )

    def equivalent_phi(self, mixes: Array, resistance: Moments, dts: Equivalent) -> Array:
        """Return the largest φ at which β is that of a Deemed-to-Satisfy product."""
        phi = self.phi(mixes, resistance, self.beta(mixes, dts.resistance, dts.phi))
        # Where the combinations require no resistance, every product has the same β.
        return np.where(self.design_effect(mixes) > _NO_RESISTANCE, phi, np.inf)

    def required_mean(self, mixes: Array, cov_R: float, target: Array | None = None) -> Array:
        """Return the mean resistance at which β equals the target; 0 where none is needed."""
        beta = self.target if target is None else target
        mean_S, cov_S = self.load(mixes)
        if not np.any(mixes < 0):
            return mean_S * required_ratio(beta, cov_R, cov_S)
        # A stabilising action makes the CoV depend on the answer, so search for it. The CoV of a
        # sum is at most the larger one, which gives a resistance that is surely enough.
        mean_G, sd_G = self._sum(np.maximum(-mixes, 0))
        largest_cov = max(cov_R, self.actions[0].cov)
        enough = 2 * mean_S * required_ratio(np.maximum(beta, 0), largest_cov, cov_S)
        least, known = _NEGLIGIBLE * enough, (cov_R, mean_G, sd_G, mean_S, cov_S, beta)
        root = find_root(_excess, least, enough, *known)
        return np.where(_excess(least, *known) >= 0, 0.0, root.x)

    def governing_mix(self, resistance: Moments) -> Array:
        """Return the mix that allows the least φ."""
        return search.lowest(lambda mixes: self.phi(mixes, resistance), self._triangles)

    def least_equivalent_mix(self, resistance: Moments, dts: Equivalent) -> Array:
        """Return the mix at which equivalence to a Deemed-to-Satisfy product allows the least φ."""
        return search.lowest(lambda at: self.equivalent_phi(at, resistance, dts), self._triangles)

    def weakest_mix(self, resistance: Moments, phi: float) -> Array:
        """Return the mix at which members designed with φ have the least β."""
        return search.lowest(lambda mixes: self.beta(mixes, resistance, phi), self._triangles)

    def without_resistance(self) -> tuple[float, float, float]:
        """Return the limits of a reversal in which the stabilising action is all that resists.

        Returns:
            The G/X from which no combination requires a resistance, β there, and the G/X from
            which G alone meets the target. Between the two ratios no φ can meet it.
        """
        G, _, X = self.actions
        uplift = self.factors[self.factors[:, 2] > 0]
        start = float(np.max(uplift[:, 2] / uplift[:, 0]))
        beta = float(closed_forms.lognormal(start * G.bias, G.cov, X.bias, X.cov))
        return start, beta, float(required_ratio(self.target, G.cov, X.cov)) * X.bias / G.bias

    @cached_property
    def without_imposed(self) -> "CombinedActions":
        """The same class with permanent action in the place of all imposed action."""
        G, Q, X = self.corners.T
        corners = np.unique(np.column_stack([G + Q, 0 * Q, X]).round(12), axis=0)
        return replace(self, corners=corners)

    @cached_property
    def _triangles(self) -> Array:
        # A row of zeros adds the kink at which the design effect reaches nothing.
        return search.triangles(self.corners, np.vstack([self.factors, np.zeros(3)]))

    def _sum(self, effects: Array) -> tuple[Array, Array]:
        """Return the mean and standard deviation of the sum of the actions in each mix."""
        bias, cov = np.array(self.actions).T
        return effects @ bias, np.sqrt(np.square(effects) @ np.square(bias * cov))

    def _beta(self, mixes: Array, mean_R: Array, cov_R: float) -> Array:
        return closed_forms.lognormal(*self.capacity(mixes, mean_R, cov_R), *self.load(mixes))


def _excess(mean_R: Array, *known: Array | float) -> Array:
    """Return β less its target, for a resistance that a stabilising action helps."""
    cov_R, mean_G, sd_G, mean_S, cov_S, target = known
    mean = mean_R + mean_G
    beta = closed_forms.lognormal(mean, np.hypot(mean_R * cov_R, sd_G) / mean, mean_S, cov_S)
    return np.asarray(beta - target)
