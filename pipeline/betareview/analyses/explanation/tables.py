"""The result tables that explain a review, with their keys and columns."""

from betareview.analyses.explanation import (
    attribution,
    break_even,
    member_curves,
    remedies,
    risk_factors,
    robustness,
)
from betareview.analyses.explanation.factor_sweep import factor_sweep
from betareview.analyses.explanation.load_ratio import load_ratio_sweep
from betareview.analyses.explanation.summary import beta_statistics
from betareview.analyses.results import ResultTable
from betareview.analyses.review.batches import piece_size
from betareview.analyses.review.inputs import in_pieces
from betareview.declaration import (
    BETA,
    COMBINATION,
    EDITION,
    LIMIT_STATE,
    MEETS_TARGET,
    METHOD,
    NOMINAL_RESISTANCE,
    RESISTANCE,
    SITUATION,
    STATUS_COLUMNS,
    TARGET,
    flag,
    integer,
    number,
    prose,
    text,
)
from betareview.study.inputs.review import acting_actions

_DELTA_BETA = number("delta_beta", "β less the baseline's.")
_SHARE = number("delta_beta", "Its share of the change in β, by the first method.")

_CAUSES = (
    ResultTable(
        "attribution",
        "The share of each cause in each change of β",
        in_pieces(attribution.attribution, piece_size),
        key=("situation", "edition", "cause"),
        columns=(
            SITUATION,
            EDITION,
            text(
                "cause", "`combinations`, `capacity factor`, `resistance model` or `action models`."
            ),
            _SHARE,
            *STATUS_COLUMNS,
        ),
    ),
    ResultTable(
        "load_factor_attribution",
        "The share of each load factor and nominal load in each change of β",
        attribution.load_factor_attribution,
        key=("situation", "edition", "action", "factor"),
        columns=(
            SITUATION,
            EDITION,
            text("action", "The action whose factor changed."),
            text("factor", "`load factor` or `nominal load`."),
            text("baseline_combination", "The combination that governs under the baseline."),
            COMBINATION,
            number("baseline_value", "The factor under the baseline."),
            number("value", "The factor under the edition."),
            _SHARE,
            *STATUS_COLUMNS,
        ),
    ),
    ResultTable(
        "beta_statistics",
        "The weighted mean, spread and extremes of β",
        beta_statistics,
        key=("edition", "method", "limit_state"),
        columns=(
            EDITION,
            METHOD,
            LIMIT_STATE,
            integer("situations", "How many there are."),
            number("weighted_mean", "Of their finite β."),
            number("weighted_sd", "The weighted standard deviation."),
            number("minimum", "The least β."),
            number("maximum", "The greatest."),
            text("lowest_situation", "The situation with the least."),
            integer("judged", "How many have both a β and a target."),
            integer("below_target", "How many of those are below it."),
            number("share_below_target", "Their share by weight."),
            integer("not_finite", "How many have an infinite β, or none."),
        ),
    ),
)

_SWEEPS = (
    ResultTable(
        "load_ratio_sweep",
        "β against the load ratio",
        load_ratio_sweep,
        applies=lambda study: len(acting_actions(study)) > 1,
        key=("situation", "edition", "ratio"),
        columns=(
            text("situation", "The situation that lends its resistance, target and other actions."),
            RESISTANCE,
            EDITION,
            prose("definition", "The ratio in symbols."),
            number("ratio", "One action's share of the load."),
            COMBINATION,
            BETA,
            TARGET,
            MEETS_TARGET,
            flag("kink", "Whether the governing combination changes here."),
            flag("own_ratio", "Whether this is the situation's own ratio."),
            *STATUS_COLUMNS,
        ),
        selection=True,
    ),
    ResultTable(
        "factor_sweep",
        "β against one factor",
        factor_sweep,
        key=("situation", "edition", "factor", "value"),
        columns=(
            SITUATION,
            EDITION,
            text("factor", "The named factor, the action, or `phi`."),
            text("kind", "`named factor`, `load factor` or `capacity factor`."),
            text("varied_in", "The combination in which a load factor is varied."),
            number("present", "The factor's value in the edition."),
            number("value", "The value tried."),
            COMBINATION,
            NOMINAL_RESISTANCE,
            BETA,
            TARGET,
            MEETS_TARGET,
            *STATUS_COLUMNS,
        ),
        selection=True,
    ),
    ResultTable(
        "remedies",
        "The φ or load factor that just meets each missed target",
        in_pieces(remedies.remedies, piece_size),
        key=("situation", "edition", "lever"),
        columns=(
            SITUATION,
            EDITION,
            text("lever", "`phi`, or the action whose load factor changes."),
            number("present", "Its value now."),
            number("required", "The value that meets the target by the first method."),
            number("rounded", "That value, rounded to hundredths on the safe side."),
            COMBINATION,
            RESISTANCE,
            number("required_resistance", "The R_n that meets the target."),
            number("extra_resistance", "That ÷ the present R_n, less 1."),
            text("other_combination", "One that has the action, where the governing one does not."),
            number("other_present", "The action's factor in that combination."),
            number("other_rounded", "The factor there that would meet the target."),
            *STATUS_COLUMNS,
            number("exact_required", "The value that meets the target by exact β."),
            number("exact_rounded", "That value, rounded on the safe side."),
        ),
    ),
)

_ROBUSTNESS = (
    ResultTable(
        "robustness",
        "β and Δβ as each bias and CoV varies, and the value at which the verdict flips",
        robustness.robustness,
        key=("situation", "edition", "kind", "model", "part", "parameter"),
        columns=(
            SITUATION,
            EDITION,
            text("kind", "`resistance`, `action`, `point in time` or `load effect`."),
            text("model", "The resistance or action."),
            text("part", "Its part."),
            text("parameter", "`bias` or `cov`."),
            number("present", "Its value now."),
            number("low", "The low value tried."),
            number("high", "The high value tried."),
            BETA,
            number("beta_low", "β at the low value."),
            number("beta_high", "β at the high value."),
            _DELTA_BETA,
            number("delta_beta_low", "Δβ at the low value."),
            number("delta_beta_high", "Δβ at the high value."),
            TARGET,
            number("flips_at", "The nearest value at which β crosses the target."),
            number("flip_change", "That value ÷ the present one, less 1."),
            flag("flips_in_range", "Whether it lies between the low and the high value."),
            *STATUS_COLUMNS,
        ),
        selection=True,
    ),
    ResultTable(
        "method_robustness",
        "β, Δβ and the verdict by other methods",
        robustness.method_robustness,
        key=("situation", "edition", "method"),
        columns=(
            SITUATION,
            EDITION,
            METHOD,
            BETA,
            _DELTA_BETA,
            TARGET,
            MEETS_TARGET,
            flag("flips", "Whether that differs from the first method's answer."),
            *STATUS_COLUMNS,
        ),
        selection=True,
    ),
    ResultTable(
        "change_robustness",
        "Whether Δβ is less sensitive than β to the assumptions",
        robustness.change_robustness,
        key=("situation", "edition", "varied"),
        columns=(
            SITUATION,
            EDITION,
            text("varied", "`bias`, `cov`, `method` or `all`."),
            _DELTA_BETA,
            number("baseline_shift", "The furthest that one assumption moves the baseline's β."),
            number("beta_shift", "The same for the edition's β."),
            number("delta_beta_shift", "The same for Δβ."),
            flag("reverses", "Whether one of them changes the sign of Δβ."),
            text("claim", "`holds`, `partly holds`, `fails`, `no change` or `not tested`."),
        ),
        selection=True,
    ),
)

TABLES = (
    *_CAUSES,
    *_SWEEPS,
    *_ROBUSTNESS,
    risk_factors.TABLE,
    member_curves.TABLE,
    break_even.TABLE,
)
