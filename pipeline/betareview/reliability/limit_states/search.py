"""Local searches for the points of a limit state that are nearest the origin.

One point is (d,) and several are (n, d), in the standard normal space of d variables.
"""

from collections.abc import Callable

import numpy as np

from betareview.reliability.arrays import U_LIMIT, Array, Flags, Indices
from betareview.reliability.limit_states.model import LimitState
from betareview.reliability.roots import find_root

_LAST_STEP = 1e-6
_LONGEST_STEP = 4.0
_SHARES = 0.5 ** np.arange(12)
# An edge is found to this share of the distance between the points on either side.
_EDGE_WIDTH = 2e-11


def hlrf(state: LimitState, starts: Array, steps: int) -> tuple[Array, Flags]:
    """Return where each start leads, and whether it converged.

    This is the Hasofer–Lind–Rackwitz–Fiessler iteration, with a line search on the merit function
    ½|u|² + c·|g| of Zhang and Der Kiureghian. The search backs away from where g is undefined.
    """
    u, converged = starts.copy(), np.zeros(len(starts), dtype=bool)
    active, g = np.arange(len(u)), state.at(u)
    for _ in range(steps):
        here, gradient = u[active], state.gradient(u[active])
        slope, radius = np.linalg.norm(gradient, axis=1), np.linalg.norm(here, axis=1)
        normal = gradient / slope[:, None]
        distance = g[active] / slope - (normal * here).sum(axis=1)
        step = -distance[:, None] * normal - here
        length = np.linalg.norm(step, axis=1)
        done = length <= _LAST_STEP
        u[active[done]] += step[done]
        converged[active[done]] = True
        step *= np.minimum(1.0, (_LONGEST_STEP + radius) / length)[:, None]
        c = 2 * np.maximum(radius, np.abs(distance)) / slope
        limit = radius**2 / 2 + c * np.abs(g[active])
        waiting = np.flatnonzero(length > _LAST_STEP)
        moved = np.zeros(len(active), dtype=bool)
        for share in _SHARES:
            if not len(waiting):
                break
            trial = here[waiting] + share * step[waiting]
            value = state.at(trial)
            better = (trial**2).sum(axis=1) / 2 + c[waiting] * np.abs(value) < limit[waiting]
            u[active[waiting[better]]], g[active[waiting[better]]] = trial[better], value[better]
            moved[waiting[better]] = True
            waiting = waiting[~better]
        if not len(active := active[moved]):
            break
    return u, converged


def polish(state: LimitState, start: Array) -> Array:
    """Return the end of a quasi-Newton search, which curvature and corners do not stall."""
    from scipy.optimize import NonlinearConstraint, minimize

    scale = float(np.linalg.norm(state.gradient(start[None])))
    if not 0 < scale < np.inf:
        return start

    def half_square(u: Array) -> float:
        return float(u @ u) / 2

    on_limit = NonlinearConstraint(
        lambda u: np.nan_to_num(state.at(u[None]) / scale, nan=1e6),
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


def edge(is_beyond: Callable[[Array], Flags], inner: Array, outer: Array) -> tuple[Array, Array]:
    """Return close points on either side of where a condition starts, between pairs of points."""

    def between(share: Array, rows: Indices) -> Array:
        return np.asarray(inner[rows] + share[:, None] * (outer - inner)[rows])

    def side(share: Array, rows: Indices) -> Array:
        """The ends are taken as given, so that every pair holds an edge."""
        return np.where((share == 1) | ((share > 0) & is_beyond(between(share, rows))), 1.0, -1.0)

    rows = np.arange(len(inner))
    found = find_root(side, 0.0, 1.0, rows, tolerance=_EDGE_WIDTH)
    return between(found.negative, rows), between(found.positive, rows)


def rays(is_beyond: Callable[[Array], Flags], directions: Array) -> tuple[Array, Array]:
    """Return points either side of where a condition first holds along each ray, nearest first."""
    directions = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    inner, outer, radius = [], [], 0.0
    # The corners of the range of every variable lie within √d·U_LIMIT.
    while len(directions) and radius < U_LIMIT * np.sqrt(directions.shape[1]):
        last, radius = radius, max(radius + 0.25, radius * 1.08)
        hit = is_beyond(radius * directions)
        inner.append(last * directions[hit])
        outer.append(radius * directions[hit])
        directions = directions[~hit]
    return np.concatenate(inner), np.concatenate(outer)


def apart(points: Array, cosine: float, most: int) -> list[int]:
    """Return the first rows whose directions each differ from those of all chosen before."""
    directions = points / np.linalg.norm(points, axis=1, keepdims=True)
    chosen: list[int] = []
    free = np.ones(len(points), dtype=bool)
    while free.any() and len(chosen) < most:
        chosen.append(int(free.argmax()))
        free &= directions @ directions[chosen[-1]] < cosine
    return chosen
