"""The chapter on the review: what changed, the models, the results and the targets."""

from typing import Any

from betareview.report.chapters.review import exhibits, findings
from betareview.report.chapters.review.figures import charts
from betareview.report.kit import Results, beta, count, names, target
from betareview.study.inputs.review import baseline_name
from betareview.study.model import Study

__all__ = ["charts", "facts", "verdicts"]


def facts(study: Study, results: Results) -> dict[str, Any]:
    """Return the variables of the chapter's template."""
    options = study.settings.review
    editions = study.tables["combinations"].names("edition")
    return {
        "options": options,
        "method": options.methods[0],
        "editions": editions,
        "baseline": baseline_name(study),
        "situation_count": len(study.tables["situations"]),
        "changes": findings.changes(study, results),
        "always_missed": findings.always_missed(study, results),
        "outcomes": findings.outcomes(study, results),
        "split_verdicts": findings.split_verdicts(study, results),
        "doubts": findings.doubts(results),
        "shown": exhibits.Exhibits(study, results),
    }


def verdicts(study: Study, results: Results) -> list[str]:
    """Return a line for each group of editions that fare alike."""
    lines = []
    for outcome in findings.outcomes(study, results):
        worst = outcome.worst
        if outcome.judged:
            met = outcome.judged - outcome.missed
            verdict = f"targets met, {met:,} of {outcome.judged:,}"
        else:
            verdict = "no verdict"
        if worst is not None:
            against = f" against {target(worst.target, worst.beta)}" if outcome.judged else ""
            verdict += (
                f"; worst is {worst.situation}, β = {beta(worst.beta, worst.target)}{against}"
            )
        lines.append(f"{names(outcome.editions)}: {verdict}.")
    if doubts := findings.doubts(results):
        doubtful = count(sum(doubt.results for doubt in doubts), "result")
        lines.append(f"Take care with {doubtful}: {doubts[0].status}.")
    return lines
