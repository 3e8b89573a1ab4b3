"""The review by member: a resistance in one limit state, over all its load mixes."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from betareview.analyses.columns import Row, delta_beta, for_ranking, size_change, weighted_mean
from betareview.analyses.results import Results, ResultTable
from betareview.analyses.review.batches import by_models
from betareview.analyses.review.like_classes import in_baselines_class
from betareview.analyses.review.points import Indexed, Points, points_by_scheme
from betareview.declaration import EDITION, LIMIT_STATE, RESISTANCE, flag, integer, number, text
from betareview.reliability.arrays import Array, Indices
from betareview.standards.design import capacity_factors
from betareview.standards.editions import Edition
from betareview.standards.sufficiency import least_multipliers
from betareview.standards.verdicts import DEPENDS, MISSES, joint_verdict

SCHEME = text("scheme", "The scheme of targets; blank where none is looked up.")

_COMPARABLE = "mean β in the classes that govern the baseline"


def multipliers(points: Points, editions: Mapping[str, Edition], method: str) -> dict[str, Array]:
    """Return, under each edition's models, the multiplier on R_n that each member needs."""
    inputs, position = points.inputs, {name: row for row, name in enumerate(points.own)}
    found: dict[str, Array] = {}
    for group in by_models(editions.values()):
        names = [edition.name for edition in group]
        rows = [position[name] for name in names]
        needed = least_multipliers(
            group[0],
            inputs.portfolio,
            method,
            points.sizes[rows],
            points.margins[rows],
            exact_check=inputs.exact_check,
            seed=inputs.seed,
        )
        found |= zip(names, needed, strict=True)
    return found


def by_member(member: Indices) -> Iterator[Indices]:
    """Yield the positions of each member's points, in the order in which the members appear."""
    groups = pd.Series(member).groupby(member).indices
    return (np.asarray(groups[number]) for number in pd.unique(member))


def member_rows(points: Points) -> list[Row]:
    """Return a row for each member and edition."""
    inputs = points.inputs
    needed = multipliers(points, inputs.editions, inputs.method)
    sizes = dict(zip(inputs.editions, points.sizes, strict=True))
    under = {
        name: list(_under(points, edition, needed[name], sizes[name], sizes[inputs.baseline.name]))
        for name, edition in inputs.editions.items()
    }
    return [
        {name: value for name, value in row.items() if name != _COMPARABLE}
        | {"delta_beta": float(delta_beta(row[_COMPARABLE], before["mean_beta"]))}
        for before, *rows in zip(under[inputs.baseline.name], *under.values(), strict=True)
        for row in rows
    ]


def _under(
    points: Points, edition: Edition, needed: Array, sizes: Array, before: Array
) -> Iterator[Row]:
    own, found = points.own[edition.name], points.found[edition.name]
    portfolio = points.inputs.portfolio.take(own)
    phi, member, states = (
        capacity_factors(edition, portfolio),
        portfolio.member,
        portfolio.limit_states,
    )
    margins = points.margins[list(points.own).index(edition.name), own]
    lowest = for_ranking(np.fmin(found.beta, found.exact_beta))
    n, baseline = points.situations, points.found[points.inputs.baseline.name]
    comparable = in_baselines_class(
        points.inputs.take(slice(n)), edition, found.beta[:n], found.target[:n], baseline.target[:n]
    )
    for rows in by_member(member):
        first, situations = rows[0], rows[own[rows] < points.situations]
        name = portfolio.resistances[portfolio.resistance[first]]
        weight = portfolio.weight[situations]
        # A member of no weight still has a mean of its own.
        counted = weight if weight.any() else np.ones(len(weight))
        worst = rows[np.lexsort((lowest[rows], margins[rows]))[0]]
        judged = np.isfinite(found.target[rows]).any()
        yield {
            "resistance": name,
            "limit_state": states[first],
            "edition": edition.name,
            "scheme": points.scheme,
            "phi": phi[first],
            **_levels(found, rows, situations, counted),
            _COMPARABLE: weighted_mean(comparable[situations], counted),
            "required_phi": phi[first] / needed[member[first]]
            if judged and needed[member[first]]
            else np.nan,
            "size_change": weighted_mean(
                size_change(sizes[situations], before[situations]), counted
            ),
            "size_change_back": weighted_mean(
                size_change(before[situations], sizes[situations]), counted
            ),
            "given_as": edition.given_as(name),
            "period": points.period,
            "situations": len(situations),
            "weight": weight.sum(),
            "worst_situation": portfolio.situations[worst],
            "worst_beta": found.beta[worst],
            "worst_exact_beta": found.exact_beta[worst],
            "worst_target": found.target[worst],
            "worst_margin": found.margin[worst],
            "worst_is_kink": own[worst] >= points.situations,
            "worst_has_weight": portfolio.weight[worst] > 0,
            "worst_is_near_balance": points.mixes.near_balance[own[worst]],
        }


def _levels(found: Indexed, rows: Indices, situations: Indices, weight: Array) -> Row:
    beta, target, verdicts = found.beta[situations], found.target[situations], found.verdict
    below = np.where(np.isnan(beta) | np.isnan(target), np.nan, beta < target)
    return {
        "mean_beta": weighted_mean(beta, weight),
        "least_beta": np.fmin.reduce(found.beta[rows]),
        "share_below_target": weighted_mean(below, weight),
        "least_exact_beta": np.fmin.reduce(found.exact_beta[rows]),
        "verdict": joint_verdict(verdicts[rows]),
        "mean_exact_beta": weighted_mean(found.exact_beta[situations], weight),
        "least_target": np.fmin.reduce(found.target[rows]),
        "greatest_target": np.fmax.reduce(found.target[rows]),
        "mean_target": weighted_mean(target, weight),
        "missing": (verdicts[situations] == MISSES).sum(),
        "depending": (verdicts[situations] == DEPENDS).sum(),
        "exact_below": (found.exact_beta[rows] < found.target[rows]).sum(),
    }


def _members(results: Results) -> pd.DataFrame:
    schemes = results.shared(points_by_scheme)
    return MEMBERS.frame(row for points in schemes for row in member_rows(points))


def _by_leading_action(results: Results) -> pd.DataFrame:
    schemes = results.shared(points_by_scheme)
    return BY_ACTION.frame(row for points in schemes for row in _action_rows(points))


def _action_rows(points: Points) -> Iterator[Row]:
    portfolio, mixes, n = points.inputs.portfolio, points.mixes, points.situations
    names, states = portfolio.resistance_names, portfolio.limit_states
    family = 2 * np.where(mixes.variable, mixes.leading, -1) + mixes.reversal
    for member in by_member(portfolio.member[:n]):
        for kind in np.unique(family[member]):
            rows = member[family[member] == kind]
            weight, first = portfolio.weight[rows], rows[0]
            for edition, found in points.found.items():
                yield {
                    "resistance": names[first],
                    "limit_state": states[first],
                    "action": portfolio.actions[mixes.leading[first]] if kind >= 0 else "",
                    "reversal": mixes.reversal[first],
                    "edition": edition,
                    "scheme": points.scheme,
                    "situations": len(rows),
                    "mean_beta": weighted_mean(found.beta[rows], weight + (not weight.any())),
                    "least_beta": np.fmin.reduce(found.beta[rows]),
                    "verdict": joint_verdict(found.verdict[rows]),
                }


MEMBER_COLUMNS = (
    RESISTANCE,
    LIMIT_STATE,
    EDITION,
    SCHEME,
    number("phi", "The capacity factor; 1 ÷ γ_M where that was given."),
    number("mean_beta", "The weighted mean of its finite β, by the first method."),
    number("least_beta", "The least β of its situations and of the kinks between them."),
    number(
        "delta_beta", "Its mean β less the baseline's, in the classes that govern the baseline."
    ),
    number("share_below_target", "The weighted share of its situations below their target."),
    number("least_exact_beta", "The least exact β, kinks included."),
    text("verdict", "`misses` if any point does, `meets` if all do, else `depends on method`."),
    number("required_phi", "The largest φ at which it meets; blank if none does, or any would."),
    number("size_change", "The weighted mean of R_n ÷ the baseline's, less 1."),
    number("size_change_back", "The weighted mean of the baseline's R_n ÷ its own, less 1."),
    text("given_as", "`phi` or `gamma_m`: the column in which the factor was given."),
    number("period", "The years that β refers to."),
    integer("situations", "How many it has."),
    number("weight", "The sum of their weights."),
    number("mean_exact_beta", "The weighted mean of exact β."),
    number("least_target", "The lowest target shown for it."),
    number("greatest_target", "The highest."),
    number("mean_target", "The weighted mean of its targets."),
    integer("missing", "How many of its situations have the verdict `misses`."),
    integer("depending", "How many have the verdict `depends on method`."),
    integer("exact_below", "How many situations and kinks have an exact β below their target."),
    text("worst_situation", "The point with least margin over its target; with none, lowest β."),
    number("worst_beta", "β there."),
    number("worst_exact_beta", "Exact β there."),
    number("worst_target", "The target there."),
    number("worst_margin", "The lower of the indices that decide the verdict, less that target."),
    flag("worst_is_kink", "Whether that point is a kink between two situations."),
    flag("worst_has_weight", "Whether it has any weight."),
    flag("worst_is_near_balance", "Whether an opposing action cancels over 75% of its load."),
)

MEMBERS = ResultTable(
    "members",
    "Each member's mean and least β, verdict and required φ",
    _members,
    key=("resistance", "limit_state", "edition", "scheme"),
    columns=MEMBER_COLUMNS,
)

BY_ACTION = ResultTable(
    "member_actions",
    "Each member's β by leading action",
    _by_leading_action,
    key=("resistance", "limit_state", "action", "reversal", "edition", "scheme"),
    columns=(
        RESISTANCE,
        LIMIT_STATE,
        text("action", "The largest variable action; blank where only permanent ones act."),
        flag("reversal", "Whether it works against permanent action, as uplift does."),
        EDITION,
        SCHEME,
        integer("situations", "How many of the member's situations it leads."),
        number("mean_beta", "The weighted mean of their β, by the first method."),
        number("least_beta", "The least."),
        text("verdict", "The gravest of their verdicts."),
    ),
)
