"""Margins rewritten as sums of as few independent variables as possible, with the same β.

Each product of parts becomes one variable: a lognormal one if its parts are, and otherwise a table
of its distribution. The terms that are normal then add up to one.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from betareview.reliability.arrays import Array, Indices
from betareview.reliability.distributions import Distribution
from betareview.reliability.distributions.families import Constant, Normal
from betareview.reliability.distributions.tabulated import Tabulated, quick
from betareview.reliability.margins.model import Solution, Term
from betareview.reliability.margins.newton import spans, total
from betareview.reliability.products import merged
from betareview.reliability.quadrature import CLEARANCE, Discretisation, table_of_product

# A product is tabulated at both these steps of u. The error of the finer table is about a tenth of
# the difference between the two.
_STEPS = (0.3, 0.15)
# The finer table is trusted where that difference would move β by less than this.
_TABLE_ACCURACY = 4e-3


@dataclass(frozen=True, eq=False)
class Sums:
    """The rarer outcome of each of n margins, failure or survival, as the event Σ Yⱼ > level.

    Yⱼ = aⱼ·Xⱼ is taken as a rising function of a standard normal variable vⱼ, so the event lies
    towards positive v on every axis. Arrays have a column for each margin.

    Attributes:
        variables: The m variables Xⱼ.
        a: (m, n) their coefficients, 0 where one is absent.
        level: (n,).
        alpha: (m, n) the size of each variable's sensitivity factor, by FORM.
        distance: (n,) |β| by FORM, so that the design point is v = α·distance.
    """

    variables: tuple[Distribution, ...]
    a: Array
    level: Array
    alpha: Array
    distance: Array

    def take(self, rows: Indices | slice) -> "Sums":
        """Return some of the margins."""
        arrays = (self.a, self.level, self.alpha, self.distance)
        return Sums(self.variables, *(np.ascontiguousarray(array[..., rows]) for array in arrays))

    def value(self, j: int, v: Array) -> Array:
        """Return Yⱼ at v, which has a column for each margin."""
        return np.asarray(self.a[j] * quick(self.variables[j]).from_normal(v * np.sign(self.a[j])))


class _OneVariable(NamedTuple):
    """A product as factor × variable, and the largest |β| for which that is accurate."""

    factor: float
    variable: Distribution
    trusted: float = math.inf


def as_sums(terms: tuple[Term, ...], c: Array, form: Solution, reach: float) -> tuple[Sums, Array]:
    """Return margins with coefficients c as sums, and the largest |β| to trust for each.

    Args:
        terms: The products of parts.
        c: (terms, n).
        form: The margins' first-order solution.
        reach: How far out in u a product is tabulated.
    """
    assert form.alpha is not None
    sign, shares = np.where(form.beta < 0, 1.0, -1.0), form.alpha.T**2
    level, normal_variance, normal_share = np.zeros((3, len(sign)))
    trusted, summands = np.full(len(sign), np.inf), []
    for term, row, span in zip(terms, c, spans(terms), strict=True):
        if not row.any():
            continue
        factor, variable, limit = _one_variable(term, reach)
        a, share = sign * factor * row, total([np.zeros_like(row), *shares[span]])
        trusted[(row != 0) & (trusted > limit)] = limit
        if isinstance(variable, Normal | Constant):
            level -= a * variable.mean
            normal_variance += (a * variable.sd) ** 2
            normal_share += share
        else:
            summands.append((variable, a, share))
    summands.append((Normal(0.0, 1.0), np.sqrt(normal_variance), normal_share))
    variables, coefficients, squares = zip(*summands, strict=True)
    return Sums(variables, np.array(coefficients), level, np.sqrt(squares), abs(form.beta)), trusted


@lru_cache(maxsize=1024)
def _one_variable(term: Term, reach: float) -> _OneVariable:
    factor, parts = 1.0, []
    for part in merged(term):
        if isinstance(part.distribution, Constant):
            factor *= part.support[0]
        elif part.power:
            parts.append(part)
    if not parts:
        return _OneVariable(factor, Constant(1.0))
    if len(parts) == 1 and parts[0].power == 1:
        return _OneVariable(factor, parts[0].distribution)
    return _OneVariable(factor, *_tabulated(tuple(parts), reach))


def _tabulated(term: Term, reach: float) -> tuple[Tabulated, float]:
    """Return the distribution of a product, and the largest |β| for which it is accurate."""
    coarse, fine = (table_of_product(term, Discretisation(reach, step)) for step in _STEPS)
    table = Tabulated(_halved(_halved(fine)), reach)
    error = np.fmin(np.abs(table.to_normal(_halved(_halved(_halved(coarse)))) - table.u), 1.0)
    # An error at u moves β by no more than that error times φ(u) ÷ φ(β).
    poor = error > _TABLE_ACCURACY
    squares = table.u[poor] ** 2 - 2 * np.log(error[poor] / _TABLE_ACCURACY)
    least = float(squares.min(initial=(reach - CLEARANCE) ** 2))
    return table, math.sqrt(least) if least > 0 else -math.inf


def _halved(table: Array) -> Array:
    """Return a table at half its step, by cubic interpolation that keeps it rising."""
    padded = np.concatenate([table[:1], table, table[-1:]])
    between = (9 * (table[:-1] + table[1:]) - padded[:-3] - padded[3:]) / 16
    return np.insert(table, np.arange(1, len(table)), between.clip(table[:-1], table[1:]))
