"""The sheet ``models``: the bias and CoV of each action and resistance, from its parts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from betareview.check_workbook.inputs import Inputs, InputSheet
from betareview.check_workbook.sheets import Book, CellRange
from betareview.check_workbook.terms import Formulas, if_, ln, product, sqrt, stack, term
from betareview.reliability.products import moments
from betareview.standards.editions import Edition
from betareview.standards.models import ModelPart
from betareview.study.inputs.load_effects import load_effect_rows
from betareview.study.inputs.models import one_row_a_part, rows_by_level, rows_for
from betareview.study.inputs.review import ReviewInputs
from betareview.study.model import Study
from betareview.study.table import Record, Table

RESISTANCE, LOAD_EFFECT, MAXIMUM, COMPANION = "resistance", "load effect", "maximum", "companion"

_GUMBEL_SHIFT = math.sqrt(6) / math.pi  # of the mean, in standard deviations, for each unit of ln n
_SPREAD = ["cov", "point_in_time_cov"]
_MOMENTS = ["bias", "point_in_time_bias", *_SPREAD]


class ModelKey(NamedTuple):
    """One row. ``level`` is an importance level where the model follows it, and otherwise 0."""

    edition: str
    name: str
    role: str
    level: int = 0


class _Row(NamedTuple):
    bias: Formulas
    cov: Formulas
    same_shape: Formulas
    is_stored: bool


@dataclass(frozen=True)
class ModelSheet:
    """The sheet's columns. ``same_shape`` is whether a stored curve of β still holds."""

    position: dict[ModelKey, int]
    bias: CellRange
    cov: CellRange
    same_shape: CellRange


def records(table: Table, edition: str, name: str) -> list[Record]:
    """Return a model's rows under an edition, each with its ``index`` in the table."""
    rows = rows_for(table, edition)
    return list(rows[rows[table.spec.key[0]] == name].reset_index().to_dict("records"))


def _by_formula(part: ModelPart, bias: Formulas, cov: Formulas) -> tuple[Formulas, Formulas]:
    """Return the mean and CoV of a part, by the formula for its kind if it has one."""
    p = part.power
    if part.repeats != 1 and part.family == "gumbel" and p == 1:
        growth = 1 + _GUMBEL_SHIFT * cov * ln(part.repeats)
        return bias * growth, cov / growth
    if p != 1 and part.family in ("lognormal", "constant"):
        return bias**p * (1 + cov**2) ** (p * (p - 1) / 2), sqrt((1 + cov**2) ** (p * p) - 1)
    return bias, cov


def _part(
    sheet: InputSheet, row: int, prefix: str, part: ModelPart
) -> tuple[Formulas, Formulas, bool]:
    """Return the mean and CoV of a part, and whether they rest on stored values."""
    spread = f"{prefix}cov" if f"{prefix}cov" in sheet.live else "cov"
    bias = sheet.cells(f"{prefix}bias", row)
    cov = term(0) if part.family == "constant" else sheet.cells(spread, row)
    found, true = _by_formula(part, bias, cov), moments([part.random])
    if np.allclose([found[0].value[0], found[1].value[0]], true, rtol=1e-9, atol=1e-12):
        return *found, False
    # A change of bias only scales the variable, unless it has limits that stay where they are.
    holds = sheet.unchanged(_MOMENTS if _has_limits(part) else [spread], [row])
    scale = (bias / sheet.as_reported(f"{prefix}bias", row)) ** part.power
    return if_(holds, true[0] * scale), if_(holds, true[1]), True


def _has_limits(part: ModelPart) -> bool:
    return bool(part.lower or part.upper)


def _model(
    sheet: InputSheet, parts: list[tuple[int, str, ModelPart]], same_shape: Formulas
) -> _Row:
    means, covs, stored = zip(*(_part(sheet, *part) for part in parts), strict=True)
    cov = covs[0] if len(covs) == 1 else sqrt(product(1 + cov**2 for cov in covs) - 1)
    return _Row(product(means), cov, same_shape, any(stored))


def _level_scale(sheet: InputSheet, rows: list[Record], level: int) -> Formulas:
    def scale(levels: dict[int, Record]) -> Formulas:
        [usual] = one_row_a_part(list(levels.values()))
        ratio = sheet.cells("bias", levels.get(level, usual)["index"]) / sheet.cells(
            "bias", usual["index"]
        )
        return ratio if usual["power"] == 1 else ratio ** usual["power"]

    return product(scale(levels) for levels in rows_by_level(rows) if len(levels) > 1)


def _actions(
    study: Study, sheet: InputSheet, edition: Edition, review: ReviewInputs
) -> Iterator[tuple[ModelKey, _Row]]:
    used = [0] if review.portfolio.level is None else np.unique(review.portfolio.level).tolist()
    for name in review.portfolio.actions:
        action, rows = edition.actions[name], records(study.tables["actions"], edition.name, name)
        same = sheet.unchanged(_MOMENTS, [row["index"] for row in rows])
        for role, model in ((MAXIMUM, action.maximum), (COMPANION, action.point_in_time)):
            if model is None:
                continue
            parts = [
                (
                    row["index"],
                    "point_in_time_" * (role == COMPANION and row["point_in_time_bias"] >= 0),
                    part,
                )
                for row, part in zip(one_row_a_part(rows), model.parts, strict=True)
            ]
            found = _model(sheet, parts, same)
            for level in used if action.level_scales else [0]:
                scaled = (
                    found.bias * _level_scale(sheet, rows, level)
                    if action.level_scales
                    else found.bias
                )
                yield ModelKey(edition.name, name, role, level), found._replace(bias=scaled)


def _resistances(
    study: Study, inputs: Inputs, edition: Edition, review: ReviewInputs
) -> Iterator[tuple[ModelKey, _Row]]:
    effects = load_effect_rows(study, edition.name)
    for name in review.portfolio.resistances:
        sheet, model = inputs.sheets["resistances"], edition.resistances[name]
        rows = [row["index"] for row in records(study.tables["resistances"], edition.name, name)]
        parts = [(row, "", part) for row, part in zip(rows, model.parts, strict=True)]
        same = sheet.unchanged(_MOMENTS if any(map(_has_limits, model.parts)) else _SPREAD, rows)
        yield ModelKey(edition.name, name, RESISTANCE), _model(sheet, parts, same)
        if name in effects:
            sheet, row = inputs.sheets["load_effects"], effects[name]["index"]
            parts = [(row, "", part) for part in edition.load_effects[name].parts]
            same = sheet.unchanged(_MOMENTS, [row])
            yield ModelKey(edition.name, name, LOAD_EFFECT), _model(sheet, parts, same)


def model_sheet(book: Book, study: Study, inputs: Inputs, review: ReviewInputs) -> ModelSheet:
    """Add the sheet."""
    rows: dict[ModelKey, _Row] = {}
    for edition in review.editions.values():
        rows |= _resistances(study, inputs, edition, review)
        rows |= _actions(study, inputs.sheets["actions"], edition, review)
    years = study.settings.review.reference_period
    sheet = book.sheet(
        "models",
        f"The moments of each model, over {years:g} years."
        if years != 1
        else "The annual moments of each model.",
        len(rows),
    )
    sheet.label("edition", (key.edition for key in rows))
    sheet.label("model", (key.name for key in rows))
    sheet.label("as", (key.role + (f", level {key.level}" if key.level else "") for key in rows))
    biases, covs, shapes, stored = zip(*rows.values(), strict=True)
    bias = sheet.step("bias", stack(biases), "The product of the means of its parts.", 4)
    cov = sheet.step("V", stack(covs), "Its CoV, from 1 + V² = Π(1 + Vᵢ²).", 4)
    same = sheet.step(
        "same shape", stack(shapes), "Whether the stored curves of β still hold for it."
    )
    if names := list(dict.fromkeys(key.name for key, own in zip(rows, stored, strict=True) if own)):
        words = ("Stored: no formula converts it. Only its bias follows." * own for own in stored)
        sheet.constant("remark", np.array(list(words), dtype=object), "", None)
        book.limits.append(
            f"The moments of {', '.join(names[:8])} are constants, since no formula converts them "
            "to another period or power. They follow a bias, and show nothing for another CoV."
        )
    return ModelSheet({key: at for at, key in enumerate(rows)}, bias, cov, same)
