"""The settings of one component."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from betareview.study.schema import Options

MOST_COMPONENTS = 500
MOST_VARIABLES = 1_000
MOST_DEFINITIONS = 1_000
MOST_SWEEP_POINTS = 500
MOST_LOAD_CASES = 20
MOST_INTERMITTENT_LOADS = 4
MOST_SAMPLES = 100_000_000
LONGEST_LIFE = 10_000

Method = Literal["form", "sorm", "simulation"]
METHODS: tuple[Method, ...] = ("form", "sorm", "simulation")


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _folded(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


class SweepOptions(Options):
    """The values that one parameter takes: a list, or ``points`` from one value to another.

    Attributes:
        parameter: A variable, whose mean is varied, or a definition, which is replaced.
        values: The values, as a list.
        start: The first of evenly spaced values.
        stop: The last.
        points: How many there are.
        label: What the figure calls it.
    """

    parameter: str
    values: Annotated[tuple[float, ...], Field(max_length=MOST_SWEEP_POINTS)] = ()
    start: Annotated[float | None, Field(alias="from")] = None
    stop: Annotated[float | None, Field(alias="to")] = None
    points: Annotated[int, Field(ge=2, le=MOST_SWEEP_POINTS)] = 7
    label: str = ""


class LoadCaseOptions(Options):
    """A stretch of time that the design life holds ``repeats`` times.

    Attributes:
        repeats: How many times.
        absent: Loads that are 0 in it.
        maximum_of: Load → the number of independent values of which it takes the largest.
    """

    repeats: Annotated[float, Field(ge=0, le=1e9)] = 1.0
    absent: Annotated[tuple[str, ...], BeforeValidator(_listed)] = ()
    maximum_of: dict[str, Annotated[float, Field(ge=1, le=1e9)]] = Field(default_factory=dict)


class ComponentOptions(Options):
    """One limit state over rows of the ``variables`` table.

    Attributes:
        limit_state: A formula that is negative when the component fails.
        define: Named formulas that it may use, in any order.
        description: A sentence for the report. A note named after the component follows it.
        methods: The first gives the verdict, and the bounds for a design life.
        target: The reliability index required: over the design life, if there is one.
        precision: The half-width of the 95% interval of β at which simulation stops.
        samples: The most samples that one simulation may draw.
        sweep: A parameter to vary.
        life: The design life in years, for loads that vary in time.
        load_cases: The cases to sum over the life, if not those that the loads' rates imply.
    """

    limit_state: str
    define: Annotated[dict[str, str], Field(default_factory=dict, max_length=MOST_DEFINITIONS)]
    description: str = ""
    methods: Annotated[
        tuple[Annotated[Method, BeforeValidator(_folded)], ...],
        Field(min_length=1),
        BeforeValidator(_listed),
    ] = METHODS
    target: Annotated[float | None, Field(ge=0, le=10)] = None
    precision: Annotated[float, Field(ge=0.001, le=0.05)] = 0.02
    samples: Annotated[int, Field(ge=10_000, le=MOST_SAMPLES)] = 4_000_000
    sweep: SweepOptions | None = None
    life: Annotated[float | None, Field(ge=0.001, le=LONGEST_LIFE)] = None
    load_cases: Annotated[
        dict[str, LoadCaseOptions], Field(default_factory=dict, max_length=MOST_LOAD_CASES)
    ]
