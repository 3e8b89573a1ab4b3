"""Stored curves of β against the mean resistance, for the methods that no formula gives.

A load factor, φ or the bias of a resistance acts only through the mean resistance. Each load case
has β at even steps of ln m, from half to twice the report's, and the sheet interpolates a cubic.
"""

from dataclasses import replace

import numpy as np

from betareview.check_workbook.design import DesignSheet
from betareview.check_workbook.load_cases import CaseRows, Cases
from betareview.check_workbook.sheets import INFINITE, Book, Cells, across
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

_POINTS = (7, 31)  # at first, and for a curve that bends too sharply for so few
# A cubic errs by 0.02 to 0.04 of the fourth difference on a smooth curve, and by 0.15 at a kink.
_LARGEST_FOURTH_DIFFERENCE = 0.04
_AT_THE_CENTRE = 1e-9


def _solved(part: CaseRows, rows: Indices, points: int, methods: list[str], seed: int) -> Array:
    """Return β of some of a case's rows: (methods, rows, points)."""
    edition, own = part.block.edition, part.case.rows[rows]
    multiples = REACH ** np.linspace(-1, 1, points)
    nominal = design(edition, part.classes.take(own)).nominal_resistance
    portfolio = part.classes.take(own.repeat(points))
    effects = part.case.effects[rows].repeat(points, axis=0)
    case = replace(part.case, rows=np.arange(len(portfolio)), effects=effects)
    beta = np.full((len(methods), len(portfolio)), np.nan)
    sizes = np.outer(nominal, multiples).ravel()
    for method, at, found in solve_case(edition, portfolio, sizes, case, methods, seed):
        beta[methods.index(method), at] = found.beta
    return beta.reshape(len(methods), len(rows), points)


def _curves(part: CaseRows, methods: list[str], seed: int) -> tuple[Array, Indices]:
    """Return a case's curves, (methods, rows, most points), and how many points each row has."""
    few, many = _POINTS
    beta = np.full((len(methods), len(part.point), many), np.nan)
    beta[..., :few] = _solved(part, np.arange(len(part.point)), few, methods, seed)
    with np.errstate(invalid="ignore"):
        bends = np.abs(np.diff(beta[..., :few], 4)) > _LARGEST_FOURTH_DIFFERENCE
    if len(sharp := np.flatnonzero(bends.any(axis=(0, 2)))):
        beta[:, sharp] = _solved(part, sharp, many, methods, seed)
    return beta, np.where(bends.any(axis=(0, 2)), many, few)


def curve_sheets(
    book: Book, cases: Cases, designed: DesignSheet, holds: Cells, methods: list[str], seed: int
) -> dict[str, Cells]:
    """Add a sheet for each method, and return its β in each load case."""
    found = [_curves(part, methods, seed) for part in cases.parts]
    counts, betas = cases.gathered(count for _, count in found), {}
    for index, method in enumerate(methods):
        name = METHODS[method].label if method in METHODS else method
        about = f"Stored curves of {name} β against m, from 0.5 to 2. Between points it is interpolated."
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
