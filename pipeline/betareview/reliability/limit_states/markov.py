"""Markov chains that find the rare region of a limit state, and subset simulation.

The rare region is where ``margin(u) < 0``. A chain proposes u′ = √(1 − s²)·u + s·ξ, for a step
size s and a standard normal ξ (preconditioned Crank–Nicolson). That keeps the standard normal
distribution in any number of dimensions, so only moves that leave the region are rejected.

Points are (n, d), in the standard normal space of d variables.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from betareview.reliability.arrays import Array

Margin = Callable[[Array], Array]

# Each level keeps a tenth of the points, and grows a chain of this length from each.
_CHAIN_LENGTH = 10
# Each level divides the probability by ten, so this many reach 1e-40, or β = 13.
_MOST_LEVELS = 40
# The step size is adapted towards this share of accepted moves.
_ACCEPTANCE = 0.4
# The step size in each variable is a scale times the standard deviation of the chains' seeds.
_FIRST_SCALE = 0.6
_LARGEST_SCALE = 10.0
# The standard deviations of widened sampling, each about half as large again as the last.
_SPREADS = (1.0, 1.5, 2.2, 3.3, 5.0, 8.0, 13.0, 20.0)
# In a burn-in, each chain's step size grows after an accepted move and shrinks after a rejected
# one. These two factors balance where about 30% are accepted.
_GROW = 1.35
_SHRINK = 0.88
_FIRST_STEP = 0.4
_LONGEST_STEP = 0.8
_BURN_IN_STEPS = 80


@dataclass(frozen=True)
class Subsets:
    """An estimate of the rare probability, and points in the rare region."""

    probability: float
    points: Array


def subset_simulation(margin: Margin, d: int, chains: int, rng: np.random.Generator) -> Subsets:
    """Return the probability as a product of conditional ones, by the method of Au and Beck."""
    u = rng.standard_normal((chains * _CHAIN_LENGTH, d))
    g, probability, scale = margin(u), 1.0, _FIRST_SCALE
    for _ in range(_MOST_LEVELS):
        threshold = np.partition(g, chains)[chains]
        inside = g < threshold
        if threshold <= 0 or not inside.any():  # Arrived, or stranded where the margin is flat.
            break
        probability *= inside.mean()
        seeds = np.resize(rng.permutation(np.flatnonzero(inside)), chains)
        states, values = [u[seeds]], [g[seeds]]
        # Short steps in variables that the threshold confines, and long ones in the others.
        spread = np.clip(states[0].std(axis=0), 1e-9, 1.0)
        for _ in range(_CHAIN_LENGTH - 1):
            trial = _propose(states[-1], np.minimum(scale * spread, 1.0), rng)
            value = margin(trial)
            stays = ~(value < threshold)
            trial[stays], value[stays] = states[-1][stays], values[-1][stays]
            states.append(trial)
            values.append(value)
            scale = min(scale * math.exp((1 - stays.mean() - _ACCEPTANCE) / 2), _LARGEST_SCALE)
        u, g = np.concatenate(states), np.concatenate(values)
    return Subsets(float(probability * (g < 0).mean()), u[g < 0])


def widened_sampling(
    margin: Margin, d: int, draws: int, most: int, rng: np.random.Generator
) -> Array:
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


def burn_in(margin: Margin, u: Array, rng: np.random.Generator) -> Array:
    """Return the end of a chain from each point, which moves it to the likely part of its mode."""
    u, step_size = u.copy(), np.full((len(u), 1), _FIRST_STEP)
    for _ in range(_BURN_IN_STEPS):
        trial = _propose(u, step_size, rng)
        moves = margin(trial) < 0
        u[moves] = trial[moves]
        step_size = np.minimum(step_size * np.where(moves, _GROW, _SHRINK)[:, None], _LONGEST_STEP)
    return u


def _propose(u: Array, step_size: Array, rng: np.random.Generator) -> Array:
    trial = rng.standard_normal(u.shape)
    trial *= step_size
    trial += np.sqrt(1 - step_size**2) * u
    return trial
