"""Many safety margins at once: a sum of products of random parts, with a row of coefficients each."""

import numpy as np

from betareview.reliability.margins.model import Margins, Solution

METHODS = ("form", "sorm", "integration", "simulation")

__all__ = ["METHODS", "Margins", "Solution", "solve"]


def solve(margins: Margins, method: str, *, seed: int = 0, precision: float = 0.02) -> Solution:
    """Return β of every margin. No row's result depends on the other rows."""
    raise NotImplementedError(np.shape(margins.coefficients))
