"""The editions and portfolio, built once and shared among jobs."""

import math
from collections.abc import Callable

import pandas as pd

from betareview.analyses.results import Pieces, Results
from betareview.study.inputs.review import ReviewInputs, review_inputs
from betareview.study.model import Study


def inputs_of(results: Results) -> ReviewInputs:
    """Return the inputs of the study's review."""
    return results.shared(_build)


def _build(results: Results) -> ReviewInputs:
    return review_inputs(results.study)


def in_pieces(
    compute: Callable[[ReviewInputs, Study], pd.DataFrame], size: Callable[[Study], int]
) -> Pieces:
    """Return a table that is computed for a run of ``size`` situations at a time."""

    def count(study: Study) -> int:
        return math.ceil(len(study.tables["situations"]) / size(study))

    def piece(results: Results, index: int) -> pd.DataFrame:
        rows = size(results.study)
        part = inputs_of(results).take(slice(index * rows, (index + 1) * rows))
        return compute(part, results.study)

    return Pieces(count, piece)
