"""What a solver says about its result, and the cross-check of FORM."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtri_exp

from betareview.reliability.arrays import Array, Flags

OK = "ok"
IMPOSSIBLE = "failure is impossible"
CERTAIN = "failure is certain"
NOT_CONVERGED = "FORM did not converge"
NO_FAILURE = "no failure was found: it is impossible, or too rare to compute"
NO_SURVIVAL = "no safe outcome was found: failure is certain, or too nearly so to compute"
SEVERAL_POINTS = "there are several design points, and β counts only the nearest"
CORNER = "the design point is at a corner or a jump of the limit state, where FORM is unreliable"
UNDEFINED_AT_MEDIAN = "the limit state is undefined at the median values"
UNDEFINED = "the limit state is undefined for some values, which are counted as failures"
NOT_A_NUMBER = "a nominal value is missing or infinite"
TOO_SAFE = "the failure probability is too small to compute"
TOO_UNSAFE = "the failure probability is too near 1 to compute"
STRONG_CURVATURE = "the limit state is too strongly curved for SORM"
SORM_INVALID = "the SORM formula does not hold at this curvature"
INACCURATE = "integration did not reach its accuracy"
IMPRECISE = "simulation did not reach its precision"
INCONSISTENT = "two ways of sampling disagree, so the simulation may have missed failures"
NO_MOMENTS = "a part has no finite mean or variance under its power"

# The largest difference in β between FORM and an independent method that passes unremarked.
TOLERANCE = 0.1
# Not much further out, probabilities underflow and only FORM still has a β.
_LARGEST = 30.0
# Design points whose directions have a larger cosine than this count as one.
SAME_DIRECTION = 0.9


def differs(beta: ArrayLike, independent: ArrayLike) -> Flags:
    """Return where two indices are more than 0.1 apart. A missing one differs from nothing."""
    first, second = (np.clip(index, -_LARGEST, _LARGEST) for index in (beta, independent))
    return np.asarray(np.abs(first - second) > TOLERANCE)


def rivalled(distances: Array) -> Flags:
    """Return where further design points would together move β by more than 0.1.

    ``distances`` has a row for each distinct design point, and is inf where there is none.
    """
    together = np.minimum(np.logaddexp.reduce(log_ndtr(-distances), axis=0), 0.0)
    return differs(distances.min(axis=0), -ndtri_exp(together))


def difference(independent: float, method: str, checked: str = "FORM") -> str:
    """Return the status of a result that ``differs`` from an independent method's."""
    found = {np.inf: "finds no failure", -np.inf: "finds failure certain"}.get(
        independent, f"gives β = {independent:.2f}"
    )
    return f"{checked} differs by more than {TOLERANCE} from {method}, which {found}"


def joined(*statuses: str) -> str:
    """Return one status that gives every reason, or "ok" if there is none."""
    return "; ".join(dict.fromkeys(status for status in statuses if status != OK)) or OK
