"""Markov chains that find the rare region of a limit state, and subset simulation.

The rare region is where ``margin(u) < 0``. A chain moves by u′ = √(1 − s²)·u + s·ξ, which keeps
the standard normal distribution in any number of dimensions, and refuses moves that leave.

Points are (n, d), in the standard normal space of d variables.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from betareview.reliability.arrays import Array

Margin = Callable[[Array], Array]

_CHAIN = 10  # Each level keeps a tenth of the points, and grows a chain from each.
_MOST_LEVELS = 40
_ACCEPTANCE = 0.4
_SPREADS = (1.0, 1.5, 2.2, 3.3, 5.0, 8.0, 13.0, 20.0)
_SETTLING_STEPS = 80


@dataclass(frozen=True)
class Subsets:
    """An estimate of the rare probability, and points in the rare region."""

    probability: float
    points: Array


def subset_simulation(margin: Margin, d: int, chains: int, rng: np.random.Generator) -> Subsets:
    """Return the probability as a product of conditional ones, by the method of Au and Beck."""
    u = rng.standard_normal((chains * _CHAIN, d))
    g, probability, stride = margin(u), 1.0, 0.6
    for _ in range(_MOST_LEVELS):
        level = np.partition(g, chains)[chains]
        inside = g < level
        if level <= 0 or not inside.any():  # Arrived, or stranded where the margin is flat.
            break
        probability *= inside.mean()
        seeds = np.resize(rng.permutation(np.flatnonzero(inside)), chains)
        states, values = [u[seeds]], [g[seeds]]
        # Short steps in variables that the level confines, and long ones in the others.
        spread = np.clip(states[0].std(axis=0), 1e-9, 1.0)
        for _ in range(_CHAIN - 1):
            trial = _propose(states[-1], np.minimum(stride * spread, 1.0), rng)
            value = margin(trial)
            stays = ~(value < level)
            trial[stays], value[stays] = states[-1][stays], values[-1][stays]
            states.append(trial)
            values.append(value)
            stride = min(stride * math.exp((1 - stays.mean() - _ACCEPTANCE) / 2), 10.0)
        u, g = np.concatenate(states), np.concatenate(values)
    return Subsets(float(probability * (g < 0).mean()), u[g < 0])


def scatter(margin: Margin, d: int, draws: int, most: int, rng: np.random.Generator) -> Array:
    """Return points in the rare region, found by sampling ever more widely.

    Only the sign of the margin is read. So this finds the modes that subset simulation is led away
    from, such as those of a series system whose members have different units.
    """
    found: list[Array] = []
    for spread in _SPREADS:
        u = spread * rng.standard_normal((draws, d))
        found.append(u[margin(u) < 0][: most // 2])
        if sum(map(len, found)) >= most:
            break
    return np.concatenate(found)[:most]


def settle(margin: Margin, u: Array, rng: np.random.Generator) -> Array:
    """Return points after a chain from each has drawn it to the likely part of its own mode."""
    u, stride = u.copy(), np.full((len(u), 1), 0.4)
    for _ in range(_SETTLING_STEPS):
        trial = _propose(u, stride, rng)
        moves = margin(trial) < 0
        u[moves] = trial[moves]
        stride = np.minimum(stride * np.where(moves, 1.35, 0.88)[:, None], 0.8)
    return u


def _propose(u: Array, stride: Array, rng: np.random.Generator) -> Array:
    trial = rng.standard_normal(u.shape)
    trial *= stride
    trial += np.sqrt(1 - stride**2) * u
    return trial
