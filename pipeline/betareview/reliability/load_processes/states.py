"""A limit state in the states of a life, and where in each kind of state it fails."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from betareview.reliability.arrays import Array, Indices
from betareview.reliability.limit_states import LimitState
from betareview.reliability.limit_states.markov import Margin, scatter, settle, subset_simulation
from betareview.reliability.limit_states.mixture import Mixture, blend, clustered
from betareview.reliability.load_processes.cases import coincidences
from betareview.reliability.load_processes.histories import Process, expected_states

# The fastest sustained load is not followed value by value if a life holds more values than this.
MOST_RENEWALS = 500

_CLOUD = 90
_TRIAL = 4_000
_MOST_DENSITIES = 6


class Life:
    """A limit state whose loads vary in time.

    Attributes:
        pulses: The intermittent loads.
        fast: The load, if any, that takes its maximum over each state, and its rate. That is exact
            for a load that is worst at its largest.
        processes: The loads whose changes cut the life into states.
        states: About how many states it has.
    """

    def __init__(self, state: LimitState, processes: Mapping[str, Process], years: float) -> None:
        self.state, self.years = state.interpolated(), years
        self.pulses = [name for name, process in processes.items() if process.intermittent]
        rates = [(name, p.rate) for name, p in processes.items() if not p.intermittent]
        fastest = sorted(rates, key=lambda pair: pair[1])[-1:]
        self.fast = {name: rate for name, rate in fastest if rate * years > MOST_RENEWALS}
        self.processes = {name: p for name, p in processes.items() if name not in self.fast}
        self.states = expected_states(list(self.processes.values()), years)

    def margin(self, x: Mapping[str, Array], count: int) -> Array:
        """Return g, given the variables that are not constant; −∞ where it is undefined."""
        constants = {name: np.array(one.mean) for name, one in self.state.variables.items()}
        g = np.broadcast_to(np.asarray(self.state.function(constants | dict(x)), float), count)
        return np.where(np.isnan(g), -np.inf, g)

    def value(self, name: str, u: Array) -> Array:
        """Return values of a load."""
        load = self.state.variables[name]
        alone = LimitState(self.state.function, {name: load}).interpolated()
        return alone.values(u[:, None])[0] if alone.dimension else np.full(len(u), load.mean)

    def largest(self, name: str, u: Array, length: Array | float) -> Array:
        """Return the largest value of the fast load in states of some length."""
        return self.value(name, ndtri_exp(log_ndtr(u) / (1 + self.fast[name] * length)))


@dataclass(frozen=True)
class Region:
    """Where a state fails while one set of intermittent loads is present.

    Attributes:
        columns: The columns of standard normal space that then matter.
        probability: Roughly that of failure in one such state.
        mixture: A density over those columns that covers the failures.
        blame: For each load that varies, roughly its share in causing them.
        helping: The fast load, if a smaller value of it would be worse.
    """

    present: tuple[str, ...]
    columns: Indices
    probability: float
    mixture: Mixture
    blame: Mapping[str, float]
    helping: tuple[str, ...]


def explore(life: Life, present: tuple[str, ...], rng: np.random.Generator) -> Region | None:
    """Return where a state fails while these intermittent loads act, if it ever does."""
    state = life.state
    absent = [name for name in life.pulses if name not in present]
    columns = np.flatnonzero([name not in absent for name in state.names])
    length = life.years / life.states
    if present:
        length = coincidences([life.processes[name] for name in present], life.years)[1]

    def margin(active: Array) -> Array:
        u = np.zeros((len(active), state.dimension))
        u[:, columns] = active
        x = dict(zip(state.names, state.values(u), strict=True))
        for name in life.fast.keys() & x.keys():
            x[name] = life.largest(name, u[:, state.names.index(name)], length)
        return life.margin(x | {name: np.zeros(len(u)) for name in absent}, len(u))

    likely = rng.permutation(subset_simulation(margin, len(columns), 100, rng).points)[:_CLOUD]
    settled = settle(margin, scatter(margin, len(columns), 500, _CLOUD, rng), rng)
    if not len(likely) + len(settled):
        return None
    cover = Mixture.around(np.unique(clustered(np.vstack([likely, settled]), rng).means, axis=0))
    mixture, probability = _adapted(cover, margin, rng)
    names = [state.names[column] for column in columns]
    squares = dict(zip(names, mixture.shares @ mixture.means**2, strict=True))
    blame = {name: squares.get(name, 0) + 0.01 for name in (*life.processes, *life.fast)}
    blame = {name: share for name, share in blame.items() if name not in absent}
    shares = {name: share / sum(blame.values()) for name, share in blame.items()}
    u = mixture.draw(_CLOUD, rng)
    lowered = u - np.isin(names, list(life.fast))
    helping = tuple(life.fast) if (margin(lowered) < margin(u)).mean() > 0.25 else ()
    return Region(present, columns, max(probability, 1e-100), mixture, shares, helping)


def _adapted(cover: Mixture, margin: Margin, rng: np.random.Generator) -> tuple[Mixture, float]:
    """Return a few densities fitted to failures drawn from the cover, and their probability."""
    mixture, probability = cover, 0.0
    for _ in range(3):
        u = mixture.draw(_TRIAL, rng)
        u = u[margin(u) < 0]
        weights = np.exp(mixture.log_weights(u))
        if not (weights[::2].any() and weights[1::2].any()):
            break
        probability = float(weights.sum()) / _TRIAL
        weights = np.minimum(weights, weights.sum() / 50)  # a few lucky draws are not the cloud
        training, testing = (
            rng.choice(u[i::2], _TRIAL // 4, p=weights[i::2] / weights[i::2].sum()) for i in (0, 1)
        )
        fitted = clustered(training, rng).fitted_to(testing)
        few = np.argsort(fitted.shares)[-_MOST_DENSITIES:]
        best = Mixture(fitted.means[few], fitted.variances[few], fitted.shares[few])
        mixture = blend((5, best), (1, cover))
    return mixture, probability
