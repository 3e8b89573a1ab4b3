"""Design situations, as arrays with one row each."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.intp] | NDArray[np.bool_] | slice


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
    situations: NDArray[np.object_]
    resistance: NDArray[np.intp]
    effects: NDArray[np.float64]
    target: NDArray[np.float64]
    weight: NDArray[np.float64]
    serviceability: NDArray[np.bool_]

    def __len__(self) -> int:
        return len(self.situations)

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
