"""The problems of derived action models that show only across settings and tables."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from betareview.errors import Problem
from betareview.study.model import Study
from betareview.study.reading.header_checks import MISREAD
from betareview.study.reading.units import same_unit
from betareview.study.sections.action_models import ActionModelOptions
from betareview.study.sections.models import DAYS_IN_YEAR
from betareview.study.settings import setting_problem
from betareview.study.table import Table

FEWEST_YEARS = 5
MOST_MODELS = 100
MOST_SIMULATED_CHANGES = 20_000_000

_CALENDAR = (1800, 2200)


def check(study: Study) -> Iterator[Problem]:
    """Yield every problem of the section's settings and tables."""
    models, values = study.settings.action_models, study.tables["return_values"]
    if not 0 < len(models) <= MOST_MODELS:
        fault = f"The section has {len(models):,} actions."
        cure = f"Name between 1 and {MOST_MODELS} under it."
        yield setting_problem("action_models", fault, cure)
        return
    for table in (values, study.tables["action_factors"]):
        yield from table.unknown_names("action", models, "the section 'action_models'")
    yield from values.problems(
        values.rows.duplicated(["action", "importance_level"])
        & (values.rows["importance_level"] != ""),
        "importance_level",
        "An earlier row is already this action's design value for this level.",
        "Mark one row for each level.",
    )
    ordered = values.rows.dropna(subset="return_period").sort_values(
        ["return_period", "value"], ascending=[True, False]
    )
    yield from values.problems(
        (ordered.groupby("action")["value"].diff() < 0).reindex(
            values.rows.index, fill_value=False
        ),
        "value",
        "It is less than a value with the same or a shorter return period.",
        "Give return periods in years, and values that rise with them.",
    )
    for name, options in models.items():
        rows = values.where("action", name)
        yield from _check_years(values, rows)
        if (
            options.unit
            and not same_unit(options.unit, values.units.get("value", options.unit))
            and len(rows)
        ):
            fault = f"It is {options.unit}, but {values.file} is in {values.units['value']}."
            cure = "Units are not converted: give the values and the nominal value in one unit."
            yield replace(
                setting_problem(f"action_models.{name}.unit", fault, cure), correction=MISREAD
            )
        for fault, cure in (*_intensity_faults(options, rows), *_nominal_faults(options, rows)):
            yield setting_problem(f"action_models.{name}", fault, cure)


def _check_years(table: Table, rows: pd.DataFrame) -> Iterator[Problem]:
    """Calendar years and return periods are easily taken for each other."""
    years = rows.loc[rows["return_period"].isna(), "year"].dropna()
    periods = rows["return_period"].dropna()
    if len(periods) > 2 and periods.between(*_CALENDAR).all():
        fault, cure = (
            "These look like calendar years.",
            "For annual maxima, head the column 'year'.",
        )
        yield table.problem(periods.index[0], "return_period", fault, cure)
    if years.empty:
        return
    if len(periods):
        fault = "This action has both annual maxima and return periods."
        cure = "Keep the maxima, and give its design value as nominal in study.yaml."
    elif not years.between(*_CALENDAR).all() and years.max() > 2 * len(years):
        fault = "These look like return periods, and not like a run of years."
        cure = "If they are, head the column 'return_period'."
    elif len(years) < FEWEST_YEARS:
        fault = f"{len(years)} annual maxima are too few to fit."
        cure = f"Give at least {FEWEST_YEARS}, or give the action's mean and cov."
    else:
        return
    yield table.problem(years.index[0], "year", fault, cure)


def _intensity_faults(options: ActionModelOptions, rows: pd.DataFrame) -> Iterator[tuple[str, str]]:
    given = options.mean is not None
    if given != (options.cov is not None):
        yield "It has only one of mean and cov.", "Give both, or neither."
    elif options.loads and (given or len(rows)):
        yield "Its intensity is both simulated and given.", "Keep one of the two."
    elif options.kind == "permanent" and not given:
        yield "A permanent action has no annual maximum to fit.", "Give its mean and cov."
    elif not (given or options.loads) and rows["value"].nunique() < 2:
        yield (
            "Nothing gives its intensity.",
            "Add two or more different values to return_values, or give its mean and cov, or "
            "its sustained and intermittent loads.",
        )
    if options.loads and not any(load.sd_u or load.sd_v for load in options.loads.values()):
        yield "Its loads have no spread.", "Give sd_u or sd_v above 0."
    if (load := options.intermittent) and load.days > load.interval * DAYS_IN_YEAR:
        yield "The intermittent load lasts longer than its interval.", "Give the interval in years."
    changes = options.samples * np.sum([1 / load.interval for load in options.loads.values()])
    if changes > MOST_SIMULATED_CHANGES:
        fault = f"It needs {changes:,.0f} loads drawn; the limit is {MOST_SIMULATED_CHANGES:,}."
        yield fault, "Use fewer samples."


def _nominal_faults(options: ActionModelOptions, rows: pd.DataFrame) -> Iterator[tuple[str, str]]:
    by_level = (rows["importance_level"] != "").any()
    if by_level and options.nominal is not None:
        yield "It has a nominal value and a design value for each level.", "Keep one of the two."
    elif not by_level and options.nominal is None:
        yield (
            "It has no design value.",
            "Give its nominal value, or an importance_level for rows of return_values.",
        )
