"""The situations of a study: those that are typed, and then those that ``load_mixes`` gives."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from betareview.errors import Problem
from betareview.reliability.arrays import Array
from betareview.study.mixes.parse import parse_mixes
from betareview.study.mixes.row import LoadMix, bare, settings_of
from betareview.study.reading.units import same_unit
from betareview.study.table import Table


def with_mixes(
    tables: Mapping[str, Table], known: Iterable[Problem]
) -> tuple[dict[str, Table], list[Problem]]:
    """Return the tables with the generated rows among ``situations``, and any problems.

    A row with one of the ``known`` faults is left out, since a refused cell reads as blank.
    """
    table, typed, resistances = tables["load_mixes"], tables["situations"], tables["resistances"]
    mixes: list[LoadMix] = []
    problems = list(_other_units(table, typed))
    if len(resistances) and not (table.unreadable or resistances.unreadable):
        skipped = {p.row for p in known if p.file == table.file and p.row and not p.warning}
        mixes, found = parse_mixes(table, resistances.names("resistance"), skipped)
        problems += found
    if not mixes:
        return {**tables, "situations": replace(typed, unreadable=True)}, problems
    cells = [mix.completed(mix.grid) for mix in mixes]
    problems += _repeated_rows(table)
    for mix, values in zip(mixes, cells, strict=True):
        problems += [*_short_ranges(table, mix), *_changes_of_sign(table, mix, values)]
    situations = _joined(typed, _generated(table, mixes, cells), tables["actions"].names("action"))
    return {**tables, "situations": situations}, problems


def _generated(
    table: Table, mixes: Sequence[LoadMix], cells: Sequence[Mapping[str, Array]]
) -> Table:
    """Return a row for each situation, which keeps the place of the row that gave it."""
    sizes = [len(mix.resistances) * mix.points for mix in mixes]
    source = np.repeat([mix.index for mix in mixes], sizes)
    effects = {
        action: np.concatenate(
            [np.tile(own[action], len(m.resistances)) for m, own in zip(mixes, cells, strict=True)]
        )
        for action in table.per_action.columns
    }
    titles = [
        table.rows["mix"].iloc[mix.index] or _title(own, effects)
        for mix, own in zip(mixes, cells, strict=True)
    ]
    rows = table.rows.iloc[source].reset_index(drop=True)
    rows = rows.assign(
        situation=[name for pair in zip(mixes, titles, strict=True) for name in _names(*pair)],
        resistance=[name for m in mixes for name in m.resistances for _ in range(m.points)],
        mix=np.repeat(np.array(titles, dtype=object), sizes).tolist(),
        weight=rows["weight"] / np.repeat([mix.points for mix in mixes], sizes),
    )
    return replace(
        table,
        rows=rows,
        per_action=pd.DataFrame(effects, index=rows.index),
        places=table.places.iloc[source].reset_index(drop=True),
    )


def _title(cells: Mapping[str, Array], actions: Iterable[str]) -> str:
    """Name a mix by the actions in it: G + Q, or W − G where G opposes."""
    adverse = [action for action in actions if (cells[action] > 0).any()]
    opposing = [action for action in actions if action not in adverse and cells[action].any()]
    return " − ".join([" + ".join(adverse), *opposing]).strip() or "no action"


def _names(mix: LoadMix, title: str) -> Iterator[str]:
    settings = (settings_of(column, mix.values[column].tolist()) for column in mix.varying)
    return map(", ".join, product(mix.resistances, [title], *settings))


def _joined(typed: Table, generated: Table, actions: Sequence[str]) -> Table:
    def stacked(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
        return pd.concat([first, second], ignore_index=True) if len(first) else second

    rows = stacked(typed.rows, generated.rows[typed.rows.columns])
    effects = stacked(typed.per_action, generated.per_action).fillna(0.0)
    return replace(
        typed,
        file=typed.file if len(typed) else generated.file,
        rows=rows.assign(situation=_distinct(rows["situation"], len(typed))),
        per_action=effects[[action for action in actions if action in effects]],
        places=stacked(typed.places, generated.places),
        units={**generated.units, **typed.units},
    )


def _distinct(names: "pd.Series[str]", typed: int) -> "pd.Series[str]":
    """Number the generated names that repeat an earlier one: "Beam, Gravity (2)"."""
    repeats = np.flatnonzero(names.duplicated())
    if not len(repeats := repeats[repeats >= typed]):
        return names
    listed, taken = names.tolist(), set(names)
    seen: Counter[str] = Counter()
    for index in repeats:
        name = listed[index]
        while listed[index] in taken:
            seen[name] += 1
            listed[index] = f"{name} ({seen[name] + 1})"
        taken.add(listed[index])
    return pd.Series(listed, dtype=names.dtype)


def _other_units(table: Table, typed: Table) -> Iterator[Problem]:
    own, others = (
        [t.units[a] for a in t.per_action.columns if a in t.units] for t in (table, typed)
    )
    if own and others and len(typed) and not same_unit(own[0], others[0]):
        fault = f"Its effects are in {own[0]}, and those of {typed.file} in {others[0]}."
        yield Problem(table.file, fault, "Units are not converted: give both in one unit.")


def _repeated_rows(table: Table) -> Iterator[Problem]:
    yield from table.problems(
        table.whole.duplicated(),
        None,
        "The row repeats an earlier one, so its situations count twice.",
        "Delete it.",
        warning=True,
    )


def _short_ranges(table: Table, mix: LoadMix) -> Iterator[Problem]:
    for column, spans in mix.given.items():
        for span in (span for span in spans if not span.reaches_stop):
            fault = f"The steps end at {span.values()[-1]:g}, so {span.stop:g} is not assessed."
            count = max(round(span.steps), 1) + 1
            cure = f"To reach it, write {span.start:g} to {span.stop:g} in {count} values."
            yield table.problem(mix.index, column, fault, cure, warning=True)


def _changes_of_sign(table: Table, mix: LoadMix, cells: Mapping[str, Array]) -> Iterator[Problem]:
    """1 − Q − W runs below 0 where the shares add to more than 1, which is seldom meant."""
    for action in (action for action in mix.derived if action in table.per_action):
        effect = cells[action]
        if effect.min() < 0 < effect.max():
            fault = (
                f"The formula is negative in {(effect < 0).sum():,} of its {len(effect):,} mixes, "
                f"and there '{bare(action)}' opposes failure."
            )
            cure = "Narrow the ranges; or, if that is meant, give those mixes a row of their own."
            yield table.problem(mix.index, action, fault, cure, warning=True)
