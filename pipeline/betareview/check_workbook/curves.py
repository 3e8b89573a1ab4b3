"""Stored curves of β against the mean resistance, for the methods that no formula gives.

A load factor, φ or the bias of a resistance acts only through the mean resistance. Each load case
has β at even steps of ln m, from half to twice the report's, and the sheet interpolates a cubic.
"""

from dataclasses import dataclass, replace

import numpy as np

from betareview.analyses.review.batches import by_models
from betareview.check_workbook.design import DesignSheet
from betareview.check_workbook.load_cases import AllCases, CaseRows
from betareview.check_workbook.sheets import INFINITE, Book, CellRange, across
from betareview.check_workbook.terms import (
    BLANK,
    absolute,
    choose,
    every,
    floor,
    greatest,
    if_,
    least,
    ln,
)
from betareview.methods import METHODS
from betareview.reliability.arrays import Array, Indices
from betareview.standards.assess import solve_case
from betareview.standards.design import design

REACH = 2.0
"""A curve runs from the report's mean resistance ÷ this to that × this."""

_POINTS = (7, 25)  # at first, and for a curve that bends too sharply for so few
# A cubic errs by 0.02 to 0.04 of the fourth difference on a smooth curve, and by 0.15 at a kink.
_LARGEST_FOURTH_DIFFERENCE = 0.04
_AT_THE_CENTRE = 1e-9


@dataclass(frozen=True)
class _Batch:
    """The rows of one load case, under every edition that has the same models."""

    first: CaseRows
    resistance: Indices
    nominal: Array
    effects: Array

    @classmethod
    def of(cls, parts: list[CaseRows]) -> "_Batch":
        own = [part.classes.take(part.case.rows) for part in parts]
        designs = (design(part.block.edition, rows) for part, rows in zip(parts, own, strict=True))
        return cls(
            parts[0],
            np.concatenate([rows.resistance for rows in own]),
            np.concatenate([found.nominal_resistance for found in designs]),
            np.concatenate([part.case.effects for part in parts]),
        )

    def solved(self, rows: Indices, points: int, methods: list[str], seed: int) -> Array:
        """Return β of some rows: (methods, rows, points)."""
        each, first = rows.repeat(points), self.first
        # Of a portfolio, the solver needs only each row's resistance.
        portfolio = replace(first.classes.take(0 * each), resistance=self.resistance[each])
        case = replace(first.case, rows=np.arange(len(each)), effects=self.effects[each])
        sizes = np.outer(self.nominal[rows], REACH ** np.linspace(-1, 1, points)).ravel()
        beta = np.full((len(methods), len(each)), np.nan)
        for name, at, found in solve_case(
            first.block.edition, portfolio, sizes, case, methods, seed
        ):
            beta[methods.index(name), at] = found.beta
        return beta.reshape(len(methods), len(rows), points)

    def curves(self, methods: list[str], seed: int) -> tuple[Array, Indices]:
        """Return the curves, (methods, rows, most points), and how many points each row has."""
        (few, many), count = _POINTS, len(self.nominal)
        beta = np.full((len(methods), count, many), np.nan)
        beta[..., :few] = self.solved(np.arange(count), few, methods, seed)
        with np.errstate(invalid="ignore"):
            bends = np.abs(np.diff(beta[..., :few], 4)) > _LARGEST_FOURTH_DIFFERENCE
        is_sharp = bends.any(axis=(0, 2))
        if is_sharp.any():
            beta[:, is_sharp] = self.solved(np.flatnonzero(is_sharp), many, methods, seed)
        return beta, np.where(is_sharp, many, few)


def _curves(cases: AllCases, methods: list[str], seed: int) -> list[tuple[Array, Indices]]:
    """Return those of each part. A solver's cost is mostly per call, so editions share calls."""
    editions = {part.block.edition.name: part.block.edition for part in cases.parts}
    group = {e.name: at for at, alike in enumerate(by_models(editions.values())) for e in alike}
    batches: dict[object, list[int]] = {}
    for at, part in enumerate(cases.parts):
        key = group[part.block.edition.name], part.case.models, part.case.duration
        batches.setdefault(key, []).append(at)
    found: dict[int, tuple[Array, Indices]] = {}
    for own in batches.values():
        beta, counts = _Batch.of([cases.parts[at] for at in own]).curves(methods, seed)
        edges = np.cumsum([len(cases.parts[at].point) for at in own[:-1]], dtype=int)
        pieces = zip(np.split(beta, edges, axis=1), np.split(counts, edges), strict=True)
        found |= dict(zip(own, pieces, strict=True))
    return [found[at] for at in range(len(cases.parts))]


def curve_sheets(
    book: Book,
    cases: AllCases,
    designed: DesignSheet,
    holds: CellRange,
    methods: list[str],
    seed: int,
) -> dict[str, CellRange]:
    """Add a sheet for each method, and return its β in each load case."""
    found = _curves(cases, methods, seed)
    counts, betas = cases.gathered(count for _, count in found), {}
    for index, method in enumerate(methods):
        name = METHODS[method].label if method in METHODS else method
        about = f"Stored curves of {name} β against m, from 0.5 to 2, and its interpolation."
        sheet = book.sheet(f"{name} curves", about, len(counts))
        sheet.label("situation", cases.situations)
        sheet.label("edition", cases.editions)
        m = sheet.step(
            "m", if_(holds, designed.multiple[cases.point]), "The mean resistance ÷ the report's."
        )
        n = sheet.constant("points", counts, "How many the curve has, at even steps of ln m.", 0)
        place = if_(every(m >= 1 / REACH, m <= REACH), (ln(m) / ln(REACH) + 1) * (n - 1) / 2)
        x = sheet.step("x", place, "Where m lies among them, counted from 0.")
        j = sheet.step(
            "j", least(greatest(floor(x), 1), n - 3), "The first of the four nearest, from 1.", 0
        )
        t = sheet.step("t", x - j + 1, "Where m lies among those four, counted from 0.")
        curves = cases.gathered(beta[index] for beta, _ in found)[:, : counts.max()]
        meaning = "Each point of the curve."
        stored = [
            sheet.constant(f"β {at + 1}", np.clip(beta, -INFINITE, INFINITE), meaning * (at == 0))
            for at, beta in enumerate(curves.T)
        ]
        row = across(stored, counts)
        a, b, c, d = (row.at(j + step if step else j) for step in range(4))
        cubic = (t - 1) * (t - 2) * (d * t - a * (t - 3)) / 6 + t * (t - 3) * (
            b * (t - 2) - c * (t - 1)
        ) / 2
        own = np.arange(curves.shape[1]) < counts[:, None]
        is_whole = (np.isfinite(curves) | ~own).all(axis=1)
        is_level = ((curves == curves[:, :1]) | ~own).all(axis=1)
        centre = choose(
            np.isnan(curves[np.arange(len(counts)), counts // 2]), BLANK, row.at((n + 1) / 2)
        )
        beta = choose(is_whole | is_level, cubic, BLANK)
        meaning = (
            "Interpolated by the cubic through those four. Blank where the curve does not hold."
        )
        betas[method] = sheet.step(
            "β", if_(absolute(m - 1) < _AT_THE_CENTRE, centre, beta), meaning
        )
    return betas
