"""The sheets ``mixes`` and ``reversals``: NCC 2025's φ at each mix that may govern."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from betareview.check_workbook.load_cases import lognormal
from betareview.check_workbook.sheets import INFINITE, Book, CellRange, Sheet, runs
from betareview.check_workbook.terms import (
    Formulas,
    absolute,
    choose,
    exp,
    greatest,
    if_,
    ln,
    sqrt,
    stack,
    texts,
    total,
)
from betareview.reliability.arrays import Array
from betareview.standards.models import Moments
from betareview.standards.ncc import search as mix_search
from betareview.standards.ncc.combining import mix_label
from betareview.standards.ncc.working import Search

_COVS_TRIED = (0.1, 0.15, 0.2, 0.3, 0.4)
_ALONG_A_LINE = 6
_SECANT_STEPS = 7


def required_ratio(beta: Formulas, V_R: Formulas, V_S: Formulas) -> Formulas:
    """Return mean R ÷ mean S at which the NCC's equation gives β."""
    C_R, C_S = 1 + V_R**2, 1 + V_S**2
    return sqrt(C_R / C_S) * exp(beta * sqrt(ln(C_R * C_S)))


@dataclass(frozen=True)
class MixTrial:
    """One search for one resistance model.

    Attributes:
        found: The mix at which the report's search ended.
        equivalent: The mean ÷ nominal ÷ φ, and the CoV, of the product to be equivalent to.
    """

    labels: tuple[str, str, str]
    search: Search
    bias: Formulas
    cov: Formulas
    found: Array
    equivalent: tuple[Formulas, Formulas] | None = None


@lru_cache(maxsize=256)
def _candidates(search: Search) -> Array:
    """Return the corners of the cells in which one combination governs, and mixes between.

    φ is nearly always least at a corner. The rest are where it is least for other CoVs.
    """
    mixes = search.mixes
    corners = mix_search.cells(mixes.corners, np.vstack([mixes.factors, np.zeros(3)]))
    least = [mixes.governing_mix(Moments(1.0, cov)) for cov in _COVS_TRIED]
    line = np.linspace(mixes.corners[0], mixes.corners[-1], _ALONG_A_LINE if search.reverses else 0)
    return np.vstack([*corners, *least, line])


def _mixes_of(trial: MixTrial) -> Array:
    mixes = np.vstack([trial.found, _candidates(trial.search)])
    distinct = np.unique(mixes.round(5) + 0.0, axis=0, return_index=True)[1]
    return np.asarray(mixes[np.sort(distinct)] + 0.0)


def _by_secant(
    sheet: Sheet,
    V_R: Formulas,
    G: Formulas,
    sd_G: Formulas,
    S: Formulas,
    V_S: Formulas,
    beta: Formulas,
) -> Formulas:
    """Return the mean resistance that is needed beside G, whose CoV depends on the answer."""

    def excess(R: Formulas, step: int) -> CellRange:
        V = sqrt((R * V_R) ** 2 + sd_G**2) / (R + G)
        meaning = "What it leaves to be made up. The next trial follows by the secant rule."
        needed = greatest(S * required_ratio(beta, V, V_S) - G, 0)
        return sheet.step(f"Δ {step}", needed - R, meaning * (step == 1), 5)

    before = sheet.step("R 1", S * required_ratio(beta, V_R, V_S), "A trial mean resistance.", 4)
    short_before = excess(before, 1)
    R = sheet.step("R 2", before + short_before, "", 4)
    for step in range(2, _SECANT_STEPS + 1):
        short = excess(R, step)
        secant = greatest(R - short * (R - before) / (short - short_before), 0)
        following = if_(absolute(short) < 1e-13, R, secant)
        before, short_before, R = R, short, sheet.step(f"R {step + 1}", following, "", 4)
    return R


def _sheet(book: Book, trials: Sequence[MixTrial], *, reverses: bool) -> tuple[Formulas, Formulas]:
    """Add one sheet. Return the least φ of each trial, and the mix that gives it."""
    each = [_mixes_of(trial) for trial in trials]
    mixes, of = np.vstack(each), np.repeat(np.arange(len(trials)), [len(own) for own in each])
    about = "φ at each mix that may govern" + (
        ", where G holds down against wind." if reverses else "."
    )
    sheet = book.sheet("reversals" if reverses else "mixes", about, len(of))
    for at, header in enumerate(("product", "code", "group")):
        sheet.label(header, texts(trial.labels[at] for trial in trials)[of])
    purposes = ("equivalence" if trial.equivalent else trial.search.case for trial in trials)
    sheet.label("for", texts(purposes)[of])
    names = sheet.label(
        "mix",
        (mix_label(trials[at].search, mix) for at, mix in zip(of.tolist(), mixes, strict=True)),
    )
    meaning = (
        "The nominal effect of permanent action, of imposed action, and of the one that leads."
    )
    effects = [sheet.constant(s, mixes[:, at], meaning * (at == 0)) for at, s in enumerate("GQX")]
    everywhere, searches = np.ones(1, dtype=bool), [trial.search.mixes for trial in trials]
    most = max(len(own.factors) for own in searches)
    factors = np.array([np.resize(own.factors, (most, 3)) for own in searches])[of]
    combinations = (
        total(
            (gamma * effect, gamma != 0)
            for gamma, effect in zip(factors[:, row].T, effects, strict=True)
        )
        for row in range(most)
    )
    E_d = sheet.step(
        "E_d", greatest(*combinations, 0), "The largest combination of AS/NZS 1170.0.", 4
    )
    bias, cov = np.array([own.actions for own in searches])[of].transpose(2, 1, 0)
    loading = [
        (b * effect, V) for b, V, effect in list(zip(bias, cov, effects, strict=True))[reverses:]
    ]
    S = sheet.step("mean S", total((mean, everywhere) for mean, _ in loading), "Means add.", 4)
    variance = total(((mean * V) ** 2, everywhere) for mean, V in loading)
    V_S = sheet.step("V_S", sqrt(variance) / S, "Variances add.", 4)
    b_R = sheet.step(
        "b_R", stack(trial.bias for trial in trials)[of], "The bias of the resistance."
    )
    V_R = sheet.step(
        "V_R", stack(trial.cov for trial in trials)[of], "Its CoV, as the method takes it."
    )
    compared = np.array([trial.equivalent is not None for trial in trials])[of]
    strength, V = (
        stack((t.equivalent or (t.bias, t.cov))[at] for t in trials)[of] for at in (0, 1)
    )
    R = strength * E_d
    if reverses:
        G = sheet.step("mean G", -(bias[0] * effects[0]), "It joins the resistance.", 4)
        R, V = R + G, sqrt((R * V) ** 2 + (G * cov[0]) ** 2) / (R + G)
    target = choose(
        compared, lognormal(R, V, S, V_S), np.array([own.target for own in searches])[of]
    )
    meaning = "The minimum β, or that of the Deemed-to-Satisfy product at this mix."
    beta = sheet.step("β_T", target, meaning, constant=~compared)
    needed = (
        _by_secant(sheet, V_R, G, G * cov[0], S, V_S, beta)
        if reverses
        else S * required_ratio(beta, V_R, V_S)
    )
    mean = sheet.step("mean R", needed, "The mean resistance at which β is β_T.", 4)
    is_free = choose(compared, E_d < 1e-6, mean.equals(0))
    phi = sheet.step("φ", if_(is_free, INFINITE, b_R * E_d / mean), "b_R·E_d ÷ mean R.", 4)
    own = phi.spans(*runs(of))
    return own.least_of_all(), names.spans(*runs(of)).at(own.position_of(own.min()))


def mix_sheets(book: Book, trials: Sequence[MixTrial]) -> list[tuple[Formulas, Formulas]]:
    """Add the sheets. Return the least φ of each trial, and the mix that gives it."""
    found: dict[int, tuple[Formulas, Formulas]] = {}
    for reverses in (False, True):
        if own := [at for at, trial in enumerate(trials) if trial.search.reverses == reverses]:
            phi, mix = _sheet(book, [trials[at] for at in own], reverses=reverses)
            found |= {at: (phi[row], mix[row]) for row, at in enumerate(own)}
    return [found[at] for at in range(len(trials))]
