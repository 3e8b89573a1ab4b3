"""The search for a design point of each margin: Newton's method with a line search.

It minimises ½|u|² subject to g(u) = 0. The Hessian of a product of parts is a diagonal plus a
matrix of rank one, so a step needs no matrix algebra. Arrays have a row for each part or term and
a column for each margin, and a column's arithmetic never involves another column.
``docs/solver.md`` derives the step.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple, cast

import numpy as np

from betareview.reliability.arrays import Array, Indices
from betareview.reliability.margins.model import Term

# A search that reaches either limit gives no design point.
_MOST_STEPS = 200
_MOST_HALVINGS = 30
# The search stops at a step this short. The error in β is about its square.
_STEP_TOLERANCE = 1e-5
# A step is at most this long, plus the distance already travelled.
_LONGEST_STEP = 5.0
# Each Dᵢᵢ and each 1 + σC is kept at this or more, so that H is positive definite and every step
# lowers the merit function.
_LEAST_DIAGONAL = 0.1
# The weight in the merit function of (g ÷ |∇g|)², the squared distance from the limit state.
_PENALTY = 4.0
# Armijo's condition: the merit function must fall by this share of what its slope predicts. A share
# this large damps a zigzag.
_ARMIJO = 0.15
# A relative rise in the merit function this small is rounding, and does not reject a step.
_ROUND_OFF = 1e-12


class Point(NamedTuple):
    """n margins of k parts at a point of standard normal space.

    Attributes:
        u: The point, (k, n).
        terms: The value of each term, with its coefficient, (terms, n). They sum to g.
        gradient: ∂g/∂uᵢ, (k, n).
        curvature: ∂²g/∂uᵢ², (k, n).
    """

    u: Array
    terms: Array
    gradient: Array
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
    # NumPy's own sum goes row by row unless a column is contiguous, when it adds in pairs.
    if (
        type(rows) is np.ndarray
        and rows.shape[-1] > 1
        and rows.flags.c_contiguous
        and rows.ndim > 1
    ):
        return cast("Array", np.add.reduce(rows))
    return reduce(np.add, rows)


def evaluate(terms: tuple[Term, ...], c: Array, u: Array) -> Point:
    """Return the margins with (terms, n) coefficients c at u, which is (k, n) or (k, 1)."""
    shape = (len(u), c.shape[1])
    full_u = u if u.shape == shape else np.broadcast_to(u, shape)
    point = Point(full_u, np.empty(c.shape), np.empty(shape), np.empty(shape))
    for j, (term, span) in enumerate(zip(terms, spans(terms), strict=True)):
        expansions = [part.derivatives(row) for part, row in zip(term, u[span], strict=True)]
        values = [x for x, _, _ in expansions]
        for i, (_, dx, ddx) in enumerate(expansions):
            others = reduce(np.multiply, values[:i] + values[i + 1 :], c[j])
            np.multiply(others, dx, out=point.gradient[span.start + i])
            np.multiply(others, ddx, out=point.curvature[span.start + i])
        point.terms[j] = reduce(np.multiply, values, c[j])
    return point


def newton_search(terms: tuple[Term, ...], c: Array, start: Array) -> tuple[Array, Array]:
    """Return a design point u of each margin, (k, n), and λ in u = −λ∇g, (n,).

    Both are NaN if none is found. ``c`` and ``start`` are as in ``evaluate``.
    """
    point = evaluate(terms, c, start)
    found, multipliers = np.full(point.u.shape, np.nan), np.full(c.shape[1], np.nan)
    active = np.arange(c.shape[1])
    lam = np.sqrt(total(point.u**2) / total(point.gradient**2))
    for _ in range(_MOST_STEPS):
        step, lam = _newton_step(terms, point, lam)
        length = np.sqrt(total(step * step))
        going = length > _STEP_TOLERANCE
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

    H = I + λ∇²g has a block D + σ·∇g∇gᵀ for each term, where D is diagonal and σ = λ ÷ the value of
    the term. The Sherman–Morrison formula inverts it. C is as in ``docs/solver.md``, and the rows
    of ``a`` and ``b`` add up to its aⱼ and bⱼ.
    """
    u, gradient = point.u, point.gradient
    diagonal = 1 + lam * point.curvature
    products = [(j, span) for j, span in enumerate(spans(terms)) if len(terms[j]) > 1]
    sigmas = []
    for j, span in products:
        sigma = lam / point.terms[j]
        stable = (diagonal[span] - sigma * gradient[span] ** 2).min(axis=0) > _LEAST_DIAGONAL
        # σ has no bound as a resistance nears zero, and would stop the term from crossing it.
        sigmas.append(np.where((stable | (sigma < 0)) & np.isfinite(sigma), sigma, 0.0))
        diagonal[span] -= sigmas[-1] * gradient[span] ** 2
    np.maximum(diagonal, _LEAST_DIAGONAL, out=diagonal)
    scaled_gradient = gradient / diagonal
    a, b = scaled_gradient * gradient, scaled_gradient * u
    for (_, span), sigma in zip(products, sigmas, strict=True):
        C = total(a[span])
        np.maximum(sigma, (_LEAST_DIAGONAL - 1) / C, out=sigma)
        a[span] /= 1 + sigma * C
        b[span] /= 1 + sigma * C
    lam = (total(point.terms) - total(b)) / total(a)
    step = -lam * scaled_gradient - u / diagonal
    for (_, span), sigma in zip(products, sigmas, strict=True):
        step[span] += sigma * total(b[span] + lam * a[span]) * scaled_gradient[span]
    return step, lam


def _line_search(
    terms: tuple[Term, ...], c: Array, point: Point, step: Array, length: Array, lam: Array
) -> tuple[Point, Array]:
    """Halve each step until the merit function falls. Return the new point, and λ for it.

    The merit function is the augmented Lagrangian ½|u|² + λg + ρg².
    """
    g, squared = total(point.terms), total(point.u**2)
    step_size = np.minimum(1.0, (_LONGEST_STEP + np.sqrt(squared)) / length)
    rho = _PENALTY / total(point.gradient**2)
    start_merit = (squared / 2 + g * (lam + rho * g)) * (1 + _ROUND_OFF)
    decrease = _ARMIJO * (g * (lam + 2 * rho * g) - total(point.u * step))

    def rejected(trial: Point, chosen: slice | Indices) -> Indices:
        g = total(trial.terms)
        merit = total(trial.u**2) / 2 + g * (lam[chosen] + rho[chosen] * g)
        allowed = start_merit[chosen] - step_size[chosen] * decrease[chosen]
        return np.flatnonzero(~(merit <= allowed))

    moved = evaluate(terms, c, point.u + step_size * step)
    again = rejected(moved, slice(None))
    for _ in range(_MOST_HALVINGS):
        if not len(again):
            break
        step_size[again] /= 2
        u = point.u.take(again, axis=1) + step_size[again] * step.take(again, axis=1)
        trial = evaluate(terms, c.take(again, axis=1), u)
        for array, values in zip(moved, trial, strict=True):
            array[:, again] = values
        again = again[rejected(trial, again)]
    moved.gradient[:, again] = np.nan  # Nothing better is near, so the search ends.
    # The multiplier of a full step overshoots wherever g steepens, and |u| ÷ |∇g| does not.
    return moved, np.sqrt(total(moved.u**2) / total(moved.gradient**2))
