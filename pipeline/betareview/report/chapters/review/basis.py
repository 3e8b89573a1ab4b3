"""What a review rests on, as its tables print it: models, situations and targets."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from betareview.report.chapters.review.context import Review
from betareview.report.rows import Sourced, rows_of
from betareview.study.schema import PARAMETER
from betareview.study.table import Table

MOST_SITUATIONS = 12
_MOST_ACTIONS_ABREAST = 4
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
    own_target: float = np.nan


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
    mix_effects: tuple[Line, ...]
    generated: int
    situations: tuple[Line, ...]
    typed: int
    has_parts: bool
    has_powers: bool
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


def lines_of(heads: pd.DataFrame, cells: pd.DataFrame) -> tuple[Line, ...]:
    """Return rows from what each is called, and its cells."""
    listed = [tuple(row) for row in cells.to_numpy(dtype=object).tolist()]
    return rows_of(Line, heads.assign(cells=pd.Series(listed, index=heads.index, dtype=object)))


def _mix_cells(mixes: Table) -> tuple[pd.DataFrame, tuple[Line, ...]]:
    """Return the parameters and effects as typed, and any effects that are better listed once.

    Many actions share one column, to fit across.
    """
    parameters = [column for column in mixes.rows.columns if column.startswith(PARAMETER)]
    cells = mixes.rows[parameters].rename(columns=lambda name: name.removeprefix(PARAMETER))
    if len(mixes.per_action.columns) <= _MOST_ACTIONS_ABREAST:
        return pd.concat([cells, mixes.per_action], axis=1), ()
    rows = [
        {str(action): cell for action, cell in row.items() if cell}
        for row in mixes.per_action.to_dict("records")
    ]
    effects = dict.fromkeys(pair for row in rows for pair in row.items())
    if len(effects) == len({action for action, _ in effects}) < len(rows):
        once = tuple(Line(action, cell, ()) for action, cell in effects)
        return cells.assign(Actions=[", ".join(row) for row in rows]), once
    typed = ["\n".join(f"{action} = {cell}" for action, cell in row.items()) for row in rows]
    return cells.assign(Effects=typed), ()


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
    mix_cells, mix_effects = _mix_cells(mixes)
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
        mixes=lines_of(_heads(mixes.rows, "mix"), mix_cells) if len(mixes) else (),
        mix_columns=tuple(mix_cells.columns),
        mix_effects=mix_effects,
        generated=int((~is_typed).sum()),
        situations=_situations(review, situations.rows[is_typed]),
        typed=int(is_typed.sum()),
        has_parts=any((rows["part"] != "").any() for rows in (actions, resistances)),
        has_powers=any((rows["power"] != 1).any() for rows in (actions, resistances)),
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
        own_target=rows["target"] if rows["target"].nunique(dropna=False) > 1 else np.nan,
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
    return lines_of(_heads(typed, "situation"), effects)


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
        has_ncc=review.has_classes,
        has_reversal=bool((rows["case"] == "reversal").any()),
        design_life=options.design_life if (rows["scheme"] == "iso-2394").any() else None,
        context=rows_of(PublishedIndex, review.results["context"]) if options.context else (),
    )
