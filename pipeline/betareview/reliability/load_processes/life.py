"""Direct simulation of a design life: it fails if the limit state is ever negative.

Whole histories of the loads are drawn. Failure is too rare to wait for, so in most lives one state
is chosen and its values are redrawn from a density that covers the failure region. Weighting each
life by its likelihood ratio, summed over every state that might have been chosen, removes the bias.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from betareview.reliability import status
from betareview.reliability.arrays import Array, Flags, Indices
from betareview.reliability.limit_states import LimitState, Simulated
from betareview.reliability.load_processes.cases import FAVOURABLE, subsets
from betareview.reliability.load_processes.histories import Process, acting, draw_histories
from betareview.reliability.load_processes.states import Life, Region, explore

TOO_MANY_CHANGES = "the loads change too often for their lives to be simulated"

MOST_STATES_IN_LIFE = 5_000

_VALUES_AT_ONCE = 1_000_000
_MOST_VALUES = 200_000_000
_LEAST_EFFECTIVE = 200


def simulate_life(
    state: LimitState,
    processes: Mapping[str, Process],
    years: float,
    *,
    seed: int = 0,
    precision: float = 0.02,
) -> Simulated:
    """Return β for a life. Values for which the limit state is undefined count as failures.

    Args:
        state: The limit state, with each load at one of its values.
        processes: How its loads vary in time. They may not be correlated with anything.
        years: The length of the life.
        seed: The same seed gives the same result.
        precision: The half-width of the 95% confidence interval of β at which to stop.
    """
    life = Life(state, processes, years)
    if life.states > MOST_STATES_IN_LIFE:
        return Simulated(math.nan, TOO_MANY_CHANGES, (math.nan, math.nan), 0)
    rng = np.random.default_rng(seed)
    values_in_life = life.states * (len(state.variables) + 10)
    batch, most_lives = math.ceil(_VALUES_AT_ONCE / values_in_life), _MOST_VALUES / values_in_life
    tally = _Tally()
    with np.errstate(all="ignore"):
        regions = [region for one in subsets(life.pulses) if (region := explore(life, one, rng))]
        if not regions:  # no state can fail, so neither can a life
            most_lives = batch
        while tally.lives < most_lives and not tally.is_precise(precision):
            tally.add(_weighted_failures(life, regions, batch, rng))
    doubts = [FAVOURABLE.format(name) for region in regions for name in region.helping]
    if tally.pf in (0, 1):
        never = state.never_crossing(-1.0 if tally.pf else 1.0)
        text = status.joined(never.status, *doubts)
        return Simulated(never.beta, text, (math.nan, math.nan), tally.lives)
    text = status.joined(status.OK if tally.is_precise(precision) else status.IMPRECISE, *doubts)
    return Simulated(-float(ndtri(tally.pf)), text, tally.interval, tally.lives)


def _weighted_failures(
    life: Life, regions: list[Region], count: int, rng: np.random.Generator
) -> Array:
    """Simulate lives. Return the likelihood ratio of each that fails, and 0 for the others."""
    lives = _Lives(life, count, rng)
    owner, first = lives.histories.life, lives.histories.first
    members = [(region, lives.states_with(region.present)) for region in regions]
    odds = np.zeros(len(owner))
    for region, states in members:
        odds[states] = region.probability * lives.novelty(states, region.blame)
    totals = np.add.reduceat(odds, first)
    plain = np.clip(10 * max((region.probability for region in regions), default=1), 0.1, 1)
    shifted = np.where(totals > 0, 1 - plain, 0)  # the chance that a life has a state redrawn

    # The smallest of independent exponential times picks each state in proportion to its rate.
    times = rng.exponential(size=len(odds)) / odds
    chosen = times == np.minimum.reduceat(times, first)[owner]
    chosen &= (rng.random(count) < shifted)[owner]
    for region, states in members:
        redrawn = states[chosen[states]]
        lives.replace(redrawn, region.columns, region.mixture.draw(len(redrawn), rng))
    failed = np.logical_or.reduceat(lives.fails(), first)

    ratios = np.zeros(len(odds))
    for region, states in members:
        needed = states[failed[owner[states]]]
        ratios[needed] = np.exp(-region.mixture.log_weights(lives.at(needed, region.columns)))
    mean_ratio = np.add.reduceat(odds * ratios, first) / np.where(totals, totals, 1)
    return np.where(failed, 1 / (1 - shifted + shifted * mean_ratio), 0.0)


class _Lives:
    """Some lives: when their loads change, and a standard normal u for every value in them."""

    def __init__(self, life: Life, count: int, rng: np.random.Generator) -> None:
        self._life = life
        self.histories = draw_histories(list(life.processes.values()), life.years, count, rng)
        names, states = life.state.names, len(self.histories.life)
        # Which of a variable's values holds in each state, and how many values it has.
        self._index = dict.fromkeys(names, self.histories.life)
        self._index |= dict.fromkeys(life.fast, np.arange(states))
        self._index |= dict(zip(life.processes, self.histories.pulse, strict=True))
        counts = dict.fromkeys(names, count) | dict.fromkeys(life.fast, states)
        counts |= dict(zip(life.processes, self.histories.pulses, strict=True))
        self._u = {name: rng.standard_normal(values) for name, values in counts.items()}

    def states_with(self, present: tuple[str, ...]) -> Indices:
        """Return the states in which just these intermittent loads act."""
        matches = np.ones(len(self.histories.life), dtype=bool)
        for name in self._life.pulses:
            matches &= (self._index[name] >= 0) == (name in present)
        return np.flatnonzero(matches)

    def novelty(self, states: Indices, blame: Mapping[str, float]) -> Array:
        """Return how far each state is a fresh chance to fail: less, the more share its loads."""
        novelty = np.full(len(states), 0.01)
        for name, share in blame.items():
            value = self._index[name][states]
            novelty += share / np.bincount(value)[value]
        return novelty

    def at(self, states: Indices, columns: Indices) -> Array:
        u = np.empty((len(columns), len(states)))
        for row, name in zip(u, self._names(columns), strict=True):
            row[:] = self._u[name][self._index[name][states]]
        return u.T

    def replace(self, states: Indices, columns: Indices, u: Array) -> None:
        for row, name in zip(u.T, self._names(columns), strict=True):
            self._u[name][self._index[name][states]] = row

    def fails(self) -> Flags:
        life, histories, state = self._life, self.histories, self._life.state
        x = {name: life.largest(name, self._u[name], histories.length) for name in life.fast}
        for name in life.processes:
            x[name] = acting(life.value(name, self._u[name]), self._index[name])
        # The other variables may be correlated, so the limit state transforms them together.
        lasting = np.zeros((len(histories.first), state.dimension))
        for column, name in enumerate(state.names):
            if name not in x:
                lasting[:, column] = self._u[name]
        values = zip(state.names, state.values(lasting), strict=True)
        x |= {name: value[histories.life] for name, value in values if name not in x}
        return life.margin(x, len(histories.life)) < 0

    def _names(self, columns: Indices) -> list[str]:
        return [self._life.state.names[column] for column in columns]


@dataclass
class _Tally:
    lives: int = 0
    total: float = 0.0
    squares: float = 0.0

    def add(self, weights: Array) -> None:
        self.lives += len(weights)
        self.total += float(weights.sum())
        self.squares += float((weights**2).sum())

    @property
    def pf(self) -> float:
        return min(self.total / self.lives, 1.0)

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% confidence limits of β."""
        error = 1.96 * math.sqrt(max(self.squares / self.lives - self.pf**2, 0.0) / self.lives)
        low, high = -ndtri(np.clip([self.pf + error, self.pf - error], 0, 1))
        return float(low), float(high)

    def is_precise(self, precision: float) -> bool:
        if not self.total**2 > _LEAST_EFFECTIVE * self.squares:
            return False
        low, high = self.interval
        return high - low <= 2 * precision or (self.pf == 1 and self.lives > 20_000)
