"""Doubts about an edition's own row that does less than it seems to."""

from collections.abc import Iterator

import numpy as np

from betareview.analyses.review.doubts.reading import Interpretation, raised
from betareview.doubts.editions import NOMINAL_LOAD_CHAINED, ROW_OVERRULED
from betareview.errors import Problem
from betareview.study.inputs.load_effects import for_all


def doubts(reading: Interpretation) -> Iterator[Problem]:
    """Yield each doubt of this family."""
    yield from _chained_loads(reading)
    yield from _overruled(reading, "load_effects", [])
    yield from _overruled(reading, "load_durations", ["action"])


def _chained_loads(reading: Interpretation) -> Iterator[Problem]:
    table = reading.study.tables["nominal_loads"]
    pairs = table.rows.reset_index(names="row").merge(table.rows, on="action", suffixes=("", "_of"))
    chained = pairs[(pairs["old"] == pairs["new_of"]) & (pairs["old"] != pairs["old_of"])]
    for pair in chained.drop_duplicates("action").to_dict("records"):
        if (action := pair["action"]) not in reading.inputs.portfolio.actions:
            continue
        fault = (
            f"'{pair['edition']}' takes {action} from {pair['old']:g}, the new load of "
            f"'{pair['edition_of']}'. The two changes are not compounded."
        )
        cure = "In every row, give as old the load behind the situations."
        problem = table.problem(pair["row"], "old", fault, cure)
        rows = table.rows.copy()
        rows.loc[pair["row"], "old"] = pair["old_of"]
        other = reading.with_rows("nominal_loads", rows).inputs
        effect = reading.against(other, reading.acts(action) | ~reading.acts(action).any())
        yield raised(NOMINAL_LOAD_CHAINED, action, problem, f"From {pair['old_of']:g}", effect)


def _overruled(reading: Interpretation, name: str, also_by: list[str]) -> Iterator[Problem]:
    table, portfolio = reading.study.tables[name], reading.inputs.portfolio
    rows = table.rows
    wide = rows["resistance"].map(lambda cell: for_all(reading.study, cell)).astype(bool)
    for index in np.flatnonzero(wide & (rows["edition"] != "")).tolist():
        row = rows.iloc[index]
        named = rows[~wide & (rows[also_by] == row[also_by]).all(axis=1)]
        own = named.loc[named["edition"] == row["edition"], "resistance"]
        general = named.loc[named["edition"] == "", "resistance"]
        where = np.isin(portfolio.resistance_names, list({*general} - {*own}))
        if where.any():
            first = portfolio.resistance_names[where][0]
            fault = f"It does not hold for '{first}', whose general row comes before it."
            cure = f"Give '{row['edition']}' a row that names '{first}'."
            problem = table.problem(index, "resistance", fault, cure)
            place = f"{row['edition']}: {' '.join([name, *row[also_by]])}"
            yield ROW_OVERRULED.of(place, problem, could_turn_verdict=True)
