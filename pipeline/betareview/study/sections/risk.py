"""The ``risk`` section: what more important buildings need, after Elms."""

from typing import Annotated

from pydantic import Field

from betareview.study.schema import Column, Kind, Options, Range, Section, TableSpec

_P = Range(at_least=1e-3, at_most=1e12, hint="Give the ratio of probabilities, such as 10.")
_R = Range(above=0, at_most=20, hint="Give the multiplier on the load factor, such as 1.3.")
ReliabilityFactor = Annotated[float, Field(ge=_P.at_least, le=_P.at_most)]
RiskFactor = Annotated[float, Field(gt=_R.above, le=_R.at_most)]
MOST_FACTORS = 50


class RiskOptions(Options):
    """Which load a risk factor multiplies, and the reductions in risk that are wanted.

    Attributes:
        action: By default E if it acts, and otherwise the largest variable action overall.
        reliability_factors: Each P by which the probability of failure is to be divided. The
            default is Elms's Table III.
        risk_factors: Each R, of an existing code perhaps, whose implied P is wanted.
        conditional_on: The event that the action models take as given, if there is one.
        standard_beta: The index at which F_β is evaluated, besides each member's own.
    """

    action: str = ""
    reliability_factors: Annotated[
        tuple[ReliabilityFactor, ...], Field(min_length=1, max_length=MOST_FACTORS)
    ] = (2, 5, 10, 20, 50, 100, 1000)
    risk_factors: Annotated[tuple[RiskFactor, ...], Field(max_length=MOST_FACTORS)] = ()
    conditional_on: str = ""
    standard_beta: Annotated[float, Field(gt=0, le=12)] = 3.0


RISK_CATEGORIES = TableSpec(
    "risk_categories",
    "Kinds of building that must be safer than normal; without this table, Elms's seven are used.",
    (
        Column("category", Kind.NAME, "Its number or name.", required=True),
        Column("description", Kind.TEXT, "The buildings that belong to it."),
        Column(
            "reliability_factor",
            Kind.NUMBER,
            "The factor P by which the probability of failure is to be divided.",
            required=True,
            aliases=("P",),
            allowed=_P,
        ),
    ),
    key=("category",),
)


SECTION = Section(optional=(RISK_CATEGORIES,))
