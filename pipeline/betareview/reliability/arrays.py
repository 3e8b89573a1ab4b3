"""The array types of the numerics, and the standard normal density."""

import math

import numpy as np
from numpy.typing import NDArray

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
