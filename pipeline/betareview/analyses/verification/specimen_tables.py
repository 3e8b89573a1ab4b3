"""The result tables of the tests: each specimen, each group, and other rules' capacities."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import ndtri

from betareview.analyses.columns import Row, with_status_codes
from betareview.analyses.results import Results
from betareview.analyses.verification.groups import Group, GroupRole, Series, all_series
from betareview.analyses.verification.resistances import FITTED
from betareview.reliability.distributions import distribution
from betareview.standards import design_by_testing, sample_checks
from betareview.standards.resistance import plotting_positions, sample_moments
from betareview.status_codes import OK, declare
from betareview.study.inputs.ncc_library import sampling_factors
from betareview.study.inputs.verification import resistance_options, unit_of

_NOT_TABULATED = declare("not-tabulated", "the rule's table has no factor for so few tests")
_TOO_SCATTERED = declare("cov-beyond-table", "the CoV is beyond the rule's table")


def specimens(results: Results) -> pd.DataFrame:
    """Return every test, in the author's order."""
    frames = []
    for series in results.shared(all_series).values():
        rows = series.rows
        repeat = rows.groupby("specimen")["value"].rank(method="first", na_option="bottom")
        frames.append(rows.assign(repeat=repeat, outlier=rows.index.isin(series.outliers)))
    return results.table("specimens").frame(pd.concat(frames))


def _checks(group: Group, series: Series) -> Row:
    """An outlier would fail the fit and tilt the line, and it has a doubt of its own."""
    rows = group.rows[~group.rows.index.isin(series.outliers)]
    logs, predicted = np.log(rows["value"].to_numpy()), rows["predicted"].to_numpy()
    trend = sample_checks.trend(np.log(predicted), logs)
    return {
        "fit_p": sample_checks.fit_p(logs),
        "trend_slope": trend.slope,
        "trend_p": trend.p,
        "trend_weak_end": trend.weak_end,
        "outliers": len(group.rows) - len(rows),
    }


def group_statistics(results: Results) -> pd.DataFrame:
    """Return the statistics of each group, and the checks on each that counts."""
    rows = []
    for name, series in results.shared(all_series).items():
        for group in series.groups:
            mean, cov = sample_moments(group.values)
            row = {
                "resistance": name,
                "size": group.size,
                "mode": group.mode,
                "role": group.role.value,
                "count": len(group.values),
                "mean": mean,
                "cov": cov if len(group.values) > 1 else math.nan,
                "minimum": group.values.min(),
                "pooling_p": group.pooling_p,
                "sizes_differ": group.pooling_p < sample_checks.POOLING_LEVEL,
            }
            rows.append(row | (_checks(group, series) if group.role is GroupRole.COUNTS else {}))
    return results.table("test_groups").frame(rows)


def ranked_tests(results: Results) -> pd.DataFrame:
    """Return each group that counts in order of size, for a probability plot."""
    frames = []
    for series in results.shared(all_series).values():
        for group in series.counted:
            rows = group.rows.sort_values("value", kind="stable").assign(size=group.size)
            position = plotting_positions(len(rows))
            u, (mean, cov) = ndtri(position), sample_moments(group.values)
            fits = {f: distribution(f, mean, mean * cov).from_normal(u) for f in FITTED}
            frames.append(rows.assign(position=position, normal_variate=u, **fits))
    return results.table("product_tests").frame(pd.concat(frames))


def _by_each_rule(group: Group, eta_d: float) -> Iterator[Row]:
    for rule, found, missing in (
        (
            "en-1990-characteristic",
            design_by_testing.characteristic_value(group.values),
            _NOT_TABULATED,
        ),
        ("en-1990-design", design_by_testing.design_value(group.values, eta_d), _NOT_TABULATED),
        ("kt", sampling_factors().capacity(group.values), _TOO_SCATTERED),
    ):
        status = missing if math.isnan(found.value) else OK
        yield {"rule": rule, "n": len(group.values), **found._asdict(), "status": status}


def other_rules(results: Results) -> pd.DataFrame:
    """Return the capacities that EN 1990 Annex D and k_t give from the same groups of tests."""
    study = results.study
    rows = (
        {
            "resistance": name,
            "size": group.size,
            "mode": group.mode,
            "quantity": "ratio" if group.is_ratio else "strength",
            "unit": "" if group.is_ratio else unit,
            "evidence": "secondary",
            **row,
        }
        for name, series in results.shared(all_series).items()
        for unit in [unit_of(study, name)]
        for group in series.groups
        if group.role is not GroupRole.POOLED
        for row in _by_each_rule(group, resistance_options(study, name).eta_d)
    )
    return results.table("design_by_testing").frame(with_status_codes(rows))
