"""The settings under ``review`` that steer its explanation. None of them is needed."""

from typing import Annotated

from pydantic import Field

from betareview.study.schema import Options, Section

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
    """How far each bias and each coefficient of variation is varied, as a fraction of itself.

    Attributes:
        bias: The fraction by which each bias is varied.
        cov: That for each CoV.
    """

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
        borrowed_resistances: Whether the resistance models only stand in for the members' own. The
            report then leads with Δβ and break-even statistics, and gives no verdict on an edition.
    """

    load_ratio: LoadRatioOptions = Field(default_factory=LoadRatioOptions)
    factor_sweep: FactorSweepOptions = Field(default_factory=FactorSweepOptions)
    robustness: RobustnessOptions = Field(default_factory=RobustnessOptions)
    governing_situations: Annotated[int, Field(ge=1, le=200)] | None = None
    borrowed_resistances: bool = False


SECTION = Section()
