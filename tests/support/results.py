"""Result tables and problems of a study on disk."""

import pytest

from betareview.analyses.results import Results
from betareview.errors import InputError
from betareview.study.load import load_study


def results_of(study):
    """Return the result tables of a study's folder, or of a shipped study."""
    return Results(load_study(study))


def problems_of(study):
    """Return the problems for which a study is refused."""
    with pytest.raises(InputError) as refusal:
        load_study(study)
    return [problem for problem in refusal.value.problems if not problem.warning]
