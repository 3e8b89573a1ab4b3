"""What a calibration minimises, and the limits it must keep."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from betareview.reliability.arrays import Array, Flags
from betareview.standards.calibration.members import Members

Response = Callable[[Array, Array], tuple[Array, Array, Array]]
"""Factored effect and φ → β, and its derivatives by each."""

SHARP = 1e-9
"""A softness at which smoothing no longer moves a design."""

# A penalty leaves a trace of violation, so the search aims this far inside each limit.
_INSIDE = 1e-6
_ROUND_OFF = 1e-9


@dataclass(frozen=True)
class Criteria:
    """The target and the limits, by situation.

    Attributes:
        target: The β aimed at; NaN where a situation does not count.
        weight: Its weight, on any scale.
        floor: The lowest β allowed, or −∞.
        existing: The nominal resistance from which a change in size is measured.
        largest_change: The fraction by which that may grow or shrink.
        shortfall_weight: How many times more a shortfall counts than an equal excess.
    """

    target: Array
    weight: Array
    floor: Array
    existing: Array
    largest_change: float = np.inf
    shortfall_weight: float = 1.0

    @cached_property
    def counted(self) -> Flags:
        return np.isfinite(self.target) & (self.weight > 0)

    @cached_property
    def share(self) -> Array:
        """The weights of the situations that count, summing to 1."""
        weight = np.where(self.counted, self.weight, 0.0)
        return np.asarray(weight / weight.sum())

    @property
    def limited(self) -> bool:
        return bool(np.isfinite(self.largest_change) or np.isfinite(self.floor).any())

    def weighted(self, beta: Array) -> tuple[Array, Array]:
        """Return β − target, and the weight of its square."""
        miss = np.where(self.counted, beta, 0.0) - np.where(self.counted, self.target, 0.0)
        return miss, self.share * np.where(miss < 0, self.shortfall_weight, 1.0)

    def scatter(self, beta: Array) -> float:
        """Return Σ weight × (β − target)² ÷ Σ weight, which is infinite if a β is missing."""
        miss, weight = self.weighted(beta)
        return float(np.nan_to_num((weight * miss**2).sum(), nan=np.inf, posinf=np.inf))

    def shortfall(self, beta: Array, inside: float = -_ROUND_OFF) -> Array:
        """Return how far each β is below its floor."""
        return np.subtract(
            self.floor + inside, beta, out=np.zeros_like(beta), where=beta < self.floor + inside
        )

    def overshoot(self, nominal_resistance: Array, inside: float = -_ROUND_OFF) -> Array:
        """Return how far each change in size is past its limit; negative if it shrinks too far."""
        sized = self.existing > 0
        change = np.where(sized, nominal_resistance / np.where(sized, self.existing, 1.0) - 1, 0.0)
        limit = self.largest_change - inside
        return np.asarray(change - np.clip(change, -limit, limit))


@dataclass(frozen=True)
class Quadratic:
    """The objective near one set of factors.

    Attributes:
        cost: The scatter, plus the penalty on broken limits; infinite if a φ is not positive.
        gradient: Of half the cost.
        curvature: The Gauss–Newton approximation to the Hessian of half the cost.
        breach: The largest violation of a limit.
    """

    cost: float
    gradient: Array
    curvature: Array
    breach: float


@dataclass(frozen=True)
class Objective:
    """The scatter of β as a function of the free factors, which lie within two bounds."""

    members: Members
    criteria: Criteria
    response: Response
    lower: Array
    upper: Array

    def holding(self, index: int, value: float) -> Self:
        """Return the objective with one factor held at a value."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[index] = upper[index] = value
        return replace(self, lower=lower, upper=upper)

    def near(self, values: Array, softness: float = SHARP, stiffness: float = 0.0) -> Quadratic:
        """Return the objective with kinks smoothed, and stiffness × Σ violation² added."""
        members, criteria = self.members, self.criteria
        cells = members.cells(values)
        if not cells.defined:
            return Quadratic(np.inf, np.zeros_like(values), np.eye(len(values)), np.inf)
        sizing = members.sized(cells, softness)
        beta, by_effect, by_phi = self.response(sizing.effect, sizing.phi)
        miss, weight = criteria.weighted(beta)
        short = criteria.shortfall(beta, _INSIDE)
        # Sums use einsum, not BLAS, whose order of summation depends on the machine.
        slopes = by_effect[:, None] * sizing.d_effect + by_phi[:, None] * sizing.d_phi
        pull = weight * miss - stiffness * short
        cost = (weight * miss**2).sum() + stiffness * (short**2).sum()
        gradient = np.einsum("n,nk->k", pull, slopes)
        curvature = _gram(weight + stiffness * (short > 0), slopes)
        pull = pull * by_effect

        size = sizing.effect / sizing.phi
        over = criteria.overshoot(size, _INSIDE)
        if (rows := np.flatnonzero(over)).size:
            per_effect = 1 / (sizing.phi[rows] * criteria.existing[rows])
            slopes = sizing.d_effect[rows] - size[rows, None] * sizing.d_phi[rows]
            slopes *= per_effect[:, None]
            cost += stiffness * (over**2).sum()
            gradient += stiffness * np.einsum("n,nk->k", over[rows], slopes)
            curvature += _gram(np.full(rows.size, stiffness), slopes)
            pull[rows] += stiffness * over[rows] * per_effect

        negative = cells.gamma < 0
        if negative.any():
            cost += stiffness * (cells.gamma[negative] ** 2).sum()
            gradient += stiffness * cells.gamma[negative] @ cells.d_gamma[negative]
            curvature += _gram(np.full(negative.sum(), stiffness), cells.d_gamma[negative])

        curvature += members.kink_curvature(cells, sizing, softness, pull)
        breach = max(short.max(), np.abs(over).max(), -cells.gamma.min())
        return Quadratic(float(cost), gradient, curvature, float(breach))


def _gram(weight: Array, slopes: Array) -> Array:
    return np.asarray(np.einsum("nj,nk->jk", weight[:, None] * slopes, slopes))
