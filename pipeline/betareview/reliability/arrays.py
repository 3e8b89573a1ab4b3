"""The array types of the numerics, and two helpers for the standard normal distribution.

Functions here work element by element, on arrays of any shape.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
Texts = NDArray[np.object_]

LOG_SQRT_2PI = 0.5 * math.log(2 * math.pi)

# Φ(−37) is 6e-300, so no probability beyond this many standard deviations can be stored.
U_LIMIT = 37.0


def log_phi(u: Array) -> Array:
    """Return the logarithm of the standard normal density."""
    return -0.5 * u * u - LOG_SQRT_2PI


def from_tails(below: ArrayLike, above: ArrayLike) -> Array:
    """Return u from whichever of P(X ≤ x) and P(X > x) is the smaller, so the more precise."""
    return np.asarray(np.where(np.less(below, above), 1, -1) * ndtri(np.minimum(below, above)))
