"""A study's tables as the editions and portfolio that a review works on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from betareview.reliability.arrays import Array
from betareview.standards.assess import EXACT_BETA, Assessment, assess
from betareview.standards.editions import Edition, Factor
from betareview.standards.portfolio import Portfolio, Rows
from betareview.standards.verdicts import Judgement, judge
from betareview.study.factors import factor, factors_of
from betareview.study.inputs.load_effects import load_durations, load_effect_models
from betareview.study.inputs.models import action_models, resistance_models, situation_levels
from betareview.study.inputs.targets import ncc_classes, situation_targets
from betareview.study.model import Study


@dataclass(frozen=True)
class ReviewInputs:
    """What a review compares, and how.

    Attributes:
        editions: By name, in the order of the combinations table.
        baseline: The one that the others are compared with.
        portfolio: The situations, in the order of their table.
        methods: The first gives the verdicts.
        seed: For simulation.
        exact_check: Whether verdicts are checked by exact β.
    """

    editions: Mapping[str, Edition]
    baseline: Edition
    portfolio: Portfolio
    methods: tuple[str, ...]
    seed: int
    exact_check: bool = True

    @property
    def method(self) -> str:
        """The method that gives the verdicts."""
        return self.methods[0]

    @property
    def changed(self) -> list[Edition]:
        """The editions other than the baseline."""
        return [edition for edition in self.editions.values() if edition is not self.baseline]

    @property
    def by_exact_beta(self) -> Self:
        """The same review with exact β as its method."""
        return replace(self, methods=(EXACT_BETA,))

    @property
    def for_least_margin(self) -> Self:
        """The same review, with exact β only if that can change which class is shown."""
        return replace(self, exact_check=self.exact_check and self.portfolio.classes is not None)

    def take(self, rows: Rows) -> Self:
        """Return the same review of only some situations; an index may repeat."""
        return replace(self, portfolio=self.portfolio.take(rows))

    def assess(self, edition: Edition, nominal_resistance: Array | None = None) -> Assessment:
        """Return β by the first method, with every action acting; ``judge`` gives verdicts."""
        return assess(
            edition,
            self.portfolio,
            self.method,
            nominal_resistance=nominal_resistance,
            seed=self.seed,
        )

    def least_margin(self, edition: Edition, nominal_resistance: Array | None = None) -> Judgement:
        """Return what ``judge`` does, less exact β wherever that cannot change the class shown."""
        return self.for_least_margin.judge(edition, nominal_resistance)

    def judge(self, edition: Edition, nominal_resistance: Array | None = None) -> Judgement:
        """Return β by the first method, exact β, the target and the verdict of each situation."""
        return judge(
            edition,
            self.portfolio,
            [self.method],
            nominal_resistance=nominal_resistance,
            seed=self.seed,
            exact_check=self.exact_check,
        )[self.method]


def review_inputs(study: Study) -> ReviewInputs:
    """Return the editions and portfolio of a validated study."""
    options = study.settings.review
    editions = {
        name: _edition(study, name) for name in study.tables["combinations"].names("edition")
    }
    baseline = editions[baseline_name(study)]
    portfolio, seed = _portfolio(study), study.settings.seed
    return ReviewInputs(editions, baseline, portfolio, options.methods, seed, options.exact_check)


def baseline_name(study: Study) -> str:
    """Return the edition that the others are compared with; blank if there is no edition."""
    editions = study.tables["combinations"].names("edition")
    return study.settings.review.baseline or next(iter(editions), "")


def named_factors(study: Study, edition: str) -> dict[str, float]:
    """Return an edition's rows of the ``factors`` table."""
    return factors_of(study.tables["factors"], [edition])


def _capacity_factors(rows: pd.DataFrame, *limit_states: str) -> dict[str, Factor]:
    """Return φ by resistance; that of a later limit state replaces that of an earlier."""
    own = (rows[rows["limit_state"] == state] for state in limit_states)
    return {name: factor(phi) for r in own for name, phi in r[["resistance", "phi"]].to_numpy()}


def _edition(study: Study, name: str) -> Edition:
    tables, options = study.tables, study.settings.review
    combinations = tables["combinations"].where("edition", name)
    load_factors = tables["combinations"].per_action
    phis = tables["capacity_factors"].where("edition", name)
    apart = phis[phis["resistance"].isin(phis.loc[phis["limit_state"] != "", "resistance"])]
    nominals = tables["nominal_loads"].where("edition", name)
    return Edition(
        name=name,
        combinations={
            combination: {
                str(action): factor(text)
                for action, text in load_factors.loc[index].items()
                if text
            }
            for index, combination in zip(
                combinations.index, combinations["combination"], strict=True
            )
        },
        capacity_factors=_capacity_factors(phis, "", "ultimate"),
        serviceability_factors=_capacity_factors(apart, "", "serviceability"),
        by_gamma_m=frozenset(phis.loc[phis["gamma_m"] != "", "resistance"]),
        actions=action_models(
            tables["actions"], options.reference_period, name, options.companion_period
        ),
        resistances=resistance_models(tables["resistances"], name),
        factors=named_factors(study, name),
        nominal_loads=dict(zip(nominals["action"], nominals["new"] / nominals["old"], strict=True)),
        serviceability=frozenset(
            combinations.loc[combinations["limit_state"] == "serviceability", "combination"]
        ),
        load_effects=load_effect_models(study, name),
        load_durations=load_durations(study, name),
    )


def _portfolio(study: Study) -> Portfolio:
    table = study.tables["situations"]
    resistance, resistances = pd.factorize(table.rows["resistance"])
    actions = acting_actions(study)
    return Portfolio(
        actions=tuple(actions),
        resistances=tuple(resistances),
        situations=table.rows["situation"].to_numpy(dtype=object),
        resistance=resistance,
        effects=table.per_action[actions].to_numpy(dtype=float, na_value=0.0),
        target=situation_targets(study)["target"].to_numpy(dtype=float),
        weight=table.rows["weight"].to_numpy(dtype=float),
        serviceability=np.asarray(table.rows["limit_state"] == "serviceability"),
        classes=ncc_classes(study, actions),
        level=situation_levels(table),
    )


def acting_actions(study: Study) -> list[str]:
    """Return the actions with an effect in some situation, in the order of their own table."""
    effects = study.tables["situations"].per_action
    return [
        name
        for name in study.tables["actions"].names("action")
        if name in effects and effects[name].abs().max() > 0
    ]
