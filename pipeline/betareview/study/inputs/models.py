"""The ``actions`` and ``resistances`` tables as models."""

import math
from dataclasses import replace

import pandas as pd

from betareview.standards.models import ActionModel, Model, ModelPart
from betareview.study.table import Record, Table


def rows_for(table: Table, edition: str) -> pd.DataFrame:
    """Return the rows that hold for an edition: its own, and the general ones they leave."""
    rows = table.rows[table.rows["edition"].isin(["", edition])]
    own_last = rows.sort_values("edition", kind="stable")
    return own_last.drop_duplicates([table.spec.key[0], "part"], keep="last").sort_index()


def resistance_models(table: Table, edition: str = "") -> dict[str, Model]:
    """Return each resistance's model under an edition."""
    return {
        name: Model(tuple(map(model_part, rows))) for name, rows in _by_name(table, edition).items()
    }


def action_models(table: Table, period: float, edition: str = "") -> dict[str, ActionModel]:
    """Return each action's model under an edition, for a reference period in years."""
    return {name: _action(rows, period) for name, rows in _by_name(table, edition).items()}


def _by_name(table: Table, edition: str) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {}
    for row in rows_for(table, edition).to_dict("records"):
        groups.setdefault(row[table.spec.key[0]], []).append(row)
    return groups


def model_part(row: Record) -> ModelPart:
    """Return the part that a row describes, over the row's own period."""
    shape = {name: row[name] for name in ("lower", "upper", "dof") if not math.isnan(row[name])}
    return ModelPart(
        row["part"], row["distribution"], row["bias"], row["cov"], row["power"], **shape
    )


def _maximum(row: Record, period: float) -> ModelPart:
    if row["kind"] == "permanent" or math.isnan(row["period"]):
        return model_part(row)
    return replace(model_part(row), repeats=period / row["period"])


def point_in_time_part(row: Record) -> ModelPart | None:
    """Return a row's point-in-time model, if it has one."""
    bias, cov = row["point_in_time_bias"], row["point_in_time_cov"]
    if math.isnan(bias):
        return None
    family = row["point_in_time_distribution"] or row["distribution"]
    if bias == 0 or family == "constant":
        return ModelPart(row["part"], "constant", bias, 0.0, row["power"])
    if family == row["distribution"]:
        return replace(model_part(row), bias=bias, cov=cov)
    return ModelPart(row["part"], family, bias, cov, row["power"])


def _action(rows: list[Record], period: float) -> ActionModel:
    permanent = rows[0]["kind"] == "permanent"
    maximum = Model(tuple(_maximum(row, period) for row in rows))
    moments = [point_in_time_part(row) for row in rows]
    if permanent or not any(moments):
        return ActionModel(permanent, maximum)
    parts = (now or peak for now, peak in zip(moments, maximum.parts, strict=True))
    return ActionModel(permanent, maximum, Model(tuple(parts)))
