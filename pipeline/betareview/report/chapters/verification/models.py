"""The resistance models: their parts, their formulas, and the variability that they cover."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from betareview.report.chapters.verification.editions import group_label, labels, titled
from betareview.report.kit import Results, fixed
from betareview.report.rows import Sourced, rows_of
from betareview.study.model import Study

_MOST_FORMULAS = 12
_PRINTS_AS_THE_LIMIT = 0.0005


@dataclass(frozen=True)
class ResistancePart(Sourced):
    """A row of ``product_parts``."""

    resistance: str
    edition: str
    group: str
    part: str
    bias: float
    cov: float
    power: float
    share: float


@dataclass(frozen=True)
class ResistanceMoments:
    """A row of ``product_resistances``. ``shown_cov`` never reads as a limit that it is above."""

    resistance: str
    edition: str
    group: str
    bias: float
    shown_cov: str
    exact_bias: float
    exact_cov: float
    nominal: float
    unit: str
    status: str


@dataclass(frozen=True)
class FormulaVariable(Sourced):
    """A row of ``product_variables``."""

    latex: str
    description: str
    unit: str
    distribution: str
    mean: float
    sd: float
    nominal: float
    share: float


@dataclass(frozen=True)
class CorrelatedPair:
    """A row of ``product_correlations``."""

    first: str
    second: str
    correlation: float


@dataclass(frozen=True)
class SimulatedResistance:
    """A formula's row of ``product_samples``, with what it is made of."""

    resistance: str
    count: int
    mean: float
    cov: float
    ranking: float
    nominal: float
    basis: str
    unit: str
    bias: float
    equations: tuple[str, ...]
    variables: tuple[FormulaVariable, ...]
    pairs: tuple[CorrelatedPair, ...]


@dataclass(frozen=True)
class Cover:
    """How one source of variability is covered. A blank ``basis`` means that it is not."""

    basis: str
    covered_by: str


@dataclass(frozen=True)
class CoverRow:
    """The four sources of variability of one resistance."""

    resistance: str
    material: Cover
    fabrication: Cover
    modelling: Cover
    time: Cover


@dataclass(frozen=True)
class ResistanceModels:
    """The resistance models.

    Attributes:
        governing_only: Whether the tables leave out groups of tests that govern nothing.
        raised: The products whose V_R is raised to the method's least.
        uncovered: The sources of variability that some model does not cover.
    """

    parts: tuple[ResistancePart, ...]
    moments: tuple[ResistanceMoments, ...]
    governing_only: bool
    raised: tuple[str, ...]
    formulas: tuple[SimulatedResistance, ...]
    covers: tuple[CoverRow, ...]
    uncovered: tuple[str, ...]
    any_by_name: bool


def _governing(study: Study, results: Results, name: str) -> pd.DataFrame:
    """Return a table's rows without the groups of a product's tests that govern nothing."""
    rows, owner = (
        titled(results, name),
        study.tables["products"].rows.set_index("product")["resistance"],
    )
    verdicts = results["phi_verdicts"]
    governs = set(
        zip(verdicts["product"].map(owner), verdicts["size"], verdicts["mode"], strict=True)
    )
    places = zip(rows["resistance"], rows["size"], rows["mode"], strict=True)
    rows = rows[[place in governs or place[0] not in set(owner) for place in places]]
    return rows.assign(group=[group_label(row) for _, row in rows.iterrows()])


def _formulas(results: Results) -> Iterator[SimulatedResistance]:
    if "product_formulas" not in results:
        return
    samples = results["product_samples"].query("origin == 'formula'").head(_MOST_FORMULAS)
    for _, row in samples.iterrows():
        equations, variables, pairs = (
            results[name][results[name]["resistance"] == row["resistance"]]
            for name in ("product_formulas", "product_variables", "product_correlations")
        )
        own = ("resistance", "count", "mean", "cov", "ranking", "nominal", "basis", "unit", "bias")
        yield SimulatedResistance(
            **{name: row[name] for name in own},
            equations=tuple(equations["latex"]),
            variables=rows_of(FormulaVariable, variables),
            pairs=rows_of(CorrelatedPair, pairs),
        )


def resistance_models(study: Study, results: Results, largest_cov: float) -> ResistanceModels:
    """Return what the chapter says of the resistance models."""
    parts, moments = (
        _governing(study, results, n) for n in ("product_parts", "product_resistances")
    )
    shown = [
        fixed(v, 6 if 0 < v - largest_cov < _PRINTS_AS_THE_LIMIT else 3) for v in moments["cov"]
    ]
    verdicts, covers = results["phi_verdicts"], results["product_variability"]
    return ResistanceModels(
        parts=rows_of(ResistancePart, parts.assign(part=labels(study, parts["part"]))),
        moments=rows_of(ResistanceMoments, moments.assign(shown_cov=shown)),
        governing_only=len(moments) < len(results["product_resistances"]),
        raised=tuple(verdicts.loc[verdicts["cov_used"] > verdicts["cov"], "product"].unique()),
        formulas=tuple(_formulas(results)),
        covers=tuple(
            CoverRow(str(name), **dict(zip(own["variability"], rows_of(Cover, own), strict=True)))
            for name, own in covers.groupby("resistance", sort=False)
        ),
        uncovered=tuple(covers.loc[~covers["covered"], "variability"].unique()),
        any_by_name=bool((covers["basis"] == "name").any()),
    )
