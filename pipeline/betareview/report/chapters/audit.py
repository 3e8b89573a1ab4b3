"""The chapter on the audit of printed figures."""

import math
from dataclasses import dataclass

from betareview.report.kit import Results, fixed, probability
from betareview.report.rows import Sourced, rows_of
from betareview.study.model import Study
from betareview.study.sections.audit import ARITHMETIC, INDEPENDENT, INFERRED

_SMALLEST_FIXED = 1e-3
_MOST_EXTRA_DIGITS = 6

KINDS = {
    INDEPENDENT: "Independent",
    INFERRED: "Inferred input",
    ARITHMETIC: "Arithmetic",
    "": "Not stated",
}
"""Each kind of check → its label, the strongest first."""


@dataclass(frozen=True)
class AuditedFigure(Sourced):
    """A printed figure beside the computed one, each with the digits that the report shows."""

    quantity: str
    printed: str
    computed: str
    tolerance: float
    agrees: bool
    kind: str


@dataclass(frozen=True)
class CheckCount:
    """How many figures are of one kind of check, and how many of those reproduce."""

    code: str
    kind: str
    checked: int
    agreeing: int


@dataclass(frozen=True)
class AuditFindings:
    """What the audit found.

    Attributes:
        figures: Every figure, with those that do not agree first.
        checked: How many there are.
        differing: How many do not agree.
        unexplained: How many of those have no note.
        kinds: The counts of each kind of check that occurs; none if the study marks no figure.
        independent: The count of the independent checks.
    """

    figures: tuple[AuditedFigure, ...]
    checked: int
    differing: int
    unexplained: int
    kinds: tuple[CheckCount, ...]
    independent: CheckCount


def facts(study: Study, results: Results) -> dict[str, AuditFindings]:
    """Return the findings that the template puts into words."""
    rows = results["audit"]
    typed = study.tables["published"].rows["printed"]
    printed, computed = zip(
        *map(_side_by_side, typed, rows["computed"], rows["tolerance"], rows["agrees"]), strict=True
    )
    kinds = rows["kind_of_check"].fillna("")
    counts = {
        kind: CheckCount(
            kind, label, int((kinds == kind).sum()), int(rows["agrees"][kinds == kind].sum())
        )
        for kind, label in KINDS.items()
    }
    marked = counts[""].checked < len(rows)
    rows = rows.assign(printed=printed, computed=computed, kind=kinds.map(KINDS) if marked else "")
    figures = rows_of(AuditedFigure, rows.sort_values("agrees", kind="stable"))
    differing = [figure for figure in figures if not figure.agrees]
    findings = AuditFindings(
        figures=figures,
        checked=len(figures),
        differing=len(differing),
        unexplained=sum(not figure.note for figure in differing),
        kinds=tuple(count for count in counts.values() if marked and count.checked),
        independent=counts[INDEPENDENT],
    )
    return {"audit": findings}


def _side_by_side(text: str, computed: float, tolerance: float, agrees: bool) -> tuple[str, str]:
    """Return both figures, the computed one with enough digits to bear out the verdict."""
    printed = float(text)
    mantissa, _, exponent = text.lower().partition("e")
    decimals = len(mantissa.partition(".")[2])
    if exponent and 0 < printed < _SMALLEST_FIXED:
        return probability(printed, decimals + 1), probability(computed, decimals + 2)
    decimals = max(0, decimals - int(exponent or 0))

    def bears_out(digits: int) -> bool:
        gap = abs(round(computed, digits) - printed)
        return agrees == (gap <= tolerance or math.isclose(gap, tolerance))

    choices = range(decimals + 1, decimals + _MOST_EXTRA_DIGITS)
    return fixed(printed, decimals), fixed(computed, next(filter(bears_out, choices), choices.stop))


def verdicts(study: Study, results: Results) -> list[str]:
    """Return the count of printed figures that reproduce."""
    audit = facts(study, results)["audit"]
    line = f"Printed figures that reproduce: {audit.checked - audit.differing} of {audit.checked}"
    if audit.kinds:
        line += f"; independent checks among them: {audit.independent.agreeing}"
    return [f"{line}."]
