"""The result tables of a study, each computed when it is first asked for."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeVar, cast

import pandas as pd

from betareview.study.model import Study

T = TypeVar("T")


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
        in_report: Returns it as a report holds it, if a report adds checks that it alone skips.
    """

    name: str
    title: str
    compute: Callable[["Results"], pd.DataFrame]
    applies: Callable[[Study], bool] = _always
    in_report: Callable[["Results"], pd.DataFrame] | None = None


def tables_of(study: Study, analysis: str) -> list[ResultTable]:
    """Return the result tables that one analysis gives for a study."""
    tables = import_module(f"betareview.analyses.{analysis}").TABLES
    return [table for table in tables if table.applies(study)]


class Results(Mapping[str, pd.DataFrame]):
    """Name → result table. Tables in ``known`` are taken as they are."""

    def __init__(self, study: Study, known: Mapping[str, pd.DataFrame] | None = None) -> None:
        self.study = study
        self._frames = dict(known or {})
        self._shared: dict[Callable[..., Any], Any] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._frames:
            table = next((table for table in self._tables() if table.name == name), None)
            if table is None:
                raise KeyError(name)
            self._frames[name] = table.compute(self)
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

    def _tables(self) -> Iterator[ResultTable]:
        # Lazily, so that one table does not pay for the imports of every analysis.
        for analysis in self.study.analyses:
            yield from tables_of(self.study, analysis)
