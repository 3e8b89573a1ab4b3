"""SORM: the correction to β for the curvature of the limit state at the design point."""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from betareview.reliability import status
from betareview.reliability.arrays import Array, Texts, log_phi

# Breitung's formula is doubted where a factor 1 + βκ is below this, and so alone doubles p_f.
_SMALLEST_FACTOR = 0.25
# It is also doubted where its β is this far from Hohenbichler's, which has φ(β) ÷ Φ(−β) in place of
# β in each factor. The two agree for large β.
_LARGEST_GAP = 0.05


def breitung(beta: Array, gradient: Array, hessian: Array) -> tuple[Array, Texts]:
    """Return β and its status from p_f = Φ(−β)·Π(1 + βκᵢ)^−½, for n design points.

    Where β is negative the formula is applied to the safe region.

    Args:
        beta: (n,) by FORM.
        gradient: (n, k) of g in standard normal space, at the design point.
        hessian: (n, k, k) likewise.
    """
    sign, distance = np.where(beta < 0, -1.0, 1.0), np.abs(beta)
    with np.errstate(all="ignore"):
        kappa = sign[:, None] * _curvatures(gradient, hessian)
        log_p = log_ndtr(-distance)
        factors = 1 + distance[:, None] * kappa
        corrected = -ndtri_exp(log_p - np.log(factors).sum(axis=1) / 2)
        psi = np.exp(log_phi(distance) - log_p)
        hohenbichler = -ndtri_exp(log_p - np.log1p(psi[:, None] * kappa).sum(axis=1) / 2)
        mild = np.abs(corrected - hohenbichler) <= _LARGEST_GAP
    statuses = np.full(len(beta), status.STRONG_CURVATURE, dtype=object)
    statuses[mild & (factors.min(axis=1) >= _SMALLEST_FACTOR)] = status.OK
    valid = np.isfinite(corrected)
    statuses[~valid] = status.SORM_INVALID
    return np.where(valid, sign * corrected, np.nan), statuses


def _curvatures(gradient: Array, hessian: Array) -> Array:
    """Return the (n, k) eigenvalues of the Hessian within the tangent plane, divided by |∇g|.

    They are the k − 1 principal curvatures κ, positive where the failure region is convex, and a 0
    for the normal direction.
    """
    length = np.linalg.norm(gradient, axis=1)
    normal = gradient / length[:, None]
    tangent = np.eye(normal.shape[1]) - normal[:, :, None] * normal[:, None, :]
    projected = tangent @ hessian @ tangent / length[:, None, None]
    known = np.isfinite(projected).all(axis=(1, 2))
    kappa = np.full(normal.shape, np.nan)
    kappa[known] = np.linalg.eigvalsh(projected[known])
    return kappa
