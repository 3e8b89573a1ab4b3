"""The calibrated editions as input tables, which a review reads unchanged."""

from functools import partial

import pandas as pd

from betareview.analyses.calibration.runs import Run, runs
from betareview.analyses.results import Results, ResultTable
from betareview.declaration import CellType, ResultColumn
from betareview.reliability.status import OK
from betareview.study.inputs.calibration import scenarios
from betareview.study.model import Study
from betareview.study.schema import PROVENANCE, Kind, TableSpec
from betareview.study.sections.load_effects import LOAD_DURATIONS, LOAD_EFFECTS
from betareview.study.sections.models import ACTIONS, RESISTANCES
from betareview.study.sections.review import CAPACITY_FACTORS, COMBINATIONS, FACTORS, NOMINAL_LOADS
from betareview.study.table import Table, without_blank_columns


def _written(name: str, results: Results) -> pd.DataFrame:
    """Return a table's rows for each calibrated edition, rounded and then unrounded."""
    table = results.study.tables[name]
    whole = table.whole
    frames = [whole[whole["edition"] == ""]]  # models that hold for every edition
    for run in results.shared(runs):
        scenario = run.scenario
        rows = whole[whole["edition"] == scenario.options.edition]
        for edition, trial in (scenario.name, run.rounded), (scenario.unrounded_name, run.optimum):
            renamed = rows.assign(edition=edition)
            if name == "factors":
                values = rows["factor"].map(trial.edition.factors)
                renamed = _with_own_provenance(renamed.assign(value=values), run)
            frames.append(renamed)
    return _as_typed(pd.concat(frames, ignore_index=True), table)


def _with_own_provenance(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """A value that the calibration changed no longer comes from the edition's source."""
    options = run.scenario.options
    for source, names in ("Calibration", options.free), ("Fixed in calibration", options.fixed):
        changed = rows["factor"].isin(list(names))
        rows.loc[changed, list(PROVENANCE)] = [source, "", "", ""]
    for name in options.free:
        if (status := run.status(name)) != OK:
            rows.loc[rows["factor"] == name, "note"] = f"{status[0].upper()}{status[1:]}."
    return rows


def _as_typed(rows: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Put the action columns before the provenance, and drop optional columns that are blank."""
    own = [column.name for column in table.spec.columns]
    rows = rows[list(dict.fromkeys([*own, *table.per_action, *rows]))]
    # A load effect for every resistance has a blank key, and rows are found by their key.
    kept = {table.spec.key[0], *without_blank_columns(rows)}
    return rows[[name for name in rows if name in kept]]


def _has_rows(name: str, study: Study) -> bool:
    editions = ["", *(scenario.options.edition for scenario in scenarios(study))]
    return bool(study.tables[name].rows["edition"].isin(editions).any())


def _declared(spec: TableSpec) -> ResultTable:
    """Declare the copy of an input table. A column that no row fills is left out of it."""
    columns = (
        ResultColumn(column.name, CellType.AS_INPUT, column.help, True, column.kind is Kind.TEXT)
        for column in spec.all_columns
    )
    of_actions = spec.per_action
    return ResultTable(
        f"calibrated_{spec.name}",
        f"The {spec.name} table of the calibrated editions",
        partial(_written, spec.name),
        partial(_has_rows, spec.name),
        key=spec.key,
        columns=tuple(columns),
        further=ResultColumn("each action", CellType.AS_INPUT, of_actions.help)
        if of_actions
        else None,
    )


_RULES = (FACTORS, COMBINATIONS, CAPACITY_FACTORS, NOMINAL_LOADS)
TABLES = tuple(map(_declared, (*_RULES, ACTIONS, RESISTANCES, LOAD_EFFECTS, LOAD_DURATIONS)))
