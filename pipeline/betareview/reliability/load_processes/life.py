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
from betareview.reliability.load_processes.cases import favourable, subsets
from betareview.reliability.load_processes.histories import Process, acting, draw_histories
from betareview.reliability.load_processes.states import Life, Region, failure_region
from betareview.status_codes import declare

TOO_MANY_CHANGES = declare(
    "too-many-changes", "the loads change too often for their lives to be simulated"
)

MOST_STATES_IN_LIFE = 5_000
"""With more states than this, too few lives could be afforded, and none is simulated."""

# Limits on the memory of one batch of lives, and on the time of all, in values of variables.
_VALUES_AT_ONCE = 1_000_000
_MOST_VALUES = 200_000_000
# The bookkeeping of a state costs about as much as this many values.
_OVERHEAD = 10
# An interval is trusted once the effective sample size, (Σw)² ÷ Σw², passes this.
_LEAST_EFFECTIVE = 200
# Φ⁻¹(0.975), for a 95% interval.
_Z_95 = 1.96
# If p_f is 1 the interval of β never closes, so sampling stops after this many lives.
_LIVES_IF_CERTAIN = 20_000
# The share of lives left as drawn is this multiple of a state's largest p_f, since common failures
# need no help. It is never below the least share, which keeps every weight at 10 or less.
_PLAIN_PER_PF = 10
_LEAST_PLAIN = 0.1
# Every state keeps some chance of being the one redrawn.
_LEAST_INDEPENDENCE = 0.01


def simulate_life(
    limit_state: LimitState,
    processes: Mapping[str, Process],
    years: float,
    *,
    seed: int = 0,
    precision: float = 0.02,
) -> Simulated:
    """Return β for a life. Values for which the limit state is undefined count as failures.

    Args:
        limit_state: The limit state, with each load at one of its values.
        processes: How its loads vary in time. They may not be correlated with anything.
        years: The length of the life.
        seed: The same seed gives the same result.
        precision: The half-width of the 95% confidence interval of β at which to stop.
    """
    life = Life(limit_state, processes, years)
    if life.mean_states > MOST_STATES_IN_LIFE:
        return Simulated(math.nan, TOO_MANY_CHANGES, (math.nan, math.nan), 0)
    rng = np.random.default_rng(seed)
    values_in_life = life.mean_states * (len(limit_state.variables) + _OVERHEAD)
    batch, most_lives = math.ceil(_VALUES_AT_ONCE / values_in_life), _MOST_VALUES / values_in_life
    tally = _LifeTally()
    with np.errstate(all="ignore"):
        regions = [
            region
            for one in subsets(life.intermittent)
            if (region := failure_region(life, one, rng))
        ]
        if not regions:  # no state can fail, so neither can a life
            most_lives = batch
        while tally.lives < most_lives and not tally.is_precise(precision):
            tally.add(_weighted_failures(life, regions, batch, rng))
    doubts = [favourable(name) for region in regions for name in region.favourable]
    if tally.pf in (0, 1):
        never = limit_state.never_crossing(-1.0 if tally.pf else 1.0)
        text = status.joined(never.status, *doubts)
        return Simulated(never.beta, text, (math.nan, math.nan), tally.lives)
    text = status.joined(status.OK if tally.is_precise(precision) else status.IMPRECISE, *doubts)
    return Simulated(-float(ndtri(tally.pf)), text, tally.interval, tally.lives)


def _weighted_failures(
    life: Life, regions: list[Region], count: int, rng: np.random.Generator
) -> Array:
    """Simulate lives. Return the likelihood ratio of each that fails, and 0 for the others.

    With the probability p, a life has one state redrawn from its region's mixture q. State i is
    chosen in proportion to a rate rᵢ. So the ratio is 1 ÷ (1 − p + p·Σ rᵢ·(q/φ)ᵢ ÷ Σ rᵢ).
    """
    lives = _Lives(life, count, rng)
    owner, first = lives.histories.life, lives.histories.first
    members = [(region, lives.states_with(region.present)) for region in regions]
    rates = np.zeros(len(owner))
    for region, states in members:
        rates[states] = region.probability * lives.independence(states, region.importance)
    totals = np.add.reduceat(rates, first)
    largest = max((region.probability for region in regions), default=1)
    plain = np.clip(_PLAIN_PER_PF * largest, _LEAST_PLAIN, 1)
    p_redrawn = np.where(totals > 0, 1 - plain, 0)

    # The smallest of independent exponential times picks each state in proportion to its rate.
    times = rng.exponential(size=len(rates)) / rates
    chosen = times == np.minimum.reduceat(times, first)[owner]
    chosen &= (rng.random(count) < p_redrawn)[owner]
    for region, states in members:
        redrawn = states[chosen[states]]
        lives.replace(redrawn, region.columns, region.mixture.draw(len(redrawn), rng))
    failed = np.logical_or.reduceat(lives.fails(), first)

    ratios = np.zeros(len(rates))
    for region, states in members:
        needed = states[failed[owner[states]]]
        ratios[needed] = np.exp(-region.mixture.log_weights(lives.at(needed, region.columns)))
    mean_ratio = np.add.reduceat(rates * ratios, first) / np.where(totals, totals, 1)
    return np.where(failed, 1 / (1 - p_redrawn + p_redrawn * mean_ratio), 0.0)


class _Lives:
    """Some lives: when their loads change, and a standard normal u for every value in them."""

    def __init__(self, life: Life, count: int, rng: np.random.Generator) -> None:
        self._life = life
        self.histories = draw_histories(list(life.processes.values()), life.years, count, rng)
        names, states = life.limit_state.names, len(self.histories.life)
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
        for name in self._life.intermittent:
            matches &= (self._index[name] >= 0) == (name in present)
        return np.flatnonzero(matches)

    def independence(self, states: Indices, importance: Mapping[str, float]) -> Array:
        """Return roughly how far each state is an independent chance to fail.

        Each load adds its importance ÷ the number of these states that share its value.
        """
        independence = np.full(len(states), _LEAST_INDEPENDENCE)
        for name, share in importance.items():
            value = self._index[name][states]
            independence += share / np.bincount(value)[value]
        return independence

    def at(self, states: Indices, columns: Indices) -> Array:
        """Return u of some variables in some states, (states, columns)."""
        u = np.empty((len(columns), len(states)))
        for row, name in zip(u, self._names(columns), strict=True):
            row[:] = self._u[name][self._index[name][states]]
        return u.T

    def replace(self, states: Indices, columns: Indices, u: Array) -> None:
        for row, name in zip(u.T, self._names(columns), strict=True):
            self._u[name][self._index[name][states]] = row

    def fails(self) -> Flags:
        """Return whether g is negative in each state."""
        life, histories, limit_state = self._life, self.histories, self._life.limit_state
        x = {name: life.largest(name, self._u[name], histories.length) for name in life.fast}
        for name in life.processes:
            x[name] = acting(life.value(name, self._u[name]), self._index[name])
        # The other variables may be correlated, so the limit state transforms them together.
        lasting = np.zeros((len(histories.first), limit_state.dimension))
        for column, name in enumerate(limit_state.names):
            if name not in x:
                lasting[:, column] = self._u[name]
        values = zip(limit_state.names, limit_state.values(lasting), strict=True)
        x |= {name: value[histories.life] for name, value in values if name not in x}
        return life.margin(x, len(histories.life)) < 0

    def _names(self, columns: Indices) -> list[str]:
        return [self._life.limit_state.names[column] for column in columns]


@dataclass
class _LifeTally:
    """The running sums of the lives' weights, and of their squares."""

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
        error = _Z_95 * math.sqrt(max(self.squares / self.lives - self.pf**2, 0.0) / self.lives)
        low, high = -ndtri(np.clip([self.pf + error, self.pf - error], 0, 1))
        return float(low), float(high)

    def is_precise(self, precision: float) -> bool:
        if not self.total**2 > _LEAST_EFFECTIVE * self.squares:
            return False
        low, high = self.interval
        return high - low <= 2 * precision or (self.pf == 1 and self.lives > _LIVES_IF_CERTAIN)
