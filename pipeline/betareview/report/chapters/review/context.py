"""What every part of the review's chapters works from."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from betareview.methods import METHODS, Method
from betareview.report.kit import Results
from betareview.report.scorecard import FIGURES, editions_alike, member_names
from betareview.study.inputs.review import baseline_name
from betareview.study.model import Study

_YEAR = re.compile(r"(?<![\d.])(?:19[4-9]|20\d)\d(?!\d|\.\d)")


class Step(NamedTuple):
    """A comparison with the baseline, read forward in time. ``sign`` is −1 if it ends there."""

    edition: str
    before: str
    after: str
    sign: int


@dataclass(frozen=True)
class Scheme:
    """A scheme of targets as a report names it. ``title`` is blank if the study sets its own."""

    name: str
    title: str
    period: float


def _year(edition: str) -> int | None:
    """The last, since a standard's own number may look like a year."""
    years = _YEAR.findall(re.sub(r"\bEN ?199\d", "", edition))
    return int(years[-1]) if years else None


@dataclass(frozen=True)
class Review:
    """A study's review, with its results."""

    study: Study
    results: Results

    @property
    def method(self) -> Method:
        return METHODS[self.study.settings.review.methods[0]]

    @cached_property
    def baseline(self) -> str:
        return baseline_name(self.study)

    @cached_property
    def steps(self) -> list[Step]:
        steps, year = [], _year(self.baseline)
        for edition in self.study.tables["combinations"].names("edition"):
            if year and (_year(edition) or year) < year:
                steps.append(Step(edition, edition, self.baseline, -1))
            elif edition != self.baseline:
                steps.append(Step(edition, self.baseline, edition, 1))
        return steps

    @cached_property
    def editions(self) -> list[str]:
        """The baseline, after any edition that is older and before the rest."""
        older = [step.edition for step in self.steps if step.sign < 0]
        return [*older, self.baseline, *(step.edition for step in self.steps if step.sign > 0)]

    @cached_property
    def schemes(self) -> list[Scheme]:
        targets, first = self.results["targets"], self.results["members"].drop_duplicates("scheme")
        titles = dict(zip(targets["scheme"], targets["title"], strict=True))
        return [
            Scheme(name, titles.get(name, ""), period)
            for name, period in zip(first["scheme"], first["period"], strict=True)
        ]

    @property
    def further_schemes(self) -> tuple[str, ...]:
        """The titles of the schemes after the first, which only the review's members use."""
        return tuple(scheme.title for scheme in self.schemes[1:])

    def rows(self, table: str, scheme: Scheme | None = None) -> pd.DataFrame:
        """Return a table of members under one scheme, with each one's ``name``."""
        rows = self.results[table]
        if "scheme" in rows:
            rows = rows[rows["scheme"] == (scheme or self.schemes[0]).name]
        return rows.assign(name=member_names(rows)) if "resistance" in rows else rows

    @cached_property
    def alike(self) -> dict[str, list[str]]:
        """The first of each set of editions that fare alike → the whole set."""
        members = self.results["members"]
        order = members["edition"].map(self.editions.index)
        return editions_alike(members.iloc[order.argsort(kind="stable")], FIGURES)

    @cached_property
    def is_judged(self) -> bool:
        return not self.results["targets"].empty

    @cached_property
    def has_classes(self) -> bool:
        """Whether any scheme sets its targets by class, as the NCC does."""
        return bool((self.results["targets"]["case"] != "").any())

    @cached_property
    def actions(self) -> list[str]:
        return list(self.results["load_factors"]["action"].unique())

    def worst_members(self, most: int, scheme: Scheme | None = None) -> list[str]:
        """Return every member if there are so few, or else the worst, in the study's order."""
        rows = self.rows("members", scheme)
        ranked = rows.sort_values(["worst_margin", "least_beta"], kind="stable")["name"].unique()
        return [name for name in rows["name"].unique() if name in set(ranked[:most])]
