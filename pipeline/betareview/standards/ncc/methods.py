"""A product, and the values that one edition of the NCC assesses it with."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from betareview.standards.models import Moments
from betareview.standards.ncc.combined_actions import CombinedActions
from betareview.standards.ncc.single_actions import Equivalent, SingleAction

WINDS = ("wind", "cyclonic wind")


@dataclass(frozen=True)
class Product:
    """A component whose capacity factor is sought.

    Attributes:
        name: As the study calls it.
        resistance: Its resistance model, before the method's limits are applied.
        actions: The actions that are relevant to it.
        creep: Whether it creeps as timber does.
        load_duration: Action → the load duration factor of its design rule, where that is not 1.
        equivalent: The Deemed-to-Satisfy product that sets its targets.
        lowest_targets: Whether to show the lowest targets that such a product could justify.
        proposed_phi: The capacity factor to be judged.
        nominal: The nominal resistance, for φ·R_n.
        doubt: Why the resistance model cannot be relied on; blank if it can.
    """

    name: str
    resistance: Moments
    actions: tuple[str, ...]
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


@dataclass(frozen=True)
class Case:
    """One action of the averaging method.

    Attributes:
        action: Its annual model.
        gamma: Its load factor.
        target: Its tabulated target.
        creep_target: The same for a product that creeps.
        counts_as: The action that it stands for, of those that an average must hold; or blank.
    """

    action: Moments
    gamma: float
    target: float
    creep_target: float
    counts_as: str = ""


@dataclass(frozen=True)
class Averaging:
    """NCC 2019 and 2022: φ is the average of the φ for each action acting alone.

    Attributes:
        limits: On V_R.
        allowance: How far below the table an equivalent product may take a target.
        cases: By the name of the action.
    """

    limits: Limits
    allowance: float
    cases: Mapping[str, Case]

    def alone(self, product: Product, action: str, *, approximate: bool = False) -> SingleAction:
        """Return one action as it acts on a product."""
        case = self.cases[action]
        duration = product.load_duration.get(action, 1.0)
        return SingleAction(case.action, case.gamma, duration, approximate)

    def tabulated_target(self, product: Product, action: str) -> float:
        case = self.cases[action]
        return case.creep_target if product.creep else case.target

    def equivalent_beta(self, product: Product, alone: SingleAction) -> float:
        """Return β of the product's Deemed-to-Satisfy equivalent; NaN if it has none."""
        if product.equivalent is None:
            return math.nan
        return alone.beta(self.limits.raised(product.equivalent.resistance), product.equivalent.phi)

    def target(self, product: Product, action: str, alone: SingleAction) -> float:
        """Return the target by BV1(b)(iii)."""
        tabulated = self.tabulated_target(product, action)
        lowest = round(tabulated - self.allowance, 12)
        if product.equivalent is not None:
            return max(self.equivalent_beta(product, alone), lowest)
        return lowest if product.lowest_targets else tabulated

    def omitted(self, actions: Iterable[str]) -> list[str]:
        """Return the actions that an average must hold and these leave out, BV1(b)(i)."""
        held = {"", *(self.cases[action].counts_as for action in actions)}
        required = dict.fromkeys(case.counts_as for case in self.cases.values())
        return [action for action in required if action not in held]


@dataclass(frozen=True)
class Search:
    """The mixes of one class of combination in which one action leads.

    Attributes:
        case: The class: gravity, additive or reversal.
        leading: The action that takes its annual maximum.
        symbol: The symbol of the third action of a mix; blank where only G and Q act.
        combinations: The name of each row of ``mixes.factors``.
        mixes: The models, factors, region and target.
    """

    case: str
    leading: str
    symbol: str
    combinations: tuple[str, ...]
    mixes: CombinedActions


@dataclass(frozen=True)
class Combining:
    """NCC 2025: φ is the least over every mix of actions.

    Attributes:
        limits: On V_R.
        searches: For every action that the code or the study has a model of.
        winds: The wind regions to search; none, to follow each product's actions.
        unsearched: The classes of combination that the study leaves out.
    """

    limits: Limits
    searches: tuple[Search, ...]
    winds: tuple[str, ...] = ()
    unsearched: tuple[str, ...] = ()

    def searches_for(self, product: Product) -> list[Search]:
        """Return those of imposed action, of wind, and of the product's other actions."""
        named = [action for action in WINDS if action in product.actions]
        winds = self.winds or (named or WINDS)[:1]
        leading = {"imposed", *winds, *set(product.actions).difference(WINDS)}
        return [search for search in self.searches if search.leading in leading]


Method = Averaging | Combining
