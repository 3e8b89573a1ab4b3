"""The columns of the tables of capacity factors and verdicts."""

from betareview.analyses.verification.columns import shared
from betareview.declaration import (
    STATUS,
    STATUS_CODE,
    flag,
    integer,
    number,
    prose,
    text,
)

_LEADING = text("leading", "The action that takes its annual maximum.")
_GOVERNED_BY = text("governed_by", "The action or mix that sets that φ.")
_BETA_PROPOSED = number("beta_proposed", "β at the proposed φ; blank if none is proposed.")
_COV = number("cov", "The CoV of the resistance, V_R.")
_COV_USED = number("cov", "V_R, raised to the edition's least value.")
_C_R = number("C_R", "1 + V_R².")
_C_S = number("C_S", "1 + V_S².")
_WITHOUT_COMPANION = number(
    "phi_without_companion",
    "φ with no imposed action beside the leading one, where its point-in-time model governs alone.",
)
_EQUIVALENT = number(
    "equivalent_phi", "The largest φ at which β is the Deemed-to-Satisfy product's."
)
_APPROXIMATE = number("phi_approximate", "φ by the handbook's approximation, Equation D.9.")

PHI = (
    *shared.OF_PRODUCT,
    text("case", "An action or their `average`; a class of combination or the `governing` one."),
    shared.TARGET,
    shared.PHI,
    STATUS,
    _APPROXIMATE,
    _BETA_PROPOSED,
    _GOVERNED_BY,
    STATUS_CODE,
)
VERDICTS = (
    *shared.OF_PRODUCT,
    shared.BIAS,
    _COV,
    number("cov_used", "V_R, raised to the edition's least value."),
    number("phi", "The largest capacity factor that the Verification Method allows."),
    number("phi_rounded", "`allowed_phi`, rounded down; blank where the method does not apply."),
    _GOVERNED_BY,
    shared.NOMINAL,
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
    shared.BOUND,
    _WITHOUT_COMPANION,
    *shared.GROUP,
)
ACTION_STEPS = (
    *shared.OF_PRODUCT,
    text("case", "The action, which acts alone."),
    number("load_factor", "Its load factor."),
    number("action_bias", "Its annual mean ÷ its nominal value."),
    number("action_cov", "Its CoV."),
    number("load_duration", "The load duration factor that the product has under it."),
    shared.BIAS,
    _COV_USED,
    _C_R,
    _C_S,
    number("tabulated_target", "The edition's target for this action."),
    number("dts_beta", "β of the Deemed-to-Satisfy product, if there is one."),
    shared.TARGET,
    number("required_ratio", "The mean resistance ÷ the mean action that reaches the target."),
    shared.PHI,
    _BETA_PROPOSED,
    number("dts_beta_approximate", "`dts_beta` by the handbook's approximation, Equation D.9."),
    number("target_approximate", "The target that follows from it."),
    _APPROXIMATE,
)
MIX_STEPS = (
    *shared.OF_PRODUCT,
    shared.CLASS,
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
    shared.BIAS,
    _COV_USED,
    number("capacity_cov", "The CoV of the resistance and the stabilising action together."),
    _C_R,
    _C_S,
    shared.TARGET,
    number("required_mean", "The mean of those two together that reaches the target."),
    shared.PHI,
    _BETA_PROPOSED,
    prose("remark", "Why φ is missing or unbounded, if it is."),
    _WITHOUT_COMPANION,
)
CHANGES = (
    shared.PRODUCT,
    text("old_code", "The edition that averages φ over the actions."),
    text("new_code", "The edition that combines the actions."),
    number("old_phi", "φ under the first."),
    number("new_phi", "φ under the second."),
    number("change", "The second ÷ the first, less 1."),
    text("case", "The class in which the old φ has least margin."),
    number("beta_at_old_phi", "The least β of that class at the old φ."),
    shared.TARGET,
    flag("applies", "Whether the product is within the limits of both methods."),
)
LEVELS = (
    *shared.OF_PRODUCT,
    text("wind", "`non-cyclonic` or `cyclonic`."),
    integer("importance_level", "1 to 4."),
    shared.PHI,
    _GOVERNED_BY,
    STATUS,
    STATUS_CODE,
)
CURVES = (
    *shared.OF_PRODUCT,
    shared.CLASS,
    _LEADING,
    number("phi", "The proposed φ, or else the largest that will do."),
    text("axis", "The ratio that varies, along a line through the governing mix."),
    number("ratio", "Its value."),
    number("beta", "The annual β there."),
    shared.TARGET,
)
REVERSAL = (
    shared.CODE,
    text("wind", "The wind that lifts."),
    number("no_resistance_from", "The G/W from which the design rule asks for no resistance."),
    number("beta", "β there, whatever the product."),
    shared.TARGET,
    number("met_unaided_from", "The G/W from which the self-weight alone meets the target."),
)
CONFIDENCE = (
    *shared.OF_PRODUCT,
    integer("count", "A number of tests."),
    flag("actual", "Whether it is the number that was made."),
    shared.PHI,
    shared.BOUND,
    number("phi_95", "The same at 95%."),
    number("chance_outside_limit", "The confidence that the true V_R is above the method's limit."),
    *shared.GROUP,
)
CONDITIONS = (
    *shared.OF_PRODUCT,
    text("kind", "An `action`, `class` or `ranges` left out; or the average `without` a wind."),
    text("subject", "Which action or class, or the settings that narrow the ranges."),
    number("phi", "The largest φ that would then be allowed."),
)
EQUIVALENCE = (
    *shared.OF_PRODUCT,
    shared.CLASS,
    _LEADING,
    text("governed_by", "The mix at which the product compares worst."),
    number("dts_beta", "β of the Deemed-to-Satisfy product there."),
    number("phi", "The proposed φ, or else the largest allowed."),
    number("beta", "β of the product there, with that φ."),
    _EQUIVALENT,
    *shared.GROUP,
)
CAPACITIES = (
    *shared.OF_PRODUCT,
    shared.SIZE,
    text("mode", "The mode that gives it the least capacity."),
    number("nominal", "R_n in that mode."),
    number("phi", "The largest φ allowed for it."),
    number("design_resistance", "That φ × R_n."),
    number("adopted_phi", "The proposed φ if it is allowed, and otherwise the largest."),
    number("design_capacity", "That φ × R_n; blank where the method does not apply."),
    shared.UNIT,
    STATUS,
    STATUS_CODE,
)
