"""The review's results, boiled down to what its sentences say."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from betareview.report.kit import Results
from betareview.study.model import Study

# Half of the last digit that the report prints of β.
_UNCHANGED = 0.005


@dataclass(frozen=True)
class Change:
    """One edition against the baseline: counts of situations, and the extreme rows of changes."""

    edition: str
    lowered: int
    raised: int
    unchanged: int
    unknown: int
    least: pd.Series | None
    most: pd.Series | None
    smallest_size: float
    newly_missed: int
    newly_met: int


@dataclass(frozen=True)
class Outcome:
    """Editions with the same β throughout, against the targets.

    Attributes:
        editions: Their names.
        judged: The situations that have a verdict.
        missed: Those that miss their target.
        unsolved: The situations whose β is missing.
        worst: The row of ``beta`` furthest below its target or, with no targets, the lowest.
    """

    editions: list[str]
    judged: int
    missed: int
    unsolved: int
    worst: pd.Series | None

    @property
    def margin(self) -> float:
        """How far the worst β is above its target."""
        return np.nan if self.worst is None else float(self.worst["beta"] - self.worst["target"])


@dataclass(frozen=True)
class SplitVerdict:
    """A situation and edition whose target is met by some methods and missed by others."""

    situation: str
    edition: str
    met: list[str]
    missed: list[str]


@dataclass(frozen=True)
class Doubt:
    """A status other than ``ok``: how many results have it, and the first of them."""

    status: str
    results: int
    situation: str
    edition: str


def verdict_rows(study: Study, results: Results) -> pd.DataFrame:
    """Return the rows of ``beta`` by the method that gives the verdicts."""
    rows = results["beta"]
    return rows[rows["method"] == study.settings.review.methods[0]]


def _verdicts(study: Study, results: Results) -> pd.DataFrame:
    """Return 1 for a target met and 0 for one missed, with a column for each edition."""
    rows = verdict_rows(study, results)
    editions = rows["edition"].unique()
    meets = rows["meets_target"].to_numpy(float, na_value=np.nan).reshape(-1, len(editions))
    return pd.DataFrame(meets, index=rows["situation"].iloc[:: len(editions)], columns=editions)


def always_missed(study: Study, results: Results) -> list[str]:
    """Return the situations that miss their target under every edition."""
    verdicts = _verdicts(study, results)
    return list(verdicts.index[(verdicts == 0).all(axis=1)])


def changes(study: Study, results: Results) -> list[Change]:
    """Return what each edition does to β, and to the verdicts."""
    found, verdicts = [], _verdicts(study, results)
    for edition, rows in results["changes"].groupby("edition", sort=False):
        delta = rows["delta_beta"].dropna()
        lowered, raised = int((delta <= -_UNCHANGED).sum()), int((delta >= _UNCHANGED).sum())
        turned = verdicts[edition] - verdicts[rows["baseline"].iloc[0]]
        found.append(
            Change(
                str(edition),
                lowered,
                raised,
                unchanged=len(delta) - lowered - raised,
                unknown=len(rows) - len(delta),
                least=_row_of_least(rows, delta),
                most=_row_of_least(rows, -delta),
                smallest_size=delta.abs()[delta.abs() >= _UNCHANGED].min(),
                newly_missed=int((turned < 0).sum()),
                newly_met=int((turned > 0).sum()),
            )
        )
    return found


def _row_of_least(rows: pd.DataFrame, values: pd.Series) -> pd.Series | None:
    values = values.dropna().round(9)  # of equals, the first
    return rows.loc[values.index].iloc[int(values.argmin())] if len(values) else None


def outcomes(study: Study, results: Results) -> list[Outcome]:
    """Return how the editions fare against the targets."""
    found: dict[bytes, Outcome] = {}
    for edition, rows in verdict_rows(study, results).groupby("edition", sort=False):
        verdict = rows["meets_target"].dropna()
        margin = rows["beta"] - rows["target"] if len(verdict) else rows["beta"]
        outcome = Outcome(
            [],
            judged=len(verdict),
            missed=int((~verdict).sum()),
            unsolved=int(rows["beta"].isna().sum()),
            worst=_row_of_least(rows, margin),
        )
        found.setdefault(rows["beta"].to_numpy().tobytes(), outcome).editions.append(str(edition))
    return list(found.values())


def split_verdicts(study: Study, results: Results) -> list[SplitVerdict]:
    """Return the cases in which the study's methods give different verdicts."""
    rows, methods = results["beta"], np.array(study.settings.review.methods)
    meets = rows["meets_target"].to_numpy(float, na_value=np.nan).reshape(-1, len(methods))
    split = np.flatnonzero((meets == 0).any(axis=1) & (meets == 1).any(axis=1))
    cases = rows[["situation", "edition"]].iloc[split * len(methods)].to_numpy()
    return [
        SplitVerdict(situation, edition, list(methods[row == 1]), list(methods[row == 0]))
        for (situation, edition), row in zip(cases, meets[split], strict=True)
    ]


def doubts(results: Results) -> list[Doubt]:
    """Return each status other than ``ok``, the commonest first.

    FORM and SORM are also in doubt where the cross-check of the governing situations differs.
    """
    checks = results["cross_checks"]
    rows = pd.concat(
        table.loc[table["status"] != "ok", ["situation", "edition", "method", "status"]]
        for table in (checks[checks["method"].isin(["form", "sorm"])], results["beta"])
    ).drop_duplicates(["situation", "edition", "method"])
    kinds = rows["status"].str.replace(r", which gives β = [-\d.]+", "", regex=True)
    found = [
        Doubt(str(status), len(alike), *alike[["situation", "edition"]].iloc[0])
        for status, alike in rows.groupby(kinds.to_numpy(), sort=False)
    ]
    return sorted(found, key=lambda doubt: -doubt.results)
