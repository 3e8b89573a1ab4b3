"""What φ multiplies, the uses that it covers, and the limits that it sets on production."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from betareview.report.chapters.verification.editions import NccCode, group_label, titled
from betareview.report.kit import Results
from betareview.report.rows import rows_of
from betareview.study.inputs.verification import options_of, resistance_options
from betareview.study.model import Study


@dataclass(frozen=True)
class RatioRange:
    """A range of a ratio, or of φ over several products."""

    least: float
    most: float


@dataclass(frozen=True)
class Searched:
    """The uses that an edition which combines actions is searched for."""

    importance_level: int
    occupancy: str
    classes: tuple[str, ...]
    imposed_ratio: RatioRange
    wind_ratio: RatioRange | None
    reversal_ratio: RatioRange | None
    symbol: str
    reversal_is_assumed: bool


@dataclass(frozen=True)
class Covered:
    """The actions that a verdict covers, and how they were searched if they act together."""

    actions: tuple[str, ...]
    searched: Searched | None


@dataclass(frozen=True)
class Omission:
    """Something that a verdict leaves out, with the φ that it would bring."""

    kind: str
    subject: str
    phi: RatioRange


@dataclass(frozen=True)
class Omitted:
    """All that a verdict leaves out."""

    items: tuple[Omission, ...]


@dataclass(frozen=True)
class Scope:
    """The uses of the products that have the same actions, under one edition."""

    edition: str
    products: tuple[str, ...]
    covered: Covered
    omitted: Omitted


@dataclass(frozen=True)
class LessWind:
    """A product's average without a wind that its region does not have."""

    product: str
    edition: str
    subject: str
    phi: float


@dataclass(frozen=True)
class NominalBasis:
    """What R_n is, for the products of one resistance.

    Attributes:
        basis: As in ``product_samples``; or ``bias``, if it is only what the biases refer to.
        rule: The author's words for it, if any.
        is_sized: Whether each size has its own.
    """

    products: tuple[str, ...]
    basis: str
    rule: str
    nominal: float
    unit: str
    is_sized: bool

    @property
    def has_value(self) -> bool:
        return self.nominal > 0 and not self.is_sized


@dataclass(frozen=True)
class ProductionLimit:
    """The mean and CoV that a φ was derived for."""

    resistance: str
    edition: str
    group: str
    bias: float
    cov: float
    mean: float
    unit: str


@dataclass(frozen=True)
class Conditions:
    """The conditions of use.

    Attributes:
        only_basis: What φ multiplies, if that is the same for every product.
        only_limit: The limits on production, if there is just one pair.
        untested: The groups of tests that are too small to be covered.
        with_durations: The products that creep or have load duration factors.
    """

    scopes: tuple[Scope, ...]
    scopes_differ: bool
    less_wind: tuple[LessWind, ...]
    bases: tuple[NominalBasis, ...]
    only_basis: NominalBasis | None
    limits: tuple[ProductionLimit, ...]
    only_limit: ProductionLimit | None
    untested: tuple[str, ...]
    with_durations: tuple[str, ...]


def searched(study: Study, mixes: pd.DataFrame) -> Searched:
    """Return the uses that some rows of ``phi_mixes`` cover."""
    options, classes = options_of(study), tuple(mixes["case"].unique())
    symbols = set(mixes.loc[mixes["case"] != "reversal", "symbol"]) - {""}
    return Searched(
        options.importance_level,
        options.occupancy,
        classes,
        RatioRange(*options.imposed_ratio),
        RatioRange(*options.wind_ratio) if symbols else None,
        RatioRange(*options.reversal_ratio) if "reversal" in classes else None,
        "X" if symbols - {"W"} else "W",
        "reversal_ratio" not in options.model_fields_set,
    )


def _scopes(study: Study, results: Results, code: NccCode) -> Iterator[Scope]:
    averages = code.method == "average"
    steps = results["phi_actions" if averages else "phi_mixes"].query("code == @code.code")
    by_actions: dict[tuple[str, ...], list[str]] = {}
    for product, own in steps.groupby("product", sort=False):
        named = own["case"] if averages else ["permanent", "imposed", *own["leading"]]
        by_actions.setdefault(tuple(dict.fromkeys(named)), []).append(str(product))
    left_out = results["phi_conditions"].query("code == @code.code and kind != 'without'")
    covered = results["phi_verdicts"].query("code == @code.code and applies")["product"]
    for actions, products in by_actions.items():
        own = left_out[left_out["product"].isin(products)]
        # The figures of a product outside the method would only widen the range.
        own = own[own["product"].isin(covered)] if own["product"].isin(covered).any() else own
        omitted = tuple(
            Omission(str(kind), str(subject), RatioRange(phi.min(), phi.max()))
            for (kind, subject), phi in own.groupby(["kind", "subject"], sort=False)["phi"]
        )
        how = None if averages else searched(study, steps[steps["product"].isin(products)])
        yield Scope(code.title, tuple(products), Covered(actions, how), Omitted(omitted))


def _bases(study: Study, results: Results) -> Iterator[NominalBasis]:
    models = results["product_resistances"]
    for name, products in study.tables["products"].rows.groupby("resistance", sort=False):
        own, given = models[models["resistance"] == name], resistance_options(study, str(name))
        found = ["given"] if given.nominal else ["bias"]
        if "product_samples" in results:
            samples = results["product_samples"]
            found = [*samples.loc[samples["resistance"] == name, "basis"], *found]
        nominal, unit = own["nominal"].iloc[0], own["unit"].iloc[0]
        is_sized = own["nominal"].nunique() > 1
        yield NominalBasis(
            tuple(products["product"]), found[0], given.rule, nominal, unit, is_sized
        )


def _limits(study: Study, results: Results, least_cov: float) -> tuple[ProductionLimit, ...]:
    models = titled(results, "product_resistances")
    models = models[models["resistance"].isin(study.tables["products"].names("resistance"))]
    rows = models.assign(
        group=[group_label(row) for _, row in models.iterrows()],
        cov=models["cov"].clip(lower=least_cov),
        mean=models["bias"] * models["nominal"],
        unit=models["unit"].where(models["nominal"].notna(), ""),
    )
    by_model = rows.groupby(["resistance", "code"], sort=False)
    return tuple(limit for _, own in by_model for limit in rows_of(ProductionLimit, _loosest(own)))


def _loosest(groups: pd.DataFrame) -> pd.DataFrame:
    """Groups that share one φ may all fall to the weakest, if one is the weakest in both ways."""
    is_weakest = (groups["bias"] == groups["bias"].min()) & (groups["cov"] == groups["cov"].max())
    share_phi = groups["nominal"].nunique() <= 1
    return groups[is_weakest].head(1).assign(group="") if share_phi and is_weakest.any() else groups


def conditions(study: Study, results: Results, codes: tuple[NccCode, ...]) -> Conditions:
    """Return the conditions of use."""
    scopes = tuple(scope for code in codes for scope in _scopes(study, results, code))
    bases, limits = tuple(_bases(study, results)), _limits(study, results, codes[0].least_cov)
    alike = {(b.basis, b.rule, b.is_sized, b.nominal if b.has_value else 0) for b in bases}
    small = (
        results["test_groups"].query("role == 'too small'")
        if "test_groups" in results
        else pd.DataFrame()
    )
    products = study.tables["products"].rows
    lasting = products["creep"].astype(bool) | (products.filter(like="load_duration") != 1).any(
        axis=1
    )
    return Conditions(
        scopes=scopes,
        scopes_differ=len(scopes) > len(codes),
        less_wind=rows_of(LessWind, titled(results, "phi_conditions").query("kind == 'without'")),
        bases=bases,
        only_basis=bases[0] if len(alike) == 1 else None,
        limits=limits,
        only_limit=limits[0] if len(limits) == 1 else None,
        untested=tuple(f"{row['resistance']} ({group_label(row)})" for _, row in small.iterrows()),
        with_durations=tuple(products.loc[lasting, "product"]),
    )
