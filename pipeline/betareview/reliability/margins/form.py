"""FORM and SORM for margins: the nearest design point of each, and the curvature there.

For n margins of k parts, the coefficients c are (terms, n) and points u are (k, n).
"""

from functools import lru_cache, reduce
from itertools import combinations

import numpy as np

from betareview.reliability import status
from betareview.reliability.arrays import Array, Flags
from betareview.reliability.margins.model import Solution, Term, filled
from betareview.reliability.margins.newton import evaluate, newton_search, spans, total
from betareview.reliability.second_order import breitung

# The convexity bound is tabulated at these radii in u. Beyond the last, no term passes the test.
_RADIUS_STEP = 0.25
_RADII = np.arange(0.0, 30.0, _RADIUS_STEP)
# A start with a larger cosine than this to the first design point would only find it again.
_SAME_START = 0.85
# How far out to start again where the first search found no design point.
_USUAL_BETA = 4.0
# Design points whose distances differ by less than this are equally near.
_TIE = 1e-8
# Stands for a derivative that has overflowed, so that its term fails the convexity test.
_HUGE = 1e100


def solve_form(terms: tuple[Term, ...], c: Array) -> Solution:
    """Return β, the design point and α of each margin."""
    return _nearest(terms, c)[0]


def solve_sorm(terms: tuple[Term, ...], c: Array) -> Solution:
    """Return β by Breitung's formula, with the design point and α of FORM."""
    first, u = _nearest(terms, c)
    beta, statuses = breitung(first.beta, evaluate(terms, c, u).gradient.T, _hessian(terms, c, u))
    statuses = np.where(first.status == status.OK, statuses, first.status)
    return Solution(beta, statuses, first.design_point, first.alpha, first.term_values)


def _nearest(terms: tuple[Term, ...], c: Array) -> tuple[Solution, Array]:
    """Return the solution by FORM, and the nearest design point u."""
    parts = [part for term in terms for part in term]
    origin = np.zeros((len(parts), 1))
    median = evaluate(terms, c, origin)
    sign = np.where(total(median.terms) < 0, -1.0, 1.0)
    c = c * sign  # The median point is now safe.
    u, lam = newton_search(terms, c, origin)
    distance = np.sqrt(total(u * u))
    statuses = filled(len(sign), status.OK)
    convex = _convex(terms, c, distance, lam)
    if len(doubtful := np.flatnonzero(~convex.all(axis=0))):
        starts = _starts(u[:, doubtful], (sign * median.gradient)[:, doubtful], convex[:, doubtful])
        u[:, doubtful], several = _restart(terms, c[:, doubtful], u[:, doubtful], starts)
        distance = np.sqrt(total(u * u))
        statuses[doubtful[several]] = status.SEVERAL_POINTS
        statuses[np.isnan(distance)] = status.NOT_CONVERGED
    beta = sign * distance
    alpha = 0.0 - u / beta
    if (at_origin := distance == 0).any():
        alpha[:, at_origin] = (median.gradient / np.sqrt(total(median.gradient**2)))[:, at_origin]
    x = np.array([part.distribution.from_normal(row) for part, row in zip(parts, u, strict=True)])
    values = np.ones(c.shape)
    for j, span in enumerate(spans(terms)):
        for part, row in zip(terms[j], x[span], strict=True):
            values[j] *= part.of(row)
    return Solution(beta, statuses, x.T, alpha.T, values.T), u


def _convex(terms: tuple[Term, ...], c: Array, distance: Array, lam: Array) -> Flags:
    """Return whether each part's term passes the convexity test λ·|c|·μ < 1, as (k, n).

    Where every term passes, the Lagrangian ½|u|² + λg is convex out to the design point, so no
    point of the limit state is nearer. ``docs/solver.md`` derives the test.
    """
    radius_index = np.fmin(distance / _RADIUS_STEP + 1, len(_RADII) - 1).astype(int)
    found, convex = (lam >= 0) & (distance < _RADII[-1]), []
    for term, row in zip(terms, c, strict=True):
        loading, resisting = _concavity(term)
        concavity = lam * np.maximum(-row * loading[radius_index], row * resisting[radius_index])
        convex += [found & (concavity < 1)] * len(term)
    return np.array(convex)


@lru_cache(maxsize=1024)
def _concavity(term: Term) -> tuple[Array, Array]:
    """Return μ at each of ``_RADII``, for a term that loads and for one that resists.

    μ is the largest eigenvalue of the matrix M of ``docs/solver.md``. It bounds the concavity of
    the term while each part moves up to that radius towards failure.
    """
    medians = [part.derivatives(np.zeros(1)) for part in term]
    signs = np.array([-1.0 if x[0] < 0 else 1.0 for x, _, _ in medians])
    bounds = []
    for side in (-1, 1):
        magnitudes = np.empty((3, len(term), len(_RADII)))
        for i, part in enumerate(term):
            sense = side * signs.prod() * signs[i]
            x, dx, ddx = part.derivatives(-sense * np.sign(medians[i][1]) * _RADII)
            magnitudes[:, i] = np.abs(x), np.abs(dx), np.maximum(-sense * ddx, 0.0)
        size, derivative, curvature = np.maximum.accumulate(magnitudes, axis=2)
        hessians = np.zeros((len(_RADII), len(term), len(term)))
        for i, k in np.ndindex(len(term), len(term)):
            others = np.delete(size, [i, k], axis=0).prod(axis=0)
            hessians[:, i, k] = others * (curvature[i] if i == k else derivative[i] * derivative[k])
        hessians = np.nan_to_num(hessians, nan=_HUGE, posinf=_HUGE)
        bounds.append(np.linalg.eigvalsh(hessians).max(axis=1, initial=0.0))
    return bounds[0], bounds[1]


def _starts(first: Array, gradient: Array, convex: Flags) -> Array:
    """Return (k, k + 1, n) further starts as far out as the first design point, or NaN for none.

    There is one along the axis of each part that is not convex, and one for all the convex parts.
    """
    distance = np.sqrt(total(first**2))
    axes = np.eye(len(first))[:, :, None] * np.where(convex, 0.0, -np.sign(gradient))
    directions = np.concatenate([axes, np.where(convex, first, 0.0)[:, None]], axis=1)
    directions /= np.sqrt(total(directions**2))
    directions[:, total(directions * first[:, None]) > _SAME_START * distance] = np.nan
    return np.asarray(directions * np.nan_to_num(distance, nan=_USUAL_BETA))


def _restart(terms: tuple[Term, ...], c: Array, first: Array, starts: Array) -> tuple[Array, Flags]:
    """Search again from ``_starts``. Return the nearest design point, and where others matter."""
    slots, columns = np.nonzero(~np.isnan(starts[0]))
    found = np.full(starts.shape, np.nan)
    if len(columns):
        chosen = np.ascontiguousarray(starts[:, slots, columns])
        found[:, slots, columns] = newton_search(terms, c.take(columns, axis=1), chosen)[0]
    points = np.concatenate([first[:, None], found], axis=1)
    distances = np.nan_to_num(np.sqrt(total(points**2)), nan=np.inf)
    distances[0] -= _TIE  # A tie goes to the first, so that the result varies smoothly.
    order = distances.argsort(axis=0, kind="stable")
    points = np.take_along_axis(points, order[None], axis=1)
    distances = np.take_along_axis(distances, order, axis=0)
    directions = points / distances
    for i in range(1, len(distances)):
        same = total(directions[:, :i] * directions[:, i, None]) > status.SAME_DIRECTION
        distances[i, same.any(axis=0)] = np.inf
    return points[:, 0], status.other_points_matter(distances)


def _hessian(terms: tuple[Term, ...], c: Array, u: Array) -> Array:
    """Return the (n, k, k) second derivatives of g."""
    hessian = evaluate(terms, c, u).curvature.T[:, :, None] * np.eye(len(u))
    for j, span in enumerate(spans(terms)):
        expansions = dict(
            enumerate(
                (part.derivatives(row) for part, row in zip(terms[j], u[span], strict=True)),
                span.start,
            )
        )
        for a, b in combinations(expansions, 2):
            factors = (dx if i in (a, b) else x for i, (x, dx, _) in expansions.items())
            hessian[:, a, b] = hessian[:, b, a] = reduce(np.multiply, factors, c[j])
    return hessian
