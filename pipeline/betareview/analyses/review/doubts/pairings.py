"""Doubts about a model that is paired with the wrong level, edition or targets."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from betareview.analyses.review.doubts.known_models import (
    known,
    library_model,
    library_twin,
    swapped,
)
from betareview.analyses.review.doubts.reading import Interpretation, raised
from betareview.doubts.review import MODEL_LEVEL, MODEL_NOMINAL, MODEL_OCCUPANCY, MODEL_TARGETS
from betareview.errors import Problem
from betareview.standards.editions import Edition
from betareview.study.inputs.models import level_number
from betareview.study.inputs.targets import NCC_SCHEME
from betareview.study.library import edition_occupancies
from betareview.study.sections.models import CHARACTERISTIC, CONDITIONAL, ULTIMATE

# An ultimate action takes a load factor near 1, and a 50-year one near 1.5.
_OF_ULTIMATE, _OF_CHARACTERISTIC = 1.1, 1.35


def doubts(reading: Interpretation) -> Iterator[Problem]:
    """Yield the doubts about each variable action."""
    for action, rows in reading.models(variable=True):
        yield from _level(reading, action, rows)
        yield from _nominal(reading, action, rows)
        yield from _occupancy(reading, action, rows)
        yield from _targets(reading, action, rows)


def _editions_of(reading: Interpretation, action: str, rows: pd.DataFrame) -> list[Edition]:
    """Return the editions under which these rows are the action's model."""
    own, editions = rows["edition"].iloc[0], reading.inputs.editions
    apart = set(reading.study.tables["actions"].where("action", action)["edition"])
    return [e for name, e in editions.items() if (name == own if own else name not in apart)]


def _level(reading: Interpretation, action: str, rows: pd.DataFrame) -> Iterator[Problem]:
    levels = reading.inputs.portfolio.level
    if levels is None or rows.loc[rows["importance_level"] != "", "importance_level"].nunique() > 1:
        return
    own = level_number(known(rows, "importance_level"))
    if not own or not (where := reading.acts(action) & (levels > 0) & (levels != own)).any():
        return
    others = " and ".join(map(str, np.unique(levels[where])))
    fault = f"The model of '{action}' is for importance level {own}, but it acts at level {others}."
    twin = library_twin(rows)
    name = "" if twin is None else _by_level(twin["action"], own)
    if (model := library_model(name, rows)).empty:
        cure = "Give the action a row for each level."
        problem = reading.about_model(rows, "importance_level", fault, cure)
        yield MODEL_LEVEL.of(action, problem, could_turn_verdict=True)
        return
    cure = f"Take '{name}' from the library, which follows each situation's level."
    other = reading.with_rows("actions", swapped(reading.study.tables["actions"].rows, rows, model))
    problem = reading.about_model(rows, "importance_level", fault, cure)
    effect = reading.against(other.inputs, where)
    yield raised(MODEL_LEVEL, action, problem, "With each level's own model", effect)


def _by_level(name: str, level: int) -> str:
    return "-".join("by-level" if word == str(level) else word for word in name.split("-"))


def _nominal(reading: Interpretation, action: str, rows: pd.DataFrame) -> Iterator[Problem]:
    relative_to = known(rows, "relative_to")
    for edition in _editions_of(reading, action, rows):
        ultimate = [name not in edition.serviceability for name in edition.combinations]
        gamma = edition.load_factors([action])[ultimate].max(initial=0.0)
        if action in edition.nominal_loads or not gamma:
            continue
        if relative_to == ULTIMATE and gamma >= _OF_CHARACTERISTIC:
            model, factor, bias = "the ultimate", "a 50-year", "too high"
        elif relative_to == CHARACTERISTIC and gamma <= _OF_ULTIMATE:
            model, factor, bias = "the 50-year", "an ultimate", "too low"
        else:
            continue
        fault = (
            f"The model of '{action}' is relative to {model} value, but {edition.name} gives it "
            f"a factor of {gamma:.3g}, which suits {factor} value. That edition's β is then {bias}."
        )
        cure = "Give that edition its own nominal load in nominal_loads, or its own model."
        problem = reading.about_model(rows, "relative_to", fault, cure)
        yield MODEL_NOMINAL.of(f"{action}: {edition.name}", problem, could_turn_verdict=True)


def _occupancy(reading: Interpretation, action: str, rows: pd.DataFrame) -> Iterator[Problem]:
    if not (own := known(rows, "occupancy")):
        return
    occupancies = edition_occupancies(reading.study.tables["combinations"])
    with_another = ((reading.effects > 0) & reading.variable).sum(axis=1) > 1
    for edition in _editions_of(reading, action, rows):
        theirs = occupancies.get(edition.name, own)
        # A roof's own ψ of 0 matters only where the imposed load is a companion.
        if theirs != own and (theirs != "roofs" or (with_another & reading.acts(action)).any()):
            fault = (
                f"The model of '{action}' is for {own}, but {edition.name} has the ψ of {theirs}."
            )
            cure = f"Type a model for {theirs}, or take the edition for {own}."
            problem = reading.about_model(rows, "occupancy", fault, cure)
            yield MODEL_OCCUPANCY.of(f"{action}: {theirs}", problem, could_turn_verdict=True)


def _targets(reading: Interpretation, action: str, rows: pd.DataFrame) -> Iterator[Problem]:
    portfolio, meant_for = reading.inputs.portfolio, known(rows, "for_targets")
    acts, twin = reading.acts(action), library_twin(rows)
    if meant_for == CONDITIONAL:
        if reading.is_conditional or not np.isfinite(portfolio.target[acts]).any():
            return
        fault = f"The model of '{action}' takes an event as given, so its β suits no target."
        cure = "Use a model of the maximum over the reference period."
    elif (
        meant_for != NCC_SCHEME
        and (meant_for or twin is not None)
        and portfolio.under_ncc[acts].any()
    ):
        fault = (
            f"NCC 2025's minima were set with its own action models, and '{action}' has another."
        )
        cure = "Take the ncc-2025 model from the library."
    else:
        return
    problem = reading.about_model(rows, "bias", fault, cure)
    yield MODEL_TARGETS.of(action, problem, could_turn_verdict=True)
