"""The library's rows for each edition of the NCC, and the procedure that they describe."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from betareview.reliability.arrays import Array
from betareview.reliability.formula import Formula
from betareview.standards.design_by_testing import SamplingFactors
from betareview.standards.models import Moments
from betareview.standards.ncc.averaging import ActionCase, Averaging
from betareview.standards.ncc.combined_actions import (
    CombinedActions,
    additive_mixes,
    reversal_mixes,
)
from betareview.standards.ncc.combining import Combining
from betareview.standards.ncc.procedure import WINDS, Limits, Procedure
from betareview.standards.ncc.working import Search
from betareview.study.library import TARGETS, library_table
from betareview.study.schema import PROVENANCE, Column, Kind, TableSpec
from betareview.study.sections.models import ACTIONS
from betareview.study.sections.review import COMBINATIONS, FACTORS
from betareview.study.sections.verification import CLASSES, VerificationOptions
from betareview.study.table import Record

AVERAGE, COMBINE = "average", "combinations"
"""The procedures, as the column ``method`` of ``ncc_codes`` names them."""

NCC_CODES = TableSpec(
    "ncc_codes",
    "The clauses and limits of each edition's Verification Method.",
    (
        *(Column(n, Kind.NAME, "", required=True) for n in ("code", "title", "method")),
        *(Column(n, Kind.TEXT, "") for n in ("requirements", "verification")),
        *(Column(n, Kind.NUMBER, "") for n in ("least_cov", "largest_cov", "allowance")),
    ),
)
NCC_CASES = TableSpec(
    "ncc_cases",
    "The load factor and target of each action, in the editions that average φ.",
    (
        *(Column(n, Kind.NAME, "", required=True) for n in ("code", "case")),
        Column("counts_as", Kind.NAME, ""),
        *(Column(n, Kind.NUMBER, "") for n in ("load_factor", "target", "creep_target")),
    ),
)
NCC_PROVISIONS = TableSpec(
    "ncc_provisions",
    "What each edition asks besides its Verification Method, and when and where it applies.",
    (
        *(Column(n, Kind.NAME, "", required=True) for n in ("code", "provision")),
        Column("value", Kind.TEXT, "", required=True),
    ),
    key=("code", "provision"),
)
SAMPLING_FACTORS = TableSpec(
    "sampling_factors",
    "The factor k_t, by which the least of some test results is divided.",
    tuple(Column(name, Kind.NUMBER, "", required=True) for name in ("units", "cov", "k_t")),
    key=("units", "cov"),
)

SYMBOLS = {"wind": "W", "cyclonic wind": "W", "snow": "S", "earthquake": "E"}
FURTHER_SYMBOL = "X"

Further = Mapping[str, Moments]
"""The annual model of each action that the NCC's tables do not list."""


def known_codes() -> list[str]:
    """Return the editions of the NCC that the library has."""
    return library_table(NCC_CODES).names("code")


def sampling_factors() -> SamplingFactors:
    """Return the library's table of k_t."""
    rows = library_table(SAMPLING_FACTORS).rows
    (covs, row), (counts, column) = (
        np.unique(rows[c], return_inverse=True) for c in ("cov", "units")
    )
    factors = np.full((len(covs), len(counts)), np.nan)
    factors[row, column] = rows["k_t"]
    return SamplingFactors(counts, covs, factors)


def _records(spec: TableSpec, column: str, name: str) -> list[Record]:
    return list(library_table(spec).where(column, name).to_dict("records"))


@dataclass(frozen=True)
class NccEdition:
    """One edition of the NCC, as the library has it."""

    code: str

    @cached_property
    def row(self) -> Record:
        """Its title, procedure, clauses and limits."""
        [row] = _records(NCC_CODES, "code", self.code)
        return row

    @cached_property
    def cases(self) -> dict[str, Record]:
        """The load factor and target of each action, if it averages φ."""
        return {row["case"]: row for row in _records(NCC_CASES, "code", self.code)}

    @cached_property
    def provisions(self) -> dict[str, Record]:
        """Its rows of ``ncc_provisions``, by name."""
        return {row["provision"]: row for row in _records(NCC_PROVISIONS, "code", self.code)}

    @property
    def limits(self) -> Limits:
        return Limits(self.row["least_cov"], self.row["largest_cov"])

    def provision(self, name: str) -> str:
        """Return what one provision says; blank if the edition has none such."""
        return str(self.provisions[name]["value"]) if name in self.provisions else ""

    def listed(self, name: str) -> tuple[str, ...]:
        """Return the items of a provision that is a list."""
        return tuple(filter(None, map(str.strip, self.provision(name).split(";"))))

    def action(self, action: str, level: int) -> Record:
        """Return its model of an action, which may depend on the importance level."""
        name = f"{self.code}-{action.replace(' ', '-')}"
        return self._actions.get(name) or self._actions[f"{name}-{level}"]

    def minimum(self, case: str, level: int) -> Record:
        """Return its minimum β for a class of combination."""
        return self._minima[case, str(level)]

    def combinations(self, occupancy: str) -> pd.DataFrame:
        """Return the combinations of its loading standard, with a number for each factor."""
        standard = self.provision("loading standard")
        edition = standard if occupancy == "floors" else f"{standard} {occupancy}"
        psi = {row["factor"]: row["value"] for row in _records(FACTORS, "edition", edition)}
        table = library_table(COMBINATIONS)
        own = table.rows["edition"] == edition
        factors = table.per_action[own].map(
            lambda text: round(float(Formula.parse(str(text) or "0").evaluate(psi)), 12)
        )
        described = table.rows.loc[own, ["combination", *PROVENANCE]]
        return pd.concat([described, factors], axis=1).reset_index(drop=True)

    def procedure(self, options: VerificationOptions, further: Further) -> Procedure:
        """Return its procedure, for the uses that the options describe."""
        return _PROCEDURES[self.row["method"]](self, options, further)

    @cached_property
    def _actions(self) -> dict[str, Record]:
        rows = library_table(ACTIONS).rows
        own = rows[rows["action"].str.startswith(self.code)]
        return {row["action"]: row for row in own.to_dict("records")}

    @cached_property
    def _minima(self) -> dict[tuple[str, str], Record]:
        rows = _records(TARGETS, "scheme", self.code)
        return {(row["case"], row["importance_level"]): row for row in rows}


def _moments(row: Record, prefix: str = "") -> Moments:
    return Moments(row[f"{prefix}bias"], row[f"{prefix}cov"])


def _averaging(edition: NccEdition, options: VerificationOptions, further: Further) -> Procedure:
    cases = {
        name: ActionCase(
            _moments(edition.action(name, options.importance_level)),
            case["load_factor"],
            case["target"],
            case["target"] if math.isnan(case["creep_target"]) else case["creep_target"],
            case["counts_as"],
        )
        for name, case in edition.cases.items()
    }
    for name, action in options.further_actions.items():
        cases[name] = ActionCase(further[name], action.load_factor, action.target, action.target)
    return Averaging(edition.code, edition.limits, edition.row["allowance"], cases)


def _combining(edition: NccEdition, options: VerificationOptions, further: Further) -> Procedure:
    every = list(_searches(edition, options, further))
    wanted = [case for case in CLASSES if case in options.classes]
    searches = tuple(search for case in wanted for search in every if search.case == case)
    unsearched = tuple(case for case in CLASSES if case not in wanted)
    return Combining(edition.code, edition.limits, searches, unsearched)


_PROCEDURES: dict[str, Callable[[NccEdition, VerificationOptions, Further], Procedure]] = {
    AVERAGE: _averaging,
    COMBINE: _combining,
}


def _searches(
    edition: NccEdition, options: VerificationOptions, further: Further
) -> Iterator[Search]:
    level, table = options.importance_level, edition.combinations(options.occupancy)
    G = _moments(edition.action("permanent", level))
    imposed = edition.action("imposed", level)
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
        target = edition.minimum(case, level)["beta"]
        mixes = CombinedActions((G, Q_now if symbol else Q, model), factors, corners, target)
        return Search(case, leading, symbol, tuple(rows["combination"]), mixes)

    yield search("gravity", "imposed", Moments(0, 0), additive_mixes(options.imposed_ratio, (0, 0)))
    for action in SYMBOLS:
        row = edition.action(action, level)
        yield search("gravity" if row["gravity"] else "additive", action, _moments(row), additive)
    for name, given in options.further_actions.items():
        yield search("gravity" if given.gravity else "additive", name, further[name], additive)
    for action in WINDS:
        model = _moments(edition.action(action, level))
        yield search("reversal", action, model, reversal_mixes(options.reversal_ratio))
