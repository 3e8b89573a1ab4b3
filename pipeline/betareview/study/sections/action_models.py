"""The ``action_models`` section: annual models derived as in the ABCB handbook's Appendix C."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from betareview.errors import Problem
from betareview.study.schema import PER_CENT_HINT, Column, Kind, Options, Range, TableSpec
from betareview.study.section import Section
from betareview.study.sections.models import BIAS_ALIASES, COV_ALIASES

if TYPE_CHECKING:
    from betareview.study.model import Study

MOST_MODELS = 100
MOST_SIMULATED_CHANGES = 20_000_000
DAYS_IN_YEAR = 365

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
    """A floor load that comes at intervals and lasts some ``days`` (Equation C.8)."""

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
    "The intensity of an action at several return periods.",
    (
        _ACTION,
        Column(
            "return_period",
            Kind.NUMBER,
            "Years: 500 for an annual probability of exceedance of 1:500.",
            required=True,
            aliases=("years",),
            allowed=Range(above=1, at_most=1e9),
        ),
        Column(
            "value",
            Kind.NUMBER,
            "The intensity, such as a gust speed.",
            required=True,
            allowed=Range(above=0, at_least=1e-12, at_most=1e12),
        ),
        Column(
            "importance_level",
            Kind.CHOICE,
            "The importance level, if any, whose design value this is.",
            aliases=("IL",),
            choices={str(level): () for level in range(1, 5)},
        ),
    ),
    key=("action", "return_period", "importance_level"),
)

ACTION_FACTORS = TableSpec(
    "action_factors",
    "Independent lognormal factors that turn an action's intensity into its effect.",
    (
        _ACTION,
        Column("part", Kind.NAME, "The factor's name.", required=True, aliases=("factor",)),
        Column(
            "bias", Kind.NUMBER, "Mean ÷ nominal.", True, BIAS_ALIASES, allowed=Range(0, 0, 100)
        ),
        Column(
            "cov",
            Kind.NUMBER,
            "Coefficient of variation: standard deviation ÷ mean.",
            required=True,
            aliases=COV_ALIASES,
            allowed=Range(at_least=0, at_most=1, hint=PER_CENT_HINT),
        ),
        Column(
            "power",
            Kind.NUMBER,
            "The power to which it is raised.",
            aliases=("exponent",),
            default=1.0,
            allowed=Range(at_least=-4, at_most=4),
        ),
    ),
    key=("action", "part"),
)


def _check(study: "Study") -> Iterator[Problem]:
    models, values = study.settings.action_models, study.tables["return_values"]
    if not 0 < len(models) <= MOST_MODELS:
        fault = f"The section has {len(models):,} actions."
        cure = f"Name between 1 and {MOST_MODELS} under it."
        yield Problem("study.yaml", fault, cure, column="action_models")
        return
    for table in (values, study.tables["action_factors"]):
        yield from table.unknown_names("action", models, "the section 'action_models'")
    yield from values.problems(
        values.rows.duplicated(["action", "importance_level"])
        & (values.rows["importance_level"] != ""),
        "importance_level",
        "An earlier row is already this action's design value for this level.",
        "Mark one row for each level.",
    )
    ordered = values.rows.sort_values(["return_period", "value"], ascending=[True, False])
    yield from values.problems(
        (ordered.groupby("action")["value"].diff() < 0).sort_index(),
        "value",
        "It is less than a value with the same or a shorter return period.",
        "Give return periods in years, and values that rise with them.",
    )
    for name, options in models.items():
        rows = values.rows[values.rows["action"] == name]
        for fault, cure in (*_intensity_faults(options, rows), *_nominal_faults(options, rows)):
            yield Problem("study.yaml", fault, cure, column=f"action_models.{name}")


def _intensity_faults(options: ActionModelOptions, rows: pd.DataFrame) -> Iterator[tuple[str, str]]:
    given = options.mean is not None
    if given != (options.cov is not None):
        yield "It has only one of mean and cov.", "Give both, or neither."
    elif options.loads and (given or len(rows)):
        yield "Its intensity is both simulated and given.", "Keep one of the two."
    elif options.kind == "permanent" and not given:
        yield "A permanent action has no annual maximum to fit.", "Give its mean and cov."
    elif not (given or options.loads) and rows["value"].nunique() < 2:
        yield (
            "Nothing gives its intensity.",
            "Add two or more different values to return_values, or give its mean and cov, or "
            "its sustained and intermittent loads.",
        )
    if options.loads and not any(load.sd_u or load.sd_v for load in options.loads.values()):
        yield "Its loads have no spread.", "Give sd_u or sd_v above 0."
    if (load := options.intermittent) and load.days > load.interval * DAYS_IN_YEAR:
        yield "The intermittent load lasts longer than its interval.", "Give the interval in years."
    changes = options.samples * np.sum([1 / load.interval for load in options.loads.values()])
    if changes > MOST_SIMULATED_CHANGES:
        fault = f"It needs {changes:,.0f} loads drawn; the limit is {MOST_SIMULATED_CHANGES:,}."
        yield fault, "Use fewer samples."


def _nominal_faults(options: ActionModelOptions, rows: pd.DataFrame) -> Iterator[tuple[str, str]]:
    by_level = (rows["importance_level"] != "").any()
    if by_level and options.nominal is not None:
        yield "It has a nominal value and a design value for each level.", "Keep one of the two."
    elif not by_level and options.nominal is None:
        yield (
            "It has no design value.",
            "Give its nominal value, or an importance_level for rows of return_values.",
        )


SECTION = Section(required=(), optional=(RETURN_VALUES, ACTION_FACTORS), check=_check)
