"""The steps to φ under the editions that average it over the actions."""

from dataclasses import dataclass

import pandas as pd

from betareview.report.chapters.verification.editions import NccCode, labels, titled
from betareview.report.chapters.verification.working import (
    AnnualAction,
    annual_actions,
    outside_method,
    worked_example,
)
from betareview.report.kit import Results
from betareview.report.rows import first_of, rows_of
from betareview.study.inputs.verification import options_of
from betareview.study.model import Study


@dataclass(frozen=True)
class SingleActionRow:
    """A row of ``phi_actions``, or a product's average."""

    product: str
    edition: str
    case: str
    label: str
    load_factor: float
    action_bias: float
    load_duration: float
    bias: float
    C_R: float
    C_S: float
    tabulated_target: float
    dts_beta: float
    target: float
    required_ratio: float
    phi: float
    phi_approximate: float


@dataclass(frozen=True)
class AveragingSteps:
    """The working under the editions that average φ.

    Attributes:
        example: The row to work by hand.
        outside: The products that the method does not apply to.
    """

    editions: tuple[str, ...]
    allowance: float
    actions: tuple[AnnualAction, ...]
    steps: tuple[SingleActionRow, ...]
    equivalents: tuple[SingleActionRow, ...]
    example: SingleActionRow | None
    any_creep: bool
    any_duration: bool
    with_lowest: tuple[str, ...]
    outside: tuple[str, ...]
    approximation: bool


def averaging(study: Study, results: Results, codes: tuple[NccCode, ...]) -> AveragingSteps | None:
    """Return the working of the editions that average φ, if the study has any."""
    if not (own := [code for code in codes if code.method == "average"]):
        return None
    steps, averages = (
        titled(results, "phi_actions"),
        titled(results, "phi").query("case == 'average'"),
    )
    rows = pd.concat(
        [steps, averages[["product", "code", "edition", "case", "phi", "phi_approximate"]]]
    )
    rows = rows.iloc[rows.groupby(["product", "code"], sort=False).ngroup().argsort(kind="stable")]
    rows = rows.assign(label=labels(study, rows["case"]))
    products, names = study.tables["products"].rows, [code.code for code in own]
    outside = outside_method(results, names)
    return AveragingSteps(
        editions=tuple(code.title for code in own),
        allowance=own[0].allowance,
        actions=annual_actions(study, results, names),
        steps=rows_of(SingleActionRow, rows),
        equivalents=rows_of(SingleActionRow, rows.dropna(subset="dts_beta")),
        example=first_of(SingleActionRow, worked_example(rows.dropna(subset="target"), outside)),
        any_creep=bool(products["creep"].any()),
        any_duration=bool((steps["load_duration"] != 1).any()),
        with_lowest=tuple(products.loc[products["lowest_targets"].astype(bool), "product"]),
        outside=outside,
        approximation=options_of(study).approximation,
    )
