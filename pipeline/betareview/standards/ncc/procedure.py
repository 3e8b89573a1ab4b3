"""A product, what a procedure of the Verification Method must offer, and what it finds."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from betareview.reliability.status import OK, joined
from betareview.standards.models import Moments
from betareview.standards.ncc.single_actions import Equivalent
from betareview.standards.ncc.working import ActionStep, CaseFactor, EquivalenceStep, MixStep
from betareview.status_codes import Status, declare

WINDS = ("wind", "cyclonic wind")

_ABOVE_ONE = declare("phi-above-one", "φ is above 1, so check the nominal resistance")


@dataclass(frozen=True)
class Product:
    """A component whose capacity factor is sought.

    Attributes:
        name: As the study calls it.
        resistance: Its resistance model, before the method's limits are applied.
        actions: The actions that are relevant to it.
        winds: The winds of the regions that it is for, where a procedure tells regions apart.
        creep: Whether it creeps as timber does.
        load_duration: Action → the load duration factor of its design rule, where that is not 1.
        equivalent: The Deemed-to-Satisfy product that it is compared with.
        lowest_targets: Whether to show the lowest targets that such a product could justify.
        proposed_phi: The capacity factor to be judged.
        nominal: The nominal resistance, for φ·R_n.
        doubt: Why the resistance model cannot be relied on; blank if it can.
    """

    name: str
    resistance: Moments
    actions: tuple[str, ...]
    winds: tuple[str, ...] = WINDS[:1]
    creep: bool = False
    load_duration: Mapping[str, float] = field(default_factory=dict)
    equivalent: Equivalent | None = None
    lowest_targets: bool = False
    proposed_phi: float = math.nan
    nominal: float = math.nan
    doubt: str = ""


@dataclass(frozen=True)
class Limits:
    """The range of V_R that the method covers, BV1(a)."""

    least: float
    largest: float

    def raised(self, resistance: Moments) -> Moments:
        """Return the resistance as the method takes it."""
        return Moments(resistance.bias, max(resistance.cov, self.least))

    def exceeded(self, resistance: Moments) -> bool:
        # Parts of 0.24 and 0.32 are at the limit, whatever the last bit of their sum says.
        return round(resistance.cov, 12) > self.largest

    def disqualifications(self, product: Product) -> Iterator[str]:
        """Yield the reasons for which no procedure can show that a product complies."""
        if self.exceeded(product.resistance):
            limit = f"the method's limit of {self.largest:.2f}"
            sentence = f"the CoV of resistance is above {limit}, so the method does not apply"
            yield Status(sentence, "cov-above-limit")
        if product.doubt:
            yield product.doubt


@dataclass(frozen=True)
class ProductAssessment:
    """A product under one edition.

    Attributes:
        cases: φ for each case. The last is the average or the governing one.
        disqualifications: Why the result does not show compliance; empty if it does.
        alone: The working for each action, where the procedure takes them one at a time.
        together: The working for each search over mixes, where it combines them.
    """

    procedure: "Procedure"
    product: Product
    cases: tuple[CaseFactor, ...]
    disqualifications: tuple[str, ...]
    alone: tuple[ActionStep, ...] = ()
    together: tuple[MixStep, ...] = ()

    @property
    def code(self) -> str:
        return self.procedure.code

    @property
    def resistance(self) -> Moments:
        """The resistance as the method takes it."""
        return self.procedure.limits.raised(self.product.resistance)

    @property
    def outcome(self) -> CaseFactor:
        """The average or the governing case."""
        return self.cases[-1]

    @property
    def phi(self) -> float:
        """The largest capacity factor; NaN if none will do."""
        return self.outcome.phi

    @property
    def limit(self) -> float:
        """φ to 12 decimals, so that rounding cannot fail a product against its own equivalent."""
        return round(self.phi, 12)

    @property
    def complies(self) -> bool | None:
        """Whether the proposed φ is within the limit; None with no such φ, or if disqualified."""
        if self.disqualifications or math.isnan(self.product.proposed_phi):
            return None
        return self.product.proposed_phi <= self.limit

    @property
    def phi_rounded(self) -> float:
        """The largest capacity factor of two decimals."""
        return rounded_down(self.phi)


class Procedure(Protocol):
    """One edition's way from a resistance model to a capacity factor."""

    @property
    def code(self) -> str:
        """The edition, such as ``ncc-2025``."""

    @property
    def limits(self) -> Limits:
        """The range of V_R that it covers."""

    @property
    def actions(self) -> tuple[str, ...]:
        """Every action that it can assess a product for, in the order of its tables."""

    def actions_of(self, product: Product) -> tuple[str, ...]:
        """Return the actions that it assesses this product for."""

    def tabulated(self, action: str) -> Mapping[str, float]:
        """Return an action's own ``load_factor``, ``target`` and ``creep_target``, if any."""

    def assess(self, product: Product) -> ProductAssessment:
        """Return the capacity factor of a product, with its working."""

    def unit_phi(self, product: Product, cov: float) -> float:
        """Return φ ÷ bias for a product if its V_R were ``cov``. Its targets stay as they are."""

    def equivalence(self, product: Product) -> tuple[EquivalenceStep, ...]:
        """Return the comparison with a Deemed-to-Satisfy product, mix by mix.

        It is empty if there is no such product, or if the procedure uses it to set the targets.
        """


def with_further_actions(procedure: Procedure, product: Product) -> Iterator[tuple[str, Product]]:
    """Yield each action of B1P1(3) that a product is not assessed for, and the product with it."""
    for action in (*WINDS, "snow", "earthquake"):
        winds = (*product.winds, action) if action in WINDS else product.winds
        wider = replace(product, actions=(*product.actions, action), winds=winds)
        if procedure.actions_of(wider) != procedure.actions_of(product):
            yield action, wider


def rounded_down(phi: float) -> float:
    """Return the largest capacity factor of two decimals that does not exceed this one."""
    return float(np.floor(np.round(100 * phi, 10)) / 100)


def status_of(remarks: Iterable[str], phi: float) -> str:
    """Return the status of a capacity factor."""
    return joined(*filter(None, remarks), _ABOVE_ONE if 1 < phi < math.inf else OK)
