"""The ``action_models`` section: annual models derived as in the ABCB handbook's Appendix C."""

from typing import Annotated, Literal

from pydantic import Field

from betareview.study.schema import Column, Dimension, Kind, Options, Range, Section, TableSpec
from betareview.study.sections.models import DAYS_IN_YEAR, bias_column, cov_column

_Size = Annotated[float, Field(ge=1e-12, le=1e12)]
_Spread = Annotated[float, Field(ge=0, le=1e12)]


class SustainedLoad(Options):
    """A floor load that lasts until it is renewed (Equation C.7).

    Attributes:
        mean: Its mean.
        sd_v: Its variation from floor to floor.
        sd_u: Its variation across a floor.
        interval: The mean years between renewals.
    """

    mean: _Size
    sd_v: _Spread = 0.0
    sd_u: _Spread
    interval: Annotated[float, Field(ge=0.01, le=1000)]


class IntermittentLoad(SustainedLoad):
    """A floor load that comes at intervals and does not last (Equation C.8).

    Attributes:
        days: How long each occurrence lasts.
    """

    days: Annotated[float, Field(ge=0.001, le=DAYS_IN_YEAR)] = 1.0


class ActionModelOptions(Options):
    """One action. Its intensity is simulated, given, or else fitted to its ``return_values``.

    Attributes:
        kind: Whether it varies in time.
        mean: The mean of the annual maximum intensity, if it is given.
        cov: Its coefficient of variation.
        nominal: The design intensity, unless ``return_values`` gives one for each level.
        unit: That of the intensity.
        power: The power of the intensity in the action effect: 2 for wind speed.
        rule: Equations C.3 and C.5 (exact), or the handbook's shorter working.
        sustained: For a simulated floor load.
        intermittent: Likewise.
        area_ratio: The reference area ÷ the floor area, A₀/A.
        kappa: The peak factor.
        samples: The number of years simulated.
        tail: The share of them, from the largest down, to which the lognormal is fitted.
        source: Where these settings come from.
    """

    kind: Literal["permanent", "variable"] = "variable"
    mean: _Size | None = None
    cov: Annotated[float, Field(ge=0.001, le=5)] | None = None
    nominal: _Size | None = None
    unit: str = ""
    power: Annotated[float, Field(ge=0.1, le=4)] = 1.0
    rule: Literal["exact", "handbook"] = "exact"
    sustained: SustainedLoad | None = None
    intermittent: IntermittentLoad | None = None
    area_ratio: Annotated[float, Field(gt=0, le=1)] = 1.0
    kappa: Annotated[float, Field(gt=0, le=10)] = 2.0
    samples: Annotated[int, Field(ge=10_000, le=2_000_000)] = 50_000
    tail: Annotated[float, Field(ge=0.01, le=0.5)] = 0.1
    source: str = ""

    @property
    def loads(self) -> dict[str, SustainedLoad]:
        """The loads to simulate."""
        given = {"sustained": self.sustained, "intermittent": self.intermittent}
        return {name: load for name, load in given.items() if load}


_ACTION = Column("action", Kind.NAME, "A name under action_models.", True, aliases=("model",))

RETURN_VALUES = TableSpec(
    "return_values",
    "The intensity of an action at several return periods, or its maximum in each year.",
    (
        _ACTION,
        Column(
            "return_period",
            Kind.NUMBER,
            "Years: 500 for an annual probability of exceedance of 1:500.",
            required=True,
            aliases=("years", "ARI", "average recurrence interval", "recurrence interval"),
            units=("years", "year", "y", "yr", "yrs", "a"),
            glosses=("R", "T", "1 in", "1 in N", "1 in N years", "1:N", "1/P"),
            one_in=True,
            allowed=Range(above=1, at_most=1e9),
            unless=("year",),
        ),
        Column(
            "value",
            Kind.NUMBER,
            "The intensity, such as a gust speed.",
            required=True,
            allowed=Range(above=0, at_least=1e-12, at_most=1e12),
            dimension=Dimension.ANY,
        ),
        Column(
            "importance_level",
            Kind.CHOICE,
            "The importance level, if any, whose design value this is.",
            aliases=("IL",),
            choices={str(level): () for level in range(1, 5)},
        ),
        Column(
            "year",
            Kind.NUMBER,
            "In place of a return period: the year whose maximum the value is.",
            allowed=Range(at_least=1, at_most=9999),
            dimension=Dimension.NONE,
            strict=False,
        ),
    ),
    key=("action", "return_period", "importance_level", "year"),
)

ACTION_FACTORS = TableSpec(
    "action_factors",
    "Independent lognormal factors that turn an action's intensity into its effect.",
    (
        _ACTION,
        Column("part", Kind.NAME, "The factor's name.", required=True, aliases=("factor",)),
        bias_column(Range(above=0, at_least=0, at_most=100)),
        cov_column(largest=1),
        Column(
            "power",
            Kind.NUMBER,
            "The power to which it is raised.",
            aliases=("exponent",),
            cues=("power", "exponent"),
            default=1.0,
            allowed=Range(at_least=-4, at_most=4),
        ),
    ),
    key=("action", "part"),
)


SECTION = Section(optional=(RETURN_VALUES, ACTION_FACTORS))
