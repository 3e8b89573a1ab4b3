"""The doubts of a review. Each module finds one family, and tries the other reading of it."""

from collections.abc import Iterator

from betareview.analyses.results import Results
from betareview.analyses.review.doubts import (
    combining,
    magnitudes,
    overrides,
    pairings,
    periods,
    targets,
)
from betareview.analyses.review.doubts.reading import Interpretation
from betareview.analyses.review.inputs import inputs_of
from betareview.errors import Problem
from betareview.study.inputs.targets import scheme_names, under_scheme


def doubts(results: Results) -> Iterator[Problem]:
    """Yield each doubt once, as it stands under the scheme in which it matters most."""
    study = results.study
    readings = [
        Interpretation(study, inputs_of(results)),
        *(Interpretation.of(under_scheme(study, name)) for name in scheme_names(study)[1:]),
    ]
    found: dict[tuple[str, str], Problem] = {}
    for reading in readings:
        for family in (magnitudes, combining, periods, pairings, targets, overrides):
            for doubt in family.doubts(reading):
                known = found.get((doubt.code, doubt.where))
                if known is None or doubt.could_turn_verdict > known.could_turn_verdict:
                    found[doubt.code, doubt.where] = doubt
    yield from found.values()
