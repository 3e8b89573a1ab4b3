"""The inverse of an assessment: the nominal resistance that just reaches a given β."""

import numpy as np
from numpy.typing import NDArray

from betareview.standards.assess import assess
from betareview.standards.design import acting_effects
from betareview.standards.editions import Edition
from betareview.standards.portfolio import Portfolio

_WIDEST_SEARCH = 1e6  # times the adverse nominal effect; no real member is beyond it
_LARGEST_BETA = 1e3  # stands in for an infinite β, which a root finder cannot interpolate


def required_resistance(
    edition: Edition,
    portfolio: Portfolio,
    method: str,
    target: NDArray[np.float64],
    *,
    seed: int = 0,
) -> NDArray[np.float64]:
    """Return the R_n at which β reaches each target, erring on the safe side.

    It is 0 where the target is met with no resistance, and NaN where no resistance meets it (a
    normal resistance never passes β = 1/V_R) or the method fails on the way.
    """
    from scipy.optimize.elementwise import find_root

    def surplus(resistance: NDArray[np.float64], rows: NDArray[np.intp]) -> NDArray[np.float64]:
        found = assess(
            edition, portfolio.take(rows), method, nominal_resistance=resistance, seed=seed
        )
        return np.clip(found.beta, -_LARGEST_BETA, _LARGEST_BETA) - target[rows]

    required = np.full(len(portfolio), np.nan)
    rows = np.flatnonzero(np.isfinite(target))
    needs_none = surplus(np.zeros(len(rows)), rows) >= 0
    required[rows[needs_none]] = 0.0

    load = np.maximum(acting_effects(edition, portfolio), 0.0).sum(axis=1)
    low, high = np.zeros(len(portfolio)), 2 * load
    rows = short = rows[~needs_none & (load[rows] > 0)]
    while len(short := short[surplus(high[short], short) < 0]):
        low[short], high[short] = high[short], 4 * high[short]
        hopeless = short[high[short] > _WIDEST_SEARCH * load[short]]
        rows, short = np.setdiff1d(rows, hopeless), np.setdiff1d(short, hopeless)
    if not len(rows):
        return required

    # A simulated β is rough at any finer scale.
    precision = 2e-3 if method == "simulation" else 1e-10
    root = find_root(
        surplus, (low[rows], high[rows]), args=(rows,), tolerances={"xrtol": precision}
    )
    (left, right), (at_left, _) = root.bracket, root.f_bracket
    safe = np.where(root.f_x >= 0, root.x, np.where(at_left >= 0, left, right))
    required[rows] = np.where(root.success, safe, np.nan)
    return required
