"""One value of a result table, named in text: ``beta.beta; situation=Floor; edition=2011``.

The ``published`` table and the placeholders in notes both name their results this way.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from betareview.errors import Refusal, suggest

Value = float | str | bool

_EXAMPLE = "Write it as: beta.beta; situation=Floor; edition=2011"
_SUMMARIES = ("min", "max", "mean")
_MOST_DIGITS = 15
# A semicolon starts a condition only if "name=" follows, so a name may hold one.
_NEXT_CONDITION = re.compile(r";(?=\s*\w+\s*=)")


class BadLookup(Refusal):
    """The text does not name exactly one value."""


@dataclass(frozen=True)
class Lookup:
    """Where a value is.

    Attributes:
        table: The result table.
        column: The column that holds the value.
        where: Pairs of a column and the value it has in the row that is meant.
        take: ``min``, ``max`` or ``mean`` of all matching rows; blank if just one is meant.
        digits: The decimals to print, if not the usual number.
    """

    table: str
    column: str
    where: tuple[tuple[str, str], ...] = ()
    take: str = ""
    digits: int | None = None

    @classmethod
    def parse(cls, text: str) -> Self:
        """Return the lookup that a text names."""
        head, *conditions = _NEXT_CONDITION.split(" ".join(text.split()))
        name = re.fullmatch(r"(\w+)\.(\w+)", head.strip())
        if name is None:
            raise BadLookup(f"'{head.strip()}' is not a result table and a column.", _EXAMPLE)
        where = {}
        for condition in conditions:
            column, _, value = condition.partition("=")
            where[column.strip()] = value.strip()
        take, digits = where.pop("take", ""), where.pop("digits", None)
        if take and take not in _SUMMARIES:
            raise BadLookup(f"'{take}' cannot be taken.", suggest(take, _SUMMARIES))
        if digits not in (None, *map(str, range(_MOST_DIGITS + 1))):
            raise BadLookup(f"'{digits}' is not a number of digits.", f"Use 0 to {_MOST_DIGITS}.")
        return cls(name[1], name[2], tuple(where.items()), take, int(digits) if digits else None)

    def find(self, results: Mapping[str, pd.DataFrame]) -> Value:
        """Return the value, which is NaN if it is missing."""
        rows = self.rows(results)
        cells = rows[self.column]
        if self.take:
            if not pd.api.types.is_numeric_dtype(cells):
                raise BadLookup(f"'{self.column}' does not hold numbers.", "Remove 'take'.")
            return float(cells.astype(float).agg(self.take, skipna=False))
        if cells.nunique(dropna=False) > 1:
            varying = [name for name in rows if name != self.column and rows[name].nunique() > 1]
            raise BadLookup(
                f"{len(rows):,} rows of '{self.table}' match.",
                f"Add '; {varying[0]}=…' to choose one." if varying else "Add '; take=min'.",
            )
        value = cells.iloc[0]
        if isinstance(value, bool | np.bool_):
            return bool(value)
        return value if isinstance(value, str) else float("nan" if pd.isna(value) else value)

    def rows(self, results: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
        """Return the matching rows; those of the first method, unless a method is named."""
        if self.table not in results:
            fault = f"This study has no result table '{self.table}'."
            raise BadLookup(fault, suggest(self.table, results))
        rows = results[self.table]
        for column in (self.column, *dict(self.where)):
            if column not in rows:
                fault = f"'{self.table}' has no column '{column}'."
                raise BadLookup(fault, suggest(column, rows.columns))
        for column, value in self.where:
            matching = rows[_equals(rows[column], value)]
            if matching.empty:
                fault = f"No matching row of '{self.table}' has the {column} '{value}'."
                raise BadLookup(fault, suggest(value, map(str, rows[column].unique()[:1000])))
            rows = matching
        if rows.empty:
            raise BadLookup(f"'{self.table}' has no rows in this study.", "Name another result.")
        return rows[rows["method"] == rows["method"].iloc[0]] if "method" in rows else rows


def _equals(cells: "pd.Series[str]", text: str) -> np.ndarray:
    if pd.api.types.is_bool_dtype(cells):
        return (cells.astype(str).str.lower() == text.lower()).to_numpy(dtype=bool)
    if not pd.api.types.is_numeric_dtype(cells):
        return (cells == text).to_numpy(dtype=bool)
    try:
        return np.isclose(cells.to_numpy(dtype=float), float(text), rtol=1e-9, atol=0)
    except ValueError:
        return np.zeros(len(cells), dtype=bool)
