"""The steps to φ under an edition that combines actions, and the move to that edition."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from betareview.report.chapters.verification.conditions import Searched, searched
from betareview.report.chapters.verification.editions import NccCode, group_label, labels
from betareview.report.chapters.verification.working import (
    AnnualAction,
    annual_actions,
    outside_method,
    worked_example,
)
from betareview.report.kit import Results
from betareview.report.rows import Sourced, first_of, rows_of
from betareview.study.inputs.verification import options_of
from betareview.study.library import ACTION_SYMBOLS
from betareview.study.model import Study


@dataclass(frozen=True)
class MixRow:
    """A row of ``phi_mixes``."""

    product: str
    case: str
    leading: str
    label: str
    G: float
    Q: float
    X: float
    combination: str
    design_effect: float
    load_mean: float
    load_cov: float
    stabilising_mean: float
    bias: float
    capacity_cov: float
    C_R: float
    C_S: float
    target: float
    required_mean: float
    phi: float
    phi_without_companion: float
    governs: bool


@dataclass(frozen=True)
class SharedMix:
    """A governing mix, with the products that it governs; none stands for all."""

    case: str
    label: str
    G: float
    Q: float
    X: float
    combination: str
    products: tuple[str, ...]


@dataclass(frozen=True)
class ClassMinimum(Sourced):
    """A row of ``ncc_minima``."""

    case: str
    target: float


@dataclass(frozen=True)
class NccCombination(Sourced):
    """A row of ``ncc_combinations``."""

    combination: str
    factors: tuple[float, ...]


@dataclass(frozen=True)
class ReversalLimit:
    """A row of ``phi_reversal``."""

    wind: str
    no_resistance_from: float
    beta: float
    target: float
    met_unaided_from: float

    @property
    def falls_short(self) -> bool:
        return self.beta < self.target


@dataclass(frozen=True)
class LevelRow:
    """A product's φ in one wind region, at importance levels 1 to 4."""

    product: str
    wind: str
    phis: tuple[float, ...]


@dataclass(frozen=True)
class EquivalenceRow:
    """A row of ``phi_equivalence``."""

    product: str
    case: str
    governed_by: str
    group: str
    dts_beta: float
    phi: float
    beta: float
    equivalent_phi: float


@dataclass(frozen=True)
class FurtherFactor:
    """The load factor of an action that the NCC does not list."""

    action: str
    load_factor: float


@dataclass(frozen=True)
class CombiningSteps:
    """The working under one edition that combines actions.

    Attributes:
        several_leading: Whether more than one action besides the imposed one leads.
        without_phi: Whether no φ can meet the minimum for some product.
    """

    code: str
    edition: str
    searched: Searched
    minima: tuple[ClassMinimum, ...]
    actions: tuple[AnnualAction, ...]
    symbols: tuple[str, ...]
    combinations: tuple[NccCombination, ...]
    further: tuple[FurtherFactor, ...]
    mixes: tuple[MixRow, ...]
    shared: tuple[SharedMix, ...]
    example: MixRow | None
    several_leading: bool
    vanishing: tuple[str, ...]
    without_phi: bool
    reversals: tuple[ReversalLimit, ...]
    levels: tuple[LevelRow, ...]
    equivalence: tuple[EquivalenceRow, ...]
    outside: tuple[str, ...]

    @property
    def reversal_falls_short(self) -> bool:
        return any(limit.falls_short for limit in self.reversals)


@dataclass(frozen=True)
class PhiChange:
    """A row of ``phi_changes``."""

    product: str
    old_phi: float
    new_phi: float
    change: float
    beta_at_old_phi: float
    target: float
    applies: bool


@dataclass(frozen=True)
class EditionMove:
    """From the newest edition that averages φ to the newest that combines actions."""

    old: str
    new: str
    rows: tuple[PhiChange, ...]


def _shared(mixes: pd.DataFrame) -> Iterator[SharedMix]:
    """Yield each governing mix once, class by class."""
    everyone = mixes["product"].nunique()
    for _, search in mixes.round(3).groupby(["case", "leading"], sort=False):
        shown = ["case", "label", "G", "Q", "X", "combination"]
        for _, own in search.groupby(shown, sort=False, dropna=False):
            products = () if len(own) == everyone else tuple(own["product"])
            yield SharedMix(**{name: own[name].iloc[0] for name in shown}, products=products)


def _combinations(results: Results) -> tuple[tuple[str, ...], tuple[NccCombination, ...]]:
    table = results["ncc_combinations"]
    symbols = [symbol for symbol in ACTION_SYMBOLS if symbol in table]
    factors = pd.Series(list(map(tuple, table[symbols].to_numpy().tolist())), index=table.index)
    return tuple(symbols), rows_of(NccCombination, table.assign(factors=factors))


def combining(study: Study, results: Results, code: NccCode) -> CombiningSteps:
    """Return the working of one edition that combines actions."""

    def own(name: str) -> pd.DataFrame:
        return results[name][results[name]["code"] == code.code]

    mixes, outside = own("phi_mixes"), outside_method(results, [code.code])
    least = mixes.groupby("product")["phi"].transform(lambda phi: phi.min(skipna=False))
    mixes = mixes.assign(governs=mixes["phi"] == least, label=labels(study, mixes["leading"]))
    compared = own("phi_equivalence") if "phi_equivalence" in results else pd.DataFrame()
    levels = own("phi_levels").groupby(["product", "wind"], sort=False)["phi"]
    symbols, combinations = _combinations(results)
    further = options_of(study).further_actions.items()
    return CombiningSteps(
        code=code.code,
        edition=code.title,
        searched=searched(study, mixes),
        minima=rows_of(ClassMinimum, own("ncc_minima")),
        actions=annual_actions(study, results, [code.code]),
        symbols=symbols,
        combinations=combinations,
        further=tuple(FurtherFactor(name, action.load_factor) for name, action in further),
        mixes=rows_of(MixRow, mixes),
        shared=tuple(_shared(mixes)),
        example=first_of(MixRow, worked_example(mixes[mixes["stabilising_mean"] == 0], outside)),
        several_leading=len(set(mixes["leading"]) - {"imposed"}) > 1,
        vanishing=tuple(mixes.dropna(subset="phi_without_companion")["leading"].unique()),
        without_phi=bool(mixes["phi"].isna().any()),
        reversals=rows_of(ReversalLimit, own("phi_reversal")),
        levels=tuple(
            LevelRow(str(p), str(w), tuple(phi)) for (p, w), phi in levels if phi.notna().any()
        ),
        equivalence=rows_of(
            EquivalenceRow, compared.assign(group=[group_label(r) for _, r in compared.iterrows()])
        ),
        outside=outside,
    )


def edition_move(results: Results) -> EditionMove | None:
    """Return what the move between the procedures does, if the study has both."""
    if "phi_changes" not in results:
        return None
    rows, titles = results["phi_changes"], results["ncc_codes"].set_index("code")["title"]
    rows = rows[rows["new_code"] == rows["new_code"].max()]
    old, new = (titles[rows[column].iloc[0]] for column in ("old_code", "new_code"))
    return EditionMove(old, new, rows_of(PhiChange, rows))
