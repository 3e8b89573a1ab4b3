"""The variables and formulas of a component, as the report prints them."""

import math
from collections.abc import Iterator
from dataclasses import asdict

from betareview.analyses.columns import Row
from betareview.reliability.formula import symbol
from betareview.study.inputs.components import Component


def variable_rows(component: Component) -> Iterator[Row]:
    """Yield each variable with both measures of its spread, and its symbol in LaTeX."""
    for name, variable in component.variables.items():
        spread = variable.spread
        yield {
            "variable": name,
            **asdict(variable),
            "sd": spread,
            "cov": spread / abs(variable.mean) if variable.mean else math.nan,
            "spread_given_as": "cov" if math.isnan(variable.sd) else "sd",
            "used": name in component.formula.names,
            "symbol": symbol(name),
        }


def formula_rows(component: Component) -> Iterator[Row]:
    """Yield the definitions and then the limit state, each with its lines of LaTeX."""
    formula = component.formula
    taken = {*component.variables, *formula.definitions}
    result = next((name for name in ("Z", "g", "Z_limit") if name not in taken), "")
    for name, each in [*formula.definitions.items(), (result, formula.result)]:
        yield {
            "name": name,
            "kind": "limit state" if each is formula.result else "definition",
            "formula": each.text,
            "symbol": symbol(name),
            "latex": "\n".join(each.latex_lines(name)),
        }
