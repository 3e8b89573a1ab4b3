"""Doubts about the periods that action models describe."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import ndtr

from betareview.analyses.review.doubts.known_models import (
    known,
    library_model,
    library_twin,
    swapped,
)
from betareview.analyses.review.doubts.reading import Interpretation, raised
from betareview.doubts.review import PERIOD_BLANK, PERIOD_ON_EVERY_PART, WIND_RENEWED
from betareview.errors import Problem
from betareview.standards.models import Moments

_MANY_YEARS = 5
# No loading standard has a nominal value rarer than this, and a factored one is far commoner.
_RAREST_NOMINAL, _RAREST_FACTORED = 10_000, 1_500
_FACTORED = 1.3
_LARGEST_ANNUAL_BIAS = 0.6
_CLIMATIC = re.compile(r"^[WS](?![a-z])|(?i:wind|snow)")
_LASTING = re.compile(r"model|analys|shape|exposure|coeffic|theta|θ|uncert|factor", re.IGNORECASE)
_ANNUAL = re.compile(r"annual|yearly|\b(1|one).year", re.IGNORECASE)
_OF_MAXIMA = ("gumbel", "frechet")


def doubts(reading: Interpretation) -> Iterator[Problem]:
    """Yield the doubts about each variable action."""
    for action, rows in () if reading.is_conditional else reading.models(variable=True):
        yield from _blank(reading, action, rows)
        yield from _on_every_part(reading, action, rows)
        yield from _wind_renewed(reading, action, rows)


def _in_time(rows: pd.DataFrame) -> int:
    """Return the row of the part that is likeliest to vary in time."""
    ranks = pd.DataFrame(
        {
            "not a model factor": ~rows["part"].str.contains(_LASTING),
            "a maximum": rows["distribution"].isin(_OF_MAXIMA),
            "spread": rows["cov"] * rows["power"].abs(),
        }
    )
    return int(ranks.sort_values(list(ranks.columns), kind="stable").index[-1])


def _return_period(moments: Moments, years: float) -> float:
    """Return about how often the nominal value is passed, if the maximum were lognormal."""
    zeta = np.sqrt(np.log1p(moments.cov**2))
    chance = float(ndtr(np.log(moments.bias) / zeta - zeta / 2))
    return years / max(chance, 1e-12)


def _other_period(
    reading: Interpretation, action: str, rows: pd.DataFrame
) -> tuple[float, str] | None:
    """Return the period that a model's numbers suggest, and why."""
    twin = library_twin(rows)
    if twin is not None and np.isfinite(own := float(twin["period"])):
        reason = f"its numbers are those of the library's {own:g}-year model '{twin['action']}'"
        return None if own == reading.period else (own, reason)
    edition = reading.inputs.editions.get(rows["edition"].iloc[0], reading.inputs.baseline)
    moments = edition.actions[action].maximum.moments
    if reading.period < _MANY_YEARS or not (
        moments.cov > 0 and 0 < moments.bias < _LARGEST_ANNUAL_BIAS
    ):
        return None
    if any(_ANNUAL.search(text) for text in rows[["part", "source", "note"]].to_numpy().ravel()):
        return 1.0, "its row speaks of annual values"
    factored = _CLIMATIC.search(action) and edition.load_factors([action]).max() >= _FACTORED
    rarest = _RAREST_FACTORED if factored else _RAREST_NOMINAL
    if _return_period(moments, reading.period) > rarest:
        return 1.0, f"its nominal value would then be passed less than once in {rarest:,} years"
    return None


def _blank(reading: Interpretation, action: str, rows: pd.DataFrame) -> Iterator[Problem]:
    table = reading.study.tables["actions"]
    if table.where("action", action)["period"].notna().any():
        return
    if (suggested := _other_period(reading, action, rows)) is None:
        return
    (period, reason), row, other = suggested, _in_time(rows), table.rows.copy()
    other.loc[row, "period"] = period
    fault = (
        f"'{action}' has no period, so it is taken as a {reading.period:g}-year maximum, "
        f"but {reason}."
    )
    cure = "Write the years whose maximum the row describes, and check its bias."
    effect = reading.against(reading.with_rows("actions", other).inputs, reading.acts(action))
    problem = table.problem(row, "period", fault, cure)
    yield raised(PERIOD_BLANK, action, problem, f"With a period of {period:g}", effect)


def _on_every_part(reading: Interpretation, action: str, rows: pd.DataFrame) -> Iterator[Problem]:
    renewed = rows[rows["period"].notna() & (rows["period"] != reading.period) & (rows["cov"] > 0)]
    if renewed["part"].nunique() < 2:
        return
    table, kept = reading.study.tables["actions"], renewed.loc[_in_time(renewed), "part"]
    lasting, other = renewed.index[renewed["part"] != kept], table.rows.copy()
    other.loc[lasting, "period"] = np.nan
    fault = (
        f"{renewed['part'].nunique()} parts of '{action}' have a period, "
        "so each of them is drawn anew in every period."
    )
    cure = "Keep the period only on the part that varies in time."
    effect = reading.against(reading.with_rows("actions", other).inputs, reading.acts(action))
    problem = table.problem(lasting[0], "period", fault, cure)
    yield raised(
        PERIOD_ON_EVERY_PART, action, problem, f"With a period on '{kept!s}' alone", effect
    )


def _wind_renewed(reading: Interpretation, action: str, rows: pd.DataFrame) -> Iterator[Problem]:
    twin = library_twin(rows)
    if twin is None or known(rows, "model_of") != "wind" or reading.period == 1:
        return
    name = f"{twin['action']}-split"
    if (rows["period"] != 1).any() or (split := library_model(name, rows)).empty:
        return
    table = reading.study.tables["actions"]
    fault = (
        f"The annual model of '{action}' includes its shape and exposure factors, so over "
        f"{reading.period:g} years these are drawn anew each year, though a building keeps its own."
    )
    cure = f"Take '{name}' from the library, which renews only the climate."
    other = reading.with_rows("actions", swapped(table.rows, rows, split))
    effect = reading.against(other.inputs, reading.acts(action))
    problem = reading.about_model(rows, "period", fault, cure)
    yield raised(WIND_RENEWED, action, problem, "With the split model", effect)
