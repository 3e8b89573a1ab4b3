"""The reliability index of each load case of a component, by each of its methods."""

import math
from dataclasses import dataclass

from betareview.analyses.columns import Row
from betareview.methods import FORM, SIMULATION
from betareview.reliability.limit_states import FirstOrder, form, simulate, sorm
from betareview.reliability.load_processes import RepeatedCase
from betareview.reliability.load_processes.cases import favourable
from betareview.reliability.status import (
    CERTAIN,
    IMPOSSIBLE,
    IMPRECISE,
    OK,
    difference,
    differs,
    joined,
)
from betareview.standards.verdicts import verdict_by_interval
from betareview.status_codes import Status, codes_of
from betareview.study.inputs.components import Component

# Statuses that explain a result and cast no doubt on it.
SOUND = (OK, IMPOSSIBLE, CERTAIN)

NO_INTERVAL = (math.nan, math.nan)

# The α above which a load that was taken at its maximum is found to be helping.
_HELPING = 0.001


@dataclass(frozen=True)
class Solved:
    """One load case, solved.

    Attributes:
        first: Its design point, which is found whether or not FORM is among the methods.
        doubt: The status of that design point.
        rows: A row for each of the component's methods, in their order.
        interval: The 95% limits of β by simulation; NaN if that is in doubt.
    """

    case: RepeatedCase
    first: FirstOrder
    doubt: str
    rows: list[Row]
    interval: tuple[float, float]


def solve(component: Component, case: RepeatedCase, seed: int) -> Solved:
    """Solve one load case. FORM and SORM are always checked by simulation."""
    options, state = component.options, component.limit_state(case)
    first = form(state)
    sampled = simulate(state, seed=seed, precision=options.precision, most_samples=options.samples)
    helping = [favourable(name) for name in case.maxima if first.alpha.get(name, 0) > _HELPING]

    def checked(beta: float, status: str, method: str) -> str:
        if differs(beta, sampled.beta):
            status = joined(status, difference(sampled.beta, SIMULATION, method.upper()))
        if sampled.status not in (*SOUND, status) and not math.isnan(beta):
            doubt = f"the check by simulation is in doubt: {sampled.status}"
            status = joined(status, Status(doubt, "check-in-doubt", *codes_of(sampled.status)))
        return joined(status, *helping)

    rows = []
    for method in options.methods:
        if method == SIMULATION:
            beta, pf, status = sampled.beta, sampled.pf, joined(sampled.status, *helping)
            sampling = sampling_columns(sampled.interval, sampled.samples)
        else:
            result = first if method == FORM else sorm(state, first)
            beta, pf, status = result.beta, result.pf, checked(result.beta, result.status, method)
            sampling = sampling_columns()
        index = {"method": method, "beta": beta, "pf": pf, "status": status}
        rows.append(index | {"case": case.name, **sampling, "simulated_beta": sampled.beta})
    sound = sampled.status in (*SOUND, IMPRECISE)  # an imprecise interval is wide, but true
    interval = (sampled.beta,) * 2 if math.isinf(sampled.beta) else sampled.interval
    doubt = checked(first.beta, first.status, FORM)
    return Solved(case, first, doubt, rows, interval if sound else NO_INTERVAL)


def index_rows(component: Component, solved: Solved) -> list[Row]:
    """Return the rows of one load case, with their verdicts."""
    # The target of a design life says nothing about one of its load cases.
    target = component.options.target if component.options.life is None else None
    return [
        row | verdict_columns(row["beta"], target, solved.interval, row["simulated_beta"])
        for row in solved.rows
    ]


def sampling_columns(interval: tuple[float, float] = NO_INTERVAL, samples: float = math.nan) -> Row:
    """Return the cells that only a simulation fills."""
    return {"beta_low": interval[0], "beta_high": interval[1], "samples": samples}


def verdict_columns(
    beta: float, target: float | None, interval: tuple[float, float], simulated: float = math.nan
) -> Row:
    """Return the target and the verdict, with the limits of the simulation that checks it.

    ``meets_target`` is by β alone, and blank if a simulation that differs from it overturns it.
    """
    checked = {"simulated_low": interval[0], "simulated_high": interval[1]}
    if target is None:
        return {"target": math.nan, "meets_target": None, "verdict": ""} | checked
    overturned = differs(beta, simulated) and (beta >= target) != (simulated >= target)
    meets = None if math.isnan(beta) or overturned else beta >= target
    verdict = verdict_by_interval(beta, interval, target)
    return {"target": target, "meets_target": meets, "verdict": verdict} | checked
