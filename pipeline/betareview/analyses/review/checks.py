"""The situations that govern a review, and the check of their β by an independent method."""

import numpy as np
import pandas as pd

from betareview.analyses.columns import agrees, for_ranking, meets
from betareview.analyses.results import Results
from betareview.analyses.review.indices import first_method
from betareview.analyses.review.inputs import inputs_of
from betareview.reliability.arrays import Indices
from betareview.reliability.status import IMPOSSIBLE, OK, difference, joined
from betareview.standards.assess import BY_DESIGN_POINT, EXACT, assess

MOST_GOVERNING = 200
MOST_CHECKED = 12


def governing_rows(results: Results, most: int) -> Indices:
    """Return the positions of the situations that fare worst by the first method.

    Those furthest below their target come first, taken from each edition in turn so that every
    edition's worst is among them. Those without a target follow, lowest β first.
    """
    target = inputs_of(results).portfolio.target
    beta = for_ranking(first_method(results, "beta"))
    margin = np.nan_to_num(beta - np.nan_to_num(target)[:, None], nan=np.inf)
    ranks = np.array([np.lexsort((column, np.isnan(target)))[:most] for column in margin.T])
    return pd.unique(ranks.T.ravel())[:most]


def governing(results: Results) -> pd.DataFrame:
    """Return the governing situations with their lowest β over the editions."""
    inputs, rows = inputs_of(results), governing_rows(results, MOST_GOVERNING)
    beta = first_method(results, "beta")[rows]
    lowest = np.nan_to_num(for_ranking(beta), nan=np.inf).argmin(axis=1)
    return pd.DataFrame(
        {
            "situation": inputs.portfolio.situations[rows],
            "edition": np.array(list(inputs.editions), dtype=object)[lowest],
            "beta": beta[np.arange(len(rows)), lowest],
            "target": inputs.portfolio.target[rows],
        }
    )


def cross_checks(results: Results) -> pd.DataFrame:
    """Return each approximate method beside integration, or simulation where that falls short."""
    inputs, rows = inputs_of(results), governing_rows(results, MOST_CHECKED)
    portfolio = inputs.portfolio.take(rows)
    table = results["beta"]
    table = table[table["situation"].isin(portfolio.situations) & ~table["method"].isin(EXACT)]
    table = table[["situation", "edition", "method", "beta", "target", "meets_target"]]

    independent = []
    for edition in inputs.editions.values() if len(table) else [inputs.baseline]:
        found = assess(edition, portfolio, "integration")
        beta, status, by = found.beta, found.status, np.full(len(rows), "integration", dtype=object)
        if (redo := (status != OK) & (status != IMPOSSIBLE)).any():
            again = assess(edition, portfolio.take(redo), "simulation", seed=inputs.seed)
            beta[redo], status[redo], by[redo] = again.beta, again.status, "simulation"
        independent.append(
            pd.DataFrame(
                {
                    "situation": portfolio.situations,
                    "edition": edition.name,
                    "checked_by": by,
                    "checked_beta": beta,
                    "checked_meets_target": meets(beta, portfolio.target),
                    "status": status,
                }
            )
        )
    checked = table.merge(pd.concat(independent), on=["situation", "edition"])
    checked["agrees"] = agrees(checked["beta"].to_numpy(), checked["checked_beta"].to_numpy())
    apart = ~checked["agrees"].fillna(True)
    checked["status"] = checked.pop("status")
    checked.loc[apart, "status"] = [
        difference(beta, by, method.upper() if method in BY_DESIGN_POINT else method)
        for beta, by, method in checked.loc[apart, ["checked_beta", "checked_by", "method"]].values
    ]
    return checked


def checked_beta(results: Results) -> pd.DataFrame:
    """Return ``beta`` with the status of each FORM or SORM result that fails its cross-check."""
    table, checks = results["beta"], results["cross_checks"]
    failed = checks[checks["method"].isin(BY_DESIGN_POINT) & ~checks["agrees"].fillna(True)]
    key = ["situation", "edition", "method"]
    suspects = table[table["situation"].isin(failed["situation"])]
    rows = suspects.reset_index().merge(failed[[*key, "status"]], on=key, suffixes=("", "_found"))
    status = table["status"].copy()
    for index, own, found in rows[["index", "status", "status_found"]].to_numpy():
        status[index] = own if found in own else joined(own, found)
    return table.assign(status=status)
