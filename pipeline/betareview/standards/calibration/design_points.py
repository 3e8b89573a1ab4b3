"""Partial factors read from each situation's design point (Vrouwenvelder and Siemes, Eq. 3)."""

import numpy as np

from betareview.reliability.arrays import Array
from betareview.reliability.margins import solve
from betareview.standards.assess import Assessment
from betareview.standards.editions import Edition
from betareview.standards.load_cases import at_design_point, limit_states, load_cases
from betareview.standards.portfolio import Portfolio


def design_points(
    edition: Edition, portfolio: Portfolio, nominal_resistance: Array
) -> tuple[Assessment, Array]:
    """Return FORM's assessment of members of the given sizes, and its design points.

    A design point is that of the governing load case: design value ÷ nominal value of the
    resistance, then of each action, or NaN for one that does not act. That is 1/γ_R, then each γ_S.
    The actions' values include the model uncertainty θ_E. The array is (n, 1 + actions).
    """
    worst = Assessment.blank(len(portfolio))
    ratios = np.full((len(portfolio), 1 + len(portfolio.actions)), np.nan)
    for case in load_cases(edition, portfolio):
        for rows, margins in limit_states(edition, portfolio, nominal_resistance, case):
            found = solve(margins, "form")
            values, theta = at_design_point(edition, portfolio, rows, found)
            values[:, 1:] *= theta[:, None]
            governs = worst.keep_worse(rows, found, case.leading)
            acting = np.where(margins.coefficients != 0, values, np.nan)
            ratios[rows[governs]] = acting[governs]
    return worst, ratios
