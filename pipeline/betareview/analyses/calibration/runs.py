"""Each scenario's calibration, done once and only as far as a table needs it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from betareview.analyses.results import Results
from betareview.analyses.review.inputs import inputs_of
from betareview.errors import InputError
from betareview.methods import SIMULATION
from betareview.reliability.arrays import Array
from betareview.standards.assess import EXACT_BETA, Assessment
from betareview.standards.calibration.linearised import linearised
from betareview.standards.calibration.objective import Criteria
from betareview.standards.calibration.procedure import Calibration, NotIdentifiable, Task, calibrate
from betareview.standards.design import Design, design
from betareview.standards.editions import Edition
from betareview.standards.required import required_resistance
from betareview.standards.targets import each_class
from betareview.standards.verdicts import by_equation
from betareview.status_codes import OK, Status, declare, joined
from betareview.study.checks.calibration import unidentifiable
from betareview.study.inputs.calibration import Scenario, scenarios
from betareview.study.inputs.review import ReviewInputs

# The search aims just inside a limit, so one this near is binding.
_BINDING = 1e-4
_EXACT_ALLOWANCE = 1e-3  # in β, so that a closed form which is exact does not fail by round-off

_UNREACHABLE = declare(
    "unreachable", "did not converge: the target is out of reach, so sizes change without limit"
)
_NOT_CONVERGED = declare("not-converged", "did not converge")
_CUT_SHORT = declare(
    "cut-short", "the search for the rounded set was cut short, so a better may exist"
)
_ON_UPPER_BOUND = declare("upper-bound", "on its upper bound")
_ON_LOWER_BOUND = declare("lower-bound", "on its lower bound")
_HELD_AT_ZERO = declare(
    "held-at-zero", "held at 0, below which a load factor or φ would be negative"
)


@dataclass(frozen=True)
class Trial:
    """A portfolio designed to one edition and assessed by the review's method."""

    edition: Edition
    inputs: ReviewInputs

    @cached_property
    def design(self) -> Design:
        return design(self.edition, self.inputs.portfolio)

    @cached_property
    def assessment(self) -> Assessment:
        return self.inputs.assess(self.edition)

    @cached_property
    def exact_beta(self) -> Array:
        return self.inputs.by_exact_beta.assess(self.edition).beta


@dataclass(frozen=True)
class Run:
    """One scenario."""

    scenario: Scenario
    inputs: ReviewInputs

    @cached_property
    def existing(self) -> Trial:
        return Trial(self.inputs.editions[self.scenario.options.existing], self.inputs)

    @cached_property
    def target(self) -> Array:
        """Each situation's target, or NaN."""
        target, portfolio = self.scenario.options.target, self.inputs.portfolio
        if target == "situations":
            return portfolio.target
        if target == "present":
            beta = self.existing.assessment.beta
            return np.where(np.isfinite(beta), beta, np.nan)
        return np.full(len(portfolio), target)

    @cached_property
    def task(self) -> Task:
        scenario, options, inputs = self.scenario, self.scenario.options, self.inputs
        floor = np.full(len(inputs.portfolio), -np.inf)
        if options.minimum_beta is not None:
            floor[:] = options.minimum_beta
        if options.largest_shortfall is not None:
            floor = np.fmax(floor, self.target - options.largest_shortfall)
            if options.target == "situations":
                floor = np.fmax(floor, self._floor_for_gravity(options.largest_shortfall))
        criteria = Criteria(
            self.target,
            inputs.portfolio.weight,
            floor,
            self.existing.design.nominal_resistance,
            options.largest_change or np.inf,
            options.shortfall_weight,
        )
        lower, upper = np.array([scenario.bounds(group) for group in scenario.groups]).T
        members = scenario.members(inputs)
        return Task(members, criteria, lower, upper, options.step, inputs.method, inputs.seed)

    def _floor_for_gravity(self, shortfall: float) -> Array:
        """Return β with every action acting, at the R_n that just keeps NCC 2025's gravity class.

        β rises with R_n in both classes, so a floor on one is a floor on the other.
        """
        inputs, n = self.inputs, len(self.inputs.portfolio)
        edition, floor = self.scenario.members(inputs).edition, np.full(n, -np.inf)
        classes, situation = each_class(edition, inputs.portfolio)
        if len(situation) > n:
            alone = classes.take(slice(n, None))
            wanted = alone.target - shortfall
            sizes = required_resistance(edition, alone, inputs.method, wanted, seed=inputs.seed)
            rows = situation[n:][sizes > 0]
            floor[rows] = inputs.take(rows).assess(edition, sizes[sizes > 0]).beta
        return floor

    @cached_property
    def found(self) -> Calibration:
        try:
            return calibrate(self.task)
        except NotIdentifiable as error:
            raise InputError([unidentifiable(self.scenario, error.ambiguity)]) from None

    @cached_property
    def optimum(self) -> Trial:
        return self.trial(self.found.optimum)

    @cached_property
    def rounded(self) -> Trial:
        return self.trial(self.found.rounded)

    @cached_property
    def linearised(self) -> tuple[Trial, Array]:
        """The approximation's edition, and the β that it predicts."""
        values, predicted = linearised(self.task, self.found)
        return self.trial(values), predicted

    def trial(self, values: Array) -> Trial:
        return Trial(self.task.members.edition_at(values), self.inputs)

    @cached_property
    def doubts(self) -> list[str]:
        """What a reader must know before using the factors."""
        found, counted = self.found, self.found.objective.criteria.counted
        if found.unreachable:
            return [_UNREACHABLE]
        doubts: list[str] = [] if found.converged else [_NOT_CONVERGED]
        doubts += self._limits()
        doubts += self._exact_floor()
        if not found.searched:
            doubts.append(_CUT_SHORT)
        wanted = self.inputs.portfolio.weight > 0
        if self.scenario.options.target == "situations":
            wanted &= np.isfinite(self.target)
        if left_out := (wanted & ~counted).sum():
            doubts.append(
                Status(f"situations with no finite β do not count ({left_out:,})", "left-out")
            )
        if doubtful := (self.optimum.assessment.status[counted] != OK).sum():
            sentence = f"situations that count have a missing or doubtful β ({doubtful:,})"
            doubts.append(Status(sentence, "doubtful-beta"))
        return doubts

    def _limits(self) -> list[str]:
        criteria = self.found.objective.criteria
        said: list[str] = []
        # A simulated β changes a little with every trial, so a floor cannot be held exactly.
        rough = 0.03 if self.inputs.method == SIMULATION else _BINDING
        trials = self.optimum, self.rounded
        betas = [trial.assessment.beta for trial in trials]
        sizes = [trial.design.nominal_resistance for trial in trials]
        for limit, code, excess, (optimum, rounded), near in (
            ("the floor on β", "floor", criteria.shortfall, betas, rough),
            ("the limit on size", "size", criteria.overshoot, sizes, _BINDING),
        ):
            if excess(optimum, -near).any():
                said.append(Status(f"cannot keep {limit}", f"breaks-{code}"))
                continue
            if excess(optimum, near).any():
                said.append(Status(f"held by {limit}", f"held-by-{code}"))
            if excess(rounded).any():
                said.append(Status(f"no set on the step keeps {limit}", f"step-breaks-{code}"))
        return said

    def exact_shortfall(self, trial: Trial) -> Array:
        """Return how far each exact β is below its floor, where it has a say in the verdict."""
        inputs, floor = self.inputs, self.found.objective.criteria.floor
        if not (inputs.exact_check and np.isfinite(floor).any()):
            return np.zeros(len(floor))
        decides = by_equation(inputs.portfolio, inputs.method, trial.assessment.beta)
        short = np.subtract(
            floor, trial.exact_beta, out=np.zeros(len(floor)), where=np.isfinite(floor)
        )
        return np.where(~decides & (short > _EXACT_ALLOWANCE), short, 0.0)

    @cached_property
    def fails_exact_floor(self) -> bool:
        return any(self.exact_shortfall(trial).any() for trial in (self.optimum, self.rounded))

    @cached_property
    def by_exact_floor(self) -> tuple[Trial | None, Trial | None]:
        """The optimum and the rounded set that keep the floors by exact β, if they are needed.

        β rises with R_n by any method, so a floor on exact β is a floor on the first method's β
        at the R_n that just keeps it. The objective stays the first method's.
        """
        if not self.fails_exact_floor:
            return None, None
        task, inputs = self.task, self.inputs
        edition, floor = task.members.edition, task.criteria.floor
        decides = by_equation(inputs.portfolio, inputs.method, self.optimum.assessment.beta)
        wanted = np.where(np.isfinite(floor) & ~decides, floor, np.nan)
        sizes = required_resistance(edition, inputs.portfolio, EXACT_BETA, wanted, seed=inputs.seed)
        if (np.isnan(sizes) & np.isfinite(wanted)).any():
            return None, None
        equivalent = inputs.assess(edition, np.nan_to_num(sizes)).beta
        raised = np.where(sizes > 0, np.fmax(floor, equivalent), floor)
        try:
            found = calibrate(replace(task, criteria=replace(task.criteria, floor=raised)))
        except NotIdentifiable:
            return None, None
        optimum, rounded = (
            None if self.exact_shortfall(trial).any() else trial
            for trial in map(self.trial, (found.optimum, found.rounded))
        )
        return optimum, rounded

    def _exact_floor(self) -> list[str]:
        if not self.fails_exact_floor:
            return []
        trial = self.rounded if self.exact_shortfall(self.rounded).any() else self.optimum
        row = self.exact_shortfall(trial).argmax()
        cure = (
            "other factors keep it"
            if any(self.by_exact_floor)
            else "no factors were found that keep it"
        )
        sentence = (
            f"exact β is {trial.exact_beta[row]:.2f}, below the floor of "
            f"{self.found.objective.criteria.floor[row]:.3g}, and {cure}"
        )
        return [Status(sentence, "fails-exact")]

    def status(self, name: str) -> str:
        """Return ``ok``, or what a reader must know about one free factor."""
        return joined(*self.doubts, self.held(name) or OK)

    def held(self, name: str) -> str:
        """Return the bound that holds a free factor, or a blank."""
        objective, index = self.found.objective, self.position(name)
        value = self.found.optimum[index]
        if value >= objective.upper[index]:
            return _ON_UPPER_BOUND
        if value <= self.task.lower[index]:
            return _ON_LOWER_BOUND
        return _HELD_AT_ZERO if value <= objective.lower[index] else ""

    def position(self, name: str) -> int:
        """Return which unknown a free factor is."""
        return next(index for index, group in enumerate(self.scenario.groups) if name in group)


def runs(results: Results) -> list[Run]:
    """Return the main scenario, then the others. Use it through ``results.shared``."""
    inputs = inputs_of(results)
    return [Run(scenario, inputs) for scenario in scenarios(results.study)]
