"""What a member's verdict rests on: its situations, and the kinks between them."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial

import numpy as np

from betareview.analyses.columns import for_ranking
from betareview.analyses.results import Results
from betareview.analyses.review.indices import first_method
from betareview.analyses.review.inputs import inputs_of
from betareview.reliability.arrays import Array, Flags, Indices, Texts
from betareview.standards.design import design
from betareview.standards.editions import Edition
from betareview.standards.kinks import kinks
from betareview.standards.mixes import Mixes
from betareview.standards.portfolio import Portfolio
from betareview.standards.targets import with_effects
from betareview.standards.verdicts import deciding_indices
from betareview.study.inputs.mixes import MixRange, mix_ranges
from betareview.study.inputs.review import ReviewInputs, review_inputs
from betareview.study.inputs.targets import has_class, scheme_names, under_scheme
from betareview.study.model import Study

_KINK_DIGITS = 3


@dataclass(frozen=True)
class Indexed:
    """The first method's result at some points, under one edition. The names are ``beta``'s."""

    beta: Array
    exact_beta: Array
    target: Array
    verdict: Texts
    by_equation: Flags

    @property
    def margin(self) -> Array:
        """The index that must reach the target, less that target."""
        lower, _ = deciding_indices(self.beta, self.exact_beta, self.by_equation)
        return np.asarray(lower - self.target)


_COLUMNS = tuple(field.name for field in fields(Indexed))


@dataclass(frozen=True)
class Points:
    """Every situation and then every edition's kinks, under one scheme of targets.

    Attributes:
        scheme: Its name; blank if no target is looked up.
        period: The years that β refers to.
        inputs: The review of all the points. A kink has no weight.
        situations: How many of them are situations.
        own: Edition → the positions of the situations and of its own kinks.
        found: Edition → the results there.
    """

    scheme: str
    period: float
    inputs: ReviewInputs
    situations: int
    own: dict[str, Indices]
    found: dict[str, Indexed]

    @cached_property
    def mixes(self) -> Mixes:
        return Mixes.of(self.inputs.baseline, self.inputs.portfolio)

    @cached_property
    def sizes(self) -> Array:
        """R_n by edition and point; infinite at another edition's kinks."""
        portfolio = self.inputs.portfolio
        sizes = np.full((len(self.own), len(portfolio)), np.inf)
        for row, (name, own) in zip(sizes, self.own.items(), strict=True):
            row[own] = design(self.inputs.editions[name], portfolio).nominal_resistance[own]
        return sizes

    @cached_property
    def margins(self) -> Array:
        """β less its target by edition and point, or β itself in a study with no target."""
        judged = np.isfinite(self.inputs.portfolio.target).any()
        margins = np.full(self.sizes.shape, np.nan)
        for row, (name, own) in zip(margins, self.own.items(), strict=True):
            found = self.found[name]
            row[own] = found.margin if judged else np.fmin(found.beta, found.exact_beta)
        return for_ranking(margins)


def reported_indices(results: Results) -> dict[str, Indexed]:
    """Return what ``beta`` holds by the first method, by edition."""
    columns = [first_method(results, column).T for column in _COLUMNS]
    return {
        name: Indexed(beta, exact, target, verdict.astype(object), equation.astype(bool))
        for name, beta, exact, target, verdict, equation in zip(
            inputs_of(results).editions, *columns, strict=True
        )
    }


def points_by_scheme(results: Results) -> list[Points]:
    """Return the points under each scheme, in the study's order. Use ``results.shared``."""
    study, inputs, known = results.study, inputs_of(results), reported_indices(results)
    further = (under_scheme(study, name) for name in scheme_names(study)[1:])
    return [
        points_of(study, inputs, known),
        *(points_of(other, review_inputs(other)) for other in further),
    ]


def points_of(
    study: Study, inputs: ReviewInputs, known: dict[str, Indexed] | None = None
) -> Points:
    """Return the points of a review, given any results that its situations already have."""
    ranges, n = mix_ranges(study), len(inputs.portfolio)
    lenders, effects, names = (
        [np.arange(n)],
        [inputs.portfolio.effects],
        [inputs.portfolio.situations],
    )
    own = {}
    for name, edition in inputs.editions.items():
        first = sum(map(len, lenders))
        for rows, at, called in _kinks(edition, inputs.portfolio, ranges):
            lenders.append(rows)
            effects.append(at)
            names.append(called)
        own[name] = np.concatenate([np.arange(n), np.arange(first, sum(map(len, lenders)))])

    portfolio = inputs.portfolio.take(np.concatenate(lenders))
    portfolio = replace(
        with_effects(inputs.baseline, portfolio, np.concatenate(effects)),
        situations=np.concatenate(names),
        weight=np.where(np.arange(len(portfolio)) < n, portfolio.weight, 0.0),
    )
    everywhere = replace(inputs, portfolio=portfolio)
    found = {
        name: _indexed(everywhere.take(own[name]), edition, (known or {}).get(name))
        for name, edition in inputs.editions.items()
    }
    scheme = scheme_names(study)[0] if has_class(study).any() else ""
    return Points(scheme, study.settings.review.reference_period, everywhere, n, own, found)


def _indexed(inputs: ReviewInputs, edition: Edition, known: Indexed | None) -> Indexed:
    parts: list[object] = [known] if known else []
    if len((rest := inputs.take(slice(len(known.beta) if known else 0, None))).portfolio):
        parts.append(rest.judge(edition))
    return Indexed(*(np.concatenate([getattr(p, column) for p in parts]) for column in _COLUMNS))


def _kinks(
    edition: Edition, portfolio: Portfolio, ranges: list[MixRange]
) -> Iterator[tuple[Indices, Array, Texts]]:
    """Yield, for each range, the situation beside each kink, the kink's effects, and its name."""
    for span in ranges:
        stretches = len(span.rows) * (len(span.values) - 1)
        found = kinks(edition, partial(_along, span, portfolio), stretches)
        lines, rows, values = _located(span, *found)
        if len(lines):
            short = (float(f"{value:.{_KINK_DIGITS}g}") for value in values)
            names = list(map(span.name_at, lines.tolist(), short))
            yield rows, span.effects_at(lines, values), np.array(names, dtype=object)


def _located(span: MixRange, stretch: Indices, at: Array) -> tuple[Indices, Indices, Array]:
    """Return the line, the situation at the start and the value, part way along some stretches."""
    line, step = np.divmod(stretch.astype(np.intp), len(span.values) - 1)
    return line, span.rows[line, step], span.values[step] * (1 - at) + span.values[step + 1] * at


def _along(span: MixRange, portfolio: Portfolio, stretch: Indices, at: Array) -> Portfolio:
    line, rows, value = _located(span, stretch, at)
    return replace(portfolio.take(rows), effects=span.effects_at(line, value))
