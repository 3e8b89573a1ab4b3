"""Importance sampling from a mixture that is fitted to explorations of the rare region.

Points are (n, d), in the standard normal space of d variables, and their weights are (n,).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from betareview.reliability.arrays import Array
from betareview.reliability.limit_states.markov import scatter, settle, subset_simulation
from betareview.reliability.limit_states.mixture import Mixture, blend, clustered
from betareview.reliability.limit_states.model import LimitState
from betareview.reliability.limit_states.search import apart, hlrf
from betareview.reliability.limit_states.tally import Tally

BATCH = 10_000
KEPT = 50

_FIT_POINTS = 1500
_SCATTERED = 800
_MOST_PEAKS = 400
_PEAK_VALUES = 10_000_000  # A gradient in d variables costs about d² values.
_MOST_ROUNDS = 5
# While fewer values than this have been drawn, sampling aims at twice the precision asked for.
_CHEAP_VALUES = 1_000_000
# The scattered points with the largest weights stand for this share of the probability, since
# their number says nothing of how likely their mode is.
_WORST = 4
_WORST_SHARE = 0.1
# A point is neglected if its weight is this many times the mean.
_NEGLECTED = 200


@dataclass
class Sampler:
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


@dataclass(frozen=True)
class Exploration:
    """Points in the rare region, and the probability that subset simulation expects.

    ``first``, ``second`` and ``witnesses`` are from three runs of subset simulation, and no mixture
    is fitted to the last. ``scattered`` were found from the sign of the limit state alone.
    """

    first: Array
    second: Array
    witnesses: Array
    scattered: Array
    expected: float

    def tally(self, mixture: Mixture) -> Tally:
        """Return an empty tally that knows the weights that a mixture gives these points."""
        usual = np.exp(mixture.log_weights(self.witnesses))
        usual = usual if len(usual) else np.zeros(_FIT_POINTS)
        worst = np.sort(np.exp(mixture.log_weights(self.scattered)))[-_WORST:]
        return Tally(np.append(usual, worst.repeat(int(len(usual) * _WORST_SHARE / _WORST))))


def explore(sampler: Sampler) -> Exploration | None:
    """Return what two unrelated kinds of search find, or None if that is nothing."""
    d, rng = sampler.state.dimension, sampler.rng
    runs = [subset_simulation(sampler, d, 200, rng) for _ in range(3)]
    runs.sort(key=lambda run: not len(run.points))
    first, second, witnesses = (rng.permutation(run.points)[:_FIT_POINTS] for run in runs)
    draws = min(max(5000, 400_000 // d), 50_000)
    scattered = settle(sampler, scatter(sampler, d, draws, _SCATTERED, rng), rng)
    if not len(first) + len(scattered):
        return None
    expected = float(np.median([run.probability for run in runs]))
    return Exploration(first, second, witnesses, scattered, expected)


def draw(sampler: Sampler, mixture: Mixture, tally: Tally) -> tuple[Array, Array]:
    """Add a batch to the tally, and return its points in the rare region with their weights."""
    u = mixture.draw(BATCH, sampler.rng)
    u = u[sampler(u) < 0]
    weights = np.exp(mixture.log_weights(u))
    tally.add(weights, BATCH, _resample(u, weights, KEPT, sampler.rng))
    return u, weights


def sample(sampler: Sampler, mixture: Mixture, tally: Tally) -> Tally:
    """Return the importance-sampling estimate, from draws that played no part in the mixture."""
    while True:
        draw(sampler, mixture, tally)
        cheap = tally.count * sampler.state.dimension < _CHEAP_VALUES
        precise = tally.needs(sampler.precision / (2 if cheap else 1)) <= tally.count
        fruitless = not (tally.mean or cheap)
        spent = sampler.samples >= sampler.most_samples
        if tally.count > BATCH and (precise or fruitless or spent):
            return tally


def adapt(sampler: Sampler, found: Exploration) -> tuple[Mixture, Tally]:
    """Return the most efficient of a few mixtures, each fitted to the draws from the last."""
    rng = sampler.rng
    mixture = cover = _cover(sampler, found)
    trials: list[tuple[Mixture, Tally]] = []
    for _ in range(_MOST_ROUNDS):
        trial = found.tally(mixture)
        trials.append((mixture, trial))
        u, weights = draw(sampler, mixture, trial)
        efficient = trial.needs(sampler.precision) <= 3 * BATCH
        if efficient or not (weights[::2].any() and weights[1::2].any()):
            break
        neglect = np.exp(np.minimum(mixture.log_weights(found.scattered), 0.0))
        if neglect.max(initial=0.0) > _NEGLECTED * trial.mean:
            cloud = settle(sampler, _resample(found.scattered, neglect, 400, rng), rng)
            cover = blend((1, cover), (1, clustered(cloud[::2], rng).fitted_to(cloud[1::2])))
        # Capping the weights stops a few lucky draws from becoming the whole cloud.
        weights = np.minimum(weights, weights.sum() / 50)
        training, testing = (_resample(u[i::2], weights[i::2], _FIT_POINTS, rng) for i in (0, 1))
        refitted = blend((1, clustered(training, rng)), (1, cover)).fitted_to(testing)
        mixture = blend((1, refitted), (1, cover))
    return min(reversed(trials), key=lambda pair: pair[1].needs(sampler.precision))


def _resample(u: Array, weights: Array, count: int, rng: np.random.Generator) -> Array:
    return u[rng.choice(len(u), count, p=weights / weights.sum())] if weights.any() else u[:0]


def _cover(sampler: Sampler, found: Exploration) -> Mixture:
    """Return a mixture that reaches every part of the rare region that the exploration found."""
    training = np.vstack([found.first[: _FIT_POINTS // 2], found.scattered[::2]])
    testing = np.vstack([found.second[: _FIT_POINTS // 2], found.scattered[1::2]])
    peaks = _peaks(sampler.state, np.vstack([found.scattered, found.first[:50], found.second[:50]]))
    candidates = blend((3, clustered(training, sampler.rng)), (1, peaks))
    fitted = candidates.fitted_to(testing if len(testing) else training)
    return blend((2, fitted), (1, Mixture.around(fitted.means, fitted.shares)), (1, peaks))


def _peaks(state: LimitState, points: Array) -> Mixture:
    """Return densities on rough design points, which unlike cluster means carry no noise."""
    points = points[np.linalg.norm(points, axis=1).argsort()]
    affordable = max(_PEAK_VALUES // state.dimension**2, 20)
    ends = hlrf(state, points[apart(points, 0.95, affordable)], 2)[0]
    ends = np.vstack([ends, points[:10]])  # A search can step clean over a small region.
    ends = ends[np.linalg.norm(ends, axis=1).argsort()]
    ends = ends[apart(ends, 0.98, _MOST_PEAKS)]
    # Near points take most draws, but a far one may be the tip of a wide region.
    shares = softmax(-(ends**2).sum(axis=1) / 2) + 1 / len(ends)
    return Mixture.around(ends, shares / 2)
