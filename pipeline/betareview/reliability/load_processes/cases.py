"""Load cases, and the bounds that they put on the probability of failure in a design life.

This is the method of the JCSS example applications, Example 3: each case is a problem with no
time in it, and the life holds a known number of repeats of each.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from betareview.reliability.distributions import Distribution, distribution
from betareview.reliability.load_processes.histories import Process
from betareview.status_codes import Status


def favourable(name: str) -> Status:
    """Return the status of a load whose maximum is not its worst value."""
    return Status(f"{name} is taken at its maximum but acts favourably", "favourable-load")


@dataclass(frozen=True)
class RepeatedCase:
    """A stretch of time within a design life.

    Attributes:
        name: What it is called.
        repeats: How many such stretches a life holds. A case with none is not summed.
        chance: The probability that a life holds at least one.
        absent: The loads that do not act in it.
        maxima: Load → the number of independent values of which it takes the largest.
    """

    name: str
    repeats: float = 1.0
    chance: float = 1.0
    absent: tuple[str, ...] = ()
    maxima: Mapping[str, float] = field(default_factory=dict)

    def applied_to(self, variables: Mapping[str, Distribution]) -> dict[str, Distribution]:
        """Return the variables as they are in this case."""
        absent = dict.fromkeys(self.absent, distribution("constant", 0, 0))
        maxima = {name: variables[name].maximum_of(n) for name, n in self.maxima.items()}
        return {**variables, **maxima, **absent}


def load_cases(processes: Mapping[str, Process], years: float) -> list[RepeatedCase]:
    """Return cases that cover a life, for loads that are worst at their largest.

    The life is cut where the slowest sustained load is renewed. Faster ones take their maxima.
    """
    pulses = {name: process for name, process in processes.items() if process.intermittent}
    faster = {name: process.rate for name, process in processes.items() if name not in pulses}
    renewals = faster.pop(min(faster, key=faster.__getitem__)) if faster else 0.0
    interval = min(years, 1 / renewals) if renewals else years

    def maxima_in(time: float) -> dict[str, float]:
        return {name: 1 + rate * time for name, rate in faster.items()}

    intervals = 1 + renewals * years
    cases = [RepeatedCase("Sustained loads", intervals, 1, tuple(pulses), maxima_in(interval))]
    for acting in subsets(list(pulses))[1:]:
        count, duration = coincidences([pulses[name] for name in acting], years)
        cases.append(
            RepeatedCase(
                "With " + " and ".join(acting),
                count * (1 + renewals * duration),
                -math.expm1(-count),
                tuple(name for name in pulses if name not in acting),
                maxima_in(duration),
            )
        )
    moment = RepeatedCase("One moment", 0, cases[-1].chance)

    # A lone pulse load meets the same sustained load each time, so its maximum covers the interval.
    if len(pulses) == 1 and not faster:
        count, _ = coincidences(list(pulses.values()), interval)
        if count >= 1:
            largest = dict.fromkeys(pulses, count)
            cases = [
                RepeatedCase(f"Largest {next(iter(pulses))}", intervals, moment.chance, (), largest)
            ]
    return [moment, *cases] if pulses or faster else cases


def subsets(names: Sequence[str]) -> list[tuple[str, ...]]:
    """Return every set of loads that could act together, from none to all."""
    return [subset for size in range(len(names) + 1) for subset in combinations(names, size)]


def coincidences(pulses: Sequence[Process], years: float) -> tuple[float, float]:
    """Return how often all these intermittent loads act together in T years, and for how long.

    With rates νᵢ and durations dᵢ, a coincidence lasts d = 1 ÷ Σ(1/dᵢ) years, but at most T. The
    expected number is Π(νᵢ·dᵢ)·(1 + T/d), which counts one that is under way at the start.
    """
    share_of_time = math.prod(pulse.rate * pulse.duration for pulse in pulses)
    duration = 1 / sum(1 / pulse.duration for pulse in pulses)
    return share_of_time * (1 + years / duration), min(duration, years)


def bounds(cases: Sequence[RepeatedCase], pf: Sequence[float]) -> tuple[float, float]:
    """Return the lower and upper bounds on failure in a life, from each case's probability.

    The upper is the sum over all repeats. The lower is the worst case on its own; where that takes
    several loads at their maxima, which need not coincide, it is divided by the number of values
    of all but one of them.
    """
    alone = [
        p * case.chance / math.prod(sorted(max(n, 1) for n in case.maxima.values())[:-1])
        for case, p in zip(cases, pf, strict=True)
    ]
    summed = sum(p * case.repeats for case, p in zip(cases, pf, strict=True) if case.repeats)
    return float(np.max(alone)), float(np.minimum(summed, 1))
