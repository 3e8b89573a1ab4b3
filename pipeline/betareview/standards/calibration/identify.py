"""Whether a portfolio can tell the free factors apart.

``values`` has a value for each free factor, and ``counted`` a flag for each situation.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial

import numpy as np

from betareview.reliability.arrays import Array, Flags, Indices
from betareview.standards.calibration.members import Members, magnitude
from betareview.standards.calibration.objective import Criteria, Objective
from betareview.standards.calibration.search import FINE, levenberg_marquardt

# A unit column of the Jacobian depends on the others if they reproduce it to within this. That is
# well above the noise of the differences, and far below any conditioning worth an answer.
_DEPENDENT = 1e-7
# The share by which each factor is moved from the optimum.
_PROBE = 0.01
# Members count as unchanged if the mean square change in ln R_n is below this.
_RESTORED = 1e-16
# A factor takes part in an ambiguity if its weight in it, or its relative change, is above this.
_INVOLVED = 1e-6
# The rank is found at this many sets of factors, since it may drop by chance at any one.
_POINTS = 8


class Cause(Enum):
    """Why factors are left open."""

    UNUSED = auto()
    TOGETHER = auto()
    TOO_FEW_SITUATIONS = auto()
    NEVER_GOVERNS = auto()


@dataclass(frozen=True)
class Ambiguity:
    """Free factors, by position, that can change without changing any member.

    Attributes:
        cause: Why they can.
        involved: All that take part.
        to_fix: Those that, once fixed, settle the rest.
    """

    cause: Cause
    involved: tuple[int, ...]
    to_fix: tuple[int, ...]


def structural_ambiguity(members: Members, counted: Flags) -> Ambiguity | None:
    """Return an ambiguity that holds at any values of the factors and under any combination.

    This is structural identifiability: a test of the rank of the Jacobian of R_n by the factors.
    """
    rows = _distinct_situations(members, counted)
    k = len(members.free)
    spread = np.exp(np.random.default_rng(0).uniform(-1, 1, (_POINTS, k)))
    points = magnitude(members.start) * spread ** np.linspace(0.1, 1.5, _POINTS)[:, None]
    jacobians = [
        found for values in points if (found := _jacobian(members, rows, values)) is not None
    ]
    if not jacobians:
        return None
    if unused := tuple(j for j in range(k) if not any(each[:, j].any() for each in jacobians)):
        return Ambiguity(Cause.UNUSED, unused, unused)
    involved, to_fix = min(map(_dependent, jacobians), key=lambda found: len(found[1]))
    if len(rows) < k - len(to_fix):
        surplus = [j for j in range(k) if j not in to_fix][: k - len(to_fix) - len(rows)]
        every = tuple(range(k))
        return Ambiguity(Cause.TOO_FEW_SITUATIONS, every, tuple(sorted([*to_fix, *surplus])))
    if not to_fix:
        return None
    return Ambiguity(
        Cause.TOO_FEW_SITUATIONS if len(rows) < k else Cause.TOGETHER, involved, to_fix
    )


def _distinct_situations(members: Members, counted: Flags) -> Indices:
    """Return one row for each load ratio, φ and limit state: the factors act alike on the rest."""
    portfolio = members.portfolio
    rules, member = members.capacity_factors
    kinds = [rules.index(rule) if not isinstance(rule, float) else -1 for rule in rules]
    keys = np.column_stack(
        [
            np.round(members.effects / members.scale[:, None], 12) + 0.0,
            np.array(kinds)[member],
            portfolio.serviceability,
        ]
    )
    rows = np.flatnonzero(counted & (members.effects > 0).any(axis=1))
    return rows[np.unique(keys[rows], axis=0, return_index=True)[1]]


def _jacobian(members: Members, rows: Indices, values: Array) -> Array | None:
    """Return φ × the derivatives of Σ γ·S_n ÷ φ by the factors; None if a γ or φ is undefined.

    There is a column for each factor, and a row for each situation under each of its combinations.
    """
    cells = members.cells(values)
    if not cells.defined:
        return None
    effects = members.effects[rows] / members.scale[rows, None]
    by_phi = (cells.d_phi / cells.phi[:, None])[rows]
    blocks = [
        (effects @ d_gamma - (effects @ gamma)[:, None] * by_phi)[applies]
        for gamma, d_gamma, applies in zip(
            cells.gamma, cells.d_gamma, members.applies[rows].T, strict=True
        )
    ]
    return np.vstack(blocks)


def _dependent(jacobian: Array) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Return the columns in any linear dependence, and the earliest whose removal ends them all."""
    lengths = np.linalg.norm(jacobian, axis=0)
    columns = np.asarray(np.linalg.qr(jacobian / np.where(lengths > 0, lengths, 1.0), mode="r"))
    independent: list[int] = []
    involved, to_fix = set(), []
    for j in reversed(range(columns.shape[1])):
        weights = np.linalg.lstsq(columns[:, independent], columns[:, j])[0]
        if np.linalg.norm(columns[:, independent] @ weights - columns[:, j]) > _DEPENDENT:
            independent.append(j)
        else:
            to_fix.append(j)
            involved |= {j, *np.array(independent, dtype=int)[np.abs(weights) > _INVOLVED].tolist()}
    return tuple(sorted(involved)), tuple(sorted(to_fix))


def at_optimum(objective: Objective, values: Array) -> Ambiguity | None:
    """Return an ambiguity if one factor can move 1% and the others restore every member.

    Unlike a test of rank, this sees a flat stretch that begins at the optimum and runs one way.
    """
    members, criteria = objective.members, objective.criteria
    sizes = np.log(members.nominal_resistance(values) + members.offset)
    unlimited = np.full(len(sizes), -np.inf)
    same = Criteria(sizes, criteria.counted.astype(float), unlimited, criteria.existing)
    restore = replace(objective, criteria=same, response=partial(_log_size, members.offset))
    ambiguities = []
    for j in range(len(values)):
        for moved in values[j] + _PROBE * magnitude(values)[j] * np.array([-1, 1]):
            if not restore.lower[j] <= moved <= restore.upper[j]:
                continue
            held = restore.holding(j, moved)
            alone = held.quadratic_at(np.clip(values, held.lower, held.upper)).cost < _RESTORED
            other = values if alone else levenberg_marquardt(held, values, FINE[2:]).values
            if alone or held.quadratic_at(other).cost < _RESTORED:
                partners = np.flatnonzero(np.abs(other - values) > _INVOLVED * magnitude(values))
                ambiguities.append((j, {j, *partners.tolist()}))
                restore = restore.holding(j, values[j])
                break
    if not ambiguities:
        return None
    involved = tuple(sorted(set().union(*(partners for _, partners in ambiguities))))
    to_fix = tuple(j for j, _ in ambiguities)
    return Ambiguity(
        Cause.NEVER_GOVERNS if involved == to_fix else Cause.TOGETHER, involved, to_fix
    )


def _log_size(offset: Array, effect: Array, phi: Array) -> tuple[Array, Array, Array]:
    """Return ln(R_n + offset) and its derivatives, as a ``Response`` in place of β."""
    size = effect / phi + offset
    return np.log(size), 1 / (size * phi), -effect / (size * phi**2)
