"""The chapter that explains a review: causes, remedies, break-even statistics and sensitivity."""

from dataclasses import dataclass

from betareview.report.chapters.explanation import figures, findings
from betareview.report.chapters.review.context import Review
from betareview.report.kit import Chart, Results
from betareview.study.model import Study


@dataclass(frozen=True)
class BreakEvenFigure:
    """One figure of break-even statistics. ``scheme`` is blank if the study has only one."""

    name: str
    scheme: str
    is_continued: bool


@dataclass(frozen=True)
class Explanation:
    """The chapter's findings. ``swept`` is the factor that the study asks to see varied, if any."""

    method: str
    is_borrowed: bool
    causes: findings.Causes
    remedies: tuple[findings.Remedy, ...]
    swept: str
    break_even: tuple[BreakEvenFigure, ...]
    robustness: findings.Robustness
    compares: bool
    risk_factors: tuple[findings.RiskFactor, ...]

    @property
    def stronger(self) -> str:
        """The stronger edition, if it is the same for every risk factor."""
        editions = {row.stronger for row in self.risk_factors}
        return editions.pop() if len(editions) == 1 else ""

    @property
    def exact_agrees(self) -> bool:
        """Whether every risk factor prints the same by exact β."""
        pairs = ((r.exact_risk_factor, r.risk_factor_by_exact_beta) for r in self.risk_factors)
        return all(round(solved, 2) == round(exact, 2) for solved, exact in pairs)


def facts(study: Study, results: Results) -> dict[str, Explanation]:
    """Return the variables of the chapter's template."""
    review, borrowed = Review(study, results), study.settings.review.borrowed_resistances
    break_even = (
        BreakEvenFigure(chart.name, scheme.title if len(review.schemes) > 1 else "", part > 0)
        for index, scheme in enumerate(review.schemes)
        for part, chart in enumerate(figures.break_even_charts(review, index))
    )
    explanation = Explanation(
        method=review.method.phrase,
        is_borrowed=borrowed,
        causes=findings.causes(review),
        remedies=() if borrowed else findings.remedies(review),
        swept=figures.swept_factor(review) if figures.sweep_charts(review) else "",
        break_even=tuple(break_even),
        robustness=findings.robustness(review),
        compares=len(review.alike) > 1,
        risk_factors=findings.risk_factors(review),
    )
    return {"explanation": explanation}


def charts(study: Study, results: Results) -> list[Chart]:
    """Return the chapter's figures."""
    review = Review(study, results)
    break_even = (figures.break_even_charts(review, index) for index in range(len(review.schemes)))
    return [
        *(chart for group in break_even for chart in group),
        *figures.sweep_charts(review),
        *figures.tornado_charts(review),
    ]
