"""Each scenario's calibration, done once and only as far as a table needs it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from betareview.analyses.results import Results
from betareview.analyses.review.inputs import inputs_of
from betareview.errors import InputError
from betareview.reliability.arrays import Array
from betareview.reliability.status import OK, joined
from betareview.standards.assess import Assessment
from betareview.standards.calibration.linearised import linearised
from betareview.standards.calibration.objective import Aim
from betareview.standards.calibration.procedure import Calibration, NotIdentifiable, Task, calibrate
from betareview.standards.design import Design, design
from betareview.standards.editions import Edition
from betareview.study.checks.calibration import unidentifiable
from betareview.study.inputs.calibration import Scenario, scenarios
from betareview.study.inputs.review import ReviewInputs

# The search aims just inside a limit, so one this near is binding.
_BINDING = 1e-4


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
        aim = Aim(
            self.target,
            inputs.portfolio.weight,
            floor,
            self.existing.design.nominal_resistance,
            options.largest_change or np.inf,
            options.shortfall_weight,
        )
        lower, upper = np.array([scenario.bounds(group) for group in scenario.groups]).T
        members = scenario.members(inputs)
        return Task(members, aim, lower, upper, options.step, inputs.method, inputs.seed)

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
        found, counted = self.found, self.found.objective.aim.counted
        if found.unreachable:
            return ["did not converge: the target is out of reach, so sizes change without limit"]
        doubts = [] if found.converged else ["did not converge"]
        doubts += self._limits()
        if not found.searched:
            doubts.append("the search for the rounded set was cut short, so a better may exist")
        wanted = self.inputs.portfolio.weight > 0
        if self.scenario.options.target == "situations":
            wanted &= np.isfinite(self.target)
        if left_out := (wanted & ~counted).sum():
            doubts.append(f"situations with no finite β do not count ({left_out:,})")
        if doubtful := (self.optimum.assessment.status[counted] != OK).sum():
            doubts.append(f"situations that count have a missing or doubtful β ({doubtful:,})")
        return doubts

    def _limits(self) -> list[str]:
        aim, said = self.found.objective.aim, []
        # A simulated β changes a little with every trial, so a floor cannot be held exactly.
        rough = 0.03 if self.inputs.method == "simulation" else _BINDING
        trials = self.optimum, self.rounded
        betas = [trial.assessment.beta for trial in trials]
        sizes = [trial.design.nominal_resistance for trial in trials]
        for limit, excess, (optimum, rounded), near in (
            ("the floor on β", aim.shortfall, betas, rough),
            ("the limit on size", aim.overshoot, sizes, _BINDING),
        ):
            if excess(optimum, -near).any():
                said.append(f"cannot keep {limit}")
                continue
            if excess(optimum, near).any():
                said.append(f"held by {limit}")
            if excess(rounded).any():
                said.append(f"no set on the step keeps {limit}")
        return said

    def status(self, name: str) -> str:
        """Return ``ok``, or what a reader must know about one free factor."""
        objective = self.found.objective
        index = self.position(name)
        value, doubts = self.found.optimum[index], list(self.doubts)
        if value >= objective.upper[index]:
            doubts.append("on its upper bound")
        elif value <= self.task.lower[index]:
            doubts.append("on its lower bound")
        elif value <= objective.lower[index]:
            doubts.append("held at 0, below which a load factor or φ would be negative")
        return joined(*doubts)

    def position(self, name: str) -> int:
        """Return which unknown a free factor is."""
        return next(index for index, group in enumerate(self.scenario.groups) if name in group)


def runs(results: Results) -> list[Run]:
    """Return the main scenario, then the others. Use it through ``results.shared``."""
    inputs = inputs_of(results)
    return [Run(scenario, inputs) for scenario in scenarios(results.study)]
