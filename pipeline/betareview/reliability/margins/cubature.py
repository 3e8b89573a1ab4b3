"""Exact β by cubature: one variable in closed form, and a product rule over the others.

For a sum with pivot Y₀, P(ΣYⱼ > s) = ∫ P(Y₀ > s − Y₁(v₁) − Y₂(v₂) − …)·φ(v₁)·φ(v₂)… dv. Three rules
with different nodes each give the integral, and β stands only where all agree: two can be wrong
alike by chance. ``docs/solver.md`` gives the method. Arrays have a column for each sum, and a
column's arithmetic never involves another column.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from betareview.reliability.arrays import Array, Indices, log_phi
from betareview.reliability.margins.model import Solution, Term
from betareview.reliability.margins.newton import total
from betareview.reliability.margins.roles import Role, assign_roles, radius
from betareview.reliability.margins.sums import Sums, as_sums
from betareview.reliability.quadrature import CLEARANCE, REACHES

# β is accepted only if the three rules give values within this of each other.
_AGREEMENT = 2e-3
# The number of nodes for each role, where no variable is far-reaching.
_COMPACT = {Role.MINOR: 5, Role.MAJOR: 6}
# The same where one is: for a first attempt, and for a second if the rules disagree.
_ATTEMPTS = (
    {Role.MINOR: 5, Role.MAJOR: 8, Role.FAR_REACHING: 18},
    {Role.MINOR: 7, Role.MAJOR: 12, Role.FAR_REACHING: 40},
)
# With more nodes than this, integration is as quick, so the sum is left to it.
_MOST_NODES = 100_000
# The event is likelier at larger v, so less than 1e-4 of it lies below this on any axis.
_LOWEST = -3.8
# A far-reaching axis ends this far beyond the sphere that was searched.
_BEYOND_RADIUS = 0.4
# With a far-reaching axis, the Gauss rules are centred at this share of the design point, since
# their variables lie nearer the origin at any other design point.
_WIDE_CENTRE = 0.8
# A table's reach is chosen by FORM's β, with room for exact β to be this much larger.
_ABOVE_FORM = 0.5
# The sphere is sized by FORM's β. If the square of exact β is this much larger, much of the
# probability may lie outside the sphere, and the result is not used.
_LARGEST_SQUARED_GAP = 4
# Limits on q and κ, so that a poor difference cannot move or stretch a Gauss rule far.
_SLOPE_RANGE = (-2, 2)
_CURVATURE_RANGE = (-0.5, 3)
# How much the curvature of the other axes damps the narrowing of a Gauss rule.
_WIDTH_DAMPING = 0.3
# This many values at a time stay in the processor's cache.
_BLOCK = 32_768


class _Rule(NamedTuple):
    """∫f(z) dz ≈ Σ weight·f(node). Both are columns."""

    nodes: Array
    weights: Array


class _Axis(NamedTuple):
    """A variable, its three rules, and where they lie for each sum: v = centre + width·z."""

    variable: int
    rules: tuple[_Rule, ...]
    centre: Array
    width: Array


def cubature(terms: tuple[Term, ...], c: Array, form: Solution) -> Array:
    """Return β of margins with coefficients c, one column for each, or NaN where it is in doubt."""
    beta, distance, nearest = np.full(c.shape[1], np.nan), np.abs(form.beta), 0.0
    for reach in REACHES:
        furthest = reach - CLEARANCE - _ABOVE_FORM
        if len(rows := np.flatnonzero((nearest <= distance) & (distance < furthest))):
            sums, trusted = as_sums(terms, c.take(rows, axis=1), form.take(rows), reach)
            index = _beta_of_sums(sums, scale=round(reach / REACHES[0]))
            sound = (index <= trusted) & (index**2 < sums.distance**2 + _LARGEST_SQUARED_GAP)
            beta[rows] = np.where(sound, np.where(form.beta[rows] < 0, -index, index), np.nan)
        nearest = furthest
    return beta


def _beta_of_sums(sums: Sums, scale: int) -> Array:
    """Return −Φ⁻¹ of the probability of each sum's event, from the first rules that agree."""
    index, rows = np.full(len(sums.level), np.nan), np.arange(len(sums.level))
    for cautious, counts in ((False, _ATTEMPTS[0]), *((True, counts) for counts in _ATTEMPTS[1:])):
        for roles, alike in _grouped_by_roles(assign_roles(sums, scale, cautious=cautious)):
            some = sums.take(alike)
            pivot = roles.index(max(roles))
            if wide := Role.FAR_REACHING in roles:
                axes = _wide_axes(some, roles, counts, scale)
            else:
                axes = _compact_axes(some, roles, pivot)
            index[rows[alike]] = _agreed_beta(some, pivot, axes, shifted=wide)
        if not len(left := np.flatnonzero(np.isnan(index[rows]))):
            break
        sums, rows = sums.take(left), rows[left]
    return index


def _grouped_by_roles(roles: Indices) -> Iterator[tuple[list[Role], Indices]]:
    """Yield each distinct column of roles, and the positions at which it stands."""
    rows = np.arange(roles.shape[1])
    while len(rows):
        same = (roles == roles[:, :1]).all(axis=0)
        yield [Role(role) for role in roles[:, 0]], rows[same]
        roles, rows = roles.compress(~same, axis=1), rows[~same]


def _compact_axes(sums: Sums, roles: list[Role], pivot: int) -> list[_Axis]:
    """Return Gauss rules moved and scaled to the peak of the integrand.

    Differences of ±1 about the design point v* give the slope q and the curvature −(1 + κ) of the
    integrand's logarithm. The centre is v* + q ÷ (1 + κ) and the width (1 + κ)^−½. Both corrections
    are damped where other axes are curved too.
    """
    chosen = [j for j, role in enumerate(roles) if role in _COMPACT]
    if not chosen:
        return []
    v, steps = (sums.alpha * sums.distance)[chosen], np.array([[-1.0], [0.0], [1.0]])
    y = np.array([sums.value(j, at + steps) for j, at in zip(chosen, v, strict=True)])
    needed = sums.level - total(y[:, 1])
    middle = np.log(_tail(sums, pivot, needed / sums.a[pivot]))
    either_side = (needed + y[:, 1:2] - y[:, ::2]) / sums.a[pivot]
    below, above = np.log(_tail(sums, pivot, either_side)).swapaxes(0, 1)
    slope = np.nan_to_num((above - below) / 2 - v).clip(*_SLOPE_RANGE)
    curvature = np.nan_to_num(2 * middle - below - above).clip(*_CURVATURE_RANGE)
    others = total(np.maximum(curvature, 0)) - np.maximum(curvature, 0)
    centres, widths = (
        v + slope / (1 + curvature + others),
        (1 + curvature / (1 + _WIDTH_DAMPING * others)) ** -0.5,
    )
    return [
        _Axis(j, _gauss_hermite(_COMPACT[roles[j]]), centre, width)
        for j, centre, width in zip(chosen, centres, widths, strict=True)
    ]


def _wide_axes(sums: Sums, roles: list[Role], counts: dict[Role, int], scale: int) -> list[_Axis]:
    """Return rules that cover every design point, and not only the nearest."""
    axes, highest = [], radius(sums) + _BEYOND_RADIUS
    for j, role in enumerate(roles):
        if role == Role.FAR_REACHING:
            axes.append(
                _Axis(j, _graded_trapezoidal(counts[role] * scale), highest, highest - _LOWEST)
            )
        elif role in counts:
            centre = _WIDE_CENTRE * sums.alpha[j] * sums.distance
            axes.append(_Axis(j, _gauss_hermite(counts[role]), centre, np.ones_like(centre)))
    return axes


def _agreed_beta(sums: Sums, pivot: int, axes: list[_Axis], *, shifted: bool) -> Array:
    """Return β of each sum by the three rules, or NaN where they differ."""
    count, nodes = len(sums.level), math.prod(len(axis.rules[0].nodes) for axis in axes)
    found, size = np.full((3, count), np.nan), max(_BLOCK // nodes, 1)
    for start in range(0, count if nodes <= _MOST_NODES else 0, size):
        rows = slice(start, start + size)
        for which in range(3):
            found[which, rows] = _integral(sums, pivot, axes, which, rows)
    indices = -ndtri(found)
    # Shifted rules together make one that is three times as fine. Of Gauss rules the first is best.
    best = total(indices) / 3 if shifted else indices[0]
    return np.where(np.ptp(indices, axis=0) <= _AGREEMENT, best, np.nan)


def _integral(sums: Sums, pivot: int, axes: list[_Axis], which: int, rows: slice) -> Array:
    """Return the probability of the event in some of the sums, by one of the three rules."""
    sums = sums.take(rows)
    needed, weights = sums.level / sums.a[pivot], []
    for variable, rules, centre, width in axes:
        v = centre[rows] + width[rows] * rules[which].nodes
        weights.append(rules[which].weights * width[rows] * np.exp(log_phi(v)))
        needed = needed[..., None, :] - sums.value(variable, v) / sums.a[pivot]
    probability = _tail(sums, pivot, needed)
    for weight in weights:
        probability = total(map(np.multiply, probability, weight))
    return probability


def _tail(sums: Sums, pivot: int, x: Array) -> Array:
    """Return the probability that the pivot is beyond x. Its coefficients all have one sign."""
    variable = sums.variables[pivot]
    return variable.sf(x) if sums.a[pivot, 0] > 0 else variable.cdf(x)


@cache
def _gauss_hermite(count: int) -> tuple[_Rule, ...]:
    """Return the Gauss–Hermite rules with this many nodes, and with one and two fewer."""
    rules = (np.polynomial.hermite_e.hermegauss(n) for n in (count, count - 1, count - 2))
    return tuple(_Rule(z[:, None], (w * np.exp(z * z / 2))[:, None]) for z, w in rules)


@cache
def _graded_trapezoidal(count: int) -> tuple[_Rule, ...]:
    """Return three trapezoidal rules from 0 down to −1, a third of a step apart.

    The nodes are z = −s·(0.35 + 0.65s) at even steps of s from 0 to 1, and the weights follow
    |dz/ds|. So the nodes are closest at the top, where the variable alone brings the event about
    and the integrand is steepest. A steep rise between the nodes makes the three rules disagree.
    """
    evens = ((np.arange(count)[:, None] + shift) / count for shift in (1 / 6, 1 / 2, 5 / 6))
    return tuple(_Rule(-s * (0.35 + 0.65 * s), (0.35 + 1.3 * s) / count) for s in evens)
