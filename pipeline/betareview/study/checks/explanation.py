"""The problems of the settings that steer a review's explanation."""

from collections.abc import Iterator

from betareview.errors import Problem, suggest
from betareview.study.inputs.review import acting_actions
from betareview.study.model import Study
from betareview.study.sections.explanation import PHI
from betareview.study.settings import setting_problem


def check(study: Study) -> Iterator[Problem]:
    """Yield every problem of the two sweeps."""
    ratio, sweep = study.settings.review.load_ratio, study.settings.review.factor_sweep
    yield from check_acts(study, ratio.action, "review.load_ratio.action")
    yield from _check_range(ratio.low, ratio.high, "review.load_ratio")
    yield from _check_range(sweep.low, sweep.high, "review.factor_sweep")
    if sweep.factor == PHI and sweep.low == 0:
        cure = "Start above 0, at 0.5 say."
        yield setting_problem("review.factor_sweep.low", "φ cannot be 0.", cure)
    if sweep.factor and not _unreadable(study) and not study.tables["factors"].unreadable:
        known = [*study.tables["factors"].names("factor"), *acting_actions(study), PHI]
        if sweep.factor not in known:
            fault = f"'{sweep.factor}' is not a named factor, an action that acts, or phi."
            cure = suggest(sweep.factor, known)
            yield setting_problem("review.factor_sweep.factor", fault, cure)


def check_acts(study: Study, action: str, setting: str) -> Iterator[Problem]:
    """Yield a problem if a setting names an action that has no effect in any situation."""
    if action and not _unreadable(study) and action not in (acting := acting_actions(study)):
        fault = f"'{action}' is not an action with an effect in situations."
        yield setting_problem(setting, fault, suggest(action, acting))


def _unreadable(study: Study) -> bool:
    tables = [study.tables[name] for name in ("actions", "situations")]
    return any(table.unreadable or not len(table) for table in tables)


def _check_range(low: float | None, high: float | None, setting: str) -> Iterator[Problem]:
    if (low is None) != (high is None):
        cure = "Give both low and high, or neither."
        yield setting_problem(setting, "The range has only one end.", cure)
    elif low is not None and high is not None and low >= high:
        fault = f"The range runs from {low:g} to {high:g}."
        yield setting_problem(setting, fault, "Make low less than high.")
