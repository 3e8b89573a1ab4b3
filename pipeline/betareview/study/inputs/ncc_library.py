"""The library's rows for each edition of the NCC, as the methods that assess a product."""

import math
from collections.abc import Iterator, Mapping
from functools import cache

import pandas as pd

from betareview.reliability.arrays import Array
from betareview.reliability.formula import Formula
from betareview.standards.models import Moments
from betareview.standards.ncc.combined_actions import (
    CombinedActions,
    additive_mixes,
    reversal_mixes,
)
from betareview.standards.ncc.methods import (
    WINDS,
    Averaging,
    Case,
    Combining,
    Limits,
    Method,
    Search,
)
from betareview.study.library import TARGETS, library_table
from betareview.study.schema import PROVENANCE, Column, Kind, TableSpec
from betareview.study.sections.models import ACTIONS
from betareview.study.sections.review import COMBINATIONS, FACTORS
from betareview.study.sections.verification import CLASSES, VerificationOptions
from betareview.study.table import Record

_NCC_CODES = TableSpec(
    "ncc_codes",
    "The clauses and limits of each edition's Verification Method.",
    (
        *(Column(n, Kind.NAME, "", required=True) for n in ("code", "title", "method")),
        *(Column(n, Kind.TEXT, "") for n in ("requirements", "verification")),
        *(Column(n, Kind.NUMBER, "") for n in ("least_cov", "largest_cov", "allowance")),
    ),
)
_NCC_CASES = TableSpec(
    "ncc_cases",
    "The load factor and target of each action, in the editions that average φ.",
    (
        *(Column(n, Kind.NAME, "", required=True) for n in ("code", "case")),
        Column("counts_as", Kind.NAME, ""),
        *(Column(n, Kind.NUMBER, "") for n in ("load_factor", "target", "creep_target")),
    ),
)

SYMBOLS = {"wind": "W", "cyclonic wind": "W", "snow": "S", "earthquake": "E"}
FURTHER_SYMBOL = "X"

_LOADING_STANDARD = "AS/NZS 1170.0:2002"
_REGIONS = {None: (), "non-cyclonic": WINDS[:1], "cyclonic": WINDS[1:], "both": WINDS}


@cache
def _records(spec: TableSpec) -> list[Record]:
    return list(library_table(spec).rows.to_dict("records"))


def code_row(code: str) -> Record:
    """Return the clauses and limits of an edition."""
    return next(row for row in _records(_NCC_CODES) if row["code"] == code)


def case_rows(code: str) -> list[Record]:
    """Return the load factor and target of each action, under an edition that averages φ."""
    return [row for row in _records(_NCC_CASES) if row["code"] == code]


def action_row(code: str, action: str, level: int) -> Record:
    """Return an edition's model of an action, which may depend on the importance level."""
    name = f"{code}-{action.replace(' ', '-')}"
    return next(row for row in _records(ACTIONS) if row["action"] in (name, f"{name}-{level}"))


def minimum_row(code: str, case: str, level: int) -> Record:
    """Return an edition's minimum β for a class of combination."""
    wanted = (code, case, str(level))
    return next(
        row
        for row in _records(TARGETS)
        if (row["scheme"], row["case"], row["importance_level"]) == wanted
    )


@cache
def load_combinations(occupancy: str) -> pd.DataFrame:
    """Return the combinations of AS/NZS 1170.0, with a number for each action's factor."""
    edition = _LOADING_STANDARD if occupancy == "floors" else f"{_LOADING_STANDARD} {occupancy}"
    psi = {row["factor"]: row["value"] for row in _records(FACTORS) if row["edition"] == edition}
    table = library_table(COMBINATIONS)
    own = table.rows["edition"] == edition
    factors = table.per_action[own].map(
        lambda text: round(float(Formula.parse(str(text) or "0").evaluate(psi)), 12)
    )
    described = table.rows.loc[own, ["combination", *PROVENANCE]]
    return pd.concat([described, factors], axis=1).reset_index(drop=True)


def method(code: str, options: VerificationOptions, further: Mapping[str, Moments]) -> Method:
    """Return an edition's method, given the annual model of each of the further actions."""
    row = code_row(code)
    limits = Limits(row["least_cov"], row["largest_cov"])
    if row["method"] == "combinations":
        every = list(_searches(code, options, further))
        wanted = [case for case in CLASSES if case in options.classes]
        searches = tuple(search for case in wanted for search in every if search.case == case)
        unsearched = tuple(case for case in CLASSES if case not in wanted)
        return Combining(limits, searches, _REGIONS[options.wind], unsearched)
    cases = {
        case["case"]: Case(
            _moments(action_row(code, case["case"], options.importance_level)),
            case["load_factor"],
            case["target"],
            case["target"] if math.isnan(case["creep_target"]) else case["creep_target"],
            case["counts_as"],
        )
        for case in case_rows(code)
    }
    for name, action in options.further_actions.items():
        cases[name] = Case(further[name], action.load_factor, action.target, action.target)
    return Averaging(limits, row["allowance"], cases)


def _moments(row: Record, prefix: str = "") -> Moments:
    return Moments(row[f"{prefix}bias"], row[f"{prefix}cov"])


def _searches(
    code: str, options: VerificationOptions, further: Mapping[str, Moments]
) -> Iterator[Search]:
    level, table = options.importance_level, load_combinations(options.occupancy)
    G = _moments(action_row(code, "permanent", level))
    imposed = action_row(code, "imposed", level)
    Q, Q_now = _moments(imposed), _moments(imposed, "point_in_time_")
    additive = additive_mixes(options.imposed_ratio, options.wind_ratio)

    def search(case: str, leading: str, model: Moments, corners: Array) -> Search:
        symbol = "" if leading == "imposed" else SYMBOLS.get(leading, FURTHER_SYMBOL)
        rows = table
        if symbol == FURTHER_SYMBOL:
            # It takes the place of wind, with its own load factor.
            gamma = options.further_actions[leading].load_factor
            names = table["combination"].str.replace("W", f"{gamma:g}{symbol}")
            rows = table.assign(combination=names, W=0.0, **{symbol: gamma * table["W"]})
        absent = [other for other in dict.fromkeys(SYMBOLS.values()) if other != symbol]
        rows = rows[(rows[absent] == 0).all(axis=1)]
        factors = rows[["G", "Q", symbol or absent[0]]].to_numpy(dtype=float)
        target = minimum_row(code, case, level)["beta"]
        mixes = CombinedActions((G, Q_now if symbol else Q, model), factors, corners, target)
        return Search(case, leading, symbol, tuple(rows["combination"]), mixes)

    yield search("gravity", "imposed", Moments(0, 0), additive_mixes(options.imposed_ratio, (0, 0)))
    for action in SYMBOLS:
        row = action_row(code, action, level)
        yield search("gravity" if row["gravity"] else "additive", action, _moments(row), additive)
    for name, given in options.further_actions.items():
        yield search("gravity" if given.gravity else "additive", name, further[name], additive)
    for action in WINDS:
        model = _moments(action_row(code, action, level))
        yield search("reversal", action, model, reversal_mixes(options.reversal_ratio))
