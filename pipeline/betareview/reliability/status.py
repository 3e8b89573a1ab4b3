"""What a solver says about its result, and the cross-check of FORM."""

import numpy as np
from numpy.typing import ArrayLike

from betareview.reliability.arrays import Flags

OK = "ok"
IMPOSSIBLE = "failure is impossible"
CERTAIN = "failure is certain"
NOT_CONVERGED = "FORM did not converge"
TOO_SAFE = "the failure probability is too small to compute"
TOO_UNSAFE = "the failure probability is too near 1 to compute"
STRONG_CURVATURE = "the limit state is too strongly curved for SORM"
SORM_INVALID = "the SORM formula does not hold at this curvature"
INACCURATE = "integration did not reach its accuracy"
IMPRECISE = "simulation did not reach its precision"

# The largest difference in β between FORM and an independent method that passes unremarked.
TOLERANCE = 0.1


def differs(beta: ArrayLike, independent: ArrayLike) -> Flags:
    """Return where two indices are more than 0.1 apart. A missing one differs from nothing."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.abs(np.subtract(beta, independent)) > TOLERANCE)


def difference(independent: float, method: str, checked: str = "FORM") -> str:
    """Return the status of a result that ``differs`` from an independent method's."""
    found = {np.inf: "finds no failure", -np.inf: "finds failure certain"}.get(
        independent, f"gives β = {independent:.2f}"
    )
    return f"{checked} differs by more than {TOLERANCE} from {method}, which {found}"


def joined(*statuses: str) -> str:
    """Return one status that gives every reason, or "ok" if there is none."""
    return "; ".join(dict.fromkeys(status for status in statuses if status != OK)) or OK
