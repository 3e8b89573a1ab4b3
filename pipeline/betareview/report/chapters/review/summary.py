"""The review's findings: what goes on page one, and what it concludes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from betareview.report.chapters import subject_of
from betareview.report.chapters.review import standing
from betareview.report.chapters.review.changes import NOTICEABLE, EditionChange, changes
from betareview.report.chapters.review.context import Review, Scheme
from betareview.report.page_one import MOST_FINDINGS, RESERVED
from betareview.report.rows import first_of
from betareview.report.scorecard import LabelledScorecard, scorecards


@dataclass(frozen=True)
class LikeForLike:
    """The situation in which other models flatter or harm an edition most."""

    situation: str
    edition: str
    baseline: str
    beta: float
    exact_beta: float
    beta_on_baseline_models: float
    exact_beta_on_baseline_models: float
    target: float


@dataclass(frozen=True)
class BreakEven:
    """The highest bias that any member needs, at the CoV of its assumed model."""

    name: str
    edition: str
    cov: float
    required_bias: float


@dataclass(frozen=True)
class Loss:
    """An edition, and the later ones that are less reliable in some situation."""

    before: str
    after: tuple[str, ...]


@dataclass(frozen=True)
class SchemeCards:
    """The scorecard under one scheme."""

    scheme: Scheme
    parts: tuple[LabelledScorecard, ...]


@dataclass(frozen=True)
class Summary:
    """The findings.

    Attributes:
        is_subject: Whether the review is what the study is for.
        method: The first method, as it stands after "by".
        event: What β takes as given, in place of a period.
        period: The years that β refers to, under the first scheme.
        editions: In the order of the report.
        baseline: The one that the others are compared with.
        situations: How many there are.
        members: Likewise.
        is_judged: Whether any has a target.
        is_checked: Whether the verdicts are checked by exact β.
        is_borrowed: Whether the resistance models only stand in for the members' own.
        changes: Every comparison.
        headline_changes: Those that page one has room for.
        has_room: Whether page one can give its one change two sentences.
        unchanged: The comparisons that change nothing.
        standings: The verdicts under each scheme.
        agreement: The first method against exact β, if they differ.
        dip: A shortfall between situations that all meet.
        like_for_like: The effect of models that differ between editions.
        break_even: What page one says in place of a verdict, if the models are borrowed.
        cautions: The reasons to take care with some results.
        first_cards: The scorecard under the first scheme.
        further_cards: Those under the others.
        clauses_lowering: How many changes without a number are judged to lower reliability.
    """

    is_subject: bool
    method: str
    event: str
    period: float
    editions: tuple[str, ...]
    baseline: str
    situations: int
    members: int
    is_judged: bool
    is_checked: bool
    is_borrowed: bool
    changes: tuple[EditionChange, ...]
    headline_changes: tuple[EditionChange, ...]
    has_room: bool
    unchanged: tuple[EditionChange, ...]
    standings: tuple[standing.Standing, ...]
    agreement: standing.Agreement | None
    dip: standing.Dip | None
    like_for_like: LikeForLike | None
    break_even: BreakEven | None
    cautions: tuple[standing.Caution, ...]
    first_cards: SchemeCards
    further_cards: tuple[SchemeCards, ...]
    clauses_lowering: int

    @property
    def changes_class(self) -> bool:
        return any(change.changes_class for change in self.changes)

    @property
    def further_changes(self) -> tuple[EditionChange, ...]:
        """Those that the findings leave to the body."""
        return self.changes[len(self.headline_changes) if self.is_subject else 0 :]

    @property
    def losses(self) -> tuple[Loss, ...]:
        """The editions that lose reliability. A move to the baseline counts only if it is alone."""
        is_open = any(change.before == self.baseline for change in self.changes)
        later: dict[str, list[str]] = {}
        for change in self.changes:
            if change.loses and (change.before == self.baseline or not is_open):
                later.setdefault(change.before, []).append(change.after)
        return tuple(Loss(before, tuple(after)) for before, after in later.items())

    @property
    def some_fail(self) -> bool:
        tallies = (tally for each in self.standings for tally in each.tallies)
        return any(tally.missing or tally.depending for tally in tallies)

    @property
    def is_all_clear(self) -> bool:
        """Whether nothing in the report's own results speaks against the factors."""
        clear = all(s.all_meet and not s.is_qualified and not s.unjudged for s in self.standings)
        loses = any(change.loses for change in self.changes)
        against = loses or self.cautions or self.clauses_lowering or self.is_borrowed
        return self.is_judged and clear and not against


def summary(review: Review) -> Summary:
    """Return the findings, with no more for page one than it holds."""
    study, options = review.study, review.study.settings.review
    every = changes(review)
    real = [change for change in every if not change.is_none]
    standings = tuple(standing.standing(review, scheme) for scheme in review.schemes)
    agreement = standing.agreement(review)
    dip = next(filter(None, (standing.dip(review, scheme) for scheme in review.schemes)), None)
    like, doubts = _like_for_like(review), review.results["doubts"]

    verdicts = 2 if options.borrowed_resistances else len(standings) + bool(agreement) + bool(dip)
    accepted = bool((doubts["accepted"] & doubts["could_turn_verdict"]).any())
    cautions = standing.cautions(review)
    others = accepted + bool(cautions) + len({*RESERVED} & {*study.analyses})
    room = max(MOST_FINDINGS - verdicts - others - bool(like) - (len(real) < len(every)), 1)
    cards = [_cards(review, scheme, index) for index, scheme in enumerate(review.schemes)]
    return Summary(
        is_subject=subject_of(study) == "review",
        method=review.method.phrase,
        event=study.settings.risk.conditional_on if study.settings.risk else "",
        period=options.reference_period,
        editions=tuple(review.editions),
        baseline=review.baseline,
        situations=len(study.tables["situations"]),
        members=review.rows("members")["name"].nunique(),
        is_judged=review.is_judged,
        is_checked=options.exact_check,
        is_borrowed=options.borrowed_resistances,
        changes=tuple(real),
        headline_changes=tuple(real[:room]),
        has_room=len(real) == 1 and room > 1,
        unchanged=tuple(change for change in every if change.is_none),
        standings=standings,
        agreement=agreement,
        dip=dip,
        like_for_like=like,
        break_even=_break_even(review) if options.borrowed_resistances else None,
        cautions=cautions,
        first_cards=cards[0],
        further_cards=tuple(cards[1:]),
        clauses_lowering=int((study.tables["clauses"].rows["effect"] == "lowers").sum()),
    )


def _cards(review: Review, scheme: Scheme, index: int) -> SchemeCards:
    rows = review.rows("members", scheme)
    rows = rows.iloc[rows["edition"].map(review.editions.index).argsort(kind="stable")]
    delta = rows["delta_beta"].mask(rows["edition"] == review.baseline)
    if len(review.steps) == 1 and review.steps[0].sign < 0:  # the change stands under the later
        delta = -pd.Series(np.roll(delta, len(rows) // 2), index=rows.index)
    if review.study.settings.review.borrowed_resistances:
        rows = rows.assign(verdict="")
    label = f"review-scorecard-{scheme.name}" if index else "review-scorecard"
    return SchemeCards(scheme, scorecards(label, rows.assign(delta_beta=delta)))


def _like_for_like(review: Review) -> LikeForLike | None:
    rows = review.results["changes"]
    if rows.empty:
        return None
    own = review.results["beta"]
    rows = rows.merge(
        own.loc[
            own["method"] == review.method.name,
            ["situation", "edition", "beta", "exact_beta", "target"],
        ]
    )
    rows = rows.assign(size=(rows["beta"] - rows["beta_on_baseline_models"]).abs().round(9))
    differing = rows[np.isfinite(rows["size"]) & (rows["size"] >= NOTICEABLE)]
    return first_of(LikeForLike, differing.sort_values("size", ascending=False, kind="stable"))


def _break_even(review: Review) -> BreakEven | None:
    rows = review.rows("break_even")
    rows = rows.assign(apart=(rows["cov"] - rows["assumed_cov"]).abs().round(9))
    nearest = rows.sort_values("apart", kind="stable").drop_duplicates(["name", "edition"])
    ranked = nearest.dropna(subset="required_bias").round({"required_bias": 9})
    return first_of(BreakEven, ranked.sort_values("required_bias", ascending=False, kind="stable"))
