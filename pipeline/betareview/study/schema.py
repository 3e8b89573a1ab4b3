"""The vocabulary in which input tables and sections of ``study.yaml`` are declared."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from pydantic import BaseModel, ConfigDict


class Options(BaseModel):
    """Settings that are frozen, finite, and refuse a name they do not know.

    Every scalar of ``study.yaml`` arrives as the text that was typed, so an edition called
    ``1170.0`` or ``1.10`` keeps its name; the field's type converts it.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Kind(Enum):
    """What the cells of a column hold, and so the column's type once read."""

    NAME = auto()  # str, as typed; blank or a dash is ""
    TEXT = auto()  # str, free prose; blank is ""
    NUMBER = auto()  # float; blank is the default, or NaN
    FIGURE = auto()  # str: a number with a decimal point and just the digits typed; blank is ""
    FORMULA = auto()  # str: a number with a decimal point, or a formula that parses; blank is ""
    SERIES = auto()  # str: a FORMULA, or a list of numbers and ranges; blank is ""
    FLAG = auto()  # pandas "boolean"; blank is the default, or NA
    CHOICE = auto()  # str, the canonical spelling; blank is the default, or ""


class Dimension(Enum):
    """Which units suit a column of numbers, in its header or its cells."""

    RATIO = auto()  # only per cent
    NONE = auto()  # not even per cent, as for a reliability index
    ANY = auto()  # any physical unit; per cent only if the numbers that it meets have it too


@dataclass(frozen=True)
class Range:
    """The values a number may take.

    ``hint`` is the cure offered for one that is too large, and may quote ``{value}`` or its
    ``{hundredth}``.
    """

    above: float = -math.inf
    at_least: float = -math.inf
    at_most: float = math.inf
    hint: str = ""


ANY = Range()
POSITIVE = Range(above=0)
NOT_NEGATIVE = Range(at_least=0)
PER_CENT_HINT = "Is it per cent? Write {hundredth:g} or {value:g}%, not {value:g}."
REAL_OVER_NOMINAL = tuple(
    f"{real}/{nominal}"
    for real in ("test", "tested", "measured", "actual", "observed", "experiment", "exp", "mean")
    for nominal in (
        *("predicted", "prediction", "pred", "calculated", "calc", "theory", "model"),
        *("nominal", "characteristic", "specified"),
    )
)
"""The usual ways to write a ratio that is the right way up for a bias."""


@dataclass(frozen=True)
class Column:
    """One column of an input table.

    Attributes:
        name: Its canonical header.
        kind: What its cells hold.
        help: One sentence for the note on its header in a new workbook.
        required: Whether the column must be there, with no blank cell.
        aliases: Other headers that mean it. Case, spacing and punctuation never matter.
        default: The value of a blank cell.
        allowed: The range of a number.
        choices: Canonical spelling → its other spellings.
        units: If its unit is fixed, the spellings of that unit which a header may state.
        zero_where: Another column and one of its choices; in those rows a blank cell is 0.
        unless: Columns that may stand in for this required one, in the file and in each row.
        dimension: Which units suit it, unless its ``units`` are fixed.
        glosses: What a header may say in brackets, besides an alias, and still mean this column.
        cues: The starts of words by which an ignored header looks like this column, as
            patterns. They are for an optional column whose absence changes the result.
        one_in: Whether a cell may be an annual probability, ``1/500``, which reads as 500.
        strict: Whether a header that is nearly this one is refused, if the table lacks this one.
    """

    name: str
    kind: Kind
    help: str
    required: bool = False
    aliases: tuple[str, ...] = ()
    default: float | bool | str | None = None
    allowed: Range = ANY
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    units: tuple[str, ...] = ()
    zero_where: tuple[str, str] | None = None
    unless: tuple[str, ...] = ()
    dimension: Dimension = Dimension.RATIO
    glosses: tuple[str, ...] = ()
    cues: tuple[str, ...] = ()
    one_in: bool = False
    strict: bool = True


PARAMETER = "let "
"""What the header of a named parameter starts with. Once read, its column keeps that header."""

PROVENANCE = ("source", "clause", "evidence", "note")
"""The columns that every table takes, in the order in which they are printed."""

_PROVENANCE_COLUMNS = (
    Column("source", Kind.TEXT, "Where the values come from, or that they are assumed."),
    Column("clause", Kind.TEXT, "The clause, table or page of the source."),
    Column(
        "note",
        Kind.TEXT,
        "A remark that the report prints.",
        aliases=("notes", "comment", "comments", "remark", "remarks"),
    ),
    Column(
        "evidence",
        Kind.CHOICE,
        "Read in the issuer's own text (primary), in someone else's (secondary), or assumed.",
        choices={"primary": (), "secondary": (), "assumption": ("assumed",)},
    ),
)


@dataclass(frozen=True, eq=False)
class TableSpec:
    """One input table. Each also takes the ``PROVENANCE`` columns.

    Attributes:
        name: The table is ``name.csv``, or that sheet of ``tables.xlsx``.
        help: One sentence on what a row is.
        columns: Its named columns.
        key: Columns whose values together may not repeat.
        per_action: If the table has one further column for each action, what those hold.
        per_parameter: If it takes any number of columns headed ``let NAME``, what those hold.
        same_unit: Columns whose headers may not state different units. Actions' never may.
        sample: If the rows are observations, the column that labels them. A row that sums up
            others, such as a mean, is then never one of them.
    """

    name: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    per_action: Column | None = None
    per_parameter: Column | None = None
    same_unit: tuple[str, ...] = ()
    sample: str = ""

    @property
    def all_columns(self) -> tuple[Column, ...]:
        own = {column.name for column in self.columns}
        shared = (column for column in _PROVENANCE_COLUMNS if column.name not in own)
        return (*self.columns, *shared)


@dataclass(frozen=True)
class Section:
    """The tables that a section of ``study.yaml`` reads.

    Attributes:
        required: Tables that must have rows, from the study or the library.
        optional: Tables that may be absent.
    """

    required: tuple[TableSpec, ...] = ()
    optional: tuple[TableSpec, ...] = ()

    @property
    def tables(self) -> tuple[TableSpec, ...]:
        return (*self.required, *self.optional)
