"""Find the lowest minimum of an objective that has kinks, flat stretches and local minima.

A set of factors is an array with a value for each free factor.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from betareview.reliability.arrays import Array
from betareview.standards.calibration.members import magnitude
from betareview.standards.calibration.objective import SHARP, Objective, Quadratic

Stage = tuple[float, float]
"""The smoothing of the kinks, and the penalty on a broken limit, as ``Objective`` takes them."""

ROUGH: tuple[Stage, ...] = ((3e-3, 1e1), (1e-4, 1e4))
"""Stages that are quick, and near enough to compare one minimum with another."""
FINE: tuple[Stage, ...] = ((1e-4, 1e4), (1e-5, 1e5), (1e-6, 1e6), (1e-7, 1e8), (SHARP, 1e10))
"""Stages that go on from there to the problem itself. Each starts near its own minimum."""
ROUGH_TOLERANCE = 1e-4
"""The relative step at which a search through the rough stages stops."""

# A stage ends, not converged, after this many steps or once a factor is this large.
_MOST_STEPS = 300
_RUN_AWAY = 1e7
# The damping starts small, so that the first step is nearly that of Gauss–Newton.
_FIRST_DAMPING = 1e-4
_LEAST_DAMPING = 1e-12
# This share of the Hessian's diagonal is added too, so that rounding cannot leave it singular.
_RIDGE = 1e-14
# Random starts are only evaluated, and the best few are then searched from.
_SAMPLES_PER_FACTOR = 16
# A hop changes one factor by these shares of its magnitude, to leave a local minimum.
_HOPS = (-0.5, -0.2, -0.06, 0.06, 0.2, 0.5, 1.2)
# A factor with less than this on the Hessian's diagonal governs no member.
_NO_INFLUENCE = 1e-20
# Such a factor is moved by these shares instead, from 0.04 to over 300.
_LONG_HOPS = 1.04 ** np.arange(1, 150) - 1
# Hopping ends with a round that lowers the cost by less than this share of it plus this amount.
_LEAST_RELATIVE_GAIN = 1e-4
_LEAST_GAIN = 1e-7
_MOST_ROUNDS_OF_HOPS = 5
# More than one minimum is kept, since correcting the curves may change their order.
_MINIMA_KEPT = 6
# Minima whose factors all agree to this share are one.
_SAME_MINIMUM = 5e-3


@dataclass(frozen=True)
class Minimum:
    """Where a search ended, the objective there, and whether it had converged."""

    values: Array
    quadratic: Quadratic
    converged: bool


def levenberg_marquardt(
    objective: Objective, values: Array, stages: tuple[Stage, ...], tolerance: float = 1e-10
) -> Minimum:
    """Return the local minimum, by Levenberg–Marquardt steps through ever sharper stages.

    SciPy's least squares cannot be given the curvature of a smoothed kink, and stalls on one.
    The optimum is often there: where two combinations govern a member together.
    """
    values = np.clip(values, objective.lower, objective.upper)
    for stage in stages:
        quadratic, damping, converged = (
            objective.quadratic_at(values, *stage),
            _FIRST_DAMPING,
            False,
        )
        for _ in range(_MOST_STEPS if np.isfinite(quadratic.cost) else 0):
            trial = _damped_step(objective, values, quadratic, damping)
            if converged := bool((np.abs(trial - values) <= tolerance * magnitude(values)).all()):
                break
            if np.abs(trial).max() > _RUN_AWAY:
                break
            at_trial = objective.quadratic_at(trial, *stage)
            if at_trial.cost < quadratic.cost:
                values, quadratic, damping = trial, at_trial, max(damping / 10, _LEAST_DAMPING)
            else:
                damping = _damping_that_shortens(values, trial, quadratic, damping)
    return Minimum(values, quadratic, converged)


def _damped_step(
    objective: Objective, values: Array, quadratic: Quadratic, damping: float
) -> Array:
    """Return the damped Newton step, with each factor that would cross a bound held on it."""
    scale = magnitude(values)
    matrix = quadratic.hessian + np.diag(damping / scale**2 + _RIDGE * np.diag(quadratic.hessian))
    held = ((values <= objective.lower) & (quadratic.gradient >= 0)) | (
        (values >= objective.upper) & (quadratic.gradient <= 0)
    )
    step = np.zeros_like(values)
    while not held.all():
        gradient = (quadratic.gradient + matrix[:, held] @ step[held])[~held]
        step[~held] = -np.linalg.solve(matrix[np.ix_(~held, ~held)], gradient)
        allowed = np.clip(step, objective.lower - values, objective.upper - values)
        crossing = allowed != step
        if not crossing.any():
            break
        held, step = held | crossing, allowed
    step /= max(1.0, np.abs(step / scale).max())  # at most doubling a factor
    return np.clip(values + step, objective.lower, objective.upper)


def _damping_that_shortens(
    values: Array, trial: Array, quadratic: Quadratic, damping: float
) -> float:
    """Return a damping at least as large as the curvature along a step that failed."""
    step = trial - values
    along = step @ quadratic.hessian @ step / ((step / magnitude(values)) ** 2).sum()
    return float(max(4 * damping, along))


def minima(objective: Objective, seed: int) -> list[Minimum]:
    """Return the lowest distinct minima, best first.

    Descents begin at the edition's own factors, at the best of a wide sample, and at hops of
    one factor from the best so far.
    """
    # A gentle first penalty smooths the way, but can draw every start to one side of a limit.
    schedules = (ROUGH, ROUGH[1:]) if objective.criteria.limited else (ROUGH,)
    found = [
        levenberg_marquardt(objective, start, schedule, ROUGH_TOLERANCE)
        for schedule in schedules
        for start in _starts(objective, schedule[0], seed)
    ]
    for _ in range(_MOST_ROUNDS_OF_HOPS):
        best = _distinct(found)[0]
        found += [
            levenberg_marquardt(objective, hop, schedules[-1], ROUGH_TOLERANCE)
            for hop in _hops(objective, best.values)
        ]
        if (
            _distinct(found)[0].quadratic.cost
            > best.quadratic.cost * (1 - _LEAST_RELATIVE_GAIN) - _LEAST_GAIN
        ):
            break
    finalists = [objective.members.start, *(minimum.values for minimum in _distinct(found))]
    return polished(objective, finalists)


def _hops(objective: Objective, values: Array) -> Iterator[Array]:
    """Yield new starting points, each with one factor changed.

    A factor whose combinations govern no member has no gradient, so a descent never moves it. It
    is changed by ever larger steps, until one of its combinations does govern.
    """
    quadratic = objective.quadratic_at(values)
    for index, move in enumerate(np.diag(magnitude(values))):
        if quadratic.hessian[index, index] > _NO_INFLUENCE:
            yield from (values + hop * move for hop in _HOPS)
            continue
        for direction in (1, -1):
            trials = (values + direction * hop * move for hop in _LONG_HOPS)
            governing = (
                trial for trial in trials if objective.quadratic_at(trial).cost != quadratic.cost
            )
            # Six starts: the first trial at which it governs, and every third after that.
            yield from islice(governing, 0, 16, 3)


def polished(objective: Objective, starts: list[Array]) -> list[Minimum]:
    """Return the distinct minima nearest some sets of factors, to full precision, best first.

    Two combinations can swap their factors and fit equally well. Of such twins, only the one
    nearest the edition's own factors is kept.
    """
    own = objective.members.start
    found = [levenberg_marquardt(objective, start, FINE) for start in starts]
    kept: list[Minimum] = []
    for minimum in sorted(found, key=lambda minimum: np.abs(minimum.values - own).sum()):
        costs = [other.quadratic.cost for other in kept]
        if not np.isclose(minimum.quadratic.cost, costs, rtol=1e-9, atol=1e-14).any():
            kept.append(minimum)
    return _distinct(kept)


def _starts(objective: Objective, stage: Stage, seed: int) -> list[Array]:
    """Return the edition's factors, a set of ones, and the best of a seeded random sample."""
    start = objective.members.start
    k = len(start)
    spread = np.exp(np.random.default_rng(seed).uniform(-1, 1, (_SAMPLES_PER_FACTOR * k, k)))
    # Half are near 1, as most factors are, in case the edition's own are far off.
    spread[::2] *= np.where(start == 0, 1.0, start)
    sample = np.clip(spread, objective.lower, objective.upper)
    costs = [objective.quadratic_at(values, *stage).cost for values in sample]
    return [start, np.ones(k), *sample[np.argsort(costs, kind="stable")[: 4 + 2 * k]]]


def _distinct(found: list[Minimum]) -> list[Minimum]:
    """Return the lowest minima that differ, best first."""
    kept: list[Minimum] = []
    for minimum in sorted(found, key=lambda minimum: minimum.quadratic.cost):
        tolerance = _SAME_MINIMUM * magnitude(minimum.values)
        if all((np.abs(minimum.values - other.values) > tolerance).any() for other in kept):
            kept.append(minimum)
    return kept[:_MINIMA_KEPT]
