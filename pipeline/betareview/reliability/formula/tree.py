"""What a formula is made of, and its value.

Sums, products and chains of conditions are flat, so only brackets add depth to the tree.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from betareview.reliability.arrays import Array

FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "ln": np.log,
    "log10": np.log10,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "abs": np.abs,
}
EXTREMES: dict[str, Callable[[Array, Array], Array]] = {"min": np.minimum, "max": np.maximum}
COMPARISONS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
_OPERATIONS: dict[str, Callable[[Array, Array], Array]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": lambda a, b: a / np.where(b == 0, np.nan, b),
}


@dataclass(frozen=True)
class Number:
    """A constant, and how it was typed."""

    value: float
    text: str


@dataclass(frozen=True)
class Name:
    """A variable."""

    text: str


@dataclass(frozen=True)
class Negative:
    """Minus its operand."""

    operand: "Node"


@dataclass(frozen=True)
class Chain:
    """Operands with an operator between each pair, taken from left to right."""

    operands: tuple["Node", ...]
    operators: tuple[str, ...]


class Sum(Chain):
    """Terms joined by ``+`` and ``-``."""


class Multiplication(Chain):
    """Factors joined by ``*`` and ``/``."""


class Inequality(Chain):
    """A condition, which holds where every neighbouring pair compares as stated."""


@dataclass(frozen=True)
class Power:
    """A base raised to an exponent."""

    base: "Node"
    exponent: "Node"


@dataclass(frozen=True)
class Call:
    """One of ``FUNCTIONS`` or ``EXTREMES``."""

    function: str
    arguments: tuple["Node", ...]


@dataclass(frozen=True)
class Cases:
    """The value of the first branch whose condition holds, or else ``otherwise``."""

    branches: tuple[tuple["Node", Inequality], ...]
    otherwise: "Node"


Node = Number | Name | Negative | Chain | Power | Call | Cases


def value_of(node: Node, values: Mapping[str, ArrayLike]) -> Array:
    """Return the value of a node, broadcast over the values of its variables."""
    match node:
        case Number():
            return np.asarray(node.value)
        case Name():
            return np.asarray(values[node.text], dtype=np.float64)
        case Negative():
            return -value_of(node.operand, values)
        case Chain():
            total = value_of(node.operands[0], values)
            for operator, operand in zip(node.operators, node.operands[1:], strict=True):
                total = _OPERATIONS[operator](total, value_of(operand, values))
            return total
        case Power():
            return value_of(node.base, values) ** value_of(node.exponent, values)
        case Call():
            return _value_of_call(node, values)
        case Cases():
            return _value_of_cases(node, values)


def _value_of_call(call: Call, values: Mapping[str, ArrayLike]) -> Array:
    arguments = (value_of(argument, values) for argument in call.arguments)
    if call.function in EXTREMES:
        return reduce(EXTREMES[call.function], arguments)
    return FUNCTIONS[call.function](next(arguments))


def _value_of_cases(cases: Cases, values: Mapping[str, ArrayLike]) -> Array:
    result = value_of(cases.otherwise, values)
    for branch, condition in reversed(cases.branches):
        holds, undefined = np.asarray(True), np.asarray(False)
        sides = pairwise(value_of(side, values) for side in condition.operands)
        for operator, (left, right) in zip(condition.operators, sides, strict=True):
            undefined = undefined | (holds & (np.isnan(left) | np.isnan(right)))
            holds = holds & COMPARISONS[operator](left, right)
        # A comparison with NaN is false, which would quietly choose the other branch.
        result = np.where(undefined, np.nan, np.where(holds, value_of(branch, values), result))
    return result
