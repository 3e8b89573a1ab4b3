"""The reliability index from the means and coefficients of variation of R and S.

Every function takes arrays that broadcast. Failure is R < S, so β is inf where it is impossible
(no load, or no spread and R ≥ S) and −inf where it is certain. β is NaN where a moment is not
finite. The coefficient of variation of a zero mean is never read, so it may be 0 ÷ 0.
"""

import numpy as np
from numpy.typing import ArrayLike

from betareview.reliability.arrays import Array


def lognormal(mean_R: ArrayLike, cov_R: ArrayLike, mean_S: ArrayLike, cov_S: ArrayLike) -> Array:
    """Return ln[(R/S)·√(C_S/C_R)] ÷ √ln(C_R·C_S) with C = 1 + V², exact for lognormal R and S."""
    (R, V_R), (S, V_S) = _moments(mean_R, cov_R), _moments(mean_S, cov_S)
    log_C_R, log_C_S = np.log1p(V_R**2), np.log1p(V_S**2)
    return _index(_log_ratio(R, S) + (log_C_S - log_C_R) / 2, np.sqrt(log_C_R + log_C_S))


def lognormal_approximate(
    mean_R: ArrayLike, cov_R: ArrayLike, mean_S: ArrayLike, cov_S: ArrayLike
) -> Array:
    """Return ln(R/S) ÷ √(V_R² + V_S²), the limit of ``lognormal`` for small spreads."""
    (R, V_R), (S, V_S) = _moments(mean_R, cov_R), _moments(mean_S, cov_S)
    return _index(_log_ratio(R, S), np.hypot(V_R, V_S))


def cornell(mean_R: ArrayLike, cov_R: ArrayLike, mean_S: ArrayLike, cov_S: ArrayLike) -> Array:
    """Return (R − S) ÷ √(σ_R² + σ_S²), exact for normal R and S."""
    (R, V_R), (S, V_S) = _moments(mean_R, cov_R), _moments(mean_S, cov_S)
    return _index(R - S, np.hypot(R * V_R, S * V_S))


def _moments(mean: ArrayLike, cov: ArrayLike) -> tuple[Array, Array]:
    means = np.asarray(mean, dtype=float)
    covs = np.where(means == 0, 0.0, np.asarray(cov, dtype=float))
    exist = np.isfinite(means) & np.isfinite(covs)
    return np.where(exist, means, np.nan), np.where(exist, covs, np.nan)


def _log_ratio(R: Array, S: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.where((S <= 0) & (R >= 0), np.inf, np.log(np.maximum(R, 0.0) / S))


def _index(margin: Array, spread: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.where((margin == 0) & (spread == 0), np.inf, margin / spread)
