"""FORM from several starts, and SORM, for any limit state.

Points are (n, d), in the standard normal space of d variables. ``sign`` is that of g at the origin.
"""

from dataclasses import dataclass, field

import numpy as np

from betareview.reliability import status
from betareview.reliability.arrays import Array, Flags
from betareview.reliability.limit_states.model import Estimate, LimitState
from betareview.reliability.limit_states.search import (
    bracket_boundary,
    distinct_directions,
    hlrf,
    ray_crossings,
    slsqp,
)
from betareview.reliability.second_order import breitung

# A ray costs far less than a search, so only the nearest distinct crossings start one.
_RANDOM_RAYS = 400
_RAY_STARTS = 12
_RANDOM_STARTS = 4
# HLRF gets this many steps from each start. SLSQP then takes over a few searches that stalled.
_HLRF_STEPS = 25
_MOST_SLSQP_STARTS = 4
# Stalled points whose directions have a larger cosine than this would lead SLSQP to the same end.
_SAME_START = 0.99
# Steps of the differences for the Hessian, in standard deviations. The first gives the curvature.
# The second shows whether that curvature holds across the region where most failures lie.
_HESSIAN_STEPS = (1e-2, 1.0)
# How far, in standard deviations, a design point may be from the limit state and from its normal.
_ON_SURFACE = 1e-5
_ON_NORMAL = 1e-3
# A larger relative difference between forward and backward slopes is a corner, not curvature.
_SMOOTH = 0.02
# Points are ranked by distance plus a penalty, in units of 2·_ON_SURFACE. For a stationary point
# the penalty rises from 0 to 1 with this multiple of its distance from its normal.
_TIE_SCALE = 1e4
# The penalty of any other point, which must be clearly nearer to be preferred.
_NOT_STATIONARY = 50


@dataclass(frozen=True)
class FirstOrder(Estimate):
    """The result of FORM. Without a design point, the values of the variables and α are NaN.

    Attributes:
        design_point: Every variable at the nearest design point.
        alpha: The unit gradient of g in the variables' normal scores: positive where a larger value
            is safer, and 0 for a constant or an unused variable.
        betas: β of each distinct design point that was found, nearest first.
        u: The nearest design point in standard normal space.
    """

    design_point: dict[str, float]
    alpha: dict[str, float]
    betas: tuple[float, ...] = ()
    u: Array | None = field(default=None, compare=False, repr=False)


def form(state: LimitState) -> FirstOrder:
    """Return the distance to the nearest design point, negative if the median point fails."""
    origin = np.zeros((1, state.dimension))
    median = state.at(origin)[0]
    sign = -1.0 if median < 0 else 1.0
    if np.isnan(median):
        return _without_point(state, Estimate(np.nan, status.UNDEFINED_AT_MEDIAN))
    if not state.dimension:
        return _without_point(state, state.never_crossing(sign))
    with np.errstate(all="ignore"):
        on_limit = median == 0 and state.gradient(origin).any()
        points, crosses = (origin, True) if on_limit else _candidates(state, sign)
        if len(points):
            return _nearest(state, sign, points)
    failed = Estimate(np.nan, status.NOT_CONVERGED)
    return _without_point(state, failed if crosses else state.never_crossing(sign))


def sorm(state: LimitState, first: FirstOrder) -> Estimate:
    """Return β corrected for the curvature at the nearest design point, by Breitung's formula."""
    if first.u is None:
        return Estimate(first.beta, first.status)
    if first.status in (status.CORNER, status.NOT_CONVERGED):
        return Estimate(np.nan, first.status)
    gradient = state.gradient(first.u[None])
    with np.errstate(all="ignore"):
        hessians = np.array([_hessian(state, first.u, gradient, step) for step in _HESSIAN_STEPS])
    (beta, wider), (text, _) = breitung(
        np.full(2, first.beta), gradient.repeat(2, axis=0), hessians
    )
    if status.differs(beta, wider):
        text = status.STRONG_CURVATURE
    return Estimate(float(beta), status.joined(first.status, text))


def _hessian(state: LimitState, u: Array, gradient: Array, step: float) -> Array:
    """Return the second derivatives of g within the tangent plane at u."""
    shifts = step * (np.eye(len(u)) - gradient.T @ gradient / (gradient**2).sum())
    change = state.gradient(u + shifts) - state.gradient(u - shifts)
    return (change + change.T) / (4 * step)


def _without_point(state: LimitState, result: Estimate) -> FirstOrder:
    missing = dict.fromkeys(state.variables, np.nan)
    return FirstOrder(result.beta, result.status, missing, dict(missing))


def _candidates(state: LimitState, sign: float) -> tuple[Array, bool]:
    """Return points on the limit state, and whether g was seen to change sign or be undefined.

    The searches start at the origin, where rays from it first cross the limit state, and at a few
    other points. The rays are the same on every run, so FORM needs no seed.
    """
    d, interpolated = state.dimension, state.interpolated()
    random = np.random.default_rng(0).standard_normal((_RANDOM_RAYS, d))
    steepest = np.nan_to_num(-sign * state.gradient(np.zeros((1, d))))
    directions = np.vstack([steepest, np.sign(steepest), np.eye(d), -np.eye(d), random])
    inner, outer = ray_crossings(
        lambda u: ~(sign * interpolated.at(u) >= 0), directions[directions.any(axis=1)]
    )
    chosen = distinct_directions(outer, status.SAME_DIRECTION, _RAY_STARTS)
    crossings, _ = bracket_boundary(
        lambda u: ~(sign * state.at(u) >= 0), inner[chosen], outer[chosen]
    )
    # The random starts lie about two standard deviations out, whatever the dimension.
    starts = np.concatenate([np.zeros((1, d)), crossings, random[:_RANDOM_STARTS] * 2 / np.sqrt(d)])
    ends, converged = hlrf(state, starts, _HLRF_STEPS)
    nearest = np.linalg.norm(ends[converged], axis=1).min(initial=np.inf)
    stalled = np.vstack(
        [ends[~converged], crossings[np.linalg.norm(crossings, axis=1) < nearest - _ON_NORMAL]]
    )
    radii = np.linalg.norm(stalled, axis=1)
    # A search that stalled over a standard deviation beyond the best is not worth finishing.
    stalled = stalled[[i for i in radii.argsort() if 0 < radii[i] < nearest + 1]]
    finished = [
        slsqp(state, stalled[i])
        for i in distinct_directions(stalled, _SAME_START, _MOST_SLSQP_STARTS)
    ]
    points = np.vstack([ends[converged], *finished, ends[~converged], crossings])
    return points[_crosses(state, points)], len(crossings) > 0


def _crosses(state: LimitState, points: Array) -> Flags:
    """Return where g changes sign, and does not merely come near zero as it flattens out."""
    gradient = state.gradient(points)
    across = gradient / np.linalg.norm(gradient, axis=1, keepdims=True)
    radial = points / np.linalg.norm(points, axis=1, keepdims=True)
    sides = [
        [state.at(points + side * _ON_SURFACE * np.nan_to_num(direction)) for side in (1, -1)]
        for direction in (across, radial)
    ]
    return np.asarray(
        (np.fmin.reduce(sides, axis=(0, 1)) < 0) & (np.fmax.reduce(sides, axis=(0, 1)) >= 0)
    )


def _nearest(state: LimitState, sign: float, points: Array) -> FirstOrder:
    """Return the result at the nearest of some points on the limit state.

    A point is stationary, and so a design point, if g is smooth there and u is parallel to ∇g.
    """
    radii = np.linalg.norm(points, axis=1)
    forward, backward = state.differences(points)
    gradients = (forward + backward) / 2
    jump = np.linalg.norm(forward - backward, axis=1)
    smooth = jump < _SMOOTH * np.linalg.norm(gradients, axis=1)
    normals = state.mixed(gradients)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    off_normal = np.linalg.norm(points + sign * radii[:, None] * normals, axis=1)
    stationary = smooth & (off_normal <= _ON_NORMAL * np.maximum(radii, 1.0))
    # Of points that are equally near, the best converged comes first.
    penalty = np.where(stationary, np.tanh(_TIE_SCALE * off_normal), _NOT_STATIONARY)
    order = (radii + 2 * _ON_SURFACE * penalty).argsort()
    best = order[0]
    order = order[stationary[order] | (order == best)]
    distances = radii[order][distinct_directions(points[order], status.SAME_DIRECTION, len(order))]
    if stationary[best]:
        text = status.SEVERAL_POINTS if status.other_points_matter(distances) else status.OK
        u, alpha = -sign * radii[best] * normals[best], gradients[best]
    else:
        text = status.NOT_CONVERGED if smooth[best] else status.CORNER
        u, alpha = points[best], -sign * state.mixed(points[best])
    x = {name: variable.mean for name, variable in state.variables.items()}
    x.update(zip(state.names, (float(row[0]) for row in state.values(u[None])), strict=True))
    alphas = dict.fromkeys(state.variables, 0.0)
    alphas.update(zip(state.names, (alpha / np.linalg.norm(alpha) + 0.0).tolist(), strict=True))
    betas = tuple((sign * distances).tolist())
    return FirstOrder(betas[0], text, x, alphas, betas, u)
