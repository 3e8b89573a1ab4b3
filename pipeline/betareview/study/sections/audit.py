"""The ``published`` table: printed figures, each with the result it should equal."""

from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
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
        # Text, because its digits say how closely it can be expected to agree.
        Column("printed", Kind.NAME, "The figure, with the digits as printed.", required=True),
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


def printed_number(text: str) -> Decimal | None:
    """Return a printed figure with its digits kept, or None if it is not a number."""
    try:
        number = Decimal(text.replace("−", "-").replace(",", "."))
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) < 300 else None


def _check(study: "Study") -> Iterator[Problem]:
    table = study.tables["published"]
    for index, (printed, result) in enumerate(table.rows[["printed", "result"]].to_numpy()):
        if printed and printed_number(printed) is None:
            fault = f"'{printed}' is not a number."
            yield table.problem(index, "printed", fault, "Write it as 3.1 or 2.3e-5.")
        if result:
            try:
                Lookup.parse(result)
            except BadLookup as error:
                yield table.problem(index, "result", error.fault, error.cure)


SECTION = Section(required=(), optional=(PUBLISHED,), check=_check)
