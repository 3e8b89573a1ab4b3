"""The tests: their groups, the checks on them, and what other rules make of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import pandas as pd

from betareview.report.chapters.verification.editions import group_label, titled
from betareview.report.kit import Results
from betareview.report.rows import Sourced, rows_of
from betareview.study.inputs.verification import resistance_options, unit_of
from betareview.study.model import Study

MOST_LISTED = 200
"""Beyond this many specimens, the list is in the workbook alone."""

_MOST_GROUPS = 40
_PLACE = ["resistance", "size", "mode"]
_RULES = ("en-1990-characteristic", "en-1990-design", "kt")


@dataclass(frozen=True)
class Specimen(Sourced):
    """A row of ``specimens``."""

    resistance: str
    specimen: str
    size: str
    mode: str
    measured: float
    predicted: float
    ratio: float
    outlier: bool
    excluded: str

    @property
    def flag(self) -> str:
        return "excluded" if self.excluded else "outlier" if self.outlier else ""


@dataclass(frozen=True)
class GroupPhi:
    """A group's own φ under one edition."""

    phi: float
    governs: bool

    @property
    def shade(self) -> str:
        return "light" if self.governs else ""


@dataclass(frozen=True)
class GroupStatistics:
    """A row of ``test_groups``, with its φ under each edition for its first product."""

    resistance: str
    size: str
    mode: str
    role: str
    count: int
    mean: float
    cov: float
    minimum: float
    fit_p: float
    trend_p: float
    is_pool: bool
    phis: tuple[GroupPhi, ...]


@dataclass(frozen=True)
class Pooling:
    """The analysis of variance over the sizes of one mode."""

    resistance: str
    mode: str
    p: float
    is_pooled: bool
    differ: bool


@dataclass(frozen=True)
class StrengthSample:
    """A row of ``product_samples`` for tests of strength."""

    resistance: str
    group: str
    lognormal: float
    weibull: float
    ranking: float
    nominal: float
    unit: str


@dataclass(frozen=True)
class OtherRules:
    """One size and mode by the NCC and by the other rules, in ``unit`` or else ÷ the prediction."""

    product: str
    group: str
    n: int
    unit: str
    ncc: tuple[float, ...]
    factors: tuple[float, ...]
    values: tuple[float, ...]


@dataclass(frozen=True)
class PhiBounds:
    """A row of ``phi_confidence``."""

    product: str
    edition: str
    group: str
    count: int
    actual: bool
    phi: float
    phi_75: float
    phi_95: float
    chance_outside_limit: float


@dataclass(frozen=True)
class SpecimenEvidence:
    """The tests.

    Attributes:
        specimens: Every one, unless there are too many to list.
        unread: How many rows of their file the settings leave out.
        several: Whether more than one resistance was tested.
        unit: That of the results, if all have the same.
        conversions: The distinct values of η_d.
    """

    count: int
    unread: int
    several: bool
    unit: str
    has_ratios: bool
    has_strengths: bool
    has_predictions: bool
    specimens: tuple[Specimen, ...]
    excluded: tuple[Specimen, ...]
    outliers: int
    groups: tuple[GroupStatistics, ...]
    group_count: int
    poolings: tuple[Pooling, ...]
    strengths: tuple[StrengthSample, ...]
    other_rules: tuple[OtherRules, ...]
    further_rules: bool
    conversions: tuple[float, ...]
    bounds: tuple[PhiBounds, ...]


def _groups(study: Study, results: Results) -> Iterator[GroupStatistics]:
    """Of very many groups, yield those with the least φ."""
    groups, codes = results["test_groups"], results["ncc_codes"]["code"]
    first = study.tables["products"].rows.drop_duplicates("resistance")[["product", "resistance"]]
    factors = results["phi_groups"].merge(first).set_index([*_PLACE, "code"]).to_dict("index")
    pooled = groups[groups["role"] == "pooled"]
    pools = set(zip(pooled["resistance"], pooled["mode"], strict=True))
    rows = []
    for _, row in groups.iterrows():
        own = [factors.get((*row[_PLACE], code), {}) for code in codes]
        shared = (*_PLACE, "role", "count", "mean", "cov", "minimum", "fit_p", "trend_p")
        rows.append(
            GroupStatistics(
                **{name: row[name] for name in shared},
                is_pool=not row["size"] and (row["resistance"], row["mode"]) in pools,
                phis=tuple(
                    GroupPhi(
                        found.get("phi", math.nan), len(groups) > 1 and found.get("governs", False)
                    )
                    for found in own
                ),
            )
        )
    if len(rows) > _MOST_GROUPS:
        rows.sort(
            key=lambda row: (
                row.role != "counts",
                not any(p.governs for p in row.phis),
                row.phis[-1].phi,
            )
        )
    yield from rows[:_MOST_GROUPS]


def _poolings(groups: pd.DataFrame) -> Iterator[Pooling]:
    tested = groups.dropna(subset="pooling_p")
    for (name, mode), own in tested.groupby(["resistance", "mode"], sort=False):
        p, is_pooled = own["pooling_p"].iloc[0], bool((own["role"] == "pooled").any())
        yield Pooling(str(name), str(mode), p, is_pooled, bool(own["sizes_differ"].iloc[0]))


def _scales(specimens: pd.DataFrame, rule: "pd.Series[str]") -> list[tuple[str, float]]:
    """Return each size of a group of ratios with its prediction, if each has only one."""
    own = specimens[(specimens["mode"] == rule["mode"]) & (specimens["excluded"] == "")]
    by_size = (own[own["size"] == rule["size"]] if rule["size"] else own).groupby(
        "size", sort=False
    )
    predicted = by_size["predicted"]
    return (
        [(str(size), value) for size, value in predicted.first().items()]
        if (predicted.nunique() == 1).all()
        else []
    )


def _other_rules(study: Study, results: Results) -> Iterator[OtherRules]:
    codes, verdicts = results["ncc_codes"]["code"], results["phi_verdicts"]
    covered = verdicts.loc[verdicts["applies"], ["product", "code"]]
    factors = results["phi_groups"].merge(covered).query("role == 'counts'")
    known = factors.set_index(["product", "size", "mode", "code"]).to_dict("index")
    by_testing, specimens = results["design_by_testing"], results["specimens"]
    for product, name in study.tables["products"].rows[["product", "resistance"]].to_numpy():
        own, tests = (
            by_testing[by_testing["resistance"] == name],
            specimens[specimens["resistance"] == name],
        )
        for (size, mode), by_rule in own.groupby(["size", "mode"], sort=False):
            rules, unit = by_rule.set_index("rule").loc[list(_RULES)], unit_of(study, name)
            first, found = (
                rules.iloc[0],
                [known.get((product, size, mode, code), {}) for code in codes],
            )
            ncc = pd.Series([row.get("allowed_phi", math.nan) for row in found])
            scales = [(str(size), 1.0)]
            if first["quantity"] == "strength":
                ncc *= [row.get("nominal", math.nan) for row in found]
            elif not (scales := _scales(tests, first)):
                scales, unit = [(str(size), 1.0)], "× predicted"
            for label, scale in scales:
                group = group_label({"size": label, "mode": str(mode)})
                values = tuple(rules["value"] * scale)
                yield OtherRules(
                    product,
                    group,
                    int(first["n"]),
                    unit,
                    tuple(ncc * scale),
                    tuple(rules["factor"]),
                    values,
                )


def _grouped(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(group=[group_label(row) for _, row in rows.iterrows()])


def evidence(study: Study, results: Results) -> SpecimenEvidence | None:
    """Return what the chapter says of the tests, if the study has any."""
    if "specimens" not in results:
        return None
    rows, samples = results["specimens"], results["product_samples"]
    tested = rows["resistance"].unique()
    of_ratios = samples.loc[samples["origin"] == "test ratios", "resistance"]
    rows = rows.assign(ratio=rows["value"].where(rows["resistance"].isin(of_ratios)))
    units = {unit_of(study, name) for name in tested}
    other_rules = tuple(islice(_other_rules(study, results), _MOST_GROUPS + 1))
    return SpecimenEvidence(
        count=len(rows),
        unread=study.filtered.get("tests", 0),
        several=len(tested) > 1,
        unit=units.pop() if len(units) == 1 else "",
        has_ratios=len(of_ratios) > 0,
        has_strengths=bool((samples["origin"] == "tests").any()),
        has_predictions=bool((rows["measured"] * rows["predicted"]).notna().any()),
        specimens=rows_of(Specimen, rows) if len(rows) <= MOST_LISTED else (),
        excluded=rows_of(Specimen, rows[rows["excluded"] != ""]),
        outliers=int(rows["outlier"].sum()),
        groups=tuple(_groups(study, results)),
        group_count=len(results["test_groups"]),
        poolings=tuple(_poolings(results["test_groups"])),
        strengths=rows_of(StrengthSample, _grouped(samples[samples["origin"] == "tests"])),
        other_rules=other_rules[:_MOST_GROUPS],
        further_rules=len(other_rules) > _MOST_GROUPS,
        conversions=tuple(sorted({resistance_options(study, name).eta_d for name in tested})),
        bounds=rows_of(PhiBounds, _grouped(titled(results, "phi_confidence"))),
    )
