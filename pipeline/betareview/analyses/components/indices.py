"""The reliability index of each load case of a component, by each of its methods."""

import math
from dataclasses import dataclass

from betareview.analyses.columns import Row
from betareview.reliability.limit_states import FirstOrder, form, simulate, sorm
from betareview.reliability.load_processes import LoadCase
from betareview.reliability.load_processes.cases import FAVOURABLE
from betareview.reliability.status import CERTAIN, IMPOSSIBLE, OK, difference, differs, joined
from betareview.study.inputs.components import Component

# Statuses that explain a result and cast no doubt on it.
SOUND = (OK, IMPOSSIBLE, CERTAIN)

# The α above which a load that was taken at its maximum is found to be helping.
_HELPING = 0.001


@dataclass(frozen=True)
class Solved:
    """One load case, solved.

    Attributes:
        first: Its design point, which is found whether or not FORM is among the methods.
        doubt: The status of that design point.
        rows: A row for each of the component's methods, in their order.
    """

    case: LoadCase
    first: FirstOrder
    doubt: str
    rows: list[Row]


def solve(component: Component, case: LoadCase, seed: int) -> Solved:
    """Solve one load case. FORM and SORM are always checked by simulation."""
    options, state = component.options, component.limit_state(case)
    first = form(state)
    sampled = simulate(state, seed=seed, precision=options.precision, most_samples=options.samples)
    helping = [
        FAVOURABLE.format(name) for name in case.maxima if first.alpha.get(name, 0) > _HELPING
    ]

    def checked(beta: float, status: str, method: str) -> str:
        if differs(beta, sampled.beta):
            status = joined(status, difference(sampled.beta, "simulation", method.upper()))
        if sampled.status not in (*SOUND, status) and not math.isnan(beta):
            status = joined(status, f"the check by simulation is in doubt: {sampled.status}")
        return joined(status, *helping)

    rows = []
    for method in options.methods:
        if method == "simulation":
            beta, pf, status = sampled.beta, sampled.pf, joined(sampled.status, *helping)
            sampling = sampling_columns(sampled.interval, sampled.samples)
        else:
            result = first if method == "form" else sorm(state, first)
            beta, pf, status = result.beta, result.pf, checked(result.beta, result.status, method)
            sampling = sampling_columns()
        index = {"method": method, "beta": beta, "pf": pf, "status": status}
        rows.append(index | {"case": case.name, **sampling, "simulated_beta": sampled.beta})
    return Solved(case, first, checked(first.beta, first.status, "form"), rows)


def sampling_columns(
    interval: tuple[float, float] = (math.nan, math.nan), samples: float = math.nan
) -> Row:
    """Return the cells that only a simulation fills."""
    return {"beta_low": interval[0], "beta_high": interval[1], "samples": samples}


def verdict_columns(beta: float, target: float | None, simulated: float = math.nan) -> Row:
    """Return the target and whether it is met; no verdict if simulation overturns the index."""
    if target is None:
        return {"target": math.nan, "meets_target": None}
    overturned = differs(beta, simulated) and (beta >= target) != (simulated >= target)
    verdict = None if math.isnan(beta) or overturned else beta >= target
    return {"target": target, "meets_target": verdict}
