"""The study's tables as sheets, and the count of what has been changed in them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
import pandas as pd

from betareview.check_workbook.factor_formulas import over_cells
from betareview.check_workbook.sheets import Book, CellRange, CellRole, Sheet, as_number
from betareview.check_workbook.terms import Binding, Formulas, every, stack, texts
from betareview.reliability.formula import Formula
from betareview.study.factors import factor
from betareview.study.model import Study
from betareview.study.schema import PROVENANCE, Kind
from betareview.study.table import Table

_LONGEST_FORMULA = 4_000  # characters; Excel takes 8,192
_SPARE_ROWS = 1_000  # below a table, in which an added row is noticed


class Follows(Enum):
    """Which changes to a column the formulas follow."""

    ANY = auto()
    GIVEN = auto()  # not one to a cell that is blank or 0, since that would need other formulas
    NONE = auto()


_MODEL = {"bias": Follows.ANY, "cov": Follows.ANY}
_LIVE: dict[str, dict[str, Follows]] = {
    "factors": {"value": Follows.ANY},
    "combinations": {},
    "capacity_factors": {"gamma_m": Follows.GIVEN, "phi": Follows.ANY},
    "resistances": _MODEL,
    "actions": _MODEL | dict.fromkeys(("point_in_time_bias", "point_in_time_cov"), Follows.GIVEN),
    "load_effects": _MODEL,
    "nominal_loads": {"old": Follows.ANY, "new": Follows.ANY},
    "load_durations": {},
    "situations": {"target": Follows.GIVEN, "weight": Follows.ANY},
    "products": {"proposed_phi": Follows.ANY, "dts_phi": Follows.GIVEN},
    "tests": {"excluded": Follows.ANY}
    | dict.fromkeys(("measured", "predicted", "ratio"), Follows.GIVEN),
    "variables": {},
}
_ALWAYS_SHOWN = ("proposed_phi", "weight", "excluded")


@dataclass
class InputSheet:
    """One table. Its cells are found by a column and the index of a row in the study's table."""

    positions: "pd.Series[int]"
    live: dict[str, CellRange] = field(default_factory=dict)
    reported: dict[str, CellRange] = field(default_factory=dict)

    def cells(self, column: str, rows: "int | np.ndarray | pd.Index[int]") -> Formulas:
        return self.live[column][self.positions.loc[np.atleast_1d(rows)].to_numpy()]

    def as_reported(self, column: str, rows: "int | np.ndarray | pd.Index[int]") -> Formulas:
        return self.reported[column][self.positions.loc[np.atleast_1d(rows)].to_numpy()]

    def unchanged(self, columns: list[str], rows: list[int]) -> Formulas:
        """Return whether some cells are all as the report has them."""
        given = [column for column in columns if column in self.live]
        return every(
            *(self.cells(c, r).equals(self.as_reported(c, r)) for r in rows for c in given)
        )


@dataclass(frozen=True)
class Inputs:
    """The input sheets.

    Attributes:
        changed: How many inputs differ from the report's.
        unfollowed: How many of those changes the formulas cannot follow.
    """

    sheets: Mapping[str, InputSheet]
    changed: Formulas
    unfollowed: Formulas

    @property
    def usable(self) -> Formulas:
        """Whether any result may be shown. ``front`` gives that name to the count."""
        return Formulas(texts(["Unfollowed_changes=0"]), np.array([True]), Binding.COMPARISON)


def _shown(table: Table, rows: pd.DataFrame) -> list[str]:
    """Return the columns that say something, in the order of the table's own."""
    defaults = {column.name: column.default for column in table.spec.all_columns}
    required = {
        column.name for column in table.spec.columns if column.required and not column.unless
    }
    said = [
        name
        for name in map(str, table.rows)
        if name in (*required, *_ALWAYS_SHOWN)
        or (rows[name].replace("", None).dropna() != defaults.get(name)).any()
    ]
    own = [name for name in said if name not in PROVENANCE]
    if "gamma_m" in own:  # φ follows from it
        own.insert(own.index("phi"), own.pop(own.index("gamma_m")))
    return [*own, *map(str, table.per_action), *(name for name in PROVENANCE if name in said)]


def _first_of_each(table: Table, rows: pd.DataFrame) -> np.ndarray:
    """Return, for each row that an amendment inherits, the position of the row that it copies."""
    own = np.arange(len(rows))
    if "edition" not in table.spec.key:
        return own
    places = table.places.loc[rows.index].assign(at=own)
    return places.groupby(["file", "row"])["at"].transform("first").to_numpy()


def _factor_cells(
    typed: "pd.Series[str]",
    editions: "pd.Series[str]",
    named: Mapping[str, Mapping[str, Formulas]],
) -> tuple[np.ndarray, np.ndarray]:
    """Return the value of each load or capacity factor, and its formula if it is one."""
    values, formulas = np.full(len(typed), np.nan), texts([""] * len(typed))
    for at, (text, edition) in enumerate(zip(typed, editions, strict=True)):
        if isinstance(given := factor(text) if text else np.nan, float):
            values[at] = given
        elif isinstance(given, Formula) and set(given.names) <= set(named.get(edition, ())):
            found = over_cells(given.tree, named.get(edition, {}))
            values[at] = found.value[0]
            formulas[at] = found.text[0] if len(found.text[0]) <= _LONGEST_FORMULA else ""
    return values, formulas


class _Builder:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.sheets: dict[str, InputSheet] = {}
        self.named: dict[str, dict[str, Formulas]] = {}
        self.tracked: list[tuple[str, str, Follows, CellRange]] = []

    def table(self, table: Table, rows: pd.DataFrame, is_live: bool) -> None:
        name = table.spec.name
        sheet = self.book.sheet(name, table.spec.help, len(rows), is_input=True)
        own = self.sheets[name] = InputSheet(pd.Series(np.arange(len(rows)), index=rows.index))
        for header in _shown(table, rows):
            follows = _LIVE[name].get(header, Follows.NONE)
            follows = Follows.ANY if header in table.per_action else follows
            follows = follows if is_live else Follows.NONE
            cells = self._column(sheet, table, rows, header, follows)
            own.live[header] = as_number(cells) if cells.value.dtype == float else cells
            if header not in PROVENANCE:
                self.tracked.append((name, header, follows, cells))
        if name == "factors":
            for index, row in rows.iterrows():
                cell = own.cells("value", np.array([index]))
                self.named.setdefault(row["edition"], {})[row["factor"]] = cell

    def _column(
        self, sheet: Sheet, table: Table, rows: pd.DataFrame, header: str, follows: Follows
    ) -> CellRange:
        declared = {column.name: column for column in table.spec.all_columns}
        column = table.spec.per_action if header in table.per_action else declared.get(header)
        kind, meaning = (column.kind, column.help) if column else (Kind.TEXT, "")
        role = CellRole.LABEL if follows is Follows.NONE else CellRole.INPUT
        if kind not in (Kind.NUMBER, Kind.FORMULA):
            words = (
                rows[header].map({True: "yes", False: "no"}) if kind is Kind.FLAG else rows[header]
            )
            return sheet.add(header, texts(words.fillna("")), role, meaning)
        if kind is Kind.FORMULA:
            values, formulas = _factor_cells(rows[header], rows["edition"], self.named)
        else:
            values, formulas = rows[header].to_numpy(float), texts([""] * len(rows))
        first = _first_of_each(table, rows)
        inherited = (first != np.arange(len(rows))) & (formulas == "") & (role is CellRole.INPUT)
        inherited &= ~np.isnan(values) | (follows is Follows.ANY)
        formulas = np.where(inherited, sheet.next_column()[first], formulas)
        values = np.where(inherited, np.nan_to_num(values), values)
        if header == "phi" and (gamma_m := self.sheets[sheet.name].live.get("gamma_m")) is not None:
            formulas = np.where(gamma_m.value != 0, (1 / gamma_m).text, formulas)
        return sheet.add(header, values, role, meaning, formulas=formulas)

    def changes(self) -> tuple[Formulas, Formulas]:
        """Keep a copy of every input, and count the cells that differ from it."""
        height = max(len(cells) for *_, cells in self.tracked)
        copy = self.book.sheet("as reported", "Every input as the report has it.", height)
        differing, unfollowed = [], []
        for name, header, follows, cells in self.tracked:
            blank = np.nan if cells.value.dtype == float else ""
            padded = np.append(cells.value, np.full(height - len(cells), blank, cells.value.dtype))
            kept = copy.add(f"{name}: {header}", padded, CellRole.REPORTED)
            self.sheets[name].reported[header] = (
                as_number(kept) if kept.value.dtype == float else kept
            )
            now, then = cells.whole.text[0], kept.spans(0, len(cells)).text[0]
            below = cells.spans(len(cells), len(cells) + _SPARE_ROWS).text[0]
            differing.append(f"SUMPRODUCT(--({now}<>{then}))+COUNTA({below})")
            lost = {
                Follows.ANY: f"COUNTA({below})",
                Follows.GIVEN: f"SUMPRODUCT(--(({now}=0)<>({then}=0)))+COUNTA({below})",
                Follows.NONE: differing[-1],
            }
            unfollowed.append(lost[follows])
        sheet = self.book.sheet(
            "changes", "How many cells differ from the report's inputs.", len(differing)
        )
        sheet.label("sheet", (name for name, *_ in self.tracked))
        sheet.label("column", (header for _, header, *_ in self.tracked))
        meanings = {
            "changed": (differing, "Cells that differ, and rows that have been added."),
            "not followed": (unfollowed, "Those that the formulas cannot follow."),
        }
        changed, lost_count = (
            sheet.step(
                header,
                Formulas(texts(f"IFERROR({f},1)" for f in own), np.zeros(len(own))),
                meaning,
                0,
                may_fail=False,
            )
            for header, (own, meaning) in meanings.items()
        )
        return changed.whole.sum(), lost_count.whole.sum()


def input_sheets(book: Book, study: Study, situations: np.ndarray | None) -> Inputs:
    """Add a sheet for each table that the calculation uses, with only some situations if given."""
    builder = _Builder(book)
    is_live = bool({"review", "verification"}.intersection(study.analyses))
    for name in (name for name in _LIVE if len(study.tables.get(name, ()))):
        table = study.tables[name]
        rows = table.whole
        if name == "situations" and situations is not None:
            rows = rows.iloc[situations]
        elif name == "combinations":  # each edition's together
            rows = rows.iloc[rows.groupby("edition", sort=False).ngroup().argsort(kind="stable")]
        builder.table(table, rows, is_live)
    if not builder.tracked:
        return Inputs({}, stack([0]), stack([0]))
    return Inputs(builder.sheets, *builder.changes())
