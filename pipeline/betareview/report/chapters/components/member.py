"""The rows of every result table that belong to one component, and what they come to."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from betareview.report.kit import Results, beta, fixed, maths, md, number, sentence, target
from betareview.study.sections.components import ComponentOptions

ESTIMATES = {
    "form": "FORM",
    "sorm": "SORM",
    "simulation": "Simulation",
    "lower bound": "Lower bound",
    "upper bound": "Upper bound",
}
_VERDICTS = {
    "meets": "The target of {} is met.",
    "misses": "The target of {} is not met.",
    "undecided": "These results do not settle whether the target of {} is met.",
}


@dataclass(frozen=True)
class Member:
    """One component. ``key`` begins the labels of its tables and figures."""

    name: str
    key: str
    options: ComponentOptions
    results: Results

    def rows(self, table: str) -> pd.DataFrame:
        """Return its rows of a result table; none if the study has no such table."""
        if table not in self.results:
            return pd.DataFrame()
        rows = self.results[table]
        return rows[rows["component"] == self.name]

    def symbol(self, name: str) -> str:
        """Return a variable or a definition as the equations show it."""
        return maths(self._symbols[name])

    def typeset(self, text: str) -> str:
        """Return text from a result table with the name of each load as its symbol."""
        loads = self.rows("component_variables")
        loads = loads if self.options.load_cases else loads[loads["rate"].notna()]
        known, words = set(loads["variable"]), re.split(r"([\w']+)", text)
        return md("{}" * len(words), *(self.symbol(w) if w in known else w for w in words))

    def case_name(self, case: str) -> str:
        """Return a load case as it is printed. The author's own names stay as typed."""
        return case if self.options.load_cases else self.typeset(case)

    @cached_property
    def swept(self) -> Any:
        """The row of the variable that is swept; ``None`` without a sweep or for a definition."""
        variables, sweep = self.rows("component_variables"), self.options.sweep
        rows = variables[variables["variable"] == (sweep.parameter if sweep else "")]
        return next(iter(rows.to_dict("records")), None)

    @cached_property
    def sweep_label(self) -> str:
        """What is swept, with its unit, for an axis or a column."""
        sweep, row = self.options.sweep, self.swept or {"description": "", "unit": ""}
        assert sweep is not None
        unit = f" ({row['unit']})" if row["unit"] else ""
        return sweep.label or f"{row['description'] or sweep.parameter}{unit}"

    @cached_property
    def _symbols(self) -> dict[str, str]:
        variables, formulas = self.rows("component_variables"), self.rows("component_formulas")
        names = [*variables["variable"], *formulas["name"]]
        return dict(zip(names, [*variables["symbol"], *formulas["symbol"]], strict=True))

    @cached_property
    def life(self) -> dict[Any, Any]:
        """Estimate → its row of ``design_life``."""
        return {row["estimate"]: row for row in self.rows("design_life").to_dict("records")}

    @cached_property
    def governing(self) -> Any:
        """The row that gives the verdict: over a life, the simulation, or else the safe bound."""
        if not self.life:
            first = self.rows("components").to_dict("records")[0]
            return {**first, "estimate": first["method"]}
        simulated = self.life.get("simulation")
        return (
            self.life["upper bound"] if not simulated or pd.isna(simulated["beta"]) else simulated
        )

    @cached_property
    def case(self) -> str:
        """The load case whose design point is shown: of those summed, the least reliable."""
        if not self.life:
            return ""
        cases = self.rows("load_cases")
        return str(cases[cases["repeats"] > 0].sort_values("beta", kind="stable")["case"].iloc[0])

    @cached_property
    def design_point(self) -> pd.DataFrame:
        """The random variables at that design point, the most influential first."""
        variables = self.rows("component_variables")[["variable", "description", "unit", "sd"]]
        points = self.rows("design_points")
        points = points[points["case"] == self.case].merge(variables, on="variable")
        factored = points["partial_factor"].fillna(1) != 1
        shown = ((points["sd"] > 0) & (points["alpha"] != 0)) | factored
        points = points[shown & points["value"].notna() & points["alpha"].notna()]
        if not (points["alpha"] != 0).any():
            return points.iloc[:0]
        # Rounded, so that variables of equal influence keep the author's order.
        return points.sort_values("alpha_squared", key=lambda a: -a.round(5), kind="stable")

    @property
    def has_sound_design_point(self) -> bool:
        """Whether that design point may be quoted without its caution."""
        return bool((self.design_point["status"] == "ok").any())

    @cached_property
    def defined_values(self) -> pd.DataFrame:
        """The named formulas at that design point."""
        values = self.rows("defined_values")
        return values if values.empty else values[values["case"] == self.case]

    @cached_property
    def sweep(self) -> pd.DataFrame:
        """The swept results for the component as a whole, without those of its load cases."""
        rows = self.rows("sweeps")
        return rows if rows.empty else rows[rows["case"] == ""]

    @cached_property
    def outcome(self) -> str:
        """One of "meets", "misses" and "undecided"; blank without a target."""
        row, required = self.governing, self.options.target
        if required is None:
            return ""
        if pd.isna(row["beta"]):
            return "undecided"
        others = [row.get("simulated_beta", math.nan), row["beta_low"], row["beta_high"]]
        if row["estimate"] == "upper bound" and row["beta"] < required:
            others.append(self.life["lower bound"]["beta"])
        verdicts = {index >= required for index in (row["beta"], *others) if not pd.isna(index)}
        return "undecided" if len(verdicts) > 1 else "meets" if verdicts == {True} else "misses"

    @cached_property
    def summary(self) -> str:
        """Its index, its verdict and any doubt, in a sentence or two."""
        row = self.governing
        if pd.isna(row["beta"]):
            return f"No reliability index was found: {row['status']}."
        said = [self._life_sentence() if self.life else self._method_sentence()]
        if self.outcome:
            said.append(_VERDICTS[self.outcome].format(target(self.options.target, row["beta"])))
        if row["status"] != "ok" and math.isfinite(row["beta"]):
            said.append(f"Caution: {row['status']}.")
        return " ".join(said)

    def _beta(self, value: float) -> str:
        return beta(value, self.options.target)

    def _method_sentence(self) -> str:
        row = self.governing
        if math.isinf(row["beta"]):
            return sentence(f"there is no finite index: {row['status']}")
        if row["method"] == "simulation":
            return f"Simulation gives β = {self._beta(row['beta'])}."
        stated = f"{ESTIMATES[row['method']]} gives β = {self._beta(row['beta'])}"
        if not math.isfinite(row["simulated_beta"]):
            return f"{stated}."
        return f"{stated}, and simulation {self._beta(row['simulated_beta'])}."

    def _life_sentence(self) -> str:
        years = f"{number(self.options.life)} year{'' if self.options.life == 1 else 's'}"
        least, most = (self.life[bound]["beta"] for bound in ("upper bound", "lower bound"))
        if self.governing["estimate"] != "simulation":
            return f"Over {years}, β lies between {self._beta(least)} and {self._beta(most)}."
        stated = f"Over {years}, simulation gives β = {self._beta(self.governing['beta'])}"
        if not math.isfinite(least + most):
            return f"{stated}."
        method = self.options.methods[0]
        bounds = f"the bounds of {fixed(least)} and {fixed(most)} from the load cases"
        if round(least, 2) <= round(self.governing["beta"], 2) <= round(most, 2):
            return f"{stated}, within {bounds}."
        by = "sampling" if method == "simulation" else ESTIMATES[method]
        return f"{stated}. That is outside {bounds}, which carry the error of {by}."
