"""Formulas that users type, parsed against an allowed list and never run as code."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from betareview.reliability.arrays import Array
from betareview.reliability.formula.latex import lines_of
from betareview.reliability.formula.parse import parse
from betareview.reliability.formula.symbols import symbol
from betareview.reliability.formula.tokens import FormulaError, is_name
from betareview.reliability.formula.tree import Evaluator, Node, evaluator

__all__ = ["Formula", "FormulaError", "is_name", "symbol"]


@dataclass(frozen=True)
class Formula:
    """A formula that has been parsed.

    Attributes:
        text: The formula as it was typed.
        names: Its variables, as typed, in the order they first appear.
        tree: What it is made of.
    """

    text: str
    names: tuple[str, ...]
    tree: Node = field(repr=False, compare=False)

    @classmethod
    def parse(cls, text: str, declared: Container[str] = ()) -> Self:
        """Parse a formula, or raise ``FormulaError``.

        ``pi`` is the constant unless it is among the names ``declared`` as variables.
        """
        tree, names = parse(text, declared)
        return cls(text, names, tree)

    def evaluate(self, values: Mapping[str, ArrayLike]) -> Array:
        """Return its value, broadcast over the values of its ``names``.

        It is NaN where the formula is undefined and infinite where it overflows, with no warning.
        """
        with np.errstate(all="ignore"):
            return np.asarray(self._evaluator(values))

    @cached_property
    def _evaluator(self) -> Evaluator:
        return evaluator(self.tree)

    def latex_lines(self, name: str = "") -> list[str]:
        """Return LaTeX for ``name = formula``, or the formula alone, in lines that fit a page."""
        return lines_of(self.tree, name)

    def latex(self, name: str = "") -> str:
        """Return the same as one display equation."""
        lines = self.latex_lines(name)
        if len(lines) == 1:
            return lines[0]
        return r"\begin{gathered} " + r" \\ ".join(lines) + r" \end{gathered}"
