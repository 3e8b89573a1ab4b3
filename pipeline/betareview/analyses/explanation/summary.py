"""The level and spread of β over all situations."""

import numpy as np
import pandas as pd

from betareview.analyses.columns import Row, for_ranking
from betareview.analyses.results import Results


def beta_statistics(results: Results) -> pd.DataFrame:
    """Return weighted statistics of β for each edition, method and limit state."""
    situations = results.study.tables["situations"].rows[["situation", "weight", "limit_state"]]
    rows = results["beta"][["situation", "edition", "method", "beta", "target"]]
    keys = ["edition", "method", "limit_state"]
    groups = rows.merge(situations, on="situation").groupby(keys, sort=False)
    return pd.DataFrame(
        [dict(zip(keys, key, strict=True)) | _statistics(group) for key, group in groups]
    )


def _statistics(rows: pd.DataFrame) -> Row:
    """An infinite β is left out of the mean and spread, but counts for everything else."""
    beta, target, weight = (rows[name].to_numpy(float) for name in ("beta", "target", "weight"))
    finite, known = np.isfinite(beta), ~np.isnan(beta)
    judged = known & ~np.isnan(target)

    def mean(values: np.ndarray, counted: np.ndarray) -> float:
        total = weight[counted].sum()
        return float((weight[counted] * values[counted]).sum() / total) if total else np.nan

    level = mean(beta, finite)
    lowest = rows["situation"].iloc[np.nanargmin(for_ranking(beta))] if known.any() else ""
    return {
        "situations": len(rows),
        "weighted_mean": level,
        "weighted_sd": np.sqrt(mean((beta - level) ** 2, finite)),
        "minimum": rows["beta"].min(),
        "maximum": rows["beta"].max(),
        "lowest_situation": lowest,
        "judged": int(judged.sum()),
        "below_target": int((beta < target).sum()),
        "share_below_target": mean(beta < target, judged),
        "not_finite": int((~finite).sum()),
    }
