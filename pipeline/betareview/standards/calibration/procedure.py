"""The calibration itself: search, redesign, reanalyse, and repeat until nothing moves."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from betareview.reliability.arrays import Array
from betareview.standards.assess import assess
from betareview.standards.calibration.curves import Curves
from betareview.standards.calibration.identify import Ambiguity, Cause, at_optimum
from betareview.standards.calibration.members import Members, magnitude
from betareview.standards.calibration.objective import Criteria, Objective
from betareview.standards.calibration.rounding import best_on_step, multiples, on_step
from betareview.standards.calibration.search import Minimum, minima, polished
from betareview.standards.required import required_resistance

# A calibration that still moves after this many trials is reported as not converged.
_MOST_TRIALS = 20
# About how many situations go into one assessment, which limits the memory used.
_MOST_AT_ONCE = 20_000
# The largest change in ln R_n between two trials that counts as none.
_CONVERGED = 1e-6
_CONVERGED_IF_SIMULATED = 4e-3
# Where the leading action changes, β itself has a kink, and the trials may cycle around it. A last
# change in ln R_n below this still counts as converged.
_CONVERGED_AT_KINK = 2e-3
# The curves are drawn afresh once ln R_n is this far from their centre: half way to the last knot.
_REDRAWN = 0.8
# There is no optimum if a member must grow or shrink a thousandfold.
_OUT_OF_REACH = np.log(1e3)
# The rise in the scatter, the root mean square of β − target, that defines a factor's leeway.
_LEEWAY = 0.01
# Kinks are smoothed this much for the leeway, since a sharp one has no finite Hessian.
_LEEWAY_SMOOTHING = 1e-3
# An optimum keeps this many digits after its first. The rest are noise.
_DIGITS = 7


class NotIdentifiable(ValueError):
    """Different factors give the same members, so any one answer would be arbitrary."""

    def __init__(self, ambiguity: Ambiguity) -> None:
        super().__init__(ambiguity)
        self.ambiguity = ambiguity


@dataclass(frozen=True)
class Task:
    """One calibration.

    Attributes:
        lower: The least value of each free factor, or −∞.
        upper: The greatest, or ∞.
        step: The practical step of the rounded set.
        method: The review's method.
    """

    members: Members
    criteria: Criteria
    lower: Array
    upper: Array
    step: float
    method: str
    seed: int

    def analyse(self, nominal_resistance: Array) -> Array:
        """Return β by design and situation. Small portfolios are solved many designs at a time."""
        edition, portfolio = self.members.edition, self.members.portfolio
        calls = min(len(nominal_resistance), -(-nominal_resistance.size // _MOST_AT_ONCE))
        found = [
            assess(
                edition,
                portfolio.take(np.tile(np.arange(len(portfolio)), len(designs))),
                self.method,
                nominal_resistance=designs.ravel(),
                seed=self.seed,
            ).beta
            for designs in np.array_split(nominal_resistance, calls)
        ]
        return np.concatenate(found).reshape(nominal_resistance.shape)

    def curves_around(self, nominal_resistance: Array) -> Curves:
        """Return curves around one design. FORM gives their shape where simulation is slow."""
        task = replace(self, method="form") if self.method == "simulation" else self
        return Curves.around(nominal_resistance, self.members.offset, task.analyse)

    def corrected(self, curves: Curves, nominal_resistance: Array) -> Curves:
        """Return the curves, made exact at one design."""
        return curves.through(nominal_resistance, self.analyse, smooth=self.method != "simulation")

    def limited_to(self, curves: Curves) -> Self:
        """Return the task without the situations in which no size gives a finite β."""
        target = np.where(curves.known, self.criteria.target, np.nan)
        floor = np.where(curves.known, self.criteria.floor, -np.inf)
        return replace(self, criteria=replace(self.criteria, target=target, floor=floor))


@dataclass(frozen=True)
class Calibration:
    """The result of a task.

    Attributes:
        objective: As it stood at the last trial.
        converged: Whether the trials settled.
        unreachable: Whether members grew or shrank without limit, so that there is no optimum.
        searched: Whether the search for the rounded set was completed.
    """

    objective: Objective
    curves: Curves
    optimum: Array
    rounded: Array
    converged: bool
    unreachable: bool = False
    searched: bool = True

    def leeway(self) -> Array:
        """Return about how far each factor can move before the scatter rises by ``_LEEWAY``.

        The other factors are optimised again as it moves. For a rise Δ in the mean square, that
        distance is √(Δ·(H⁻¹)ⱼⱼ), where H is the Hessian of half the mean square.
        """
        quadratic = self.objective.quadratic_at(self.optimum, _LEEWAY_SMOOTHING)
        allowed = (np.sqrt(quadratic.cost) + _LEEWAY) ** 2 - quadratic.cost
        return np.asarray(np.sqrt(allowed * np.diag(np.linalg.pinv(quadratic.hessian))))


def calibrate(task: Task) -> Calibration:
    """Return the factors that minimise the scatter of β, and the best set on the step.

    Raises:
        NotIdentifiable: If other factors would give the same members.
    """
    members = task.members
    curves = first = task.curves_around(_sizes_near_target(task))
    task = task.limited_to(curves)
    if not task.criteria.counted.any():
        every = tuple(range(len(members.free)))
        raise NotIdentifiable(Ambiguity(Cause.TOO_FEW_SITUATIONS, every, every))
    lower = np.minimum(np.maximum(task.lower, members.lower_bounds()), task.upper)
    objective = Objective(members, task.criteria, curves, lower, task.upper)
    found = minima(objective, task.seed)

    tolerance = _CONVERGED_IF_SIMULATED if task.method == "simulation" else _CONVERGED
    for _ in range(_MOST_TRIALS):
        sizes = members.nominal_resistance(found[0].values)
        log_sizes = np.log(sizes + members.offset)
        if (np.abs(log_sizes - first.centre)[task.criteria.counted] > _OUT_OF_REACH).any():
            return _without_optimum(objective, curves, found[0], task.step)
        if (np.abs(log_sizes - curves.centre)[task.criteria.counted] > _REDRAWN).any():
            curves = task.curves_around(sizes)
        curves = task.corrected(curves, sizes)
        objective = replace(objective, response=curves)
        found = polished(objective, [minimum.values for minimum in found])
        log_sizes = np.log(members.nominal_resistance(found[0].values) + members.offset)
        if (moved := np.abs(log_sizes - curves.centre).max()) < tolerance:
            break

    if ambiguity := at_optimum(objective, found[0].values):
        raise NotIdentifiable(ambiguity)

    rounded, searched = best_on_step(objective, found, task.step, task.analyse)
    converged = found[0].converged and moved < max(2 * tolerance, _CONVERGED_AT_KINK)
    optimum = _tidied(objective, found[0].values)
    return Calibration(objective, curves, optimum, rounded, converged, searched=searched)


def _sizes_near_target(task: Task) -> Array:
    """Return sizes to draw the first curves around, which owe nothing to the starting factors.

    They meet the target by the lognormal equation or, failing that, are twice the adverse effect.
    """
    members = task.members
    needed = required_resistance(
        members.edition, members.portfolio, "lognormal", task.criteria.target
    )
    return np.where(np.isnan(needed), 2 * np.maximum(members.effects, 0.0).sum(axis=1), needed)


def _tidied(objective: Objective, values: Array) -> Array:
    """Drop the digits that are noise, so that a factor found to be 1.2 is written as 1.2."""
    decimals = _DIGITS - np.floor(np.log10(magnitude(values))).astype(int)
    tidy = [round(value, n) for value, n in zip(values.tolist(), decimals.tolist(), strict=True)]
    return np.asarray(np.clip(tidy, objective.lower, objective.upper))


def _without_optimum(
    objective: Objective, curves: Curves, last: Minimum, step: float
) -> Calibration:
    """Return the last factors tried, marked as unreachable."""
    least, most = multiples(objective.lower, objective.upper, step)
    counts = np.clip(np.maximum(np.round(last.values / step), 1), least, most)
    return Calibration(objective, curves, last.values, on_step(counts, step), False, True)
