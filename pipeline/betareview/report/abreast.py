"""Tables with editions side by side, cut into as many as fit across a page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import pandas as pd

from betareview.report.rows import Sourced
from betareview.report.text import names, provenance

T = TypeVar("T")
Record = Mapping[Any, Any]


@dataclass(frozen=True)
class AbreastRow(Sourced, Generic[T]):
    """One row: what it is about, and a cell for each edition."""

    name: str
    detail: str
    cells: tuple[T, ...]


@dataclass(frozen=True)
class Abreast(Generic[T]):
    """One table. ``label`` is that of the whole for the first, which the text refers to."""

    label: str
    titles: tuple[str, ...]
    rows: tuple[AbreastRow[T], ...]
    is_continued: bool


def in_runs(items: Sequence[T], most: int) -> list[Sequence[T]]:
    """Return the items in the fewest runs of about equal length."""
    runs = -(-len(items) // most)
    size = -(-len(items) // runs) if runs else 1
    return [items[start : start + size] for start in range(0, len(items), size)]


def abreast(
    label: str,
    rows: pd.DataFrame,
    editions: Mapping[str, Sequence[str]],
    cell: Callable[[Record], T],
    blank: T,
    most: int,
) -> tuple[Abreast[T], ...]:
    """Return rows with the columns ``name``, ``edition`` and perhaps ``detail``, laid across.

    Args:
        label: Of the first table. Later ones are numbered after it.
        rows: At most one for each name, detail and edition. Their sources are kept.
        editions: Each edition to show → those that it stands for.
        cell: Makes a cell of a row.
        blank: The cell of an edition that has no such row.
        most: How many editions fit across.
    """
    grouped: dict[tuple[str, str], dict[str, Record]] = {}
    for record in rows.to_dict("records"):
        grouped.setdefault((record["name"], record.get("detail", "")), {})[record["edition"]] = (
            record
        )
    return tuple(
        Abreast(
            f"{label}-{index + 1}" if index else label,
            tuple(names(editions[edition], most=3) for edition in run),
            tuple(
                AbreastRow(
                    *key,
                    tuple(cell(own[edition]) if edition in own else blank for edition in run),
                    source=_sources({e: own[e] for e in run if e in own}),
                )
                for key, own in grouped.items()
                if own.keys() & set(run)
            ),
            is_continued=index > 0,
        )
        for index, run in enumerate(in_runs(list(editions), most) if grouped else ())
    )


def _sources(records: Mapping[str, Record]) -> str:
    origins: dict[str, list[str]] = {}
    for edition, record in records.items():
        origins.setdefault(provenance(record), []).append(edition)
    return " ".join(
        origin
        if len(origins) == 1 or origin.startswith(names(editions))
        else f"{names(editions)}: {origin}"
        for origin, editions in origins.items()
        if origin
    )
