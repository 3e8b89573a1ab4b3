"""A formula together with the named formulas that it may use."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from numpy.typing import ArrayLike

from betareview.reliability.arrays import Array
from betareview.reliability.formula import Formula, FormulaError


class DefinedFormula:
    """A formula and its definitions, which may be given in any order.

    Attributes:
        result: The formula itself.
        definitions: Name → formula, each after those it uses and otherwise as given.
        names: The names on which the result depends, directly or through definitions.

    Raises:
        FormulaError: If a definition depends on itself.
    """

    def __init__(self, result: Formula, definitions: Mapping[str, Formula]) -> None:
        self.result = result
        self.definitions = {name: definitions[name] for name in evaluation_order(definitions)}
        names = set(result.names)
        for name, formula in reversed(self.definitions.items()):
            if name in names:
                names.update(formula.names)
        self.names = frozenset(names)

    def evaluate(self, values: Mapping[str, ArrayLike]) -> Array:
        """Return the result. A definition that has a value among ``values`` takes that one."""
        known = dict(values)
        for name, formula in self.definitions.items():
            if name in self.names and name not in known:
                known[name] = formula.evaluate(known)
        return self.result.evaluate(known)

    def defined_values(self, values: Mapping[str, ArrayLike]) -> dict[str, Array]:
        """Return the value of every definition, whether or not the result uses it."""
        known, defined = dict(values), {}
        for name, formula in self.definitions.items():
            known[name] = defined[name] = formula.evaluate(known)
        return defined


def evaluation_order(definitions: Mapping[str, Formula]) -> list[str]:
    """Return the names as given, but with each put off until those it uses have come."""
    uses = {
        name: [used for used in formula.names if used in definitions]
        for name, formula in definitions.items()
    }
    sorter = TopologicalSorter(uses)
    try:
        sorter.prepare()
    except CycleError as error:
        raise FormulaError(
            f"The definitions go round in a circle: {' uses '.join(reversed(error.args[1]))}.",
            "Write one of them without the name that leads back to it.",
        ) from None
    position = {name: index for index, name in enumerate(definitions)}
    order: list[str] = []
    ready: list[str] = []
    while ready := sorted([*ready, *sorter.get_ready()], key=position.__getitem__):
        order.append(ready.pop(0))
        sorter.done(order[-1])
    return order
