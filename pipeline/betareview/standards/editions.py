"""An edition of a standard: its design rules, and the models it is assessed with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from betareview.reliability.arrays import Array, Flags, Indices, Texts
from betareview.reliability.formula import Formula
from betareview.standards.models import ActionModel, Model

Factor = float | Formula
"""A load or capacity factor: a number, or a formula over the edition's named factors."""

PHI, GAMMA_M = "phi", "gamma_m"


@dataclass(frozen=True)
class Edition:
    """One set of design rules.

    Attributes:
        name: As the study calls it.
        combinations: Combination → action → load factor. A missing action has the factor 0.
        capacity_factors: Resistance → φ.
        actions: Action → its model.
        resistances: Resistance → its model.
        factors: The named factors that formulas use.
        nominal_loads: Action → the load it tells designers to assume ÷ that in the situations.
        serviceability: The combinations for serviceability; the others are for ultimate states.
        load_effects: Resistance → the model uncertainty θ_E of the whole net effect on it.
        load_durations: Resistance → action → the load duration factor, where it is given.
        serviceability_factors: Resistance → φ for serviceability, where that has its own.
        by_gamma_m: The resistances whose factor was given as γ_M = 1/φ.
    """

    name: str
    combinations: Mapping[str, Mapping[str, Factor]]
    capacity_factors: Mapping[str, Factor]
    actions: Mapping[str, ActionModel]
    resistances: Mapping[str, Model]
    factors: Mapping[str, float] = field(default_factory=dict)
    nominal_loads: Mapping[str, float] = field(default_factory=dict)
    serviceability: frozenset[str] = frozenset()
    load_effects: Mapping[str, Model] = field(default_factory=dict)
    load_durations: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    serviceability_factors: Mapping[str, Factor] = field(default_factory=dict)
    by_gamma_m: frozenset[str] = frozenset()

    @property
    def models(self) -> dict[str, Any]:
        """The fields that say how a member really behaves, whatever it was designed to."""
        names = ("actions", "resistances", "load_effects", "load_durations")
        return {name: getattr(self, name) for name in names}

    def value(self, factor: Factor) -> float:
        """Return the number that a factor stands for in this edition."""
        return float(factor.evaluate(self.factors)) if isinstance(factor, Formula) else factor

    def load_factors(self, actions: Sequence[str]) -> Array:
        """Return γ, with a row for each combination and a column for each action."""
        return np.array(
            [
                [self.value(factors.get(action, 0.0)) for action in actions]
                for factors in self.combinations.values()
            ]
        )

    def capacity_factor(self, resistance: str, *, serviceability: bool = False) -> Factor:
        """Return φ as typed; NaN for a limit state in which the resistance has none."""
        if serviceability and resistance in self.serviceability_factors:
            return self.serviceability_factors[resistance]
        return self.capacity_factors.get(resistance, np.nan)

    def phi(self, resistances: Sequence[str], *, serviceability: bool = False) -> Array:
        """Return φ for each resistance in one limit state."""
        typed = (self.capacity_factor(name, serviceability=serviceability) for name in resistances)
        return np.array([self.value(factor) for factor in typed])

    def given_as(self, resistance: str) -> str:
        """Return the column in which a resistance's factor was given: ``phi`` or ``gamma_m``."""
        return GAMMA_M if resistance in self.by_gamma_m else PHI

    def nominal_scales(self, actions: Sequence[str]) -> Array:
        """Return the edition's multiplier on each action's nominal effect; 1 where it has none."""
        return np.array([self.nominal_loads.get(name, 1.0) for name in actions])

    def durations(self, resistances: Sequence[str], actions: Sequence[str]) -> Array:
        """Return the load duration factor, by resistance and action; 1 where none is given."""
        given = [self.load_durations.get(name, {}) for name in resistances]
        return np.array([[row.get(action, 1.0) for action in actions] for row in given])

    def permanent(self, actions: Sequence[str]) -> Flags:
        """Return which of the actions are permanent."""
        return np.array([self.actions[name].permanent for name in actions])

    def combination_names(self, positions: Indices) -> Texts:
        """Return the name of the combination at each position."""
        return np.array(list(self.combinations), dtype=object)[positions]

    def with_factors(self, values: Mapping[str, float]) -> Self:
        """Return the edition with some of its named factors changed."""
        return replace(self, factors={**self.factors, **values})

    def evaluated(self) -> Self:
        """Return the edition with every formula replaced by its value."""
        return replace(
            self,
            combinations={
                name: {action: self.value(factor) for action, factor in factors.items()}
                for name, factors in self.combinations.items()
            },
            capacity_factors={name: self.value(phi) for name, phi in self.capacity_factors.items()},
            serviceability_factors={
                name: self.value(phi) for name, phi in self.serviceability_factors.items()
            },
        )
