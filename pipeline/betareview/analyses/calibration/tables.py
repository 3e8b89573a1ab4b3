"""The result tables of a calibration, with their keys and columns."""

from betareview.analyses.calibration import editions, factors, partial_factors, reliability
from betareview.analyses.results import ResultTable
from betareview.analyses.review.members import MEMBER_COLUMNS
from betareview.declaration import (
    BETA,
    COMBINATION,
    LIMIT_STATE,
    METHOD,
    NOMINAL_RESISTANCE,
    RESISTANCE,
    SITUATION,
    STATUS,
    STATUS_CODE,
    STATUS_COLUMNS,
    WEIGHT,
    flag,
    integer,
    number,
    prose,
    text,
)
from betareview.methods import EXACT

_SCENARIO = text("scenario", "The calibration.")
_FACTOR = (
    text("factor", "Its name in the factors table."),
    number("start", "Its value in the edition that is calibrated."),
    number("optimum", "The value with the least scatter."),
    number("rounded", "Its value in the best set of round values."),
    STATUS,
)
_EXACT = (
    STATUS_CODE,
    number("exact_optimum", "The optimum that keeps the floors by exact β, if another is needed."),
    number("exact_rounded", "The round value likewise."),
)
_SET = (
    _SCENARIO,
    text("factors", "`existing`, `start`, `optimum`, `rounded` or `linearised`."),
    text("edition", "The name of that set of factors as an edition."),
)
_PHI = number("phi", "The capacity factor.")
_STATISTICS = (
    integer("situations", "How many count."),
    number("mean_beta", "The weighted mean of β."),
    number("sd_beta", "Its weighted standard deviation."),
    number("scatter", "The weighted root mean square of β less its target."),
    number("lowest_beta", "The least β."),
    number("highest_beta", "The greatest."),
    number("mean_change", "The weighted mean of the relative change in R_n."),
    number("least_change", "The least change."),
    number("greatest_change", "The greatest."),
    number("prediction_error", "The largest error in the β that the linearisation predicts."),
)
_DESIGNED_TO = text("edition", "The existing edition, or the scenario whose rounded factors apply.")
_RANGE = (
    integer("situations", "In how many it has that role."),
    number("least", "Its least partial factor."),
    number("mean", "The weighted mean."),
    number("greatest", "The greatest."),
    number("psi", "The weighted mean of ψ."),
)
_VARIABLE = (
    text("variable", "The resistance or action."),
    text("role", "`resistance`, `permanent`, `opposing`, `leading` or `companion`."),
)

_FACTORS = (
    ResultTable(
        "calibration",
        "The free factors of the main scenario",
        factors.main,
        key=("factor",),
        columns=(*_FACTOR, *_EXACT),
        may_refuse=True,
    ),
    ResultTable(
        "calibration_scenarios",
        "What each scenario aims at",
        factors.aims,
        key=("scenario",),
        columns=(
            _SCENARIO,
            text("edition", "The edition whose factors are calibrated."),
            text("existing", "The edition that it is compared with."),
            METHOD,
            text("aim", "`one target`, `situations` or `present`."),
            number("target", "The one target."),
            integer("situations", "How many count."),
            prose("shared", "The factors that share a value."),
            number("minimum_beta", "The floor on β."),
            number("largest_shortfall", "How far β may fall short of its target."),
            number("largest_change", "The limit on the relative change in R_n."),
            number("shortfall_weight", "What a shortfall weighs beside an equal excess."),
            number("step", "The step of the round values."),
            flag("converged", "Whether the search found an optimum."),
            *STATUS_COLUMNS,
        ),
    ),
    ResultTable(
        "calibration_factors",
        "Every factor of every scenario",
        factors.every,
        key=("scenario", "factor"),
        columns=(
            _SCENARIO,
            *_FACTOR,
            flag("free", "Whether it is calibrated."),
            number("lower", "Its lower bound."),
            number("upper", "Its upper bound."),
            number("linearised", "Its value by Vrouwenvelder and Siemes's approximation."),
            number("linearised_error", "That less the optimum."),
            number("leeway", "How far it can move before the scatter grows by 0.01."),
            prose("latex", "Its symbol."),
            *_EXACT,
            prose("held", "The bound that holds it, if one does."),
        ),
    ),
)

_RELIABILITY = (
    ResultTable(
        "calibration_beta",
        "β before and after calibration",
        reliability.situations,
        key=("scenario", "factors", "situation"),
        columns=(
            *_SET,
            SITUATION,
            RESISTANCE,
            LIMIT_STATE,
            number("load_ratio", "The variable actions' share of the load."),
            number("weight", "Its weight; 0 if it does not count."),
            COMBINATION,
            _PHI,
            NOMINAL_RESISTANCE,
            number("size_change", "R_n ÷ the existing edition's, less 1."),
            BETA,
            number("target", "The β that the calibration aims at."),
            number("predicted_beta", "The β that the linearisation predicts."),
            *STATUS_COLUMNS,
        ),
    ),
    ResultTable(
        "calibration_summary",
        "The mean, scatter and cost of each",
        reliability.summary,
        key=("scenario", "factors", "limit_state"),
        columns=(*_SET, LIMIT_STATE, *_STATISTICS),
    ),
    ResultTable(
        "calibration_materials",
        "The same for each resistance",
        reliability.materials,
        key=("scenario", "factors", "limit_state", "resistance"),
        columns=(*_SET, LIMIT_STATE, RESISTANCE, _PHI, *_STATISTICS),
    ),
    ResultTable(
        "calibration_members",
        "Each member before and after",
        reliability.members,
        key=("scenario", "resistance", "limit_state", "edition"),
        columns=(_SCENARIO, *MEMBER_COLUMNS),
    ),
    ResultTable(
        "calibration_cross_checks",
        "The calibrated β beside integration",
        reliability.cross_checks,
        lambda study: study.settings.review.methods[0] not in EXACT,
        key=("scenario", "situation"),
        columns=(
            _SCENARIO,
            SITUATION,
            BETA,
            number("checked_beta", "β by integration."),
            flag("agrees", "Whether the two are within 0.1."),
            *STATUS_COLUMNS,
        ),
        selection=True,
    ),
    ResultTable(
        "calibration_design_points",
        "Partial factors at each situation's design point",
        partial_factors.situations,
        key=("edition", "situation", "variable", "role"),
        columns=(
            _DESIGNED_TO,
            SITUATION,
            *_VARIABLE,
            number("partial_factor", "Design ÷ nominal for an action; the inverse for R."),
            number("psi", "A companion's factor ÷ the action's largest load factor."),
            number("beta", "β by FORM."),
            WEIGHT,
            *STATUS_COLUMNS,
            LIMIT_STATE,
        ),
    ),
    ResultTable(
        "calibration_partial_factors",
        "The range of the design-point factors, over both limit states together",
        partial_factors.summary,
        key=("edition", "variable", "role"),
        columns=(_DESIGNED_TO, *_VARIABLE, *_RANGE),
    ),
    ResultTable(
        "calibration_state_factors",
        "The range of the design-point factors in each limit state",
        partial_factors.by_limit_state,
        key=("edition", "limit_state", "variable", "role"),
        columns=(_DESIGNED_TO, LIMIT_STATE, *_VARIABLE, *_RANGE),
    ),
)

TABLES = (
    *_FACTORS,
    *_RELIABILITY,
    *editions.TABLES,
    ResultTable(
        "reported_means",
        "The means of the indices reported by another study",
        reliability.reported_means,
        lambda study: len(study.tables["reported_indices"]) > 0,
        key=("limit_state", "element", "material"),
        columns=(
            LIMIT_STATE,
            text("element", "The kind of member, or `all`."),
            text("material", "The material, or `all`."),
            integer("cases", "How many indices are reported."),
            number("mean", "Their plain mean."),
            number("sd", "Their standard deviation."),
            number("lowest", "The least."),
        ),
    ),
)
