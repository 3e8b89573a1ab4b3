"""The appendix: the method, and the worst cases worked step by step."""

from dataclasses import dataclass

import pandas as pd

from betareview import methods
from betareview.report.chapters.review.context import Review
from betareview.report.rows import rows_of

_MOST_CASES, _MOST_SITUATIONS = 4, 2


@dataclass(frozen=True)
class WorkedTerm:
    """The resistance, an action or θ_E in one worked case."""

    term: str
    design_nominal: float
    factor: float
    nominal: float
    bias: float
    cov: float
    mean: float


@dataclass(frozen=True)
class WorkedCase:
    """One situation, under the editions that design it alike."""

    situation: str
    editions: tuple[str, ...]
    combination: str
    phi: float
    duration_factor: float
    nominal_resistance: float
    leading_action: str
    mean_resistance: float
    cov_resistance: float
    mean_effect: float
    cov_effect: float
    beta: float
    designed_for: tuple[WorkedTerm, ...]
    resisting: tuple[WorkedTerm, ...]
    adverse: tuple[WorkedTerm, ...]
    theta: WorkedTerm | None

    @property
    def gamma_m(self) -> float:
        return 1 / self.phi


@dataclass(frozen=True)
class WorkedDesignValue:
    """One term at FORM's design point."""

    situation: str
    edition: str
    term: str
    value: float
    alpha: float
    partial_factor: float
    status: str


@dataclass(frozen=True)
class Workings:
    """The appendix.

    Attributes:
        methods: The names of every method that the report uses.
        by_hand: The closed form that the cases are worked by, as it stands after "by".
        is_first_method: Whether that gives the verdicts, or is only a check by hand.
        equation: The label of its equation.
        adds_variances: Whether it does, or takes a root sum of squares of the CoVs.
        cases: The worked cases.
        design_values: The design points of the worst situation.
        seed: Of any simulation.
    """

    methods: tuple[str, ...]
    by_hand: str
    is_first_method: bool
    equation: str
    adds_variances: bool
    cases: tuple[WorkedCase, ...]
    design_values: tuple[WorkedDesignValue, ...]
    seed: int


def workings(review: Review) -> Workings:
    """Return the appendix."""
    results, options = review.results, review.study.settings.review
    worst = list(results["governing"]["situation"][:_MOST_SITUATIONS])
    rows = results["calculation"]
    hand = rows["method"].iloc[0]
    rows = pd.concat(rows[(rows["situation"] == name) & (rows["method"] == hand)] for name in worst)
    alike = rows.groupby(list(rows.columns.drop("edition")), sort=False, dropna=False)
    points = results.get("situation_design_points")
    return Workings(
        methods=tuple(dict.fromkeys((*options.methods, hand))),
        by_hand=methods.METHODS[hand].phrase,
        is_first_method=hand == review.method.name,
        equation=f"review-{methods.LOGNORMAL if hand == methods.LOGNORMAL_RSS else hand}",
        adds_variances=hand != methods.LOGNORMAL_RSS,
        cases=tuple(
            _case(own, results["calculation_terms"]) for _, own in list(alike)[:_MOST_CASES]
        ),
        design_values=()
        if points is None
        else rows_of(
            WorkedDesignValue,
            points[(points["situation"] == worst[0]) & points["edition"].isin(review.alike)],
        ),
        seed=review.study.settings.seed,
    )


def _case(rows: pd.DataFrame, terms: pd.DataFrame) -> WorkedCase:
    terms = terms.merge(rows[["situation", "edition", "method"]].head(1))
    actions = terms[terms["kind"] == "action"]
    resisting = terms[(terms["kind"] == "resistance") | (terms["mean"] < 0)]
    given = {
        "editions": tuple(rows["edition"]),
        "designed_for": rows_of(WorkedTerm, actions[actions["factor"] != 0]),
        "resisting": rows_of(
            WorkedTerm,
            resisting.assign(nominal=resisting["nominal"].abs(), mean=resisting["mean"].abs()),
        ),
        "adverse": rows_of(WorkedTerm, actions[actions["mean"] > 0]),
        "theta": next(iter(rows_of(WorkedTerm, terms[terms["kind"] == "load effect"])), None),
    }
    cells = {name: pd.Series([value], dtype=object) for name, value in given.items()}
    return rows_of(WorkedCase, rows.head(1).reset_index(drop=True).assign(**cells))[0]
