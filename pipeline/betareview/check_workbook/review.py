"""The sheets of a review, from its inputs to its scorecard."""

from collections.abc import Iterator
from dataclasses import fields

import numpy as np
import pandas as pd

from betareview import methods
from betareview.analyses.results import Results
from betareview.analyses.review.indices import first_method
from betareview.analyses.review.inputs import inputs_of
from betareview.analyses.review.points import Indexed, Points, points_of, reported_indices
from betareview.check_workbook.curves import curve_sheets
from betareview.check_workbook.design import Block, design_sheet
from betareview.check_workbook.inputs import Inputs
from betareview.check_workbook.load_cases import AllCases, case_sheet
from betareview.check_workbook.models import model_sheet
from betareview.check_workbook.scorecard import Listed, scorecard
from betareview.check_workbook.sheets import Book, Plot, runs
from betareview.check_workbook.terms import BLANK, Formulas, choose
from betareview.check_workbook.verdicts import PointRows, WorkingSheets, point_sheet
from betareview.reliability.arrays import Indices
from betareview.standards.assess import EXACT_BETA
from betareview.study.inputs.mixes import mix_ranges
from betareview.study.model import Study

MOST_SITUATIONS = 5_000
GOVERNING = 500
"""How many situations the workbook has, of a study with more than ``MOST_SITUATIONS``."""

_MOST_PLOTTED = 8  # editions


def covered_situations(results: Results) -> Indices | None:
    """Return the situations with least margin, member by member in turn; None for all."""
    portfolio = inputs_of(results).portfolio
    if len(portfolio) <= MOST_SITUATIONS:
        return None
    lowest = np.fmin(first_method(results, "beta"), first_method(results, "exact_beta"))
    margin = np.nan_to_num(lowest - np.nan_to_num(first_method(results, "target")), nan=-np.inf)
    ranks = pd.DataFrame(margin).groupby(portfolio.member).rank(method="first").min(axis=1)
    count = max(GOVERNING, int((ranks == 1).sum()))
    return np.sort(np.argsort(ranks.to_numpy(), kind="stable")[: min(count, MOST_SITUATIONS)])


def _taken(found: Indexed, rows: Indices) -> Indexed:
    return Indexed(*(getattr(found, field.name)[rows] for field in fields(Indexed)))


def _points(results: Results, covered: Indices | None) -> Points:
    review, known = inputs_of(results), reported_indices(results)
    if covered is None:
        return points_of(results.study, review, known)
    own = dict.fromkeys(known, np.arange(len(covered)))
    found = {name: _taken(indexed, covered) for name, indexed in known.items()}
    return Points("", 0, review.take(covered), len(covered), own, found)


def _blocks(points: Points, source: Indices) -> Iterator[tuple[Block, Indexed]]:
    start, portfolio = 0, points.inputs.portfolio
    appearance = pd.factorize(portfolio.member)[0]
    for name, own in points.own.items():
        order = np.lexsort((appearance[own], own >= points.situations))
        rows, is_kink = own[order], own[order] >= points.situations
        typed = np.where(is_kink, -1, source[np.minimum(rows, len(source) - 1)])
        block = Block(points.inputs.editions[name], portfolio.take(rows), typed, start)
        yield block, _taken(points.found[name], order)
        start += len(rows)


def _listed(
    book: Book,
    results: Results,
    work: WorkingSheets,
    blocks: list[Block],
    found: list[Indexed],
    *,
    kinks: bool,
) -> Listed | None:
    """Add the sheet of the situations, or of the kinks if there are any."""
    source = np.concatenate([block.source for block in blocks])
    if not len(rows := np.flatnonzero((source < 0) == kinks)):
        return None

    def gathered(pieces: Iterator[np.ndarray]) -> np.ndarray:
        return np.asarray(np.concatenate(list(pieces))[rows])

    keys = pd.DataFrame(
        {
            "situation": gathered(block.portfolio.situations for block in blocks),
            "edition": gathered(np.full(len(b.rows), b.edition.name, object) for b in blocks),
            "resistance": gathered(block.portfolio.resistance_names for block in blocks),
            "limit_state": gathered(block.portfolio.limit_states for block in blocks),
        }
    )
    name, about = (
        ("kinks", "β where the governing combination changes.")
        if kinks
        else ("beta", "β and the verdict of each situation.")
    )
    sheet = book.sheet(name, about, len(rows))
    for column in ("situation", "edition"):
        sheet.label(column, keys[column])
    reported = Indexed(*(gathered(getattr(own, f.name) for own in found) for f in fields(Indexed)))
    typed, is_typed = BLANK, np.zeros(len(rows), dtype=bool)
    if "target" in (situations := work.inputs.sheets["situations"]).live and not kinks:
        typed = situations.cells("target", source[rows])
        is_typed = typed.value == reported.target
    table = results["beta"]
    further = {
        method: keys.merge(
            table[table["method"] == method], on=["situation", "edition"], how="left"
        )["beta"].to_numpy()
        for method in work.betas
        if method not in (work.method, EXACT_BETA) and not kinks
    }
    under_ncc = gathered(block.portfolio.under_ncc for block in blocks)
    columns = point_sheet(
        sheet, work, PointRows(rows, under_ncc, typed, is_typed, reported, further)
    )
    book.checks.append(sheet.agreement())
    return Listed(sheet, columns, keys.drop(columns="situation"), rows)


def _weights(
    work: WorkingSheets, blocks: list[Block], listed: Listed, baseline: str
) -> tuple[Formulas, Formulas]:
    """Return each situation's weight, and its R_n ÷ the baseline's less 1."""
    source = np.concatenate([block.source for block in blocks])[listed.rows]
    weight = work.inputs.sheets["situations"].cells("weight", source)
    # A member of no weight still has a mean of its own.
    member = listed.keys.groupby(list(listed.keys), sort=False).ngroup().to_numpy()
    weight = choose(np.bincount(member, weight.value)[member] > 0, weight, 1)
    [first] = (block.rows[~block.is_kink] for block in blocks if block.edition.name == baseline)
    before = work.design.nominal[np.tile(first, len(blocks))]
    return weight, work.design.nominal[listed.rows] / before - 1


def _limits(study: Study, by_curve: list[str], covered: Indices | None) -> Iterator[str]:
    options = study.settings.review
    if by_curve:
        names = " and ".join(
            methods.METHODS[m].label if m in methods.METHODS else m for m in by_curve
        )
        yield (
            f"{names[0].upper()}{names[1:]} β is interpolated on stored curves. It follows a "
            "load factor, φ or the bias of a resistance to within 0.01, while the mean resistance "
            "is from half to twice the report's. After any other change it shows nothing."
        )
    if options.methods[0] == methods.SIMULATION:
        yield "β by simulation is a constant, which shows only while its inputs are the report's."
    yield "A situation shows no β if an action starts or stops acting in it, or changes direction."
    yield "A target that is looked up or converted is a constant."
    if covered is not None:
        yield (
            f"The study has more than {MOST_SITUATIONS:,} situations, so only the {len(covered):,} "
            "that govern are here, without the kinks between them. After a change, others may."
        )
    elif mix_ranges(study):
        yield (
            "The kinks in a range of load mixes are where the report found them. A change of load "
            "factor moves them, so a member's least β may then be lower than is shown."
        )
    if len(options.targets) > 1:
        yield "Only the first scheme of targets is worked."


def review_sheets(book: Book, results: Results, inputs: Inputs, covered: Indices | None) -> None:
    """Add the sheets."""
    study, points = results.study, _points(results, covered)
    review = points.inputs
    source = np.arange(points.situations) if covered is None else covered
    blocks, found = map(list, zip(*_blocks(points, source), strict=True))
    models = model_sheet(book, study, inputs, review)
    design, cases = design_sheet(book, study, inputs, models, blocks), AllCases.of(blocks)
    closed = [method for method in review.methods if method in methods.BY_MOMENTS]
    betas, holds = case_sheet(book, cases, design, models, closed)
    by_curve: list[str] = [
        m
        for m in methods.BY_DESIGN_POINT
        if m == review.method or (m == methods.FORM and m in review.methods)
    ]
    by_curve += [EXACT_BETA] * (review.exact_check or review.method in methods.EXACT)
    betas |= curve_sheets(book, cases, design, holds, by_curve, review.seed) if by_curve else {}
    work = WorkingSheets(inputs, design, cases, betas, review.method, review.exact_check)
    sheets = (_listed(book, results, work, blocks, found, kinks=kinks) for kinks in (False, True))
    lists = [listed for listed in sheets if listed]

    members = results["members"]
    members = members[members["scheme"] == members["scheme"].iloc[0]]
    members = lists[0].keys.drop_duplicates().merge(members)
    weights = _weights(work, blocks, lists[0], review.baseline.name) if covered is None else None
    scorecard(book, members, review.baseline.name, lists, design, weights)
    book.limits += _limits(study, by_curve, covered)

    editions, columns = lists[0].keys["edition"].to_numpy(), lists[0].columns
    spans = list(zip(*runs(editions), strict=True))[:_MOST_PLOTTED]
    series = [(editions[a], None, columns.beta.spans(a, b)) for a, b in spans]
    if np.isfinite(columns.target.value).all():
        series.append(("Target", None, columns.target.spans(*spans[0])))
    book.plots.append(
        Plot("β of each situation", "Situation, as listed on the sheet beta", "β", series)
    )
