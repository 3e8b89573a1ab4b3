"""The rows that the review's tables print: all of a small study, the worst of a large one."""

from functools import cached_property
from itertools import islice

import pandas as pd

from betareview.report.kit import Results, names, provenance
from betareview.study.model import Study
from betareview.study.schema import PROVENANCE

_ROWS = 36  # about a page
_WORST_ROWS = 18  # of a portfolio too large to show whole
_MOST_ABREAST = 4
_WORKED_CASES = 6


class Exhibits:
    """The chapter's tables, as data frames."""

    def __init__(self, study: Study, results: Results) -> None:
        self._study, self._results = study, results
        self._tables = study.tables
        self._editions = study.tables["combinations"].names("edition")
        self._method = study.settings.review.methods[0]

    def worst(self, most: int) -> list[str]:
        """Return every situation in its own order if there are so few; else the worst first."""
        situations = self._tables["situations"]
        if len(situations) <= most:
            return situations.names("situation")
        return list(self._results["governing"]["situation"][:most])

    @cached_property
    def names(self) -> list[str]:
        """The situations in the tables of results."""
        fits = len(self._tables["situations"]) <= min(12, _ROWS // len(self._editions))
        return self.worst(12 if fits else max(2, min(8, _WORST_ROWS // len(self._editions))))

    def rows(self, table: str, situations: list[str] | None = None) -> pd.DataFrame:
        """Return a result table's rows for the situations shown, in their order."""
        return _in_order(self._results[table], situations or self.names)

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        rows = self.rows("beta")
        return rows[rows["method"] == self._method]

    @cached_property
    def by_method(self) -> pd.DataFrame:
        """β with a column for each method, and the independent check."""
        rows, key = self.rows("beta"), ["situation", "edition"]
        wide = rows.pivot(index=key, columns="method", values="beta").reset_index()
        checks = self._results["cross_checks"].drop_duplicates(key)[[*key, "checked_beta"]]
        return self.verdicts[[*key, "target"]].merge(wide).merge(checks, how="left")

    @cached_property
    def overturned(self) -> pd.DataFrame:
        """The cross-checks that reverse a verdict; first those that find a target missed."""
        checks = self._results["cross_checks"]
        differs = (checks["meets_target"] != checks["checked_meets_target"]).fillna(False)
        rows = checks[differs & (checks["method"] == self._method)]
        return rows.sort_values("checked_meets_target", kind="stable")

    @cached_property
    def actions(self) -> list[str]:
        return list(self._results["load_factors"]["action"].unique())

    @cached_property
    def combinations(self) -> pd.DataFrame:
        """The load factors, in columns numbered as ``actions``, with each row's source."""
        factors, key = self._results["load_factors"], ["edition", "combination"]
        wide = pd.DataFrame(factors["factor"].to_numpy().reshape(-1, len(self.actions)))
        heads = factors[[*key, "governs"]].iloc[:: len(self.actions)].reset_index(drop=True)
        rows = heads.join(wide.where(wide != 0).rename(columns=str))
        return rows.merge(self._tables["combinations"].rows, on=key)

    @cached_property
    def capacity_factors(self) -> pd.DataFrame:
        models = self._results["models"]
        used = models[models["kind"] == "resistance"].rename(columns={"name": "resistance"})
        sources = self._tables["capacity_factors"].rows[["edition", "resistance", *PROVENANCE]]
        return used.merge(sources)

    def abreast(self, rows: pd.DataFrame, key: str, value: str) -> list[dict[str, object]]:
        """Return a row for each key, with a column numbered for each edition and all their sources.

        There are no rows unless the editions are few, and most of them share the keys.
        """
        if len(self._editions) > _MOST_ABREAST or len(rows) < 2 * rows[key].nunique():
            return []
        found = []
        for name, own in rows.groupby(key, sort=False):
            values = dict(zip(own["edition"], own[value], strict=True))
            origins: dict[str, list[str]] = {}
            for row in own.to_dict("records"):
                origins.setdefault(provenance(row), []).append(row["edition"])
            source = " ".join(
                origin if len(origins) == 1 else f"{names(editions)}: {origin}"
                for origin, editions in origins.items()
                if origin
            )
            cells = {str(n): values.get(edition) for n, edition in enumerate(self._editions)}
            found.append({key: name, "source": source} | cells)
        return found

    @cached_property
    def has_other_periods(self) -> bool:
        """Whether a variable action is the maximum over another period than the study's."""
        periods = self.action_rows.loc[self.action_rows["kind"] == "variable", "period"].dropna()
        return bool((periods != self._study.settings.review.reference_period).any())

    @cached_property
    def action_rows(self) -> pd.DataFrame:
        rows = self._tables["actions"].rows
        return rows[rows["action"].isin(self.actions)]

    @cached_property
    def resistance_rows(self) -> pd.DataFrame:
        rows = self._tables["resistances"].rows
        return rows[rows["resistance"].isin(self.capacity_factors["resistance"])]

    @cached_property
    def derived_models(self) -> pd.DataFrame:
        """The models whose moments no single input row states."""
        typed = pd.concat(
            [
                self.action_rows.rename(columns={"action": "name"}),
                self.resistance_rows.rename(columns={"resistance": "name"}),
            ]
        )
        period = typed["period"].where(typed["kind"] == "variable")
        other_period = period.notna() & (period != self._study.settings.review.reference_period)
        derived = typed.loc[(typed["part"] != "") | (typed["power"] != 1) | other_period, "name"]
        models = self._results["models"]
        models = models[models["name"].isin(derived)]
        distinct = models.drop_duplicates(["kind", "name", "bias", "cov"])
        varies = distinct.duplicated(["kind", "name"], keep=False)
        by_edition = models.merge(distinct.loc[varies, ["kind", "name"]].drop_duplicates())
        return pd.concat([distinct[~varies].assign(edition=""), by_edition])

    @cached_property
    def situations(self) -> pd.DataFrame:
        """The input rows, with their effects in columns numbered as ``actions``."""
        table = self._tables["situations"]
        rows = _in_order(table.rows, self.names)
        effects = table.per_action.loc[rows.index, self.actions]
        return rows.join(effects.set_axis([str(n) for n in range(len(self.actions))], axis=1))

    @cached_property
    def unit(self) -> str:
        """The unit of the nominal effects, if their headers give one."""
        units = self._tables["situations"].units
        return next((units[action] for action in self.actions if units.get(action)), "")

    @cached_property
    def lacking_companions(self) -> list[str]:
        """Variable actions that meet another, yet have no point-in-time model."""
        rows = self.action_rows[self.action_rows["kind"] == "variable"]
        modelled = rows.groupby("action", sort=False)["point_in_time_bias"].count() > 0
        acts = self._tables["situations"].per_action[list(modelled.index)] > 0
        together = acts[acts.sum(axis=1) > 1].any()
        return list(modelled.index[together & ~modelled])

    @cached_property
    def has_several_variable_actions(self) -> bool:
        variable = self.action_rows.loc[self.action_rows["kind"] == "variable", "action"].unique()
        acts = self._tables["situations"].per_action[list(variable)] > 0
        return bool((acts.sum(axis=1) > 1).any())

    @cached_property
    def has_opposing_actions(self) -> bool:
        return bool((self._tables["situations"].per_action < 0).any(axis=None))

    @cached_property
    def evidence(self) -> set[str]:
        """The kinds of evidence behind the inputs in use; ``none`` where a model has no source."""
        models = (self.action_rows, self.resistance_rows)
        others = (self.combinations, self.capacity_factors, self._results["targets"])
        kinds = {kind for rows in (*models, *others) for kind in rows["evidence"].unique() if kind}
        unsourced = any(
            ((rows["source"] == "") & (rows["evidence"] == "")).any() for rows in models
        )
        return kinds | ({"none"} if unsourced else set())

    @cached_property
    def worked(self) -> list[tuple[pd.Series, pd.DataFrame, list[str]]]:
        """The cases set out step by step: a row of ``calculation``, its terms, and its editions."""
        situations = self.worst(max(1, _WORKED_CASES // len(self._editions)))
        cases = self.rows("calculation", situations)
        cases = cases[cases["method"] == cases["method"].iloc[0]]
        key = ["situation", "edition", "method"]
        terms = self._results["calculation_terms"]
        alike = cases.groupby(list(cases.columns.drop("edition")), sort=False, dropna=False)
        return [
            (rows.iloc[0], terms.merge(rows[key].head(1)), list(rows["edition"]))
            for _, rows in islice(alike, _WORKED_CASES)
        ]


def _in_order(rows: pd.DataFrame, situations: list[str]) -> pd.DataFrame:
    rank = {name: position for position, name in enumerate(situations)}
    rows = rows[rows["situation"].isin(situations)]
    return rows.sort_values("situation", key=lambda names: names.map(rank), kind="stable")
