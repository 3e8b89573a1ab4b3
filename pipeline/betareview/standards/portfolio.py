"""Design situations, as arrays with one row each."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from betareview.reliability.arrays import Array, Flags, Indices, Texts

Rows = Indices | Flags | slice


@dataclass(frozen=True)
class Portfolio:
    """The members that a standard is tried on.

    Attributes:
        actions: The names of the columns of ``effects``.
        resistances: The names that ``resistance`` indexes.
        situations: The name of each situation.
        resistance: Its resistance.
        effects: The nominal effect of each action on it; negative where the action opposes.
        target: Its target β over the reference period, or NaN.
        weight: Its share of the building stock, on any scale.
        serviceability: Whether it is a serviceability limit state.
    """

    actions: tuple[str, ...]
    resistances: tuple[str, ...]
    situations: Texts
    resistance: Indices
    effects: Array
    target: Array
    weight: Array
    serviceability: Flags

    def __len__(self) -> int:
        return len(self.situations)

    @property
    def resistance_names(self) -> Texts:
        """The name of each situation's resistance."""
        return np.array(self.resistances, dtype=object)[self.resistance]

    def take(self, rows: Rows) -> Self:
        """Return some of the situations; an index may repeat."""
        return replace(
            self,
            situations=self.situations[rows],
            resistance=self.resistance[rows],
            effects=self.effects[rows],
            target=self.target[rows],
            weight=self.weight[rows],
            serviceability=self.serviceability[rows],
        )
