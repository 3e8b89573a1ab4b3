"""Any limit state over named, possibly correlated variables: FORM, SORM and simulation."""

from betareview.reliability.limit_states.design_point import FirstOrder, form, sorm
from betareview.reliability.limit_states.model import Estimate, LimitState
from betareview.reliability.limit_states.nataf import CorrelationError
from betareview.reliability.limit_states.simulation import Simulated, simulate

__all__ = [
    "CorrelationError",
    "Estimate",
    "FirstOrder",
    "LimitState",
    "Simulated",
    "form",
    "simulate",
    "sorm",
]
