"""The columns of the tables of tests, resistance models and the NCC's own values."""

from betareview.analyses.verification.columns import shared
from betareview.declaration import (
    CLAUSE,
    EVIDENCE,
    NOTE,
    PROVENANCE_COLUMNS,
    SOURCE,
    STATUS,
    STATUS_CODE,
    flag,
    integer,
    number,
    prose,
    text,
)

_RESISTANCE = text("resistance", "The resistance model.")
_OWN_CODE = text("code", "The edition that has a model of its own; blank for all others.")
_FRACTILES = (
    number("fractile_lognormal", "The 5th percentile ÷ the mean, for a lognormal distribution."),
    number("fractile_weibull", "The same for a Weibull distribution."),
)


_ROLE = text("role", "It `counts` towards φ, is `pooled` with the other sizes, or is `too small`.")
_COUNT = integer("count", "The number of tests.")
GROUP_FACTORS = (
    *shared.OF_PRODUCT,
    *shared.GROUP,
    _ROLE,
    _COUNT,
    shared.BIAS,
    number("cov", "V_R. Under three tests take the largest CoV of the groups that count."),
    shared.PHI,
    shared.BOUND,
    flag("governs", "Whether it gives the product's φ."),
    shared.NOMINAL,
    number("allowed_phi", "The largest φ for that R_n: its own for strengths, else the product's."),
)
GROUPS = (
    _RESISTANCE,
    *shared.GROUP,
    _ROLE,
    _COUNT,
    number("mean", "The mean strength, or test ÷ predicted."),
    number("cov", "Its CoV."),
    number("minimum", "The least."),
    number("pooling_p", "The p-value of the analysis of variance over the sizes of its mode."),
    flag("sizes_differ", "Whether that is below 5%."),
    number("fit_p", "That of the lognormal fit, without outliers."),
    number("trend_slope", "The slope of ln(test ÷ predicted) on ln(predicted), likewise."),
    number("trend_p", "Its p-value."),
    number("trend_weak_end", "The line's lower end ÷ its middle."),
    integer("outliers", "How many results are outliers."),
)
SPECIMENS = (
    _RESISTANCE,
    text("specimen", "Its label."),
    integer("repeat", "Its rank by value among those with the same label."),
    text("size", "Its size."),
    shared.MODE,
    number("measured", "Its strength."),
    number("predicted", "Its predicted strength."),
    number("value", "Test ÷ predicted, or the strength where there is no prediction."),
    flag("outlier", "Whether it is an outlier. It counts all the same."),
    prose("excluded", "The author's reason for leaving it out."),
    *PROVENANCE_COLUMNS,
)
BY_TESTING = (
    _RESISTANCE,
    *shared.GROUP,
    text("rule", "`en-1990-characteristic`, `en-1990-design` or `kt`."),
    integer("n", "The number of tests."),
    number("factor", "k_n, k_d,n or k_t."),
    number("value", "The capacity by that rule, from the tests alone."),
    STATUS,
    text("quantity", "Whether the value is a `strength`, or a `ratio` to the prediction."),
    shared.UNIT,
    EVIDENCE,
    STATUS_CODE,
)
VARIABILITY = (
    _RESISTANCE,
    text("variability", "`material`, `fabrication`, `modelling` or `time`."),
    flag("covered", "Whether anything in the study covers it."),
    text("basis", "The `author` says so, the `tests` do, or a part's `name` suggests it."),
    prose("covered_by", "The author's words, or the parts and variables."),
)
CORRELATIONS = (
    _RESISTANCE,
    text("first", "One variable."),
    text("second", "The other."),
    number("correlation", "Their correlation coefficient."),
)
RESISTANCES = (
    _RESISTANCE,
    _OWN_CODE,
    shared.BIAS,
    number("cov", "V_R by the handbook's Section 4: the root sum of squares of its parts."),
    number("exact_bias", "The bias from the exact moments of the product."),
    number("exact_cov", "The CoV, likewise."),
    shared.NOMINAL,
    shared.UNIT,
    *_FRACTILES,
    STATUS,
    STATUS_CODE,
    *shared.GROUP,
)
PARTS = (
    _RESISTANCE,
    _OWN_CODE,
    text("part", "The part."),
    text("distribution", "Its distribution."),
    number("bias", "Its mean ÷ its nominal value."),
    number("cov", "Its CoV."),
    number("power", "The power to which it is raised."),
    number("share", "Its share of V_R²."),
    *_FRACTILES,
    *PROVENANCE_COLUMNS,
    *shared.GROUP,
)
SAMPLES = (
    _RESISTANCE,
    text("origin", "`tests`, `test ratios` or `formula`."),
    integer("count", "The number of tests or draws."),
    number("mean", "Their mean."),
    number("cov", "Their CoV."),
    number("minimum", "The least."),
    number("lognormal", "The 5th percentile of a fitted lognormal distribution."),
    number("weibull", "That of a Weibull distribution."),
    number("ranking", "That by ranking; blank where there are too few values."),
    number("nominal", "The value that the bias is relative to."),
    text("basis", "How that value was chosen."),
    shared.UNIT,
    number("bias", "The mean ÷ that value."),
    number("at_means", "A formula's value at the means of its variables."),
    *shared.GROUP,
)
TESTS = (
    _RESISTANCE,
    text("specimen", "The specimen's name."),
    number("measured", "Its strength."),
    number("predicted", "Its predicted strength."),
    number("value", "Test ÷ predicted, or the strength where there is no prediction."),
    number("position", "Its plotting position, i ÷ (n + 1)."),
    number("normal_variate", "Φ⁻¹ of that position."),
    number("lognormal", "The fitted lognormal distribution's value there."),
    number("weibull", "The fitted Weibull distribution's."),
    *shared.GROUP,
)
VARIABLES = (
    _RESISTANCE,
    text("variable", "A variable of its formula."),
    prose("latex", "Its symbol."),
    prose("description", "What it is."),
    text("unit", "Its unit."),
    text("distribution", "Its distribution."),
    number("mean", "Its mean."),
    number("sd", "Its standard deviation."),
    number("nominal", "Its nominal value."),
    number("share", "Its share of the variance of the resistance."),
    *PROVENANCE_COLUMNS,
)
FORMULAS = (
    _RESISTANCE,
    text("name", "`R`, or a quantity that its formula defines."),
    text("formula", "The formula as typed."),
    prose("latex", "The equation in LaTeX."),
)
CODES = (
    shared.CODE,
    prose("title", "Its title."),
    text("method", "Whether it averages φ over the actions, or combines them."),
    prose("requirements", "Its Performance Requirements."),
    prose("verification", "Its Verification Methods."),
    number("least_cov", "The value to which V_R is raised."),
    number("largest_cov", "The V_R above which the method does not apply."),
    number("allowance", "How far one action's β may fall below its target."),
    *(SOURCE, CLAUSE, NOTE, EVIDENCE),
)
PROVISIONS = (
    shared.CODE,
    text("provision", "What the edition provides for."),
    prose("value", "What it says."),
    *PROVENANCE_COLUMNS,
)
ACTIONS = (
    shared.CODE,
    text("action", "The action."),
    number("bias", "The mean of its annual maximum ÷ its nominal value."),
    number("cov", "The CoV of that maximum."),
    number("point_in_time_bias", "Its bias as a companion."),
    number("point_in_time_cov", "Its CoV as a companion."),
    number("load_factor", "Its load factor where it acts alone."),
    number("target", "Its target where it acts alone."),
    number("creep_target", "That target for a product that creeps."),
    *PROVENANCE_COLUMNS,
)
MINIMA = (shared.CODE, shared.CLASS, shared.TARGET, *PROVENANCE_COLUMNS)
COMBINATIONS = (
    text("combination", "The load combination."),
    *PROVENANCE_COLUMNS,
    text("loading_standard", "The standard that gives it."),
)
LOAD_FACTOR = number("each action", "Its load factor in that combination.")
