"""Risk factors, after D. G. Elms, "Reliability-based risk factors".

A risk factor R multiplies the earthquake load so that the probability of failure is divided by a
reliability factor P. Equations are numbered as in the paper.

R, P and β have no units, and may be arrays of any shape.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from betareview.reliability.arrays import Array, Flags, log_phi
from betareview.reliability.distributions import Distribution
from betareview.reliability.roots import find_root
from betareview.status_codes import declare

COEFFICIENT = 0.45
"""The rise in R for each tenfold fall in the probability of failure (Equation 13)."""

SEPARATION = 0.75
"""The usual value of Lind's separation factor α (Equation 5)."""

SLOPE = 1.05
"""Elms's compromise for B, the rise in β_C for each tenfold fall in the probability of failure."""

FIT_PROBABILITIES = np.array([1e-2, 1e-3, 1e-4, 1e-5, 1e-6])
"""Where Equation 12 is fitted. The paper does not say; these were chosen to give its Table II."""

LARGEST_TABULATED = 1000.0
"""The largest P for which the paper gives R (Table III). The least is 1."""

DOES_NOT_ACT = declare("does-not-act", "the action does not act in this situation")

_HIGHEST_CORNELL = 32.0  # far above the β_C of any load at the least of those probabilities


def risk_factor(P: ArrayLike) -> Array:
    """Return R = 1 + 0.45·log₁₀P (Equation 13). P = 0 gives −∞."""
    with np.errstate(divide="ignore"):
        return np.asarray(1 + COEFFICIENT * np.log10(P))


def within_range(P: ArrayLike) -> Flags:
    """Return where P lies in the range over which Equation 13 is tabulated (Table III)."""
    ratio = np.asarray(P, dtype=float)
    return np.asarray((ratio >= 1) & (ratio <= LARGEST_TABULATED))


def reliability_factor(R: ArrayLike) -> Array:
    """Return the P that a risk factor implies: Equation 13 inverted."""
    with np.errstate(over="ignore"):
        return np.asarray(10 ** (np.subtract(R, 1) / COEFFICIENT))


@dataclass(frozen=True)
class Member:
    """A member designed to Equation 1, in the terms of Equations 4 to 11.

    Elms has a dead, a live and an earthquake load. Here the first two are any number of other
    loads, along the last axis of ``X``, ``gamma_X``, ``B_X`` and ``V_X``. Fields broadcast.

    Attributes:
        E: The nominal effect of the load that R multiplies.
        gamma_E: Its load factor.
        B_E: Its mean ÷ nominal.
        V_E: Its coefficient of variation.
        X: The nominal effects of the other loads.
        gamma_X: Their load factors.
        B_X: Their means ÷ nominals.
        V_X: Their coefficients of variation.
        psi_U: The resistance's mean ÷ nominal, divided by φ.
        V_U: The resistance's coefficient of variation.
        alpha: The separation factor.
    """

    E: Array
    gamma_E: Array
    B_E: Array
    V_E: Array
    X: Array
    gamma_X: Array
    B_X: Array
    V_X: Array
    psi_U: Array
    V_U: Array
    alpha: Array

    @property
    def other_factored(self) -> Array:
        """The factored effect of the other loads: γ_D·D + γ_L·L in the paper."""
        return np.asarray(np.sum(self.gamma_X * self.X, axis=-1))

    @property
    def mean_load(self) -> Array:
        return np.asarray(np.sum(self.B_X * self.X, axis=-1) + self.B_E * self.E)

    @property
    def sd_load(self) -> Array:
        others = np.sum((self.V_X * self.B_X * self.X) ** 2, axis=-1)
        return np.asarray(np.sqrt(others + (self.V_E * self.B_E * self.E) ** 2))


def cornell_index(m: Member, R: ArrayLike = 1.0) -> Array:
    """Return β_C of a member designed with risk factor R (Equations 4 and 6)."""
    mean_U = m.psi_U * (m.other_factored + np.asarray(R, dtype=float) * m.gamma_E * m.E)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray((mean_U - m.mean_load) / np.hypot(m.V_U * mean_U, m.sd_load))


def separated_risk_factor(m: Member, beta: ArrayLike) -> Array:
    """Return the R that gives β_C, once α separates the two variances (Equations 7 to 9).

    It is NaN where K is not positive: no resistance reaches that β_C.
    """
    beta = np.asarray(beta, dtype=float)
    K = _K(m, beta)
    with np.errstate(divide="ignore", invalid="ignore"):
        shortfall = m.mean_load - K * m.other_factored + beta * m.alpha * m.sd_load
        return np.asarray(shortfall / (K * m.gamma_E * m.E))


def f_beta(m: Member, beta: ArrayLike) -> Array:
    """Return F_β, the multiplier on R that raises β_C by one (Equations 10 and 11).

    The paper's ψ_D is read as γ_D, which is what differentiating Equation 7 gives. It is NaN
    where Equation 7 has no positive R.
    """
    beta = np.asarray(beta, dtype=float)
    slope = m.alpha * m.psi_U * m.V_U  # −dK/dβ
    R, K, C = separated_risk_factor(m, beta), _K(m, beta), m.alpha * m.sd_load
    with np.errstate(divide="ignore", invalid="ignore"):
        F = 1 + slope / K + (slope * m.other_factored + C) / (R * K * m.gamma_E * m.E)
    return np.where(R > 0, F, np.nan)


def _K(m: Member, beta: Array) -> Array:
    """Return K of Equation 8, or NaN where it is not positive."""
    with np.errstate(invalid="ignore"):
        K = m.psi_U * (1 - m.alpha * beta * m.V_U)
    return np.where(K > 0, K, np.nan)


def fit_line(beta: Array) -> tuple[Array, Array]:
    """Return A and B of β_C = A + B·log₁₀(1/p_f) (Equation 12), by least squares.

    The last axis of ``beta`` holds β_C at each of the ``FIT_PROBABILITIES``.
    """
    x = -np.log10(FIT_PROBABILITIES)
    B = (beta * (x - x.mean())).sum(axis=-1) / ((x - x.mean()) ** 2).sum()
    return beta.mean(axis=-1) - B * x.mean(), B


def integrated_indices(load: Distribution, sd_U: float) -> Array:
    """Return β_C at each of the ``FIT_PROBABILITIES``, for a normal resistance (Table II).

    The resistance keeps its standard deviation while its mean moves, as in the paper.
    """
    # The trapezoidal rule converges geometrically under a normal density.
    u, step = np.linspace(-9, 9, 181, retstep=True)
    weights = np.exp(log_phi(u)) * step
    spread = np.hypot(sd_U, load.sd)

    def log_excess(beta: Array, pf: Array) -> Array:
        resistance = load.mean + beta[:, None] * spread + sd_U * u
        return np.asarray(np.log((load.sf(resistance) * weights).sum(axis=1) / pf))

    return find_root(log_excess, 0.0, _HIGHEST_CORNELL, FIT_PROBABILITIES).x
