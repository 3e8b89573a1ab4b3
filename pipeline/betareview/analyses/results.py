"""The result tables of a study, each computed when it is first asked for."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar, cast

import pandas as pd

from betareview.declaration import CellType, ResultColumn
from betareview.study.model import Study
from betareview.study.settings import ANALYSES

T = TypeVar("T")

_DTYPES = {
    CellType.TEXT: "str",
    CellType.NUMBER: "float64",
    CellType.INTEGER: "Int64",
    CellType.FLAG: "boolean",
}


def _always(_: Study) -> bool:
    return True


@dataclass(frozen=True)
class Pieces:
    """A table that is the rows of independent pieces, which may run as separate jobs.

    The number of pieces follows from the study alone, never from the machine.
    """

    count: Callable[[Study], int]
    compute: Callable[["Results", int], pd.DataFrame]

    def __call__(self, results: "Results") -> pd.DataFrame:
        pieces = [self.compute(results, index) for index in range(self.count(results.study))]
        return pd.concat(pieces, ignore_index=True)


@dataclass(frozen=True)
class ResultTable:
    """One result table. Each module of ``analyses`` lists its own in ``TABLES``.

    Attributes:
        name: As in ``betareview table STUDY NAME`` and ``results/NAME.csv``.
        title: One line on what it holds.
        compute: Returns it, indexed from 0, with columns of numbers, text, or yes and no.
        applies: Whether a study has it.
        key: The columns whose values together tell one row from another.
        columns: Its columns, in their order.
        further: What its further columns hold, if the study names some: one for each action, say.
        selection: Whether its rows are only a choice, such as the governing situations. Another
            choice by a later release is not another result.
        may_refuse: Whether computing it can find a fault in the input, so that ``check`` must.
    """

    name: str
    title: str
    compute: Callable[["Results"], pd.DataFrame]
    applies: Callable[[Study], bool] = _always
    _: KW_ONLY
    key: tuple[str, ...] = ()
    columns: tuple[ResultColumn, ...] = ()
    further: ResultColumn | None = None
    selection: bool = False
    may_refuse: bool = False

    def column(self, name: str) -> ResultColumn | None:
        """Return the declaration that a column falls under, if any."""
        return next((column for column in self.columns if column.name == name), self.further)

    def frame(self, rows: pd.DataFrame | Iterable[Mapping[str, object]]) -> pd.DataFrame:
        """Return rows in the declared columns and types, even if there are no rows."""
        types = {column.name: _DTYPES[column.type] for column in self.columns}
        given = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
        return given.reindex(columns=list(types)).astype(types).reset_index(drop=True)


def module_of(analysis: str) -> ModuleType:
    """Return an analysis: its ``TABLES`` and, if it raises any, its ``doubts(results)``."""
    return import_module(f"betareview.analyses.{analysis}")


def declared_tables() -> dict[str, tuple[ResultTable, ...]]:
    """Return every result table that a study can have, by analysis."""
    return {analysis: module_of(analysis).TABLES for analysis in ANALYSES}


def declared_table(name: str) -> ResultTable | None:
    """Return the declaration of a result table, if there is one of that name."""
    tables = (table for analysis in ANALYSES for table in module_of(analysis).TABLES)
    return next((table for table in tables if table.name == name), None)


def tables_of(study: Study, analysis: str) -> list[ResultTable]:
    """Return the result tables that one analysis gives for a study."""
    return [table for table in module_of(analysis).TABLES if table.applies(study)]


def all_tables(study: Study) -> Iterator[ResultTable]:
    """Yield a study's result tables, importing each analysis only when its turn comes."""
    for analysis in study.analyses:
        yield from tables_of(study, analysis)


class Results(Mapping[str, pd.DataFrame]):
    """Name → result table. One that is in ``known`` is read from there when asked for."""

    def __init__(self, study: Study, known: Mapping[str, pd.DataFrame] | None = None) -> None:
        self.study = study
        self._known = known or {}
        self._frames: dict[str, pd.DataFrame] = {}
        self._declared: dict[str, list[ResultTable]] = {}
        self._shared: dict[Callable[..., Any], Any] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._frames:
            known = name in self._known
            self._frames[name] = self._known[name] if known else self.table(name).compute(self)
        return self._frames[name]

    def __contains__(self, name: object) -> bool:
        return any(table.name == name for table in self._tables())

    def __iter__(self) -> Iterator[str]:
        return (table.name for table in self._tables())

    def __len__(self) -> int:
        return sum(1 for _ in self._tables())

    def shared(self, work: Callable[["Results"], T]) -> T:
        """Return ``work(self)``, doing it once however many tables need it."""
        if work not in self._shared:
            self._shared[work] = work(self)
        return cast("T", self._shared[work])

    def table(self, name: str) -> ResultTable:
        """Return the declaration of one table, or raise ``KeyError``."""
        for table in self._tables():
            if table.name == name:
                return table
        raise KeyError(name)

    def _tables(self) -> Iterator[ResultTable]:
        for analysis in self.study.analyses:
            if analysis not in self._declared:
                self._declared[analysis] = tables_of(self.study, analysis)
            yield from self._declared[analysis]
