"""What the number of tests does to confidence in φ, and the φ of each group of tests."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from betareview.analyses.results import Results
from betareview.analyses.verification.appraisal import Appraisal, Clause
from betareview.analyses.verification.groups import GroupRole
from betareview.analyses.verification.products import appraisals, labelled
from betareview.analyses.verification.resistances import Resistance
from betareview.reliability.arrays import Array
from betareview.standards.resistance import chance_above, interpolated, lower_bounds

BOUND = 0.75
"""The confidence of the bound that stands beside φ."""
MOST_FURTHER_TESTS = 1_000

_CONFIDENCES = {"phi_75": BOUND, "phi_95": 0.95}
_OTHER_COUNTS = (5, 10, 30, 100)
_MOST_SEARCHED = 60  # groups; beyond that, those that cannot govern are interpolated in V_R


@dataclass(frozen=True, eq=False)
class Confidence:
    """The groups of tests behind one appraisal."""

    appraisal: Appraisal

    @cached_property
    def _capacity(self) -> Callable[[Array], Array]:
        procedure = self.appraisal.procedure
        return interpolated(
            partial(procedure.unit_phi, self.appraisal.product), procedure.limits.least
        )

    def phi(self, model: Resistance) -> float:
        """Return the φ that the Verification Method would give one group."""
        each, (bias, cov) = self.appraisal, model.moments
        if model in each.assessments:
            return each.assessments[model].phi
        if len(each.models) > _MOST_SEARCHED:
            return bias * float(self._capacity(np.array(cov)))
        return bias * each.procedure.unit_phi(each.product, cov)

    @cached_property
    def allowed(self) -> dict[Resistance, float]:
        """The largest φ for each group's R_n.

        A design rule has one φ for all that it predicts. A strength from tests has no rule to
        share, so each size keeps the φ that belongs to its own nominal value.
        """
        each = self.appraisal
        compared = each.clause is Clause.APPLIES and bool(each.comparisons)

        def allowed(model: Resistance) -> float:
            is_shared = model.group is not None and model.group.role is not GroupRole.TOO_SMALL
            if is_shared and not model.of_strengths:
                return each.allowed
            own = each.of_model(model).allowed if compared else round(self.phi(model), 12)
            return own if model.of_strengths else min(own, each.allowed)

        return {model: allowed(model) for model in each.models}

    def bounds(self, model: Resistance, levels: Sequence[float], further: int = 0) -> list[float]:
        """Return lower bounds on a group's φ, were further tests to have the same moments."""
        assert model.tests is not None
        count, cov = len(model.tests.values) + further, model.tests.part.cov
        found = lower_bounds(self._capacity, count, cov, model.other_cov, levels)
        return [model.moments.bias * bound for bound in found]

    @cached_property
    def bound(self) -> dict[Resistance, float]:
        """The 75% bound of each group that counts."""
        return {model: self.bounds(model, [BOUND])[0] for model in self.appraisal.counted}

    def further_tests(self, model: Resistance, wanted: float) -> int | None:
        """Return how many would raise a group's bound to a φ; None if too many to be of use."""
        counts = range(MOST_FURTHER_TESTS + 1)
        found = bisect_left(counts, wanted, key=lambda more: self.bounds(model, [BOUND], more)[0])
        return found if found in counts else None


def confidences(results: Results) -> dict[Appraisal, Confidence]:
    """Return the confidence of each appraisal that rests on tests and has a φ."""
    return {
        each: Confidence(each)
        for each in results.shared(appraisals)
        if each.model.tests is not None and 0 < each.assessment.phi < math.inf
    }


def confidence(results: Results) -> pd.DataFrame:
    """Return the bounds of the group whose bound is least, and for other numbers of tests."""
    rows = []
    for each, found in results.shared(confidences).items():
        model = min(found.bound, key=found.bound.__getitem__)
        assert model.tests is not None
        made, covs = len(model.tests.values), (model.tests.part.cov, model.other_cov)
        for count in sorted({made, *_OTHER_COUNTS}):
            bounds = found.bounds(model, list(_CONFIDENCES.values()), count - made)
            row = {
                "count": count,
                "actual": count == made,
                "phi": found.phi(model),
                **dict(zip(_CONFIDENCES, bounds, strict=True)),
                "chance_outside_limit": chance_above(each.procedure.limits.largest, count, *covs),
            }
            rows += labelled(each, [row | model.place])
    return results.table("phi_confidence").frame(rows)


def groups(results: Results) -> pd.DataFrame:
    """Return the φ of each group of tests, whether or not it counts."""
    rows = []
    for each, found in results.shared(confidences).items():
        for model in each.models:
            assert model.group is not None
            row = {
                "role": model.group.role.value,
                "count": len(model.group.values),
                **model.moments._asdict(),
                "phi": found.phi(model),
                "phi_75": found.bound.get(model, math.nan),
                "governs": model is each.model,
                "nominal": model.nominal,
                "allowed_phi": found.allowed[model],
            }
            rows += labelled(each, [model.place | row])
    return results.table("phi_groups").frame(rows)
