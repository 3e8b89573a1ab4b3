"""Importance sampling from a mixture that is fitted to explorations of the rare region.

Points are (n, d), in the standard normal space of d variables, and their weights are (n,).
A defensive mixture reaches every part of the rare region that was found. It stays in the sampling
density through every refit, so that no part is lost.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from betareview.reliability.arrays import Array
from betareview.reliability.limit_states.markov import burn_in, subset_simulation, widened_sampling
from betareview.reliability.limit_states.mixture import WEIGHT_CAP, Mixture, blend, clustered
from betareview.reliability.limit_states.model import LimitState
from betareview.reliability.limit_states.search import distinct_directions, hlrf
from betareview.reliability.limit_states.tally import Tally

BATCH = 10_000
"""The draws between two checks of the precision."""
POINTS_KEPT = 50
"""The points kept from each batch, for the check of where g is undefined."""

# These counts limit the cost of exploring and fitting. A rougher mixture needs more draws, but does
# not bias the estimate.
_FIT_POINTS = 1500
_WIDENED_POINTS = 800
_EXPLORING_CHAINS = 200
_RESTARTED_CHAINS = 400
_STARTS_PER_RUN = 50
_MOST_ROUNDS = 5
# Widened sampling draws about this many values at each spread, within limits on the points.
_WIDENED_VALUES = 400_000
_FEWEST_DRAWS = 5000
_MOST_DRAWS = 50_000
# A gradient in d variables costs about d² values, so fewer searches start in more variables.
_SEARCH_VALUES = 10_000_000
_FEWEST_STARTS = 20
_MOST_DESIGN_POINTS = 400
# Starts, and design points, whose directions have a larger cosine than this count as one.
_SAME_START = 0.95
_SAME_END = 0.98
# A search can step over a small region, so the nearest starts are kept as they are too.
_NEAREST_KEPT = 10
# A mixture that needs no more batches than this is not worth refitting.
_EFFICIENT_BATCHES = 3
# While fewer values than this have been drawn, sampling aims at twice the precision asked for.
_CHEAP_VALUES = 1_000_000
# The number of points that widened sampling finds in a mode says nothing of its probability. So
# this many of them, those with the largest weights, stand for a fixed share of the held-out points.
_WORST = 4
_WORST_SHARE = 0.1
# A point whose weight is this many times the estimate is seldom reached, and gets more densities.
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

    ``first``, ``second`` and ``held_out`` are from three runs of subset simulation, and no mixture
    is fitted to the last. ``widened`` are from widened sampling, which reads only the sign of g.
    """

    first: Array
    second: Array
    held_out: Array
    widened: Array
    expected: float

    def tally(self, mixture: Mixture) -> Tally:
        """Return an empty tally, with the held-out weights that a mixture gives these points."""
        usual = np.exp(mixture.log_weights(self.held_out))
        usual = usual if len(usual) else np.zeros(_FIT_POINTS)
        worst = np.sort(np.exp(mixture.log_weights(self.widened)))[-_WORST:]
        return Tally(np.append(usual, worst.repeat(int(len(usual) * _WORST_SHARE / _WORST))))


def explore(sampler: Sampler) -> Exploration | None:
    """Return the points that subset simulation and widened sampling find, or None if none."""
    d, rng = sampler.state.dimension, sampler.rng
    runs = [subset_simulation(sampler, d, _EXPLORING_CHAINS, rng) for _ in range(3)]
    runs.sort(key=lambda run: not len(run.points))
    first, second, held_out = (rng.permutation(run.points)[:_FIT_POINTS] for run in runs)
    draws = min(max(_FEWEST_DRAWS, _WIDENED_VALUES // d), _MOST_DRAWS)
    widened = burn_in(sampler, widened_sampling(sampler, d, draws, _WIDENED_POINTS, rng), rng)
    if not len(first) + len(widened):
        return None
    expected = float(np.median([run.probability for run in runs]))
    return Exploration(first, second, held_out, widened, expected)


def draw(sampler: Sampler, mixture: Mixture, tally: Tally) -> tuple[Array, Array]:
    """Add a batch to the tally, and return its points in the rare region with their weights."""
    u = mixture.draw(BATCH, sampler.rng)
    u = u[sampler(u) < 0]
    weights = np.exp(mixture.log_weights(u))
    tally.add(weights, BATCH, _resample(u, weights, POINTS_KEPT, sampler.rng))
    return u, weights


def sample(sampler: Sampler, mixture: Mixture, tally: Tally) -> Tally:
    """Return the importance-sampling estimate, from draws that played no part in the mixture."""
    while True:
        draw(sampler, mixture, tally)
        cheap = tally.count * sampler.state.dimension < _CHEAP_VALUES
        precise = tally.count_needed(sampler.precision / (2 if cheap else 1)) <= tally.count
        fruitless = not (tally.mean or cheap)
        spent = sampler.samples >= sampler.most_samples
        if tally.count > BATCH and (precise or fruitless or spent):
            return tally


def adapt(sampler: Sampler, found: Exploration) -> tuple[Mixture, Tally]:
    """Return the most efficient of a few mixtures, and the tally of its trial batch.

    Each is refitted to the draws from the last: half of them give its clusters, and the other half
    their shares.
    """
    rng = sampler.rng
    mixture = defensive = _defensive_mixture(sampler, found)
    trials: list[tuple[Mixture, Tally]] = []
    for _ in range(_MOST_ROUNDS):
        trial = found.tally(mixture)
        trials.append((mixture, trial))
        u, weights = draw(sampler, mixture, trial)
        efficient = trial.count_needed(sampler.precision) <= _EFFICIENT_BATCHES * BATCH
        if efficient or not (weights[::2].any() and weights[1::2].any()):
            break
        widened_weights = np.exp(np.minimum(mixture.log_weights(found.widened), 0.0))
        if widened_weights.max(initial=0.0) > _NEGLECTED * trial.mean:
            neglected = burn_in(
                sampler, _resample(found.widened, widened_weights, _RESTARTED_CHAINS, rng), rng
            )
            defensive = blend(
                (1, defensive), (1, clustered(neglected[::2], rng).fitted_to(neglected[1::2]))
            )
        weights = np.minimum(weights, weights.sum() / WEIGHT_CAP)
        training, testing = (_resample(u[i::2], weights[i::2], _FIT_POINTS, rng) for i in (0, 1))
        refitted = blend((1, clustered(training, rng)), (1, defensive)).fitted_to(testing)
        mixture = blend((1, refitted), (1, defensive))
    return min(reversed(trials), key=lambda pair: pair[1].count_needed(sampler.precision))


def _resample(u: Array, weights: Array, count: int, rng: np.random.Generator) -> Array:
    return u[rng.choice(len(u), count, p=weights / weights.sum())] if weights.any() else u[:0]


def _defensive_mixture(sampler: Sampler, found: Exploration) -> Mixture:
    """Return the defensive mixture, on clusters of the explored points and on design points."""
    training = np.vstack([found.first[: _FIT_POINTS // 2], found.widened[::2]])
    testing = np.vstack([found.second[: _FIT_POINTS // 2], found.widened[1::2]])
    starts = [found.widened, found.first[:_STARTS_PER_RUN], found.second[:_STARTS_PER_RUN]]
    at_design_points = _design_point_mixture(sampler.state, np.vstack(starts))
    candidates = blend((3, clustered(training, sampler.rng)), (1, at_design_points))
    fitted = candidates.fitted_to(testing if len(testing) else training)
    return blend(
        (2, fitted), (1, Mixture.around(fitted.means, fitted.shares)), (1, at_design_points)
    )


def _design_point_mixture(state: LimitState, points: Array) -> Mixture:
    """Return densities on rough design points, which unlike cluster means carry no noise."""
    points = points[np.linalg.norm(points, axis=1).argsort()]
    affordable = max(_SEARCH_VALUES // state.dimension**2, _FEWEST_STARTS)
    ends = hlrf(state, points[distinct_directions(points, _SAME_START, affordable)], steps=2)[0]
    ends = np.vstack([ends, points[:_NEAREST_KEPT]])
    ends = ends[np.linalg.norm(ends, axis=1).argsort()]
    ends = ends[distinct_directions(ends, _SAME_END, _MOST_DESIGN_POINTS)]
    # Near points take most draws, but a far one may be the tip of a wide region.
    shares = softmax(-(ends**2).sum(axis=1) / 2) + 1 / len(ends)
    return Mixture.around(ends, shares / 2)
