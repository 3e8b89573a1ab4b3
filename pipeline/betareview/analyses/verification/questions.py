"""The doubts of a submission that need its figures."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from betareview.analyses.results import Results
from betareview.analyses.verification.appraisal import Appraisal, Clause, Compliance
from betareview.analyses.verification.capacities import own_phi
from betareview.analyses.verification.confidence import MOST_FURTHER_TESTS, confidences
from betareview.analyses.verification.groups import Group, GroupRole, Series, all_series
from betareview.analyses.verification.products import appraisals, editions
from betareview.analyses.verification.resistances import Resistance, models_of
from betareview.analyses.verification.verdicts import without_other_wind
from betareview.doubts import submissions as kinds
from betareview.errors import Problem
from betareview.standards.design_by_testing import LEAST_COV
from betareview.standards.ncc.procedure import rounded_down
from betareview.standards.sample_checks import DOUBT_LEVEL, POOLING_LEVEL
from betareview.study.inputs.verification import options_of
from betareview.study.settings import setting_problem
from betareview.study.specimens import FEWEST_TESTS

_LEAST_BOUND = 0.9  # of the φ adopted
_SLIGHT_TREND = 0.95  # a weak end above this share of the middle is not worth a doubt
_MOST_NAMED = 4


def doubts(results: Results) -> Iterator[Problem]:
    """Yield the doubts about the products and their tests."""
    every = results.shared(appraisals)
    yield from _other_wind(results, every)
    yield from _creep(results, every)
    for name, series in results.shared(all_series).items():
        own = [each for each in every if each.resistance == name]
        yield from _outliers(results, name, series, own)
        yield from _small_groups(results, name, series, own)
        yield from _few_tests(results, name, own)
        yield from _fit_and_trend(results, name, series)


def _title(results: Results, each: Appraisal) -> str:
    return str(results.shared(editions)[each.code].row["title"])


def _listed(items: Iterable[str]) -> str:
    names = list(items)
    rest = len(names) - _MOST_NAMED
    return "; ".join(names[:_MOST_NAMED]) + (f"; and {rest:,} more" if rest > 0 else "")


def _at(results: Results, index: int, column: str | None, fault: str, cure: str) -> Problem:
    return results.study.tables["tests"].problem(index, column, fault, cure)


def _named(name: str, group: Group | None) -> str:
    return f"{name} ({group.label})" if group and group.label else name


def _other_wind(results: Results, every: list[Appraisal]) -> Iterator[Problem]:
    options, turned, wind = options_of(results.study), [], ""
    for each in every:
        if each.verdict in (Compliance.FAILS, Compliance.NOT_SHOWN):
            continue
        if (found := without_other_wind(options, each)) and found[1].allowed < each.adopted:
            wind, phis = found[0], f"from {each.allowed:.3f} to {found[1].allowed:.3f}"
            turned.append(f"{phis} for {each.product.name} under {_title(results, each)}")
    if turned:
        region = "cyclonic" if wind != "wind" else "non-cyclonic"
        fault = (
            f"The study is for {options.wind} regions, but its average φ includes {region} wind. "
            f"Without it φ falls {_listed(turned)}."
        )
        cure = "List the relevant actions under verification.actions, without that wind."
        problem = setting_problem("verification.wind", fault, cure)
        yield kinds.ACTION_NOT_APPLICABLE.of(wind, problem, could_turn_verdict=True)


def _creep(results: Results, every: list[Appraisal]) -> Iterator[Problem]:
    covered = results["product_variability"].set_index(["resistance", "variability"])["covered"]
    table = results.study.tables["products"]
    creeping = (each for each in every if each.product.creep and each.clause is not Clause.ABSENT)
    for each in (each for each in creeping if not each.assessment.disqualifications):
        if not covered[each.resistance, "time"]:
            fault = (
                f"'{each.resistance}' creeps, and nothing in its model covers time-dependent "
                f"effects. {_title(results, each)} has no creep target to allow for them."
            )
            cure = (
                "Add a part for the duration of load, or say how it is covered under "
                f"verification.resistances.{each.resistance}.covers.time."
            )
            index = table.where("product", each.product.name).index[0]
            problem = table.problem(index, "creep", fault, cure)
            yield kinds.CREEP_NOT_MODELLED.of(each.resistance, problem, could_turn_verdict=True)


def _outliers(
    results: Results, name: str, series: Series, own: list[Appraisal]
) -> Iterator[Problem]:
    rows, places = series.rows.loc[series.outliers], results.study.tables["tests"].places
    if rows.empty:
        return
    labels = rows["specimen"].mask(rows["specimen"] == "", "row " + places["row"].astype(str))
    values = _listed(
        f"{label}, at {value:.3g}" for label, value in zip(labels, rows["value"], strict=True)
    )
    quantity = "test ÷ predicted" if rows["is_ratio"].all() else "strength"
    fault = f"Among the tests of '{name}', the {quantity} of {values}, is far from the others."
    rest, changes, matters = series.without_outliers, [], True
    if own and rest.counted:
        pairs = [
            (each, replace(each, models=models_of(results, name, each.model.tabled, rest)))
            for each in own
        ]
        changes = [
            f"{each.allowed:.3f} with and {other.allowed:.3f} without under {_title(results, each)}"
            for each, other in pairs
        ]
        matters = any(_differ(each, other) for each, other in pairs)
    fault += f" φ is {_listed(dict.fromkeys(changes))}." if changes else ""
    cure = (
        "Check it against the laboratory's report. If the test was faulty, say why under excluded."
    )
    problem = _at(results, rows.index[0], "measured", fault, cure)
    # A row's number would not outlast a sorting of the table.
    lasting = rows["specimen"].mask(rows["specimen"] == "", rows["value"].map("{:.3g}".format))
    where = f"{name}: {_listed(sorted(lasting))}"
    yield kinds.OUTLIER.of(where, problem, could_turn_verdict=matters)


def _differ(each: Appraisal, other: Appraisal) -> bool:
    """A strength's φ can stay where it was while the capacity moves with the nominal value."""
    same = (each.verdict, each.adopted) == (other.verdict, other.adopted)
    return not same or each.model.of_strengths


def _small_groups(
    results: Results, name: str, series: Series, own: list[Appraisal]
) -> Iterator[Problem]:
    cure = f"Test at least {FEWEST_TESTS} specimens of each."
    for pool in series.counted:
        if not pool.size and pool.pooling_p < POOLING_LEVEL:
            fault = (
                f"The sizes of {_named(name, pool)} differ (p = {pool.pooling_p:.2g}), but none "
                "has enough tests to stand alone. They are pooled, which overrates the weakest."
            )
            problem = _at(results, pool.rows.index[0], "size", fault, cure)
            yield kinds.GROUP_TOO_SMALL.of(_named(name, pool), problem, could_turn_verdict=True)
    small = [group for group in series.groups if group.role is GroupRole.TOO_SMALL]
    if not small:
        return
    counts = _listed(f"{group.label} ({len(group.values)})" for group in small)
    fault = f"Of the tests of '{name}', too few to stand alone are left out of φ: {counts}."
    lower = [
        (phi / each.allowed, phi, each, model)
        for each in own
        if each in results.shared(confidences)
        for model in each.models
        if model.group in small and (phi := own_phi(results, each, model)) < each.allowed
    ]
    if lower:
        _, phi, each, model = min(lower, key=lambda found: found[0])
        fault += (
            f" With the largest CoV of the others, {_named(name, model.group)} would allow "
            f"{phi:.3f} under {_title(results, each)}, not {each.allowed:.3f}."
        )
    problem = _at(results, small[0].rows.index[0], None, fault, cure)
    where = f"{name}: {_listed(sorted(group.label for group in small))}"
    yield kinds.GROUP_TOO_SMALL.of(where, problem, could_turn_verdict=True)


def _adopted(results: Results, each: Appraisal, model: Resistance) -> float:
    largest, proposed = own_phi(results, each, model), each.product.proposed_phi
    return proposed if proposed <= largest else rounded_down(largest)


def _few_tests(results: Results, name: str, own: list[Appraisal]) -> Iterator[Problem]:
    known = results.shared(confidences)
    short = [
        (bound / adopted, bound, adopted, each, model)
        for each in own
        if each in known and not each.assessment.disqualifications
        for model, bound in known[each].bound.items()
        if bound < _LEAST_BOUND * (adopted := _adopted(results, each, model))
    ]
    if not short:
        return
    _, bound, adopted, each, model = min(short, key=lambda found: found[0])
    assert model.group is not None
    further = known[each].further_tests(model, _LEAST_BOUND * adopted)
    fault = (
        f"On {len(model.group.values)} tests of {_named(name, model.group)}, the 75% lower bound "
        f"on φ under {_title(results, each)} is {bound:.3f}, more than 10% below the "
        f"{adopted:.3g} adopted."
    )
    if others := len({found[4].group for found in short}) - 1:
        fault += f" So are those of {others:,} further {'group' if others == 1 else 'groups'}."
    settle = f"About {further} further tests" if further else f"Over {MOST_FURTHER_TESTS:,} tests"
    settle = "One further test" if further == 1 else settle
    fault += f" {settle} with the same mean and CoV would settle it."
    cure = (
        f"Test more specimens, or propose a φ of {rounded_down(bound / _LEAST_BOUND):.2f} or less."
    )
    problem = _at(results, model.group.rows.index[0], None, fault, cure)
    yield kinds.FEW_TESTS.of(name, problem, could_turn_verdict=True)


def _fit_and_trend(results: Results, name: str, series: Series) -> Iterator[Problem]:
    table = results["test_groups"]
    checks = table[table["resistance"] == name].set_index(["size", "mode"]).to_dict("index")
    level = DOUBT_LEVEL / len(series.counted)  # shared, or many groups would always raise one
    for group in series.counted:
        row, subject, first = (
            checks[group.size, group.mode],
            _named(name, group),
            group.rows.index[0],
        )
        if row["fit_p"] < level:
            logs = np.log(group.rows["value"].drop(series.outliers, errors="ignore"))
            long_below = bool(logs.mean() < logs.median())
            fault = f"The results of {subject} are not lognormal (p = {row['fit_p']:.2g})"
            fault += ", and their longer tail is the lower one." if long_below else "."
            problem = _at(results, first, "measured", fault, kinds.POOR_FIT.cure)
            # Below the least CoV, the method takes more scatter than the tests have.
            matters = long_below and row["cov"] > LEAST_COV
            yield kinds.POOR_FIT.of(subject, problem, could_turn_verdict=matters)
        if row["trend_p"] < level and row["trend_weak_end"] < _SLIGHT_TREND:
            falls = row["trend_slope"] < 0
            fault = (
                f"For {subject}, test ÷ predicted {'falls' if falls else 'rises'} with the "
                f"prediction (p = {row['trend_p']:.2g}). At the "
                f"{'largest' if falls else 'smallest'} prediction it is "
                f"{1 - row['trend_weak_end']:.0%} below the middle."
            )
            cure = kinds.TREND.cure.replace("`", "")
            problem = _at(results, first, "predicted", fault, cure)
            yield kinds.TREND.of(subject, problem, could_turn_verdict=True)
