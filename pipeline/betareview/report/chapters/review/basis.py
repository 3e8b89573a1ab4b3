"""What a review rests on, as its tables print it: rules, models, situations and targets."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from betareview.report.abreast import Abreast, Record, abreast
from betareview.report.chapters.review.context import Review
from betareview.report.kit import MISSING, maths, number
from betareview.report.rows import Sourced, rows_of
from betareview.report.scorecard import factor_text
from betareview.study.schema import PARAMETER, PROVENANCE
from betareview.study.table import Table

MOST_SITUATIONS = 12
_MOST_ABREAST = 4
_MOST_ACTIONS_ABREAST = 4
_MOST_COMBINATIONS = 16  # before those that govern nowhere are left to the results
_RULES = ("combinations", "nominal load", "capacity factor")
_EFFECTS = {
    "raises": "Raises",
    "lowers": "Lowers",
    "leaves": "No change",
    "serviceability": "Serviceability only",
}
_WORKS = {
    "iso-2394": "iso2394-1998",
    "iso-2394-2015": "iso2394-2015",
    "jcss": "jcss-code",
    "jcss-serviceability": "jcss-code",
    "en-1990": "en1990",
    "ncc-2025": "ncc-2025",
}


@dataclass(frozen=True)
class Line(Sourced):
    """A row of an input table with a cell for each action, and what it is called."""

    name: str
    detail: str
    cells: tuple[float | str, ...]
    number: float = np.nan
    limit_state: str = ""


@dataclass(frozen=True)
class Pair(Sourced):
    """Something that an edition changes, with its two values."""

    edition: str
    item: str
    before: float | str
    after: float | str
    aspect: str = ""


@dataclass(frozen=True)
class StatedPart(Sourced):
    """One part of a model. A power of 1 is left blank."""

    name: str
    distribution: str
    bias: float
    cov: float
    edition: str
    kind: str = ""
    part: str = ""
    importance_level: str = ""
    power: float = np.nan
    period: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    dof: float = np.nan


@dataclass(frozen=True)
class Duration(Sourced):
    """One load duration factor."""

    resistance: str
    action: str
    factor: float
    edition: str


@dataclass(frozen=True)
class Target(Sourced):
    """One distinct target. ``converted`` is blank where it is used as it is stated."""

    title: str
    consequence: str
    cost: str
    importance_level: str
    case: str
    stated: float
    period: float
    converted: float
    situations: int


@dataclass(frozen=True)
class PublishedIndex(Sourced):
    """The range of β of a member under another standard."""

    material: str
    component: str
    load: str
    phi: float
    lowest: float
    highest: float


@dataclass(frozen=True)
class Rules:
    """The design rules of the editions."""

    combinations: tuple[Line, ...]
    omitted_combinations: int
    capacity_factors: tuple[Abreast[str], ...]
    factor_symbol: str
    named_factors: tuple[Abreast[str], ...]
    nominal_loads: tuple[Pair, ...]
    changed_models: tuple[Pair, ...]
    clauses: tuple[Pair, ...]


@dataclass(frozen=True)
class Models:
    """The models and situations, and which of the general statements apply to them."""

    actions: tuple[StatedPart, ...]
    resistances: tuple[StatedPart, ...]
    companions: tuple[StatedPart, ...]
    load_effects: tuple[StatedPart, ...]
    durations: tuple[Duration, ...]
    derived: tuple[StatedPart, ...]
    action_names: tuple[str, ...]
    unit: str
    mixes: tuple[Line, ...]
    mix_columns: tuple[str, ...]
    generated: int
    situations: tuple[Line, ...]
    typed: int
    has_parts: bool
    has_other_periods: bool
    has_opposing: bool
    has_several_variable: bool
    lacking_companions: tuple[str, ...]
    companion_period: float | None
    evidence: tuple[str, ...]


@dataclass(frozen=True)
class Targets:
    """The targets in use. ``works`` are the keys of their sources in the bibliography."""

    rows: tuple[Target, ...]
    works: tuple[str, ...]
    some_are_typed: bool
    some_are_converted: bool
    has_ncc: bool
    has_reversal: bool
    design_life: float | None
    context: tuple[PublishedIndex, ...]


def _lines(heads: pd.DataFrame, cells: pd.DataFrame) -> tuple[Line, ...]:
    listed = [tuple(row) for row in cells.to_numpy(dtype=object).tolist()]
    return rows_of(Line, heads.assign(cells=pd.Series(listed, index=heads.index, dtype=object)))


def _mix_cells(mixes: Table) -> pd.DataFrame:
    """Return the parameters and effects as typed. Many actions share one column, to fit across."""
    parameters = [column for column in mixes.rows.columns if column.startswith(PARAMETER)]
    cells = mixes.rows[parameters].rename(columns=lambda name: name.removeprefix(PARAMETER))
    if len(mixes.per_action.columns) <= _MOST_ACTIONS_ABREAST:
        return pd.concat([cells, mixes.per_action], axis=1)
    effects = [
        "\n".join(f"{action!s} = {cell}" for action, cell in row.items() if cell)
        for row in mixes.per_action.to_dict("records")
    ]
    return cells.assign(Effects=effects)


def rules(review: Review) -> Rules:
    """Return the design rules."""
    tables, results, key = review.study.tables, review.results, ["edition", "combination"]
    gammas = results["load_factors"].pivot(index=key, columns="action", values="factor")
    heads = results["load_factors"].drop_duplicates(key).merge(tables["combinations"].rows, on=key)
    heads = heads.iloc[heads["edition"].map(review.editions.index).argsort(kind="stable")]
    shown = heads[(heads["governs"] > 0) | (len(heads) <= _MOST_COMBINATIONS)]
    cells = gammas.loc[pd.MultiIndex.from_frame(shown[key]), review.actions].replace(0.0, np.nan)
    shown = shown.rename(columns={"edition": "name", "combination": "detail", "governs": "number"})

    members = review.rows("members")
    kinds = set(members["given_as"])
    typed = tables["capacity_factors"].rows.sort_values("limit_state", kind="stable")
    pairs = members.merge(
        typed[["edition", "resistance", "limit_state", *PROVENANCE]],
        on=[*key[:1], "resistance"],
        suffixes=("", "_typed"),
    )
    pairs = pairs[
        (pairs["limit_state_typed"] == "") | (pairs["limit_state_typed"] == pairs["limit_state"])
    ]
    each = {name: [name] for name in review.editions}

    def capacity_factor(row: Record) -> str:
        by_gamma_m = row["given_as"] == "gamma_m"
        kind = ("γM " if by_gamma_m else "φ ") if len(kinds) > 1 else ""
        return kind + factor_text(row["phi"], by_gamma_m)

    differences = results["differences"]
    nominals = tables["nominal_loads"].rows
    clauses = tables["clauses"].rows
    return Rules(
        combinations=_lines(shown, cells),
        omitted_combinations=len(heads) - len(shown),
        capacity_factors=abreast(
            "review-phi", pairs, each, capacity_factor, MISSING, _MOST_ABREAST
        ),
        factor_symbol={"phi": "φ", "gamma_m": maths(r"\gamma_M")}[min(kinds)]
        if len(kinds) == 1
        else "",
        named_factors=abreast(
            "review-factors",
            _named(review),
            each,
            lambda r: number(r["value"]),
            MISSING,
            _MOST_ABREAST,
        ),
        nominal_loads=rows_of(
            Pair, nominals.rename(columns={"action": "item", "old": "before", "new": "after"})
        ),
        changed_models=rows_of(Pair, differences[~differences["aspect"].isin(_RULES)]),
        clauses=rows_of(
            Pair,
            clauses.assign(
                item=clauses["clause"],
                clause="",
                before=clauses["change"],
                after=clauses["effect"].map(_EFFECTS),
            ),
        ),
    )


def _named(review: Review) -> pd.DataFrame:
    """Return the named factors that bear on the actions and members in use."""
    if "named_factors" not in review.results:
        return pd.DataFrame()
    rows, tables = review.results["named_factors"], review.study.tables
    formulas = [
        *tables["combinations"].per_action[review.actions].to_numpy().ravel(),
        *tables["capacity_factors"].rows["phi"],
    ]
    used = set(re.findall(r"[\w']+", " ".join(formulas)))
    rows = rows[rows["factor"].isin(used)]
    return rows.assign(
        name=pd.Series([maths(latex) for latex in rows["latex"]], rows.index, dtype=object)
    )


def _parts(rows: pd.DataFrame, name: str) -> tuple[StatedPart, ...]:
    power = rows["power"].where(rows["power"] != 1) if "power" in rows else np.nan
    return rows_of(StatedPart, rows.assign(name=rows[name], power=power))


def models(review: Review) -> Models:
    """Return the models and situations."""
    tables, options = review.study.tables, review.study.settings.review
    situations, mixes = tables["situations"], tables["load_mixes"]
    actions = tables["actions"].rows[tables["actions"].rows["action"].isin(review.actions)]
    resistances = tables["resistances"].rows
    resistances = resistances[resistances["resistance"].isin(situations.names("resistance"))]

    variable = actions[actions["kind"] == "variable"]
    modelled = variable.groupby("action", sort=False)["point_in_time_bias"].count() > 0
    acts = situations.per_action[list(modelled.index)] > 0
    together = acts[acts.sum(axis=1) > 1].any()
    now = variable.dropna(subset="point_in_time_bias")
    companions = now[["action", "part", "edition"]].assign(
        distribution=now["point_in_time_distribution"].mask(
            now["point_in_time_distribution"] == "", now["distribution"]
        ),
        bias=now["point_in_time_bias"],
        cov=now["point_in_time_cov"],
    )
    other_period = variable["period"].notna() & (variable["period"] != options.reference_period)
    derived = {*variable.loc[other_period, "action"]}
    for rows, column in (actions, "action"), (resistances, "resistance"):
        derived |= {*rows.loc[(rows["part"] != "") | (rows["power"] != 1), column]}

    is_typed = (
        situations.places["file"] != mixes.file if len(mixes) else np.ones(len(situations), bool)
    )
    mix_cells = _mix_cells(mixes)
    effects = tables["load_effects"].rows
    evidence = {
        kind
        for rows in (
            actions,
            resistances,
            tables["combinations"].rows,
            tables["capacity_factors"].rows,
            review.results["targets"],
        )
        for kind in rows["evidence"].unique()
    }
    unsourced = any(
        ((r["source"] == "") & (r["evidence"] == "")).any() for r in (actions, resistances)
    )
    return Models(
        actions=_parts(actions.assign(period=variable["period"]), "action"),
        resistances=_parts(resistances, "resistance"),
        companions=_parts(companions, "action") if together.any() else (),
        load_effects=_parts(
            effects.assign(resistance=effects["resistance"].replace("", "All")), "resistance"
        ),
        durations=rows_of(Duration, tables["load_durations"].rows),
        derived=_derived(review.results["models"], derived),
        action_names=tuple(review.actions),
        unit=next(filter(None, map(situations.units.get, review.actions)), ""),
        mixes=_lines(_heads(mixes.rows, "mix"), mix_cells) if len(mixes) else (),
        mix_columns=tuple(mix_cells.columns),
        generated=int((~is_typed).sum()),
        situations=_situations(review, situations.rows[is_typed]),
        typed=int(is_typed.sum()),
        has_parts=any((rows["part"] != "").any() for rows in (actions, resistances)),
        has_other_periods=bool(other_period.any()),
        has_opposing=bool((situations.per_action < 0).any(axis=None)),
        has_several_variable=bool(together.any()),
        lacking_companions=tuple(modelled.index[together & ~modelled]),
        companion_period=options.companion_period,
        evidence=tuple(sorted(evidence - {""} | ({"none"} if unsourced else set()))),
    )


def _heads(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    return rows.assign(
        name=rows[name],
        detail=rows["resistance"],
        number=rows["weight"] if (rows["weight"] != 1).any() else np.nan,
        limit_state=rows["limit_state"] if (rows["limit_state"] != "ultimate").any() else "",
    )


def _situations(review: Review, typed: pd.DataFrame) -> tuple[Line, ...]:
    """Return every typed situation or, of many, those that fare worst."""
    if len(typed) > MOST_SITUATIONS:
        worst = [
            *review.rows("members")["worst_situation"],
            *review.results["governing"]["situation"],
        ]
        known = set(typed["situation"])
        chosen = list(dict.fromkeys(name for name in worst if name in known))[:MOST_SITUATIONS]
        typed = typed[typed["situation"].isin(chosen)]
    effects = review.study.tables["situations"].per_action.loc[typed.index, review.actions]
    return _lines(_heads(typed, "situation"), effects)


def _derived(models: pd.DataFrame, names: set[str]) -> tuple[StatedPart, ...]:
    """Return the models whose moments no single input row states."""
    models = models[models["name"].isin(names) & (models["kind"] != "load effect")]
    distinct = models.drop_duplicates(["kind", "name", "bias", "cov"])
    varies = distinct.duplicated(["kind", "name"], keep=False)
    by_edition = models.merge(distinct.loc[varies, ["kind", "name"]].drop_duplicates())
    rows = pd.concat([distinct[~varies].assign(edition=""), by_edition])
    return rows_of(StatedPart, rows.assign(distribution=""))


def targets(review: Review) -> Targets:
    """Return the targets."""
    rows, options = review.results["targets"], review.study.settings.review
    converted = rows["period"] != rows["reference_period"]
    several = rows["scheme"].nunique() > 1
    printed = rows.assign(
        converted=rows["target"].where(converted), title=rows["title"] if several else ""
    )
    return Targets(
        rows=rows_of(Target, printed),
        works=tuple(dict.fromkeys(_WORKS[name] for name in rows["scheme"] if name in _WORKS)),
        some_are_typed=bool((rows["scheme"] == "").any()),
        some_are_converted=bool(converted.any()),
        has_ncc=bool((rows["case"] != "").any()),
        has_reversal=bool((rows["case"] == "reversal").any()),
        design_life=options.design_life if (rows["scheme"] == "iso-2394").any() else None,
        context=rows_of(PublishedIndex, review.results["context"]) if options.context else (),
    )
