"""The settings under ``review`` that steer its explanation. None of them is needed."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from betareview.errors import Problem, suggest
from betareview.study.schema import Options
from betareview.study.section import Section

if TYPE_CHECKING:
    from betareview.study.model import Study

PHI = "phi"
"""What the capacity factor is called wherever an action or a named factor could stand."""

Points = Annotated[int, Field(ge=2, le=201)]
Share = Annotated[float, Field(ge=0, le=1)]
FactorValue = Annotated[float, Field(ge=0, le=50)]


class LoadRatioOptions(Options):
    """The sweep of one action's share of the whole nominal effect, such as Q/(G + Q).

    Attributes:
        action: By default, the largest variable action of each situation.
        low: The smallest share.
        high: The largest share.
        points: The number of evenly spaced shares, to which the kinks are added.
    """

    action: str = ""
    low: Share = 0.0
    high: Share = 1.0
    points: Points = 21


class FactorSweepOptions(Options):
    """The sweep of one factor.

    Attributes:
        factor: A named factor, an action (for its load factor) or ``phi``. By default, the
            largest variable action of the worst situation.
        low: The smallest value. With ``high``, it defaults to a range about the present values.
        high: The largest value.
        points: The number of evenly spaced values, to which the present ones are added.
    """

    factor: str = ""
    low: FactorValue | None = None
    high: FactorValue | None = None
    points: Points = 21


class RobustnessOptions(Options):
    """How far each bias and each coefficient of variation is varied, as a fraction of itself."""

    bias: Annotated[float, Field(gt=0, le=0.5)] = 0.10
    cov: Annotated[float, Field(gt=0, le=0.9)] = 0.25


class ExplanationOptions(Options):
    """How a review is explained.

    Attributes:
        load_ratio: The sweep of the load ratio.
        factor_sweep: The sweep of one factor.
        robustness: The ranges of the assumptions.
        governing_situations: How many situations the sweeps and the robustness take; by default,
            fewer for slower methods.
    """

    load_ratio: LoadRatioOptions = Field(default_factory=LoadRatioOptions)
    factor_sweep: FactorSweepOptions = Field(default_factory=FactorSweepOptions)
    robustness: RobustnessOptions = Field(default_factory=RobustnessOptions)
    governing_situations: Annotated[int, Field(ge=1, le=200)] | None = None


def check_acts(study: "Study", action: str, setting: str) -> Iterator[Problem]:
    """Yield a problem if a setting names an action that has no effect in any situation."""
    # The review's inputs import the settings, which import this module.
    from betareview.study.review_inputs import acting_actions

    if action and not _unreadable(study) and action not in (acting := acting_actions(study)):
        fault = f"'{action}' is not an action with an effect in situations."
        yield Problem("study.yaml", fault, suggest(action, acting), column=setting)


def _unreadable(study: "Study") -> bool:
    tables = [study.tables[name] for name in ("actions", "situations")]
    return any(table.unreadable or not len(table) for table in tables)


def _check(study: "Study") -> Iterator[Problem]:
    ratio, sweep = study.settings.review.load_ratio, study.settings.review.factor_sweep
    yield from check_acts(study, ratio.action, "review.load_ratio.action")
    yield from _check_range(ratio.low, ratio.high, "review.load_ratio")
    yield from _check_range(sweep.low, sweep.high, "review.factor_sweep")
    if sweep.factor == PHI and sweep.low == 0:
        cure = "Start above 0, at 0.5 say."
        yield Problem("study.yaml", "φ cannot be 0.", cure, column="review.factor_sweep.low")
    if sweep.factor and not _unreadable(study) and not study.tables["factors"].unreadable:
        from betareview.study.review_inputs import acting_actions

        known = [*study.tables["factors"].names("factor"), *acting_actions(study), PHI]
        if sweep.factor not in known:
            fault = f"'{sweep.factor}' is not a named factor, an action that acts, or phi."
            cure = suggest(sweep.factor, known)
            yield Problem("study.yaml", fault, cure, column="review.factor_sweep.factor")


def _check_range(low: float | None, high: float | None, setting: str) -> Iterator[Problem]:
    if (low is None) != (high is None):
        cure = "Give both low and high, or neither."
        yield Problem("study.yaml", "The range has only one end.", cure, column=setting)
    elif low is not None and high is not None and low >= high:
        fault = f"The range runs from {low:g} to {high:g}."
        yield Problem("study.yaml", fault, "Make low less than high.", column=setting)


SECTION = Section(required=(), optional=(), check=_check)
