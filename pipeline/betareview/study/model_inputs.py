"""The ``actions`` and ``resistances`` tables as models, and the checks that make that safe."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from betareview.errors import Problem, suggest
from betareview.reliability.distributions import DistributionError
from betareview.standards.models import ActionModel, Model, ModelPart
from betareview.study.table import Table

Row = Mapping[Any, Any]


def rows_for(table: Table, edition: str) -> pd.DataFrame:
    """Return the rows that hold for an edition: its own, and the general ones they leave."""
    rows = table.rows[table.rows["edition"].isin(["", edition])]
    own_last = rows.sort_values("edition", kind="stable")
    return own_last.drop_duplicates([table.spec.key[0], "part"], keep="last").sort_index()


def resistance_models(table: Table, edition: str = "") -> dict[str, Model]:
    """Return each resistance's model under an edition."""
    return {name: Model(tuple(map(_part, rows))) for name, rows in _by_name(table, edition).items()}


def action_models(table: Table, period: float, edition: str = "") -> dict[str, ActionModel]:
    """Return each action's model under an edition, for a reference period in years."""
    return {name: _action(rows, period) for name, rows in _by_name(table, edition).items()}


def _by_name(table: Table, edition: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows_for(table, edition).to_dict("records"):
        groups.setdefault(row[table.spec.key[0]], []).append(row)
    return groups


def _part(row: Row) -> ModelPart:
    shape = {name: row[name] for name in ("lower", "upper", "dof") if not math.isnan(row[name])}
    return ModelPart(
        row["part"], row["distribution"], row["bias"], row["cov"], row["power"], **shape
    )


def _maximum(row: Row, period: float) -> ModelPart:
    if row["kind"] == "permanent" or math.isnan(row["period"]):
        return _part(row)
    return replace(_part(row), repeats=period / row["period"])


def _point_in_time(row: Row) -> ModelPart | None:
    bias, cov = row["point_in_time_bias"], row["point_in_time_cov"]
    if math.isnan(bias):
        return None
    family = row["point_in_time_distribution"] or row["distribution"]
    if bias == 0 or family == "constant":
        return ModelPart(row["part"], "constant", bias, 0.0, row["power"])
    if family == row["distribution"]:
        return replace(_part(row), bias=bias, cov=cov)
    return ModelPart(row["part"], family, bias, cov, row["power"])


def _action(rows: list[Row], period: float) -> ActionModel:
    permanent = rows[0]["kind"] == "permanent"
    maximum = Model(tuple(_maximum(row, period) for row in rows))
    moments = [_point_in_time(row) for row in rows]
    if permanent or not any(moments):
        return ActionModel(permanent, maximum)
    parts = (now or peak for now, peak in zip(moments, maximum.parts, strict=True))
    return ActionModel(permanent, maximum, Model(tuple(parts)))


def check_models(table: Table) -> Iterator[Problem]:
    """Yield the problems of a table of action or resistance models."""
    name = table.spec.key[0]
    rows = table.rows
    yield from table.problems(
        (rows["distribution"] == "constant") & (rows["cov"] > 0),
        "cov",
        "A constant has no spread.",
        "Write 0, or choose another distribution.",
    )
    general = rows[rows["edition"] == ""]
    for index, row in enumerate(rows.to_dict("records")):
        if row["distribution"] and row["bias"] > 0 and row["cov"] >= 0:
            yield from _impossible(table, index, "distribution", _part(row))
        parts = list(general.loc[general[name] == row[name], "part"]) if row["edition"] else []
        if parts and row["part"] not in parts:
            # A mistyped part would multiply the model where it was meant to replace one factor.
            yield table.problem(
                index,
                "part",
                f"No general row of '{row[name]}' has this part, so it is a further factor.",
                "If it should replace a part, name that one. " + suggest(row["part"], parts),
                warning=True,
            )


def check_actions(table: Table) -> Iterator[Problem]:
    """Yield the problems of the ``actions`` table."""
    yield from check_models(table)
    rows = table.rows
    known = rows[rows["kind"] != ""]
    first_kind = rows["action"].map(known.groupby("action")["kind"].first())
    yield from table.problems(
        (rows["kind"] != "") & (rows["kind"] != first_kind),
        "kind",
        "An earlier row gives this action the other kind.",
        "Give every row of an action the same kind.",
    )
    yield from table.problems(
        rows.groupby("action")["gravity"].transform("nunique").to_numpy() > 1,
        "gravity",
        "The rows of this action disagree.",
        "Give every row of an action the same answer.",
    )
    bias, cov = rows["point_in_time_bias"], rows["point_in_time_cov"]
    family = rows["point_in_time_distribution"]
    permanent = rows["kind"] == "permanent"
    yield from table.problems(
        permanent & (rows["period"].notna() | bias.notna()),
        "kind",
        "A permanent action does not vary, so its period and point-in-time model are unused.",
        "Clear them, or make the action variable.",
        warning=True,
    )
    for column, missing in (
        ("point_in_time_bias", bias.isna() & (cov.notna() | (family != ""))),
        ("point_in_time_cov", cov.isna() & (bias > 0) & (family != "constant")),
    ):
        yield from table.problems(
            missing, column, "The point-in-time model is incomplete.", "Give its bias and its cov."
        )
    for index, row in enumerate(rows.to_dict("records")):
        if row["distribution"] and row["point_in_time_cov"] >= 0 and (now := _point_in_time(row)):
            yield from _impossible(table, index, "point_in_time_distribution", now)


def _impossible(table: Table, index: int, column: str, part: ModelPart) -> Iterator[Problem]:
    try:
        if part.family != "constant":
            _ = Model((part,)).moments
    except DistributionError as error:
        yield table.problem(index, column, error.fault, error.cure)
