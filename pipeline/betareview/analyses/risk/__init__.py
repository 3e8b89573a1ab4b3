"""Risk factors for more important buildings: Elms's rule, and the exact values beside it."""

from betareview.analyses.explanation.batches import piece_size
from betareview.analyses.results import ResultTable
from betareview.analyses.review.inputs import in_pieces
from betareview.analyses.risk import derivation, exact

TABLES = (
    ResultTable(
        "risk",
        "The multiplier on one action's load factor that divides p_f by each reliability factor",
        in_pieces(exact.risk, piece_size),
    ),
    ResultTable(
        "risk_categories", "The risk factor for each category of building", exact.categories
    ),
    ResultTable(
        "implied_reliability",
        "The reliability factor that each given risk factor achieves",
        exact.implied_reliability,
        applies=lambda study: bool(exact.options_of(study).risk_factors),
    ),
    ResultTable(
        "risk_coefficients",
        "F_β, and the coefficient of Elms's rule derived for this study",
        derivation.coefficients,
    ),
    ResultTable("risk_sensitivity", "F_β as each parameter varies", derivation.sensitivity),
    ResultTable(
        "risk_fit",
        "Cornell's index against log p_f, by integration (Elms's Table II)",
        derivation.fit,
    ),
)
