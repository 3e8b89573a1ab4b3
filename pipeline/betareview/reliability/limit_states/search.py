"""Local searches for the points of a limit state that are nearest the origin.

One point is (d,) and several are (n, d), in the standard normal space of d variables.
"""

from collections.abc import Callable

import numpy as np

from betareview.reliability.arrays import U_LIMIT, Array, Flags, Indices
from betareview.reliability.limit_states.model import LimitState
from betareview.reliability.roots import find_root

# A search has converged at a step this short, in standard deviations.
_STEP_TOLERANCE = 1e-6
# A step is at most this long, plus the distance from the origin: a flat g would send it far off.
_LONGEST_STEP = 4.0
# The fractions of a step that the line search tries in turn.
_STEP_SIZES = 0.5 ** np.arange(12)
# A boundary is located to this share of the distance between the points on either side.
_BOUNDARY_WIDTH = 2e-11
# Stands for g ÷ |∇g| where g is undefined, so that SLSQP backs away.
_UNDEFINED = 1e6
# A ray advances by this step or this ratio, whichever goes further, so that far points cost little.
_RAY_STEP = 0.25
_RAY_GROWTH = 1.08


def hlrf(state: LimitState, starts: Array, steps: int) -> tuple[Array, Flags]:
    """Return the point that each start leads to, and whether it converged within ``steps``.

    This is the Hasofer–Lind–Rackwitz–Fiessler iteration u′ = (∇g·u − g)·∇g ÷ |∇g|², with a line
    search on the merit function ½|u|² + c·|g| of Zhang and Der Kiureghian. The search backs away
    from where g is undefined.
    """
    u, converged = starts.copy(), np.zeros(len(starts), dtype=bool)
    active, g = np.arange(len(u)), state.at(u)
    for _ in range(steps):
        here, gradient = u[active], state.gradient(u[active])
        norm, radius = np.linalg.norm(gradient, axis=1), np.linalg.norm(here, axis=1)
        normal = gradient / norm[:, None]
        beta = g[active] / norm - (normal * here).sum(axis=1)
        step = -beta[:, None] * normal - here
        length = np.linalg.norm(step, axis=1)
        done = length <= _STEP_TOLERANCE
        u[active[done]] += step[done]
        converged[active[done]] = True
        step *= np.minimum(1.0, (_LONGEST_STEP + radius) / length)[:, None]
        c = 2 * np.maximum(radius, np.abs(beta)) / norm
        merit = radius**2 / 2 + c * np.abs(g[active])
        waiting = np.flatnonzero(length > _STEP_TOLERANCE)
        moved = np.zeros(len(active), dtype=bool)
        for step_size in _STEP_SIZES:
            if not len(waiting):
                break
            trial = here[waiting] + step_size * step[waiting]
            value = state.at(trial)
            better = (trial**2).sum(axis=1) / 2 + c[waiting] * np.abs(value) < merit[waiting]
            u[active[waiting[better]]], g[active[waiting[better]]] = trial[better], value[better]
            moved[waiting[better]] = True
            waiting = waiting[~better]
        if not len(active := active[moved]):
            break
    return u, converged


def slsqp(state: LimitState, start: Array) -> Array:
    """Return the point that minimises ½|u|² subject to g = 0, by SLSQP from one start.

    It is slower than ``hlrf``, but strong curvature and corners do not stall it.
    """
    from scipy.optimize import NonlinearConstraint, minimize

    scale = float(np.linalg.norm(state.gradient(start[None])))
    if not 0 < scale < np.inf:
        return start

    def half_square(u: Array) -> float:
        return float(u @ u) / 2

    on_limit = NonlinearConstraint(
        lambda u: np.nan_to_num(state.at(u[None]) / scale, nan=_UNDEFINED),
        lb=0.0,
        ub=0.0,
        jac=lambda u: np.nan_to_num(state.gradient(u[None]) / scale),
    )
    result = minimize(
        half_square,
        start,
        jac=np.copy,
        method="SLSQP",
        constraints=on_limit,
        options={"ftol": 1e-13, "maxiter": 100},
    )
    return np.asarray(result.x)


def bracket_boundary(
    is_beyond: Callable[[Array], Flags], inner: Array, outer: Array
) -> tuple[Array, Array]:
    """Return close points on either side of where a condition starts, between pairs of points."""

    def between(share: Array, rows: Indices) -> Array:
        return np.asarray(inner[rows] + share[:, None] * (outer - inner)[rows])

    def side(share: Array, rows: Indices) -> Array:
        """Return +1 beyond the boundary and −1 before it. The two ends are taken on trust."""
        return np.where((share == 1) | ((share > 0) & is_beyond(between(share, rows))), 1.0, -1.0)

    rows = np.arange(len(inner))
    found = find_root(side, 0.0, 1.0, rows, tolerance=_BOUNDARY_WIDTH)
    return between(found.negative, rows), between(found.positive, rows)


def ray_crossings(is_beyond: Callable[[Array], Flags], directions: Array) -> tuple[Array, Array]:
    """Return points either side of where a condition first holds along each ray, nearest first."""
    directions = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    inner, outer, radius = [], [], 0.0
    # The corners of the range of every variable lie within √d·U_LIMIT.
    while len(directions) and radius < U_LIMIT * np.sqrt(directions.shape[1]):
        last, radius = radius, max(radius + _RAY_STEP, radius * _RAY_GROWTH)
        hit = is_beyond(radius * directions)
        inner.append(last * directions[hit])
        outer.append(radius * directions[hit])
        directions = directions[~hit]
    return np.concatenate(inner), np.concatenate(outer)


def distinct_directions(points: Array, cosine: float, most: int) -> list[int]:
    """Return up to ``most`` rows, earliest first, with no two closer than this cosine."""
    directions = points / np.linalg.norm(points, axis=1, keepdims=True)
    chosen: list[int] = []
    free = np.ones(len(points), dtype=bool)
    while free.any() and len(chosen) < most:
        chosen.append(int(free.argmax()))
        free &= directions @ directions[chosen[-1]] < cosine
    return chosen
