"""The chapter on risk factors for more important buildings."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from betareview.report.chapters.explanation.common import MOST_SERIES, merged, share
from betareview.report.kit import (
    TARGET,
    Chart,
    Results,
    capital,
    fixed,
    legend,
    number,
    series,
    wrap,
)
from betareview.study.model import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PARAMETERS = {
    "beta_C": "index",
    "alpha": "separation factor",
    "psi_U": "resistance bias ÷ φ",
    "V_U": "resistance CoV",
    "effect": "nominal effect",
    "gamma": "load factor",
    "bias": "bias",
    "cov": "CoV",
}
_MOST_CURVES = 6


def _ranges(rows: pd.DataFrame, keys: list[str], column: str) -> pd.DataFrame:
    """Return the lowest and highest value of a column among the rows that share the keys."""
    return rows.groupby(keys, sort=False)[column].agg(lowest="min", highest="max").reset_index()


def _case(results: Results) -> pd.DataFrame:
    """Return the risk factors of the worst situation in which the action acts."""
    rows, situation = results["risk"], results["risk_coefficients"]["situation"].iloc[0]
    return merged(
        rows[rows["situation"] == situation].sort_values("reliability_factor", kind="stable")
    )


def _sensitivities(results: Results) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return F_β under the last edition that has one, and its range by parameter, widest first."""
    rows = results["risk_sensitivity"].dropna(subset="f_beta")
    rows = rows[rows["edition"].isin(rows["edition"].tail(1))]
    pairs = zip(rows["parameter"].map(_PARAMETERS), rows["action"], strict=True)
    rows = rows.assign(name=[f"{word} of {action}" if action else word for word, action in pairs])
    ranges = _ranges(rows, ["name"], "f_beta")
    return rows, ranges.iloc[np.argsort(ranges["lowest"] - ranges["highest"], kind="stable")]


def facts(study: Study, results: Results) -> dict[str, Any]:
    """Return the exact risk factors beside Elms's, and the derivation of his coefficient."""
    rows, case = results["risk"], _case(results)
    keys = ["edition", "reliability_factor", "elms_risk_factor"]
    spread = merged(_ranges(rows, keys, "exact_risk_factor"))
    solved = case.dropna(subset="exact_risk_factor")
    # The headline is for P nearest to 10, under the last edition that has an answer.
    headline = solved.iloc[::-1].sort_values(
        "reliability_factor", key=lambda P: np.log(P / 10).abs(), kind="stable"
    )
    safer = rows.loc[
        rows["reliability_factor"] > 1, ["exact_risk_factor", "elms_risk_factor"]
    ].dropna()
    categories = results["risk_categories"]
    described = categories.drop_duplicates("category").set_index("category")
    exact = _ranges(categories, ["category"], "exact_risk_factor")
    curves, sensitivities = _sensitivities(results)
    found = {
        "options": study.settings.risk,
        "share": share,
        "action": rows["action"].iloc[0],
        "case": case,
        "headline": headline.iloc[0] if len(headline) else None,
        "spread": spread if rows["situation"].nunique() > 1 and len(solved) else spread.head(0),
        "understated": int((safer["exact_risk_factor"] > safer["elms_risk_factor"] + 0.005).sum()),
        "solved": len(safer),
        "reasons": rows.loc[rows["status"] != "ok", "status"].str.split(":").str[0].value_counts(),
        "categories": exact.join(described, on="category"),
        "own_categories": len(study.tables["risk_categories"]) > 0,
        "one_case": len(categories) == len(described),
        "coefficients": merged(results["risk_coefficients"]),
        "curves": curves,
        "sensitivities": sensitivities,
    }
    if "implied_reliability" in results:
        implied = results["implied_reliability"]
        found["implied"] = merged(implied[implied["situation"] == case["situation"].iloc[0]])
    return found


def charts(_: Study, results: Results) -> list[Chart]:
    """Return R against P, and F_β against its most influential parameters."""
    case, (curves, sensitivities) = _case(results), _sensitivities(results)

    def factors(figure: "Figure") -> None:
        axes = figure.subplots()
        rule = case.drop_duplicates("reliability_factor")
        P = rule["reliability_factor"]
        axes.plot(P, rule["elms_risk_factor"], label="Elms's rule", marker="x", **TARGET)
        for index, (edition, rows) in enumerate(case.groupby("edition", sort=False)):
            if index < MOST_SERIES:
                axes.plot(P, rows["exact_risk_factor"], label=f"Exact: {edition}", **series(index))
        axes.set_xscale("log")
        ticks = P.iloc[:: 1 + len(P) // 12]
        ticks = ticks[~(np.log10(ticks).diff() < 0.04 * np.ptp(np.log10(P)))]
        axes.set_xticks(ticks, [number(value) for value in ticks])
        axes.minorticks_off()
        axes.set(xlabel="Reliability factor P", ylabel="Risk factor R")
        legend(figure)

    def sensitivity(figure: "Figure") -> None:
        axes = figure.subplots()
        for index, name in enumerate(sensitivities["name"].head(_MOST_CURVES)):
            rows, label = curves[curves["name"] == name], wrap(capital(name), 30, 1)
            axes.plot(rows["multiplier"], rows["f_beta"], label=label, **series(index))
        axes.set_xlabel("Parameter ÷ its present value")
        axes.set_ylabel(r"$F_\beta$", parse_math=True)
        legend(figure)

    drawn = [Chart("risk-factors", factors, 6.5)] if case["exact_risk_factor"].notna().any() else []
    return drawn + ([Chart("risk-sensitivity", sensitivity, 7)] if len(curves) else [])


def verdicts(study: Study, results: Results) -> list[str]:
    """Return the headline risk factor."""
    if (row := facts(study, results)["headline"]) is None:
        return []
    return [
        f"Dividing the probability of failure of {row['situation']} by "
        f"{number(row['reliability_factor'])} takes a risk factor of "
        f"{fixed(row['exact_risk_factor'])} on {row['action']} under {row['edition']}; "
        f"Elms's rule gives {fixed(row['elms_risk_factor'])}."
    ]
