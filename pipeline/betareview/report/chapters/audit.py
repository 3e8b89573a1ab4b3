"""The chapter on the audit of printed figures."""

import math
from typing import Any

from betareview.report.kit import Results, fixed, probability
from betareview.study.model import Study

_SMALLEST_FIXED = 1e-3
_MOST_EXTRA_DIGITS = 6


def facts(study: Study, results: Results) -> dict[str, Any]:
    """Return the audit's rows as they are printed, and those that disagree."""
    rows = results["audit"]
    typed = study.tables["published"].rows["printed"]
    printed, computed = zip(
        *map(_side_by_side, typed, rows["computed"], rows["tolerance"], rows["agrees"]), strict=True
    )
    rows = rows.assign(printed=printed, computed=computed, evidence="")
    return {"rows": rows, "differing": rows[~rows["agrees"]]}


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
    agrees = results["audit"]["agrees"]
    return [f"Printed figures that reproduce: {agrees.sum()} of {len(agrees)}."]
