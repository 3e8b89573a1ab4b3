"""A limit state in the states of a life, and where in each kind of state it fails.

A state is a stretch of time in which no load changes. Times are in years, and rates are per year.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from betareview.reliability.arrays import Array, Indices
from betareview.reliability.limit_states import LimitState
from betareview.reliability.limit_states.markov import (
    Margin,
    burn_in,
    subset_simulation,
    widened_sampling,
)
from betareview.reliability.limit_states.mixture import WEIGHT_CAP, Mixture, blend, clustered
from betareview.reliability.load_processes.cases import coincidences
from betareview.reliability.load_processes.histories import Process, expected_states

# The fastest sustained load is not followed value by value if a life holds more values than this.
MOST_RENEWALS = 500

# Every set of intermittent loads has its own mixture, so these counts are small. A rough mixture
# needs more lives, but does not bias the estimate.
_CHAINS = 100
_WIDENED_DRAWS = 500
_POINTS = 90
_TRIAL_DRAWS = 4_000
_REFITS = 3
_MOST_DENSITIES = 6
# Added to each load's squared mean in u, so that every load that varies has some importance.
_LEAST_SQUARE = 0.01
# The fast load is favourable if lowering it lowers g at more than this share of the points tried.
_FAVOURABLE_SHARE = 0.25
# Stands for a probability that could not be estimated, so that the region is still sampled.
_LEAST_PROBABILITY = 1e-100


class Life:
    """A limit state whose loads vary in time.

    Attributes:
        intermittent: The names of the intermittent loads.
        fast: The load, if any, that takes its maximum over each state, and its rate. That is exact
            for a load that is worst at its largest.
        processes: The loads whose changes cut the life into states.
        mean_states: About how many states one life has.
    """

    def __init__(
        self, limit_state: LimitState, processes: Mapping[str, Process], years: float
    ) -> None:
        self.limit_state, self.years = limit_state.interpolated(), years
        self.intermittent = [name for name, process in processes.items() if process.intermittent]
        rates = [(name, p.rate) for name, p in processes.items() if not p.intermittent]
        fastest = sorted(rates, key=lambda pair: pair[1])[-1:]
        self.fast = {name: rate for name, rate in fastest if rate * years > MOST_RENEWALS}
        self.processes = {name: p for name, p in processes.items() if name not in self.fast}
        self.mean_states = expected_states(list(self.processes.values()), years)

    def margin(self, x: Mapping[str, Array], count: int) -> Array:
        """Return g, given the variables that are not constant; −∞ where it is undefined."""
        constants = {name: np.array(one.mean) for name, one in self.limit_state.variables.items()}
        g = np.broadcast_to(
            np.asarray(self.limit_state.function(constants | dict(x)), float), count
        )
        return np.where(np.isnan(g), -np.inf, g)

    def value(self, name: str, u: Array) -> Array:
        """Return a load's values at the standard normal values u."""
        load = self.limit_state.variables[name]
        alone = LimitState(self.limit_state.function, {name: load}).interpolated()
        return alone.values(u[:, None])[0] if alone.dimension else np.full(len(u), load.mean)

    def largest(self, name: str, u: Array, length: Array | float) -> Array:
        """Return the fast load's maximum over each state: the largest of 1 + rate·length draws."""
        return self.value(name, ndtri_exp(log_ndtr(u) / (1 + self.fast[name] * length)))


@dataclass(frozen=True)
class Region:
    """Where a state fails while one set of intermittent loads is present.

    Attributes:
        present: Those loads.
        columns: The columns of standard normal space, without those of the absent loads.
        probability: Roughly the probability of failure in one such state.
        mixture: A density over those columns that covers the failures.
        importance: For each load that varies, roughly its α², scaled so that they sum to 1.
        favourable: The fast load, if a smaller value of it would be worse.
    """

    present: tuple[str, ...]
    columns: Indices
    probability: float
    mixture: Mixture
    importance: Mapping[str, float]
    favourable: tuple[str, ...]


def failure_region(life: Life, present: tuple[str, ...], rng: np.random.Generator) -> Region | None:
    """Return where a state fails while these intermittent loads act, if it ever does."""
    limit_state = life.limit_state
    absent = [name for name in life.intermittent if name not in present]
    columns = np.flatnonzero([name not in absent for name in limit_state.names])
    length = life.years / life.mean_states
    if present:
        length = coincidences([life.processes[name] for name in present], life.years)[1]

    def margin(active: Array) -> Array:
        u = np.zeros((len(active), limit_state.dimension))
        u[:, columns] = active
        x = dict(zip(limit_state.names, limit_state.values(u), strict=True))
        for name in life.fast.keys() & x.keys():
            x[name] = life.largest(name, u[:, limit_state.names.index(name)], length)
        return life.margin(x | {name: np.zeros(len(u)) for name in absent}, len(u))

    d = len(columns)
    by_subsets = rng.permutation(subset_simulation(margin, d, _CHAINS, rng).points)[:_POINTS]
    widened = burn_in(margin, widened_sampling(margin, d, _WIDENED_DRAWS, _POINTS, rng), rng)
    if not len(points := np.vstack([by_subsets, widened])):
        return None
    defensive = Mixture.around(np.unique(clustered(points, rng).means, axis=0))
    mixture, probability = _adapted(defensive, margin, rng)
    names = [limit_state.names[column] for column in columns]
    squares = dict(zip(names, mixture.shares @ mixture.means**2, strict=True))
    importance = {
        name: squares.get(name, 0) + _LEAST_SQUARE for name in (*life.processes, *life.fast)
    }
    importance = {name: share for name, share in importance.items() if name not in absent}
    shares = {name: share / sum(importance.values()) for name, share in importance.items()}
    u = mixture.draw(_POINTS, rng)
    lowered = u - np.isin(names, list(life.fast))
    favourable = (
        tuple(life.fast) if (margin(lowered) < margin(u)).mean() > _FAVOURABLE_SHARE else ()
    )
    return Region(
        present, columns, max(probability, _LEAST_PROBABILITY), mixture, shares, favourable
    )


def _adapted(defensive: Mixture, margin: Margin, rng: np.random.Generator) -> tuple[Mixture, float]:
    """Return a mixture refitted to the failures that it draws, and the probability of failure.

    The defensive mixture is the first, and keeps a sixth of every later one.
    """
    mixture, probability = defensive, 0.0
    for _ in range(_REFITS):
        u = mixture.draw(_TRIAL_DRAWS, rng)
        u = u[margin(u) < 0]
        weights = np.exp(mixture.log_weights(u))
        if not (weights[::2].any() and weights[1::2].any()):
            break
        probability = float(weights.sum()) / _TRIAL_DRAWS
        weights = np.minimum(weights, weights.sum() / WEIGHT_CAP)
        training, testing = (
            rng.choice(u[i::2], _TRIAL_DRAWS // 4, p=weights[i::2] / weights[i::2].sum())
            for i in (0, 1)
        )
        fitted = clustered(training, rng).fitted_to(testing)
        few = np.argsort(fitted.shares)[-_MOST_DENSITIES:]
        best = Mixture(fitted.means[few], fitted.variances[few], fitted.shares[few])
        mixture = blend((5, best), (1, defensive))
    return mixture, probability
