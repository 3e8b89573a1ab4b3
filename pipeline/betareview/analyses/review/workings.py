"""The working behind the governing situations' β, so that a reviewer can repeat it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from betareview.analyses.columns import by_situation
from betareview.analyses.results import Results
from betareview.analyses.review.checks import MOST_GOVERNING, governing_rows
from betareview.analyses.review.inputs import inputs_of
from betareview.reliability.arrays import Indices
from betareview.reliability.margins import solve
from betareview.standards.assess import assess
from betareview.standards.design import Design, design, design_effects
from betareview.standards.editions import Edition
from betareview.standards.load_cases import NO_LEADER, LoadCase, limit_states, load_cases
from betareview.standards.portfolio import Portfolio
from betareview.standards.second_moment import CLOSED_FORMS, second_moments


@dataclass(frozen=True)
class _Working:
    """The governing situations that one load case decides, for one method and edition."""

    method: str
    edition: Edition
    portfolio: Portfolio
    member: Design
    case: LoadCase

    def table(self, rows: Indices, **columns: object) -> pd.DataFrame:
        situations = self.portfolio.situations[rows]
        labels = {"situation": situations, "edition": self.edition.name, "method": self.method}
        return pd.DataFrame(labels | columns, index=rows)


def _workings(results: Results, method: str) -> Iterator[_Working]:
    inputs = inputs_of(results)
    portfolio = inputs.portfolio.take(governing_rows(results, MOST_GOVERNING))
    for edition in inputs.editions.values():
        member, leading = design(edition, portfolio), assess(edition, portfolio, method).leading
        for case in load_cases(edition, portfolio):
            if (decides := leading[case.rows] == case.leading).any():
                decided = LoadCase(
                    case.leading, case.rows[decides], case.models, case.effects[decides]
                )
                yield _Working(method, edition, portfolio, member, decided)


def _hand_workings(results: Results) -> list[_Working]:
    """Return the working of each closed form; without one, the NCC equation is the hand check."""
    methods = [name for name in inputs_of(results).methods if name in CLOSED_FORMS]
    return [work for method in methods or ["lognormal"] for work in _workings(results, method)]


def calculation(results: Results) -> pd.DataFrame:
    """Return the design, the moments of R and S, and the closed-form β that follows."""
    tables = []
    for work in results.shared(_hand_workings):
        member, rows, leading = work.member, work.case.rows, work.case.leading
        moments = second_moments(
            work.edition, work.portfolio, member.nominal_resistance, work.case, work.method
        )
        tables.append(
            work.table(
                rows,
                combination=work.edition.combination_names(member.combination[rows]),
                factored_effect=member.factored_effect[rows],
                phi=member.phi[rows],
                nominal_resistance=member.nominal_resistance[rows],
                leading_action="" if leading == NO_LEADER else work.portfolio.actions[leading],
                mean_resistance=moments.mean_R,
                cov_resistance=moments.V_R,
                mean_effect=moments.mean_S,
                cov_effect=moments.V_S,
                beta=moments.beta(work.method),
            )
        )
    return by_situation(tables)


def calculation_terms(results: Results) -> pd.DataFrame:
    """Return the resistance and each acting action: nominal value, factor, bias, CoV and mean."""
    tables = []
    for work in results.shared(_hand_workings):
        edition, portfolio, rows = work.edition, work.portfolio, work.case.rows
        names = portfolio.resistance_names[rows]
        bias, cov = np.array([edition.resistances[name].moments for name in names]).T
        nominal = work.member.nominal_resistance[rows]
        tables.append(
            work.table(
                rows,
                term=names,
                kind="resistance",
                design_nominal=nominal,
                factor=work.member.phi[rows],
                nominal=nominal,
                bias=bias,
                cov=cov,
            )
        )
        gamma = edition.load_factors(portfolio.actions)[work.member.combination[rows]]
        assumed = design_effects(edition, portfolio)[rows]
        for index, model in enumerate(work.case.models):
            acts = assumed[:, index] != 0
            tables.append(
                work.table(
                    rows[acts],
                    term=portfolio.actions[index],
                    kind="action",
                    design_nominal=assumed[acts, index],
                    factor=gamma[acts, index],
                    nominal=portfolio.effects[rows[acts], index],
                    bias=model.moments.bias,
                    cov=model.moments.cov,
                )
            )
    terms = by_situation(tables)
    return terms.assign(mean=terms["nominal"] * terms["bias"])


def design_points(results: Results) -> pd.DataFrame:
    """Return each term at FORM's design point, with its α and its partial factor.

    A term's α is the root sum of squares of its parts', positive if it resists. The partial
    factors are those of Vrouwenvelder and Siemes, Equation 3.
    """
    tables = []
    for work in _workings(results, "form"):
        portfolio = work.portfolio
        states = limit_states(work.edition, portfolio, work.member.nominal_resistance, work.case)
        for rows, margins in states:
            found = solve(margins, "form")
            assert found.alpha is not None
            assert found.term_values is not None
            names = (portfolio.resistances[portfolio.resistance[rows[0]]], *portfolio.actions)
            ends = np.cumsum([len(term) for term in margins.terms])
            for index, alphas in enumerate(np.split(found.alpha, ends[:-1], axis=1)):
                nominal, ratio = margins.coefficients[:, index], found.term_values[:, index]
                with np.errstate(divide="ignore"):
                    factor = ratio if index else 1 / ratio
                table = work.table(
                    rows,
                    term=names[index],
                    kind="action" if index else "resistance",
                    value=np.abs(nominal) * ratio,
                    alpha=np.sign(nominal) * np.sqrt((alphas**2).sum(axis=1)),
                    partial_factor=factor,
                    status=found.status,
                )
                tables.append(table[nominal != 0])
    return by_situation(tables)
