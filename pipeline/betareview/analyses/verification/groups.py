"""Test results in groups: which are pooled, which stand alone, and which are too few."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
import pandas as pd

from betareview.analyses.results import Results
from betareview.reliability.arrays import Array
from betareview.standards import sample_checks
from betareview.study.inputs.verification import tested_resistances, tests_of
from betareview.study.specimens import FEWEST_TESTS


class GroupRole(StrEnum):
    """What a group of tests does for φ."""

    COUNTS = "counts"
    POOLED = "pooled"  # shown by itself, but counted with the other sizes of its mode
    TOO_SMALL = "too small"


@dataclass(frozen=True, eq=False)
class Group:
    """The results of one size and mode. A blank size is every size of that mode together.

    Attributes:
        rows: As ``tests_of`` gives them.
        pooling_p: The p-value of the analysis of variance over the sizes of its mode, if any.
    """

    size: str
    mode: str
    rows: pd.DataFrame
    role: GroupRole
    pooling_p: float = math.nan

    @cached_property
    def values(self) -> Array:
        return self.rows["value"].to_numpy()

    @property
    def is_ratio(self) -> bool:
        return bool(self.rows["is_ratio"].iloc[0])

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (self.size, self.mode)))


@dataclass(frozen=True, eq=False)
class Series:
    """The tests of one resistance: every row, and the groups of those that the author keeps."""

    rows: pd.DataFrame

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        by_mode = self.rows[self.rows["counts"]].groupby("mode", sort=False)
        return tuple(group for mode, own in by_mode for group in _of_mode(str(mode), own))

    @property
    def counted(self) -> list[Group]:
        return [group for group in self.groups if group.role is GroupRole.COUNTS]

    @cached_property
    def outliers(self) -> "pd.Index[int]":
        """The rows that are outliers of a group that counts."""
        tested = int(self.rows["counts"].sum())
        found = [
            group.rows.index[sample_checks.outliers(np.log(group.values), tested)]
            for group in self.counted
        ]
        return self.rows.index[self.rows.index.isin(np.concatenate(found))]

    @cached_property
    def without_outliers(self) -> "Series":
        return Series(self.rows.drop(index=self.outliers))


def _of_mode(mode: str, rows: pd.DataFrame) -> Iterator[Group]:
    """Strengths of different sizes are never pooled. Ratios are, unless the sizes differ."""
    sizes = {str(size): own for size, own in rows.groupby("size", sort=False)}
    p, pooled = math.nan, False
    if len(sizes) > 1 and rows["is_ratio"].all():
        p = sample_checks.pooling_p([np.log(own["value"].to_numpy()) for own in sizes.values()])
        # If no size can stand alone, the pool is all that there is. A doubt says so.
        none_stands = max(map(len, sizes.values())) < FEWEST_TESTS
        pooled = none_stands or not p < sample_checks.POOLING_LEVEL
    if pooled:
        yield Group("", mode, rows, _role(rows), p)
    for size, own in sizes.items():
        yield Group(size, mode, own, GroupRole.POOLED if pooled else _role(own), p)


def _role(rows: pd.DataFrame) -> GroupRole:
    return GroupRole.COUNTS if len(rows) >= FEWEST_TESTS else GroupRole.TOO_SMALL


def all_series(results: Results) -> dict[str, Series]:
    """Return the tests of each resistance that has any."""
    study = results.study
    return {name: Series(tests_of(study, name)) for name in tested_resistances(study)}
