"""Seeded simulation of any limit state, to a stated precision.

Plain Monte Carlo serves where failure is common. Otherwise two unrelated searches explore the
failure region, and importance sampling draws from a mixture that covers all that they found. If no
mixture samples the region efficiently, independent runs of subset simulation are averaged.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri, stdtrit

from betareview.reliability import status
from betareview.reliability.arrays import Array
from betareview.reliability.limit_states.markov import scatter, settle, subset_simulation
from betareview.reliability.limit_states.mixture import Mixture, blend, clustered
from betareview.reliability.limit_states.model import Estimate, LimitState
from betareview.reliability.limit_states.search import apart, descend, edge

_BATCH = 10_000
_FIT_POINTS = 1500
_MOST_ROUNDS = 5
# Weights are trusted once they are worth this many equal ones.
_LEAST_EFFECTIVE = 200
_LEAST_RUNS = 8
# Exploring runs of subset simulation seldom overstate a probability by this factor.
_SUSPECT_RATIO = 2.5


@dataclass(frozen=True)
class Simulated(Estimate):
    """β with its 95% confidence interval, and how often the limit state was evaluated."""

    interval: tuple[float, float]
    samples: int


@dataclass
class _Sampler:
    """The limit state, turned so that its rarer side is negative, with a count of its uses."""

    state: LimitState
    rng: np.random.Generator
    precision: float
    most_samples: int
    sign: float = 1.0
    samples: int = 0

    def __call__(self, u: Array) -> Array:
        self.samples += len(u)
        g = self.state.roughly_at(u)
        g[np.isnan(g)] = -np.inf
        g[g == 0] = np.finfo(float).tiny
        return self.sign * g


@dataclass
class _Tally:
    """The mean of independent unbiased estimates, and points in the rare region behind them."""

    scale: float = 0.0  # The estimates are held as multiples of this, so their squares can be too.
    count: int = 0
    total: float = 0.0
    squares: float = 0.0
    points: list[Array] = field(default_factory=list)

    def add(self, estimates: Array, count: int, points: Array) -> None:
        """Take in ``count`` estimates, of which those that are not given are zero."""
        self.scale = self.scale or float(estimates.max(initial=0.0))
        self.count += count
        if self.scale:
            self.total += float((estimates / self.scale).sum())
            self.squares += float(((estimates / self.scale) ** 2).sum())
            self.points.append(points[:20])

    @property
    def mean(self) -> float:
        return self.scale * self.total / self.count

    @property
    def effective(self) -> float:
        return self.total**2 / self.squares if self.squares else 0.0

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% confidence limits of β, symmetric in the logarithm of the probability."""
        if self.count < 2 or not self.squares:
            return -math.inf, math.inf
        cov = math.sqrt(max(self.count / self.effective - 1, 0.0) / (self.count - 1))
        factor = math.exp(float(stdtrit(self.count - 1, 0.975)) * cov)
        return -float(ndtri(min(self.mean * factor, 1.0))), -float(ndtri(self.mean / factor))

    @property
    def half_width(self) -> float:
        low, high = self.interval
        return (high - low) / 2

    def needs(self, precision: float) -> float:
        """Return about how many estimates would reach a precision."""
        enough = _LEAST_EFFECTIVE / self.effective if self.effective else math.inf
        return self.count * max((self.half_width / precision) ** 2, enough)


def simulate(
    state: LimitState, *, seed: int = 0, precision: float = 0.02, most_samples: int = 4_000_000
) -> Simulated:
    """Return β by sampling. Values for which the limit state is undefined count as failures.

    Args:
        state: The limit state.
        seed: The same seed gives the same result.
        precision: The half-width of the 95% confidence interval of β at which to stop.
        most_samples: Sampling also stops, and says so, once it has passed this many evaluations.
    """
    sampler = _Sampler(state, np.random.default_rng(seed), precision, most_samples)
    with np.errstate(all="ignore"):
        if (sampler(sampler.rng.standard_normal((1000, state.dimension))) < 0).mean() > 0.5:
            sampler.sign = -1.0
        tally, text = _estimate(sampler) if state.dimension else (_Tally(count=1), status.OK)
        undefined = _undefined(sampler, tally)
    if not tally.mean:
        result = state.never_crossing(sampler.sign)
        text = status.joined(result.status, undefined)
        return Simulated(result.beta, text, (math.nan, math.nan), sampler.samples)
    precise = status.OK if tally.half_width <= precision else status.IMPRECISE
    low, high = sorted(sampler.sign * limit for limit in tally.interval)
    beta = -sampler.sign * float(ndtri(tally.mean))
    return Simulated(beta, status.joined(text, precise, undefined), (low, high), sampler.samples)


def _estimate(sampler: _Sampler) -> tuple[_Tally, str]:
    d, rng = sampler.state.dimension, sampler.rng
    plain = Mixture.around(np.zeros((1, d)))
    trial = _batch(sampler, plain, _Tally())[0]
    if trial.needs(sampler.precision) <= min(30 * _BATCH, sampler.most_samples):
        return _sample(sampler, plain), status.OK
    pilots = [subset_simulation(sampler, d, 200, rng) for _ in range(2)]
    expected = (pilots[0].probability + pilots[1].probability) / 2
    scattered = scatter(sampler, d, _BATCH // 2 if d < 20 else _BATCH // 5, 600, rng)
    clouds = [pilot.points for pilot in pilots] + [settle(sampler, scattered, rng)]
    if not any(map(len, clouds)):
        return _Tally(count=1), status.OK
    mixture, trial = _adapt(sampler, clouds)
    if trial.needs(sampler.precision) <= sampler.most_samples or not expected:
        trial = _sample(sampler, mixture)
        if trial.mean * _SUSPECT_RATIO > expected and trial.half_width <= sampler.precision:
            return trial, status.OK
    return _reconcile(trial, _repeat_subsets(sampler), sampler.precision)


def _batch(sampler: _Sampler, mixture: Mixture, tally: _Tally) -> tuple[_Tally, Array, Array]:
    """Add a batch to the tally. Return it, with the points in the rare region and their weights."""
    u = mixture.draw(_BATCH, sampler.rng)
    u = u[sampler(u) < 0]
    weights = np.exp(mixture.log_weights(u))
    tally.add(weights, _BATCH, _resample(u, weights, 20, sampler.rng))
    return tally, u, weights


def _sample(sampler: _Sampler, mixture: Mixture) -> _Tally:
    """Return the importance-sampling estimate, from draws that played no part in the mixture."""
    tally = _batch(sampler, mixture, _Tally())[0]
    while tally.count < 2 * _BATCH or (
        tally.needs(sampler.precision) > tally.count and sampler.samples < sampler.most_samples
    ):
        _batch(sampler, mixture, tally)
    return tally


def _resample(u: Array, weights: Array, count: int, rng: np.random.Generator) -> Array:
    return u[rng.choice(len(u), count, p=weights / weights.sum())] if weights.any() else u[:0]


def _adapt(sampler: _Sampler, clouds: list[Array]) -> tuple[Mixture, _Tally]:
    """Return a mixture that covers the clouds, refitted to its own draws until it is efficient."""
    rng = sampler.rng
    first, second, settled = (rng.permutation(cloud)[: _FIT_POINTS // 2] for cloud in clouds)
    training, testing = np.vstack([first, settled[::2]]), np.vstack([second, settled[1::2]])
    if not (len(training) and len(testing)):
        training = testing = np.vstack([training, testing])
    peaks = _peaks(sampler.state, np.vstack([settled, first[:20], second[:20]]))
    cover = blend((3, clustered(training, rng)), (1, peaks)).fitted_to(testing)
    cover = mixture = blend((4, cover), (1, peaks))
    best, least = (cover, _Tally(count=1)), math.inf
    for _ in range(_MOST_ROUNDS):
        trial, u, weights = _batch(sampler, mixture, _Tally())
        if (needed := trial.needs(sampler.precision)) < least:
            best, least = (mixture, trial), needed
        if needed <= 3 * _BATCH or not (weights[::2].any() and weights[1::2].any()):
            break
        # Capping the weights stops a few lucky draws from becoming the whole cloud.
        weights = np.minimum(weights, weights.sum() / 50)
        training, testing = (_resample(u[i::2], weights[i::2], _FIT_POINTS, rng) for i in (0, 1))
        refitted = blend((1, clustered(training, rng)), (1, cover)).fitted_to(testing)
        mixture = blend((3, refitted), (1, cover))
    return best


def _peaks(state: LimitState, points: Array) -> Mixture:
    """Return densities on rough design points, which unlike cluster means carry no noise."""
    points = points[np.linalg.norm(points, axis=1).argsort()]
    ends = descend(state, points[apart(points, 0.95, 150)], 3)[0]
    ends = ends[np.linalg.norm(ends, axis=1).argsort()]
    return Mixture.around(ends[apart(ends, 0.99, len(ends))])


def _repeat_subsets(sampler: _Sampler) -> _Tally:
    tally = _Tally()
    while tally.count < _LEAST_RUNS or (
        tally.half_width > sampler.precision and sampler.samples < sampler.most_samples
    ):
        run = subset_simulation(sampler, sampler.state.dimension, 1000, sampler.rng)
        tally.add(np.array([run.probability]), 1, run.points[-20:])
    return tally


def _reconcile(weighted: _Tally, subsets: _Tally, precision: float) -> tuple[_Tally, str]:
    """Choose between two estimates. Either errs by missing failures, so a clearly larger wins."""
    if not (weighted.mean and subsets.mean):
        return subsets if subsets.mean else weighted, status.OK
    if weighted.interval[1] < subsets.interval[0] - precision:
        return weighted, status.OK if weighted.half_width <= precision else status.INCONSISTENT
    if subsets.interval[1] < weighted.interval[0] or weighted.effective < _LEAST_EFFECTIVE:
        return subsets, status.OK
    return min(weighted, subsets, key=lambda tally: tally.half_width), status.OK


def _undefined(sampler: _Sampler, tally: _Tally) -> str:
    """Return a warning if values for which g is undefined, other than beyond failure, affect β."""
    state = sampler.state
    common = np.random.default_rng(0).standard_normal((200, state.dimension))
    u = np.concatenate(tally.points) if tally.points and sampler.sign > 0 else common
    holes = u[np.isnan(state.roughly_at(u))]
    if not len(holes):
        return status.OK
    inner = edge(lambda u: np.isnan(state.roughly_at(u)), np.zeros_like(holes), holes)[0]
    doubtful = np.count_nonzero(~(state.roughly_at(inner) < 0))
    return status.UNDEFINED if doubtful > 0.03 * len(u) else status.OK
