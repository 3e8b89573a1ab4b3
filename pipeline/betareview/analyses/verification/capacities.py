"""The design capacity φ·R_n of each size of a product."""

import math
from collections.abc import Iterator

import pandas as pd

from betareview.analyses.columns import Row, with_status_codes
from betareview.analyses.results import Results
from betareview.analyses.verification.appraisal import Appraisal
from betareview.analyses.verification.confidence import confidences
from betareview.analyses.verification.groups import GroupRole
from betareview.analyses.verification.products import appraisals, labelled
from betareview.analyses.verification.resistances import Resistance
from betareview.status_codes import OK, declare
from betareview.study.inputs.verification import unit_of

_TOO_FEW = declare("too-few-tests", "it rests on fewer than three tests, so it has no capacity")


def own_phi(results: Results, each: Appraisal, model: Resistance) -> float:
    """Return the largest φ for the R_n of one group of tests, or of a model with none."""
    found = results.shared(confidences).get(each)
    return each.allowed if found is None else found.allowed[model]


def _nominals(model: Resistance) -> Iterator[tuple[str, float]]:
    """Yield each size of a group with its R_n: the one that is given, or its only prediction."""
    if model.group is None or math.isfinite(model.nominal):
        yield model.place["size"] if model.of_strengths else "", model.nominal
        return
    for size, predicted in model.group.rows.groupby("size", sort=False)["predicted"]:
        yield str(size), predicted.iloc[0] if size and predicted.nunique() == 1 else math.nan


def _of_sizes(results: Results, each: Appraisal) -> Iterator[Row]:
    by_size: dict[str, list[Row]] = {}
    for model in each.models:
        if model.group is None or model.group.role is not GroupRole.POOLED:
            for size, R_n in _nominals(model):
                row = {
                    "size": size,
                    "mode": model.place["mode"],
                    "nominal": R_n,
                    "counts": model.counts,
                }
                phi = own_phi(results, each, model) if math.isfinite(R_n) else math.nan
                by_size.setdefault(size, []).append(
                    row | {"phi": phi, "design_resistance": phi * R_n}
                )
    for modes in by_size.values():
        if all(math.isfinite(row["nominal"]) for row in modes):
            least = min(modes, key=lambda row: (row["design_resistance"], not row["counts"]))
            stands = least.pop("counts")
            yield least | {"status": OK} if stands else _withheld(least)


def _withheld(row: Row) -> Row:
    return row | {"phi": math.nan, "design_resistance": math.nan, "status": _TOO_FEW}


def capacities(results: Results) -> pd.DataFrame:
    """Return, for each size that has an R_n, the mode with the least φ·R_n."""
    rows = []
    for each in results.shared(appraisals):
        for row in _of_sizes(results, each):
            proposed, disqualifications = (
                each.product.proposed_phi,
                each.assessment.disqualifications,
            )
            phi = (
                math.nan
                if disqualifications
                else proposed
                if proposed <= row["phi"]
                else row["phi"]
            )
            adopted = {"adopted_phi": phi, "design_capacity": phi * row["nominal"]}
            status = {"status": disqualifications[0]} if disqualifications else {}
            unit = {"unit": unit_of(results.study, each.resistance)}
            rows += labelled(each, [row | adopted | unit | status])
    return results.table("design_capacities").frame(with_status_codes(rows))
