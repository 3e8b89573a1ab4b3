"""Target reliability indices: their reference periods, and the classes of NCC 2025."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_ndtr, ndtri_exp

from betareview.reliability.arrays import Array


def convert_period(beta: ArrayLike, period: ArrayLike, to: float) -> Array:
    """Return β for another period, if years fail independently: Φ(β_n) = Φ(β_1)^n.

    EN 1990:2002, Equation C.3. Resistance and permanent action persist from year to year, so the
    true index changes less than this.
    """
    index, n = np.asarray(beta, dtype=float), to / np.asarray(period, dtype=float)
    return np.where(n == 1, index, ndtri_exp(n * log_ndtr(index)))


def combination_class(effects: Array, gravity: ArrayLike) -> NDArray[np.str_]:
    """Return which of NCC 2025 Tables B1P1a to B1P1c applies to each row of acting effects."""
    other_acts = ((effects > 0) & ~np.asarray(gravity, dtype=bool)).any(axis=1)
    return np.select([(effects < 0).any(axis=1), other_acts], ["reversal", "additive"], "gravity")
