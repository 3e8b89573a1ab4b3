"""Equation 1 of the Verification Method, and its approximation, solved for the resistance.

The arguments have no units, and broadcast together.
"""

import numpy as np
from numpy.typing import ArrayLike

from betareview.reliability.arrays import Array


def required_ratio(beta: ArrayLike, cov_R: ArrayLike, cov_S: ArrayLike) -> Array:
    """Return the mean resistance ÷ mean action at which Equation 1 (handbook D.8) gives β.

    It is √(C_R/C_S)·exp(β·√ln(C_R·C_S)), with C = 1 + V².
    """
    ln_C_R, ln_C_S = np.log1p(np.square(cov_R)), np.log1p(np.square(cov_S))
    return np.asarray(np.exp(np.multiply(beta, np.sqrt(ln_C_R + ln_C_S)) + (ln_C_R - ln_C_S) / 2))


def required_ratio_approximate(beta: ArrayLike, cov_R: ArrayLike, cov_S: ArrayLike) -> Array:
    """Return that ratio by handbook Equation D.9: exp(β·√(V_R² + V_S²))."""
    return np.asarray(np.exp(np.multiply(beta, np.hypot(cov_R, cov_S))))
