"""The result tables of a review, with their keys and columns."""

from betareview.analyses.results import ResultTable
from betareview.analyses.review import agreement, basis, checks, indices, members, workings
from betareview.analyses.review.inputs import in_pieces
from betareview.declaration import (
    BETA,
    CLAUSE,
    COMBINATION,
    EDITION,
    EVIDENCE,
    MEETS_TARGET,
    METHOD,
    NOMINAL_RESISTANCE,
    NOTE,
    PF,
    PROVENANCE_COLUMNS,
    RESISTANCE,
    SITUATION,
    SOURCE,
    STATUS,
    STATUS_CODE,
    STATUS_COLUMNS,
    TARGET,
    WEIGHT,
    flag,
    integer,
    number,
    prose,
    text,
)
from betareview.methods import BY_DESIGN_POINT
from betareview.study.model import Study


def _has_design_points(study: Study) -> bool:
    return any(method in BY_DESIGN_POINT for method in study.settings.review.methods)


_WORKING = (SITUATION, EDITION, METHOD)
_TERM = (
    text("term", "The resistance, an action, or θ_E."),
    text("kind", "`resistance`, `action` or `load effect`."),
)

_RESULTS = (
    ResultTable(
        "beta",
        "Reliability index by situation, edition and method",
        in_pieces(indices.beta, indices.piece_size),
        key=("situation", "edition", "method"),
        columns=(
            *_WORKING,
            COMBINATION,
            NOMINAL_RESISTANCE,
            BETA,
            PF,
            TARGET,
            MEETS_TARGET,
            STATUS,
            number("beta_lower", "With simulation: the lower 95% limit of β.", optional=True),
            number("beta_upper", "With simulation: the upper 95% limit.", optional=True),
            number("exact_beta", "β on the stated distributions, within 0.005."),
            text(
                "verdict",
                "`meets` or `misses` where the method and exact β agree, else `depends on method`; "
                "`unchecked` without exact β; blank with no target.",
            ),
            prose("exact_status", "`ok`, or why exact β is missing or doubtful."),
            text("ncc_class", "Under NCC 2025, the class of combination with the least margin."),
            number("union_beta", "Exact β if the load cases' probabilities add: a lower bound."),
            flag("by_equation", "Whether the NCC 2025 equation alone decides the verdict."),
            STATUS_CODE,
        ),
    ),
    ResultTable(
        "changes",
        "Change in reliability from the baseline",
        indices.changes,
        key=("situation", "edition"),
        columns=(
            SITUATION,
            EDITION,
            text("baseline", "The edition that it is compared with."),
            number(
                "delta_beta", "Its β less the baseline's, by the first method and in one class."
            ),
            number("pf_ratio", "Its p_f ÷ the baseline's."),
            number("elms_risk_factor", "1 + 0.45·log₁₀ of that ratio, where that is positive."),
            *STATUS_COLUMNS,
            number("exact_delta_beta", "Its exact β less the baseline's."),
            number("beta_on_baseline_models", "β with its rules and the baseline's statistics."),
            number("exact_beta_on_baseline_models", "Exact β likewise."),
        ),
    ),
    ResultTable(
        "governing",
        "The situations that fare worst, worst first",
        checks.governing,
        key=("situation",),
        columns=(SITUATION, text("edition", "The edition with its lowest β."), BETA, TARGET),
        selection=True,
    ),
    ResultTable(
        "cross_checks",
        "Governing situations, checked by an independent method",
        checks.cross_checks,
        key=("situation", "edition", "method"),
        columns=(
            *_WORKING,
            BETA,
            TARGET,
            MEETS_TARGET,
            text("checked_by", "`integration`, or `simulation` where that falls short."),
            number("checked_beta", "β by that method."),
            flag("checked_meets_target", "Whether it reaches the target."),
            flag("agrees", "Whether the two indices are within 0.1."),
            *STATUS_COLUMNS,
        ),
        selection=True,
    ),
)

_BASIS = (
    ResultTable(
        "load_factors",
        "The combinations of each edition, evaluated",
        basis.load_factors,
        key=("edition", "combination", "action"),
        columns=(
            EDITION,
            text("combination", "The load combination."),
            text("action", "The action."),
            number("factor", "Its load factor there."),
            integer("governs", "How many situations the combination governs."),
        ),
    ),
    ResultTable(
        "named_factors",
        "The named factors of each edition, with their symbols",
        basis.named_factors,
        lambda study: len(study.tables["factors"]) > 0,
        key=("edition", "factor"),
        columns=(
            EDITION,
            text("factor", "Its name in formulas."),
            number("value", "Its value."),
            *PROVENANCE_COLUMNS,
            prose("latex", "Its symbol."),
        ),
    ),
    ResultTable(
        "models",
        "Bias and CoV of each model over the reference period",
        basis.models,
        key=("edition", "kind", "name"),
        columns=(
            EDITION,
            text("kind", "`resistance`, `load effect`, `action` or `point-in-time action`."),
            text("name", "The resistance or action."),
            number("bias", "Mean ÷ nominal of the product of its parts."),
            number("cov", "The coefficient of variation of that product."),
            number("phi", "The capacity factor of a resistance."),
        ),
    ),
    ResultTable(
        "differences",
        "How each edition differs from the baseline",
        basis.differences,
        key=("edition", "aspect", "item"),
        columns=(
            EDITION,
            text("aspect", "The kind of rule or model that differs."),
            text("item", "The resistance or action that it belongs to."),
            prose("before", "What the baseline has."),
            prose("after", "What the edition has."),
        ),
    ),
    ResultTable(
        "targets",
        "The targets in use, and their sources",
        basis.targets,
        key=("stated", "period", "scheme", "consequence", "cost", "importance_level", "case"),
        columns=(
            number("target", "The target β over the reference period."),
            number("stated", "The target as it was given."),
            number("period", "The years that the stated target refers to."),
            integer("situations", "How many have it."),
            text("scheme", "The scheme that it is looked up in; blank if it was typed."),
            text("consequence", "The scheme's class of consequence."),
            text("cost", "The scheme's relative cost of safety."),
            text("importance_level", "The NCC importance level."),
            text("case", "The NCC class of combination."),
            *PROVENANCE_COLUMNS,
            prose("title", "The name of the scheme, as a report gives it."),
            number("reference_period", "The years that β refers to."),
        ),
    ),
)

_WORKINGS = (
    ResultTable(
        "calculation",
        "The steps from design to a closed-form β",
        workings.calculation,
        key=("situation", "edition", "method"),
        columns=(
            *_WORKING,
            COMBINATION,
            number("factored_effect", "Its factored effect."),
            number("phi", "The capacity factor."),
            NOMINAL_RESISTANCE,
            text("leading_action", "The variable action at its maximum in the governing case."),
            number("mean_resistance", "The mean of R, with any opposing permanent action."),
            number("cov_resistance", "V_R."),
            number("mean_effect", "The mean of S."),
            number("cov_effect", "V_S."),
            BETA,
            number("duration_factor", "The load duration factor of the design."),
            number("real_duration_factor", "That of the governing load case."),
        ),
        selection=True,
    ),
    ResultTable(
        "calculation_terms",
        "Each term of that calculation",
        workings.calculation_terms,
        key=("situation", "edition", "method", "term", "kind"),
        columns=(
            *_WORKING,
            *_TERM,
            number("design_nominal", "The nominal value that the designer assumes."),
            number("factor", "Its load factor, or φ."),
            number("nominal", "The nominal value that the bias is relative to."),
            number("bias", "Mean ÷ nominal in the governing load case."),
            number("cov", "The coefficient of variation there."),
            number("mean", "Nominal × bias."),
        ),
        selection=True,
    ),
    ResultTable(
        "situation_design_points",
        "FORM design points of the governing situations",
        workings.design_points,
        _has_design_points,
        key=("situation", "edition", "term", "kind"),
        columns=(
            *_WORKING,
            *_TERM,
            number("value", "Its value at the design point."),
            number("alpha", "Its sensitivity factor α; positive if it resists."),
            number("partial_factor", "Design ÷ nominal for an action; the inverse for R."),
            *STATUS_COLUMNS,
        ),
        selection=True,
    ),
)

TABLES = (
    *_RESULTS,
    *_BASIS,
    *_WORKINGS,
    ResultTable(
        "context",
        "Published indices of other Australian Standards",
        basis.context,
        lambda study: study.settings.review.context,
        key=("material", "component", "load"),
        columns=(
            text("material", "The material."),
            text("component", "The member or connection."),
            text("load", "The combination that it is designed for."),
            number("phi", "Its capacity factor."),
            number("lowest", "The lowest published β."),
            number("highest", "The highest."),
            *(SOURCE, CLAUSE, NOTE, EVIDENCE),
        ),
    ),
    ResultTable(
        "expanded_situations",
        "Every situation, typed or generated, with its nominal effects",
        basis.expanded_situations,
        key=("situation",),
        columns=(SITUATION, text("mix", "Its family of load mixes."), RESISTANCE, WEIGHT),
        further=number("each action", "Its nominal effect."),
    ),
    members.MEMBERS,
    members.BY_ACTION,
    agreement.TABLE,
)
