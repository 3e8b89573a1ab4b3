"""Design situations, as arrays with one row each."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from betareview.reliability.arrays import Array, Flags, Indices, Texts

Rows = Indices | Flags | slice


@dataclass(frozen=True)
class NccClasses:
    """What decides the minimum β of situations whose target is that of NCC 2025 B1P1.

    Attributes:
        gravity: Which actions of the portfolio are gravity actions.
        minima: (situations, 3) the minimum β of each of ``targets.NCC_CLASSES``; NaN where the
            situation has another target, or none.
        gravity_only: Where the member is designed for all its actions, but assessed without
            those that add to gravity.
    """

    gravity: Flags
    minima: Array
    gravity_only: Flags

    def take(self, rows: Rows) -> Self:
        return replace(self, minima=self.minima[rows], gravity_only=self.gravity_only[rows])


@dataclass(frozen=True)
class Portfolio:
    """The members that a standard is tried on.

    Attributes:
        actions: The names of the columns of ``effects``.
        resistances: The names that ``resistance`` indexes.
        situations: The name of each situation.
        resistance: The position of its resistance in ``resistances``.
        effects: (situations, actions) the nominal effects, in any one unit for each situation;
            negative where the action opposes.
        target: Its target β over the reference period, or NaN.
        weight: Its share of the building stock, on any scale.
        serviceability: Whether it is a serviceability limit state.
        classes: The classes of NCC 2025, if any target comes from there.
        level: Its importance level, 1 to 4, or 0 for none; if any situation has one.
    """

    actions: tuple[str, ...]
    resistances: tuple[str, ...]
    situations: Texts
    resistance: Indices
    effects: Array
    target: Array
    weight: Array
    serviceability: Flags
    classes: NccClasses | None = None
    level: Indices | None = None

    def __len__(self) -> int:
        return len(self.situations)

    @property
    def resistance_names(self) -> Texts:
        """The name of each situation's resistance."""
        return np.array(self.resistances, dtype=object)[self.resistance]

    @property
    def member(self) -> Indices:
        """A number for each situation's member, which is a resistance in one limit state."""
        return np.asarray(2 * self.resistance + self.serviceability)

    @property
    def limit_states(self) -> Texts:
        return np.asarray(
            np.array(["ultimate", "serviceability"], dtype=object)[1 * self.serviceability]
        )

    @property
    def under_ncc(self) -> Flags:
        """Which situations have a minimum of NCC 2025 as their target."""
        if self.classes is None:
            return np.zeros(len(self), dtype=bool)
        return np.asarray(np.isfinite(self.classes.minima[:, 0]))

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
            classes=self.classes and self.classes.take(rows),
            level=None if self.level is None else self.level[rows],
        )
