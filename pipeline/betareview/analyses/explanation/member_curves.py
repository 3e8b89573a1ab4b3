"""β against the load ratio for every member, along its worst mix and within the study's range."""

from dataclasses import replace

import numpy as np
import pandas as pd

from betareview.analyses.explanation.load_ratio import Curve, curve_through
from betareview.analyses.results import Results, ResultTable
from betareview.analyses.review.batches import judged_each, quick_method
from betareview.analyses.review.members import SCHEME, by_member
from betareview.analyses.review.points import Points, points_by_scheme
from betareview.declaration import (
    BETA,
    EDITION,
    LIMIT_STATE,
    RESISTANCE,
    TARGET,
    flag,
    number,
    text,
)
from betareview.reliability.arrays import Array, Indices
from betareview.standards.targets import with_effects
from betareview.study.inputs.review import acting_actions
from betareview.study.sections.explanation import LoadRatioOptions

MOST_MEMBERS = 48
_DECIMALS = 12


def _member_curves(results: Results) -> pd.DataFrame:
    options = results.study.settings.review.load_ratio
    frames = [_curves(points, options) for points in results.shared(points_by_scheme)]
    return TABLE.frame(pd.concat(frames, ignore_index=True))


def _curves(points: Points, options: LoadRatioOptions) -> pd.DataFrame:
    inputs = replace(points.inputs, methods=(quick_method(points.inputs),))
    margin = np.nan_to_num(np.fmin.reduce(points.margins, axis=0), nan=np.inf)
    members = list(by_member(inputs.portfolio.member))
    shown = np.sort(
        np.argsort([margin[rows].min() for rows in members], kind="stable")[:MOST_MEMBERS]
    )
    paths = [_path(points, members[index], margin, options) for index in shown]

    lenders = np.concatenate([np.full(len(labels), row) for row, _, labels in paths])
    effects = np.concatenate([effects for _, effects, _ in paths])
    portfolio = with_effects(inputs.baseline, inputs.portfolio.take(lenders), effects)
    labels = pd.concat([labels for *_, labels in paths], ignore_index=True).assign(
        resistance=portfolio.resistance_names,
        limit_state=portfolio.limit_states,
        scheme=points.scheme,
        situation=portfolio.situations,
    )
    frames = []
    along = replace(inputs, portfolio=portfolio)
    for name, by_method in judged_each(along, inputs.editions.values(), inputs.methods).items():
        found = by_method[inputs.method]
        indices = {column: getattr(found, column) for column in ("beta", "exact_beta", "target")}
        frames.append(labels.assign(edition=name, verdict=found.verdict, **indices))
    return pd.concat(frames)


def _path(
    points: Points, rows: Indices, margin: Array, options: LoadRatioOptions
) -> tuple[int, Array, pd.DataFrame]:
    """Return the point that lends a member its curve, the effects along it, and their labels."""
    mixes, portfolio = points.mixes, points.inputs.portfolio
    worst = rows[np.lexsort((margin[rows], ~mixes.variable[rows]))[0]]
    action = portfolio.actions.index(options.action) if options.action else mixes.leading[worst]
    alone = np.count_nonzero(mixes.effects[rows], axis=1) < 2
    leads = (mixes.leading[rows] == mixes.leading[worst]) | ~mixes.variable[rows]
    family = leads & (
        (mixes.reversal[rows] == mixes.reversal[worst]) | alone & mixes.variable[rows]
    )
    # An action alone says nothing of the proportions of the others.
    lender = rows[np.lexsort((margin[rows], alone, ~family))[0]]
    curve = curve_through(points.inputs, lender, int(action))

    own = mixes.ratio(int(action))[rows[family]].round(_DECIMALS)
    ratios = _ratios(curve, own, options)
    labels = {
        "definition": curve.definition,
        "ratio": ratios,
        "in_study": (ratios >= own.min()) & (ratios <= own.max()),
        "own_ratio": ratios == np.round(curve.own_ratio, _DECIMALS),
    }
    return lender, curve.at(ratios).portfolio.effects, pd.DataFrame(labels)


def _ratios(curve: Curve, own: Array, options: LoadRatioOptions) -> Array:
    """The range is that of the member's situations, unless the study sets one."""
    low = options.low if "low" in options.model_fields_set else own.min()
    high = options.high if "high" in options.model_fields_set else own.max()
    kinks = [curve.kinks(edition) for edition in curve.inputs.editions.values()]
    ratios = np.concatenate([np.linspace(low, high, options.points), *kinks, [curve.own_ratio]])
    ratios = np.unique(ratios.round(_DECIMALS))
    return np.asarray(ratios[(ratios >= min(low, high)) & (ratios <= max(low, high))])


TABLE = ResultTable(
    "member_curves",
    "β against the load ratio, along each member's worst mix",
    _member_curves,
    lambda study: len(acting_actions(study)) > 1,
    key=("resistance", "limit_state", "edition", "scheme", "ratio"),
    columns=(
        RESISTANCE,
        LIMIT_STATE,
        EDITION,
        SCHEME,
        text("situation", "The point whose other actions the curve keeps in proportion."),
        text("definition", "The load ratio in symbols."),
        number("ratio", "The leading action's share of the sum of the sizes of all effects."),
        BETA,
        number("exact_beta", "β on the stated distributions."),
        TARGET,
        text("verdict", "As in `beta`."),
        flag("in_study", "Whether the ratio lies within those of the member's situations."),
        flag("own_ratio", "Whether it is the ratio of `situation`."),
    ),
    selection=True,
)
