"""One reading of a study, and what another reading of it would do to β."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from betareview.analyses.columns import delta_beta, for_ranking
from betareview.analyses.review.batches import quick_method
from betareview.doubts import DoubtKind
from betareview.errors import Problem
from betareview.reliability.arrays import Array, Flags, Indices
from betareview.standards.design import acting_effects
from betareview.standards.verdicts import MEETS, Judgement
from betareview.study.inputs.review import ReviewInputs, review_inputs
from betareview.study.model import Study
from betareview.study.settings import setting_problem

MOST_TRIED = 2_000
"""How many situations another reading is tried on. Beyond that, it might turn any verdict."""

# A change in β that moves a required φ by about a tenth, whether or not a verdict turns.
_MATERIAL = 0.3
_APART = 0.005


class Effect(NamedTuple):
    """What another reading does.

    Attributes:
        clause: The end of a sentence, which gives its β where it matters most.
        change: The largest change in the margin over the target.
        turns: Whether it changes a verdict.
        all_tried: Whether every situation that it touches was tried.
    """

    clause: str
    change: float
    turns: bool
    all_tried: bool

    @property
    def matters(self) -> bool:
        return self.turns or self.change > _MATERIAL or not self.all_tried


def raised(kind: DoubtKind, where: str, problem: Problem, opening: str, effect: Effect) -> Problem:
    """Return a doubt whose finding ends with the other reading: "With a period of 1, β …"."""
    stated = replace(problem, fault=f"{problem.fault} {opening}, {effect.clause}.")
    return kind.of(where, stated, could_turn_verdict=effect.matters)


def sample(where: Flags) -> Indices:
    """Return the situations to try: all of these, or an even spread of them."""
    rows = np.flatnonzero(where)
    return rows[:: -(-len(rows) // MOST_TRIED) or 1]


@dataclass(frozen=True)
class Interpretation:
    """A study under one scheme of targets, as it is typed or as it may have been meant."""

    study: Study
    inputs: ReviewInputs

    @classmethod
    def of(cls, study: Study) -> Self:
        return cls(study, review_inputs(study))

    @property
    def period(self) -> float:
        return self.study.settings.review.reference_period

    @property
    def is_conditional(self) -> bool:
        """Whether β takes an event as given, and so has no period."""
        return bool((risk := self.study.settings.risk) and risk.conditional_on)

    @cached_property
    def effects(self) -> Array:
        return acting_effects(self.inputs.baseline, self.inputs.portfolio)

    @cached_property
    def variable(self) -> Flags:
        return ~self.inputs.baseline.permanent(self.inputs.portfolio.actions)

    def acts(self, action: str) -> Flags:
        """Return the situations that an action acts in."""
        return np.asarray(self.effects[:, self.inputs.portfolio.actions.index(action)] != 0)

    def models(self, *, variable: bool = False) -> list[tuple[str, pd.DataFrame]]:
        """Return the rows of each action that acts: its general model, then any edition's own."""
        rows, names = self.study.tables["actions"].rows, self.inputs.portfolio.actions
        groups = rows[rows["action"].isin(names)].groupby(["action", "edition"], sort=False)
        return [
            (name, own)
            for _, own in groups
            if self.acts(name := own["action"].iloc[0]).any()
            and (not variable or self.variable[names.index(name)])
        ]

    def about_model(self, rows: pd.DataFrame, column: str, fault: str, cure: str) -> Problem:
        """Return a problem located where an action's model was typed, or taken from the library."""
        table, first = self.study.tables["actions"], int(rows.index[0])
        if table.borrowed.iloc[first]:
            return setting_problem(f"library.actions.{rows['action'].iloc[0]}", fault, cure)
        return table.problem(first, column, fault, cure)

    def with_rows(self, table: str, rows: pd.DataFrame) -> "Interpretation":
        """Return the reading in which a table has other rows."""
        changed = replace(self.study.tables[table], rows=rows.reset_index(drop=True))
        return Interpretation.of(replace(self.study, tables={**self.study.tables, table: changed}))

    def with_options(self, **options: object) -> "Interpretation":
        """Return the reading in which the review has other settings."""
        settings = self.study.settings
        review = settings.review.model_copy(update=options)
        return Interpretation.of(
            replace(self.study, settings=settings.model_copy(update={"review": review}))
        )

    def against(self, other: ReviewInputs, where: Flags) -> Effect:
        """Return what another review of the same situations gives, in some of them."""
        rows = sample(where)
        sides = [_judged(inputs.take(rows)) for inputs in (self.inputs, other)]
        now, then = (
            {key: np.array([getattr(found, key) for found in side]) for key in _COMPARED}
            for side in sides
        )
        margins = (side["deciding_beta"] - np.nan_to_num(side["target"]) for side in (then, now))
        judged = np.isfinite(now["target"]) & np.isfinite(then["target"])
        change = np.where(judged, delta_beta(*margins), delta_beta(then["beta"], now["beta"]))
        change = np.nan_to_num(np.abs(change))
        turns = judged & ((now["verdict"] != then["verdict"]) | (now["passes"] != then["passes"]))
        unsafe = turns & (now["verdict"] == MEETS)

        order = np.lexsort(
            (-for_ranking(np.minimum(change, 1e3)).ravel(), ~turns.ravel(), ~unsafe.ravel())
        )
        edition, row = map(int, np.unravel_index(order[0], change.shape))
        names = list(self.inputs.editions)
        place = f"'{self.inputs.portfolio.situations[rows[row]]}'"
        place += f" under {names[edition]}" if len(names) > 1 else ""
        clause = _clause(place, sides[0][edition], sides[1][edition], row)
        return Effect(clause, float(change.max()), bool(turns.any()), len(rows) == where.sum())


_COMPARED = ("beta", "deciding_beta", "target", "verdict", "passes")


def _judged(inputs: ReviewInputs) -> list[Judgement]:
    quick = replace(inputs, methods=(quick_method(inputs),))
    return [quick.judge(edition) for edition in inputs.editions.values()]


def _clause(place: str, now: Judgement, then: Judgement, row: int) -> str:
    before, after = (
        found.exact_beta[row] if np.isnan(found.beta[row]) else found.beta[row]
        for found in (now, then)
    )
    exact, target = then.exact_beta[row], then.target[row]
    clause = f"β of {place} would be {after:.2f}"
    clause += f" (exact β {exact:.2f})" if abs(delta_beta(exact, after)) > _APART else ""
    clause += f" in place of {before:.2f}" if abs(delta_beta(after, before)) > _APART else ""
    if np.isfinite(target):
        outcome = (
            "meets" if then.passes[row] else "misses" if after < target else "is not shown to meet"
        )
        clause += f", which {outcome} the target of {target:.3g}"
    return clause
