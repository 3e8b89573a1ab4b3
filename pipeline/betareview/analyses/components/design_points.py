"""The design point of a load case, and the partial factors that follow from it."""

import math
from collections.abc import Iterator, Mapping

from betareview.analyses.columns import Row
from betareview.analyses.components.indices import Solved
from betareview.study.inputs.components import Component

_STEP = 1e-6


def partial_factor(value: float, nominal: float, sense: float) -> float:
    """Return nominal ÷ design value for a resistance (sense > 0), or its inverse for a load.

    Vrouwenvelder and Siemes, Equation 3. Whatever is neither has no factor.
    """
    above, below = (nominal, value) if sense > 0 else (value, nominal)
    return above / below if abs(sense) > 0 and above and below else math.nan


def variable_rows(component: Component, solved: Solved) -> Iterator[Row]:
    """Yield each variable's design value. One that the formula does not use has α = 0."""
    point = _design_point(component, solved)
    for name, variable in component.variables.items():
        alpha = solved.first.alpha.get(name, 0.0)
        factor = math.nan
        if not math.isnan(variable.nominal):
            sense = alpha or _sense(component, point, name, point[name])
            factor = partial_factor(point[name], variable.nominal, sense)
        yield {
            "variable": name,
            "value": point[name],
            "alpha": alpha + 0.0,  # never −0
            "partial_factor": factor,
            "case": solved.case.name,
            "nominal": variable.nominal,
            "alpha_squared": alpha**2,
            "status": solved.doubt,
        }


def definition_rows(component: Component, solved: Solved) -> Iterator[Row]:
    """Yield each definition's value at the design point and at the nominal values."""
    point = _design_point(component, solved)
    nominal_point = {name: row.nominal for name, row in component.variables.items()}
    if not all(map(math.isnan, nominal_point.values())):  # a constant is then its own nominal
        rows = component.variables.items()
        nominal_point |= {
            n: row.mean for n, row in rows if not row.spread and math.isnan(row.nominal)
        }
    nominals = component.formula.defined_values(nominal_point)
    for name, at_point in component.formula.defined_values(point).items():
        value, nominal, factor = float(at_point), float(nominals[name]), math.nan
        if not math.isnan(nominal):
            factor = partial_factor(value, nominal, _sense(component, point, name, value))
        yield {
            "name": name,
            "value": value,
            "nominal": nominal,
            "partial_factor": factor,
            "case": solved.case.name,
            "status": solved.doubt,
        }


def _design_point(component: Component, solved: Solved) -> dict[str, float]:
    """Return the design point, with the variables that play no part at their medians."""
    found = solved.first.design_point
    return {
        name: found[name] if name in found else float(fitted.from_normal(0))
        for name, fitted in component.distributions(solved.case).items()
    }


def _sense(component: Component, point: Mapping[str, float], name: str, value: float) -> float:
    """Return how the limit state changes as one quantity grows: it rises for a resistance."""
    step = _STEP * abs(value)
    less, more = (
        float(component.formula.evaluate({**point, name: near}))
        for near in (value - step, value + step)
    )
    return more - less
