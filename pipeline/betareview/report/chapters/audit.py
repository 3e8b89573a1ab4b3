"""The chapter on the audit of printed figures."""

import math
from typing import Any

from betareview.report.kit import Results, fixed, probability
from betareview.study.model import Study

_SMALLEST_FIXED = 1e-3


def facts(study: Study, results: Results) -> dict[str, Any]:
    """Return the audit's rows as they are printed, and those that disagree."""
    rows = results["audit"]
    typed = study.tables["published"].rows["printed"]
    shown = [
        _side_by_side(text, computed, tolerance)
        for text, computed, tolerance in zip(
            typed, rows["computed"], rows["tolerance"], strict=True
        )
    ]
    rows = rows.assign(
        printed=[pair[0] for pair in shown], computed=[pair[1] for pair in shown], evidence=""
    )
    return {"rows": rows, "differing": rows[~rows["agrees"]]}


def _side_by_side(text: str, computed: float, tolerance: float) -> tuple[str, str]:
    """Return both figures, the computed one with enough digits to bear out the verdict."""
    printed = float(text)
    mantissa, _, exponent = text.lower().partition("e")
    decimals = len(mantissa.partition(".")[2])
    if exponent and 0 < printed < _SMALLEST_FIXED:
        return probability(printed, decimals + 1), probability(computed, decimals + 2)
    decimals = max(0, decimals - int(exponent or 0))
    agrees, digits = abs(computed - printed) <= tolerance, decimals + 1
    while (
        math.isfinite(computed)
        and digits < decimals + 6
        and math.isclose(abs(round(computed, digits) - printed), tolerance)
        and not agrees
    ):
        digits += 1
    return fixed(printed, decimals), fixed(computed, digits)


def verdicts(study: Study, results: Results) -> list[str]:
    """Return the count of printed figures that reproduce."""
    agrees = results["audit"]["agrees"]
    return [f"Printed figures that reproduce: {agrees.sum()} of {len(agrees)}."]
