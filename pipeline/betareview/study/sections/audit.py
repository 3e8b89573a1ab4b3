"""The ``published`` table: printed figures, each with the result it should equal."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from betareview.errors import Problem
from betareview.study.lookup import BadLookup, Lookup
from betareview.study.schema import NOT_NEGATIVE, Column, Kind, TableSpec
from betareview.study.section import Section

if TYPE_CHECKING:
    from betareview.study.model import Study

PUBLISHED = TableSpec(
    "published",
    "Figures printed elsewhere, to be held against the computed ones.",
    (
        Column("quantity", Kind.TEXT, "What the figure is, in words.", required=True),
        Column("printed", Kind.FIGURE, "The figure, with the digits as printed.", required=True),
        Column(
            "result",
            Kind.TEXT,
            "The result it should equal, such as: beta.beta; situation=Floor; edition=2011",
            required=True,
        ),
        Column(
            "tolerance",
            Kind.NUMBER,
            "The difference allowed; by default, half a unit of the last printed digit.",
            allowed=NOT_NEGATIVE,
        ),
    ),
)


def _check(study: "Study") -> Iterator[Problem]:
    table = study.tables["published"]
    for index, result in enumerate(table.rows["result"]):
        try:
            if result:
                Lookup.parse(result)
        except BadLookup as error:
            yield table.problem(index, "result", error.fault, error.cure)


SECTION = Section(required=(), optional=(PUBLISHED,), check=_check)
