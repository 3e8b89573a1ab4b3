"""A load factor or capacity factor that is a formula → the same formula over cells."""

import operator
from collections.abc import Callable, Mapping
from functools import reduce
from itertools import pairwise
from typing import Any

from betareview.check_workbook.terms import Formulas, call, every, greatest, if_, least, term
from betareview.reliability.formula import tree

_OPERATORS: dict[str, Callable[[Any, Any], Formulas]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def over_cells(node: tree.Node, cells: Mapping[str, Formulas]) -> Formulas:
    """Return a parsed formula with a cell for each name. None of its typed text is copied."""

    def of(inner: tree.Node) -> Formulas:
        return over_cells(inner, cells)

    match node:
        case tree.Number():
            found = term(node.value)
        case tree.Name():
            found = cells[node.text]
        case tree.Negative():
            found = -of(node.operand)
        case tree.Inequality():
            sides = zip(node.operators, pairwise(map(of, node.operands)), strict=True)
            found = every(*(_OPERATORS[sign](*pair) for sign, pair in sides))
        case tree.Chain():
            rest = zip(node.operators, map(of, node.operands[1:]), strict=True)
            found = reduce(lambda a, b: _OPERATORS[b[0]](a, b[1]), rest, of(node.operands[0]))
        case tree.Power():
            found = of(node.base) ** of(node.exponent)
        case tree.Call():
            found = _call(node.function, list(map(of, node.arguments)))
        case tree.Cases():
            branches = [(of(condition), of(branch)) for branch, condition in node.branches]
            found = reduce(
                lambda rest, first: if_(first[0], first[1], rest),
                branches[::-1],
                of(node.otherwise),
            )
    return found


def _call(function: str, arguments: list[Formulas]) -> Formulas:
    if function in tree.EXTREMES:
        return (least if function == "min" else greatest)(*arguments)
    name = "LN" if function == "log" else function.upper()
    return call(name, tree.FUNCTIONS[function], *arguments)
