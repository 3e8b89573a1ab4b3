"""A result table as CSV: full precision, the same on every system, and safe to open in Excel."""

import re
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from pydantic_core import to_json

_ROWS_AT_ONCE = 20_000
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_HARMLESS = re.compile(r"-|[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
# Over a whole column at once, with each cell after a NUL: most need neither quotes nor a guard.
_ANY_SPECIAL = re.compile(r'[",;\t\r\n]|\x00[\s=+\-@＝＋－＠]')


def chunks(frame: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Yield a table in runs of rows whose text is small beside the table."""
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        yield frame.iloc[start : start + _ROWS_AT_ONCE]


def holds_numbers(column: pd.Series) -> bool:
    """Return whether a column's type is a number, rather than text or yes and no."""
    return column.dtype.kind in "fiu"


def number_cells(column: pd.Series) -> list[str]:
    """Return the shortest text that reads back as each number; blank if it is missing."""
    whole = column.dtype.kind != "f"
    values = column.to_numpy(dtype=object if whole else float, na_value=np.nan).tolist()
    # A JSON writer gives the same digits as repr, ten times as fast.
    text = to_json(values, inf_nan_mode="constants").decode()[1:-1]
    return text.replace("NaN", "").replace("Infinity", "inf").split(",")


def cells_by_value(column: pd.Series, write: Callable[[list[object]], list[str]]) -> list[str]:
    """Return a column's cells, writing each distinct value once. A missing one is None."""
    if column.dtype == object:  # of mixed types, where 1 would be taken for True
        return write(column.where(column.notna(), None).tolist())
    codes, values = pd.factorize(column)
    cells: list[str] = np.array(write([*values.tolist(), None]), dtype=object)[codes].tolist()
    return cells


def _field(text: str) -> str:
    if _FORMULA.match(text) and not _HARMLESS.fullmatch(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _text(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    return "" if value is None else str(value)


def _fields(values: list[object]) -> list[str]:
    texts = [value if isinstance(value, str) else _text(value) for value in values]
    return list(map(_field, texts)) if _ANY_SPECIAL.search("\0".join(["", *texts])) else texts


def csv_chunks(frame: pd.DataFrame) -> Iterator[bytes]:
    """Yield a table as UTF-8 CSV. Text that Excel would run as a formula gains an apostrophe."""
    yield (",".join(_fields(list(frame.columns))) + "\n").encode()
    for rows in chunks(frame):
        columns = [
            number_cells(column) if holds_numbers(column) else cells_by_value(column, _fields)
            for _, column in rows.items()
        ]
        yield ("\n".join(map(",".join, zip(*columns, strict=True))) + "\n").encode()
