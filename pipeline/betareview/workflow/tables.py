"""Result tables outside the workflow: one by name, or those in which problems can show."""

import pandas as pd

from betareview.analyses.doubts import doubt_warnings
from betareview.analyses.results import Results, all_tables, declared_tables
from betareview.errors import InputError, Problem, suggest
from betareview.study.model import Study
from betareview.study.settings import SECTION_OF


def result_table(results: Results, name: str) -> pd.DataFrame:
    """Compute one result table, and only what it needs.

    Raises:
        InputError: If the study has no such table.
    """
    if name not in results:
        fault = f"This study has no result table '{name}'."
        raise InputError([Problem("study.yaml", fault, _how_to_get(name, results))])
    return results[name]


def standing_doubts(results: Results) -> list[Problem]:
    """Return a warning for each doubt that stands, and for each acceptance that matches none."""
    return doubt_warnings(results.study, results["doubts"])


def problems_in_results(study: Study) -> list[Problem]:
    """Return the problems that show only in computing, or in quoting a result in a note."""
    from betareview.report.notes import note_problems

    results = Results(study)
    problems: list[Problem] = []
    for name in (table.name for table in all_tables(study) if table.may_refuse):
        try:
            results[name]
        except InputError as error:
            problems += error.problems
    try:
        problems += note_problems(study, results)
    except InputError as error:
        problems += error.problems
    return list(dict.fromkeys([*problems, *standing_doubts(results)]))


def _how_to_get(name: str, results: Results) -> str:
    analysis_of = {
        table.name: analysis for analysis, tables in declared_tables().items() for table in tables
    }
    present = f"It has {', '.join(results)}."
    if name not in analysis_of:
        guess = suggest(name, analysis_of)
        return f"{guess} {present}" if guess.endswith("?") else present
    analysis = analysis_of[name]
    if analysis in results.study.analyses:
        return f"Its inputs give that table of the {analysis} analysis nothing to hold. {present}"
    if analysis in SECTION_OF:
        return f"Add the section '{SECTION_OF[analysis]}' to study.yaml. {present}"
    return f"Add a table of printed figures, published.csv. {present}"
