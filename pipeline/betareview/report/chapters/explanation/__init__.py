"""The chapter that answers a committee's four questions. Each has a module and a template."""

from typing import Any

from betareview.report.chapters.explanation import causes, remedies, robustness, worst
from betareview.report.chapters.explanation.common import share
from betareview.report.kit import Chart, Results
from betareview.study.inputs.review import baseline_name
from betareview.study.model import Study

_QUESTIONS = {"causes": causes, "worst": worst, "remedies": remedies, "robustness": robustness}


def facts(study: Study, results: Results) -> dict[str, Any]:
    """Return the facts of each question, under its name."""
    options = study.settings.review
    return {name: question.facts(study, results) for name, question in _QUESTIONS.items()} | {
        "options": options,
        "share": share,
        "baseline": baseline_name(study),
        "situation_count": len(study.tables["situations"]),
        "examined": results["method_robustness"]["situation"].nunique(),
    }


def charts(study: Study, results: Results) -> list[Chart]:
    """Return a figure for each question that has something to show."""
    return [chart for question in _QUESTIONS.values() for chart in question.charts(study, results)]
