"""How much stronger each member must be, for every one of its situations to meet its target."""

import numpy as np

from betareview.methods import EXACT
from betareview.reliability.arrays import Array, Indices
from betareview.standards.assess import assess
from betareview.standards.editions import Edition
from betareview.standards.portfolio import Portfolio
from betareview.standards.required import greatest_by, resistance_to_meet
from betareview.standards.targets import each_class
from betareview.standards.verdicts import NCC_EQUATION, by_equation, judge

# How many of each member's situations are solved before the rest are only checked.
_FIRST_SOLVED, _FIRST_SOLVED_IF_SLOW = 8, 2


def least_multipliers(
    edition: Edition,
    portfolio: Portfolio,
    method: str,
    sizes: Array,
    margins: Array,
    *,
    exact_check: bool = True,
    seed: int = 0,
) -> Array:
    """Return the least multiplier on R_n at which every situation of a member meets its target.

    A design is one R_n for each situation. The result is (designs, members), with members numbered
    as in ``Portfolio.member``. It is 0 where no resistance is needed, and NaN where none is enough.

    Solving for R_n takes about ten assessments and checking takes one. So only the situations with
    the least margin are solved at first, and then those that the check finds short.

    Args:
        edition: Gives the models. Its rules are not used.
        portfolio: The situations. Those without a target do not count.
        method: The review's first method.
        sizes: R_n, (designs, situations); infinite where a design leaves a situation out.
        margins: β less its target, in the same shape. They only choose what is solved first.
        exact_check: Whether exact β must reach the target too.
        seed: For simulation.
    """
    member, members = portfolio.member, 2 * len(portfolio.resistances)
    required = np.zeros(len(portfolio))
    exact_check = exact_check and not _equation_decides(edition, portfolio, method)

    def solve(rows: Indices) -> Array:
        if len(rows):
            required[rows] = resistance_to_meet(
                edition, portfolio.take(rows), method, exact_check=exact_check, seed=seed
            ).for_verdict
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = np.where((required == 0) | np.isinf(sizes), 0.0, required / sizes)
        greatest = np.array([greatest_by(row, member, members) for row in ratios])
        return np.where(np.isinf(greatest), np.nan, greatest)

    most = _FIRST_SOLVED_IF_SLOW if method in EXACT else _FIRST_SOLVED
    judged = np.isfinite(portfolio.target)
    first = judged & np.any([_rank(row, member) < most for row in margins], axis=0)
    multipliers = solve(np.flatnonzero(first))

    with np.errstate(invalid="ignore"):
        weakest = np.fmin.reduce(multipliers[:, member] * sizes, axis=0)
    if not len(rest := np.flatnonzero(judged & ~first & np.isfinite(weakest))):
        return multipliers
    found = judge(
        edition,
        portfolio.take(rest),
        [method],
        nominal_resistance=weakest[rest],
        seed=seed,
        exact_check=exact_check,
    )[method]
    return solve(rest[~(found.margin >= 0)])


def _equation_decides(edition: Edition, portfolio: Portfolio, method: str) -> bool:
    """Tell whether the NCC's equation gives every verdict, so that exact β has no say."""
    if method != NCC_EQUATION:
        return False
    classes, _ = each_class(edition, portfolio)
    beta = assess(edition, classes, method, nominal_resistance=np.ones(len(classes))).beta
    return bool(by_equation(classes, method, beta).all())


def _rank(values: Array, group: Indices) -> Indices:
    """Return each value's place in its group, from 0 for the least. A missing one comes last."""
    order = np.lexsort((values, group))
    rank = np.empty(len(values), dtype=np.intp)
    rank[order] = np.arange(len(values)) - np.searchsorted(group[order], group[order])
    return rank
