"""A result table for people: rounded, and in aligned columns."""

import math
from collections.abc import Iterable, Iterator, Sequence

import pandas as pd

from betareview.report.formats import MISSING, beta, fixed, number, probability, significant, yes_no

_FOR_PROGRAMS = ["status_code"]
_GAP = "  "
_INDICES = ("beta", "exact_beta")


def _cells(frame: pd.DataFrame, name: str) -> list[str]:
    column = frame[name]
    if pd.api.types.is_bool_dtype(column):
        return [yes_no(value).lower() for value in column]
    if not pd.api.types.is_numeric_dtype(column):
        return [" ".join(str(value).split()) or MISSING for value in column.fillna("")]
    if name in _INDICES and "target" in frame:  # never rounded across its target
        return list(map(beta, column, frame["target"]))
    if "pf" in name.split("_") and name != "pf_ratio":
        return list(map(probability, column))
    sizes = column[column != 0].abs().dropna()
    if (sizes % 1 == 0).all():
        return list(map(number, column))
    if sizes.between(0.001, 1000).all():
        return [fixed(value, 3) for value in column]
    return [significant(value, 4) for value in column]


def pretty_lines(
    frame: pd.DataFrame, key: Sequence[str] = (), width: float = math.inf
) -> Iterator[str]:
    """Yield the header and each row, without the columns that are blank throughout.

    A table that is wider than ``width`` comes in parts, each with the columns of its ``key``.
    """
    columns = {}
    for name in frame.columns.difference(_FOR_PROGRAMS, sort=False):
        cells = _cells(frame, name)
        if any(cell != MISSING for cell in cells) or not cells:
            room = max(map(len, [name, *cells]))
            pad = str.rjust if pd.api.types.is_numeric_dtype(frame[name]) else str.ljust
            columns[name] = [pad(cell, room) for cell in (name, "-" * room, *cells)]

    def fits(names: Iterable[str]) -> bool:
        return len(_GAP.join(columns[name][0] for name in names)) <= width

    keys, parts = [name for name in columns if name in key], [list(columns)]
    if not fits(columns):
        parts = [list(keys)]
        for name in (name for name in columns if name not in keys):
            if parts[-1] != keys and not fits([*parts[-1], name]):
                parts.append(list(keys))
            parts[-1].append(name)
    for index, part in enumerate(parts):
        yield from [""] * bool(index)
        yield from (
            _GAP.join(row).rstrip() for row in zip(*(columns[name] for name in part), strict=True)
        )
