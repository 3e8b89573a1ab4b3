"""The problems of the ``risk`` section and its categories."""

from collections.abc import Iterator

from betareview.errors import Problem
from betareview.study.checks.explanation import check_acts
from betareview.study.model import Study
from betareview.study.sections.risk import MOST_FACTORS, RiskOptions


def check(study: Study) -> Iterator[Problem]:
    """Yield a problem for an action that does not act, or for too many categories."""
    options = study.settings.risk or RiskOptions()
    yield from check_acts(study, options.action, "risk.action")
    if len(table := study.tables["risk_categories"]) > MOST_FACTORS:
        fault = f"It has {len(table):,} categories, and the limit is {MOST_FACTORS}."
        yield Problem(table.file, fault, "Merge those that share a reliability factor.")
