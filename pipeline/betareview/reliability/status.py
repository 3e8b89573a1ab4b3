"""What a solver says about its result, and the cross-check of FORM."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtri_exp

from betareview.reliability.arrays import Array, Flags
from betareview.status_codes import OK as OK
from betareview.status_codes import Status, declare
from betareview.status_codes import joined as joined

IMPOSSIBLE = declare("impossible", "failure is impossible")
CERTAIN = declare("certain", "failure is certain")
NOT_CONVERGED = declare("not-converged", "FORM did not converge")
NO_FAILURE = declare("no-failure", "no failure was found: it is impossible, or too rare to compute")
NO_SURVIVAL = declare(
    "no-survival", "no safe outcome was found: failure is certain, or too nearly so to compute"
)
SEVERAL_POINTS = declare(
    "several-points", "there are several design points, and β counts only the nearest"
)
CORNER = declare(
    "corner",
    "the design point is at a corner or a jump of the limit state, where FORM is unreliable",
)
UNDEFINED_AT_MEDIAN = declare(
    "undefined-at-median", "the limit state is undefined at the median values"
)
UNDEFINED = declare(
    "undefined", "the limit state is undefined for some values, which are counted as failures"
)
NOT_A_NUMBER = declare("not-a-number", "a nominal value is missing or infinite")
TOO_SAFE = declare("too-safe", "the failure probability is too small to compute")
TOO_UNSAFE = declare("too-unsafe", "the failure probability is too near 1 to compute")
STRONG_CURVATURE = declare("strong-curvature", "the limit state is too strongly curved for SORM")
SORM_INVALID = declare("sorm-invalid", "the SORM formula does not hold at this curvature")
INACCURATE = declare("inaccurate", "integration did not reach its accuracy")
IMPRECISE = declare("imprecise", "simulation did not reach its precision")
INCONSISTENT = declare(
    "inconsistent", "two ways of sampling disagree, so the simulation may have missed failures"
)
NO_MOMENTS = declare("no-moments", "a part has no finite mean or variance under its power")
NEGATIVE_LOAD = declare(
    "negative-load",
    "a load has a negative mean or median over this period, so the closed form gives no β",
)
DIFFERS = "differs-from-exact"

# The largest difference in β between FORM and an independent method that passes unremarked.
TOLERANCE = 0.1
# Not much further out, probabilities underflow and only FORM still has a β.
_LARGEST_BETA = 30.0
# Design points whose directions have a larger cosine than this count as one.
SAME_DIRECTION = 0.9


def differs(beta: ArrayLike, independent: ArrayLike) -> Flags:
    """Return where two indices are more than 0.1 apart. A missing one differs from nothing."""
    first, second = (np.clip(index, -_LARGEST_BETA, _LARGEST_BETA) for index in (beta, independent))
    return np.asarray(np.abs(first - second) > TOLERANCE)


def other_points_matter(distances: Array) -> Flags:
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
    sentence = f"{checked} differs by more than {TOLERANCE} from {method}, which {found}"
    return Status(sentence, DIFFERS)
