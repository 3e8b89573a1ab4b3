"""Correlated variables by the Nataf model: their normal scores are jointly normal."""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from numpy.polynomial import Polynomial

from betareview.errors import Refusal
from betareview.reliability.arrays import Array, log_phi
from betareview.reliability.distributions import Distribution

# The trapezoidal rule on these values of u gives the Hermite coefficients of x(u).
_NODES = np.linspace(-14.0, 14.0, 561)
# Mehler's series is cut after this power of r. For a smooth x(u) its terms fall quickly.
_ORDER = 40
# A correlation or an eigenvalue may pass its limit by this much through rounding.
_ROUNDING = 1e-9
# A refusal names the variables with more than this in the eigenvector of the negative eigenvalue.
_INVOLVED = 0.05


class CorrelationError(Refusal):
    """The variables cannot have these correlations. ``pair`` is the one at fault, if one is."""

    def __init__(self, fault: str, cure: str, pair: tuple[str, str] | None = None) -> None:
        super().__init__(fault, cure)
        self.pair = pair


def mixing_matrix(
    variables: Mapping[str, Distribution], correlations: Mapping[tuple[str, str], float]
) -> Array | None:
    """Return A such that the normal scores are z = A·u, or None if the variables are independent.

    A is the symmetric square root of the correlation matrix of z. Unlike a Cholesky factor, it
    does not depend on the order of the variables and allows a correlation of 1. A pair that names
    anything but two of the variables is ignored.

    A is (d, d), in the order of ``variables``.
    """
    index = {name: i for i, name in enumerate(variables)}
    matrix = np.eye(len(index))
    for (a, b), rho in correlations.items():
        if rho and a != b and a in index and b in index:
            r = _normal_correlation((a, b), variables[a], variables[b], rho)
            matrix[index[a], index[b]] = matrix[index[b], index[a]] = r
    if np.count_nonzero(matrix) == len(index):
        return None
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < -_ROUNDING:
        involved = [name for name, i in index.items() if abs(vectors[i, 0]) > _INVOLVED]
        raise CorrelationError(
            f"The correlations between {', '.join(involved)} contradict one another.",
            "Weaken them, or add those that they imply: two variables that are each closely "
            "correlated with a third are correlated with each other.",
        )
    return np.asarray(vectors * np.sqrt(np.maximum(values, 0.0)) @ vectors.T)


def _normal_correlation(
    pair: tuple[str, str], x: Distribution, y: Distribution, rho: float
) -> float:
    """Return the correlation r of the normal scores that gives x and y the correlation ρ.

    By Mehler's formula ρ = Σ aₖbₖrᵏ, where a and b are the Hermite coefficients of x and y.
    """
    from scipy.optimize import brentq

    correlation = Polynomial(_hermite_coefficients(x) * _hermite_coefficients(y))
    least, greatest = float(correlation(-1.0)), float(correlation(1.0))
    if not least - _ROUNDING <= rho <= greatest + _ROUNDING:
        low, high = math.ceil(least * 1000 - 1e-6), math.floor(greatest * 1000 + 1e-6)
        raise CorrelationError(
            f"With their distributions, {pair[0]} and {pair[1]} cannot have a correlation of "
            f"{rho:g}.",
            f"Give one from {low / 1000:g} to {high / 1000:g}.",
            pair,
        )
    if not least < rho < greatest:
        return math.copysign(1.0, rho)
    return float(brentq(lambda r: float(correlation(r)) - rho, -1.0, 1.0))


@lru_cache(maxsize=1024)
def _hermite_coefficients(variable: Distribution) -> Array:
    """Return the coefficients of the standardised x(u) in orthonormal Hermite polynomials."""
    x = variable.stand_in.from_normal(_NODES)
    weighted = (x - variable.mean) * np.exp(log_phi(_NODES))
    norms = np.sqrt(np.cumprod(np.maximum(np.arange(_ORDER + 1.0), 1.0)))
    coefficients = weighted @ np.polynomial.hermite_e.hermevander(_NODES, _ORDER) / norms
    coefficients[0] = 0.0
    return np.asarray(coefficients / np.linalg.norm(coefficients))
