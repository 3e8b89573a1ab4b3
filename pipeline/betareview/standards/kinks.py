"""Where the governing combination changes as a load mix varies.

R_n is the highest of several straight lines, so β has sharp minima where two of them cross, and
an even grid of mixes steps over them.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from betareview.reliability.arrays import Array, Flags, Indices
from betareview.reliability.roots import find_root
from betareview.standards.design import duration_factors, factored_effects
from betareview.standards.editions import Edition
from betareview.standards.portfolio import Portfolio

Path = Callable[[Indices, Array], Portfolio]
"""The situations at a position from 0 to 1 along each of some stretches of load mixes."""

# A kink is located to this share of its stretch.
_PRECISION = 1e-11
# Keeps the gap between two combinations from being 0, so that it always has a sign.
_LEAST_GAP = 1e-100
# Two combinations that are equal at an end of a stretch do not cross inside it.
_AT_THE_END = 1e-8
# The load duration factor jumps as an action begins to act, so the limit is taken this near.
_BESIDE_THE_END = 1e-3


class _Governing(NamedTuple):
    """The governing combination of each situation.

    Attributes:
        combination: Its position in the edition, or −1 where no resistance is needed.
        duration: Its load duration factor k, or 1 where no resistance is needed.
        factored: Each combination's effect, (situations, combinations + 1). The last column is 0,
            so that position −1 reads no effect.
    """

    combination: Indices
    duration: Array
    factored: Array

    def differs_from(self, combination: Indices, duration: Array) -> Flags:
        return np.asarray((self.combination != combination) | (self.duration != duration))


def _governing(edition: Edition, portfolio: Portfolio) -> _Governing:
    factored = factored_effects(edition, portfolio)
    combination, needed = factored.argmax(axis=1), factored.max(axis=1) > 0
    duration = duration_factors(edition, portfolio)[np.arange(len(portfolio)), combination]
    return _Governing(
        np.where(needed, combination, -1),
        np.where(needed, duration, 1.0),
        np.pad(factored, ((0, 0), (0, 1))),
    )


def kinks(edition: Edition, path: Path, stretches: int) -> tuple[Indices, Array]:
    """Return the stretch and the position of each kink, in order.

    The point at which a member stops needing any resistance is one too.
    """

    def signed_gap(
        at: Array, stretch: Indices, combination: Indices, duration: Array, last: Indices
    ) -> Array:
        """Return a gap that is negative while the first combination governs, and then positive.

        Its size is the difference between the effects of the first and the last combination. That
        is linear along the stretch, so the root search goes straight to where the two cross.
        """
        found, rows = _governing(edition, path(stretch, at)), np.arange(len(at))
        gap = np.abs(found.factored[rows, last] - found.factored[rows, combination]) + _LEAST_GAP
        return np.where(found.differs_from(combination, duration), gap, -gap)

    stretch, start = np.arange(stretches), np.zeros(stretches)
    found = [(stretch[:0], start[:0])]
    for _ in range(len(edition.combinations) + 2):
        before = _governing(edition, path(stretch, start))
        end = _governing(edition, path(stretch, np.ones(len(stretch))))
        changes = end.differs_from(before.combination, before.duration)
        if not changes.any():
            break
        stretch, start = stretch[changes], start[changes]
        combination, duration = before.combination[changes], before.duration[changes]
        last = end.combination[changes]
        start = find_root(
            signed_gap, start, 1.0, stretch, combination, duration, last, tolerance=_PRECISION
        ).positive
        inside = (start > _AT_THE_END) & (start < 1 - _AT_THE_END)
        jumps = _governing(edition, path(stretch, start)).duration != duration
        at = np.where(inside, start, np.clip(start, _BESIDE_THE_END, 1 - _BESIDE_THE_END))
        found.append((stretch[inside | jumps], at[inside | jumps]))
    which, position = map(np.concatenate, zip(*found, strict=True))
    order = np.lexsort((position, which))
    return which[order], position[order]
