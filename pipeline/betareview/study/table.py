"""An input table once read: typed values that remember where they were typed."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from betareview.errors import Problem, suggest
from betareview.study import limits
from betareview.study.schema import PROVENANCE, TableSpec

LIBRARY_FOLDER = "library/"
"""What the place of a library's row starts with."""

Record = Mapping[Any, Any]
"""One row of a table, as pandas gives it: column → value."""


@dataclass(frozen=True)
class Reading:
    """How a table's file was understood.

    Attributes:
        header_row: As Excel numbers it; 0 if the table has no file.
        columns: Each header that is read, with the column that it is read as.
        ignored: The other headers.
        rows_filtered: How many of the rows left out were so by the settings.
    """

    header_row: int = 0
    columns: tuple[tuple[str, str], ...] = ()
    ignored: tuple[str, ...] = ()
    rows_read: int = 0
    rows_left_out: int = 0
    rows_filtered: int = 0


@dataclass(frozen=True)
class Table:
    """The rows of one table. An optional table that is absent has none.

    Attributes:
        spec: What the table is.
        file: Where it was looked for: ``actions.csv``, or ``tables.xlsx, sheet Actions``.
        rows: Every column of the spec, given or not, indexed from 0.
        per_action: The action columns, under the actions' own names, with the same index.
        places: For each row, its ``file`` and its ``row`` there. Library rows name the library.
        units: Column → the unit in its header, where it has one.
        unreadable: Whether a fault has been reported that makes further checks of it noise.
    """

    spec: TableSpec
    file: str
    rows: pd.DataFrame
    per_action: pd.DataFrame
    places: pd.DataFrame
    units: Mapping[str, str] = field(default_factory=dict)
    unreadable: bool = False

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def whole(self) -> pd.DataFrame:
        """The named columns, then those of the actions."""
        return pd.concat([self.rows, self.per_action], axis=1)

    @property
    def borrowed(self) -> "pd.Series[bool]":
        """Which rows come from the library."""
        return self.places["file"].astype(str).str.startswith(LIBRARY_FOLDER)

    def where(self, column: str, name: str) -> pd.DataFrame:
        """Return the rows that have a name in a column."""
        return self.rows[self.rows[column] == name]

    def names(self, column: str) -> list[str]:
        """Return the distinct names in a column, in the order they first appear."""
        return [name for name in self.rows[column].unique() if name]

    def problem(
        self, index: int, column: str | None, fault: str, cure: str, *, warning: bool = False
    ) -> Problem:
        """Return a problem located at one row of ``rows``."""
        place = self.places.iloc[index]
        return Problem(place["file"], fault, cure, int(place["row"]), column, warning)

    def problems(
        self,
        faulty: "pd.Series[bool] | np.ndarray",
        column: str | None,
        fault: str,
        cure: str,
        *,
        warning: bool = False,
    ) -> Iterator[Problem]:
        """Yield the same problem for each faulty row; past the first few, count the rest."""
        indices = np.flatnonzero(faulty)
        if len(indices) > 1:  # one typed row may stand for many
            indices = indices[~self.places.iloc[indices].duplicated().to_numpy()]
        for index in indices[: limits.ROWS_NAMED]:
            yield self.problem(index, column, fault, cure, warning=warning)
        if (rest := len(indices) - limits.ROWS_NAMED) > 0:
            fault = f"The same holds for {rest:,} further rows."
            yield Problem(self.file, fault, cure, column=column, warning=warning)

    def unknown_names(
        self, column: str, known: Iterable[str], where: str, *, warning: bool = False
    ) -> Iterator[Problem]:
        """Yield a problem for each name in a column that the table ``where`` does not define."""
        choices = dict.fromkeys(known)
        unknown = [name for name in self.names(column) if name not in choices]
        for name in unknown[: limits.ROWS_NAMED]:
            fault = f"'{name}' is not in {where}."
            yield from self.problems(
                self.rows[column] == name, column, fault, suggest(name, choices), warning=warning
            )


def provenance_last(rows: pd.DataFrame) -> pd.DataFrame:
    """Return rows with their values before their sources."""
    return rows[[*rows.columns.drop(list(PROVENANCE)), *PROVENANCE]]


def without_blank_columns(rows: pd.DataFrame) -> pd.DataFrame:
    """Return rows with only the columns in which one of them has a value."""
    return rows.loc[:, (rows.notna() & (rows.astype(str) != "")).any()]
