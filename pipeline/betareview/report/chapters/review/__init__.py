"""The chapter on the review: what changed, the models, the results by member, and the targets."""

from dataclasses import dataclass

from betareview.report.chapters.review import basis, rules, standing, summary, tables, workings
from betareview.report.chapters.review.context import Review
from betareview.report.chapters.review.figures import curve_charts
from betareview.report.kit import Chart, Results, beta, count, names, target
from betareview.study.model import Study


@dataclass(frozen=True)
class Figures:
    """The names of the figures of β against the load ratio."""

    curves: tuple[str, ...]


def facts(study: Study, results: Results) -> dict[str, object]:
    """Return the variables of the chapter's template."""
    review = Review(study, results)
    return {
        "review": summary.summary(review),
        "rules": rules.rules(review),
        "models": basis.models(review),
        "targets": basis.targets(review),
        "tables": tables.tables(review),
        "workings": workings.workings(review),
        "figures": Figures(tuple(chart.name for chart in curve_charts(review))),
    }


def charts(study: Study, results: Results) -> list[Chart]:
    """Return the chapter's figures."""
    return curve_charts(Review(study, results))


def verdicts(study: Study, results: Results) -> list[str]:
    """Return a line for each set of editions that fare alike, and one for the worst point."""
    review, lines = Review(study, results), []
    if study.settings.review.borrowed_resistances:
        return ["No verdict: the resistance models are borrowed."]
    for scheme in review.schemes:
        found = standing.standing(review, scheme)
        under = f" under {scheme.title}" if len(review.schemes) > 1 else ""
        for tally in found.tallies:
            meeting = tally.members - tally.missing - tally.depending - tally.unchecked
            others = {
                "meeting": meeting,
                "missing": tally.missing,
                "depending on the method": tally.depending,
                "unchecked": tally.unchecked,
            }
            counts = ", ".join(f"{what} {n:,}" for what, n in others.items() if n)
            total = count(tally.members, "member")
            lines.append(f"{names(tally.editions)}{under}, {total}: {counts}.")
        worst = found.worst
        against = (
            f" against {target(worst.worst_target, worst.worst_beta)}" if found.tallies else ""
        )
        first, exact = (
            beta(value, worst.worst_target) for value in (worst.worst_beta, worst.worst_exact_beta)
        )
        where = f"{worst.worst_situation}, {worst.edition}"
        lines.append(f"Worst{under}: {where}, β = {first} (exact {exact}){against}.")
    return lines
