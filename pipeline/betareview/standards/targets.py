"""Target reliability indices: their reference periods, and the classes of NCC 2025.

``effects`` is (situations, actions), in any one unit. Periods are in years.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_ndtr, ndtri_exp

from betareview.reliability.arrays import Array, Flags, Indices, Texts
from betareview.standards.design import acting_effects
from betareview.standards.editions import Edition
from betareview.standards.portfolio import Portfolio

NCC_CLASSES = ("gravity", "additive", "reversal")
"""The combinations of NCC 2025 Tables B1P1a, B1P1b and B1P1c."""
_GRAVITY, _ADDITIVE, _REVERSAL = range(3)

# An opposing action below this share of the variable gravity load is too small to reverse it.
_NEGLIGIBLE = 0.05


def convert_period(beta: ArrayLike, period: ArrayLike, to: float) -> Array:
    """Return β for another period, if years fail independently: Φ(β_n) = Φ(β_1)^n.

    EN 1990:2002, Equation C.3. Resistance and permanent action persist from year to year, so the
    true index changes less than this.
    """
    index, n = np.asarray(beta, dtype=float), to / np.asarray(period, dtype=float)
    return np.where(n == 1, index, ndtri_exp(n * log_ndtr(index)))


def combination_class(effects: Array, gravity: ArrayLike, permanent: ArrayLike) -> NDArray[np.str_]:
    """Return the name of the class that each row of acting effects has, with all of them acting."""
    return np.array(NCC_CLASSES)[_class(effects, gravity, permanent)]


def reverses(effects: Array, gravity: ArrayLike, permanent: ArrayLike) -> Flags:
    """Return where the opposing effects exceed the gravity load that is always there.

    That load is the permanent gravity effect plus ``_NEGLIGIBLE`` of the variable one. ``gravity``
    and ``permanent`` have a flag for each action.
    """
    share = np.asarray(gravity, dtype=bool) * np.where(permanent, 1.0, _NEGLIGIBLE)
    lasting = (np.maximum(effects, 0.0) * share).sum(axis=1)
    return np.asarray(np.maximum(-effects, 0.0).sum(axis=1) > lasting)


def _class(effects: Array, gravity: ArrayLike, permanent: ArrayLike) -> Indices:
    adds = (np.maximum(effects, 0.0) * ~np.asarray(gravity, dtype=bool)).any(axis=1)
    reversal = reverses(effects, gravity, permanent)
    return np.select([reversal, adds], [_REVERSAL, _ADDITIVE], _GRAVITY)


def assessed_effects(edition: Edition, portfolio: Portfolio) -> Array:
    """Return the nominal effects that act in the class for which each situation is assessed."""
    effects, classes = acting_effects(edition, portfolio), portfolio.classes
    if classes is None:
        return effects
    left_out = classes.gravity_only[:, None] & ~classes.gravity & (effects > 0)
    return np.where(left_out, 0.0, effects)


def _classes(edition: Edition, portfolio: Portfolio) -> Indices:
    assert portfolio.classes is not None
    effects, permanent = assessed_effects(edition, portfolio), edition.permanent(portfolio.actions)
    return _class(effects, portfolio.classes.gravity, permanent)


def class_names(edition: Edition, portfolio: Portfolio) -> Texts:
    """Return the class for which each situation is assessed; blank unless it is under NCC 2025."""
    names = np.array([*NCC_CLASSES, ""], dtype=object)
    if portfolio.classes is None:
        return np.asarray(names[np.full(len(portfolio), -1)])
    return np.asarray(names[np.where(portfolio.under_ncc, _classes(edition, portfolio), -1)])


def with_effects(edition: Edition, portfolio: Portfolio, effects: Array) -> Portfolio:
    """Return the situations with other nominal effects, and the NCC minima that these have."""
    changed = replace(portfolio, effects=effects)
    if changed.classes is None:
        return changed
    minimum = changed.classes.minima[np.arange(len(changed)), _classes(edition, changed)]
    return replace(changed, target=np.where(changed.under_ncc, minimum, changed.target))


def under_gravity(portfolio: Portfolio, where: Flags) -> Portfolio:
    """Return the same members, with some assessed for gravity alone and against its minimum."""
    if (classes := portfolio.classes) is None:
        return portfolio
    return replace(
        portfolio,
        target=np.where(where, classes.minima[:, _GRAVITY], portfolio.target),
        classes=replace(classes, gravity_only=classes.gravity_only | where),
    )


def each_class(edition: Edition, portfolio: Portfolio) -> tuple[Portfolio, Indices]:
    """Return a row for every target that a situation must meet, and the situation of each row.

    The portfolio's own rows come first. A member under gravity and wind must also meet the
    higher minimum for gravity in a year without wind, so it has a second row.
    """
    own = np.arange(len(portfolio))
    if portfolio.classes is None:
        return portfolio, own
    alone = under_gravity(portfolio, portfolio.under_ncc)
    loaded = (assessed_effects(edition, alone) > 0).any(axis=1)
    further = loaded & (alone.target > portfolio.target) & (_classes(edition, alone) == _GRAVITY)
    rows = np.concatenate([own, own[further]])
    return under_gravity(portfolio.take(rows), np.arange(len(rows)) >= len(own)), rows
