"""NCC 2019 (BV1, V2.1.1) and 2022 (B1V1, H1V1): φ for one action at a time."""

from dataclasses import dataclass
from typing import NamedTuple

from betareview.reliability import closed_forms
from betareview.standards.models import Moments
from betareview.standards.ncc.equation import required_ratio, required_ratio_approximate


class Equivalent(NamedTuple):
    """An equivalent Deemed-to-Satisfy product: its resistance and its capacity factor."""

    resistance: Moments
    phi: float


@dataclass(frozen=True)
class SingleAction:
    """One action of Table BV1.1, acting alone on a member designed for it.

    Attributes:
        action: Its annual model.
        gamma: Its load factor.
        load_duration: The factor k that the design rule applies to the nominal resistance for
            this action. It divides the bias (handbook Section 5.1).
        approximate: Whether to use Equation D.9, as the handbook's examples do, for Equation 1.
    """

    action: Moments
    gamma: float
    load_duration: float = 1.0
    approximate: bool = False

    def mean_ratio(self, resistance: Moments, phi: float) -> float:
        """Return mean resistance ÷ mean action = (γ/φ)·(bias_R/k) ÷ bias_S, BV1(b)(ii)."""
        return self.gamma / phi * resistance.bias / self.load_duration / self.action.bias

    def beta(self, resistance: Moments, phi: float) -> float:
        """Return the reliability index of a member designed with φ."""
        form = closed_forms.lognormal_approximate if self.approximate else closed_forms.lognormal
        return float(form(self.mean_ratio(resistance, phi), resistance.cov, 1.0, self.action.cov))

    def phi(self, resistance: Moments, target: float) -> float:
        """Return the capacity factor at which β equals the target."""
        ratio = required_ratio_approximate if self.approximate else required_ratio
        needed = float(ratio(target, resistance.cov, self.action.cov))
        return self.mean_ratio(resistance, 1.0) / needed
