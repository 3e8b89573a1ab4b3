"""What is wrong with the headers of a table: brackets, units, and columns that are not read."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np
import pandas as pd

from betareview.doubts.reading import COLUMN_IGNORED
from betareview.errors import Problem, suggest
from betareview.study.reading.cells import DASHES
from betareview.study.reading.grid import Cells, filled, looks_numeric
from betareview.study.reading.headers import Header, Vocabulary, missing_columns, without_unit
from betareview.study.reading.text import quoted, squash
from betareview.study.reading.units import is_unit, same_unit
from betareview.study.schema import PARAMETER, REAL_OVER_NOMINAL, Column, Dimension, Kind

MISREAD = "misread-cell"

_NEAR = 0.8  # difflib's ratio for one wrong letter in five
_CELLS_SAMPLED = 2_000
_MOST_LISTED = 12
_NUMBERS = (Kind.NUMBER, Kind.FIGURE, Kind.FORMULA, Kind.SERIES)
_HARMLESS = ("name", "id", "no", "label", "type", "optional", "required", "text", "yesno", "yn")
_NO_DIMENSION = ("ratio", "fraction", "decimal", "dimensionless", "unitless", "factor", "none")
_INVERSES = {squash("".join(reversed(ratio.split("/")))) for ratio in REAL_OVER_NOMINAL}
_DERIVED = re.compile(
    r"[/÷^²*×]|\b(?:inv|inverse|reciprocal|ln|log|log10|squared|per|over)\b", re.I
)
_LIKE_A_FACTOR = re.compile(r"[*/]|gamma|psi|[γψ]|\d (?:to|step) ", re.I)


def _is_gloss(header: Header, vocabulary: Vocabulary) -> bool:
    """Tell whether a header's bracket only says again what the column is."""
    column, said = header.column, squash(header.unit)
    if column.kind is Kind.TEXT or vocabulary.columns.get(said) is column:
        return True
    if column.kind in _NUMBERS:
        return said in (*map(squash, column.glosses), *_NO_DIMENSION, "optional")
    words = set(map(squash, re.split(r"[/,;]| or ", header.unit)))
    return said in _HARMLESS or words <= set(map(squash, column.choices))


def _suits(header: Header) -> bool:
    column, unit = header.column, header.unit
    if column.units:
        return squash(unit) in map(squash, column.units) and unit != "%"
    if column.kind not in _NUMBERS or column.dimension is Dimension.NONE:
        return False
    # Over a load factor, a unit is that of the action.
    return unit == "%" or (
        (header.is_action or column.dimension is Dimension.ANY) and is_unit(unit)
    )


@dataclass(frozen=True)
class HeaderRow:
    """The header of one table, for its problems.

    Attributes:
        read: The columns that are understood, each with its cells.
    """

    vocabulary: Vocabulary
    read: Sequence[tuple[Header, Cells]]
    file: str
    row: int

    @property
    def headers(self) -> list[Header]:
        return [header for header, _ in self.read]

    def without_glosses(self) -> "HeaderRow":
        """Return the same with no unit where the bracket is only another name."""
        read = [
            (replace(h, unit="") if not _suits(h) and _is_gloss(h, self.vocabulary) else h, cells)
            for h, cells in self.read
        ]
        return replace(self, read=read)

    def _problem(self, column: str, fault: str, cure: str) -> Problem:
        return Problem(self.file, fault, cure, self.row, column)

    def _mapping(self, column: str) -> str:
        return f"tables.{self.vocabulary.spec.name}.columns.{column}"

    def bracket_problems(self) -> Iterator[Problem]:
        """Yield a problem for each bracket that is not a unit of its column."""
        for header in (header for header in self.headers if header.unit and not _suits(header)):
            name, unit = header.column.name, quoted(header.unit)
            meant = [h.column.name for h in self.vocabulary.by_name(header.unit) if not h.is_action]
            fault = f"{unit} is no unit of {name}, so it may change what the column means."
            cure = f"Check the values, and then head it '{name}'. {header.column.help}"
            if header.column.units:
                fault = f"Its unit is {unit}, and units are not converted."
                cure = f"Give it in {header.column.units[0]}."
            elif squash(header.unit) in _INVERSES:
                fault, cure = f"{unit} is the inverse of what is needed.", self._inverse_cure
            elif meant and "/" in header.unit:
                cure = f"If it is that ratio, head the column '{meant[0]}'."
            elif header.is_action and header.column.dimension is Dimension.ANY:
                cure = f"If it holds the nominal, unfactored effect, head it '{name}'."
            yield replace(self._problem(header.typed, fault, cure), correction=MISREAD)

    @property
    def _inverse_cure(self) -> str:
        name = "ratio" if self.vocabulary.spec.sample else "bias"
        return f"Divide the real value by the predicted one, and head that column '{name}'."

    def unit_problems(self) -> Iterator[Problem]:
        """Yield a problem for each unit that would need converting, since nothing is converted."""
        spec = self.vocabulary.spec
        alike = [h for h in self.headers if h.is_action or h.column.name in spec.same_unit]
        alike = [header for header in alike if not header.unit or _suits(header)]
        if not any(header.unit == "%" for header in alike):
            alike = [header for header in alike if header.unit]
        for header in alike[1:]:
            if not same_unit(header.unit, alike[0].unit):
                fault = f"'{alike[0].typed}' and '{header.typed}' are in different units."
                cure = "Units are not converted: give these columns in one unit."
                yield replace(self._problem(header.typed, fault, cure), correction=MISREAD)

    def repeat_problems(self) -> Iterator[Problem]:
        """Yield a problem for each column that is given twice."""
        seen: dict[tuple[str, bool], Header] = {}
        for header in self.headers:
            first = seen.setdefault((header.column.name, header.is_action), header)
            if first is not header:
                fault = f"'{first.typed}' and '{header.typed}' both mean '{header.column.name}'."
                cure = f"Keep one of the two, or name it as {self._mapping(header.column.name)}."
                yield self._problem(header.typed, fault, cure)

    def unread_problems(self, unread: Mapping[str, Cells]) -> Iterator[Problem]:
        """Yield the problems of the headers that are not understood, and of missing columns."""
        ignored, hinted = [], set()
        for name, cells in unread.items():
            sample = [text.strip() for text in cells.text[filled(cells.text)][:_CELLS_SAMPLED]]
            sample = [text for text in sample if text not in DASHES]
            problem, meant = self._unread(name, sample)
            hinted.add(meant)
            if problem or (problem := self._cued(name, sample, cells)):
                yield problem
            elif self.vocabulary.actions_known or not self.vocabulary.spec.per_action:
                ignored.append(name)
        missing = missing_columns(self.headers, self.vocabulary.spec)
        for column in (column for column in missing if column.name not in hinted):
            cure = f"Add a column headed {' or '.join(map(repr, (column.name, *column.unless)))}."
            if ignored:
                cure += (
                    f" If it is one of {listed(ignored)}, rename that, or name it as "
                    f"{self._mapping(column.name)} in study.yaml. {column.help}"
                )
            yield self._problem(column.name, "The column is missing.", cure)
        if ignored and not missing and not self.vocabulary.options.columns:
            these = "This column is" if len(ignored) == 1 else "These columns are"
            fault = f"{these} not part of the table, and ignored: {listed(ignored)}."
            cure = "'betareview check --tables' shows what is read."
            yield Problem(self.file, fault, cure, self.row, warning=True)

    @property
    def _absent(self) -> list[Column]:
        given = {header.column.name for header in self.headers if not header.is_action}
        given |= {name for h in self.headers for name in h.column.unless}
        if "ratio" in given and "measured" not in given:
            given |= {"measured", "predicted"}
        return [c for c in self.vocabulary.spec.columns if c.name not in given]

    def _unread(self, name: str, sample: list[str]) -> tuple[Problem | None, str]:
        """Return the refusal of a header, if it cannot be ignored, and the column it may mean."""
        vocabulary, shown = self.vocabulary, quoted(name)[1:-1]
        if len(found := vocabulary.meanings(name)) > 1:
            options = (
                f"the {'action' if h.is_action else 'column'} '{h.column.name}'" for h in found
            )
            cure = "Type the name exactly, or rename the action."
            return self._problem(shown, f"It could mean {' or '.join(options)}.", cure), ""
        bare = next((bare for bare, _ in without_unit(shown)), shown)
        near = None if vocabulary.options.columns else self._nearest(bare)
        if squash(bare) in _INVERSES and (
            lacking := missing_columns(self.headers, vocabulary.spec)
        ):
            fault = "It is the inverse of what is needed."
            return self._problem(shown, fault, self._inverse_cure), lacking[0].name
        could_be_load = any(looks_numeric(text) or _LIKE_A_FACTOR.search(text) for text in sample)
        if vocabulary.spec.per_action and could_be_load and vocabulary.actions_known:
            return self._no_action(shown, bare), ""
        if near is None:
            return None, ""
        cure = f"Did you mean '{near.name}'? If not, give it a name that is less alike."
        if _DERIVED.search(bare):
            cure = f"It is not taken for '{near.name}'. {near.help} Give that a column of its own."
        return self._problem(shown, "This table has no such column.", cure), near.name

    def _no_action(self, shown: str, bare: str) -> Problem:
        spec, given = self.vocabulary.spec, {header.column.name for header in self.headers}
        known = [*self.vocabulary.actions, *(column.name for column in spec.all_columns)]
        fault = f"'{bare}' is no action and no column of this table, so it would be ignored."
        is_derived = _DERIVED.search(bare) or "+" in bare
        cure = (
            ""
            if is_derived
            else suggest(bare, [name for name in known if name not in given] or known)
        )
        cure += " A new action needs a row in actions."
        if spec.per_parameter:
            cure += f" A parameter for formulas is headed '{PARAMETER}{bare}'."
        cure += f" If it is no load, list it under tables.{spec.name}.ignore in study.yaml."
        return self._problem(shown, fault, cure.strip())

    def _nearest(self, name: str) -> Column | None:
        """Return the absent column that a header misspells, or names among other words."""
        absent = {c.name for c in self._absent if c.strict and c.kind is not Kind.TEXT}
        known = {key: c for key, c in self.vocabulary.columns.items() if c.name in absent}
        key, words = squash(name), set(map(squash, re.split(r"[\W_]", name)))
        near = get_close_matches(key, known, n=1, cutoff=_NEAR)
        near += (other for other in known if sorted(other) == sorted(key))
        near += (
            other for other, column in known.items() if other == column.name and other in words
        )
        return known[near[0]] if near else None

    def _cued(self, name: str, sample: list[str], cells: Cells) -> Problem | None:
        """Return a doubt if an ignored column looks like an absent one that changes the result."""
        words = [word.casefold() for word in re.findall(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+", name)]
        numeric = 2 * sum(map(looks_numeric, sample)) > len(sample)
        for column in self._absent:
            fits = numeric if column.kind is Kind.NUMBER else len(set(sample)) > 1 or column.strict
            fits = fits or (column.kind is Kind.TEXT and bool(sample))
            if column.name == "mode" and numeric and "mode" not in words:
                continue  # a failure load
            cued = any(re.match(cue, word) for cue in column.cues for word in words)
            if sample and fits and (cued or self._is_alike(column, name, cells)):
                fault = (
                    f"The column {quoted(name)} is ignored, though it looks like '{column.name}', "
                    "which the table lacks."
                )
                if not cued:
                    fault = (
                        f"The column {quoted(name)} is ignored, though its numbers are like the "
                        "results. They may be predictions, or results that need rows of their own."
                    )
                spec = self.vocabulary.spec.name
                cure = (
                    f"{column.help} If it is that, rename it '{column.name}'. If not, list it "
                    f"under tables.{spec}.ignore in study.yaml."
                )
                problem = self._problem(quoted(name)[1:-1], fault, cure)
                return COLUMN_IGNORED.of(f"{spec}, {name}", problem, could_turn_verdict=True)
        return None

    def _is_alike(self, column: Column, name: str, cells: Cells) -> bool:
        """Tell whether a column of tests has the unit or the size of the results."""
        if column.name != "predicted" or not self.vocabulary.spec.sample:
            return False
        unit = next((unit for _, unit in without_unit(name)), "")
        for header, results in self.read:
            if header.column.name == "measured" and unit and header.unit:
                return same_unit(unit, header.unit)
            if header.column.name == "measured" and not is_unit(unit):
                ratio = _rough_numbers(results) / _rough_numbers(cells)
                return bool(np.mean((ratio > 0.5) & (ratio < 2)) > 0.8)
        return False


def _rough_numbers(cells: Cells) -> np.ndarray:
    text = pd.Series(cells.text[:_CELLS_SAMPLED].tolist(), dtype="str").str.replace(",", ".")
    return np.asarray(pd.to_numeric(text, errors="coerce").replace(0, np.nan), dtype=float)


def listed(names: Sequence[str]) -> str:
    """Return the first of some headers, in quotation marks."""
    rest = len(names) - _MOST_LISTED
    return ", ".join(map(quoted, names[:_MOST_LISTED])) + (f" and {rest} more" if rest > 0 else "")
