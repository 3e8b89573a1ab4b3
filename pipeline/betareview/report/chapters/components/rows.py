"""Result rows, arranged and worded as the chapter prints them."""

from typing import Any

import pandas as pd

from betareview.report.chapters.components.member import ESTIMATES, Member
from betareview.report.kit import beta, number, sentence

Row = dict[Any, Any]

_LINES_IN_EQUATION = 12  # an equation cannot break across pages
_FAMILIES = {"frechet": "Fréchet", "log-student": "Log-Student"}
_DETAILS = {
    "lower": "from {}",
    "upper": "up to {}",
    "dof": "ν = {}",
    "maximum_of": "largest of {}",
    "rate": "{}/year",
    "days": "lasts\u00a0{}\u00a0d",
}


def original(member: Member, members: list[Member]) -> Member | None:
    """Return an earlier component with the same formulas and variables' names, if there is one."""

    def outline(one: Member) -> tuple[list[str], set[str]]:
        formulas, variables = one.rows("component_formulas"), one.rows("component_variables")
        return list(formulas["latex"]), set(variables["variable"])

    first = next(other for other in members if outline(other) == outline(member))
    return None if first is member else first


def variable_rows(member: Member, unlike: Member | None = None) -> list[Row]:
    """Return the variables, less any that ``unlike`` shares, each with its model in words."""
    variables = member.rows("component_variables")
    if unlike:
        both = pd.concat([unlike.rows("component_variables"), variables]).drop(columns="component")
        variables = variables[~both.duplicated().to_numpy()[-len(variables) :]]
    rows = variables.to_dict("records")
    return [
        row
        | {"model": _model(row), "symbol": member.symbol(row["variable"])}
        | ({} if row["sd"] else {"sd": None, "cov": None})
        for row in rows
    ]


def _model(row: Row) -> str:
    given = {key: row[key] for key in _DETAILS if not pd.isna(row[key])}
    details = [
        _DETAILS[k].format(number(v)) for k, v in given.items() if (k, v) != ("maximum_of", 1)
    ]
    family = row["distribution"]
    return ", ".join([_FAMILIES.get(family, family.capitalize()), *details])


def index_rows(indices: pd.DataFrame, by: str) -> list[Row]:
    """Return rows of β, with the name of the estimate in ``by`` and a simulation's interval."""
    rows = indices.to_dict("records")
    for row in rows:
        limits = [beta(row[limit], row["target"]) for limit in ("beta_low", "beta_high")]
        row["interval"] = "" if pd.isna(row["beta_low"]) else " to ".join(limits)
        row["by"] = ESTIMATES[row[by]]
        row["status"] = "" if row["status"] == "ok" else sentence(row["status"])
    return rows


def equations(latex: str) -> list[str]:
    """Return a formula's lines of LaTeX as one equation, or as several if it is very long."""
    lines = latex.split("\n")
    groups = (lines[i : i + _LINES_IN_EQUATION] for i in range(0, len(lines), _LINES_IN_EQUATION))
    return [
        r"\begin{gathered} " + r" \\ ".join(group) + r" \end{gathered}" if group[1:] else group[0]
        for group in groups
    ]


def sweep_table(member: Member) -> list[Row]:
    """Return a row for each swept value, with a column for each estimate."""
    return [
        {
            "value": value,
            **dict(zip(rows["estimate"], rows["beta"], strict=True)),
            "target": member.options.target,
            "doubts": ", ".join(ESTIMATES[one] for one in rows["estimate"][rows["status"] != "ok"]),
        }
        for value, rows in member.sweep.groupby("value", sort=False)
    ]


def passing_values(member: Member) -> list[float]:
    """Return the swept values at which the estimate that gives the verdict meets the target."""
    if member.sweep.empty or member.options.target is None:
        return []
    rows = member.sweep[member.sweep["estimate"] == member.governing["estimate"]]
    return list(rows["value"][rows["beta"] >= member.options.target])
