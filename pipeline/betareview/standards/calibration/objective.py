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
"""A smoothing of the kinks so slight that it no longer moves a design."""

# A penalty leaves a trace of violation, so the search aims this far inside each limit.
_INSIDE = 1e-6
# A limit that is broken by less than this is kept.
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
        residual = np.where(self.counted, beta, 0.0) - np.where(self.counted, self.target, 0.0)
        return residual, self.share * np.where(residual < 0, self.shortfall_weight, 1.0)

    def mean_square(self, beta: Array) -> float:
        """Return Σ weight × (β − target)² ÷ Σ weight, which is infinite if a β is missing."""
        residual, weight = self.weighted(beta)
        return float(np.nan_to_num((weight * residual**2).sum(), nan=np.inf, posinf=np.inf))

    def shortfall(self, beta: Array, inside: float = -_ROUND_OFF) -> Array:
        """Return how far each β is below its floor + ``inside``."""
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
        cost: The mean square, plus the penalty on broken limits; infinite if a φ is not positive.
        gradient: The gradient of half the cost, (k,).
        hessian: Its Hessian by Gauss–Newton, plus that of the smoothed kinks, (k, k).
        violation: The largest violation of a limit.
    """

    cost: float
    gradient: Array
    hessian: Array
    violation: float


@dataclass(frozen=True)
class Objective:
    """The mean square of β − target as a function of the free factors, within two bounds."""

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

    def quadratic_at(
        self, values: Array, smoothing: float = SHARP, penalty: float = 0.0
    ) -> Quadratic:
        """Return the objective and its derivatives at one set of factors.

        The cost is Σ w·(β − target)² + penalty × Σ violation², with the kinks smoothed as in
        ``Members.sized``. The violations are of the floor on β, the change in size, and γ ≥ 0.
        """
        members, criteria = self.members, self.criteria
        cells = members.cells(values)
        if not cells.defined:
            return Quadratic(np.inf, np.zeros_like(values), np.eye(len(values)), np.inf)
        sizing = members.sized(cells, smoothing)
        beta, by_effect, by_phi = self.response(sizing.effect, sizing.phi)
        residual, weight = criteria.weighted(beta)
        short = criteria.shortfall(beta, _INSIDE)
        # Sums use einsum, not BLAS, whose order of summation depends on the machine.
        jacobian = by_effect[:, None] * sizing.d_effect + by_phi[:, None] * sizing.d_phi
        cost_by_beta = weight * residual - penalty * short
        cost = (weight * residual**2).sum() + penalty * (short**2).sum()
        gradient = np.einsum("n,nk->k", cost_by_beta, jacobian)
        hessian = _gram(weight + penalty * (short > 0), jacobian)
        cost_by_effect = cost_by_beta * by_effect

        size = sizing.effect / sizing.phi
        over = criteria.overshoot(size, _INSIDE)
        if (rows := np.flatnonzero(over)).size:
            per_effect = 1 / (sizing.phi[rows] * criteria.existing[rows])
            jacobian = sizing.d_effect[rows] - size[rows, None] * sizing.d_phi[rows]
            jacobian *= per_effect[:, None]
            cost += penalty * (over**2).sum()
            gradient += penalty * np.einsum("n,nk->k", over[rows], jacobian)
            hessian += _gram(np.full(rows.size, penalty), jacobian)
            cost_by_effect[rows] += penalty * over[rows] * per_effect

        negative = cells.gamma < 0
        if negative.any():
            cost += penalty * (cells.gamma[negative] ** 2).sum()
            gradient += penalty * cells.gamma[negative] @ cells.d_gamma[negative]
            hessian += _gram(np.full(negative.sum(), penalty), cells.d_gamma[negative])

        hessian += members.kink_hessian(cells, sizing, smoothing, cost_by_effect)
        violation = max(short.max(), np.abs(over).max(), -cells.gamma.min())
        return Quadratic(float(cost), gradient, hessian, float(violation))


def _gram(weight: Array, jacobian: Array) -> Array:
    """Return Jᵀ·diag(weight)·J, (k, k), for a Jacobian J with a row for each weight."""
    return np.asarray(np.einsum("nj,nk->jk", weight[:, None] * jacobian, jacobian))
