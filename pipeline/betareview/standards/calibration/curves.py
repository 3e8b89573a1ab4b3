"""Each situation's β as a curve over the logarithm of its size."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from betareview.reliability.arrays import Array, Flags

Analysis = Callable[[Array], Array]
"""Nominal resistances → β by the review's method, both by design and situation."""

# The knots in ln(R_n + offset), from the centre. They are closest where the optimum should lie.
_KNOTS = np.array([-1.6, -0.8, -0.4, -0.15, 0.0, 0.15, 0.4, 0.8, 1.6])
# Two more knots this near the centre give a curve the method's own slope there.
_SLOPE_STEP = 2e-3


@dataclass(frozen=True)
class Curves:
    """Monotone cubics through β at ln(R_n + offset) = centre + knots, straight beyond them.

    Attributes:
        offset: (n,) as ``Members.offset``.
        centre: (n,).
        knots: (knots,) ascending.
        beta: (knots, n). A situation with no finite β has 0 throughout.
    """

    offset: Array
    centre: Array
    knots: Array
    beta: Array

    @classmethod
    def around(cls, nominal_resistance: Array, offset: Array, analyse: Analysis) -> Self:
        """Return curves over sizes from a fifth to five times those given."""
        centre = np.log(nominal_resistance + offset)
        beta = analyse(_size(centre + _KNOTS[:, None], offset))
        for column in np.flatnonzero(~np.isfinite(beta).all(axis=0)):
            beta[:, column] = _bridged(beta[:, column])
        return cls(offset, centre, _KNOTS, beta)

    @property
    def known(self) -> Flags:
        """Whether a situation's β responds to its size at all."""
        return np.asarray(np.ptp(self.beta, axis=0) > 0)

    def through(self, nominal_resistance: Array, analyse: Analysis, *, smooth: bool) -> Self:
        """Return the curves recentred on one design, and shifted to pass through its analysed β.

        If the method's β is ``smooth``, as a simulated one is not, they take its slope there too.
        """
        centre = np.log(nominal_resistance + self.offset)
        near = np.array([-_SLOPE_STEP, 0.0, _SLOPE_STEP] if smooth else [0.0])
        knots = np.union1d(_KNOTS, near)
        beta = np.array([self.at(centre + knot)[0] for knot in knots])
        analysed = analyse(_size(centre + near[:, None], self.offset))
        usable = np.flatnonzero(np.isfinite(analysed).all(axis=0))
        beta[:, usable] += analysed[len(near) // 2, usable] - beta[len(knots) // 2, usable]
        beta[np.ix_(np.isin(knots, near), usable)] = analysed[:, usable]
        return type(self)(self.offset, centre, knots, beta)

    @cached_property
    def _cubics(self) -> Array:
        from scipy.interpolate import CubicHermiteSpline

        # PCHIP's slopes are first-order on knots so uneven, and the trials would converge slowly.
        slopes = np.gradient(self.beta, self.knots, axis=0)
        chords = np.diff(self.beta, axis=0) / np.diff(self.knots)[:, None]
        # A cubic is monotone if its end slopes are at most three times its chord's.
        steepest = 3 * np.maximum(np.minimum(chords[:-1], chords[1:]), 0.0)
        slopes[1:-1] = np.clip(slopes[1:-1], 0.0, steepest)
        return np.asarray(CubicHermiteSpline(self.knots, self.beta, slopes).c)

    def at(self, log_size: Array) -> tuple[Array, Array]:
        """Return each situation's β at ln(R_n + offset), and its derivative by that logarithm."""
        t = log_size - self.centre
        inside = np.clip(t, self.knots[0], self.knots[-1])
        piece = np.minimum(np.searchsorted(self.knots, inside, "right"), len(self.knots) - 1) - 1
        columns = np.arange(len(t))
        a, b, c, d = self._cubics[:, piece, columns]
        s = inside - self.knots[piece]
        chord = (self.beta[piece + 1, columns] - d) / np.diff(self.knots)[piece]
        slope = np.where(t == inside, (3 * a * s + 2 * b) * s + c, chord)
        return ((a * s + b) * s + c) * s + d + chord * (t - inside), slope

    def __call__(self, effect: Array, phi: Array) -> tuple[Array, Array, Array]:
        """Return β, and its derivatives by the factored effect and by φ."""
        size = effect / phi + self.offset
        beta, slope = self.at(np.log(size))
        by_effect = slope / (size * phi)
        return beta, by_effect, -by_effect * effect / phi


def _size(log_size: Array, offset: Array) -> Array:
    return np.maximum(np.exp(log_size) - offset, 0.0)


def _bridged(beta: Array) -> Array:
    """Return β with straight lines where a method gave no finite value."""
    finite = np.isfinite(beta)
    if finite.sum() < 2:
        return np.zeros_like(beta)
    x, y = _KNOTS[finite], beta[finite]
    beyond = _KNOTS - np.clip(_KNOTS, x[0], x[-1])
    return np.asarray(np.interp(_KNOTS, x, y) + beyond * (y[-1] - y[0]) / (x[-1] - x[0]))
