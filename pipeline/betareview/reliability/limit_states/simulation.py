"""Seeded simulation of any limit state, to a stated precision.

Plain Monte Carlo serves where failure is common. Otherwise two unrelated searches explore the
failure region, and importance sampling draws from a mixture that covers all that they found. If no
mixture samples the region efficiently, independent runs of subset simulation are averaged.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from betareview.reliability import status
from betareview.reliability.limit_states.importance import (
    BATCH,
    POINTS_KEPT,
    Sampler,
    adapt,
    draw,
    explore,
    sample,
)
from betareview.reliability.limit_states.markov import subset_simulation
from betareview.reliability.limit_states.mixture import Mixture
from betareview.reliability.limit_states.model import Estimate, LimitState
from betareview.reliability.limit_states.search import bracket_boundary
from betareview.reliability.limit_states.tally import Tally

# Subset simulation is repeated at least this often, since its interval comes from the runs' spread.
_LEAST_RUNS = 8
# The chains in each of those runs: more than when exploring, since these give the estimate.
_CHAINS = 1000
# The exploring runs of subset simulation seldom overstate a probability by this factor. So an
# estimate by importance sampling that is this far below theirs has probably missed failures.
_SUSPECT_RATIO = 2.5
# Draws that tell whether failure or survival is the rarer.
_PILOT_DRAWS = 1000
# Plain Monte Carlo is used if it needs no more batches than this, as exploring has its own cost.
_MOST_PLAIN_BATCHES = 10
# Where no failures were kept, this many plain draws are checked for an undefined g.
_UNDEFINED_DRAWS = 200
# An undefined g at a smaller share of the points checked hardly moves β, and passes unremarked.
_UNDEFINED_SHARE = 0.03


@dataclass(frozen=True)
class Simulated(Estimate):
    """β with its 95% confidence interval, and how often the limit state was evaluated."""

    interval: tuple[float, float]
    samples: int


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
    sampler = Sampler(state.interpolated(), np.random.default_rng(seed), precision, most_samples)
    with np.errstate(all="ignore"):
        if (sampler(sampler.rng.standard_normal((_PILOT_DRAWS, state.dimension))) < 0).mean() > 0.5:
            sampler.sign = -1.0
        tally, text = _estimate(sampler) if state.dimension else (Tally(), status.OK)
        undefined = _undefined(sampler, tally)
    if not tally.mean:
        known = undefined == status.OK
        result = state.never_crossing(sampler.sign) if known else Estimate(math.nan, undefined)
        return Simulated(result.beta, result.status, (math.nan, math.nan), sampler.samples)
    precise = status.OK if tally.half_width <= precision else status.IMPRECISE
    low, high = sorted(sampler.sign * limit for limit in tally.interval)
    beta = -sampler.sign * float(ndtri(tally.mean))
    return Simulated(beta, status.joined(text, precise, undefined), (low, high), sampler.samples)


def _estimate(sampler: Sampler) -> tuple[Tally, str]:
    """Return the probability of the rare region, by the first method that suits, and a status."""
    precision = sampler.precision
    plain, trial = Mixture.around(np.zeros((1, sampler.state.dimension))), Tally()
    draw(sampler, plain, trial)
    if trial.count_needed(precision) <= _MOST_PLAIN_BATCHES * BATCH:
        return sample(sampler, plain, Tally()), status.OK
    if (found := explore(sampler)) is None:
        return trial, status.OK
    mixture, trial = adapt(sampler, found)
    if trial.count_needed(precision) <= sampler.most_samples or not found.expected:
        trial = sample(sampler, mixture, found.tally(mixture))
        if trial.mean * _SUSPECT_RATIO > found.expected and trial.half_width <= precision:
            return trial, status.OK
    return _reconcile(trial, _repeat_subsets(sampler), precision)


def _repeat_subsets(sampler: Sampler) -> Tally:
    tally = Tally()
    while tally.count < _LEAST_RUNS or (
        tally.half_width > sampler.precision and sampler.samples < sampler.most_samples
    ):
        run = subset_simulation(sampler, sampler.state.dimension, _CHAINS, sampler.rng)
        tally.add(np.array([run.probability]), 1, run.points[-POINTS_KEPT:])
    return tally


def _reconcile(weighted: Tally, subsets: Tally, precision: float) -> tuple[Tally, str]:
    """Choose between importance sampling (``weighted``) and subset simulation.

    Both err by missing failures, so a clearly larger probability is the one to believe.
    """
    if not (weighted.mean and subsets.mean):
        return subsets if subsets.mean else weighted, status.OK
    if weighted.interval[1] < subsets.interval[0] - precision:
        return weighted, status.OK if weighted.half_width <= precision else status.INCONSISTENT
    if (
        subsets.interval[1] < weighted.interval[0]
        or weighted.count_needed(precision) > weighted.count
    ):
        return subsets, status.OK
    return min(weighted, subsets, key=lambda tally: tally.half_width), status.OK


def _undefined(sampler: Sampler, tally: Tally) -> str:
    """Return a warning if the values for which g is undefined affect β.

    They do not if g has already failed on the way to them from the origin, as √X − 0.3 has.
    """
    state = sampler.state
    common = np.random.default_rng(0).standard_normal((_UNDEFINED_DRAWS, state.dimension))
    u = np.concatenate(tally.points) if tally.points and sampler.sign > 0 else common
    undefined = u[np.isnan(state.at(u))]
    if not len(undefined):
        return status.OK
    origins = np.zeros_like(undefined)
    inner, _ = bracket_boundary(lambda u: np.isnan(state.at(u)), origins, undefined)
    doubtful = np.count_nonzero(~(state.at(inner) < 0))
    return status.UNDEFINED if doubtful > _UNDEFINED_SHARE * len(u) else status.OK
