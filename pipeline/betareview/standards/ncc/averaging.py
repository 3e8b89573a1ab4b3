"""The procedure of NCC 2019 (BV1) and 2022 (B1V1): the average of φ for each action alone."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import fmean

from betareview.standards.models import Moments
from betareview.standards.ncc.procedure import Limits, Product, ProductAssessment, status_of
from betareview.standards.ncc.single_actions import SingleAction
from betareview.standards.ncc.working import ActionStep, CaseFactor, EquivalenceStep
from betareview.status_codes import Status, declare

_UNJUSTIFIED = declare(
    "targets-unjustified",
    "the lowest targets need an equivalent Deemed-to-Satisfy product to justify them",
)


@dataclass(frozen=True)
class ActionCase:
    """One action of the averaging procedure.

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
    """A ``Procedure`` in which φ is the average of the φ for each action acting alone.

    Attributes:
        allowance: How far below the table an equivalent product may take a target.
        cases: By the name of the action.
    """

    code: str
    limits: Limits
    allowance: float
    cases: Mapping[str, ActionCase]

    @property
    def actions(self) -> tuple[str, ...]:
        return tuple(self.cases)

    def actions_of(self, product: Product) -> tuple[str, ...]:
        return tuple(action for action in self.cases if action in product.actions)

    def tabulated(self, action: str) -> Mapping[str, float]:
        case = self.cases[action]
        return {"load_factor": case.gamma, "target": case.target, "creep_target": case.creep_target}

    def assess(self, product: Product) -> ProductAssessment:
        disqualifications = list(self._disqualifications(product))
        steps = tuple(self._step(product, action) for action in self.actions_of(product))
        cases = [
            CaseFactor(
                step.case,
                step.target,
                step.phi,
                status_of(disqualifications, step.phi),
                step.phi_approximate,
                step.beta_proposed,
            )
            for step in steps
        ]
        if omitted := " and ".join(self._omitted(product)):
            sentence = f"the average omits {omitted} action, which the method requires"
            disqualifications.append(Status(sentence, "action-omitted"))
        phi, phi_approximate = fmean(s.phi for s in steps), fmean(s.phi_approximate for s in steps)
        average = CaseFactor(
            "average", math.nan, phi, status_of(disqualifications, phi), phi_approximate
        )
        return ProductAssessment(
            self, product, (*cases, average), tuple(disqualifications), alone=steps
        )

    def unit_phi(self, product: Product, cov: float) -> float:
        resistance = self.limits.raised(Moments(1.0, cov))
        cases = {action: self._alone(product, action) for action in self.actions_of(product)}
        return fmean(
            alone.phi(resistance, self._target(product, action, alone))
            for action, alone in cases.items()
        )

    def equivalence(self, product: Product) -> tuple[EquivalenceStep, ...]:
        return ()

    def _disqualifications(self, product: Product) -> Iterator[str]:
        yield from self.limits.disqualifications(product)
        if product.equivalent and self.limits.exceeded(product.equivalent.resistance):
            limit = f"the method's limit of {self.limits.largest:.2f}"
            sentence = f"the CoV of the Deemed-to-Satisfy product is above {limit}"
            yield Status(f"{sentence}, so it sets no target", "dts-cov-above-limit")
        if product.lowest_targets:
            yield _UNJUSTIFIED

    def _omitted(self, product: Product) -> list[str]:
        """Return the actions that an average must hold and this one leaves out, BV1(b)(i)."""
        held = {"", *(self.cases[action].counts_as for action in self.actions_of(product))}
        required = dict.fromkeys(case.counts_as for case in self.cases.values())
        return [action for action in required if action not in held]

    def _alone(self, product: Product, action: str, *, approximate: bool = False) -> SingleAction:
        case = self.cases[action]
        duration = product.load_duration.get(action, 1.0)
        return SingleAction(case.action, case.gamma, duration, approximate)

    def _tabulated_target(self, product: Product, action: str) -> float:
        case = self.cases[action]
        return case.creep_target if product.creep else case.target

    def _equivalent_beta(self, product: Product, alone: SingleAction) -> float:
        """Return β of the product's Deemed-to-Satisfy equivalent; NaN if it has none."""
        if product.equivalent is None:
            return math.nan
        return alone.beta(self.limits.raised(product.equivalent.resistance), product.equivalent.phi)

    def _target(self, product: Product, action: str, alone: SingleAction) -> float:
        """Return the target by BV1(b)(iii).

        It is the table's, or the equivalent product's β but no less than the table's − allowance.
        """
        tabulated = self._tabulated_target(product, action)
        lowest = round(tabulated - self.allowance, 12)
        if product.equivalent is not None:
            return max(self._equivalent_beta(product, alone), lowest)
        return lowest if product.lowest_targets else tabulated

    def _step(self, product: Product, action: str) -> ActionStep:
        resistance = self.limits.raised(product.resistance)
        alone, approximate = (
            self._alone(product, action),
            self._alone(product, action, approximate=True),
        )
        target, target_approximate = (
            self._target(product, action, each) for each in (alone, approximate)
        )
        phi = alone.phi(resistance, target)
        return ActionStep(
            case=action,
            load_factor=alone.gamma,
            action_bias=alone.action.bias,
            action_cov=alone.action.cov,
            load_duration=alone.load_duration,
            bias=resistance.bias / alone.load_duration,
            cov=resistance.cov,
            C_R=1 + resistance.cov**2,
            C_S=1 + alone.action.cov**2,
            tabulated_target=self._tabulated_target(product, action),
            dts_beta=self._equivalent_beta(product, alone),
            target=target,
            required_ratio=alone.mean_ratio(resistance, phi),
            phi=phi,
            beta_proposed=alone.beta(resistance, product.proposed_phi),
            dts_beta_approximate=self._equivalent_beta(product, approximate),
            target_approximate=target_approximate,
            phi_approximate=approximate.phi(resistance, target_approximate),
        )
