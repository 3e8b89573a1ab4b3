"""The inverse of an assessment: the nominal resistance that just reaches a given β.

Arrays have a value for each situation. R_n is in the units of its effects.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from betareview.methods import INTEGRATION, SIMULATION
from betareview.reliability.arrays import Array, Indices
from betareview.standards.assess import EXACT_BETA, assess
from betareview.standards.editions import Edition
from betareview.standards.portfolio import Portfolio
from betareview.standards.targets import assessed_effects, each_class
from betareview.standards.verdicts import by_equation

# How far β may end above its target. A simulated or integrated β is rough at a finer scale.
_TOLERANCE = {SIMULATION: 1e-2, INTEGRATION: 1e-5, EXACT_BETA: 1e-4}
_FINE_TOLERANCE = 1e-8
# The search gives up where R_n is a million times the adverse nominal effect, or a millionth.
_WIDEST = np.log(1e6)
# The longest step in ln R_n, since the secant overshoots where β flattens.
_LONGEST_STEP = 2.0
# The first guess at R_n ÷ the adverse nominal effect.
_USUAL_RATIO = 2.0
# The first guess at dβ ÷ d ln R_n, which is about 1 ÷ √(V_R² + V_S²).
_USUAL_SLOPE = 3.0
# After the secant steps the search bisects, which cannot fail to close a bracket.
_SECANT_STEPS, _MOST_STEPS = 12, 80


def _secant_search(
    surplus: Callable[[Array, Indices], Array], start: Array, tolerance: float
) -> Array:
    """Return the multiplier on each resistance at which β is 0 to ``tolerance`` above its target.

    β is nearly straight in ln R_n, so the secant method needs about six assessments, a third of
    what a general bracketing solver takes. It is NaN where no multiplier is enough.

    Args:
        surplus: β less its target, given some multipliers and their positions in ``start``.
        start: The first multipliers to try.
        tolerance: The surplus at which to stop.
    """
    least, rows, x = np.full(len(start), np.nan), np.arange(len(start)), np.log(start)
    low, high, last_x, last_f = (np.full(len(x), v) for v in (-np.inf, np.inf, np.nan, np.nan))
    for step in range(_MOST_STEPS):
        if not len(rows):
            break
        f = surplus(np.exp(x), rows)
        safe = f >= 0
        least[rows[safe]] = np.exp(x[safe])
        least[rows[np.isnan(f)]] = np.nan
        low, high = np.where(safe, low, x), np.where(safe, x, high)
        with np.errstate(all="ignore"):
            slope = (f - last_f) / (x - last_x)
            slope = np.where(np.isfinite(slope) & (slope > 0), slope, _USUAL_SLOPE)
            secant = x - np.clip((f - tolerance / 2) / slope, -_LONGEST_STEP, _LONGEST_STEP)
            halve = (secant <= low) | (secant >= high) | (step >= _SECANT_STEPS)
            next_x = np.where(halve & np.isfinite(high - low), (low + high) / 2, secant)
        found = (safe & (f <= tolerance)) | (high - low < tolerance / 100)
        going = ~found & ~np.isnan(f) & (np.abs(x) < _WIDEST)
        rows, last_x, last_f = rows[going], x[going], f[going]
        x, low, high = next_x[going], low[going], high[going]
    return least


def required_resistance(
    edition: Edition,
    portfolio: Portfolio,
    method: str,
    target: Array,
    *,
    seed: int = 0,
    guess: Array | None = None,
) -> Array:
    """Return the R_n at which β reaches each target, erring on the safe side.

    It is 0 where the target is met with no resistance, and NaN where no resistance meets it (a
    normal resistance never passes β = 1/V_R) or the method fails on the way. A ``guess`` at each
    R_n shortens the search.
    """
    effects = assessed_effects(edition, portfolio)
    load = np.maximum(effects, 0.0).sum(axis=1)

    def surplus(resistance: Array, rows: Indices) -> Array:
        part = portfolio.take(rows)
        found = assess(edition, part, method, nominal_resistance=resistance, seed=seed)
        return np.asarray(found.beta - target[rows])

    required = np.full(len(portfolio), np.nan)
    # With an opposing action, or no load, the target may be met with no resistance.
    unaided = np.flatnonzero(np.isfinite(target) & ((effects < 0).any(axis=1) | (load == 0)))
    required[unaided[surplus(np.zeros(len(unaided)), unaided) >= 0]] = 0.0

    rows = np.flatnonzero(np.isfinite(target) & np.isnan(required) & (load > 0))
    start = np.full(len(rows), _USUAL_RATIO)
    if guess is not None:
        start = np.where(guess[rows] > 0, guess[rows] / load[rows], start)
    required[rows] = load[rows] * _secant_search(
        lambda ratio, some: surplus(load[rows[some]] * ratio, rows[some]),
        start,
        _TOLERANCE.get(method, _FINE_TOLERANCE),
    )
    return required


def greatest_by(values: Array, group: Indices, groups: int) -> Array:
    """Return the greatest value in each group: NaN if any is, and 0 for an empty group."""
    greatest = np.zeros(groups)
    with np.errstate(invalid="ignore"):
        np.maximum.at(greatest, group, values)
    return greatest


class Required(NamedTuple):
    """The R_n at which each situation meets every target that it has; NaN where none does.

    Attributes:
        by_method: By the review's method.
        by_exact_beta: By exact β; NaN without the check.
        for_verdict: The least at which the verdict is ``meets``.
    """

    by_method: Array
    by_exact_beta: Array
    for_verdict: Array


def resistance_to_meet(
    edition: Edition, portfolio: Portfolio, method: str, *, exact_check: bool = True, seed: int = 0
) -> Required:
    """Return what each situation needs. Under NCC 2025 that is the most that any class needs."""
    classes, situation = each_class(edition, portfolio)
    own = required_resistance(edition, classes, method, classes.target, seed=seed)
    exact, both = (own if exact_check else np.full(len(own), np.nan)), own
    if exact_check and method != EXACT_BETA:
        exact = required_resistance(
            edition, classes, EXACT_BETA, classes.target, seed=seed, guess=own
        )
        both = np.where(by_equation(classes, method, own), own, np.maximum(own, exact))
        if len(rows := np.flatnonzero(np.isnan(own) & ~np.isnan(exact))):
            at_exact = assess(
                edition, classes.take(rows), method, nominal_resistance=exact[rows], seed=seed
            )
            without_beta = rows[np.isnan(at_exact.beta)]
            both[without_beta] = exact[without_beta]
    return Required(*(greatest_by(each, situation, len(portfolio)) for each in (own, exact, both)))
