"""The reliability of a component over its design life: two bounds, and a simulation."""

import math
from collections.abc import Iterator, Sequence

from scipy.special import ndtr, ndtri

from betareview.analyses.columns import Row
from betareview.analyses.components.indices import (
    NO_INTERVAL,
    SOUND,
    Solved,
    sampling_columns,
    verdict_columns,
)
from betareview.methods import SIMULATION
from betareview.reliability.load_processes import RepeatedCase, bounds
from betareview.reliability.load_processes.life import simulate_life
from betareview.reliability.status import IMPRECISE, OK, TOLERANCE, UNDEFINED, joined
from betareview.status_codes import Status, codes_of, declare
from betareview.study.inputs.components import Component

_OUTSIDE = declare(
    "outside-bounds", "the simulated life lies outside the bounds that the load cases give"
)
_NO_BOUND = declare("no-bound", "the load cases sum to more than 1, so bound nothing")
_WHOLE_FROM = 100


def case_rows(solved: Sequence[Solved]) -> Iterator[Row]:
    """Yield each load case with its share of the upper bound, by the first method."""
    for one in solved:
        case, index = one.case, one.rows[0]
        yield {
            "case": case.name,
            "absent": ", ".join(case.absent),
            "maxima": ", ".join(f"{name} ({_counted(n)})" for name, n in case.maxima.items()),
            "repeats": case.repeats,
            "beta": index["beta"],
            "pf": index["pf"],
            "contribution": case.repeats * index["pf"],
            "status": index["status"],
        }


def _counted(n: float) -> str:
    return f"{n:,.0f} values" if n >= _WHOLE_FROM else f"{n:.3g} values"


def life_rows(component: Component, solved: Sequence[Solved], seed: int) -> list[Row]:
    """Return the bounds on the probability of failure, and its simulation if loads have rates."""
    options = component.options
    assert options.life is not None
    cases, indices = [one.case for one in solved], [one.rows[0] for one in solved]
    lower, upper = bounds(cases, [index["pf"] for index in indices])
    doubted = [index["case"] for index in indices if index["status"] not in SOUND]
    rests_on = f"it rests on a doubtful result for: {', '.join(doubted)}"
    doubt = Status(rests_on, "doubtful-case") if doubted else OK
    rows = [
        _row("lower bound", lower, doubt),
        _row("upper bound", upper, joined(_NO_BOUND if upper == 1 else OK, doubt)),
    ]
    interval = _simulated_bounds(solved)
    if component.processes:
        life = _simulated_life(component, solved, seed)
        rows.append(life)
        if life["status"] in (*SOUND, IMPRECISE):
            interval = life["beta_low"], life["beta_high"]
    return [
        row
        | verdict_columns(row["beta"], options.target, interval)
        | {"annual_pf": row["pf"] / options.life, "annual_beta": _beta(row["pf"] / options.life)}
        for row in rows
    ]


def _simulated_bounds(solved: Sequence[Solved]) -> tuple[float, float]:
    """Return the limits on β over the life that the simulations of its load cases give."""
    cases = [one.case for one in solved]
    low, high = zip(*(one.interval for one in solved), strict=True)
    if any(map(math.isnan, low)):
        return NO_INTERVAL
    _, most = bounds(cases, [float(ndtr(-beta)) for beta in low])
    least, _ = bounds(cases, [float(ndtr(-beta)) for beta in high])
    return _beta(most), _beta(least)


def _simulated_life(component: Component, solved: Sequence[Solved], seed: int) -> Row:
    options, indices = component.options, [one.rows[0] for one in solved]
    assert options.life is not None
    state = component.limit_state(RepeatedCase(""))
    life = simulate_life(
        state, component.processes, options.life, seed=seed, precision=options.precision
    )
    # Against simulated cases, since bounds by FORM carry its error.
    simulated = [float(ndtr(-index["simulated_beta"])) for index in indices]
    highest, lowest = map(_beta, bounds([one.case for one in solved], simulated))
    outside = life.beta > highest + TOLERANCE or life.beta < lowest - TOLERANCE
    undefined = any(set(UNDEFINED.codes) <= set(codes_of(index["status"])) for index in indices)
    status = joined(life.status, _OUTSIDE if outside else OK, UNDEFINED if undefined else OK)
    return _row(SIMULATION, life.pf, status) | sampling_columns(life.interval, life.samples)


def _row(estimate: str, pf: float, status: str) -> Row:
    row = {"estimate": estimate, "beta": _beta(pf), "pf": pf, "status": status}
    return row | sampling_columns()


def _beta(pf: float) -> float:
    return -float(ndtri(pf))
