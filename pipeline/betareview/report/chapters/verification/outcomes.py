"""The verdict on each product, and the design capacities."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from betareview.report.chapters.verification.editions import titled
from betareview.report.kit import Results, beta, fixed, number
from betareview.report.rows import rows_of
from betareview.status_codes import OK

_ON_PAGE_ONE = 10  # products, or sizes
_MOST_STATED = 30


@dataclass(frozen=True)
class ProductOutcome:
    """A row of ``phi_verdicts``.

    Attributes:
        vanishing: The action that vanishes at the governing mix, if one does.
    """

    product: str
    code: str
    edition: str
    applies: bool
    reason: str
    status: str
    status_code: str
    verdict: str
    phi: float
    allowed_phi: float
    phi_rounded: float
    proposed_phi: float
    phi_75: float
    equivalent_phi: float
    equivalence: str
    equivalence_pending: bool
    phi_without_companion: float
    vanishing: str
    size: str
    mode: str

    @property
    def has_phi(self) -> bool:
        return math.isfinite(self.phi)

    @property
    def is_proposed(self) -> bool:
        return not math.isnan(self.proposed_phi)

    @property
    def has_bound(self) -> bool:
        return not math.isnan(self.phi_75)

    @property
    def is_compared(self) -> bool:
        return not math.isnan(self.equivalent_phi)

    @property
    def equivalence_governs(self) -> bool:
        return self.allowed_phi < self.phi

    @property
    def governing_equivalent(self) -> float:
        return self.equivalent_phi if self.equivalence_governs else math.nan

    @property
    def caution(self) -> str:
        return "" if self.status_code == OK else self.status

    @property
    def proposed(self) -> str:
        """The proposed φ with two decimals, or with all that it was given."""
        phi = self.proposed_phi
        return number(phi) if self.is_proposed and round(phi, 2) != phi else fixed(phi)

    @property
    def limit(self) -> str:
        """The method's φ, with as many decimals as keep it on its own side of the proposed one."""
        return beta(self.phi, self.proposed_phi, 3)

    @property
    def equivalent(self) -> str:
        return beta(self.equivalent_phi, self.proposed_phi, 3)

    @property
    def largest(self) -> str:
        return fixed(self.phi_rounded) if self.phi_rounded != 0 else f"below {fixed(0.01)}"


@dataclass(frozen=True)
class EditionTally:
    """How the products fare under one edition.

    Attributes:
        only: The outcome, if there is just one product.
        covered: How many the method applies to.
        least: The least of their largest φ, rounded down; ``most`` is the greatest.
        pending: Those for which equivalence is still to be shown.
        to_compare: Those that need a comparison, whether or not their φ is too high.
        without_material: Those that may, since their material is not known.
        to_lower: Those whose proposed φ is too high, where a lower one would do.
    """

    edition: str
    only: ProductOutcome | None
    total: int
    covered: int
    least: float
    most: float
    without_phi: int
    complying: int
    failing: int
    pending: tuple[str, ...]
    vanishing: tuple[str, ...]
    to_compare: tuple[str, ...]
    without_material: tuple[str, ...]
    to_lower: tuple[ProductOutcome, ...]

    @property
    def has_phi(self) -> bool:
        return not math.isnan(self.least)


@dataclass(frozen=True)
class ProductRow:
    """One product under every edition."""

    product: str
    proposed: str
    outcomes: tuple[ProductOutcome, ...]

    @property
    def statements(self) -> tuple[tuple[tuple[str, ...], ProductOutcome], ...]:
        """Each outcome with its editions. Those that exclude it for one reason are stated once."""
        alike: dict[str, list[ProductOutcome]] = {}
        for outcome in self.outcomes:
            alike.setdefault(outcome.code if outcome.applies else outcome.reason, []).append(
                outcome
            )
        return tuple((tuple(o.edition for o in own), own[0]) for own in alike.values())


@dataclass(frozen=True)
class SizeCapacity:
    """A row of ``design_capacities``."""

    mode: str
    nominal: float
    adopted_phi: float
    design_capacity: float


@dataclass(frozen=True)
class SizeRow:
    """One size of a product under every edition."""

    product: str
    size: str
    unit: str
    capacities: tuple[SizeCapacity, ...]


@dataclass(frozen=True)
class Outcomes:
    """What the chapter concludes.

    Attributes:
        stated: The products that the statement of compliance takes one by one.
        sizes_withheld: Whether a size has no capacity, for want of tests.
        has_modes: Whether the capacities come from tests with a mode.
    """

    every: tuple[ProductOutcome, ...]
    tallies: tuple[EditionTally, ...]
    products: tuple[ProductRow, ...]
    stated: tuple[ProductRow, ...]
    sizes: tuple[SizeRow, ...]
    sizes_withheld: bool
    has_modes: bool
    above_one: tuple[str, ...]
    too_scattered: tuple[str, ...]

    @property
    def several(self) -> bool:
        return len(self.products) > 1

    @property
    def products_on_page_one(self) -> bool:
        return 1 < len(self.products) <= _ON_PAGE_ONE

    @property
    def sizes_on_page_one(self) -> bool:
        return len(self.sizes) + self.several * len(self.products) <= _ON_PAGE_ONE

    @property
    def any_proposed(self) -> bool:
        return any(outcome.is_proposed for outcome in self.every)

    @property
    def any_outside(self) -> bool:
        return not all(outcome.applies for outcome in self.every)


def _vanishing(results: Results, verdicts: pd.DataFrame) -> list[str]:
    leading = {}
    if "phi_mixes" in results:
        mixes = results["phi_mixes"].sort_values("phi", ascending=False, kind="stable")
        leading = mixes.set_index(["product", "code"])["leading"].to_dict()
    return [
        leading[row["product"], row["code"]] if row["phi_without_companion"] > 0 else ""
        for row in verdicts.to_dict("records")
    ]


def every_outcome(results: Results) -> tuple[ProductOutcome, ...]:
    """Return each product under each edition."""
    verdicts = titled(results, "phi_verdicts")
    return rows_of(ProductOutcome, verdicts.assign(vanishing=_vanishing(results, verdicts)))


def tallies(every: Sequence[ProductOutcome]) -> Iterator[EditionTally]:
    """Yield how the products fare under each edition."""
    for edition in dict.fromkeys(outcome.edition for outcome in every):
        own = [outcome for outcome in every if outcome.edition == edition]
        covered = [outcome for outcome in own if outcome.applies]
        found = [outcome for outcome in covered if outcome.has_phi]
        failing = [outcome for outcome in own if outcome.verdict == "does not comply"]
        pending = [outcome for outcome in found if outcome.equivalence_pending]
        yield EditionTally(
            edition=edition,
            only=own[0] if len(own) == 1 else None,
            total=len(own),
            covered=len(covered),
            least=min((outcome.phi_rounded for outcome in found), default=math.nan),
            most=max((outcome.phi_rounded for outcome in found), default=math.nan),
            without_phi=sum(math.isnan(outcome.phi) for outcome in covered),
            complying=sum(outcome.verdict == "complies" for outcome in own),
            failing=len(failing),
            pending=tuple(outcome.product for outcome in pending if outcome not in failing),
            to_compare=tuple(o.product for o in pending if o.equivalence == "applies"),
            without_material=tuple(o.product for o in pending if o.equivalence != "applies"),
            vanishing=tuple(outcome.product for outcome in found if outcome.vanishing),
            to_lower=tuple(outcome for outcome in failing if outcome.has_phi),
        )


def _sizes(results: Results) -> Iterator[SizeRow]:
    codes = results["ncc_codes"]["code"]
    for (product, size), own in results["design_capacities"].groupby(
        ["product", "size"], sort=False
    ):
        if own["design_capacity"].notna().any() or size:
            by_code = own.set_index("code").reindex(codes).fillna({"mode": ""})
            yield SizeRow(
                str(product), str(size), own["unit"].iloc[0], rows_of(SizeCapacity, by_code)
            )


def outcomes(results: Results) -> Outcomes:
    """Return what the chapter concludes."""
    every, cases, verdicts = every_outcome(results), results["phi"], results["phi_verdicts"]
    by_product: dict[str, list[ProductOutcome]] = {}
    for outcome in every:
        by_product.setdefault(outcome.product, []).append(outcome)
    products = tuple(
        ProductRow(name, own[0].proposed, tuple(own)) for name, own in by_product.items()
    )
    capacities = results["design_capacities"]
    scattered = verdicts["status_code"].str.split().map(lambda codes: "cov-above-limit" in codes)
    return Outcomes(
        every=every,
        tallies=tuple(tallies(every)),
        products=products,
        stated=products[:_MOST_STATED],
        sizes=tuple(_sizes(results)),
        sizes_withheld=bool((capacities["status_code"] == "too-few-tests").any()),
        has_modes=bool((capacities["mode"] != "").any()),
        above_one=tuple(
            cases.loc[cases["phi"].between(1, math.inf, "neither"), "product"].unique()
        ),
        too_scattered=tuple(verdicts.loc[scattered, "product"].unique()),
    )
