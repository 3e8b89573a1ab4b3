"""Which column of a table each header means."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations

from betareview.study.reading.text import squash, tidy
from betareview.study.reading.units import is_unit
from betareview.study.schema import PARAMETER, Column, TableSpec
from betareview.study.sections.tables import TableOptions

_BRACKETED = re.compile(r"(.+?) ?[(\[]([^()\[\]]*)[)\]]")
_PER_CENT = re.compile(r"(.+?)[ _,]*(?:in )?(?:%|(?<=[ _])(?:pct|per ?cent))|% ?(.+)", re.I)
_ONLY_PER_CENT = re.compile(r"(?:in |as )?(?:%|per ?cent(?:age)?|pct)", re.I)
_TRAILING = re.compile(r"[ _,]([^ _,]{2,})$")  # the unit of Pu_kN
_PARAMETER = re.compile(r"let +(\S+?) ?=?", re.I)
_NO_UNIT = ("", "-", "–", "—", "−", "1")
_LONGEST_HEADER = 200


@dataclass(frozen=True)
class Header:
    """A header that is understood.

    Attributes:
        typed: As it stands in the file.
        column: The column it means; for an action, the table's ``per_action`` under that name.
        is_action: Whether it names an action.
        unit: What follows the name in brackets, or ``%``. It is yet to be checked.
    """

    typed: str
    column: Column
    is_action: bool = False
    unit: str = ""


class Vocabulary:
    """The headers that one table may have. ``actions`` is None when they are not known."""

    def __init__(
        self, spec: TableSpec, actions: Sequence[str] | None, options: TableOptions | None = None
    ) -> None:
        self.spec, self.options = spec, options or TableOptions()
        self.actions_known = actions is not None
        self.actions = dict.fromkeys(actions or () if spec.per_action else ())
        aliases = {squash(alias): c for c in spec.all_columns for alias in c.aliases}
        self.columns = aliases | {squash(column.name): column for column in spec.all_columns}

    @cached_property
    def _folded_actions(self) -> dict[str, list[str]]:
        folded: dict[str, list[str]] = {}
        for action in self.actions:
            folded.setdefault(_fold(action), []).append(action)
        return folded

    @cached_property
    def _twice_named(self) -> dict[str, Column]:
        """The headers that give a column in words and as a symbol: 'Capacity factor φ'."""
        pairs = permutations(self.columns.items(), 2)
        return {a + b: column for (a, column), (b, other) in pairs if column is other}

    def score(self, row: Sequence[str]) -> int:
        """Return how many different columns a row names."""
        meanings = (self.meanings(cell) for cell in row if 0 < len(cell) <= _LONGEST_HEADER)
        return len({found[0].column.name for found in meanings if found})

    def is_ignored(self, cell: str) -> bool:
        """Tell whether the settings say to ignore a header."""
        return any(names_header(name, cell) for name in self.options.ignore)

    def chooses_rows(self, cell: str) -> bool:
        """Tell whether the settings choose rows by a column."""
        return any(names_header(n, cell) for n in (*self.options.only, *self.options.skip_if_blank))

    def meanings(self, cell: str) -> list[Header]:
        """Return what a header may mean. The settings come before the header's own words."""
        if self.is_ignored(cell):
            return []
        for name, header in self.options.columns.items():
            if names_header(header, cell):
                return self.mapped(name, cell)
        settled = {found.column.name for name in self.settled for found in self.by_name(name)}
        return [found for found in self.by_name(cell) if found.column.name not in settled]

    @property
    def settled(self) -> list[str]:
        """The columns that the settings map or fill."""
        return [*self.options.columns, *self.options.values]

    def mapped(self, name: str, cell: str) -> list[Header]:
        """Return a header as the column that the settings say it is, with any unit that it has."""
        typed = one_line(cell)
        stated = [unit for _, unit in without_unit(typed)] or _TRAILING.findall(typed)
        unit = next((unit for unit in stated if unit == "%" or is_unit(unit)), "")
        return [
            replace(found, typed=typed, unit=found.unit or unit) for found in self.by_name(name)[:1]
        ]

    def by_name(self, cell: str) -> list[Header]:
        """Return what a header's words may mean. An exact name wins over an alias or a case."""
        typed = one_line(cell)
        readings = [(typed, ""), *without_unit(typed)]
        for exact in (True, False):
            for name, unit in readings:
                if found := list(self._named(name, exact=exact)):
                    return [Header(typed, column, is_action, unit) for column, is_action in found]
        return []

    def _named(self, name: str, *, exact: bool) -> Iterator[tuple[Column, bool]]:
        key = squash(name)
        column = None if "%" in name else self.columns.get(key) or self._twice_named.get(key)
        is_column = column is not None and (column.name == name or not exact)
        if column and is_column:
            yield column, False
        if self.spec.per_parameter and (parameter := _PARAMETER.fullmatch(name)):
            yield replace(self.spec.per_parameter, name=PARAMETER + parameter[1]), False
        if self.spec.per_action:
            for action in self._folded_actions.get(_fold(name), ()):
                if action == name or is_column or not exact:
                    yield replace(self.spec.per_action, name=action), True


def one_line(cell: str) -> str:
    """Return a header as it reads, whatever its line breaks."""
    return " ".join(tidy(cell).split())


def names_header(name: str, cell: str) -> bool:
    """Tell whether a name in the settings is a header, with or without the header's unit."""
    typed = one_line(cell)
    bare = [bare for bare, unit in without_unit(typed) if unit in ("", "%") or is_unit(unit)]
    return bool(typed) and any(_fold(one_line(name)) == _fold(own) for own in (typed, *bare))


def _fold(name: str) -> str:
    # Other punctuation is kept, because W+ and W- are different actions.
    return re.sub(r"[\s_]", "", name.casefold())


def without_unit(header: str) -> Iterator[tuple[str, str]]:
    """Yield a header's name and what it has in brackets, if it has any or is in per cent."""
    if len(header) > _LONGEST_HEADER:
        return
    if match := _BRACKETED.fullmatch(header):
        unit = match[2].strip()
        is_per_cent = _ONLY_PER_CENT.fullmatch(unit)
        yield match[1], "%" if is_per_cent else "" if unit in _NO_UNIT else unit
    elif match := _PER_CENT.fullmatch(header):
        yield match[1] or match[2], "%"


def missing_columns(headers: Sequence[Header], spec: TableSpec) -> list[Column]:
    """Return the required columns that neither these headers give, nor a stand-in for them."""
    given = {header.column.name for header in headers if not header.is_action}
    return [c for c in spec.columns if c.required and given.isdisjoint((c.name, *c.unless))]
