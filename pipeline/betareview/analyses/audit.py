"""The audit: each printed figure against the computed one."""

import math
from decimal import Decimal

import numpy as np
import pandas as pd

from betareview.analyses.results import Results, ResultTable
from betareview.declaration import CLAUSE, SOURCE, flag, number, prose, text
from betareview.errors import InputError
from betareview.study.lookup import BadLookup, Lookup

# A computed value that falls exactly on the edge of a rounding interval is inside it.
_EDGE = 1 + 1e-9


def audit(results: Results) -> pd.DataFrame:
    """Return the ``published`` table with the computed value of each figure."""
    table = results.study.tables["published"]
    computed, problems = [], []
    for index, lookup in enumerate(table.rows["result"]):
        try:
            computed.append(_number(Lookup.parse(lookup), results))
        except BadLookup as error:
            problems.append(table.problem(index, "result", error.fault, error.cure))
    if problems:
        raise InputError(problems)

    rows = table.rows
    figures = [Decimal(digits) for digits in rows["printed"]]
    printed = np.array(figures, dtype=float)
    tolerance = rows["tolerance"].fillna(pd.Series([_rounding(figure) for figure in figures]))
    agrees = np.abs(np.array(computed) - printed) <= tolerance.to_numpy() * _EDGE
    return pd.DataFrame(
        {
            "quantity": rows["quantity"],
            "source": rows["source"],
            "printed": printed,
            "computed": computed,
            "agrees": pd.array(agrees, dtype="boolean"),
            "note": rows["note"],
            "tolerance": tolerance,
            "clause": rows["clause"],
            "kind_of_check": rows["kind_of_check"],
        }
    )


def _number(lookup: Lookup, results: Results) -> float:
    if lookup.table == "audit":
        raise BadLookup("The audit cannot check itself.", "Name another result table.")
    value = lookup.find(results)
    if isinstance(value, str | bool):
        raise BadLookup(f"'{lookup.column}' does not hold numbers.", "Name a column that does.")
    return value


def _rounding(figure: Decimal) -> float:
    """Return half a unit of the last printed digit.

    A spreadsheet stores 3.0 as 3, so a single whole digit is taken to have had one decimal.
    """
    exponent = int(figure.as_tuple().exponent)
    return 0.5 * math.pow(10, -1 if exponent == 0 and abs(figure) < 10 else exponent)


TABLES = (
    ResultTable(
        "audit",
        "Printed figures against computed ones",
        audit,
        key=("quantity", "printed"),
        columns=(
            text("quantity", "What the figure is."),
            SOURCE,
            number("printed", "The figure as printed."),
            number("computed", "The same from this study's inputs."),
            flag("agrees", "Whether they differ by no more than the tolerance."),
            prose("note", "The author's remark, such as the reason for a difference."),
            number("tolerance", "The difference allowed."),
            CLAUSE,
            text(
                "kind_of_check",
                "`independent`, `inferred` (an input was inferred from the printed figures) or "
                "`arithmetic`; blank if the study does not say.",
            ),
        ),
        may_refuse=True,
    ),
)
