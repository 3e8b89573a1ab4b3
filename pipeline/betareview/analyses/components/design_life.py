"""The reliability of a component over its design life: two bounds, and a simulation."""

from collections.abc import Iterator, Sequence

from scipy.special import ndtr, ndtri

from betareview.analyses.columns import Row
from betareview.analyses.components.indices import SOUND, Solved, sampling_columns, verdict_columns
from betareview.reliability.load_processes import LoadCase, bounds
from betareview.reliability.load_processes.life import simulate_life
from betareview.reliability.status import OK, TOLERANCE, UNDEFINED, joined
from betareview.study.inputs.components import Component

_OUTSIDE = "the simulated life lies outside the bounds that the load cases give"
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
    doubt = f"it rests on a doubtful result for: {', '.join(doubted)}" if doubted else OK
    useless = "the load cases sum to more than 1, so bound nothing" if upper == 1 else OK
    rows = [_row("lower bound", lower, doubt), _row("upper bound", upper, joined(useless, doubt))]

    if component.processes:
        state = component.limit_state(LoadCase(""))
        life = simulate_life(
            state, component.processes, options.life, seed=seed, precision=options.precision
        )
        # Against simulated cases, since bounds by FORM carry its error.
        simulated = [float(ndtr(-index["simulated_beta"])) for index in indices]
        highest, lowest = map(_beta, bounds(cases, simulated))
        outside = life.beta > highest + TOLERANCE or life.beta < lowest - TOLERANCE
        undefined = any(UNDEFINED in index["status"] for index in indices)
        status = joined(life.status, _OUTSIDE if outside else OK, UNDEFINED if undefined else OK)
        rows.append(
            _row("simulation", life.pf, status) | sampling_columns(life.interval, life.samples)
        )
    return [
        row
        | verdict_columns(row["beta"], options.target)
        | {"annual_pf": row["pf"] / options.life, "annual_beta": _beta(row["pf"] / options.life)}
        for row in rows
    ]


def _row(estimate: str, pf: float, status: str) -> Row:
    row = {"estimate": estimate, "beta": _beta(pf), "pf": pf, "status": status}
    return row | sampling_columns()


def _beta(pf: float) -> float:
    return -float(ndtri(pf))
