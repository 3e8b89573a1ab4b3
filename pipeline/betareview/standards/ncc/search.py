"""The least value of a function over mixes of actions, across the kinks between combinations.

A mix is a row of nominal effects. The design effect is the largest of several linear functions of
it, so β has a kink wherever the governing combination changes, and its least value often lies on
one. The region is therefore cut along the kinks into triangles, inside which the function is
smooth, and each triangle is searched by grids that close in on its lowest point. Corners and
edges are points of every grid that touches them, so a minimum on a kink is found exactly.
"""

from collections.abc import Callable

import numpy as np

from betareview.reliability.arrays import Array

# Each round searches a grid of 16 steps each way, and keeps one step either side of the best point.
_STEPS = np.linspace(0.0, 1.0, 17)
# So the window narrows eightfold in each round. The error in a smooth minimum is about the square
# of the last step.
_ROUNDS = 7
# A corner this near a kink is on it, so that rounding cuts off no slivers.
_ON_THE_LINE = 1e-12


def clip(polygon: Array, normal: Array) -> Array:
    """Return the corners of the part of a convex polygon where ``mix @ normal`` ≥ 0."""
    side = polygon @ normal
    side[np.abs(side) < _ON_THE_LINE] = 0.0
    corners = []
    for here, there in zip(range(len(polygon)), np.roll(range(len(polygon)), -1), strict=True):
        if side[here] >= 0:
            corners.append(polygon[here])
        if side[here] * side[there] < 0:
            share = side[here] / (side[here] - side[there])
            corners.append(polygon[here] + share * (polygon[there] - polygon[here]))
    return np.array(corners).reshape(-1, polygon.shape[1])


def cells(polygon: Array, factors: Array) -> list[Array]:
    """Return the parts of a convex polygon in each of which one row of ``factors`` governs."""
    found = []
    for governing in factors:
        cell = polygon
        for other in factors:
            cell = clip(cell, governing - other)
        if len(cell):
            found.append(cell)
    return found


def triangles(polygon: Array, factors: Array) -> Array:
    """Return triangles (n, 3 corners, actions) that cover a polygon and cross no kink.

    A polygon that is only a line or a point gives flat triangles.
    """
    return np.array(
        [
            cell[np.minimum([0, corner, corner + 1], len(cell) - 1)]
            for cell in cells(polygon, factors)
            for corner in range(1, max(len(cell) - 1, 2))
        ]
    )


def lowest(function: Callable[[Array], Array], region: Array) -> Array:
    """Return the mix at which a function is least over a region, given as by ``triangles``.

    The function takes mixes along its last axis, and returns a value for each.
    """
    first, second, third = region.transpose(1, 0, 2)[:, :, None, :]
    each = np.arange(len(region))
    # Lines and points need no second direction.
    across = _STEPS if np.any((third != second) & (third != first)) else np.zeros(1)
    unit = np.stack(np.meshgrid(_STEPS, across), axis=-1).reshape(-1, 2)
    start, end = np.zeros((len(region), 1, 2)), np.ones((len(region), 1, 2))
    for _ in range(_ROUNDS):
        grid = start + unit * (end - start)
        u, v = grid[..., :1], grid[..., 1:]
        mixes = (1 - u) * first + u * ((1 - v) * second + v * third)
        values = function(mixes)
        best = np.argmin(values, axis=1)
        centre, step = grid[each, best][:, None], (end - start) * _STEPS[1]
        start, end = np.maximum(centre - step, 0), np.minimum(centre + step, 1)
    return np.asarray(mixes[each, best][np.argmin(values[each, best])])
