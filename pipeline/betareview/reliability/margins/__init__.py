"""Many safety margins at once: sums of products of random parts, with their own coefficients."""

from collections.abc import Callable
from functools import partial

import numpy as np

from betareview import methods
from betareview.reliability import products, status
from betareview.reliability.arrays import Array, Flags, Indices
from betareview.reliability.margins.cubature import cubature
from betareview.reliability.margins.form import solve_form, solve_sorm
from betareview.reliability.margins.integration import integrate
from betareview.reliability.margins.model import Margins, Solution, Term, filled
from betareview.reliability.margins.simulation import simulate_each

__all__ = ["Margins", "Solution", "exact", "solve"]

# Enough margins to hide the cost of calling NumPy, and few enough to stay in the processor's cache.
_CHUNK = 8192
# The accuracy that ``exact`` promises in β, and so the half-width at which its simulation stops.
_EXACT_PRECISION = 0.005


def solve(margins: Margins, method: str, *, seed: int = 0, precision: float = 0.02) -> Solution:
    """Return β of every margin. No margin's result depends on the others, or on their order.

    Args:
        margins: The limit states.
        method: FORM, SORM, integration or simulation, by its name in ``methods``.
        seed: The random seed of a simulation.
        precision: The half-width of the 95% confidence interval of β at which a simulation stops.
    """
    solvers: dict[str, Callable[[tuple[Term, ...], Array], Solution]] = {
        methods.FORM: solve_form,
        methods.SORM: solve_sorm,
        methods.INTEGRATION: integrate,
        methods.SIMULATION: partial(simulate_each, seed=seed, precision=precision),
    }
    solver = solvers[method]
    return _in_chunks(margins, _blank(margins, method), lambda c, _: solver(margins.terms, c))


def exact(margins: Margins, *, form: Solution | None = None, seed: int = 0) -> Solution:
    """Return β of every margin on its stated distributions, within 0.005 where the status is ok.

    Cubature gives nearly all of them, at a few times the cost of FORM. Integration takes those
    that it leaves in doubt, and simulation those that integration cannot settle.

    Args:
        margins: The limit states.
        form: Their solution by FORM, if the caller has it. It saves time and changes no result.
        seed: The random seed of a simulation.
    """

    def solver(c: Array, rows: slice | Indices) -> Solution:
        first = solve_form(margins.terms, c) if form is None else form.take(rows)
        found = Solution(cubature(margins.terms, c, first), filled(c.shape[1], status.OK))
        if len(left := np.flatnonzero(np.isnan(found.beta))):
            found.put(left, integrate(margins.terms, c[:, left]))
            if len(left := left[found.status[left] == status.INACCURATE]):
                found.put(
                    left,
                    simulate_each(margins.terms, c[:, left], seed=seed, precision=_EXACT_PRECISION),
                )
        return found

    return _in_chunks(margins, _blank(margins, methods.INTEGRATION), solver)


def _in_chunks(
    margins: Margins, solution: Solution, solver: Callable[[Array, slice | Indices], Solution]
) -> Solution:
    """Fill in a blank solution, a chunk of margins at a time.

    The solver takes (m, n) coefficients and their rows in the solution. Each margin's coefficients
    are scaled so that the largest has size 1, which leaves β unchanged.
    """
    supports = np.array([products.support(term) for term in margins.terms]).reshape(-1, 2)
    with np.errstate(all="ignore"):
        for start in range(0, len(solution.beta), _CHUNK):
            c = np.array(margins.coefficients[start : start + _CHUNK].T, dtype=float, order="C")
            rows: slice | Indices = slice(start, start + _CHUNK)
            decided = _decide_by_range(supports, c, solution, start)
            if decided.all():
                continue
            if decided.any():
                rows, c = start + np.flatnonzero(~decided), c.compress(~decided, axis=1)
            solution.put(rows, solver(c / np.abs(c).max(axis=0), rows))
    return solution


def _blank(margins: Margins, method: str) -> Solution:
    n = len(margins.coefficients)

    def missing(columns: int) -> Array:
        return np.full((columns, n), np.nan).T

    beta, statuses = np.full(n, np.nan), filled(n, status.NOT_A_NUMBER)
    if method in methods.BY_DESIGN_POINT:
        k, m = len(margins.parts), len(margins.terms)
        return Solution(beta, statuses, missing(k), missing(k), missing(m))
    return Solution(beta, statuses, interval=missing(2) if method == methods.SIMULATION else None)


def _decide_by_range(supports: Array, c: Array, solution: Solution, start: int) -> Flags:
    """Record β = ±inf where g can take only one sign, and return which margins need no solving.

    ``supports`` is (m, 2): the least and greatest value of each term. ``c`` is (m, n), for the
    margins from row ``start`` on. A margin with a coefficient that is not finite stays blank.
    """
    least, greatest = np.zeros((2, c.shape[1]))
    for row, (lower, upper) in zip(c, supports, strict=True):
        ends, acts = (row * lower, row * upper), row != 0
        np.add(least, np.minimum(*ends), out=least, where=acts)
        np.add(greatest, np.maximum(*ends), out=greatest, where=acts)
    known = np.isfinite(c).all(axis=0)
    impossible, certain = known & (least >= 0), known & (greatest <= 0) & (least < 0)
    for chosen, beta, text in (
        (impossible, np.inf, status.IMPOSSIBLE),
        (certain, -np.inf, status.CERTAIN),
    ):
        rows = start + np.flatnonzero(chosen)
        solution.beta[rows], solution.status[rows] = beta, text
    return np.asarray(impossible | certain | ~known)
