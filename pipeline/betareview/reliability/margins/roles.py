"""Choose how the cubature integrates each variable of a sum, from where the event can occur.

A Gauss rule about the design point misses any probability beyond its nodes, such as that at a
second design point. Comparing two Gauss rules does not reveal this, since both miss it. So the
sphere that holds nearly all of the probability is searched first, and an axis along which the event
reaches far is integrated over its whole length.

Arrays are as in ``Sums``: m variables by n sums.
"""

from enum import IntEnum
from functools import reduce

import numpy as np

from betareview.reliability.arrays import Array, Flags, Indices
from betareview.reliability.margins.sums import Sums

# Beyond the radius √(β² + 13) the normal density is below 0.15% of that at the design point.
_EXTRA_SQUARED_RADIUS = 13.0
# The sphere is searched by sharing its squared radius among the variables in equal portions. This
# many serve for a β up to 7.
_PORTIONS = 8
# On axis j, a flat limit state leaves the sphere √13·√(1 − αⱼ²) beyond the design point. An event
# that passes this multiple of √(1 − αⱼ²), a little more, is far-reaching.
_FAR = 3.9
# A variable whose design value is less than this many standard deviations out is a minor one.
_MINOR = 1.0


class Role(IntEnum):
    """How a variable is integrated."""

    ABSENT = 0
    MINOR = 1
    MAJOR = 2
    FAR_REACHING = 3
    UPPER_TAIL = 4
    """In closed form, as is ``LOWER_TAIL``. Each sum has one such variable, its pivot."""
    LOWER_TAIL = 5


def radius(sums: Sums) -> Array:
    """Return the radius in v beyond which the event is too rare to affect β."""
    return np.sqrt(sums.distance**2 + _EXTRA_SQUARED_RADIUS)


def assign_roles(sums: Sums, scale: int, *, cautious: bool) -> Indices:
    """Return the (m, n) role of each variable in each sum.

    Args:
        sums: The sums.
        scale: 1 for an ordinary β, and 2 or 4 for one up to that many times as large.
        cautious: Whether to take the two variables that matter most as far-reaching anyway.
    """
    v = np.sqrt(np.linspace(0, 1, _PORTIONS * scale**2 + 1))[:, None] * radius(sums)
    values = [sums.value(j, v) for j in range(len(sums.a))]
    far, each = _far_reaching(sums, v, values), np.arange(len(sums.level))
    far[sums.alpha.argmax(axis=0), each] = True
    if cautious:
        rises = np.array([value[-1] - value[0] for value in values])
        far[np.where(far, -1.0, rises).argmax(axis=0), each] |= far.sum(axis=0) == 1
    # The pivot smooths the integrand, so it is the one that varies most about its median.
    spreads = np.array([value[1] - value[0] for value in values])
    pivot = np.where(far, spreads, -1.0).argmax(axis=0)
    roles = np.where(sums.alpha * sums.distance < _MINOR, Role.MINOR, Role.MAJOR)
    roles[far] = Role.FAR_REACHING
    roles[sums.a == 0] = Role.ABSENT
    roles[pivot, each] = np.where(sums.a[pivot, each] > 0, Role.UPPER_TAIL, Role.LOWER_TAIL)
    return roles


def _far_reaching(sums: Sums, v: Array, values: list[Array]) -> Flags:
    """Return the (m, n) axes on which the event occurs on the sphere, far beyond the design point.

    Row i of ``v`` is the coordinate of a variable that takes i portions of the squared radius, and
    ``values[j]`` is Yⱼ there. Both are (portions + 1, n).
    """
    edges = sums.alpha * sums.distance + _FAR * np.sqrt(np.maximum(1 - sums.alpha**2, 0.0))
    far = np.zeros(sums.a.shape, dtype=bool)
    for j, own in enumerate(values):
        if others := values[:j] + values[j + 1 :]:
            occurs = own + reduce(_largest_sum, others)[::-1] > sums.level
            far[j] = (occurs & (v > edges[j])).any(axis=0)
    return far


def _largest_sum(first: Array, second: Array) -> Array:
    """Return, in row i, the largest sum of two variables that share i portions between them."""
    largest: Array = first[0] + second
    for portions in range(1, len(first)):
        np.maximum(largest[portions:], first[portions] + second[:-portions], out=largest[portions:])
    return largest
