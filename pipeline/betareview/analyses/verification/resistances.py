"""Resistance models from parts, test results and formulas (ABCB handbook, Sections 4 and 5)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from betareview.analyses.results import Results
from betareview.analyses.verification.groups import Group, GroupRole, Series, all_series
from betareview.errors import InputError
from betareview.reliability.arrays import Array
from betareview.reliability.limit_states.nataf import mixing_matrix
from betareview.standards.models import ModelPart, Moments
from betareview.standards.resistance import (
    fitted_fractile,
    handbook_moments,
    ranked_fractile,
    sample_moments,
)
from betareview.status_codes import Status
from betareview.study.inputs.models import resistance_models
from betareview.study.inputs.verification import (
    ResistanceFormula,
    defined_resistances,
    options_of,
    resistance_formulas,
    resistance_options,
    used_resistances,
)
from betareview.study.model import Study
from betareview.study.settings import setting_problem
from betareview.study.specimens import FEWEST_TESTS

FITTED = ("lognormal", "weibull")
LARGEST_COV = 5.0


@dataclass(frozen=True, eq=False)
class Sample:
    """Values of a resistance, or of its ratio to a prediction, that give one part of its model.

    Attributes:
        origin: ``tests``, ``test ratios`` or ``formula``.
        values: In the order of the table or of the draws.
        chosen: The nominal value, or the statistic that is.
        undefined: How many draws of a formula had no value, and are left out.
        borrowed_cov: The least CoV to take, where the values are too few to have their own.
    """

    origin: str
    values: Array
    chosen: float | str
    undefined: int = 0
    borrowed_cov: float = 0.0

    @cached_property
    def statistics(self) -> dict[str, float]:
        """The mean, CoV and minimum, and the 5th percentile by each method."""
        mean, cov = sample_moments(self.values)
        cov = max(cov, self.borrowed_cov)
        return {
            "mean": mean,
            "cov": cov,
            "minimum": float(self.values.min()),
            **{family: fitted_fractile(family, mean, cov) for family in FITTED},
            "ranking": ranked_fractile(self.values),
        }

    @property
    def nominal(self) -> float:
        return self.statistics[self.chosen] if isinstance(self.chosen, str) else self.chosen

    @property
    def part(self) -> ModelPart:
        mean, cov = self.statistics["mean"], self.statistics["cov"]
        return ModelPart(self.origin, "lognormal", mean / self.nominal, cov)


@dataclass(frozen=True, eq=False)
class Resistance:
    """One resistance model under one edition, for one group of its tests.

    Attributes:
        tabled: Its rows of the ``resistances`` table.
        samples: The further parts that its formula and its tests give.
        nominal: The nominal resistance; NaN if the study does not say.
        group: Its tests, if it has any.
    """

    tabled: tuple[ModelPart, ...]
    samples: tuple[Sample, ...]
    nominal: float
    group: Group | None = None

    @property
    def counts(self) -> bool:
        """Whether φ must hold for it. Otherwise it is only shown."""
        return self.group is None or self.group.role is GroupRole.COUNTS

    @property
    def of_strengths(self) -> bool:
        """Whether its tests are strengths, so that each size has a φ·R_n of its own."""
        return self.group is not None and not self.group.is_ratio

    @property
    def place(self) -> dict[str, str]:
        """The cells ``size`` and ``mode`` of its rows in a result table."""
        return {key: getattr(self.group, key, "") for key in ("size", "mode")}

    @property
    def other_cov(self) -> float:
        """The CoV of its parts other than the tests."""
        return handbook_moments(self.parts[:-1] if self.group else self.parts).cov

    @property
    def parts(self) -> tuple[ModelPart, ...]:
        return (*self.tabled, *(sample.part for sample in self.samples))

    @cached_property
    def moments(self) -> Moments:
        return handbook_moments(self.parts)

    @property
    def tests(self) -> Sample | None:
        return next((sample for sample in self.samples if sample.origin != "formula"), None)

    @property
    def doubt(self) -> str:
        undefined = sum(sample.undefined for sample in self.samples)
        sentence = f"the resistance formula has no value in {undefined:,} draws"
        return Status(sentence, "formula-undefined") if undefined else ""


def simulated_formulas(results: Results) -> dict[str, ResistanceFormula]:
    """Return each resistance that is a formula."""
    return resistance_formulas(results.study)[0]


def draws(study: Study, name: str, formula: ResistanceFormula) -> tuple[dict[str, Array], Array]:
    """Return the draws of each variable, and the resistance in each."""
    count, rng = resistance_options(study, name).samples, np.random.default_rng(study.settings.seed)
    fitted = {symbol: variable.fitted for symbol, variable in formula.variables.items()}
    scores = rng.standard_normal((len(fitted), count))
    if (mixing := mixing_matrix(fitted, formula.correlations)) is not None:
        scores = np.einsum("ij,jk->ik", mixing, scores)
    drawn = {
        name: own.from_normal(z) for (name, own), z in zip(fitted.items(), scores, strict=True)
    }
    return drawn, np.broadcast_to(formula.formula.evaluate(drawn), count)


def _simulated(study: Study, name: str, formula: ResistanceFormula) -> Sample:
    values, chosen = draws(study, name, formula)[1], resistance_options(study, name).nominal
    defined = values[np.isfinite(values)]
    with np.errstate(all="ignore"):
        sound = len(defined) > 1 and defined.std() < LARGEST_COV * defined.mean()
    sample = Sample("formula", defined, chosen or formula.at("nominal"), len(values) - len(defined))
    if not (sound and sample.nominal > 0):
        fault = "Its simulated values are too scattered, or too often negative, for a resistance."
        cure = "Look for a division by a variable that can come near zero."
        setting = f"verification.resistances.{name}.formula"
        raise InputError([setting_problem(setting, fault, cure)])
    return sample


def simulations(results: Results) -> dict[str, Sample]:
    """Return the simulation of each resistance that is a formula."""
    formulas = results.shared(simulated_formulas)
    return {name: _simulated(results.study, name, formula) for name, formula in formulas.items()}


def _tested(group: Group, series: Series, nominal: float | str | None) -> Sample:
    too_few = len(group.values) < FEWEST_TESTS
    cov = max(sample_moments(other.values)[1] for other in series.counted) if too_few else 0.0
    if group.is_ratio:
        return Sample("test ratios", group.values, 1.0, borrowed_cov=cov)
    return Sample("tests", group.values, nominal or "lognormal", borrowed_cov=cov)


def models_of(
    results: Results, name: str, tabled: tuple[ModelPart, ...], series: Series | None
) -> tuple[Resistance, ...]:
    """Return a resistance's model for each group of some tests, or its one model without."""
    given = resistance_options(results.study, name).nominal
    formula = results.shared(simulations).get(name)
    models = []
    for group in series.groups if series else (None,):
        tests = _tested(group, series, given) if group and series else None
        samples = tuple(filter(None, (formula, tests)))
        nominals = (sample.nominal for sample in samples if sample.origin != "test ratios")
        models.append(Resistance(tabled, samples, float(next(nominals, given or math.nan)), group))
    return tuple(models)


def resistances(results: Results) -> dict[str, dict[str, tuple[Resistance, ...]]]:
    """Return code → name → models. The code "" holds those of the rows with no edition."""
    study, series = results.study, results.shared(all_series)
    used, sampled = set(used_resistances(study)), {*series, *results.shared(simulations)}
    # A review's resistances are not this chapter's business.
    names = [n for n in defined_resistances(study) if n in used or "review" not in study.analyses]
    found: dict[str, dict[str, tuple[Resistance, ...]]] = {}
    for code in ("", *options_of(study).codes):
        tabled = resistance_models(study.tables["resistances"], code)
        found[code] = {
            name: models_of(
                results, name, tabled[name].parts if name in tabled else (), series.get(name)
            )
            for name in names
            if name in tabled or name in sampled
        }
    return found
