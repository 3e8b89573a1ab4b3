"""How the members stand against their targets, and what qualifies that."""

from dataclasses import dataclass

import pandas as pd

from betareview.report.chapters.review.context import Review, Scheme
from betareview.report.rows import first_of
from betareview.report.scorecard import Verdict
from betareview.status_codes import OK

_MOST_TALLIES = 3
_NOTABLE = 0.1  # a difference between two indices
_MOST_REASONS = 5


@dataclass(frozen=True)
class Worst:
    """The point with least margin over its target or, with no targets, the lowest β."""

    name: str
    edition: str
    worst_situation: str
    worst_beta: float
    worst_exact_beta: float
    worst_target: float
    worst_is_kink: bool
    worst_has_weight: bool
    worst_is_near_balance: bool

    @property
    def names_member(self) -> bool:
        return self.name.split(",")[0].casefold() in self.worst_situation.casefold()

    @property
    def has_beta(self) -> bool:
        return not pd.isna(self.worst_beta)

    @property
    def shows_exact(self) -> bool:
        beta, exact, target = self.worst_beta, self.worst_exact_beta, self.worst_target
        return abs(beta - exact) > _NOTABLE or (beta - target) * (exact - target) < 0


@dataclass(frozen=True)
class VerdictCounts:
    """The verdicts of the members that have targets, under editions that fare alike."""

    editions: tuple[str, ...]
    members: int
    missing: int
    depending: int
    unchecked: int

    @property
    def all_meet(self) -> bool:
        return not (self.missing or self.depending or self.unchecked)


@dataclass(frozen=True)
class Shortfall:
    """The members that are not shown to meet, under editions in which they are the same."""

    editions: tuple[str, ...]
    members: int
    missing: tuple[str, ...]
    depending: tuple[str, ...]


@dataclass(frozen=True)
class Standing:
    """The verdicts under one scheme.

    Attributes:
        scheme: The targets.
        tallies: For editions with the same counts together; the gravest, if there are many.
        shortfalls: Which members those counts are of.
        further: Whether some editions are left to the scorecard.
        worst: The worst point of any edition.
        only_mean_meets: The members that miss, though their mean β meets their mean target.
        unjudged: How many situations have no target.
        is_qualified: Whether exact β or a curve falls below a target that the verdicts say is met.
    """

    scheme: Scheme
    tallies: tuple[VerdictCounts, ...]
    shortfalls: tuple[Shortfall, ...]
    further: bool
    worst: Worst
    only_mean_meets: tuple[str, ...]
    unjudged: int
    is_qualified: bool

    @property
    def all_meet(self) -> bool:
        return all(tally.all_meet for tally in self.tallies) and not self.further


@dataclass(frozen=True)
class Gap:
    """Where the first method is furthest from exact β."""

    edition: str
    situation: str
    beta: float
    exact_beta: float
    target: float
    action: str
    as_companion: bool

    @property
    def size(self) -> float:
        return abs(self.beta - self.exact_beta)

    @property
    def overstates(self) -> bool:
        return self.beta > self.exact_beta


@dataclass(frozen=True)
class Count:
    """A number of situations under one edition."""

    edition: str
    situations: int


@dataclass(frozen=True)
class Agreement:
    """The first method against exact β, where they differ enough to say so.

    Attributes:
        judged: How many verdicts there are, one for each situation, edition and scheme.
        depending: How many of them depend on the method.
        below_minimum: Where the NCC's equation decides and exact β would fail more, how many
            situations exact β puts below the minimum.
        situations: How many situations there are.
        gap: The worst difference.
    """

    judged: int
    depending: int
    below_minimum: tuple[Count, ...]
    situations: int
    gap: Gap


@dataclass(frozen=True)
class Dip:
    """A ratio between a member's situations where it is not shown to meet, though they all do."""

    name: str
    edition: str
    definition: str
    ratio: float
    beta: float
    exact_beta: float
    target: float


@dataclass(frozen=True)
class Caution:
    """The results of the first method that share a reason to take care, with an example."""

    status: str
    results: int
    situation: str
    edition: str


def _shortfalls(review: Review, judged: pd.DataFrame) -> tuple[Shortfall, ...]:
    alike: dict[tuple[tuple[str, ...], ...], list[str]] = {}
    for edition in review.editions:
        own = judged[judged["edition"] == edition]
        named = (own.loc[own["verdict"] == v, "name"] for v in (Verdict.MISSES, Verdict.DEPENDS))
        alike.setdefault(tuple(map(tuple, named)), []).append(edition)
    return tuple(
        Shortfall(tuple(editions), judged["name"].nunique(), missing, depending)
        for (missing, depending), editions in alike.items()
        if missing or depending
    )


def standing(review: Review, scheme: Scheme) -> Standing:
    """Return the verdicts under one scheme."""
    rows = review.rows("members", scheme)
    judged = rows[rows["verdict"] != Verdict.NONE]
    alike: dict[tuple[int, ...], list[str]] = {}
    for edition in review.editions if len(judged) else ():
        verdicts = judged.loc[judged["edition"] == edition, "verdict"]
        counts = (
            int((verdicts == v).sum()) for v in (Verdict.MISSES, Verdict.DEPENDS, Verdict.UNCHECKED)
        )
        alike.setdefault((len(verdicts), *counts), []).append(edition)
    shown = sorted(alike, reverse=True)[:_MOST_TALLIES]

    worst = first_of(
        Worst,
        rows.round({"worst_margin": 9}).sort_values(["worst_margin", "worst_beta"], kind="stable"),
    )
    assert worst is not None
    on_average = (judged["verdict"] == Verdict.MISSES) & (
        judged["mean_beta"] >= judged["mean_target"]
    )
    targets = review.results["targets"]
    with_target = targets.loc[targets["reference_period"] == scheme.period]
    with_target = with_target[
        with_target["scheme"].isin([scheme.name, *([""] * (scheme == review.schemes[0]))])
    ]
    overruled = (judged["verdict"] == Verdict.MEETS) & (judged["exact_below"] > 0)
    return Standing(
        scheme=scheme,
        tallies=tuple(
            VerdictCounts(tuple(alike[counts]), *counts) for counts in alike if counts in shown
        ),
        shortfalls=_shortfalls(review, judged),
        further=len(alike) > len(shown),
        worst=worst,
        only_mean_meets=tuple(judged.loc[on_average, "name"].unique()),
        unjudged=len(review.study.tables["situations"]) - int(with_target["situations"].sum()),
        is_qualified=bool(overruled.any()) or dip(review, scheme) is not None,
    )


def agreement(review: Review) -> Agreement | None:
    """Return what the reader must know about the method, if anything."""
    if "method_agreement" not in review.results:
        return None
    rows = review.results["method_agreement"]
    split = rows["depending"] + rows["met_by_equation_alone"] > 0
    rows = rows.assign(split=split, size=(rows["beta"] - rows["exact_beta"]).abs().round(9))
    notable = rows[rows["size"].notna() & (split | (rows["size"] > _NOTABLE))]
    gap = first_of(Gap, notable.sort_values(["split", "size"], ascending=False, kind="stable"))
    if gap is None:
        return None
    by_equation = rows[rows["by_equation"] > 0] if rows["met_by_equation_alone"].any() else rows[:0]
    below = zip(by_equation["edition"], by_equation["exact_below"], strict=True)
    return Agreement(
        judged=int(rows["judged"].sum()),
        depending=int(rows["depending"].sum()),
        below_minimum=tuple(Count(name, int(n)) for name, n in below if n),
        situations=len(review.study.tables["situations"]),
        gap=gap,
    )


def dip(review: Review, scheme: Scheme) -> Dip | None:
    """Return the deepest point that the situations step over, within their own range."""
    if "member_curves" not in review.results:
        return None
    members = review.rows("members", scheme)
    meeting = members.loc[members["verdict"] == Verdict.MEETS, ["name", "edition"]]
    curves = review.rows("member_curves", scheme).merge(meeting)
    failing = curves[curves["in_study"] & curves["verdict"].isin([Verdict.MISSES, Verdict.DEPENDS])]
    margin = (failing[["beta", "exact_beta"]].min(axis=1) - failing["target"]).round(9)
    return first_of(Dip, failing.iloc[margin.argsort(kind="stable")])


def cautions(review: Review) -> tuple[Caution, ...]:
    """Return the commonest reasons why a β is missing or doubtful."""
    rows = review.results["beta"]
    rows = rows[(rows["method"] == review.method.name) & (rows["status_code"] != OK)]
    found = [
        Caution(own["status"].iloc[0], len(own), own["situation"].iloc[0], own["edition"].iloc[0])
        for _, own in rows.groupby("status_code", sort=False)
    ]
    return tuple(sorted(found, key=lambda caution: -caution.results)[:_MOST_REASONS])
