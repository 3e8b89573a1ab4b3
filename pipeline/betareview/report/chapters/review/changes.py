"""What each edition changes, and what that does to safety and to material."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from betareview.report.chapters.review.context import Review, Step
from betareview.report.kit import maths, names, number
from betareview.report.scorecard import Verdict, factor_text, mean_of

NOTICEABLE = 0.005
"""The least change in β that shows at two decimals."""

_ROUND_OFF = 1e-9
_NOTICEABLE_SIZE = 0.0005
_MOST_NAMED = 4  # factors in one sentence
_LONGEST_COMBINATIONS = 36  # characters that are worth quoting


@dataclass(frozen=True)
class ChangedFactor:
    """A factor with its two values. ``member`` is blank if it holds for every member."""

    symbol: str
    member: str
    before: str
    after: str


@dataclass(frozen=True)
class EditionChange:
    """One comparison with the baseline, read forward in time.

    Attributes:
        before: The earlier edition.
        after: The later one.
        factors: The named factors and capacity factors that differ, as far as they fit.
        further_factors: How many more do.
        combinations: Whether the combinations differ in more than those factors.
        old_combinations: What they were, if that is short.
        new_combinations: What they become.
        nominal_loads: The actions whose nominal load differs.
        models: Whether any model differs.
        mean_before: The weighted mean β of the members.
        mean_after: Likewise.
        mean_change: The change in it, with each situation in one class of NCC 2025 throughout.
        member: The member that loses most or, if none loses, gains most; blank if it is alone.
        member_change: The change in its mean β.
        size_change: The mean change in nominal resistance.
        compared: How many situations have a change in β.
        loses: How many of them lose reliability.
        gains: How many gain it.
        newly_failing: The members that met their targets before, and no longer do.
        newly_meeting: The other way about.
    """

    before: str
    after: str
    factors: tuple[ChangedFactor, ...]
    further_factors: int
    combinations: bool
    old_combinations: tuple[str, ...]
    new_combinations: tuple[str, ...]
    nominal_loads: tuple[str, ...]
    models: bool
    mean_before: float
    mean_after: float
    mean_change: float
    member: str
    member_change: float
    size_change: float
    compared: int
    loses: int
    gains: int
    newly_failing: tuple[str, ...]
    newly_meeting: tuple[str, ...]

    @property
    def is_none(self) -> bool:
        return not (self.factors or self.combinations or self.nominal_loads or self.models)

    @property
    def changes_class(self) -> bool:
        """Whether another class governs somewhere, so that the two means cannot be compared."""
        return abs(self.mean_after - self.mean_before - self.mean_change) > _ROUND_OFF

    @property
    def direction(self) -> str:
        """``falls``, ``rises`` or ``stays``; blank where a mean is missing."""
        if np.isnan(change := self.mean_change):
            return ""
        return "stays" if abs(change) < NOTICEABLE else "falls" if change < 0 else "rises"

    @property
    def saves(self) -> bool:
        return self.size_change <= -_NOTICEABLE_SIZE

    @property
    def costs(self) -> bool:
        return self.size_change >= _NOTICEABLE_SIZE


def changes(review: Review) -> list[EditionChange]:
    """Return every comparison in order of concern, and those that change nothing last.

    Those that look ahead from the baseline come first, and among them the greatest loss.
    """

    def order(change: EditionChange) -> tuple[bool, bool, bool, float]:
        mean = round(float(np.nan_to_num(change.mean_change)), 9)
        return change.is_none, change.after == review.baseline, not change.loses, mean

    return sorted((_change(review, step) for step in review.steps), key=order)


def _change(review: Review, step: Step) -> EditionChange:
    members = review.rows("members")
    if (ultimate := members["limit_state"] == "ultimate").any():
        members = members[ultimate]
    before, after, own = (
        members[members["edition"] == name].set_index("name")
        for name in (step.before, step.after, step.edition)
    )
    moves = (step.sign * own["delta_beta"]).dropna().round(9)
    extreme = moves.min() if moves.min() <= -NOTICEABLE else moves.max()
    stands_out = len(moves) > 1 and moves.max() - moves.min() >= NOTICEABLE

    differences = review.results["differences"]
    differences = differences[differences["edition"] == step.edition]
    named, by_names_alone = _named_factors(review, step)
    factors = [*named, *_capacity_factors(review, step)]
    rules = differences[differences["aspect"] == "combinations"]
    old, new = (rules[side].sum() or "" for side in ("before", "after")[:: step.sign])
    quoted = max(len(old), len(new)) <= _LONGEST_COMBINATIONS and old != new
    rule_aspects = ("combinations", "nominal load", "capacity factor")

    changes = review.results["changes"]
    deltas = step.sign * changes.loc[changes["edition"] == step.edition, "delta_beta"]
    met = [_meeting(review, name) for name in (step.before, step.after)]
    return EditionChange(
        before=step.before,
        after=step.after,
        factors=tuple(factors[:_MOST_NAMED]),
        further_factors=len(factors[_MOST_NAMED:]),
        combinations=len(rules) > 0 and not by_names_alone,
        old_combinations=tuple(filter(None, old.split("; "))) if quoted else (),
        new_combinations=tuple(filter(None, new.split("; "))) if quoted else (),
        nominal_loads=tuple(differences.loc[differences["aspect"] == "nominal load", "item"]),
        models=not differences["aspect"].isin(rule_aspects).all(),
        mean_before=mean_of(before, "mean_beta"),
        mean_after=mean_of(after, "mean_beta"),
        mean_change=step.sign * mean_of(own, "delta_beta")
        if review.has_classes
        else mean_of(after, "mean_beta") - mean_of(before, "mean_beta"),
        member=str(moves.index[moves == extreme][0]) if stands_out else "",
        member_change=float(extreme),
        size_change=mean_of(own, "size_change" if step.sign > 0 else "size_change_back"),
        compared=int(deltas.notna().sum()),
        loses=int((deltas <= -NOTICEABLE).sum()),
        gains=int((deltas >= NOTICEABLE).sum()),
        newly_failing=tuple(name for name in met[0] if name not in met[1]),
        newly_meeting=tuple(name for name in met[1] if name not in met[0]),
    )


def _meeting(review: Review, edition: str) -> list[str]:
    rows = review.rows("members")
    return list(rows.loc[(rows["edition"] == edition) & (rows["verdict"] == Verdict.MEETS), "name"])


def _named_factors(review: Review, step: Step) -> tuple[list[ChangedFactor], bool]:
    """Return the load factors that differ by name, and whether the formulas are the same."""
    if "named_factors" not in review.results:
        return [], False
    table, rows = review.study.tables["combinations"], review.results["named_factors"]
    cells = [table.per_action[table.rows["edition"] == name][review.actions] for name in step[1:3]]
    old, new = (rows[rows["edition"] == name].set_index("factor") for name in step[1:3])
    words = set(pd.Series(pd.concat(cells).to_numpy().ravel()).str.findall(r"\w+").sum())
    changed = [
        ChangedFactor(maths(new["latex"][name]), "", number(old["value"][name]), number(value))
        for name, value in new["value"].items()
        if name in old.index and name in words and value != old["value"][name]
    ]
    return changed, np.array_equal(cells[0], cells[1])


def _capacity_factors(review: Review, step: Step) -> list[ChangedFactor]:
    members = review.rows("members")
    old, new = (members[members["edition"] == name].set_index("name") for name in step[1:3])
    differing = new[~np.isclose(new["phi"], old["phi"], rtol=1e-12)].assign(was=old["phi"])
    found = []
    for _, rows in differing.groupby(["was", "phi", "given_as"], sort=False):
        first = rows.iloc[0]
        by_gamma_m = first["given_as"] == "gamma_m"
        everyone = len(rows) == len(new)
        found.append(
            ChangedFactor(
                maths(r"\gamma_M") if by_gamma_m else "φ",
                "" if everyone else names(rows.index, most=2),
                factor_text(first["was"], by_gamma_m),
                factor_text(first["phi"], by_gamma_m),
            )
        )
    return found
