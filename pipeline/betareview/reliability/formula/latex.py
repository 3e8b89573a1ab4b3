"""A tree → lines of LaTeX that fit the page, in the subset that pandoc converts.

A node that fits on a line is set as one box, with built-up fractions and stretched brackets.
One that does not is left as a run of boxes in linear notation, and lines break between boxes.
The number given with each piece of LaTeX is an estimate of its width, in characters.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from betareview.reliability.formula.symbols import SCRIPT_SCALE, symbol, symbol_width
from betareview.reliability.formula.tree import (
    Call,
    Cases,
    Chain,
    Multiplication,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Sum,
)

_LINE = 64.0  # characters; leaves room for an equation number on A4
_WIDEST_BOX = _LINE - 10  # leaves room for the signs and brackets that attach to a box
_TALLEST_BOX = 8  # lines
_SIGNS = {"<=": r"\leq", ">=": r"\geq", "*": r"\cdot"}
_FUNCTIONS = {"log": r"\ln", "log10": r"\log_{10}", "abs": r"\mathrm{abs}"}


class _Box(NamedTuple):
    """LaTeX that is never broken, with its width in characters and its height in lines."""

    latex: str
    width: float
    height: int = 1


_Run = list[_Box]


def lines_of(tree: Node, name: str) -> list[str]:
    """Return the lines of ``name = tree``, or of the tree alone if there is no name."""
    left = [_Box(f"{symbol(name)} =", symbol_width(name) + 3)] if name else []
    lines: list[_Run] = [[]]
    for box in [*left, *_typeset(tree)]:
        if lines[-1] and _width(lines[-1]) + box.width > _LINE:
            lines.append([])
        lines[-1].append(box)
    # The space gives a leading sign the operand without which word processors mark an error.
    return [(r"\text{ } " if index else "") + _join(line).latex for index, line in enumerate(lines)]


def _width(run: Iterable[_Box]) -> float:
    return sum(box.width for box in run)


def _join(run: Sequence[_Box]) -> _Box:
    return _Box(" ".join(box.latex for box in run), _width(run), max(box.height for box in run))


def _fits(box: _Box) -> bool:
    return box.width <= _WIDEST_BOX and box.height <= _TALLEST_BOX


def _box_if_it_fits(box: _Box, run: _Run) -> _Run:
    return [box] if _fits(box) else run


def _prefixed(latex: str, width: float, run: _Run) -> _Run:
    """Attach a sign to the front of a run, so that no line ends with the sign."""
    sign = _Box(latex, width)
    first = _join([sign, run[0]])
    return [first, *run[1:]] if first.width <= _LINE else [sign, *run]


def _suffixed(run: _Run, latex: str, width: float) -> _Run:
    """Attach a sign to the end of a run, so that no line starts with the sign."""
    sign = _Box(latex, width)
    last = _join([run[-1], sign])
    return [*run[:-1], last] if last.width <= _LINE else [*run, sign]


def _enclose(left: str, run: _Run, right: str, width: float) -> _Box:
    inner = _join(run)
    return _Box(left + inner.latex + right, inner.width + width, inner.height)


def _bracket(run: _Run) -> _Run:
    # As text, since word processors reject a mathematical bracket with no partner on its line.
    broken = _suffixed(_prefixed(r"\text{(}", 1, run), r"\text{)}", 1)
    return _box_if_it_fits(_enclose(r"\left(", run, r"\right)", 2), broken)


def _operand(node: Node, bracketed: tuple[type, ...]) -> _Run:
    return _bracket(_typeset(node)) if isinstance(node, bracketed) else _typeset(node)


def _typeset(node: Node) -> _Run:
    match node:
        case Number():
            run = [_number(node.text)]
        case Name():
            run = [_Box(symbol(node.text), symbol_width(node.text))]
        case Negative():
            run = _prefixed("-", 1.5, _operand(node.operand, (Sum, Negative, Cases)))
        case Multiplication():
            run = _product(node)
        case Chain():
            run = _sum_or_comparison(node)
        case Power():
            run = _power(node)
        case Call():
            run = _call(node)
        case Cases():
            run = _cases(node)
    return _box_if_it_fits(_join(run), run)


def _number(text: str) -> _Box:
    if text == "pi":
        return _Box(r"\pi", 1)
    digits, _, exponent = text.lower().partition("e")
    digits = ("0" + digits if digits.startswith(".") else digits).removesuffix(".")
    if not exponent:
        return _Box(digits, len(digits))
    scale = f"10^{{{int(exponent)}}}"
    return _Box(scale if digits == "1" else rf"{digits} \times {scale}", len(text) + 4)


def _sum_or_comparison(chain: Chain) -> _Run:
    run = _operand(chain.operands[0], (Cases,))
    bracketed = (Sum, Negative, Cases) if isinstance(chain, Sum) else (Cases,)
    for sign, operand in zip(chain.operators, chain.operands[1:], strict=True):
        run += _prefixed(_SIGNS.get(sign, sign), 2.7, _operand(operand, bracketed))
    return run


def _product(product: Multiplication) -> _Run:
    """Set a·b/c/d·e as the fraction a·b over c·d, times e."""
    groups: list[tuple[list[Node], list[Node]]] = []
    for sign, factor in zip(("*", *product.operators), product.operands, strict=True):
        if not groups or (sign == "*" and groups[-1][1]):
            groups.append(([], []))
        groups[-1][sign == "/"].append(factor)
    run: _Run = []
    for above, below in groups:
        part = _fraction(above, below) if below else _factors(above, first=not run)
        run += _prefixed(r"\cdot", 1.6, part) if run else part
    return run


def _factors(factors: list[Node], *, first: bool = True) -> _Run:
    run = _operand(factors[0], (Sum, Cases) if first else (Sum, Cases, Negative))
    for factor in factors[1:]:
        run += _prefixed(r"\cdot", 1.6, _operand(factor, (Sum, Cases, Negative)))
    return run


def _fraction(above: list[Node], below: list[Node]) -> _Run:
    upper, lower = (
        _typeset(side[0]) if len(side) == 1 else _factors(side) for side in (above, below)
    )
    top, bottom = _join(upper), _join(lower)
    built_up = _Box(
        rf"\frac{{{top.latex}}}{{{bottom.latex}}}",
        max(top.width, bottom.width) + 1,
        top.height + bottom.height,
    )
    if _fits(built_up):
        return [built_up]
    if len(above) > 1 or not isinstance(above[0], Number | Name):
        upper = _bracket(upper)
    if len(below) > 1 or not _is_simple(below[0]):
        lower = _bracket(lower)
    return upper + _prefixed("/", 1.6, lower)


def _is_simple(node: Node) -> bool:
    return isinstance(node, Name) or (isinstance(node, Number) and "e" not in node.text.lower())


def _power(power: Power) -> _Run:
    base = _typeset(power.base) if _is_simple(power.base) else _bracket(_typeset(power.base))
    return _raised(base, _typeset(power.exponent))


def _raised(base: _Run, exponent: _Run) -> _Run:
    last, above = base[-1], _join(exponent)
    raised = _Box(
        f"{{{last.latex}}}^{{{above.latex}}}",
        last.width + SCRIPT_SCALE * above.width,
        max(last.height, above.height + 1),
    )
    if raised.width <= _LINE and raised.height <= _TALLEST_BOX:
        return [*base[:-1], raised]
    return base + _prefixed(r"\text{∧}", 2, _bracket(exponent))


def _call(call: Call) -> _Run:
    arguments = [_typeset(argument) for argument in call.arguments]
    run = [box for argument in arguments[:-1] for box in _suffixed(argument, r",\,", 1.5)]
    run += arguments[-1]
    if call.function == "sqrt":
        root = _enclose(r"\sqrt{", run, "}", 2)
        return _box_if_it_fits(root, _raised(_bracket(run), [_Box("1/2", 3)]))
    name = _FUNCTIONS.get(call.function, "\\" + call.function)
    applied = _prefixed(name, len(call.function) + 1, _bracket(run))
    if call.function == "abs":
        return _box_if_it_fits(_enclose(r"\left|", run, r"\right|", 2), applied)
    return applied


def _cases(cases: Cases) -> _Run:
    branches = [(_operand(value, (Cases,)), _typeset(when)) for value, when in cases.branches]
    otherwise = _operand(cases.otherwise, (Cases,))
    rows = [(_join(value), _enclose(r"\text{if }", when, "", 3)) for value, when in branches]
    rows.append((_join(otherwise), _Box(r"\text{otherwise}", 9)))
    body = r" \\ ".join(f"{value.latex} & {when.latex}" for value, when in rows)
    braced = _Box(
        rf"\begin{{cases}} {body} \end{{cases}}",
        max(value.width for value, _ in rows) + max(when.width for _, when in rows) + 4,
        sum(max(value.height, when.height) for value, when in rows),
    )
    run: _Run = []
    for value, when in branches:
        run += value + _suffixed(_prefixed(r"\text{ if }", 4, when), r"\text{, else }", 7)
    return _box_if_it_fits(braced, run + otherwise)
