"""The sheets ``specimens`` and ``groups``: the statistics of tests, and which groups count."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import fdtrc, ndtri

from betareview.analyses.results import Results
from betareview.analyses.verification.groups import all_series
from betareview.check_workbook.inputs import Inputs, InputSheet
from betareview.check_workbook.sheets import Book, CellRange, runs
from betareview.check_workbook.terms import (
    BLANK,
    FALSE,
    Formulas,
    any_of,
    call,
    choose,
    every,
    exp,
    if_,
    if_error,
    ln,
    negated,
    sqrt,
    stack,
    term,
)
from betareview.standards.resistance import CHARACTERISTIC
from betareview.standards.sample_checks import POOLING_LEVEL
from betareview.study.inputs.verification import resistance_options
from betareview.study.specimens import FEWEST_TESTS, NOT_EXCLUDED

_GROUP = ["resistance", "mode", "size"]


@dataclass(frozen=True)
class GroupSheet:
    """The sheet's columns. ``keys`` has each row's ``resistance``, ``mode`` and ``size``."""

    keys: pd.DataFrame
    bias: CellRange
    cov: CellRange
    nominal: CellRange
    counts: CellRange


def _values(tests: InputSheet, rows: pd.DataFrame) -> Formulas:
    def cells(column: str) -> Formulas:
        return tests.cells(column, rows.index) if column in tests.live else BLANK

    by_parts = (rows["measured"] * rows["predicted"]).notna()
    value = choose(rows["is_ratio"], cells("ratio"), cells("measured"))
    value = choose(by_parts, cells("measured") / cells("predicted"), value)
    # A cell that says "no" keeps its result, and so does a blank.
    reason = cells("excluded")
    says_no = pd.Series(reason.value).astype(str).str.casefold().isin(NOT_EXCLUDED) & (
        reason.value != ""
    )
    same = reason.equals(tests.as_reported("excluded", rows.index))
    return if_(choose(says_no, any_of(reason.equals(""), same), reason.equals("")), value)


def _groups(rows: pd.DataFrame) -> Iterator[dict[Hashable, object]]:
    """Yield each size of each mode, after the pool of them all where ratios may be pooled."""
    for start, end in zip(*runs(rows.groupby(_GROUP[:2], sort=False).ngroup()), strict=True):
        own = rows.iloc[start:end]
        sizes = list(zip(*runs(own["size"].to_numpy()), strict=True))
        shared = own.iloc[0][["resistance", "mode", "is_ratio"]].to_dict()
        if may_pool := len(sizes) > 1 and shared["is_ratio"]:
            yield shared | {
                "size": "",
                "start": start,
                "end": end,
                "sizes": len(sizes),
                "pooled": False,
            }
        for a, b in sizes:
            span = {"start": start + a, "end": start + b}
            yield shared | {"size": own["size"].iloc[a], **span, "sizes": 0, "pooled": may_pool}


def _nominals(
    results: Results, groups: pd.DataFrame, mean: Formulas, cov: Formulas, minimum: Formulas
) -> tuple[Formulas, np.ndarray]:
    """Return each group's nominal value, and where it is a constant."""
    C = 1 + cov**2
    z = call("NORMSINV", ndtri, CHARACTERISTIC)
    by_name = {"lognormal": mean / sqrt(C) * exp(z * sqrt(ln(C))), "mean": mean, "minimum": minimum}
    samples = results["product_samples"].query("origin == 'tests'").set_index(_GROUP)
    found, stored = [], []
    for at, row in enumerate(groups.to_dict("records")):
        chosen = (
            1.0
            if row["is_ratio"]
            else resistance_options(results.study, row["resistance"]).nominal or "lognormal"
        )
        stored.append(chosen not in by_name)
        if isinstance(chosen, str) and chosen not in by_name:
            # The fractile is stored, and holds only while the results are the report's.
            key = tuple(row[name] for name in _GROUP)
            value = samples["nominal"].get(key, math.nan)
            same = (mean[at] - mean.value[at]) ** 2 + (cov[at] - cov.value[at]) ** 2 < (
                1e-9 * mean.value[at]
            ) ** 2 + 1e-18
            found.append(if_(same, value))
            stored[-1] = False
        else:
            found.append(by_name[chosen][at] if isinstance(chosen, str) else term(chosen))
    return stack(found), np.array(stored)


def group_sheet(book: Book, results: Results, inputs: Inputs) -> GroupSheet | None:
    """Add both sheets, if the study has tests."""
    if not (series := results.shared(all_series)):
        return None
    rows = pd.concat([own.rows for own in series.values()])
    rows = rows[~rows["repeats"]]
    order = [rows.groupby(_GROUP[:depth], sort=False).ngroup() for depth in (3, 2, 1)]
    rows = rows.iloc[np.lexsort(order)]
    sheet = book.sheet("specimens", "The tests, group by group.", len(rows))
    for name in (*_GROUP, "specimen"):
        sheet.label(name, rows[name])
    meaning = "Test ÷ predicted, or the strength. Blank if it is excluded."
    value = sheet.step("x", _values(inputs.sheets["tests"], rows), meaning)
    log = sheet.step("ln x", ln(value), "Its logarithm.")

    groups = pd.DataFrame(_groups(rows))
    span, own = (groups["start"], groups["end"]), np.arange(len(groups))
    sheet = book.sheet("groups", "The statistics of each group of tests.", len(groups))
    for name in _GROUP:
        sheet.label(name, groups[name].mask((groups["sizes"] > 0) & (name == "size"), "all sizes"))
    x = value.spans(*span)
    n = sheet.step("n", x.count(), "The number of results.", 0)
    mean = sheet.step("mean", x.reduced("AVERAGE", np.mean, 1), "Their mean.", 4)
    sd = x.reduced("STDEV", lambda own: float(own.std(ddof=1)), 2)
    cov = sheet.step("V", sd / mean, "Their CoV, with the divisor n − 1.", 4)
    squares = log.spans(*span).reduced("DEVSQ", lambda own: float(own.var()) * len(own), 1)
    squares = sheet.step("SS", squares, "The sum of squares of ln x about its mean.", 5)
    is_pool, sizes = (
        (groups["sizes"] > 0).to_numpy(),
        (own + (groups["sizes"] > 0), own + 1 + groups["sizes"]),
    )
    within, k = squares.spans(*sizes).sum(), squares.spans(*sizes).count()
    F = (squares - within) / (k - 1) / (within / (n - k))
    tested = call("FDIST", lambda F, a, b: fdtrc(a, b, F), F, k - 1, n - k)
    p = if_(every(within < 1e-20, squares > 1e-20, n > k), 0, tested)
    p = sheet.step("p", choose(is_pool, p, BLANK), "The p-value of the analysis of variance.", 4)
    pools = any_of(n.spans(*sizes).max() < FEWEST_TESTS, if_error(p + 0, 1) >= POOLING_LEVEL)
    pooled = sheet.step(
        "pooled", choose(is_pool, pools, FALSE), "Whether its sizes are taken together."
    )
    pool = np.maximum.accumulate(np.where(is_pool, own, 0))
    stands = choose(is_pool, pooled, choose(groups["pooled"], negated(pooled[pool]), n >= 0))
    counts = sheet.step("counts", every(stands, n >= FEWEST_TESTS), "Whether φ must hold for it.")
    found, constant = _nominals(results, groups, mean, cov, x.min())
    nominal = sheet.step("nominal", found, "What its bias is relative to.", 4, constant=constant)
    bias = sheet.step("bias", mean / nominal, "The mean ÷ that.", 4)
    return GroupSheet(groups[_GROUP], bias, cov, nominal, counts)
