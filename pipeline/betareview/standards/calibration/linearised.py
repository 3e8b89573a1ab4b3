"""The linearised least squares of Vrouwenvelder and Siemes, Appendix 3."""

from dataclasses import dataclass, replace

import numpy as np

from betareview.reliability.arrays import Array
from betareview.standards.calibration.design_points import design_points
from betareview.standards.calibration.procedure import Calibration, Task
from betareview.standards.calibration.search import minima


@dataclass(frozen=True)
class Tangent:
    """β predicted from the existing design, with its α, μ and σ held constant.

    Z is linear in the resistance and the actions, and 0 at the design point, so Equation 3.10
    is β = β₀ + (Σ γ·S_n − φ·R_n) ÷ σ*(Z), with R_n that of the existing member.

    Attributes:
        beta: β₀, (n,).
        nominal_resistance: R_n, (n,).
        per_sigma: 1 ÷ σ*(Z), (n,).
    """

    beta: Array
    nominal_resistance: Array
    per_sigma: Array

    def __call__(self, effect: Array, phi: Array) -> tuple[Array, Array, Array]:
        """Return β, and its derivatives by the factored effect and by φ."""
        beta = self.beta + (effect - phi * self.nominal_resistance) * self.per_sigma
        return beta, self.per_sigma, -self.nominal_resistance * self.per_sigma


def linearised(task: Task, exact: Calibration) -> tuple[Array, Array]:
    """Return the approximation's factors under the same limits, and the β it predicts for them.

    With one combination and no limits, they are the solution of Equation 3.13.

    The first has a value for each free factor, and the second for each situation.
    """
    members, existing = task.members, task.criteria.existing
    size = existing + members.offset
    beta, slope = task.corrected(exact.curves, existing).at(np.log(size))
    # ∂β/∂R_n = (R*/R_n) ÷ σ*(Z). Taking σ* from that slope serves every method, not FORM alone.
    _, ratios = design_points(members.edition, members.portfolio, existing)
    at_design_point = np.where(ratios[:, 0] > 0, ratios[:, 0], 1.0)
    tangent = Tangent(beta, existing, slope / size / at_design_point)

    values = minima(replace(exact.objective, response=tangent), task.seed)[0].values
    phi = members.cells(values).phi
    predicted = tangent(members.nominal_resistance(values) * phi, phi)[0]
    return values, np.where(exact.curves.known, predicted, np.nan)
