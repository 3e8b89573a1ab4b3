"""The sheet ``load cases``: the moments of R and S in each, and β by the closed forms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from betareview import methods
from betareview.check_workbook.design import Block, DesignSheet
from betareview.check_workbook.models import (
    COMPANION,
    LOAD_EFFECT,
    MAXIMUM,
    RESISTANCE,
    ModelKey,
    ModelSheet,
)
from betareview.check_workbook.sheets import INFINITE, Book, CellRange, Sheet
from betareview.check_workbook.terms import (
    BLANK,
    TRUE,
    Formulas,
    choose,
    every,
    if_,
    ln,
    sqrt,
    total,
)
from betareview.reliability.arrays import Array, Flags, Indices, Texts
from betareview.standards.load_cases import NO_LEADER, LoadCase, load_cases
from betareview.standards.portfolio import Portfolio
from betareview.standards.targets import class_names, each_class


@dataclass(frozen=True)
class CaseRows:
    """One load case of one edition.

    Attributes:
        classes: The edition's points, once for each target that they must meet.
        point: For each of the case's rows, its row in ``block``.
    """

    block: Block
    classes: Portfolio
    case: LoadCase
    point: Indices

    def model_rows(self, models: ModelSheet, at: int) -> Indices:
        """Return each row's model of one action, in the sheet ``models``."""
        name, edition = self.classes.actions[at], self.block.edition
        action = edition.actions[name]
        role = MAXIMUM if self.case.models[at] is action.maximum else COMPANION
        levels = np.zeros(len(self.point), dtype=int)
        if action.level_scales and self.classes.level is not None:
            levels = self.classes.level[self.case.rows]
        return np.array(
            [
                models.position[ModelKey(edition.name, name, role, level)]
                for level in levels.tolist()
            ]
        )

    def member_rows(self, models: ModelSheet, role: str) -> Indices:
        """Return each row's model of its resistance or its θ_E there; −1 if it has none."""
        keys = (ModelKey(self.block.edition.name, name, role) for name in self.classes.resistances)
        return np.array([models.position.get(key, -1) for key in keys])[
            self.classes.resistance[self.case.rows]
        ]


@dataclass(frozen=True)
class AllCases:
    """Every load case, with the order that puts their rows point by point and class by class."""

    parts: list[CaseRows]
    order: Indices
    point: Indices
    is_second: Flags

    @classmethod
    def of(cls, blocks: Sequence[Block]) -> "AllCases":
        parts: list[CaseRows] = []
        for block in blocks:
            classes, point = each_class(block.edition, block.portfolio)
            parts += (
                CaseRows(block, classes, c, point[c.rows])
                for c in load_cases(block.edition, classes)
            )
        point = np.concatenate([part.block.start + part.point for part in parts])
        second = np.concatenate([part.case.rows >= len(part.block.portfolio) for part in parts])
        order = np.lexsort((second, point))
        return cls(parts, order, point[order], second[order])

    def gathered(self, pieces: Iterator[np.ndarray]) -> np.ndarray:
        """Return one array for each of ``parts`` as one, in the sheet's order."""
        return np.asarray(np.concatenate(list(pieces))[self.order])

    @property
    def situations(self) -> Texts:
        return self.gathered(part.classes.situations[part.case.rows] for part in self.parts)

    @property
    def editions(self) -> Texts:
        return self.gathered(
            np.full(len(p.point), p.block.edition.name, object) for p in self.parts
        )

    @property
    def class_names(self) -> Texts:
        return self.gathered(
            class_names(p.block.edition, p.classes)[p.case.rows] for p in self.parts
        )

    @property
    def targets(self) -> Array:
        return self.gathered(part.classes.target[part.case.rows] for part in self.parts)

    @property
    def leading(self) -> Texts:
        names = (
            "" if p.case.leading == NO_LEADER else p.classes.actions[p.case.leading]
            for p in self.parts
        )
        return self.gathered(
            np.full(len(p.point), name, object) for p, name in zip(self.parts, names, strict=True)
        )


@dataclass(frozen=True)
class _Load:
    mean: CellRange
    cov: CellRange
    adverse: Flags
    opposing: Flags


def lognormal(R: Formulas, V_R: Formulas, S: Formulas, V_S: Formulas) -> Formulas:
    """Return β by the NCC's equation."""
    C_R, C_S = 1 + V_R**2, 1 + V_S**2
    return ln(R / S * sqrt(C_S / C_R)) / sqrt(ln(C_R * C_S))


def _beta(method: str, R: Formulas, V_R: Formulas, S: Formulas, V_S: Formulas) -> Formulas:
    if method == methods.CORNELL:
        spread = sqrt((R * V_R) ** 2 + (S * V_S) ** 2)
        index, is_certain = (R - S) / spread, (R * V_R + S * V_S).equals(0)
    else:
        approximate = method == methods.LOGNORMAL_APPROXIMATE
        index = ln(R / S) / sqrt(V_R**2 + V_S**2) if approximate else lognormal(R, V_R, S, V_S)
        is_certain = (R * S * (V_R + V_S)).equals(0)
    return if_(is_certain, if_(R >= S, INFINITE, -INFINITE), index)


def _loads(
    sheet: Sheet, cases: AllCases, design: DesignSheet, models: ModelSheet, theta: Indices
) -> Iterator[tuple[_Load, Formulas]]:
    """Yield each action's columns, and whether its model keeps its shape."""
    effects = cases.gathered(part.case.effects for part in cases.parts)
    for at, action in enumerate(cases.parts[0].classes.actions):
        rows, acts = (
            cases.gathered(p.model_rows(models, at) for p in cases.parts),
            effects[:, at] != 0,
        )
        mean = design.effects[at][cases.point] * models.bias[rows]
        mean = choose(theta < 0, mean, mean * models.bias[theta])
        meaning = "The nominal effect × the bias of its model in this case, and of any θ_E."
        means = sheet.step(f"mean {action}", choose(acts, mean, BLANK), meaning)
        covs = sheet.step(f"V {action}", choose(acts, models.cov[rows], BLANK), "Its CoV.")
        load = _Load(means, covs, effects[:, at] > 0, effects[:, at] < 0)
        yield load, choose(acts, models.same_shape[rows], TRUE)


def _spread_of_S(
    method: str, loads: list[_Load], S: Formulas, theta: Indices, models: ModelSheet
) -> Formulas:
    V_E, has_theta = models.cov[theta], theta >= 0
    if method == methods.LOGNORMAL_RSS:
        return sqrt(total([*((load.cov**2, load.adverse) for load in loads), (V_E**2, has_theta)]))
    variances = [((load.mean * load.cov) ** 2, load) for load in loads]
    net = total((load.mean, load.adverse | load.opposing) for load in loads)
    squared = net**2 + total((own, load.adverse | load.opposing) for own, load in variances)
    variance = total(
        [*((own, load.adverse) for own, load in variances), (V_E**2 * squared, has_theta)]
    )
    return if_(S.equals(0), 0, sqrt(variance) / S)


def case_sheet(
    book: Book,
    cases: AllCases,
    design: DesignSheet,
    models: ModelSheet,
    closed_forms: Sequence[str],
) -> tuple[dict[str, CellRange], CellRange]:
    """Add the sheet. Return β by each closed form, and whether each row's stored curves hold."""
    about = "Each variable action leads in turn, for each class of target. The least β counts."
    sheet, point = book.sheet("load cases", about, len(cases.point)), cases.point
    sheet.label("situation", cases.situations)
    sheet.label("edition", cases.editions)
    for header, words in (("class", cases.class_names), ("leading", cases.leading)):
        if (words != "").any():
            sheet.label(header, words)
    resistance, theta = (
        cases.gathered(p.member_rows(models, role) for p in cases.parts)
        for role in (RESISTANCE, LOAD_EFFECT)
    )
    loads, shapes = map(list, zip(*_loads(sheet, cases, design, models, theta), strict=True))
    strength = design.mean[point]
    if (
        (k := cases.gathered(np.full(len(p.point), p.case.duration) for p in cases.parts)) != 1
    ).any():
        strength = strength * sheet.constant("k", k, "The load duration factor of this case.", 2)
    opposed, everywhere = np.any([load.opposing for load in loads], axis=0), np.ones(1, dtype=bool)
    held = total((load.mean, load.opposing) for load in loads)
    meaning = "The mean resistance, with any permanent action that opposes failure."
    R = sheet.step("mean R", choose(opposed, strength - held, strength), meaning)
    parts = [
        (strength, models.cov[resistance], everywhere),
        *((o.mean, o.cov, o.opposing) for o in loads),
    ]
    joint = sqrt(total(((mean * cov) ** 2, has) for mean, cov, has in parts)) / R
    V_R = sheet.step("V_R", choose(opposed, joint, models.cov[resistance]), "Its CoV.")
    S = sheet.step(
        "mean S", total((o.mean, o.adverse) for o in loads), "The sum of the adverse means."
    )
    senseless = cases.gathered(
        np.asarray(part.case.changes_sign.any(axis=1)) for part in cases.parts
    )
    betas, spreads = {}, dict[bool, CellRange]()
    for method in closed_forms:
        if (is_rss := method == methods.LOGNORMAL_RSS) not in spreads:
            header, meaning = (
                ("V_S (rss)", "√ΣV².") if is_rss else ("V_S", "Its CoV: variances add.")
            )
            spreads[is_rss] = sheet.step(
                header, _spread_of_S(method, loads, S, theta, models), meaning
            )
        beta = if_(design.same_cases[point], _beta(method, R, V_R, S, spreads[is_rss]))
        meaning = f"β by {methods.METHODS[method].phrase}."
        betas[method] = sheet.step(f"β, {method}", choose(senseless, BLANK, beta), meaning)
    shapes += [models.same_shape[resistance], choose(theta < 0, TRUE, models.same_shape[theta])]
    meaning = "Whether only the mean resistance differs from the report's."
    return betas, sheet.step("curve holds", every(design.same_effects[point], *shapes), meaning)
