"""The study in the shape of an ABCB Proposal for Change."""

from dataclasses import dataclass
from typing import Self

import pandas as pd

from betareview.report.chapters.calibration.cost import SizeChange
from betareview.report.chapters.calibration.scenario import CalibrationAim, aims
from betareview.report.chapters.review.context import Review
from betareview.report.kit import Results, count
from betareview.report.rows import rows_of
from betareview.report.scorecard import Verdict, member_names
from betareview.status_codes import OK
from betareview.study.model import Study
from betareview.study.sections.proposal import HEADINGS


@dataclass(frozen=True)
class AuthorsPart:
    """A heading that only the author can write under, and the note that holds the text."""

    note: str
    heading: str
    written: bool


@dataclass(frozen=True)
class AuthorsParts:
    """Each of those headings, under the name of its note."""

    proposal: AuthorsPart
    problem: AuthorsPart
    solution: AuthorsPart
    alternatives: AuthorsPart
    affected: AuthorsPart
    consultation: AuthorsPart


@dataclass(frozen=True)
class ShortSituation:
    """A row of ``proposal`` that falls short before the change or after it."""

    situation: str
    target: float
    target_existing: float
    beta_existing: float
    beta_proposed: float
    exact_beta_proposed: float
    verdict_proposed: str


@dataclass(frozen=True)
class ProposalImpact:
    """A row of ``proposal_members``."""

    resistance: str
    limit_state: str
    situations: int
    lowest_existing: float
    lowest_proposed: float
    mean_change: float
    least_change: float
    greatest_change: float

    @property
    def cost(self) -> SizeChange:
        return SizeChange.of(self.mean_change)


@dataclass(frozen=True)
class Shortfalls:
    """How many situations miss their target, and how many more may, depending on the method."""

    missing: int
    depending: int
    members: tuple[str, ...]
    """Those not shown to meet, counting kinks and every scheme that they were checked under."""

    @classmethod
    def of(cls, verdicts: "pd.Series[str]", met: "pd.Series[bool]", members: pd.DataFrame) -> Self:
        depending = verdicts == Verdict.DEPENDS
        missing = (verdicts == Verdict.MISSES) | (~depending & ~met.fillna(True))
        short = members[members["verdict"].isin([Verdict.MISSES, Verdict.DEPENDS])]
        return cls(int(missing.sum()), int(depending.sum()), tuple(member_names(short).unique()))


@dataclass(frozen=True)
class ProposalFindings:
    """The evidence for a change, and its impact.

    Attributes:
        unwritten: How many of the author's parts have no text.
        whole: The impact over all resistances, at the ultimate limit state if there is one.
        two_states: Whether there are situations of both limit states.
        with_target: How many situations have a target.
        newly_short: How many situations meet their target now and would not.
        doubtful: How many have a result that carries a caution.
        aim: That of the calibration, if a calibrated edition is proposed.
    """

    existing: str
    proposed: str
    parts: AuthorsParts
    unwritten: int
    whole: ProposalImpact
    two_states: bool
    with_target: int
    impact: tuple[ProposalImpact, ...]
    before: Shortfalls
    after: Shortfalls
    short: tuple[ShortSituation, ...]
    newly_short: int
    doubtful: int
    aim: CalibrationAim | None
    has_targets: bool
    targets_differ: bool
    unchecked_schemes: tuple[str, ...]


def facts(study: Study, results: Results) -> dict[str, ProposalFindings]:
    """Return the findings that the template puts into words."""
    rows, missing = results["proposal"], _missing(study)
    members = results["proposal_members"].sort_values("limit_state", ascending=False, kind="stable")
    impact = rows_of(ProposalImpact, members)
    proposed = rows["proposed"].unique().item()
    was_short, is_short = (
        rows[f"verdict_{side}"].isin([Verdict.MISSES, Verdict.DEPENDS])
        | ~rows[f"met_{side}"].fillna(True)
        for side in ("existing", "proposed")
    )
    short = rows[was_short | is_short]
    short = short.iloc[(short["beta_existing"] - short["target"]).argsort(kind="stable")]
    calibrated = aims(results) if "calibration_scenarios" in results else ()
    parts = {name: AuthorsPart(name, text, name not in missing) for name, text in HEADINGS.items()}
    existing, scored = rows["existing"].unique().item(), results["members"]
    is_calibrated = proposed not in set(scored["edition"])
    new = results["calibration_members"] if is_calibrated else scored
    before, after = scored[scored["edition"] == existing], new[new["edition"] == proposed]
    findings = ProposalFindings(
        existing=existing,
        proposed=proposed,
        parts=AuthorsParts(**parts),
        unwritten=len(missing),
        whole=next(row for row in impact if not row.resistance),
        two_states=members["limit_state"].nunique() > 1,
        with_target=int(rows["target"].count()),
        impact=tuple(row for row in impact if row.resistance),
        short=rows_of(ShortSituation, short),
        before=Shortfalls.of(rows["verdict_existing"], rows["met_existing"], before),
        after=Shortfalls.of(rows["verdict_proposed"], rows["met_proposed"], after),
        newly_short=int((is_short & ~was_short).sum()),
        doubtful=int((rows["status_code"] != OK).sum()),
        aim=next((aim for aim in calibrated if aim.scenario == proposed), None),
        has_targets=not results["targets"].empty,
        targets_differ=bool((short["target"] != short["target_existing"]).any()),
        unchecked_schemes=Review(study, results).further_schemes if is_calibrated else (),
    )
    return {"proposal": findings}


def verdicts(study: Study, _: Results) -> list[str]:
    """Return a line for the command line, if the proposal is not ready to submit."""
    if missing := len(_missing(study)):
        return [f"The Proposal for Change has no text under {count(missing, 'heading')}."]
    return []


def _missing(study: Study) -> list[str]:
    return [name for name in HEADINGS if not study.notes.get(name, "").strip()]
