"""The columns of the verification's result tables."""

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

_PRODUCT = text("product", "The product.")
_CODE = text("code", "The edition of the NCC.")
_OF_PRODUCT = (_PRODUCT, _CODE)
_RESISTANCE = text("resistance", "The resistance model.")
_OWN_CODE = text("code", "The edition that has a model of its own; blank for all others.")
_CLASS = text("case", "The class of combination: `gravity`, `additive` or `reversal`.")
_LEADING = text("leading", "The action that takes its annual maximum.")
_TARGET = number("target", "The annual β to be reached.")
_PHI = number("phi", "The largest capacity factor that reaches the target.")
_GOVERNED_BY = text("governed_by", "The action or mix that sets that φ.")
_BETA_PROPOSED = number("beta_proposed", "β at the proposed φ; blank if none is proposed.")
_BIAS = number("bias", "The mean resistance ÷ the nominal.")
_COV = number("cov", "The CoV of the resistance, V_R.")
_COV_USED = number("cov", "V_R, raised to the edition's least value.")
_C_R = number("C_R", "1 + V_R².")
_C_S = number("C_S", "1 + V_S².")
_NOMINAL = number("nominal", "The nominal resistance R_n; blank if the study does not give it.")
_UNIT = text("unit", "The unit of the resistance.")
_SIZE = text("size", "The size of a group of tests; blank for all sizes together.")
_MODE = text("mode", "Its mode of failure.")
_GROUP = (_SIZE, _MODE)
_BOUND = number("phi_75", "The lower bound on φ at 75% confidence.")
_WITHOUT_COMPANION = number(
    "phi_without_companion",
    "φ with no imposed action beside the leading one, where its point-in-time model governs alone.",
)
_EQUIVALENT = number(
    "equivalent_phi", "The largest φ at which β is the Deemed-to-Satisfy product's."
)
_APPROXIMATE = number("phi_approximate", "φ by the handbook's approximation, Equation D.9.")
_FRACTILES = (
    number("fractile_lognormal", "The 5th percentile ÷ the mean, for a lognormal distribution."),
    number("fractile_weibull", "The same for a Weibull distribution."),
)

PHI = (
    *_OF_PRODUCT,
    text("case", "An action or their `average`; a class of combination or the `governing` one."),
    _TARGET,
    _PHI,
    STATUS,
    _APPROXIMATE,
    _BETA_PROPOSED,
    _GOVERNED_BY,
    STATUS_CODE,
)
VERDICTS = (
    *_OF_PRODUCT,
    _BIAS,
    _COV,
    number("cov_used", "V_R, raised to the edition's least value."),
    number("phi", "The largest capacity factor that the Verification Method allows."),
    number("phi_rounded", "`allowed_phi`, rounded down; blank where the method does not apply."),
    _GOVERNED_BY,
    _NOMINAL,
    number("design_resistance", "φ·R_n; of several sizes tested for strength, the least."),
    flag("applies", "Whether the product is within the limits of the Verification Method."),
    number("proposed_phi", "The φ that the study proposes."),
    number("margin", "`allowed_phi` less the proposed φ."),
    flag(
        "complies",
        "Whether the proposed φ does; blank if that is not shown. With no `material` and no "
        "comparison it is by the Verification Method alone, so read `verdict`.",
    ),
    prose("reason", "Why the method does not apply."),
    STATUS,
    STATUS_CODE,
    _EQUIVALENT,
    text(
        "equivalence", "Whether A2G2(5) `applies`; or `material not listed`, `material not given`."
    ),
    flag("equivalence_pending", "Whether A2G2(5) does or may apply, and is not shown to be met."),
    number("allowed_phi", "`phi`, or `equivalent_phi` if A2G2(5) applies and that is less."),
    text(
        "verdict",
        "`complies`, `does not comply`, `equivalence to be shown` or `method does not apply`.",
    ),
    _BOUND,
    _WITHOUT_COMPANION,
    *_GROUP,
)
ACTION_STEPS = (
    *_OF_PRODUCT,
    text("case", "The action, which acts alone."),
    number("load_factor", "Its load factor."),
    number("action_bias", "Its annual mean ÷ its nominal value."),
    number("action_cov", "Its CoV."),
    number("load_duration", "The load duration factor that the product has under it."),
    _BIAS,
    _COV_USED,
    _C_R,
    _C_S,
    number("tabulated_target", "The edition's target for this action."),
    number("dts_beta", "β of the Deemed-to-Satisfy product, if there is one."),
    _TARGET,
    number("required_ratio", "The mean resistance ÷ the mean action that reaches the target."),
    _PHI,
    _BETA_PROPOSED,
    number("dts_beta_approximate", "`dts_beta` by the handbook's approximation, Equation D.9."),
    number("target_approximate", "The target that follows from it."),
    _APPROXIMATE,
)
MIX_STEPS = (
    *_OF_PRODUCT,
    _CLASS,
    _LEADING,
    text("symbol", "The symbol of the third action; blank where only G and Q act."),
    _GOVERNED_BY,
    number("G", "The nominal permanent effect at the governing mix; negative if it stabilises."),
    number("Q", "The nominal imposed effect there."),
    number("X", "The nominal effect of the third action there."),
    text("combination", "The load combination that governs the design."),
    number("design_effect", "Its factored effect."),
    number("load_mean", "The mean of the adverse actions together."),
    number("load_cov", "Their CoV, V_S."),
    number("stabilising_mean", "The mean of a permanent action that joins the resistance."),
    _BIAS,
    _COV_USED,
    number("capacity_cov", "The CoV of the resistance and the stabilising action together."),
    _C_R,
    _C_S,
    _TARGET,
    number("required_mean", "The mean of those two together that reaches the target."),
    _PHI,
    _BETA_PROPOSED,
    prose("remark", "Why φ is missing or unbounded, if it is."),
    _WITHOUT_COMPANION,
)
CHANGES = (
    _PRODUCT,
    text("old_code", "The edition that averages φ over the actions."),
    text("new_code", "The edition that combines the actions."),
    number("old_phi", "φ under the first."),
    number("new_phi", "φ under the second."),
    number("change", "The second ÷ the first, less 1."),
    text("case", "The class in which the old φ has least margin."),
    number("beta_at_old_phi", "The least β of that class at the old φ."),
    _TARGET,
    flag("applies", "Whether the product is within the limits of both methods."),
)
LEVELS = (
    *_OF_PRODUCT,
    text("wind", "`non-cyclonic` or `cyclonic`."),
    integer("importance_level", "1 to 4."),
    _PHI,
    _GOVERNED_BY,
    STATUS,
    STATUS_CODE,
)
CURVES = (
    *_OF_PRODUCT,
    _CLASS,
    _LEADING,
    number("phi", "The proposed φ, or else the largest that will do."),
    text("axis", "The ratio that varies, along a line through the governing mix."),
    number("ratio", "Its value."),
    number("beta", "The annual β there."),
    _TARGET,
)
REVERSAL = (
    _CODE,
    text("wind", "The wind that lifts."),
    number("no_resistance_from", "The G/W from which the design rule asks for no resistance."),
    number("beta", "β there, whatever the product."),
    _TARGET,
    number("met_unaided_from", "The G/W from which the self-weight alone meets the target."),
)
CONFIDENCE = (
    *_OF_PRODUCT,
    integer("count", "A number of tests."),
    flag("actual", "Whether it is the number that was made."),
    _PHI,
    _BOUND,
    number("phi_95", "The same at 95%."),
    number("chance_outside_limit", "The confidence that the true V_R is above the method's limit."),
    *_GROUP,
)
CONDITIONS = (
    *_OF_PRODUCT,
    text("kind", "An `action`, `class` or `ranges` left out; or the average `without` a wind."),
    text("subject", "Which action or class, or the settings that narrow the ranges."),
    number("phi", "The largest φ that would then be allowed."),
)
EQUIVALENCE = (
    *_OF_PRODUCT,
    _CLASS,
    _LEADING,
    text("governed_by", "The mix at which the product compares worst."),
    number("dts_beta", "β of the Deemed-to-Satisfy product there."),
    number("phi", "The proposed φ, or else the largest allowed."),
    number("beta", "β of the product there, with that φ."),
    _EQUIVALENT,
    *_GROUP,
)
CAPACITIES = (
    *_OF_PRODUCT,
    _SIZE,
    text("mode", "The mode that gives it the least capacity."),
    number("nominal", "R_n in that mode."),
    number("phi", "The largest φ allowed for it."),
    number("design_resistance", "That φ × R_n."),
    number("adopted_phi", "The proposed φ if it is allowed, and otherwise the largest."),
    number("design_capacity", "That φ × R_n; blank where the method does not apply."),
    _UNIT,
    STATUS,
    STATUS_CODE,
)
_ROLE = text("role", "It `counts` towards φ, is `pooled` with the other sizes, or is `too small`.")
_COUNT = integer("count", "The number of tests.")
GROUP_FACTORS = (
    *_OF_PRODUCT,
    *_GROUP,
    _ROLE,
    _COUNT,
    _BIAS,
    number("cov", "V_R. Under three tests take the largest CoV of the groups that count."),
    _PHI,
    _BOUND,
    flag("governs", "Whether it gives the product's φ."),
    _NOMINAL,
    number("allowed_phi", "The largest φ for that R_n: its own for strengths, else the product's."),
)
GROUPS = (
    _RESISTANCE,
    *_GROUP,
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
    _MODE,
    number("measured", "Its strength."),
    number("predicted", "Its predicted strength."),
    number("value", "Test ÷ predicted, or the strength where there is no prediction."),
    flag("outlier", "Whether it is an outlier. It counts all the same."),
    prose("excluded", "The author's reason for leaving it out."),
    *PROVENANCE_COLUMNS,
)
BY_TESTING = (
    _RESISTANCE,
    *_GROUP,
    text("rule", "`en-1990-characteristic`, `en-1990-design` or `kt`."),
    integer("n", "The number of tests."),
    number("factor", "k_n, k_d,n or k_t."),
    number("value", "The capacity by that rule, from the tests alone."),
    STATUS,
    text("quantity", "Whether the value is a `strength`, or a `ratio` to the prediction."),
    _UNIT,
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
    _BIAS,
    number("cov", "V_R by the handbook's Section 4: the root sum of squares of its parts."),
    number("exact_bias", "The bias from the exact moments of the product."),
    number("exact_cov", "The CoV, likewise."),
    _NOMINAL,
    _UNIT,
    *_FRACTILES,
    STATUS,
    STATUS_CODE,
    *_GROUP,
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
    *_GROUP,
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
    _UNIT,
    number("bias", "The mean ÷ that value."),
    number("at_means", "A formula's value at the means of its variables."),
    *_GROUP,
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
    *_GROUP,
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
    _CODE,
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
    _CODE,
    text("provision", "What the edition provides for."),
    prose("value", "What it says."),
    *PROVENANCE_COLUMNS,
)
ACTIONS = (
    _CODE,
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
MINIMA = (_CODE, _CLASS, _TARGET, *PROVENANCE_COLUMNS)
COMBINATIONS = (
    text("combination", "The load combination."),
    *PROVENANCE_COLUMNS,
    text("loading_standard", "The standard that gives it."),
)
LOAD_FACTOR = number("each action", "Its load factor in that combination.")
