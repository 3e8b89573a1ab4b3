"""The design of every member, and its derivatives, as a function of the free factors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from betareview.reliability.arrays import Array, Flags, Indices
from betareview.reliability.formula import Formula
from betareview.standards.design import applicable, design, design_effects, duration_factors
from betareview.standards.editions import Edition, Factor
from betareview.standards.portfolio import Portfolio

# The step of the central differences, as a share of a factor or of ``_NEAR_ZERO`` if that is more.
_DIFFERENCE = 1e-5
_NEAR_ZERO = 1e-3
# A smaller factor is measured against this, so that one at 0 can still move.
_LEAST_MAGNITUDE = 0.1
# This share of the loads is always added to R_n, so that its logarithm is finite.
_LEAST_OFFSET = 1e-9
# The exponents of log-sum-exp are kept above this, so that no term underflows.
_LEAST_EXPONENT = -100
# A situation is near a kink if some combination's share s has s·(1 − s) above this.
_AT_A_KINK = 1e-12


def magnitude(values: Array) -> Array:
    """Return what a change in each factor is measured against: its size, unless it is near 0."""
    return np.maximum(np.abs(values), _LEAST_MAGNITUDE)


@dataclass(frozen=True)
class FactorCells:
    """An edition's load and capacity factors, and their derivatives by the free factors.

    Attributes:
        gamma: (combinations, actions).
        phi: (n,) that of each situation's resistance in its limit state.
        d_gamma: (combinations, actions, k).
        d_phi: (n, k).
    """

    gamma: Array
    phi: Array
    d_gamma: Array
    d_phi: Array

    @property
    def defined(self) -> bool:
        """Whether members can be designed with them."""
        arrays = (self.gamma, self.phi, self.d_gamma, self.d_phi)
        return all(np.isfinite(array).all() for array in arrays) and bool((self.phi > 0).all())


@dataclass(frozen=True)
class Sizing:
    """The terms of R_n = max Σ γ·S_n ÷ φ for each situation, and their derivatives.

    Attributes:
        effect: (n,) the governing factored effect, divided by its load duration factor.
        phi: (n,).
        d_effect: (n, k) by the free factors.
        d_phi: (n, k) by the free factors.
        shares: (n, combinations) how far each governs: 1 or 0, except near a kink.
    """

    effect: Array
    phi: Array
    d_effect: Array
    d_phi: Array
    shares: Array


@dataclass(frozen=True)
class Members:
    """A portfolio designed to an edition of which some factors are free.

    Attributes:
        free: For each unknown, the names of the factors that take its value.
    """

    edition: Edition
    portfolio: Portfolio
    free: tuple[tuple[str, ...], ...]

    @property
    def start(self) -> Array:
        return np.array([self.edition.factors[names[0]] for names in self.free])

    def edition_at(self, values: Array) -> Edition:
        pairs = zip(self.free, values.tolist(), strict=True)
        return self.edition.with_factors({name: value for names, value in pairs for name in names})

    def nominal_resistance(self, values: Array) -> Array:
        return design(self.edition_at(values), self.portfolio).nominal_resistance

    @cached_property
    def effects(self) -> Array:
        return design_effects(self.edition, self.portfolio)

    @cached_property
    def scale(self) -> Array:
        """The size of each situation's loads, in its own unit."""
        total = np.abs(self.effects).sum(axis=1)
        return np.where(total > 0, total, 1.0)

    @cached_property
    def offset(self) -> Array:
        """What is added to R_n before its logarithm is taken: the sum of the opposing effects.

        Under uplift R_n may be 0, while those effects still resist.
        """
        return np.asarray(np.maximum(-self.effects, 0.0).sum(axis=1) + _LEAST_OFFSET * self.scale)

    @cached_property
    def applies(self) -> Flags:
        return applicable(self.edition, self.portfolio)

    @cached_property
    def durations(self) -> Array:
        """The load duration factor k, by situation and combination."""
        return duration_factors(self.edition, self.portfolio)

    @cached_property
    def capacity_factors(self) -> tuple[list[Factor], Indices]:
        """The φ of each member as typed, and the member of each situation."""
        portfolio = self.portfolio
        _, first, member = np.unique(portfolio.member, return_index=True, return_inverse=True)
        pairs = zip(portfolio.resistance_names[first], portfolio.serviceability[first], strict=True)
        return [self.edition.capacity_factor(r, serviceability=state) for r, state in pairs], member

    @cached_property
    def _entries(self) -> tuple[list[float | Formula], Indices]:
        """The distinct entries of the edition's tables, and which one is in each cell."""
        edition, portfolio = self.edition, self.portfolio
        cells = [
            row.get(action, 0.0)
            for row in edition.combinations.values()
            for action in portfolio.actions
        ] + self.capacity_factors[0]
        position = {entry: index for index, entry in enumerate(dict.fromkeys(cells))}
        return list(position), np.array([position[entry] for entry in cells])

    def cells(self, values: Array) -> FactorCells:
        """Return every γ and φ, with derivatives by central differences of their formulas."""
        k = len(values)
        h = _DIFFERENCE * np.maximum(np.abs(values), _NEAR_ZERO)
        points = values[:, None] + np.hstack([np.zeros((k, 1)), np.diag(h), -np.diag(h)])
        varied = {name: row for names, row in zip(self.free, points, strict=True) for name in names}
        known = {**self.edition.factors, **varied}
        entries, which = self._entries
        table = np.empty((len(entries), 2 * k + 1))
        for row, entry in zip(table, entries, strict=True):
            row[:] = entry.evaluate(known) if isinstance(entry, Formula) else entry
        with np.errstate(invalid="ignore", over="ignore"):
            slope = ((table[:, 1 : k + 1] - table[:, k + 1 :]) / (2 * h))[which]
        value = table[which, 0]
        c, a = len(self.edition.combinations), len(self.portfolio.actions)
        member = self.capacity_factors[1]
        return FactorCells(
            value[: c * a].reshape(c, a),
            value[c * a :][member],
            slope[: c * a].reshape(c, a, k),
            slope[c * a :][member],
        )

    def sized(self, cells: FactorCells, smoothing: float) -> Sizing:
        """Return the design, with the largest factored effect (or 0) smoothed by log-sum-exp.

        The kink between two combinations is rounded over ``smoothing`` × the size of the loads.
        """
        width = smoothing * self.scale
        factored = np.einsum("na,ca->nc", self.effects, cells.gamma) / self.durations
        factored = np.where(self.applies, factored, -np.inf)
        largest = np.maximum(factored.max(axis=1), 0.0)
        weights = np.exp(
            np.maximum((factored - largest[:, None]) / width[:, None], _LEAST_EXPONENT)
        )
        total = weights.sum(axis=1) + np.exp(np.maximum(-largest / width, _LEAST_EXPONENT))
        shares = weights / total[:, None]
        d_effect = sum(
            share[:, None] * np.einsum("na,ak->nk", self.effects, d_gamma)
            for share, d_gamma in zip((shares / self.durations).T, cells.d_gamma, strict=True)
        )
        return Sizing(
            largest + width * np.log(total),
            cells.phi,
            np.asarray(d_effect),
            cells.d_phi,
            shares,
        )

    def kink_hessian(
        self, cells: FactorCells, sizing: Sizing, smoothing: float, cost_by_effect: Array
    ) -> Array:
        """Return the (k, k) part of the objective's Hessian that comes from the smoothed kinks.

        It is Σ cost_by_effect × the Hessian of log-sum-exp, where ``cost_by_effect`` is the (n,)
        derivative of half the cost by each factored effect. Situations where that is negative are
        left out, which keeps the result positive semidefinite.
        """
        at_kink = (sizing.shares * (1 - sizing.shares)).max(axis=1) > _AT_A_KINK
        near = (cost_by_effect > 0) & at_kink
        weight = cost_by_effect[near] / (smoothing * self.scale[near])
        shares, mean = sizing.shares[near], sizing.d_effect[near]
        gradients = np.einsum("na,cak->nck", self.effects[near], cells.d_gamma)
        deviations = gradients / self.durations[near, :, None] - mean[:, None, :]
        unloaded = weight * np.maximum(1 - shares.sum(axis=1), 0.0)
        return np.asarray(
            np.einsum(
                "ncj,nck->jk", (weight[:, None] * shares)[:, :, None] * deviations, deviations
            )
            + np.einsum("nj,nk->jk", unloaded[:, None] * mean, mean)
        )

    def lower_bounds(self) -> Array:
        """Return a lower bound for each factor: 0 or −∞.

        It is 0 if a value just below 0 would make a γ negative, or leave a member undefined.
        """
        bounds = np.full(len(self.free), -np.inf)
        for index in range(len(bounds)):
            values = np.where(self.start == 0, _LEAST_MAGNITUDE, self.start)
            values[index] = -_NEAR_ZERO
            cells = self.cells(values)
            if not cells.defined or (cells.gamma < 0).any():
                bounds[index] = 0.0
        return bounds
