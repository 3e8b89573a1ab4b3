"""The sheet ``product models``: b_R and V_R of each resistance, for each group of its tests."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from betareview.analyses.results import Results
from betareview.analyses.verification.appraisal import unbeaten
from betareview.analyses.verification.products import editions
from betareview.analyses.verification.resistances import Resistance, resistances
from betareview.check_workbook.inputs import Inputs
from betareview.check_workbook.models import records
from betareview.check_workbook.sheets import Book, CellRange
from betareview.check_workbook.specimens import GroupSheet
from betareview.check_workbook.terms import (
    TRUE,
    Formulas,
    greatest,
    product,
    sqrt,
    stack,
    term,
    total,
)
from betareview.study.inputs.verification import used_resistances

MOST_GROUPS = 40
"""Of a resistance with more groups of tests, only those that govern or nearly do have a φ."""


@dataclass(frozen=True)
class ModelRow:
    """One row: a resistance under one edition, for one group of its tests."""

    code: str
    name: str
    group: str
    bias: Formulas
    cov: Formulas
    counts: Formulas
    model: Resistance


@dataclass(frozen=True)
class ProductModels:
    """The sheet. ``rows`` has the positions for each code and resistance."""

    listed: list[ModelRow]
    rows: dict[tuple[str, str], list[int]]
    bias: CellRange
    cov: CellRange
    cov_used: CellRange
    counts: CellRange


def _parts(
    results: Results, inputs: Inputs, code: str, name: str, model: Resistance
) -> Iterator[tuple[Formulas, Formulas]]:
    for row in records(results.study.tables["resistances"], code, name):
        bias, cov = (
            inputs.sheets["resistances"].cells(column, row["index"]) for column in ("bias", "cov")
        )
        yield (bias, cov) if row["power"] == 1 else (bias ** row["power"], row["power"] * cov)
    for sample in (sample for sample in model.samples if sample.origin == "formula"):
        yield term(sample.part.bias), term(sample.part.cov)


def _groups(
    groups: GroupSheet | None, name: str, models: tuple[Resistance, ...]
) -> Iterator[tuple[int, Resistance]]:
    """Yield each row of ``groups`` that may count, with the report's model that is most like it."""
    if groups is None or models[0].group is None:
        return
    known = {(model.place["mode"], model.place["size"]): model for model in models}
    own = groups.keys[groups.keys["resistance"] == name]
    keys = dict(zip(own.index, zip(own["mode"], own["size"], strict=True), strict=True))
    if len(keys) > MOST_GROUPS:
        counted = [model for model in models if model.counts]
        near = sorted(
            counted, key=lambda m: m.moments.bias * np.exp(-2.5 * max(m.moments.cov, 0.1))
        )
        chosen = {*unbeaten(counted), *near[: MOST_GROUPS // 2]}
        keys = {at: key for at, key in keys.items() if known.get(key) in chosen}
    yield from ((at, known.get(key, models[0])) for at, key in keys.items())


def _rows(results: Results, inputs: Inputs, groups: GroupSheet | None) -> Iterator[ModelRow]:
    everywhere = np.ones(1, dtype=bool)
    for code in results.shared(editions):
        for name in dict.fromkeys(used_resistances(results.study)):
            models = results.shared(resistances)[code][name]
            shared = list(_parts(results, inputs, code, name, models[0]))
            for at, model in list(_groups(groups, name, models)) or [(-1, models[0])]:
                parts, label, counts = shared, "", TRUE
                if groups is not None and at >= 0:
                    parts, counts = [*shared, (groups.bias[at], groups.cov[at])], groups.counts[at]
                    label = ", ".join(
                        filter(None, (groups.keys[key][at] for key in ("size", "mode")))
                    )
                cov = sqrt(total((cov**2, everywhere) for _, cov in parts))
                yield ModelRow(
                    code, name, label, product(bias for bias, _ in parts), cov, counts, model
                )


def product_models(
    book: Book, results: Results, inputs: Inputs, groups: GroupSheet | None
) -> ProductModels:
    """Add the sheet."""
    listed = list(_rows(results, inputs, groups))
    sheet = book.sheet(
        "product models", "Each resistance, by the ABCB handbook's Section 4.", len(listed)
    )
    sheet.label("code", (row.code for row in listed))
    sheet.label("resistance", (row.name for row in listed))
    sheet.label("group", (row.group for row in listed))
    counts = sheet.step(
        "counts", stack(row.counts for row in listed), "Whether φ must hold for it."
    )
    bias = sheet.step("b_R", stack(row.bias for row in listed), "The product of bias^power.", 4)
    cov = sheet.step("V_R", stack(row.cov for row in listed), "√Σ(power × CoV)².", 4)
    least = np.array([results.shared(editions)[row.code].limits.least for row in listed])
    used = sheet.step("V_R used", greatest(cov + 0, least), "Raised to the method's least.", 4)
    rows: dict[tuple[str, str], list[int]] = {}
    for at, row in enumerate(listed):
        rows.setdefault((row.code, row.name), []).append(at)
    if names := sorted(
        {r.name for r in listed if any(s.origin == "formula" for s in r.model.samples)}
    ):
        book.limits.append(f"The simulated bias and CoV of {', '.join(names[:8])} are constants.")
    if groups is not None and groups.keys.groupby("resistance").size().max() > MOST_GROUPS:
        book.limits.append(
            "Only the weakest groups of tests have a φ. Another may govern after a change."
        )
    return ProductModels(listed, rows, bias, cov, used, counts)
