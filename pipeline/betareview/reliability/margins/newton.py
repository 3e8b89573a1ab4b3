"""The search for a design point of each margin: Newton's method with a line search.

It minimises ½|u|² subject to g(u) = 0. The Hessian of a product of parts is a diagonal plus a
matrix of rank one, so a step needs no matrix algebra. Arrays have a row for each part or term and
a column for each margin, and a column's arithmetic never involves another column.
``docs/solver.md`` derives the step.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from betareview.reliability.arrays import Array, Indices
from betareview.reliability.margins.model import Term

_MOST_STEPS = 200
_MOST_HALVINGS = 30
# The error in β is about the square of the last step.
_LAST_STEP = 1e-5
# A step is at most this long, plus the distance already travelled.
_LONGEST_STEP = 5.0
# The Hessian of the Lagrangian is kept this far from singular, so that every step descends.
_LEAST_STIFFNESS = 0.1
# The weight in the merit function of the squared distance from the limit state.
_PENALTY = 4.0
# A step must gain this share of what its slope promises, which damps a zigzag.
_ARMIJO = 0.15


class Point(NamedTuple):
    """n margins of k parts at a point of standard normal space.

    Attributes:
        u: The point, (k, n).
        terms: The value of each term, (terms, n), in the units of the effect. They sum to g.
        slope: ∂g/∂uᵢ, (k, n).
        curvature: ∂²g/∂uᵢ², (k, n).
    """

    u: Array
    terms: Array
    slope: Array
    curvature: Array

    def columns(self, chosen: Indices) -> "Point":
        return Point(*(array.take(chosen, axis=1) for array in self))


def spans(terms: tuple[Term, ...]) -> Iterator[slice]:
    """Yield the rows that hold the parts of each term."""
    start = 0
    for term in terms:
        yield slice(start, start + len(term))
        start += len(term)


def total(rows: Iterable[Array]) -> Array:
    """Return the sum of rows, added in the same order however many columns there are."""
    return reduce(np.add, rows)


def evaluate(terms: tuple[Term, ...], c: Array, u: Array) -> Point:
    """Return the margins with coefficients c at u, which may be one column for all."""
    shape = (len(u), c.shape[1])
    spread = u if u.shape == shape else np.broadcast_to(u, shape)
    point = Point(spread, np.empty(c.shape), np.empty(shape), np.empty(shape))
    for j, (term, span) in enumerate(zip(terms, spans(terms), strict=True)):
        expansions = [part.expand(row) for part, row in zip(term, u[span], strict=True)]
        values = [x for x, _, _ in expansions]
        for i, (_, dx, ddx) in enumerate(expansions):
            others = reduce(np.multiply, values[:i] + values[i + 1 :], c[j])
            np.multiply(others, dx, out=point.slope[span.start + i])
            np.multiply(others, ddx, out=point.curvature[span.start + i])
        point.terms[j] = reduce(np.multiply, values, c[j])
    return point


def search(terms: tuple[Term, ...], c: Array, start: Array) -> tuple[Array, Array]:
    """Return a design point u of each margin, and λ in u = −λ∇g. Both are NaN if none is found."""
    point = evaluate(terms, c, start)
    found, multipliers = np.full(point.u.shape, np.nan), np.full(c.shape[1], np.nan)
    active = np.arange(c.shape[1])
    lam = np.sqrt(total(point.u**2) / total(point.slope**2))
    for _ in range(_MOST_STEPS):
        step, lam = _newton_step(terms, point, lam)
        length = np.sqrt(total(step * step))
        going = length > _LAST_STEP
        if not going.all():
            done, kept = np.flatnonzero(~going), np.flatnonzero(going)
            found[:, active[done]] = (point.u + step).take(done, axis=1)
            multipliers[active[done]] = lam[done]
            if not len(kept):
                break
            point, c, step = point.columns(kept), c.take(kept, axis=1), step.take(kept, axis=1)
            active, lam, length = active[kept], lam[kept], length[kept]
        point, lam = _line_search(terms, c, point, step, length, lam)
    return found, multipliers


def _newton_step(terms: tuple[Term, ...], point: Point, lam: Array) -> tuple[Array, Array]:
    """Return the step d and the new multiplier λ′ that solve H·d = −(u + λ′∇g) and ∇g·d = −g.

    Within a term H = D + σ·∇g∇gᵀ, where D is diagonal and σ = λ ÷ the value of the term.
    """
    u, slope = point.u, point.slope
    diagonal = 1 + lam * point.curvature
    products = [(j, span) for j, span in enumerate(spans(terms)) if len(terms[j]) > 1]
    couplings = []
    for j, span in products:
        sigma = lam / point.terms[j]
        stable = (diagonal[span] - sigma * slope[span] ** 2).min(axis=0) > _LEAST_STIFFNESS
        # σ has no bound as a resistance nears zero, and would stop the term from crossing it.
        couplings.append(np.where((stable | (sigma < 0)) & np.isfinite(sigma), sigma, 0.0))
        diagonal[span] -= couplings[-1] * slope[span] ** 2
    np.maximum(diagonal, _LEAST_STIFFNESS, out=diagonal)
    scaled_slope = slope / diagonal
    a, b = scaled_slope * slope, scaled_slope * u
    for (_, span), sigma in zip(products, couplings, strict=True):
        compliance = total(a[span])
        np.maximum(sigma, (_LEAST_STIFFNESS - 1) / compliance, out=sigma)
        a[span] /= 1 + sigma * compliance
        b[span] /= 1 + sigma * compliance
    lam = (total(point.terms) - total(b)) / total(a)
    step = -lam * scaled_slope - u / diagonal
    for (_, span), sigma in zip(products, couplings, strict=True):
        step[span] += sigma * total(b[span] + lam * a[span]) * scaled_slope[span]
    return step, lam


def _line_search(
    terms: tuple[Term, ...], c: Array, point: Point, step: Array, length: Array, lam: Array
) -> tuple[Point, Array]:
    """Halve each step until the augmented Lagrangian falls. Return the new point, and λ for it."""
    g, squared = total(point.terms), total(point.u**2)
    share = np.minimum(1.0, (_LONGEST_STEP + np.sqrt(squared)) / length)
    rho = _PENALTY / total(point.slope**2)
    limit = (squared / 2 + g * (lam + rho * g)) * (1 + 1e-12)
    fall = _ARMIJO * (g * (lam + 2 * rho * g) - total(point.u * step))

    def worse(trial: Point, chosen: slice | Indices) -> Indices:
        g = total(trial.terms)
        merit = total(trial.u**2) / 2 + g * (lam[chosen] + rho[chosen] * g)
        return np.flatnonzero(~(merit <= limit[chosen] - share[chosen] * fall[chosen]))

    moved = evaluate(terms, c, point.u + share * step)
    again = worse(moved, slice(None))
    for _ in range(_MOST_HALVINGS):
        if not len(again):
            break
        share[again] /= 2
        u = point.u.take(again, axis=1) + share[again] * step.take(again, axis=1)
        trial = evaluate(terms, c.take(again, axis=1), u)
        for array, values in zip(moved, trial, strict=True):
            array[:, again] = values
        again = again[worse(trial, again)]
    moved.slope[:, again] = np.nan  # Nothing better is near, so the search ends.
    # The multiplier of a full step overshoots wherever g steepens, and |u| ÷ |∇g| does not.
    return moved, np.sqrt(total(moved.u**2) / total(moved.slope**2))
