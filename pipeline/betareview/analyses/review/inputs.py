"""The editions and portfolio, built once for all the tables that need them."""

from betareview.analyses.results import Results
from betareview.study.inputs.review import ReviewInputs, review_inputs


def inputs_of(results: Results) -> ReviewInputs:
    """Return the inputs of the study's review."""
    return results.shared(_build)


def _build(results: Results) -> ReviewInputs:
    return review_inputs(results.study)
