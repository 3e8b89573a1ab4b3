"""A product under one edition: the least φ over its groups of tests, and the verdict."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from betareview.analyses.verification.resistances import Resistance
from betareview.standards.ncc.procedure import Procedure, Product, ProductAssessment, rounded_down
from betareview.standards.ncc.working import EquivalenceStep


class Clause(StrEnum):
    """Whether a product must be equivalent to a Deemed-to-Satisfy one, by A2G2(5)."""

    ABSENT = ""  # the edition has no such clause
    APPLIES = "applies"
    NOT_LISTED = "material not listed"
    UNSETTLED = "material not given"


class Compliance(StrEnum):
    """What is shown of a proposed φ."""

    NONE = ""
    COMPLIES = "complies"
    FAILS = "does not comply"
    PENDING = "equivalence to be shown"
    NOT_SHOWN = "method does not apply"


def for_least(phi: float) -> float:
    """Return a key by which a missing φ, where none will do, is the least."""
    return -1.0 if math.isnan(phi) else phi


@dataclass(frozen=True, eq=False)
class Appraisal:
    """One product under one edition.

    Attributes:
        product: As it is with any of the models. ``with_model`` gives it its resistance.
        resistance: The name of its resistance.
        models: One for each group of tests, or just one.
    """

    procedure: Procedure
    product: Product
    resistance: str
    models: tuple[Resistance, ...]
    clause: Clause = Clause.ABSENT

    @property
    def code(self) -> str:
        return self.procedure.code

    def with_model(self, model: Resistance) -> Product:
        """Return the product as one group of tests shows it."""
        doubt = model.doubt or self.product.doubt
        return replace(self.product, resistance=model.moments, nominal=model.nominal, doubt=doubt)

    def of_model(self, model: Resistance) -> "Appraisal":
        """Return the appraisal that one group of tests would have by itself."""
        return replace(self, models=(model,))

    @cached_property
    def counted(self) -> Sequence[Resistance]:
        """The models that φ must hold for."""
        return [model for model in self.models if model.counts] or self.models

    @cached_property
    def assessments(self) -> dict[Resistance, ProductAssessment]:
        """Those of the models that may govern."""
        return {m: self.procedure.assess(self.with_model(m)) for m in unbeaten(self.counted)}

    @cached_property
    def model(self) -> Resistance:
        """The model that governs. One outside the method's limits comes before any other."""
        found = self.assessments
        return min(
            found,
            key=lambda model: (not found[model].disqualifications, for_least(found[model].phi)),
        )

    @property
    def assessment(self) -> ProductAssessment:
        return self.assessments[self.model]

    @cached_property
    def comparisons(self) -> list[tuple[Resistance, EquivalenceStep]]:
        """For each search, the model and mix that compare worst with the equivalent product."""
        by_model = [
            [(model, step) for step in self.procedure.equivalence(self.with_model(model))]
            for model in unbeaten(self.counted)
        ]
        by_search = zip(*by_model, strict=True)
        return [min(found, key=lambda pair: pair[1].equivalent_phi) for found in by_search]

    @property
    def equivalent_phi(self) -> float:
        """The largest φ that is equivalent at every mix; NaN with no comparison."""
        least = min((step.equivalent_phi for _, step in self.comparisons), default=math.nan)
        return round(least, 9)  # so that a product is equivalent to itself, whatever the last bits

    @property
    def equivalence_governs(self) -> bool:
        return self.clause is Clause.APPLIES and self.equivalent_phi < self.assessment.limit

    @property
    def allowed(self) -> float:
        """The largest φ by the Verification Method and, where it applies, by A2G2(5)."""
        return self.equivalent_phi if self.equivalence_governs else self.assessment.limit

    @property
    def adopted(self) -> float:
        """The proposed φ if it is allowed, and otherwise the largest of two decimals that is."""
        proposed = self.product.proposed_phi
        return proposed if proposed <= self.allowed else rounded_down(self.allowed)

    @property
    def is_pending(self) -> bool:
        """Whether A2G2(5) does or may apply, and the adopted φ is not shown to satisfy it."""
        may_apply = self.clause in (Clause.APPLIES, Clause.UNSETTLED)
        return may_apply and not self.adopted <= self.equivalent_phi

    @property
    def verdict(self) -> Compliance:
        if self.assessment.disqualifications:
            return Compliance.NOT_SHOWN
        if math.isnan(self.product.proposed_phi):
            return Compliance.NONE
        if not self.product.proposed_phi <= self.allowed:
            return Compliance.FAILS
        return Compliance.PENDING if self.is_pending else Compliance.COMPLIES

    @property
    def complies(self) -> bool | None:
        """The verdict as yes or no. With no material and no comparison it is the method's alone."""
        if self.verdict is Compliance.PENDING:
            return True if self.clause is Clause.UNSETTLED and not self.comparisons else None
        return {Compliance.COMPLIES: True, Compliance.FAILS: False}.get(self.verdict)


def unbeaten(models: Iterable[Resistance]) -> list[Resistance]:
    """Leave out each model that another has both a lower bias and a higher CoV than.

    φ rises with the bias and falls with the CoV, so such a model cannot govern.
    """
    kept: list[Resistance] = []
    for model in sorted(models, key=lambda model: (model.moments.bias, -model.moments.cov)):
        if not kept or model.moments.cov > kept[-1].moments.cov:
            kept.append(model)
    return kept
