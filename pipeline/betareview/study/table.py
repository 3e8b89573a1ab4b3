"""An input table once read: typed values that remember where they were typed."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from betareview.errors import Problem, suggest
from betareview.study.schema import TableSpec

_MOST_ROWS_NAMED = 20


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
        for index in indices[:_MOST_ROWS_NAMED]:
            yield self.problem(index, column, fault, cure, warning=warning)
        if (rest := len(indices) - _MOST_ROWS_NAMED) > 0:
            fault = f"The same holds for {rest:,} further rows."
            yield Problem(self.file, fault, cure, column=column, warning=warning)

    def unknown_names(
        self, column: str, known: Iterable[str], where: str, *, warning: bool = False
    ) -> Iterator[Problem]:
        """Yield a problem for each name in a column that the table ``where`` does not define."""
        choices = dict.fromkeys(known)
        unknown = [name for name in self.names(column) if name not in choices]
        for name in unknown[:_MOST_ROWS_NAMED]:
            fault = f"'{name}' is not in {where}."
            yield from self.problems(
                self.rows[column] == name, column, fault, suggest(name, choices), warning=warning
            )
