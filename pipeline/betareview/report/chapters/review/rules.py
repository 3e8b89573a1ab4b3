"""The design rules of the editions, as the report's tables print them."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import pandas as pd

from betareview.report.abreast import Abreast, Record, abreast
from betareview.report.chapters.review.basis import Line, lines_of
from betareview.report.chapters.review.context import Review
from betareview.report.kit import MISSING, maths, names, number
from betareview.report.rows import Sourced, rows_of
from betareview.report.scorecard import factor_text
from betareview.study.schema import PROVENANCE

_MOST_ABREAST = 4
_MOST_COMBINATIONS = 16  # before those that govern nowhere are left to the results
_RULES = ("combinations", "nominal load", "capacity factor")
_EFFECTS = {
    "raises": "Raises",
    "lowers": "Lowers",
    "leaves": "No change",
    "serviceability": "Serviceability only",
}
_MOST_ACTIONS = 6  # before those with the same factors share a column


@dataclass(frozen=True)
class Pair(Sourced):
    """Something that an edition changes, with its two values."""

    edition: str
    item: str
    before: float | str
    after: float | str
    aspect: str = ""


@dataclass(frozen=True)
class Rules:
    """The design rules of the editions."""

    combinations: tuple[Line, ...]
    action_names: tuple[str, ...]
    omitted_combinations: int
    capacity_factors: tuple[Abreast[str], ...]
    factor_symbol: str
    by_gamma_m: bool
    named_factors: tuple[Abreast[str], ...]
    nominal_loads: tuple[Pair, ...]
    changed_models: tuple[Pair, ...]
    clauses: tuple[Pair, ...]


def rules(review: Review) -> Rules:
    """Return the design rules."""
    tables, results, key = review.study.tables, review.results, ["edition", "combination"]
    gammas = results["load_factors"].pivot(index=key, columns="action", values="factor")
    heads = results["load_factors"].drop_duplicates(key).merge(tables["combinations"].rows, on=key)
    heads = heads.iloc[heads["edition"].map(review.editions.index).argsort(kind="stable")]
    shown = heads[(heads["governs"] > 0) | (len(heads) <= _MOST_COMBINATIONS)]
    cells = gammas.loc[pd.MultiIndex.from_frame(shown[key]), review.actions].replace(0.0, np.nan)
    cells = _sharing_columns(cells) if len(review.actions) > _MOST_ACTIONS else cells
    shown = shown.rename(columns={"edition": "name", "combination": "detail", "governs": "number"})

    members = review.rows("members")
    kinds = set(members["given_as"])
    typed = tables["capacity_factors"].rows.sort_values("limit_state", kind="stable")
    pairs = members.merge(
        typed[["edition", "resistance", "limit_state", *PROVENANCE]],
        on=[*key[:1], "resistance"],
        suffixes=("", "_typed"),
    )
    pairs = pairs[
        (pairs["limit_state_typed"] == "") | (pairs["limit_state_typed"] == pairs["limit_state"])
    ]
    each = {name: [name] for name in review.editions}

    def capacity_factor(row: Record) -> str:
        by_gamma_m = row["given_as"] == "gamma_m"
        kind = ("γM " if by_gamma_m else "φ ") if len(kinds) > 1 else ""
        return kind + factor_text(row["phi"], by_gamma_m)

    differences = results["differences"]
    nominals = tables["nominal_loads"].rows
    clauses = tables["clauses"].rows
    return Rules(
        combinations=_without_repeats(lines_of(shown, cells)),
        action_names=tuple(cells.columns),
        omitted_combinations=len(heads) - len(shown),
        capacity_factors=abreast(
            "review-phi", pairs, each, capacity_factor, MISSING, _MOST_ABREAST
        ),
        factor_symbol={"phi": "φ", "gamma_m": maths(r"\gamma_M")}[min(kinds)]
        if len(kinds) == 1
        else "",
        by_gamma_m=kinds == {"gamma_m"},
        named_factors=abreast(
            "review-factors",
            _named(review),
            each,
            lambda r: number(r["value"]),
            MISSING,
            _MOST_ABREAST,
        ),
        nominal_loads=rows_of(
            Pair, nominals.rename(columns={"action": "item", "old": "before", "new": "after"})
        ),
        changed_models=rows_of(Pair, differences[~differences["aspect"].isin(_RULES)]),
        clauses=rows_of(
            Pair,
            clauses.assign(
                item=clauses["clause"],
                clause="",
                before=clauses["change"],
                after=clauses["effect"].map(_EFFECTS),
            ),
        ),
    )


def _sharing_columns(factors: pd.DataFrame) -> pd.DataFrame:
    """Return one column for each set of actions that have the same factors."""
    alike: dict[bytes, list[str]] = {}
    for action in factors.columns:
        alike.setdefault(factors[action].to_numpy().tobytes(), []).append(action)
    return pd.DataFrame({", ".join(actions): factors[actions[0]] for actions in alike.values()})


def _without_repeats(lines: tuple[Line, ...]) -> tuple[Line, ...]:
    """Return the combinations once for all the editions in which they are the same."""
    alike: dict[str, list[list[Line]]] = {}
    for _, run in groupby(lines, lambda line: line.name):
        own = list(run)
        # By their text, since a blank factor is NaN and so unequal to itself.
        alike.setdefault(repr([replace(line, name="") for line in own]), []).append(own)
    return tuple(
        replace(line, name=names(own[0].name for own in editions))
        for editions in alike.values()
        for line in editions[0]
    )


def _named(review: Review) -> pd.DataFrame:
    """Return the named factors that bear on the actions and members in use."""
    if "named_factors" not in review.results:
        return pd.DataFrame()
    rows, tables = review.results["named_factors"], review.study.tables
    formulas = [
        *tables["combinations"].per_action[review.actions].to_numpy().ravel(),
        *tables["capacity_factors"].rows["phi"],
    ]
    used = set(re.findall(r"[\w']+", " ".join(formulas)))
    rows = rows[rows["factor"].isin(used)]
    symbols = [maths(latex.replace(r"\_", ",")) for latex in rows["latex"]]  # gamma_G_inf: γ_G,inf
    return rows.assign(name=pd.Series(symbols, rows.index, dtype=object))
