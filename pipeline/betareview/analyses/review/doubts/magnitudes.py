"""Doubts about numbers that are far from any in practice, as after a slipped decimal point."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from betareview.analyses.review.doubts.reading import Interpretation, raised, sample
from betareview.doubts.review import IMPLAUSIBLE_BETA, SLIPPED_DECIMAL
from betareview.errors import Problem
from betareview.methods import LOGNORMAL
from betareview.standards.design import design
from betareview.standards.editions import Edition
from betareview.standards.models import Model
from betareview.study.settings import setting_problem
from betareview.study.table import Table


class _Usual(NamedTuple):
    """A range that holds every value in the library and its sources, with room to spare."""

    low: float
    high: float

    def slip(self, value: float) -> float:
        """Return the power of ten that brings a value into the range; 1 if it is in it, or is 0."""
        if 0 < value < self.low:
            return float(10 ** np.ceil(np.log10(self.low / value)))
        return (
            float(10 ** -np.ceil(np.log10(value / self.high)))
            if self.high < value < np.inf
            else 1.0
        )


_PHI, _LOAD_FACTOR, _TARGET = _Usual(0.2, np.inf), _Usual(0.3, 5), _Usual(0.6, np.inf)
_NOMINAL_RATIO, _DURATION, _THETA = _Usual(0.2, 5), _Usual(0.2, np.inf), _Usual(0.3, 3)
_THETA_COV = _Usual(0.02, 0.4)
_RESISTANCE = {"bias": _Usual(0.4, 5), "cov": _Usual(0.02, np.inf)}
_PERMANENT = {"bias": _Usual(0.4, 3), "cov": _Usual(0.015, 0.65)}
_VARIABLE = {"bias": _Usual(0.1, 4), "cov": _Usual(0.05, 2.5)}
_RARE = _VARIABLE | {"bias": _Usual(0.02, 4)}  # an earthquake has a tiny mean and a huge spread
_RARE_COV = 0.7
_HIGHEST_BETA = 10


def doubts(reading: Interpretation) -> Iterator[Problem]:
    """Yield each slip; or, if none is seen, any β that shows that there is one."""
    slips = [*_models(reading), *_factors(reading), *_others(reading), *_targets(reading)]
    yield from slips or _implausible(reading)


def _problem(table: Table, row: int, column: str, what: str, value: float) -> Problem:
    fault = f"{what} is {value:.3g}, which is far from what is usual."
    return table.problem(row, column, fault, "Check the decimal point.")


def _models(reading: Interpretation) -> Iterator[Problem]:
    portfolio, tables = reading.inputs.portfolio, reading.study.tables
    for edition in reading.inputs.editions.values():
        for index, name in enumerate(portfolio.resistances):
            model, where = edition.resistances[name], portfolio.resistance == index
            yield from _model(
                reading, tables["resistances"], edition, name, model, _RESISTANCE, where
            )
        for name in portfolio.actions:
            action, rows = edition.actions[name], tables["actions"].where("action", name)
            typed = Model(tuple(replace(part, repeats=1.0) for part in action.maximum.parts))
            usual = _RARE if rows["cov"].max() >= _RARE_COV else _VARIABLE
            usual = _PERMANENT if action.permanent else usual
            yield from _model(
                reading, tables["actions"], edition, name, typed, usual, reading.acts(name)
            )


def _model(
    reading: Interpretation,
    table: Table,
    edition: Edition,
    name: str,
    model: Model,
    usual: dict[str, _Usual],
    where: np.ndarray,
) -> Iterator[Problem]:
    for column, label in ("bias", "bias"), ("cov", "CoV"):
        value = getattr(model.moments, column)
        if (slip := usual[column].slip(value)) == 1 or not where.any():
            continue
        rows = table.where(table.spec.key[0], name)
        rows = rows[rows["edition"].isin(["", edition.name]) & (rows[column] > 0)]
        if rows.empty:
            continue
        row = int(_likeliest(rows, column, slip))
        problem = _problem(table, row, column, f"The {label} of '{name}'", value)
        if rows[["lower", "upper", "dof"]].notna().any(axis=None) or rows.loc[row, "power"] != 1:
            yield SLIPPED_DECIMAL.of(f"{name}: {column}", problem, could_turn_verdict=True)
            continue
        other = table.rows.copy()
        other.loc[row, column] = meant = rows[column][row] * slip
        effect = reading.against(reading.with_rows(table.spec.name, other).inputs, where)
        yield raised(SLIPPED_DECIMAL, f"{name}: {column}", problem, f"With {meant:.3g}", effect)


def _likeliest(rows: pd.DataFrame, column: str, slip: float) -> int:
    """Return the row of the part that is furthest out, in the direction of the slip."""
    values = rows[column]
    place = values.argmin() if slip > 1 and column == "bias" else values.argmax()
    return int(rows.index[int(place)])


def _factors(reading: Interpretation) -> Iterator[Problem]:
    inputs, portfolio, tables = reading.inputs, reading.inputs.portfolio, reading.study.tables
    for edition in inputs.editions.values():
        own_rows = [(name, True) for name in edition.serviceability_factors]
        for name, serviceability in [(name, False) for name in portfolio.resistances] + own_rows:
            phi = edition.phi([name], serviceability=serviceability)[0]
            if name in portfolio.resistances and (slip := _PHI.slip(phi)) != 1:
                rows = tables["capacity_factors"].where("edition", edition.name)
                other_state = "ultimate" if serviceability else "serviceability"
                rows = rows[(rows["resistance"] == name) & (rows["limit_state"] != other_state)]
                row = rows.sort_values("limit_state").index[-1]  # its own, before a blank one
                what = f"φ of '{name}' under {edition.name}"
                problem = _problem(
                    tables["capacity_factors"], row, edition.given_as(name), what, phi
                )
                field = "serviceability_factors" if serviceability else "capacity_factors"
                changes: dict[str, Any] = {field: {**getattr(edition, field), name: phi * slip}}
                mended = replace(edition, **changes)
                other = replace(inputs, editions={**inputs.editions, edition.name: mended})
                effect = reading.against(other, portfolio.resistance_names == name)
                where = f"{edition.name}: φ of {name}{', serviceability' * serviceability}"
                opening = f"With φ = {phi * slip:.3g}"
                yield raised(SLIPPED_DECIMAL, where, problem, opening, effect._replace(turns=True))
        gammas = edition.load_factors(portfolio.actions)
        for action, gamma in zip(portfolio.actions, gammas.T, strict=True):
            if _LOAD_FACTOR.slip(gamma.max()) != 1:
                row = tables["combinations"].where("edition", edition.name).index[gamma.argmax()]
                what = f"The largest factor on '{action}' under {edition.name}"
                problem = _problem(tables["combinations"], row, action, what, gamma.max())
                where = f"{edition.name}: factor on {action}"
                yield SLIPPED_DECIMAL.of(where, problem, could_turn_verdict=True)


def _others(reading: Interpretation) -> Iterator[Problem]:
    tables = reading.study.tables
    nominals = tables["nominal_loads"].rows
    for name, column, values, usual, what in (
        (
            "nominal_loads",
            "new",
            nominals["new"] / nominals["old"],
            _NOMINAL_RATIO,
            "New ÷ old load",
        ),
        ("load_durations", "factor", None, _DURATION, "The load duration factor"),
        ("load_effects", "bias", None, _THETA, "The bias of the load effect"),
        ("load_effects", "cov", None, _THETA_COV, "The CoV of the load effect"),
    ):
        table = tables[name]
        for row, value in enumerate(table.rows[column] if values is None else values):
            if usual.slip(value) != 1:
                key = ", ".join(filter(None, (table.rows[name][row] for name in table.spec.key)))
                problem = _problem(table, row, column, what, value)
                where = f"{name}: {key or 'all'}{', cov' * (column == 'cov')}"
                yield SLIPPED_DECIMAL.of(where, problem, could_turn_verdict=True)
    yield from _inverted_durations(reading)


def _inverted_durations(reading: Interpretation) -> Iterator[Problem]:
    """No material is stronger under a load that stays, so such a factor is likely 1 ÷ k."""
    table, actions = reading.study.tables["load_durations"], reading.inputs.baseline.actions
    for row, cells in enumerate(table.rows.to_dict("records")):
        if (
            cells["factor"] > 1
            and cells["action"] in actions
            and actions[cells["action"]].permanent
        ):
            fault = (
                f"The load duration factor of a permanent action is {cells['factor']:g}, above 1."
            )
            cure = "Give the factor that multiplies the resistance, such as 0.57, not its inverse."
            where = f"load_durations: {cells['resistance']}, {cells['action']}"
            problem = table.problem(row, "factor", fault, cure)
            yield SLIPPED_DECIMAL.of(where, problem, could_turn_verdict=True)


def _targets(reading: Interpretation) -> Iterator[Problem]:
    table, general = reading.study.tables["situations"], reading.study.settings.review.target
    ultimate, typed = ~reading.inputs.portfolio.serviceability, table.rows["target"].to_numpy()
    if (low := ultimate & (typed > 0) & (typed < _TARGET.low)).any():
        row = int(np.flatnonzero(low)[0])
        problem = _problem(table, row, "target", "A target for an ultimate limit state", typed[row])
        yield SLIPPED_DECIMAL.of("target", problem, could_turn_verdict=True)
    elif general and ultimate.any() and _TARGET.slip(general) != 1:
        fault = f"The target is {general:g}, which is far from what is usual."
        problem = setting_problem("review.target", fault, "Give a reliability index, such as 3.8.")
        yield SLIPPED_DECIMAL.of("target", problem, could_turn_verdict=True)


def _implausible(reading: Interpretation) -> Iterator[Problem]:
    """The lognormal equation picks out the candidates cheaply, and exact β confirms them."""
    inputs, portfolio = reading.inputs, reading.inputs.portfolio
    at_the_limit = ~portfolio.serviceability & (reading.effects >= 0).all(axis=1)
    for edition in inputs.editions.values():
        rough = replace(inputs, methods=(LOGNORMAL,)).assess(edition).beta
        designed = at_the_limit & (design(edition, portfolio).nominal_resistance > 0)
        if not len(rows := sample(designed & ((rough > _HIGHEST_BETA) | (rough < 0)))):
            continue
        exact = inputs.take(rows).by_exact_beta.assess(edition).beta
        far = np.nan_to_num(np.maximum(exact - _HIGHEST_BETA, -exact))
        for index in np.unique(portfolio.resistance[rows[far > 0]]).tolist():
            worst = np.where(portfolio.resistance[rows] == index, far, 0).argmax()
            fault = (
                f"'{portfolio.situations[rows[worst]]}' has an exact β of {exact[worst]:.1f} under "
                f"{edition.name}, which no member designed to the limit of a standard has."
            )
            cure = "Check its φ, its models and its load factors."
            problem = reading.study.tables["situations"].problem(rows[worst], None, fault, cure)
            yield IMPLAUSIBLE_BETA.of(
                portfolio.resistances[index], problem, could_turn_verdict=True
            )
