"""The values of each edition that the verification used, with their sources."""

import pandas as pd

from betareview.analyses.columns import Row
from betareview.analyses.results import Results
from betareview.analyses.verification.products import assessments, editions, further_actions
from betareview.study.inputs.verification import options_of
from betareview.study.library import ACTION_SYMBOLS
from betareview.study.schema import PROVENANCE
from betareview.study.table import Record, provenance_last


def _origin(row: Record) -> Row:
    return {key: row[key] for key in PROVENANCE}


def codes(results: Results) -> pd.DataFrame:
    """Return the clauses and limits of each edition."""
    return pd.DataFrame([edition.row for edition in results.shared(editions).values()])


def provisions(results: Results) -> pd.DataFrame:
    """Return what each edition asks besides its Verification Method."""
    every = results.shared(editions).values()
    return provenance_last(pd.DataFrame([row for e in every for row in e.provisions.values()]))


def _model(results: Results, code: str, name: str) -> Row:
    study = results.study
    if name not in (further := results.shared(further_actions)):
        row = results.shared(editions)[code].action(name, options_of(study).importance_level)
        numbers = ("bias", "cov", "point_in_time_bias", "point_in_time_cov")
        return {key: row[key] for key in numbers} | _origin(row)
    if name in study.settings.action_models:
        origin = dict.fromkeys(PROVENANCE, "") | {"source": "Derived in this report"}
    else:
        rows = study.tables["actions"].rows
        origin = _origin(rows[rows["action"] == name].iloc[0].to_dict())
    return further[name]._asdict() | origin


def actions(results: Results) -> pd.DataFrame:
    """Return the annual action models, with load factors and targets where they act alone."""
    rows, every = [], results.shared(assessments)
    for code, procedure in {each.code: each.procedure for each in every}.items():
        cases = results.shared(editions)[code].cases
        used = {name for each in every for name in procedure.actions_of(each.product)}
        for name in (name for name in procedure.actions if name in used):
            row = {"code": code, "action": name, **_model(results, code, name)}
            cited = {"clause": cases[name]["clause"]} if name in cases else {}
            rows.append({**row, **procedure.tabulated(name), **cited})
    numbers = ("bias", "cov", "point_in_time_bias", "point_in_time_cov")
    alone = ("load_factor", "target", "creep_target")
    return pd.DataFrame(rows, columns=["code", "action", *numbers, *alone, *PROVENANCE])


def minima(results: Results) -> pd.DataFrame:
    """Return the minimum β of each class of combination."""
    level, library = options_of(results.study).importance_level, results.shared(editions)
    every = results.shared(assessments)
    searched = dict.fromkeys((each.code, s.search.case) for each in every for s in each.together)
    found = [library[code].minimum(case, level) for code, case in searched]
    return pd.DataFrame(
        {"code": row["scheme"], "case": row["case"], "target": row["beta"], **_origin(row)}
        for row in found
    )


def combinations(results: Results) -> pd.DataFrame:
    """Return the load combinations that members are designed with, for the actions present."""
    mixes, library, tables = results["phi_mixes"], results.shared(editions), {}
    symbols = {"G", "Q", "W", *mixes["symbol"]}
    for edition in (library[code] for code in mixes["code"].unique()):
        table = edition.combinations(options_of(results.study).occupancy)
        absent = [name for name in ACTION_SYMBOLS if name not in symbols]
        used = table[(table[absent] == 0).all(axis=1)].drop(columns=absent)
        standard = edition.provision("loading standard")
        tables[standard] = provenance_last(used).assign(loading_standard=standard)
    return pd.concat(tables.values(), ignore_index=True)
