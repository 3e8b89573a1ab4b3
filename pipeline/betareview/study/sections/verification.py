"""The ``verification`` section: products whose capacity factor is sought under the NCC."""

import re
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field

from betareview.study.schema import (
    PER_CENT_HINT,
    REAL_OVER_NOMINAL,
    Column,
    Dimension,
    Kind,
    Options,
    Range,
    Section,
    TableSpec,
)
from betareview.study.sections.components.tables import CORRELATIONS, VARIABLES
from betareview.study.sections.models import ACTIONS, RESISTANCES

Class = Literal["gravity", "additive", "reversal"]
Basis = Literal["lognormal", "weibull", "ranking", "mean", "minimum"]
Variability = Literal["material", "fabrication", "modelling", "time"]

CLASSES: tuple[Class, ...] = get_args(Class)
TABULATED_ACTIONS = ("permanent", "imposed", "wind", "cyclonic wind", "snow", "earthquake")
MOST_PRODUCTS = 200


def action_name(text: str) -> str:
    """Return the usual spelling of a tabulated action, and any other name as it is."""
    folded = re.sub(r"[\s_-]+", " ", text.strip().lower()).replace("non cyclonic wind", "wind")
    return folded if folded in TABULATED_ACTIONS else text.strip()


def listed_actions(cell: str) -> tuple[str, ...]:
    """Return the actions in a cell of the ``actions`` column."""
    return tuple(dict.fromkeys(filter(None, map(action_name, re.split("[,;]", cell)))))


def duration_column(action: str) -> str:
    """Return the column of ``products`` that holds an action's load duration factor."""
    return "load_duration_" + action.removeprefix("cyclonic ")


def _folded(value: object) -> object:
    if isinstance(value, list | tuple):
        return list(dict.fromkeys(str(_folded(item)) for item in value))
    return "-".join(value.lower().split()) if isinstance(value, str) else value


def _actions(value: object) -> object:
    if isinstance(value, list | tuple):
        return list(dict.fromkeys(action_name(str(item)) for item in value))
    return value


def _ascending(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] > bounds[1]:
        raise ValueError("Give the lower limit first, as in [0, 0.75].")
    return bounds


_Share = Annotated[float, Field(ge=0, le=1)]
_Ratio = Annotated[float, Field(ge=0, le=10)]
_Shares = Annotated[tuple[_Share, _Share], AfterValidator(_ascending)]


class ResistanceOptions(Options):
    """What the ``resistances``, ``tests`` and ``variables`` tables leave to say of a resistance.

    Attributes:
        formula: The resistance, over its rows of ``variables``.
        define: Names for parts of the formula, each over the variables and earlier names.
        samples: How many times the formula is sampled.
        nominal: The nominal resistance, or the statistic of the tests or simulation that is.
        unit: That of the nominal resistance.
        rule: What the nominal resistance is, in words: the design rule that φ belongs to.
        covers: ``material``, ``fabrication``, ``modelling`` or ``time`` → how the model covers it.
        eta_d: EN 1990's conversion factor from the test to the structure, η_d.
    """

    formula: str = ""
    define: Annotated[dict[str, str], Field(max_length=100)] = Field(default_factory=dict)
    samples: Annotated[int, Field(ge=1000, le=2_000_000)] = 200_000
    nominal: Annotated[Basis | Annotated[float, Field(gt=0)] | None, BeforeValidator(_folded)] = (
        None
    )
    unit: str = ""
    rule: str = ""
    covers: dict[Variability, str] = Field(default_factory=dict)
    eta_d: Annotated[float, Field(gt=0, le=2)] = 1.0


class FurtherAction(Options):
    """An action that the NCC's tables do not list.

    Attributes:
        load_factor: The factor that designers apply to it.
        target: Its annual target under NCC 2019 and 2022.
        gravity: Whether NCC 2025's minimum for gravity actions holds for it.
    """

    load_factor: Annotated[float, Field(ge=0.1, le=10)]
    target: Annotated[float, Field(ge=1, le=8)]
    gravity: bool = False


class VerificationOptions(Options):
    """The editions of the NCC, and the uses that the capacity factor must cover.

    Attributes:
        codes: The editions. ``ncc-2019`` is known too.
        actions: The relevant actions of products that do not list their own.
        further_actions: Actions, of ``action_models`` or ``actions``, that join those.
        resistances: Further settings of each resistance, by its name.
        importance_level: For NCC 2025, as are the next six settings.
        wind: The wind region. Unset, it follows the winds that the author lists in ``actions``.
        occupancy: Chooses the combination factors of AS/NZS 1170.0.
        classes: The classes of combination that are searched.
        imposed_ratio: The range of Q/(G + Q).
        wind_ratio: The range of W/(G + Q + W); likewise for snow, earthquake or a further action.
        reversal_ratio: The range of G/W where permanent action holds down against wind.
        approximation: Whether the report also prints φ by the ABCB handbook's Equation D.9.
    """

    codes: Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(_folded)] = (
        "ncc-2022",
        "ncc-2025",
    )
    actions: Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(_actions)] = (
        TABULATED_ACTIONS[:4]
    )
    further_actions: Annotated[dict[str, FurtherAction], Field(max_length=20)] = Field(
        default_factory=dict
    )
    resistances: Annotated[dict[str, ResistanceOptions], Field(max_length=MOST_PRODUCTS)] = Field(
        default_factory=dict
    )
    importance_level: Annotated[int, Field(ge=1, le=4)] = 2
    wind: Annotated[
        Literal["non-cyclonic", "cyclonic", "both"] | None, BeforeValidator(_folded)
    ] = None
    occupancy: Annotated[Literal["floors", "storage", "roofs"], BeforeValidator(_folded)] = "floors"
    classes: Annotated[tuple[Class, ...], Field(min_length=1), BeforeValidator(_folded)] = CLASSES
    imposed_ratio: _Shares = (0.0, 1.0)
    wind_ratio: _Shares = (0.0, 1.0)
    reversal_ratio: Annotated[tuple[_Ratio, _Ratio], AfterValidator(_ascending)] = (0.0, 0.75)
    approximation: bool = False


PHI = Range(at_least=0.001, at_most=5, hint=PER_CENT_HINT)
DURATION = Range(at_least=0.01, at_most=2, hint=PER_CENT_HINT)
_RESULT = Range(above=0, at_least=1e-50, at_most=1e50)

PRODUCTS = TableSpec(
    "products",
    "The products whose capacity factor is sought.",
    (
        Column("product", Kind.NAME, "Its name.", required=True),
        Column("resistance", Kind.NAME, "The name of its resistance model.", required=True),
        Column("creep", Kind.FLAG, "Whether it creeps as timber does.", default=False),
        Column(
            "proposed_phi",
            Kind.NUMBER,
            "A capacity factor to be judged.",
            aliases=("phi", "φ", "ϕ", "proposed φ", "proposed ϕ", "proposed"),
            allowed=PHI,
        ),
        Column(
            "dts_resistance",
            Kind.NAME,
            "The resistance model of an equivalent Deemed-to-Satisfy product.",
        ),
        Column(
            "dts_phi",
            Kind.NUMBER,
            "The capacity factor of that product.",
            aliases=("dts φ", "dts ϕ"),
            allowed=PHI,
        ),
        Column(
            "lowest_targets",
            Kind.FLAG,
            "Whether to show, for information, the lowest targets that such a product could set.",
            default=False,
        ),
        Column("actions", Kind.TEXT, "Its relevant actions, with commas; blank for the study's."),
        *(
            Column(
                duration_column(action),
                Kind.NUMBER,
                f"The load duration factor that its design rule has for {action} action.",
                aliases=(f"ldf {action}", f"duration {action}"),
                default=1.0,
                allowed=DURATION,
            )
            for action in TABULATED_ACTIONS
            if action != "cyclonic wind"
        ),
        Column(
            "material",
            Kind.NAME,
            "What it is made of, such as steel, timber or other. It decides on NCC 2025 A2G2(5).",
            strict=False,
            cues=("material",),
        ),
    ),
    key=("product",),
)

TESTS = TableSpec(
    "tests",
    "Test results, from which a resistance model, or one part of it, is estimated.",
    (
        Column(
            "resistance",
            Kind.NAME,
            "The resistance that was tested. It may be left out if the products have only one.",
            strict=False,
            cues=("resistance", "product"),
        ),
        Column(
            "specimen",
            Kind.NAME,
            "Its label.",
            aliases=("test", "sample", "specimen id", "specimen no", "test id", "test no"),
            strict=False,
        ),
        Column(
            "measured",
            Kind.NUMBER,
            "The result.",
            required=True,
            aliases=("result", "test result", "tested"),
            allowed=_RESULT,
            unless=("ratio",),
            glosses=("test", "ultimate", "peak", "max", "maximum", "failure load", "Pu", "Rt"),
            dimension=Dimension.ANY,
        ),
        Column(
            "predicted",
            Kind.NUMBER,
            "What the design rule predicts for this specimen, if specimens differ.",
            aliases=("prediction",),
            allowed=_RESULT,
            dimension=Dimension.ANY,
            cues=("pred", "calc", "theor", "nominal", "estimat", "expected", "design", "model"),
        ),
        Column(
            "ratio",
            Kind.NUMBER,
            "Test ÷ predicted, in place of measured and predicted.",
            aliases=REAL_OVER_NOMINAL,
            allowed=Range(above=0, at_least=1e-50, at_most=50, hint=PER_CENT_HINT),
            glosses=REAL_OVER_NOMINAL,
            strict=False,
        ),
        Column(
            "size",
            Kind.NAME,
            "The size of the product that was tested.",
            strict=False,
            cues=("size", "gauge$", "section$"),
        ),
        Column(
            "mode",
            Kind.NAME,
            "How the specimen failed.",
            aliases=("failure mode", "mode of failure"),
            strict=False,
            cues=("modes?$", "failure", "failed"),
        ),
        Column(
            "excluded",
            Kind.TEXT,
            "The reason for leaving this result out. Blank keeps it.",
            aliases=("exclude", "reason for exclusion"),
            strict=False,
            cues=("exclu", "reject", "discard", "omit", "invalid", "outlier"),
        ),
        Column(
            "unit",
            Kind.NAME,
            "That of the result, if no header has it.",
            aliases=("units",),
            strict=False,
        ),
    ),
    same_unit=("measured", "predicted"),
    sample="specimen",
)


SECTION = Section(
    required=(PRODUCTS,), optional=(RESISTANCES, TESTS, VARIABLES, CORRELATIONS, ACTIONS)
)
