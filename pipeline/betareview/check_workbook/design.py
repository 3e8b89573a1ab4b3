"""The sheet ``design``: each member sized to each edition, R_n = max Σ γ·S_n ÷ (k·φ)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from betareview.check_workbook.inputs import Inputs
from betareview.check_workbook.models import RESISTANCE, ModelKey, ModelSheet
from betareview.check_workbook.sheets import Book, CellRange, CellRole, Sheet, across
from betareview.check_workbook.terms import (
    BLANK,
    TRUE,
    Formulas,
    absolute,
    choose,
    every,
    greatest,
    if_,
    if_error,
    sign,
    stack,
    total,
)
from betareview.reliability.arrays import Flags, Indices
from betareview.standards.design import applicable, design
from betareview.standards.editions import Edition
from betareview.standards.portfolio import Portfolio
from betareview.study.model import Study

_ROUND_OFF = 1e-14  # as in standards.design


@dataclass(frozen=True)
class Block:
    """The rows of one edition.

    Attributes:
        portfolio: Its situations, member by member, and then its kinks likewise.
        source: The row of ``situations`` that each is, or −1 for a kink.
        start: The first of its rows in the sheet.
    """

    edition: Edition
    portfolio: Portfolio
    source: Indices
    start: int

    @property
    def rows(self) -> Indices:
        return self.start + np.arange(len(self.portfolio))

    @property
    def is_kink(self) -> Flags:
        return self.source < 0

    @property
    def typed(self) -> Indices:
        """``source``, with any situation in the place of a kink."""
        return np.where(self.is_kink, self.source[0], self.source)


@dataclass(frozen=True)
class DesignSheet:
    """The sheet's columns, with an effect for each action."""

    effects: list[CellRange]
    combination: CellRange
    phi: CellRange
    nominal: CellRange
    mean: CellRange
    multiple: CellRange
    same_cases: CellRange
    same_effects: CellRange


def _effect(inputs: Inputs, block: Block, at: int) -> Formulas:
    action, sheet = block.portfolio.actions[at], inputs.sheets["situations"]
    effect = choose(block.is_kink, block.portfolio.effects[:, at], sheet.cells(action, block.typed))
    if block.edition.actions[action].permanent:
        return effect
    return choose(block.portfolio.effects[:, at] < 0, greatest(effect, 0), effect)


def _nominal_scales(study: Study, inputs: Inputs, edition: str) -> dict[str, Formulas]:
    sheet, rows = (
        inputs.sheets.get("nominal_loads"),
        study.tables["nominal_loads"].where("edition", edition),
    )
    pairs = zip(rows.index, rows["action"], strict=True)
    return {
        action: sheet.cells("new", at) / sheet.cells("old", at) for at, action in pairs if sheet
    }


def _factored(
    study: Study, inputs: Inputs, block: Block, effects: list[CellRange]
) -> Iterator[Formulas]:
    """Yield Σ γ·S_n ÷ k for each of an edition's combinations."""
    edition, portfolio, sheet = block.edition, block.portfolio, inputs.sheets["combinations"]
    scales, everywhere = _nominal_scales(study, inputs, edition.name), np.ones(1, dtype=bool)
    loads = {
        name: effects[at][block.rows]
        for at, name in enumerate(portfolio.actions)
        if name in sheet.live
    }
    durations = edition.durations(portfolio.resistances, list(loads))[portfolio.resistance]
    rows = study.tables["combinations"].where("edition", edition.name).index
    for row, applies in zip(rows, applicable(edition, portfolio).T, strict=True):
        gammas = {name: sheet.cells(name, row) for name in loads}
        terms = (
            gammas[n] * load * scales[n] if n in scales else gammas[n] * load
            for n, load in loads.items()
        )
        effect = total((own, everywhere) for own in terms)
        if edition.load_durations:
            acting = (
                k * (absolute(gammas[n] * loads[n]) > 0)
                for n, k in zip(loads, durations.T, strict=True)
            )
            effect = if_error(effect / greatest(*acting), 0)
        yield choose(applies, effect, BLANK)


def _phi(study: Study, inputs: Inputs, block: Block) -> Formulas:
    rows = study.tables["capacity_factors"].where("edition", block.edition.name)
    index = dict(
        zip(zip(rows["resistance"], rows["limit_state"], strict=True), rows.index, strict=True)
    )
    members = zip(block.portfolio.resistance_names, block.portfolio.limit_states, strict=True)
    own = [index.get(member, index.get((member[0], ""))) for member in members]
    return inputs.sheets["capacity_factors"].cells("phi", np.array(own))


def _same(inputs: Inputs, study: Study, block: Block) -> tuple[Formulas, Formulas]:
    """Return whether each row still has its load cases and class, and whether its very effects."""
    sheet, portfolio = inputs.sheets["situations"], block.portfolio
    pairs = [
        (sheet.cells(str(name), block.typed), sheet.as_reported(str(name), block.typed))
        for name in study.tables["situations"].per_action
    ]
    effects = every(*(now.equals(then) for now, then in pairs))
    signs = every(*(sign(now).equals(sign(then)) for now, then in pairs))
    # Whether an opposing action makes a reversal under NCC 2025 depends on its size.
    cases = choose(portfolio.under_ncc & (portfolio.effects < 0).any(axis=1), effects, signs)
    return choose(block.is_kink, TRUE, cases), choose(block.is_kink, TRUE, effects)


def design_sheet(
    book: Book, study: Study, inputs: Inputs, models: ModelSheet, blocks: list[Block]
) -> DesignSheet:
    """Add the sheet."""
    is_kink = np.concatenate([block.is_kink for block in blocks])
    sheet = book.sheet(
        "design", "Each member, sized just to the limit of each edition.", len(is_kink)
    )
    sheet.label("situation", np.concatenate([block.portfolio.situations for block in blocks]))
    sheet.label("edition", (block.edition.name for block in blocks for _ in block.rows))
    meaning = "The nominal effect. A variable action that opposes failure is left out."
    effects = [
        sheet.step(
            action, stack(_effect(inputs, b, at) for b in blocks), meaning, None, constant=is_kink
        )
        for at, action in enumerate(blocks[0].portfolio.actions)
    ]
    factored = [list(_factored(study, inputs, block, effects)) for block in blocks]
    columns = []
    for at in range(max(map(len, factored))):
        column = stack(
            own[at] if at < len(own) else np.full(len(b.rows), np.nan)
            for own, b in zip(factored, blocks, strict=True)
        )
        meaning = "The factored effect of the edition's combination of that number."
        columns.append(sheet.step(f"Σγ·S {at + 1}", column, meaning, may_fail=False))
    largest = across(columns).max()
    size = total((absolute(effect), np.ones(1, dtype=bool)) for effect in effects)
    opposed = np.any([effect.value < 0 for effect in effects], axis=0)
    E_d = choose(opposed, if_(largest > _ROUND_OFF * size, largest, 0), greatest(largest, 0))
    effect = sheet.step("E_d", E_d, "The largest of them, or 0 if none needs a resistance.")
    combination = _governing(sheet, study, inputs, blocks, columns)
    phi = sheet.step(
        "φ", stack(_phi(study, inputs, block) for block in blocks), "The capacity factor."
    )
    nominal = sheet.step("R_n", effect / phi, "The nominal resistance, E_d ÷ φ.")
    own = [
        models.position[ModelKey(b.edition.name, n, RESISTANCE)]
        for b in blocks
        for n in b.portfolio.resistance_names
    ]
    mean = sheet.step("mean R", nominal * models.bias[own], "R_n × the bias of the resistance.")
    built = [
        design(b.edition, b.portfolio).nominal_resistance
        * [b.edition.resistances[name].moments.bias for name in b.portfolio.resistance_names]
        for b in blocks
    ]
    stored = sheet.add("report's mean R", np.concatenate(built), CellRole.REPORTED, digits=3)
    ratio = choose(stored.value > 0, mean / stored, if_(mean.equals(0), 1))
    multiple = sheet.step("m", ratio, "The mean resistance ÷ the report's.")
    cases, same = zip(*(_same(inputs, study, block) for block in blocks), strict=True)
    same_cases = sheet.step(
        "same signs", stack(cases), "Whether the same actions act, in the same direction."
    )
    same_effects = sheet.step(
        "same effects", stack(same), "Whether its nominal effects are the report's."
    )
    return DesignSheet(effects, combination, phi, nominal, mean, multiple, same_cases, same_effects)


def _governing(
    sheet: Sheet, study: Study, inputs: Inputs, blocks: list[Block], columns: list[CellRange]
) -> CellRange:
    names, table = inputs.sheets["combinations"], study.tables["combinations"]
    spans = [names.positions[table.where("edition", block.edition.name).index] for block in blocks]
    sizes = [len(block.rows) for block in blocks]
    starts, ends = np.repeat([[own.min(), own.max() + 1] for own in spans], sizes, axis=0).T
    effects = across(columns)
    governing = names.live["combination"].spans(starts, ends).at(effects.position_of(effects.max()))
    return sheet.step("combination", governing, "The combination that gives it.")
