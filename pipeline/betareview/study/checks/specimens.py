"""The problems of the table ``tests``."""

from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches

import numpy as np
import pandas as pd

from betareview.doubts.submissions import GROUP_NOT_STATED, SPECIMEN_REPEATED, TESTS_UNUSED
from betareview.errors import Problem
from betareview.study import limits
from betareview.study.inputs.verification import (
    resistance_options,
    tested_resistances,
    tests_of,
    used_resistances,
)
from betareview.study.model import Study
from betareview.study.reading.grid import rows_in_words
from betareview.study.reading.header_checks import MISREAD, listed
from betareview.study.reading.text import squash
from betareview.study.reading.units import same_unit
from betareview.study.settings import setting_problem
from betareview.study.specimens import FEWEST_TESTS, NO_REASON, NOT_STATED
from betareview.study.table import Table

_NEAR = 0.8
_ROUNDED_RATIO = 0.011  # a ratio printed to two decimals, from results of three figures
_SHORTEST_PASTE = 3


def check_tests(study: Study) -> Iterator[Problem]:
    """Yield every problem of the test results."""
    table = study.tables["tests"]
    yield from _check_owners(study, table)
    for name in tested_resistances(study):
        rows = tests_of(study, name)
        yield from _check_exclusions(table, rows)
        yield from _check_repeats(table, name, rows)
        rows = rows[rows["counts"]]
        yield from _check_count(table, name, rows)
        yield from _check_predictions(study, name, rows)
        yield from _check_unit(study, name)
        yield from _check_groups(table, name, rows)


def _among(table: Table, rows: pd.DataFrame) -> np.ndarray:
    return table.rows.index.isin(rows.index)


def _check_owners(study: Study, table: Table) -> Iterator[Problem]:
    """Tests under a mistyped name would leave their part out of the model that was meant."""
    named, used = table.names("resistance"), used_resistances(study)
    if len(table) and not named:
        fault = "The tests name no resistance, and the products have several."
        cure = "Add the column, or give its value under tables.tests.values in study.yaml."
        yield Problem(table.file, fault, cure, column="resistance")
        return
    cure = "Give every row its resistance."
    yield from table.problems(table.rows["resistance"] == "", "resistance", "It is blank.", cure)
    for name in [name for name in named if name not in used][: limits.ROWS_NAMED]:
        own = table.where("resistance", name)
        fault = f"No product uses '{name}', so its {len(own):,} tests are not counted."
        cure = "To count them, add a product with that resistance."
        problem = table.problem(own.index[0], "resistance", fault, cure, warning=True)
        near = [other for other in used if squash(other) == squash(name)]
        misspelt = bool(near)
        near = near or get_close_matches(name, used, n=1, cutoff=_NEAR)
        if near:
            problem = replace(problem, cure=f"Did you mean '{near[0]}'?")
        if misspelt:
            yield replace(problem, warning=False)
        elif near and (near[0] not in named or len(own) < FEWEST_TESTS):
            yield TESTS_UNUSED.of(name, problem, could_turn_verdict=True)
        else:
            yield replace(problem, cure=cure)


def _check_exclusions(table: Table, rows: pd.DataFrame) -> Iterator[Problem]:
    yield from table.problems(
        _among(table, rows[rows["excluded"].str.casefold().isin(NO_REASON)]),
        "excluded",
        "A result is left out only for a reason, which the report prints.",
        "Say in this cell what went wrong with the test, or clear it.",
    )


def _check_count(table: Table, name: str, rows: pd.DataFrame) -> Iterator[Problem]:
    apart = ["mode"] if rows["is_ratio"].any() else ["size", "mode"]
    if len(rows) and rows.groupby(apart).size().max() >= FEWEST_TESTS:
        return
    grouped = len(rows) >= FEWEST_TESTS
    of_one = f" of one {' and '.join(apart)}" if grouped else ""
    fault = f"'{name}' has too few results{of_one} to estimate a CoV from."
    cure = f"Give at least {FEWEST_TESTS}, or give its bias and cov in resistances."
    if grouped and "size" in apart:
        cure += " Sizes can be pooled if each test has its prediction."
    problem = table.problem(table.where("resistance", name).index[0], "measured", fault, cure)
    yield replace(problem, correction="groups-pooled" if grouped else "")


def _check_predictions(study: Study, name: str, rows: pd.DataFrame) -> Iterator[Problem]:
    table = study.tables["tests"]
    if rows["is_ratio"].any():
        yield from table.problems(
            _among(table, rows[~rows["is_ratio"]]),
            "predicted",
            f"Other tests of '{name}' have a prediction or a ratio.",
            "Give one for every test, or for none.",
        )
    elif len(rows) and resistance_options(study, name).formula:
        fault = f"'{name}' also has a formula, so its tests can measure only that formula's error."
        yield table.problem(rows.index[0], "predicted", fault, "Give each test its prediction.")
    yield from table.problems(
        _among(table, rows[(rows["ratio"] / rows["value"] - 1).abs() > _ROUNDED_RATIO]),
        "ratio",
        "It is not measured ÷ predicted.",
        "Mend one of the three, or leave this column out.",
    )


def _check_unit(study: Study, name: str) -> Iterator[Problem]:
    given, table = resistance_options(study, name).unit, study.tables["tests"]
    rows = tests_of(study, name).query("counts and unit != ''")
    typed = table.units.get("measured", table.units.get("predicted", "".join(rows["unit"][:1])))
    others = [unit for unit in rows["unit"].unique() if not same_unit(unit, typed)]
    if others and not rows["is_ratio"].all() and not table.units:
        fault, cure = f"Other results of '{name}' are in {typed}.", "Give them all in one unit."
        for problem in table.problems(
            _among(table, rows[rows["unit"].isin(others)]), "unit", fault, cure
        ):
            yield replace(problem, correction=MISREAD)
    if given and typed and not same_unit(given, typed):
        fault = f"It is {given}, but the results in {table.file} are in {typed}."
        cure = f"Units are not converted: give the results in {given}, or make this {typed}."
        problem = setting_problem(f"verification.resistances.{name}.unit", fault, cure)
        yield replace(problem, correction=MISREAD)


def _check_groups(table: Table, name: str, rows: pd.DataFrame) -> Iterator[Problem]:
    for column in ("size", "mode"):
        typed = table.rows.loc[rows.index, column].str.casefold()
        blank = rows[(rows[column] == NOT_STATED) & (typed != NOT_STATED)]
        if len(blank):
            fault = (
                f"Of the tests of '{name}', {len(blank):,} of {len(rows):,} have no {column}. "
                f"They are taken as one {column} of their own."
            )
            cure = f"Give every test its {column}: a blank does not mean 'as above'."
            problem = table.problem(blank.index[0], column, fault, cure)
            yield GROUP_NOT_STATED.of(f"{name}, {column}", problem, could_turn_verdict=True)


def _check_repeats(table: Table, name: str, rows: pd.DataFrame) -> Iterator[Problem]:
    if (repeats := rows[rows["repeats"]]).size:
        numbers = rows_in_words(table.places.loc[repeats.index, "row"].tolist())
        fault = (
            f"Specimens of '{name}' stand twice with the same result, and count once: "
            f"{listed(list(repeats['specimen'].unique()))}, in {numbers}."
        )
        problem = table.problem(repeats.index[0], "specimen", fault, SPECIMEN_REPEATED.cure)
        yield SPECIMEN_REPEATED.of(
            name, replace(problem, correction=MISREAD), could_turn_verdict=True
        )
    rows = rows[rows["counts"]]
    labelled = rows.assign(label=rows["specimen"].str.casefold())[rows["specimen"] != ""]
    # Laboratories number their specimens alike, so a label is its source's, size's and mode's.
    again = labelled.duplicated(["label", "source", "size", "mode"])
    again |= labelled.duplicated(["label", "measured", "ratio"])
    if len(suspect := labelled.index[again].union(_pasted(rows))):
        numbers = rows_in_words(table.places.loc[suspect, "row"].tolist())
        fault = (
            f"Tests of '{name}' repeat an earlier label or run of results, and each counts as a "
            f"specimen: {numbers}."
        )
        cure = "Keep one row for each specimen, or give each a label of its own."
        problem = table.problem(suspect[0], "specimen", fault, cure)
        yield SPECIMEN_REPEATED.of(name, problem, could_turn_verdict=True)


def _pasted(rows: pd.DataFrame) -> "pd.Index[int]":
    """Return the rows that repeat an earlier run of different results, as a second paste does."""
    runs = pd.concat([rows["value"].shift(-step) for step in range(_SHORTEST_PASTE)], axis=1)
    # Coarse readings repeat by chance, so they are left alone.
    if 3 * rows["value"].nunique() < len(rows) or rows["value"].duplicated().mean() < 0.1:
        return rows.index[:0]
    starts = np.flatnonzero(runs.duplicated() & (runs.nunique(axis=1) == _SHORTEST_PASTE))
    repeated = np.unique(np.add.outer(starts, np.arange(_SHORTEST_PASTE)))
    return rows.index[repeated if 2 * len(repeated) >= rows["value"].duplicated().sum() else []]
