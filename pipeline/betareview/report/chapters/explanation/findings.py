"""Why β changed, what would fix a miss, and how far the results depend on their assumptions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from betareview.report.chapters.review.changes import NOTICEABLE
from betareview.report.chapters.review.context import Review
from betareview.report.kit import MISSING, fixed, names
from betareview.report.rows import first_of, rows_of
from betareview.report.scorecard import MOST_MEMBERS, member_names
from betareview.study.sections.explanation import PHI

_FLIP_DIGITS = 4
_MOST_REMEDIED, _MOST_FLIPS = 4, 8


@dataclass(frozen=True)
class CauseRow:
    """The weighted mean share of each cause, in one member's change of β."""

    name: str
    change: str
    shares: tuple[float, ...]
    total: float


@dataclass(frozen=True)
class Causes:
    """The causes that move β, and their shares. There are none to show unless there are several."""

    names: tuple[str, ...]
    rows: tuple[CauseRow, ...]


@dataclass(frozen=True)
class Remedy:
    """One factor that would meet one target, rounded to the safe side and as it prints."""

    situation: str
    edition: str
    combination: str
    factor: str
    present: str
    by_method: str
    by_exact_beta: str
    status: str


@dataclass(frozen=True)
class Flip:
    """The assumption whose least change turns one verdict of the first method."""

    situation: str
    edition: str
    beta: float
    target: float
    assumption: str
    present: float
    flips_at: float
    flips_in_range: bool

    @property
    def digits(self) -> int:
        """The significant figures that tell the two values apart."""
        choices = range(_FLIP_DIGITS, 2 * _FLIP_DIGITS)
        differing = (n for n in choices if f"{self.present:.{n}g}" != f"{self.flips_at:.{n}g}")
        return next(differing, choices.stop)


@dataclass(frozen=True)
class Sensitivity:
    """The assumption that moves the worst situation's β most."""

    situation: str
    edition: str
    assumption: str
    beta_low: float
    beta_high: float
    target: float


@dataclass(frozen=True)
class Robustness:
    """The trial of other assumptions.

    Attributes:
        bias: The fraction by which each bias is varied.
        cov: Likewise each CoV.
        examined: How many situations are tried.
        situations: How many there are.
        verdicts: How many verdicts those have.
        fragile: How many of them turn within the ranges.
        flips: What turns the verdicts that turn soonest.
        largest: What moves the worst situation most.
        beta_shift: The most that any one assumption moves a β.
        change_shift: The most that one moves a Δβ; missing with one edition.
    """

    bias: float
    cov: float
    examined: int
    situations: int
    verdicts: int
    fragile: int
    flips: tuple[Flip, ...]
    largest: Sensitivity | None
    beta_shift: float
    change_shift: float


@dataclass(frozen=True)
class RiskFactor:
    """The multiplier on the leading action that would close the gap between two editions."""

    name: str
    situation: str
    weaker: str
    stronger: str
    action: str
    reliability_factor: float
    elms_risk_factor: float
    exact_risk_factor: float
    risk_factor_by_exact_beta: float


def causes(review: Review) -> Causes:
    """Return the shares by member, read forward in time."""
    situations = review.study.tables["situations"].rows
    about = situations[["situation", "weight"]].assign(name=member_names(situations))
    rows = review.results["attribution"].merge(about)
    rows = rows[
        np.isfinite(rows["delta_beta"]) & rows["name"].isin(review.worst_members(MOST_MEMBERS))
    ]
    active = list(rows.loc[rows["delta_beta"].abs() >= NOTICEABLE, "cause"].unique())
    if len(active) < 2:
        return Causes(tuple(active), ())
    steps, found = {step.edition: step for step in review.steps}, []
    weight = rows["weight"].where(rows.groupby("name")["weight"].transform("sum") > 0, 1.0)
    sums = rows.assign(weight=weight, moment=weight * rows["delta_beta"])
    sums = sums.groupby(["edition", "name", "cause"], sort=False)[["moment", "weight"]].sum()
    means = (sums["moment"] / sums["weight"]).rename("share").reset_index()
    for _, own in means.groupby(["edition", "name"], sort=False):
        step = steps[own["edition"].iloc[0]]
        shares = step.sign * own.set_index("cause")["share"]
        if (shares.abs() >= NOTICEABLE).any():
            change = f"{step.before} to {step.after}" if len(steps) > 1 else ""
            found.append(
                CauseRow(own["name"].iloc[0], change, tuple(shares.reindex(active)), shares.sum())
            )
    order = list(dict.fromkeys(row.change for row in found))
    return Causes(tuple(active), tuple(sorted(found, key=lambda row: order.index(row.change))))


def remedies(review: Review) -> tuple[Remedy, ...]:
    """Return the levers of the situations that need most, one for each member and edition."""
    rows = review.results["remedies"]
    rows = rows[rows["edition"].isin(review.alike)]
    need = rows["extra_resistance"].round(9).fillna(np.inf)
    ranked = rows.iloc[(-need).argsort(kind="stable")].drop_duplicates(["resistance", "edition"])
    # Each edition has its turn, so that an old one does not crowd out a draft.
    ranked = ranked.iloc[ranked.groupby("edition").cumcount().argsort(kind="stable")]
    chosen = ranked[["situation", "edition"]].head(_MOST_REMEDIED).merge(rows)
    # A lever that the governing combination lacks is seldom the one to pull.
    chosen = chosen[(chosen["present"] > 0) | (chosen["lever"] == PHI)]
    members = review.rows("members")
    by_gamma_m = set(
        map(
            tuple,
            members.loc[members["given_as"] == "gamma_m", ["resistance", "edition"]].to_numpy(),
        )
    )

    found = []
    for row in chosen.to_dict("records"):
        is_phi = row["lever"] == PHI
        values = [row["present"], row["rounded"], row["exact_rounded"]]
        factor = "φ" if is_phi else f"On {row['lever']}"
        if is_phi and (row["resistance"], row["edition"]) in by_gamma_m:
            factor = "γM"
            values = [
                1 / values[0],
                *(np.ceil(100 / row[c]) / 100 for c in ("required", "exact_required")),
            ]
        present, by_method, exact = map(fixed, values)
        if exact == MISSING:
            exact = "None will do" if review.study.settings.review.exact_check else ""
        editions = names(review.alike[row["edition"]], most=2) if review.steps else ""
        status = row["status"] if by_method == MISSING else ""
        found.append(
            Remedy(
                row["situation"],
                editions,
                row["combination"],
                factor,
                present,
                by_method,
                exact,
                status,
            )
        )
    return tuple(found)


def with_assumptions(rows: pd.DataFrame) -> pd.DataFrame:
    """Return rows of ``robustness`` with each assumption in words, and how far it moves β."""
    what = rows["parameter"].replace("cov", "CoV") + " of "
    what += np.where(rows["kind"] == "point in time", "point-in-time ", "")
    what += rows["model"].mask(rows["kind"] == "load effect", "the load effect")
    what += (" (" + rows["part"] + ")").where(rows["part"] != "", "")
    return rows.assign(assumption=what, swing=(rows["beta_high"] - rows["beta_low"]).abs().round(9))


def focus(review: Review) -> pd.DataFrame:
    """Return the assumptions of the worst situation and edition, the weightiest first."""
    rows = (
        with_assumptions(review.results["robustness"])
        if len(review.results["robustness"])
        else pd.DataFrame()
    )
    if rows.empty or (rows := rows[np.isfinite(rows["swing"]) & rows["present"].notna()]).empty:
        return rows
    rows = rows[rows["situation"] == rows["situation"].iloc[0]]
    rows = rows[rows["edition"] == rows["edition"][rows["beta"].round(9).idxmin()]]
    return pd.DataFrame(rows.sort_values("swing", ascending=False, kind="stable"))


def robustness(review: Review) -> Robustness:
    """Return the trial of other assumptions."""
    options, rows = review.study.settings.review, with_assumptions(review.results["robustness"])
    key, shifts = ["situation", "edition"], review.results["change_robustness"]
    judged = rows[rows["flips_in_range"].notna() & rows["edition"].isin(review.alike)]
    judged = judged[:0] if options.borrowed_resistances else judged
    turning = judged.dropna(subset="flips_at")
    soonest = turning.iloc[
        turning["flip_change"].abs().round(6).argsort(kind="stable")
    ].drop_duplicates(key)
    shifts = shifts[shifts["varied"] != "method"].replace(np.inf, np.nan)
    return Robustness(
        bias=options.robustness.bias,
        cov=options.robustness.cov,
        examined=rows["situation"].nunique(),
        situations=len(review.study.tables["situations"]),
        verdicts=len(judged.drop_duplicates(key)),
        fragile=len(judged[judged["flips_in_range"]].drop_duplicates(key)),
        flips=rows_of(Flip, soonest.head(_MOST_FLIPS)),
        largest=first_of(Sensitivity, focus(review)),
        beta_shift=float(shifts[["beta_shift", "baseline_shift"]].max().max()),
        change_shift=float(shifts["delta_beta_shift"].max()),
    )


def risk_factors(review: Review) -> tuple[RiskFactor, ...]:
    """Return the factors of the members that change."""
    if "change_risk_factors" not in review.results:
        return ()
    rows = review.rows("change_risk_factors")
    rows = rows[rows["delta_beta"].abs() >= NOTICEABLE]
    rows = rows[rows["name"].isin(review.worst_members(MOST_MEMBERS))]
    mixes = [
        s.removeprefix(f"{r}, ") for s, r in zip(rows["situation"], rows["resistance"], strict=True)
    ]
    return rows_of(RiskFactor, rows.assign(situation=mixes))
