"""A component once its settings and rows have been checked."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from betareview.reliability.distributions import Distribution, distribution
from betareview.reliability.formula import Formula
from betareview.reliability.formula.definitions import DefinedFormula
from betareview.reliability.limit_states import LimitState
from betareview.reliability.load_processes import Process, RepeatedCase
from betareview.study.sections.components.options import ComponentOptions
from betareview.study.sections.models import DAYS_IN_YEAR


@dataclass(frozen=True, kw_only=True)
class Variable:
    """A row of ``variables``. A number that is not given is NaN; ``sd`` governs ``cov``."""

    description: str
    unit: str
    distribution: str
    mean: float
    sd: float
    cov: float = math.nan
    nominal: float
    lower: float = math.nan
    upper: float = math.nan
    dof: float = math.nan
    maximum_of: float = 1.0
    rate: float
    days: float
    source: str
    clause: str
    evidence: str
    note: str

    @property
    def spread(self) -> float:
        """The standard deviation, however it was given."""
        if not math.isnan(self.sd):
            return self.sd
        return 0.0 if math.isnan(self.cov) else abs(self.mean) * self.cov

    @property
    def process(self) -> Process | None:
        """How it varies in time, if it does."""
        if math.isnan(self.rate):
            return None
        return Process(self.rate, math.inf if math.isnan(self.days) else self.days / DAYS_IN_YEAR)

    @cached_property
    def fitted(self) -> Distribution:
        """Its distribution. Raises ``DistributionError`` if there is none such."""
        shape = {"lower": self.lower, "upper": self.upper, "dof": self.dof}
        one = distribution(self.distribution, self.mean, self.spread, **shape)
        return one.maximum_of(self.maximum_of)


@dataclass(frozen=True)
class Component:
    """A limit state and its variables.

    Attributes:
        cases: The load cases of its design life; without a life, one case that has no name.
        sweep: The values that the swept parameter takes.
    """

    name: str
    options: ComponentOptions
    formula: DefinedFormula
    variables: Mapping[str, Variable]
    correlations: Mapping[tuple[str, str], float]
    cases: tuple[RepeatedCase, ...] = (RepeatedCase(""),)
    sweep: tuple[float, ...] = ()

    @property
    def processes(self) -> dict[str, Process]:
        """The variables of the limit state that vary in time."""
        return {
            name: process
            for name, variable in self.variables.items()
            if name in self.formula.names and (process := variable.process)
        }

    def distributions(self, case: RepeatedCase) -> dict[str, Distribution]:
        """Return the distribution of every variable in a load case."""
        return case.applied_to({name: row.fitted for name, row in self.variables.items()})

    def limit_state(self, case: RepeatedCase) -> LimitState:
        """Return the problem to solve for a load case, over the variables that the formula uses."""
        used = {
            name: fitted
            for name, fitted in self.distributions(case).items()
            if name in self.formula.names
        }
        correlations = {
            pair: correlation
            for pair, correlation in self.correlations.items()
            if all(name in used and used[name].sd > 0 for name in pair)
        }
        return LimitState(self.formula.evaluate, used, correlations)

    def at(self, parameter: str, value: float) -> Self:
        """Return the component with another mean for a variable, or a number for a definition."""
        if parameter in self.variables:
            changed = replace(self.variables[parameter], mean=value)
            return replace(self, variables={**self.variables, parameter: changed})
        definitions = self.formula.definitions | {parameter: Formula.parse(repr(value))}
        return replace(self, formula=DefinedFormula(self.formula.result, definitions))
