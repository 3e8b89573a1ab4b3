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


Evaluator = Callable[[Mapping[str, ArrayLike]], Array]
"""The values of some variables → that of a node, broadcast over them."""


def evaluator(node: Node) -> Evaluator:
    """Return the function that gives a node's value, so that the tree is walked only once."""
    match node:
        case Number():
            number = np.asarray(node.value)
            number.flags.writeable = False
            return lambda _: number
        case Name(text=name):
            return lambda values: np.asarray(values[name], dtype=np.float64)
        case Negative():
            operand = evaluator(node.operand)
            return lambda values: -operand(values)
        case Chain():
            return _of_chain(node)
        case Power():
            base, exponent = evaluator(node.base), evaluator(node.exponent)
            return lambda values: base(values) ** exponent(values)
        case Call():
            return _of_call(node)
        case Cases():
            return _of_cases(node)


def _operation(operator: str, operand: Node) -> Callable[[Array, Array], Array]:
    is_safe = operator == "/" and isinstance(operand, Number) and operand.value != 0
    return np.divide if is_safe else _OPERATIONS[operator]


def _of_chain(chain: Chain) -> Evaluator:
    first, *others = map(evaluator, chain.operands)
    steps = list(zip(map(_operation, chain.operators, chain.operands[1:]), others, strict=True))

    def value(values: Mapping[str, ArrayLike]) -> Array:
        total = first(values)
        for operation, operand in steps:
            total = operation(total, operand(values))
        return total

    return value


def _of_call(call: Call) -> Evaluator:
    arguments = list(map(evaluator, call.arguments))
    if extreme := EXTREMES.get(call.function):
        return lambda values: reduce(extreme, [argument(values) for argument in arguments])
    function = FUNCTIONS[call.function]
    return lambda values: function(arguments[0](values))


def _of_cases(cases: Cases) -> Evaluator:
    otherwise = evaluator(cases.otherwise)
    branches = [
        (evaluator(branch), condition.operators, list(map(evaluator, condition.operands)))
        for branch, condition in reversed(cases.branches)
    ]

    def value(values: Mapping[str, ArrayLike]) -> Array:
        result = otherwise(values)
        for branch, operators, operands in branches:
            holds, undefined = np.asarray(True), np.asarray(False)
            sides = pairwise(operand(values) for operand in operands)
            for operator, (left, right) in zip(operators, sides, strict=True):
                undefined = undefined | (holds & (np.isnan(left) | np.isnan(right)))
                holds = holds & COMPARISONS[operator](left, right)
            # A comparison with NaN is false, which would quietly choose the other branch.
            result = np.where(undefined, np.nan, np.where(holds, branch(values), result))
        return result

    return value
