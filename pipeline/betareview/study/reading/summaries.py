"""Rows that sum up other rows, as a laboratory's mean or a load take-down's total does."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from betareview.doubts.reading import SUMMARY_ROW
from betareview.errors import Problem
from betareview.study.reading.grid import Cells, Grid, Mark, filled, rows_in_words
from betareview.study.reading.header_checks import MISREAD
from betareview.study.reading.headers import Header
from betareview.study.reading.looks import marked
from betareview.study.schema import Kind, TableSpec

_TOTAL = r"(?:grand |sub-? ?)?totals?|sum|Σ"
_MEAN = r"mean|average|avg|ave"
_STATISTIC = re.compile(
    rf"(?:.* )?(?:{_MEAN}|{_TOTAL})\b\.?(?:[ :(=].*)?|(?:sample |overall )?"
    r"(?:median|s\.?d|st(?:an)?d?(?:ard)?\.? ?dev(?:iation)?|std|c\.?o\.?v|c\.?v|variance|range|"
    r"coeff?(?:icient|\.)? of variation|min(?:imum)?|max(?:imum)?|count|n|μ|σ|x̄|"
    r"characteristic|char|design|r_?[kd]|5(?:th|%) ?(?:percentile|fractile)?)"
    r"\.?(?: (?:value|result|load|strength|capacity))?(?: ?[:(=%].*)?",
    re.IGNORECASE,
)
_SUM = re.compile(rf"(?:{_TOTAL}|overall)\b.{{0,20}}", re.IGNORECASE)
_SUM_OR_MEAN = re.compile(rf"(?:{_TOTAL}|{_MEAN}|overall)\b.{{0,20}}", re.IGNORECASE)
_LONGEST_LABEL = 40
_MOST_ROWS = 200_000  # beyond this a table was written by a program
_AS_ROUNDED = 0.005


def _labelled(cells: Cells, pattern: re.Pattern[str]) -> NDArray[np.bool_]:
    codes, distinct = pd.factorize(np.array(cells.text.tolist(), dtype=object))
    fits = [len(t) <= _LONGEST_LABEL and bool(pattern.fullmatch(t.strip())) for t in distinct]
    return np.array(fits, dtype=bool)[codes]


def _numbers(cells: Cells) -> NDArray[np.float64]:
    text = pd.Series(cells.text.tolist(), dtype="str").str.replace(",", ".")
    return np.asarray(pd.to_numeric(text, errors="coerce"), dtype=float)


def _adds_up(values: NDArray[np.float64], index: int, start: int) -> bool:
    """Tell whether a number is the sum or the mean of those from a row down to it."""
    above = values[start:index][np.isfinite(values[start:index])]
    found = (above.sum(), above.mean()) if len(above) > 1 and np.ptp(above) else ()
    return bool(np.isclose(values[index], found, rtol=_AS_ROUNDED, atol=0).any())


def _with_those_that_follow(named: NDArray[np.bool_], labels: Cells) -> NDArray[np.bool_]:
    """Where specimens are numbered, a label with no number just below a statistic is another."""
    if not named.any():
        return named
    numbered, found = _labelled(labels, re.compile(r".*\d.*")), named.copy()
    for index in np.flatnonzero(~numbered[1:]) + 1 if 2 * numbered.sum() > (~named).sum() else ():
        found[index] |= found[index - 1]
    return found


def _of_a_sample(body: Grid, headers: Mapping[int, Header], label: str) -> NDArray[np.bool_]:
    """A statistic is named where the specimen's label would be, or in a row that has no label."""
    at = next((at for at, header in headers.items() if header.column.name == label), None)
    found = np.zeros(len(body.numbers), bool)
    unlabelled = ~found if at is None else ~filled(body.columns[at].text)
    for index, cells in enumerate(body.columns):
        if index == at:
            named = _labelled(cells, _STATISTIC)
            found |= _with_those_that_follow(named, cells) if not named.all() else False
        elif unlabelled.any() and (index not in headers or headers[index].column.kind is Kind.NAME):
            named = _labelled(cells, _STATISTIC) & (np.strings.str_len(cells.text) > 1)
            # A whole series may be called "max". Then its name stands in row after row.
            runs_on = (cells.text[1:] == cells.text[:-1]) & named[1:]
            found |= named & unlabelled if not runs_on.any() and not named[0] else False
    return found


def summary_rows(
    body: Grid, headers: Mapping[int, Header], spec: TableSpec
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Return the rows that surely sum up others, and those that only seem to."""
    sure, seeming = np.zeros((2, len(body.numbers)), bool)
    numeric = [at for at, header in headers.items() if header.column.kind is Kind.NUMBER]
    if not numeric or not 2 < len(sure) <= _MOST_ROWS:
        return sure, seeming
    if spec.sample:
        sure = _of_a_sample(body, headers, spec.sample)
        labels = [at for at, header in headers.items() if header.column.name == spec.sample]
        bare = ~filled(body.columns[labels[0]].text) if labels else seeming
        suspect = bare & ~sure if 2 * bare.sum() < len(bare) else seeming
        numeric = [at for at in numeric if headers[at].column.name != "predicted"]
        for at in numeric:
            sure |= marked(body, Mark.SUMMARY, at)
    else:
        names = [body.columns[at] for at, h in headers.items() if h.column.name in spec.key]
        names = [cells for cells in names if np.isnan(cells.values).all()]
        suspect = np.any([seeming, *(_labelled(cells, _SUM_OR_MEAN) for cells in names)], axis=0)
        if 0 < 2 * suspect.sum() <= len(suspect):
            seeming = np.any([_labelled(cells, _SUM) for cells in names], axis=0)
        else:
            suspect = seeming
    columns = [_numbers(body.columns[at]) for at in numeric] if suspect.any() else []
    start = 0
    for index in np.flatnonzero(suspect)[:1_000].tolist():
        given = [values for values in columns if np.nan_to_num(values[index])]
        adding = sum(
            _adds_up(values, index, start) or _adds_up(values, index, 0) for values in given
        )
        if adding and adding == len(given):
            (seeming if spec.sample else sure)[index] = True
            start = index + 1
    return sure, seeming & ~sure


def summary_doubts(
    body: Grid, sure: NDArray[np.bool_], seeming: NDArray[np.bool_], spec: TableSpec
) -> Iterator[Problem]:
    """Yield a doubt that names the rows that were left out, and one for those that were read."""
    if rows := body.numbers[sure].tolist():
        fault = f"In {spec.name}, a mean, total or the like is not read: {rows_in_words(rows)}."
        problem = Problem(body.file, fault, SUMMARY_ROW.cure, rows[0], correction=MISREAD)
        yield SUMMARY_ROW.of(spec.name, problem, could_turn_verdict=False)
    if rows := body.numbers[seeming].tolist():
        fault = (
            f"In {spec.name}, what seems a mean or a total is read as data: {rows_in_words(rows)}."
        )
        problem = Problem(body.file, fault, SUMMARY_ROW.cure, rows[0])
        yield SUMMARY_ROW.of(spec.name, problem, could_turn_verdict=True)
