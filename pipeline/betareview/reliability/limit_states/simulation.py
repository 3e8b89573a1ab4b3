"""Seeded simulation of any limit state, to a stated precision.

Plain Monte Carlo serves where failure is common. Otherwise two unrelated searches explore the
failure region, and importance sampling draws from a mixture that covers all that they found. If no
mixture samples the region efficiently, independent runs of subset simulation are averaged.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, softmax

from betareview.reliability import status
from betareview.reliability.arrays import Array
from betareview.reliability.limit_states.markov import scatter, settle, subset_simulation
from betareview.reliability.limit_states.mixture import Mixture, blend, clustered
from betareview.reliability.limit_states.model import Estimate, LimitState
from betareview.reliability.limit_states.search import apart, descend, edge
from betareview.reliability.limit_states.tally import Tally

_BATCH = 10_000
_FIT_POINTS = 1500
_SCATTERED = 800
_MOST_PEAKS = 400
_KEPT = 50
_MOST_ROUNDS = 5
# While fewer values than this have been drawn, sampling aims at twice the precision asked for.
_CHEAP_VALUES = 1_000_000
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
        g = self.state.at(u)
        g[np.isnan(g)] = -np.inf
        g[g == 0] = np.finfo(float).tiny
        return self.sign * g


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
    sampler = _Sampler(state.interpolated(), np.random.default_rng(seed), precision, most_samples)
    with np.errstate(all="ignore"):
        if (sampler(sampler.rng.standard_normal((1000, state.dimension))) < 0).mean() > 0.5:
            sampler.sign = -1.0
        tally, text = _estimate(sampler) if state.dimension else (Tally(), status.OK)
        undefined = _undefined(sampler, tally)
    if not tally.mean:
        result = state.never_crossing(sampler.sign)
        text = status.joined(result.status, undefined)
        return Simulated(result.beta, text, (math.nan, math.nan), sampler.samples)
    precise = status.OK if tally.half_width <= precision else status.IMPRECISE
    low, high = sorted(sampler.sign * limit for limit in tally.interval)
    beta = -sampler.sign * float(ndtri(tally.mean))
    return Simulated(beta, status.joined(text, precise, undefined), (low, high), sampler.samples)


def _estimate(sampler: _Sampler) -> tuple[Tally, str]:
    d, rng, precision = sampler.state.dimension, sampler.rng, sampler.precision
    plain, trial = Mixture.around(np.zeros((1, d))), Tally()
    _draw(sampler, plain, trial)
    if trial.needs(precision) <= 10 * _BATCH:
        return _sample(sampler, plain, Tally()), status.OK
    pilots = [subset_simulation(sampler, d, 200, rng) for _ in range(3)]
    expected = float(np.median([pilot.probability for pilot in pilots]))
    first, second, witnesses = (rng.permutation(pilot.points)[:_FIT_POINTS] for pilot in pilots)
    settled = settle(sampler, scatter(sampler, d, max(5000, 100_000 // d), _SCATTERED, rng), rng)
    if not len(first) + len(second) + len(settled):
        first = witnesses
    if not len(first) + len(second) + len(settled):
        return trial, status.OK
    mixture, trial = _adapt(sampler, _cover(sampler, first, second, settled), witnesses)
    if trial.needs(precision) <= sampler.most_samples or not expected:
        trial = _sample(sampler, mixture, _witnessed(mixture, witnesses))
        if trial.mean * _SUSPECT_RATIO > expected and trial.half_width <= precision:
            return trial, status.OK
    return _reconcile(trial, _repeat_subsets(sampler), precision)


def _witnessed(mixture: Mixture, witnesses: Array) -> Tally:
    return Tally(np.exp(mixture.log_weights(witnesses))) if len(witnesses) else Tally()


def _draw(sampler: _Sampler, mixture: Mixture, tally: Tally) -> tuple[Array, Array]:
    """Add a batch to the tally, and return its points in the rare region with their weights."""
    u = mixture.draw(_BATCH, sampler.rng)
    u = u[sampler(u) < 0]
    weights = np.exp(mixture.log_weights(u))
    tally.add(weights, _BATCH, _resample(u, weights, _KEPT, sampler.rng))
    return u, weights


def _sample(sampler: _Sampler, mixture: Mixture, tally: Tally) -> Tally:
    """Return the importance-sampling estimate, from draws that played no part in the mixture."""
    while True:
        _draw(sampler, mixture, tally)
        cheap = tally.count * sampler.state.dimension < _CHEAP_VALUES
        precise = tally.needs(sampler.precision / (2 if cheap else 1)) <= tally.count
        fruitless = not (tally.mean or cheap)
        spent = sampler.samples >= sampler.most_samples
        if tally.count > _BATCH and (precise or fruitless or spent):
            return tally


def _resample(u: Array, weights: Array, count: int, rng: np.random.Generator) -> Array:
    return u[rng.choice(len(u), count, p=weights / weights.sum())] if weights.any() else u[:0]


def _cover(sampler: _Sampler, first: Array, second: Array, settled: Array) -> Mixture:
    """Return a mixture that reaches every part of the rare region that the exploration found."""
    half = _FIT_POINTS // 2
    training, testing = (
        np.vstack([first[:half], settled[::2]]),
        np.vstack([second[:half], settled[1::2]]),
    )
    if not (len(training) and len(testing)):
        training = testing = np.vstack([training, testing])
    peaks = _peaks(sampler.state, np.vstack([settled, first[:50], second[:50]]))
    clusters = clustered(training, sampler.rng)
    fitted = blend((3, clusters), (1, peaks)).fitted_to(testing)
    return blend((2, fitted), (1, Mixture.around(fitted.means, fitted.shares)), (1, peaks))


def _peaks(state: LimitState, points: Array) -> Mixture:
    """Return densities on rough design points, which unlike cluster means carry no noise."""
    points = points[np.linalg.norm(points, axis=1).argsort()]
    ends = descend(state, points[apart(points, 0.95, len(points))], 2)[0]
    ends = np.vstack([ends, points[:10]])  # A search can step clean over a small region.
    ends = ends[np.linalg.norm(ends, axis=1).argsort()]
    ends = ends[apart(ends, 0.98, _MOST_PEAKS)]
    # Near points take most draws, but a far one may be the tip of a wide region.
    shares = softmax(-(ends**2).sum(axis=1) / 2) + 1 / len(ends)
    return Mixture.around(ends, shares / 2)


def _adapt(sampler: _Sampler, cover: Mixture, witnesses: Array) -> tuple[Mixture, Tally]:
    """Return the most efficient of a few mixtures, each fitted to the draws from the last."""
    rng, mixture = sampler.rng, cover
    trials: list[tuple[Mixture, Tally]] = []
    for _ in range(_MOST_ROUNDS):
        trial = _witnessed(mixture, witnesses)
        trials.append((mixture, trial))
        u, weights = _draw(sampler, mixture, trial)
        efficient = trial.needs(sampler.precision) <= 2 * _BATCH
        if efficient or not (weights[::2].any() and weights[1::2].any()):
            break
        # Capping the weights stops a few lucky draws from becoming the whole cloud.
        weights = np.minimum(weights, weights.sum() / 50)
        training, testing = (_resample(u[i::2], weights[i::2], _FIT_POINTS, rng) for i in (0, 1))
        refitted = blend((1, clustered(training, rng)), (1, cover)).fitted_to(testing)
        mixture = blend((2, refitted), (1, cover))
    return min(reversed(trials), key=lambda pair: pair[1].needs(sampler.precision))


def _repeat_subsets(sampler: _Sampler) -> Tally:
    tally = Tally()
    while tally.count < _LEAST_RUNS or (
        tally.half_width > sampler.precision and sampler.samples < sampler.most_samples
    ):
        run = subset_simulation(sampler, sampler.state.dimension, 1000, sampler.rng)
        tally.add(np.array([run.probability]), 1, run.points[-_KEPT:])
    return tally


def _reconcile(weighted: Tally, subsets: Tally, precision: float) -> tuple[Tally, str]:
    """Choose between two estimates. Either errs by missing failures, so a clearly larger wins."""
    if not (weighted.mean and subsets.mean):
        return subsets if subsets.mean else weighted, status.OK
    if weighted.interval[1] < subsets.interval[0] - precision:
        return weighted, status.OK if weighted.half_width <= precision else status.INCONSISTENT
    if subsets.interval[1] < weighted.interval[0] or weighted.needs(precision) > weighted.count:
        return subsets, status.OK
    return min(weighted, subsets, key=lambda tally: tally.half_width), status.OK


def _undefined(sampler: _Sampler, tally: Tally) -> str:
    """Return a warning if values for which g is undefined, other than beyond failure, affect β."""
    state = sampler.state
    common = np.random.default_rng(0).standard_normal((200, state.dimension))
    u = np.concatenate(tally.points) if tally.points and sampler.sign > 0 else common
    holes = u[np.isnan(state.at(u))]
    if not len(holes):
        return status.OK
    inner = edge(lambda u: np.isnan(state.at(u)), np.zeros_like(holes), holes)[0]
    doubtful = np.count_nonzero(~(state.at(inner) < 0))
    return status.UNDEFINED if doubtful > 0.03 * len(u) else status.OK
