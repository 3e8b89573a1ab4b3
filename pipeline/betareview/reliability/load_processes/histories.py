"""Loads as Poisson processes of rectangular pulses, and random histories of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from betareview.reliability.arrays import Array, Indices
from betareview.reliability.distributions import Distribution

# Lives are drawn in batches of about this many states, which limits the memory used.
STATES_AT_ONCE = 200_000


@dataclass(frozen=True)
class Process:
    """When a load takes a new, independent value.

    Attributes:
        rate: The mean number of renewals or occurrences a year.
        duration: How long an intermittent load lasts, in years; between occurrences it is 0.
            A sustained load lasts until it is renewed.
    """

    rate: float
    duration: float = math.inf

    @property
    def intermittent(self) -> bool:
        return math.isfinite(self.duration)


@dataclass(frozen=True)
class Histories:
    """Several lives, each cut into the states during which no load changes.

    Attributes:
        life: The life that each state belongs to, ascending.
        first: The first state of each life.
        length: How long each state lasts, in years.
        pulse: For each process and state, which of that process's values acts; −1 for none.
        pulses: How many values each process takes in all the lives together.
    """

    life: Indices
    first: Indices
    length: Array
    pulse: tuple[Indices, ...]
    pulses: tuple[int, ...]


def imposed_load_sd(
    sd_v: float, sd_u: float, *, reference_area: float = 1, area: float = 1, kappa: float = 2
) -> float:
    """Return the standard deviation of an equivalent uniform floor load.

    √(σ_V² + σ_U²·κ·A₀/A), JCSS example applications, Equation 1.2. The load is taken as uniform
    within the reference area A₀, so A₀/A is at most 1.
    """
    return math.sqrt(sd_v**2 + sd_u**2 * kappa * min(1, reference_area / area))


def expected_states(processes: Sequence[Process], years: float) -> float:
    """Return about how many states one life has."""
    changes = (process.rate * years * (2 if process.intermittent else 1) for process in processes)
    return 1 + sum(changes)


def draw_histories(
    processes: Sequence[Process], years: float, lives: int, rng: np.random.Generator
) -> Histories:
    """Draw when each process changes. Each is already under way when a life begins."""
    # The lives lie along one time axis, far enough apart that no pulse reaches the next.
    lead_times = [process.duration if process.intermittent else 0 for process in processes]
    origins = 2 * (years + max(lead_times, default=0)) * np.arange(lives, dtype=float)
    starts, changes = [], [origins]
    for process, lead_time in zip(processes, lead_times, strict=True):
        life = np.repeat(np.arange(lives), rng.poisson(process.rate * (years + lead_time), lives))
        time = rng.uniform(-lead_time, years, len(life))
        start = origins[life] + time
        changes.append(start[time > 0])
        if process.intermittent:
            changes.append((start + process.duration)[time + process.duration < years])
        starts.append(np.sort(start if process.intermittent else np.append(origins, start)))

    begins = np.unique(np.concatenate(changes))
    life = np.searchsorted(origins, begins, side="right") - 1
    pulse = []
    for start, process in zip(starts, processes, strict=True):
        latest = np.searchsorted(start, begins, side="right") - 1
        ends = np.append(start + process.duration, -np.inf)
        pulse.append(np.where(begins < ends[latest], latest, -1))
    length = np.minimum(np.append(begins[1:], np.inf), origins[life] + years) - begins
    first = np.searchsorted(begins, origins)
    return Histories(life, first, length, tuple(pulse), tuple(map(len, starts)))


def acting(values: Array, pulse: Indices) -> Array:
    """Return a process's value in each state, which is 0 where it does not act."""
    return np.append(values, 0.0)[pulse]


def maxima_of_sum(
    loads: Sequence[tuple[Distribution, Process]],
    years: float,
    samples: int,
    rng: np.random.Generator,
) -> Array:
    """Return independent samples of the largest value that a sum of loads takes in a period.

    The result is (samples,), in the units of the loads.
    """
    processes = [process for _, process in loads]
    batch = math.ceil(STATES_AT_ONCE / expected_states(processes, years))
    maxima = []
    for done in range(0, samples, batch):
        histories = draw_histories(processes, years, min(batch, samples - done), rng)
        total = np.zeros(len(histories.life))
        for (size, _), pulse, count in zip(loads, histories.pulse, histories.pulses, strict=True):
            total += acting(size.from_normal(rng.standard_normal(count)), pulse)
        maxima.append(np.maximum.reduceat(total, histories.first))
    return np.concatenate(maxima)
