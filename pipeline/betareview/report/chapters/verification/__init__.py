"""The chapter on capacity factors, laid out as A2G2(4) asks of a Performance Solution report."""

from dataclasses import dataclass

from betareview.report.chapters.verification.averaging import AveragingSteps, averaging
from betareview.report.chapters.verification.basis import (
    SubmissionBasis,
    equivalence_clause,
    submission_basis,
)
from betareview.report.chapters.verification.combining import (
    CombiningSteps,
    EditionMove,
    combining,
    edition_move,
)
from betareview.report.chapters.verification.conditions import Conditions, conditions
from betareview.report.chapters.verification.evidence import SpecimenEvidence, evidence
from betareview.report.chapters.verification.figures import Drawn, charts, drawn
from betareview.report.chapters.verification.models import ResistanceModels, resistance_models
from betareview.report.chapters.verification.outcomes import (
    Outcomes,
    every_outcome,
    outcomes,
    tallies,
)
from betareview.report.kit import Results
from betareview.report.templating import macro_text
from betareview.study.model import Study

__all__ = ["charts", "facts", "outcome_lines", "verdicts"]

_WORDS = "chapters/verification/words.md.j2"
_MOST_VERDICT_LINES = 8


@dataclass(frozen=True)
class Submission:
    """Everything that the chapter says."""

    basis: SubmissionBasis
    outcomes: Outcomes
    conditions: Conditions
    models: ResistanceModels
    tests: SpecimenEvidence | None
    averaging: AveragingSteps | None
    combining: tuple[CombiningSteps, ...]
    move: EditionMove | None
    drawn: Drawn


def facts(study: Study, results: Results) -> dict[str, Submission]:
    """Return the findings that the templates put into words."""
    basis = submission_basis(study, results)
    combined = (code for code in basis.codes if code.method == "combinations")
    submission = Submission(
        basis=basis,
        outcomes=outcomes(results),
        conditions=conditions(study, results, basis.codes),
        models=resistance_models(study, results, basis.largest_cov),
        tests=evidence(study, results),
        averaging=averaging(study, results, basis.codes),
        combining=tuple(combining(study, results, code) for code in combined),
        move=edition_move(results),
        drawn=drawn(results),
    )
    return {"submission": submission}


def outcome_lines(results: Results) -> list[str]:
    """Return a line for each product and edition."""
    clause = equivalence_clause(results)
    return [
        f"{found.product}, {found.edition}: {macro_text(_WORDS, 'outcome', found, clause)}."
        for found in every_outcome(results)
    ]


def verdicts(study: Study, results: Results) -> list[str]:
    """Return a line for each product and edition, or for each edition where there are many."""
    if len(results["phi_verdicts"]) > _MOST_VERDICT_LINES:
        every, clause = every_outcome(results), equivalence_clause(results)
        lines = [macro_text(_WORDS, "tally", tally, clause) for tally in tallies(every)]
    else:
        lines = outcome_lines(results)
    if "design-brief" not in study.notes:
        lines.append("The design brief is missing: write notes/design-brief.md before lodging.")
    return lines
