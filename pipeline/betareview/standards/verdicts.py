"""Whether a member meets its target: by the review's method, checked by exact β.

Every array has a value for each situation.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Final, Self

import numpy as np
from scipy.special import ndtri

from betareview.methods import BY_DESIGN_POINT, EXACT, INTEGRATION, LOGNORMAL
from betareview.reliability.arrays import Array, Flags, Indices, Texts
from betareview.reliability.status import OK, difference, differs, joined
from betareview.standards.assess import EXACT_BETA, Assessment, assess_by_each
from betareview.standards.design import design
from betareview.standards.editions import Edition
from betareview.standards.portfolio import Portfolio
from betareview.standards.targets import class_names, each_class

MEETS, MISSES, DEPENDS, UNCHECKED = "meets", "misses", "depends on method", "unchecked"
_WORDS = np.array(["", UNCHECKED, MEETS, MISSES, DEPENDS], dtype=object)

NCC_EQUATION: Final = LOGNORMAL
"""The method with which the minima of NCC 2025 were set, and which B1V1 prescribes."""


def by_equation(portfolio: Portfolio, method: str, beta: Array) -> Flags:
    """Return where the NCC's equation alone gives the verdict.

    It does where it is the method, the target is a minimum of NCC 2025, and it gives a β.
    """
    return np.asarray(portfolio.under_ncc & (method == NCC_EQUATION) & ~np.isnan(beta))


def deciding_indices(beta: Array, exact_beta: Array, equation: Flags) -> tuple[Array, Array]:
    """Return the lower and the higher of the indices that have a say in each verdict.

    Exact β stands alone where the method gives none, and has no say where the equation decides.
    """
    check = np.where(equation, beta, exact_beta)
    return np.fmin(beta, check), np.fmax(beta, check)


def verdict(beta: Array, exact_beta: Array, target: Array, equation: Flags) -> Texts:
    """Return ``meets`` or ``misses`` where a method and exact β agree, and blank with no target."""
    lower, higher = deciding_indices(beta, exact_beta, equation)
    cases = [np.isnan(target), np.isnan(exact_beta), lower >= target, higher < target]
    return np.asarray(_WORDS[np.select(cases, [0, 1, 2, 3], 4)])


def verdict_by_interval(beta: float, interval: tuple[float, float], target: float) -> str:
    """Return the verdict with a simulation's 95% interval in place of exact β.

    It is ``unchecked`` where there is no interval, or while the interval holds the target.
    """
    low, high = interval
    if not (low >= target or high < target):
        return UNCHECKED
    if np.isnan(beta) or (beta >= target) == (low >= target):
        return MEETS if low >= target else MISSES
    return DEPENDS


def joint_verdict(verdicts: Texts) -> str:
    """Return the verdict on a member: it misses if any situation does, and meets if all do."""
    found = set(verdicts)
    return next((word for word in (MISSES, DEPENDS, UNCHECKED, MEETS) if word in found), "")


@dataclass(frozen=True)
class Judgement:
    """The result of each situation by one method.

    Under NCC 2025 a situation may be assessed for two classes. Every field is then that of the
    class that governs.

    Attributes:
        beta: By the method; NaN where it gives none.
        status: ``ok``, or why that β is missing or doubtful.
        interval: The confidence limits of a simulated β; otherwise NaN.
        exact_beta: On the stated distributions; NaN without the check.
        exact_status: As ``status``; blank without the check.
        union_beta: From the sum of exact p_f over the load cases: a lower bound for their union.
        target: That of the class.
        ncc_class: The class, or blank if the target is not a minimum of NCC 2025.
        gravity_only: Whether the class leaves out actions that add to gravity.
        by_equation: Whether the verdict follows the NCC's equation alone.
    """

    beta: Array
    status: Texts
    interval: Array
    exact_beta: Array
    exact_status: Texts
    union_beta: Array
    target: Array
    ncc_class: Texts
    gravity_only: Flags
    by_equation: Flags

    @property
    def verdict(self) -> Texts:
        return verdict(self.beta, self.exact_beta, self.target, self.by_equation)

    @property
    def deciding_beta(self) -> Array:
        """The index that must reach the target for the verdict to be ``meets``."""
        return deciding_indices(self.beta, self.exact_beta, self.by_equation)[0]

    @property
    def margin(self) -> Array:
        """``deciding_beta`` less the target."""
        return self.deciding_beta - self.target

    @property
    def passes(self) -> Flags:
        """Whether ``deciding_beta`` reaches the target, with or without the check by exact β."""
        return np.asarray(self.deciding_beta >= self.target)

    def take(self, rows: Indices | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))


def judge(
    edition: Edition,
    portfolio: Portfolio,
    methods: Sequence[str],
    *,
    nominal_resistance: Array | None = None,
    seed: int = 0,
    exact_check: bool = True,
) -> dict[str, Judgement]:
    """Return each method's judgement of members designed to the edition, or of a given size."""
    if nominal_resistance is None:
        nominal_resistance = design(edition, portfolio).nominal_resistance
    classes, situation = each_class(edition, portfolio)
    wanted = [*methods, EXACT_BETA] if exact_check else methods
    found = assess_by_each(edition, classes, wanted, nominal_resistance[situation], seed)
    exact = _exact(found, len(classes))
    checks = {INTEGRATION: exact} | {name: found[name] for name in EXACT if name in found}
    gravity_only = (
        classes.classes.gravity_only if classes.classes else np.zeros(len(classes), dtype=bool)
    )
    names = class_names(edition, classes)
    judgements = {}
    for method in methods:
        own = found[method]
        every = Judgement(
            beta=own.beta,
            status=_checked(method, own, checks),
            interval=own.interval,
            exact_beta=exact.beta,
            exact_status=exact.status,
            union_beta=np.minimum(exact.beta, -ndtri(np.minimum(exact.pf_sum, 1.0))),
            target=classes.target,
            ncc_class=names,
            gravity_only=gravity_only,
            by_equation=by_equation(classes, method, own.beta),
        )
        judgements[method] = _least_margin(every, situation, len(portfolio))
    return judgements


def _exact(found: Mapping[str, Assessment], n: int) -> Assessment:
    """Return exact β, or NaN without the check.

    Where the study also has an accurate β by integration, that is used, so that the two agree.
    """
    exact = found.get(EXACT_BETA) or Assessment.blank(n)
    if EXACT_BETA not in found:
        exact.beta[:], exact.status[:] = np.nan, ""
    elif integrated := found.get(INTEGRATION):
        accurate = integrated.status == OK
        exact.beta[accurate], exact.status[accurate] = integrated.beta[accurate], OK
    return exact


def _checked(method: str, own: Assessment, checks: Mapping[str, Assessment]) -> Texts:
    """Return the status, with a remark wherever FORM or SORM differs from one of the checks."""
    status = own.status.copy()
    for name, check in checks.items() if method in BY_DESIGN_POINT else ():
        for row in np.flatnonzero(differs(own.beta, check.beta)):
            status[row] = joined(status[row], difference(check.beta[row], name, method.upper()))
    return status


def _least_margin(every: Judgement, situation: Indices, n: int) -> Judgement:
    """Return the row of each situation's governing class, from a row for every class.

    A class that misses its target comes first, then one that exact β puts below its target, and
    then the one with the least margin.
    """
    if len(situation) == n:
        return every
    beta = np.where(np.isnan(every.beta), every.exact_beta, every.beta)
    margin = np.nan_to_num(beta - every.target, nan=-np.inf)
    order = np.lexsort((margin, ~(every.exact_beta < every.target), margin >= 0, situation))
    return every.take(order[np.searchsorted(situation[order], np.arange(n))])
