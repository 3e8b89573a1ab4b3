"""The values of each edition that the verification used, with their sources."""

import pandas as pd

from betareview.analyses.columns import Row
from betareview.analyses.results import Results
from betareview.analyses.verification.capacity_factors import assessments, further_actions
from betareview.standards.ncc.methods import Averaging, Combining
from betareview.study.inputs import ncc_library
from betareview.study.inputs.verification import options_of
from betareview.study.schema import PROVENANCE
from betareview.study.table import Record, provenance_last


def _origin(row: Record) -> Row:
    return {key: row[key] for key in PROVENANCE}


def codes(results: Results) -> pd.DataFrame:
    """Return the clauses and limits of each edition."""
    return pd.DataFrame([ncc_library.code_row(code) for code in options_of(results.study).codes])


def _used(results: Results, code: str) -> list[str]:
    own = [each for each in results.shared(assessments) if each.code == code]
    method = own[0].method
    if isinstance(method, Averaging):
        return [name for name in method.cases if any(name in each.product.actions for each in own)]
    leading = {step["leading"] for each in own for step in each.steps}
    searched = (search.leading for search in method.searches if search.leading in leading)
    return list(dict.fromkeys(["permanent", "imposed", *searched]))


def _model(results: Results, code: str, name: str) -> Row:
    study = results.study
    if name not in (further := results.shared(further_actions)):
        row = ncc_library.action_row(code, name, options_of(study).importance_level)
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
    rows = []
    for code, method in {each.code: each.method for each in results.shared(assessments)}.items():
        cited = {row["case"]: row["clause"] for row in ncc_library.case_rows(code)}
        for name in _used(results, code):
            row = {"code": code, "action": name, **_model(results, code, name)}
            if isinstance(method, Averaging):
                case = method.cases[name]
                row |= {"load_factor": case.gamma, "target": case.target}
                row |= {"creep_target": case.creep_target, "clause": cited.get(name, row["clause"])}
            rows.append(row)
    numbers = ("bias", "cov", "point_in_time_bias", "point_in_time_cov")
    alone = ("load_factor", "target", "creep_target")
    return pd.DataFrame(rows, columns=["code", "action", *numbers, *alone, *PROVENANCE])


def minima(results: Results) -> pd.DataFrame:
    """Return the minimum β of each class of combination."""
    options = options_of(results.study)
    searched = dict.fromkeys(
        (each.code, step["case"])
        for each in results.shared(assessments)
        if isinstance(each.method, Combining)
        for step in each.steps
    )
    found = [ncc_library.minimum_row(*key, options.importance_level) for key in searched]
    return pd.DataFrame(
        {"code": row["scheme"], "case": row["case"], "target": row["beta"], **_origin(row)}
        for row in found
    )


def combinations(results: Results) -> pd.DataFrame:
    """Return the load combinations that members are designed with, for the actions present."""
    table = ncc_library.load_combinations(options_of(results.study).occupancy)
    symbols = {"G", "Q", "W", *results["phi_mixes"]["symbol"]}
    absent = [symbol for symbol in table.columns[len(PROVENANCE) + 1 :] if symbol not in symbols]
    used = table[(table[absent] == 0).all(axis=1)].drop(columns=absent)
    return provenance_last(used).reset_index(drop=True)
