"""Tokens → a tree, by recursive descent on this grammar.

::

    expression = condition {"if" condition "else" condition}
    condition  = sum {("<" | "<=" | ">" | ">=") sum}
    sum        = product {("+" | "-") product}
    product    = signed {("*" | "/") signed}
    signed     = ("+" | "-") signed | atom ["^" signed]
    atom       = number | name | function "(" expression {"," expression} ")" | "(" expression ")"

Python's own parser is no use here: it reserves ``lambda`` and ``as``, rewrites Greek letters,
gives ``^`` the lowest precedence, and recurses once for each term of a sum.
"""

import math
from collections.abc import Callable, Collection, Container

from betareview.errors import suggest
from betareview.reliability.formula.tokens import FormulaError, Token, tokenise
from betareview.reliability.formula.tree import (
    COMPARISONS,
    EXTREMES,
    FUNCTIONS,
    Call,
    Cases,
    Chain,
    Inequality,
    Multiplication,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Sum,
)

DEEPEST_NESTING = 50
"""Keeps parsing, evaluating and typesetting within Python's limit on recursion."""

_CONDITIONAL = "Write a choice as: a if x < y else b."


def parse(text: str, declared: Container[str]) -> tuple[Node, tuple[str, ...]]:
    """Return the tree of a formula, and its variables in the order they first appear."""
    if not text.strip():
        raise FormulaError("The formula is empty.", "Type a number or a formula.")
    parser = _Parser(tokenise(text), declared)
    tree = _as_value(parser.expression())
    if parser.next.kind != "end":
        raise _unexpected(parser.next)
    return tree, tuple(parser.names)


def _as_value(node: Node) -> Node:
    if isinstance(node, Inequality):
        raise FormulaError("A comparison stands where a value is needed.", _CONDITIONAL)
    return node


def _unexpected(token: Token) -> FormulaError:
    """Describe a token that follows a complete value but does not continue it."""
    if token.kind == "end":
        return FormulaError("A bracket is never closed.", "Add the missing ')'.")
    cures = {
        ")": "Remove it, or add the missing '('.",
        ",": "Write decimals with a point; commas only separate the terms of min and max.",
        "else": _CONDITIONAL,
        "and": "Chain the comparisons, as in 0 < x < 1, or put one choice inside another.",
        "or": "Write one choice after another: a if x < 0 else a if x > 1 else b.",
    }
    if token.text.startswith("."):
        cures[token.text] = "A number has one decimal point, and no space in it."
    return FormulaError(
        f"'{token.text}' is not expected at character {token.position}.",
        cures.get(token.text, "Put an operator before it: multiplication needs a *."),
    )


class _Parser:
    def __init__(self, tokens: list[Token], declared: Container[str]) -> None:
        self._unread = tokens[::-1]
        self._declared = declared
        self._depth = 0
        self.names: dict[str, None] = {}

    @property
    def next(self) -> Token:
        return self._unread[-1]

    def expression(self) -> Node:
        branches = []
        value = self._condition()
        while self._accept("if"):
            condition = self._condition()
            if not isinstance(condition, Inequality):
                raise FormulaError("'if' is not followed by a comparison.", _CONDITIONAL)
            if not self._accept("else"):
                if self.next.kind == "name":
                    raise _unexpected(self.next)
                raise FormulaError("An 'if' has no 'else'.", _CONDITIONAL)
            branches.append((_as_value(value), condition))
            value = self._condition()
        return Cases(tuple(branches), _as_value(value)) if branches else value

    def _condition(self) -> Node:
        return self._chain(Inequality, COMPARISONS, self._sum)

    def _sum(self) -> Node:
        return self._chain(Sum, ("+", "-"), self._product)

    def _product(self) -> Node:
        return self._chain(Multiplication, ("*", "/"), self._signed)

    def _chain(
        self, kind: type[Chain], signs: Collection[str], operand: Callable[[], Node]
    ) -> Node:
        operands, operators = [operand()], []
        while self.next.text in signs:
            operators.append(self._unread.pop().text)
            operands.append(operand())
        return kind(tuple(map(_as_value, operands)), tuple(operators)) if operators else operands[0]

    def _signed(self) -> Node:
        # Every recursion passes through here, so this one count bounds the depth of the tree.
        if self._depth > DEEPEST_NESTING:
            raise FormulaError(
                f"Brackets, signs and powers are nested more than {DEEPEST_NESTING} deep.",
                "Remove needless brackets, or split the formula into named parts.",
            )
        self._depth += 1
        node: Node
        if self._accept("-"):
            node = Negative(_as_value(self._signed()))
        elif self._accept("+"):
            node = _as_value(self._signed())
        else:
            node = self._atom()
            if self._accept("^"):
                node = Power(_as_value(node), _as_value(self._signed()))
        self._depth -= 1
        return node

    def _atom(self) -> Node:
        token = self._unread.pop()
        if token.kind == "number":
            if math.isinf(value := float(token.text)):
                raise FormulaError(f"The number {token.text} is too large.", "Check its exponent.")
            return Number(value, token.text)
        if token.kind == "name":
            return self._call(token.text) if self._accept("(") else self._name(token.text)
        if token.text == "(":
            inner = self.expression()
            self._close()
            return inner
        place = f"before '{token.text}' at character {token.position}"
        raise FormulaError(
            f"A value is missing {'at the end of the formula' if token.kind == 'end' else place}.",
            "Put a number or a name there, or remove the sign.",
        )

    def _name(self, name: str) -> Node:
        if name in ("pi", "π") and name not in self._declared:
            return Number(math.pi, "pi")
        self.names[name] = None
        return Name(name)

    def _call(self, function: str) -> Node:
        if function not in FUNCTIONS and function not in EXTREMES:
            cure = suggest(function, [*FUNCTIONS, *EXTREMES])
            if function.casefold() == "log":  # Excel's LOG is to base 10
                cure = "Write log for the natural logarithm, or log10."
            raise FormulaError(
                f"'{function}' is not a function.", f"{cure} To multiply, put * before the bracket."
            )
        arguments = [_as_value(self.expression())]
        while self._accept(","):
            arguments.append(_as_value(self.expression()))
        self._close()
        if function in FUNCTIONS and len(arguments) > 1:
            raise FormulaError(
                f"{function} takes one value, but has {len(arguments)}.",
                "Give it one, and write decimals with a point.",
            )
        return Call(function, tuple(arguments))

    def _close(self) -> None:
        if not self._accept(")"):
            raise _unexpected(self.next)

    def _accept(self, sign: str) -> bool:
        if found := self.next.text == sign:
            self._unread.pop()
        return found
