"""The tables of results behind the scorecard."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from betareview.methods import INTEGRATION, METHODS
from betareview.report.abreast import Abreast, Record, abreast
from betareview.report.chapters.review.basis import MOST_SITUATIONS
from betareview.report.chapters.review.changes import NOTICEABLE
from betareview.report.chapters.review.context import Review, Scheme
from betareview.report.kit import MISSING, beta, fixed, names, signed_percent
from betareview.report.rows import rows_of
from betareview.report.scorecard import MOST_MEMBERS, Verdict

_MOST_ABREAST = 4
_PERMANENT_ALONE = "Permanent alone"
_HUNDREDTHS = 100


@dataclass(frozen=True)
class Shaded:
    """A figure as it prints, with the shade of its verdict."""

    text: str
    shade: str = ""


@dataclass(frozen=True)
class Need:
    """The factor that a member needs under one edition, and its size beside the earlier one's."""

    factor: str
    shade: str = ""
    size: str = ""


@dataclass(frozen=True)
class WorstPoint:
    """Where one member has least margin under one edition."""

    name: str
    edition: str
    worst_situation: str
    worst_beta: float
    worst_exact_beta: float
    worst_target: float
    remark: str


@dataclass(frozen=True)
class MethodRow:
    """The first method against exact β under one edition."""

    edition: str
    scheme: str
    missing: int
    depending: int
    exact_below: int
    mean_excess: float
    largest_excess: float


@dataclass(frozen=True)
class SchemeTables:
    """The tables under one scheme. ``key`` ends their labels."""

    scheme: Scheme
    key: str
    needs: tuple[Abreast[Need], ...]
    by_action: tuple[Abreast[Shaded], ...]
    worst_points: tuple[WorstPoint, ...]


@dataclass(frozen=True)
class Tables:
    """Every table of results.

    Attributes:
        first: Those under the first scheme.
        further: Those under the others.
        factor: The symbol of the capacity factor; blank if members have different kinds.
        by_situation: β by each method, in a study small enough to show whole.
        methods: The first method against exact β, in a larger one.
        largest_gap: The most that they differ.
        union_gap: How much lower β could be if any load case may fail, and not only the worst.
        members_left_out: How many members have no row, for want of room.
    """

    first: SchemeTables
    further: tuple[SchemeTables, ...]
    factor: str
    by_situation: tuple[Abreast[Shaded], ...]
    methods: tuple[MethodRow, ...]
    largest_gap: float
    union_gap: float
    members_left_out: int

    @property
    def has_no_gap(self) -> bool:
        return self.largest_gap < NOTICEABLE


def tables(review: Review) -> Tables:
    """Return the tables, leaving out any that would only repeat the scorecard."""
    schemes = [_under(review, scheme, index) for index, scheme in enumerate(review.schemes)]
    members, indices = review.rows("members"), review.results["beta"]
    is_small = len(review.study.tables["situations"]) <= MOST_SITUATIONS
    agreement = review.results.get("method_agreement")
    titles = {scheme.name: scheme.title if len(schemes) > 1 else "" for scheme in review.schemes}
    methods: tuple[MethodRow, ...] = ()
    if agreement is not None and not is_small:
        methods = rows_of(MethodRow, agreement.assign(scheme=agreement["scheme"].map(titles)))
    union = (indices["exact_beta"] - indices["union_beta"]).replace(np.inf, np.nan)
    kinds = set(members["given_as"])
    return Tables(
        first=schemes[0],
        further=tuple(schemes[1:]),
        factor="" if len(kinds) > 1 else r"\varphi" if kinds == {"phi"} else r"\gamma_M",
        by_situation=_by_situation(review) if is_small else (),
        methods=methods,
        largest_gap=np.nan if agreement is None else agreement["largest_excess"].abs().max(),
        union_gap=float(union.max()),
        members_left_out=max(members["name"].nunique() - MOST_MEMBERS, 0),
    )


def _under(review: Review, scheme: Scheme, index: int) -> SchemeTables:
    key, shown = f"-{scheme.name}" if index else "", review.worst_members(MOST_MEMBERS, scheme)
    members, actions = (
        rows[rows["name"].isin(shown)]
        for rows in (review.rows("members", scheme), review.rows("member_actions", scheme))
    )
    if review.study.settings.review.borrowed_resistances:
        actions = actions.assign(verdict="")
    leading = actions["action"].replace("", _PERMANENT_ALONE)
    actions = actions.assign(detail=leading.mask(actions["reversal"], leading + ", reversal"))
    several = actions.groupby("name")["detail"].nunique().max() > 1
    is_large = len(review.study.tables["situations"]) > MOST_SITUATIONS
    return SchemeTables(
        scheme,
        key,
        _needs(review, members, f"review-needs{key}", with_sizes=not index),
        abreast(
            f"review-actions{key}", actions, review.alike, _mean, Shaded(MISSING), _MOST_ABREAST
        )
        if several
        else (),
        _worst_points(review, members)
        if is_large or index or members["worst_is_kink"].any()
        else (),
    )


def _mean(row: Record) -> Shaded:
    return Shaded(fixed(row["mean_beta"]), Verdict(row["verdict"]).shade)


def _needs(
    review: Review, members: pd.DataFrame, label: str, *, with_sizes: bool
) -> tuple[Abreast[Need], ...]:
    mixed = members["given_as"].nunique() > 1
    judges = not review.study.settings.review.borrowed_resistances
    sizes = members["size_change"].mask(members["edition"] == review.baseline)
    if len(review.steps) == 1 and review.steps[0].sign < 0:  # the change stands under the later
        back = members[members["edition"] != review.baseline].set_index("name")["size_change_back"]
        sizes = members["name"].map(back).where(members["edition"] == review.baseline)
    members = members.assign(size=sizes if with_sizes else np.nan)
    if not judges:  # no factor is given, so a member that keeps its size has nothing to show
        members = members[members["name"].isin(members.loc[members["size"].abs() > 0, "name"])]

    def need(row: Record) -> Need:
        size: str = "" if pd.isna(row["size"]) else signed_percent(row["size"])
        if not (verdict := Verdict(row["verdict"])) or not judges:
            return Need("", "", size)
        if pd.isna(phi := row["required_phi"]):
            return Need("Any" if verdict is Verdict.MEETS else "None will do", verdict.shade, size)
        by_gamma_m = row["given_as"] == "gamma_m"
        safe = np.ceil(_HUNDREDTHS / phi) if by_gamma_m else np.floor(_HUNDREDTHS * phi)
        kind = ("γM\u00a0" if by_gamma_m else "φ\u00a0") if mixed else ""
        return Need(
            kind + (fixed(safe / _HUNDREDTHS) if safe else "<\u00a00.01"), verdict.shade, size
        )

    found = abreast(label, members, review.alike, need, Need(""), _MOST_ABREAST)
    return tuple(
        part for part in found if any(c.factor or c.size for r in part.rows for c in r.cells)
    )


def _worst_points(review: Review, members: pd.DataFrame) -> tuple[WorstPoint, ...]:
    """Return each member's worst point, under the edition in which it is worst."""
    rows = members[members["edition"].isin(review.alike)].round(
        {"worst_margin": 9, "worst_beta": 9}
    )
    rows = rows.sort_values(["worst_margin", "worst_beta"], kind="stable").drop_duplicates("name")
    remark = np.select(
        [
            rows["worst_is_near_balance"].astype(bool),
            rows["worst_is_kink"].astype(bool),
            ~rows["worst_has_weight"].astype(bool),
        ],
        ["Near balance", "Kink", "No weight"],
        "",
    )
    mixes = [
        str(point).removeprefix(f"{resistance}, ")
        for point, resistance in zip(rows["worst_situation"], rows["resistance"], strict=True)
    ]
    editions = rows["edition"].map(lambda name: names(review.alike[name], most=2))
    rows = rows.assign(
        remark=remark, worst_situation=mixes, edition=editions if review.steps else ""
    )
    return rows_of(WorstPoint, rows.sort_index())


def _by_situation(review: Review) -> tuple[Abreast[Shaded], ...]:
    rows = review.results["beta"]
    first = rows[rows["method"] == review.method.name]
    if (
        len(first) == len(rows) == len(review.rows("members"))
        and not first["exact_beta"].notna().any()
    ):
        return ()
    exact = first.dropna(subset="exact_beta").assign(beta=first["exact_beta"], detail="Exact")
    if INTEGRATION in review.study.settings.review.methods:  # it would only be repeated
        exact = exact[:0]
    labelled = rows.assign(
        detail=rows["method"].map({name: m.label for name, m in METHODS.items()})
    )
    both = pd.concat([labelled, exact]).assign(name=lambda frame: frame["situation"])
    both = both.iloc[np.argsort(pd.factorize(both["name"])[0], kind="stable")]
    judges = not review.study.settings.review.borrowed_resistances

    def index(row: Record) -> Shaded:
        below = judges and row["beta"] < row["target"]
        return Shaded(beta(row["beta"], row["target"]), Verdict.MISSES.shade if below else "")

    return abreast(
        "review-situations-beta", both, review.alike, index, Shaded(MISSING), _MOST_ABREAST
    )
