"""Keep a name such as "1.2G + 1.5Q" true when the combination's factors change."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from betareview.reliability.formula import Formula

_NUMBER = r"(?<![\w.])\d+(?:\.\d+)?(?![.\d])"
_TIMES = r"\s*[·×*]?\s*"
_PSI = ("psi", "ψ")
# Load factors that differ by less than this are the same.
_ROUND_OFF = 1e-12


@dataclass(frozen=True)
class Terms:
    """The load factors of one combination.

    Attributes:
        cells: Action → a number, or a formula over the named factors.
        factors: The named factors of its edition.
    """

    cells: Mapping[str, float | Formula]
    factors: Mapping[str, float]

    def value(self, action: str, *, without_psi: bool = False) -> float:
        """Return an action's load factor, which is NaN if its formula cannot be evaluated."""
        cell = self.cells.get(action, 0.0)
        if not isinstance(cell, Formula):
            return cell
        known = {name: self.factors.get(name, math.nan) for name in cell.names}
        known |= {name: 1.0 for name in cell.names if without_psi and name.startswith(_PSI)}
        return float(cell.evaluate(known))

    def has_psi(self, action: str) -> bool:
        """Return whether an action's formula uses a combination factor ψ."""
        cell = self.cells.get(action)
        return isinstance(cell, Formula) and any(name.startswith(_PSI) for name in cell.names)


def changed_actions(before: Terms, after: Terms) -> list[str]:
    """Return the actions whose load factor differs."""
    actions = {**before.cells, **after.cells}
    return [name for name in actions if abs(before.value(name) - after.value(name)) > _ROUND_OFF]


def restated(name: str, before: Terms, after: Terms) -> str:
    """Return a combination's name with the factors that it has ``after`` a change.

    Only a number that was the action's factor is replaced, so "6.10, Q leads" keeps its name.
    A ψ stays a symbol for as long as the formula uses one.
    """
    if _only_lists_actions(name, before):
        return name
    changed = changed_actions(before, after)
    is_sum = any(_term(name, action, before) for action in before.cells)
    old_factors = [before.value(action) for action in before.cells]
    edits: dict[tuple[int, int], str] = {}
    added = []
    for action in changed:
        old, new = before.value(action), after.value(action)
        if term := _term(name, action, before):
            edits[term.span()] = _new_term(term, action, after)
        elif old == 0 and is_sum:
            added.append(f"{_coefficient(new)}{action}")
        elif old_factors.count(old) == 1:  # "1.2D + 1.6L", where the actions are Dead and Live
            numbers = re.finditer(_NUMBER + r"(?=\s*[^\W\d])", name)
            edits |= {n.span(): f"{new:.4g}" for n in numbers if math.isclose(float(n[0]), old)}
    if not edits and not added:
        return name
    for (start, end), text in sorted(edits.items(), reverse=True):
        name = name[:start] + text + name[end:]
    name = re.sub(r"\+\s*(?=\+)", "", name).strip("+ ")
    return " + ".join(filter(None, [name, *added]))


def _only_lists_actions(name: str, terms: Terms) -> bool:
    """Tell whether a name such as "G+W+Q" leaves out a factor that is not 1, and so gives none."""
    bare = {term.strip() for term in name.split("+")}
    return any(a in bare and not math.isclose(terms.value(a), 1) for a in terms.cells)


def _term(name: str, action: str, terms: Terms) -> re.Match[str] | None:
    """Return where a name gives an action with its present factor, as 1.5Q, W or 1.5ψl·Q."""
    pattern = (
        rf"(?:(?P<number>{_NUMBER})(?P<times>{_TIMES})|(?:^|(?<=\+)|(?<=\+ )))"
        rf"(?P<psi>(?:ψ|psi)\w*?{_TIMES})?(?P<action>{re.escape(action)}(?:_?[uk])?)(?!\w)"
    )
    for term in re.finditer(pattern, name):
        in_a_sum = term["number"] or re.match(r"\s*(\+|$)", name[term.end() :])
        factor = terms.value(action, without_psi=bool(term["psi"]))
        if in_a_sum and math.isclose(float(term["number"] or 1), factor):
            return term
    return None


def _new_term(term: re.Match[str], action: str, terms: Terms) -> str:
    psi = term["psi"] if term["psi"] and terms.has_psi(action) else ""
    factor = terms.value(action, without_psi=bool(psi))
    if factor == 0:
        return ""
    number = _coefficient(factor)
    return f"{number}{term['times'] or '' if number else ''}{psi}{term['action']}"


def _coefficient(factor: float) -> str:
    return "" if math.isclose(factor, 1) else f"{factor:.4g}"
