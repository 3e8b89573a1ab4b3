"""Result tables outside the workflow: one by name, or all of them to find their problems."""

from importlib import import_module

import pandas as pd

from betareview.analyses.results import Results
from betareview.errors import InputError, Problem, suggest
from betareview.study.model import ANALYSES, Study

# The analyses that no section of their own name turns on.
_TURNED_ON_BY = {
    "explanation": "Add the section 'review' to study.yaml.",
    "audit": "Add a table of printed figures, published.csv.",
}


def result_table(study: Study, name: str) -> pd.DataFrame:
    """Compute one result table, and only what it needs.

    Raises:
        InputError: If the study has no such table.
    """
    results = Results(study)
    if name not in results:
        fault = f"This study has no result table '{name}'."
        raise InputError([Problem("study.yaml", fault, _how_to_get(name, results))])
    return results[name]


def problems_in_results(study: Study) -> list[Problem]:
    """Return the problems that show only in computing, or in quoting a result in a note."""
    from betareview.report.notes import note_problems

    results = Results(study)
    problems: list[Problem] = []
    for name in results:
        try:
            results[name]
        except InputError as error:
            problems += error.problems
    try:
        problems += note_problems(study, results)
    except InputError as error:
        problems += error.problems
    return list(dict.fromkeys(problems))


def _how_to_get(name: str, results: Results) -> str:
    analysis_of = {
        table.name: analysis
        for analysis in ANALYSES
        for table in import_module(f"betareview.analyses.{analysis}").TABLES
    }
    present = f"It has {', '.join(results)}."
    if name not in analysis_of:
        guess = suggest(name, analysis_of)
        return f"{guess} {present}" if guess.endswith("?") else present
    analysis = analysis_of[name]
    if analysis in results.study.analyses:
        return f"Its inputs give that table of the {analysis} analysis nothing to hold. {present}"
    cure = _TURNED_ON_BY.get(analysis, f"Add the section '{analysis}' to study.yaml.")
    return f"{cure} {present}"
