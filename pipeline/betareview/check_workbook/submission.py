"""The sheets of a submission: each case's φ, the group that governs, and the verdict."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from betareview.analyses.results import Results
from betareview.analyses.verification.appraisal import Appraisal, Clause, Compliance
from betareview.analyses.verification.products import appraisals
from betareview.check_workbook.inputs import Inputs
from betareview.check_workbook.load_cases import lognormal
from betareview.check_workbook.mixes import MixTrial, mix_sheets, required_ratio
from betareview.check_workbook.product_models import ProductModels, product_models
from betareview.check_workbook.sheets import INFINITE, Book, CellRange, Plot, runs
from betareview.check_workbook.specimens import group_sheet
from betareview.check_workbook.terms import (
    BLANK,
    Formulas,
    call,
    choose,
    every,
    floor,
    greatest,
    if_,
    is_number,
    least,
    stack,
    term,
    texts,
)
from betareview.standards.ncc.averaging import Averaging
from betareview.status_codes import codes_of

_OUTSIDE_FIRST = 1_000  # above any φ, so that a group outside the method's limits governs
_MOST_PLOTTED = 40


@dataclass(frozen=True)
class _Subject:
    """A product under one edition, with one row of ``product models``.

    Attributes:
        owner: The position of its appraisal.
        equivalent: The bias ÷ φ and the CoV of its Deemed-to-Satisfy product, if it has one.
    """

    owner: int
    appraisal: Appraisal
    row: int
    labels: tuple[str, str, str]
    equivalent: tuple[Formulas, Formulas] | None


def _subjects(results: Results, inputs: Inputs, models: ProductModels) -> Iterator[_Subject]:
    products = (
        results.study.tables["products"].rows.reset_index().set_index("product").to_dict("index")
    )
    for owner, each in enumerate(results.shared(appraisals)):
        typed, equivalent = products[each.product.name], None
        if (dts := each.product.equivalent) is not None:
            rows = models.rows[each.code, typed["dts_resistance"]]
            at = min(
                rows,
                key=lambda at: (
                    abs(models.bias.value[at] - dts.resistance.bias)
                    if models.counts.value[at]
                    else math.inf
                ),
            )
            phi = inputs.sheets["products"].cells("dts_phi", int(typed["index"]))
            equivalent = models.bias[at] / phi, models.cov_used[at]
        for row in models.rows[each.code, each.resistance]:
            labels = each.product.name, each.code, models.listed[row].group
            yield _Subject(owner, each, row, labels, equivalent)


def _alone(
    book: Book, subjects: list[_Subject], models: ProductModels
) -> dict[tuple[int, str], Formulas]:
    """Add the sheet ``actions alone``. Return φ by the position of the subject and the action."""
    rows = [(at, s, step) for at, s in enumerate(subjects) for step in s.appraisal.assessment.alone]
    if not rows:
        return {}
    sheet = book.sheet(
        "actions alone", "φ for each action, where an edition averages them.", len(rows)
    )
    for at, header in enumerate(("product", "code", "group")):
        sheet.label(header, (subject.labels[at] for _, subject, _ in rows))
    sheet.label("action", (step.case for *_, step in rows))
    gamma, b_S, V_S, k, tabulated = (
        sheet.constant(header, [getattr(step, name) for *_, step in rows], meaning)
        for header, name, meaning in (
            ("γ", "load_factor", "The NCC's load factor."),
            ("b_S", "action_bias", "The NCC's bias of the action."),
            ("V_S", "action_cov", "Its CoV."),
            ("k_1", "load_duration", "The product's load duration factor."),
            ("tabulated β", "tabulated_target", "The NCC's target."),
        )
    )
    own = [subject.row for _, subject, _ in rows]
    b_R = sheet.step("b_R", models.bias[own], "The bias of the resistance.")
    V_R = sheet.step("V_R", models.cov_used[own], "Its CoV, as the method takes it.")
    procedures = (subject.appraisal.procedure for _, subject, _ in rows)
    lowest = tabulated - np.array([p.allowance for p in procedures if isinstance(p, Averaging)])
    strength, V = (stack((s.equivalent or (BLANK, BLANK))[at] for _, s, _ in rows) for at in (0, 1))
    target = choose([s.appraisal.product.lowest_targets for _, s, _ in rows], lowest, tabulated)
    compared = greatest(lognormal(gamma * strength / k, V, b_S, V_S), lowest)
    target = choose([s.equivalent is not None for _, s, _ in rows], compared, target)
    beta = sheet.step(
        "β_T", target, "That, or the Deemed-to-Satisfy product's β down to 0.5 below it."
    )
    ratio = sheet.step("R/S", required_ratio(beta, V_R, V_S), "The ratio of means that gives β_T.")
    phi = sheet.step("φ", gamma * b_R / k / (b_S * ratio), "γ·b_R ÷ (k_1·b_S·R/S).", 4)
    return {(at, step.case): phi[row] for row, (at, _, step) in enumerate(rows)}


def _trials(subjects: list[_Subject], models: ProductModels) -> Iterator[tuple[int, MixTrial]]:
    for at, subject in enumerate(subjects):
        each, own = subject.appraisal, (models.bias[subject.row], models.cov_used[subject.row])
        for step in each.assessment.together:
            yield at, MixTrial(subject.labels, step.search, *own, step.mix)
        for _, compared in each.comparisons:
            yield (
                at,
                MixTrial(subject.labels, compared.search, *own, compared.mix, subject.equivalent),
            )


def _searches(
    book: Book, subjects: list[_Subject], models: ProductModels
) -> dict[tuple[int, str], tuple[Formulas, Formulas]]:
    """Add the sheet ``searches``. Return the least φ and its mix, by subject and class."""
    if not (trials := list(_trials(subjects, models))):
        return {}
    found = mix_sheets(book, [trial for _, trial in trials])
    cases = texts("equivalence" if trial.equivalent else trial.search.case for _, trial in trials)
    sheet = book.sheet("searches", "The governing mix of each search under NCC 2025.", len(trials))
    for at, header in enumerate(("product", "code", "group")):
        sheet.label(header, (trial.labels[at] for _, trial in trials))
    sheet.label("for", cases)
    sheet.label("leading", (trial.search.leading for _, trial in trials))
    # Where no φ can meet the minimum, that is so of every product.
    hopeless = [
        not trial.equivalent
        and any(
            s.search is trial.search and math.isnan(s.phi)
            for s in subjects[at].appraisal.assessment.together
        )
        for at, trial in trials
    ]
    phi = sheet.step(
        "φ", choose(hopeless, BLANK, stack(phi for phi, _ in found)), "The least of its mixes.", 4
    )
    mix = sheet.step("mix", stack(mix for _, mix in found), "The mix that gives it.")
    keys = [(at, case) for (at, _), case in zip(trials, cases, strict=True)]
    starts, ends = runs(texts(map(str, keys)))
    own = phi.spans(starts, ends)
    least_phi, governing = (
        own.least_of_all(),
        mix.spans(starts, ends).at(own.position_of(own.min())),
    )
    return {keys[start]: (least_phi[row], governing[row]) for row, start in enumerate(starts)}


@dataclass(frozen=True)
class _ByGroup:
    """The sheet ``phi by group``, with a column for each case. A product's rows are together."""

    phi: dict[str, CellRange]
    mix: dict[str, CellRange]
    rank: CellRange
    cov: CellRange
    spans: tuple[np.ndarray, np.ndarray]


def _by_group(book: Book, subjects: list[_Subject], models: ProductModels) -> _ByGroup:
    alone, searched = _alone(book, subjects, models), _searches(book, subjects, models)
    found = alone | {key: phi for key, (phi, _) in searched.items()}
    sheet = book.sheet("phi by group", "φ of each case, for each group of tests.", len(subjects))
    for at, header in enumerate(("product", "code", "group")):
        sheet.label(header, (subject.labels[at] for subject in subjects))
    rows, own = range(len(subjects)), [subject.row for subject in subjects]
    phi, mix = dict[str, CellRange](), dict[str, CellRange]()
    for case in dict.fromkeys(case for _, case in found):
        column = stack(found.get((at, case), BLANK) for at in rows)
        if case == "equivalence":
            column = if_(models.counts[own], column)
        phi[case] = sheet.step(case, column, "Its φ." * (not phi), 4)
    for case in dict.fromkeys(case for _, case in searched if case != "equivalence"):
        column = stack(searched[at, case][1] if (at, case) in searched else "" for at in rows)
        mix[case] = sheet.step(f"{case} mix", column, "Its governing mix." * (not mix))
    overall = []
    for at, subject in enumerate(subjects):
        cases = [phi[case.case][at] + 0 for case in subject.appraisal.assessment.cases[:-1]]
        average = call("AVERAGE", lambda *values: np.mean(values, axis=0), *cases)
        overall.append(average if subject.appraisal.assessment.alone else least(*cases))
    phi["overall"] = sheet.step(
        "φ", stack(overall), "The average of the actions, or the least of the classes.", 4
    )
    cov = sheet.step(
        "V_R", if_(models.counts[own], models.cov[own]), "Its CoV, if the group counts.", 4
    )
    limit = np.array([subject.appraisal.procedure.limits.largest for subject in subjects]) + 1e-12
    key = if_(is_number(phi["overall"]), phi["overall"], -1) + _OUTSIDE_FIRST * (cov <= limit)
    meaning = "The least governs: φ, after any group whose CoV is beyond the method's limit."
    rank = sheet.step("rank", if_(models.counts[own], key), meaning, 4)
    return _ByGroup(phi, mix, rank, cov, runs([subject.owner for subject in subjects]))


def _phi_sheet(book: Book, results: Results, inputs: Inputs, groups: _ByGroup) -> CellRange:
    every_one, (starts, ends) = results.shared(appraisals), groups.spans
    ranks = groups.rank.spans(starts, ends)
    governing = ranks.position_of(ranks.min())
    rows = [(at, case) for at, each in enumerate(every_one) for case in each.assessment.cases]

    def of_governing(cells: CellRange, at: int) -> Formulas:
        own = cells.spans(starts[at], ends[at])
        return cells[starts[at]] if ends[at] - starts[at] == 1 else own.at(governing[at])

    sheet = book.sheet("phi", "The largest φ of each case, for the group that governs.", len(rows))
    sheet.label("product", (every_one[at].product.name for at, _ in rows))
    sheet.label("code", (every_one[at].code for at, _ in rows))
    names = sheet.label("case", (case.case for _, case in rows))
    is_last = [case is every_one[at].assessment.outcome for at, case in rows]
    columns = (
        groups.phi["overall" if last else case.case]
        for (_, case), last in zip(rows, is_last, strict=True)
    )
    found = stack(of_governing(cells, at) for cells, (at, _) in zip(columns, rows, strict=True))
    phi = sheet.step("phi", if_(inputs.usable, found), "The largest capacity factor.", 4)
    sheet.beside_report(phi, results["phi"]["phi"].to_numpy())
    mixes = (
        of_governing(groups.mix[c.case], at) if c.case in groups.mix else term("") for at, c in rows
    )
    sheet.step("governed_by", stack(mixes), "The governing mix.")
    book.checks.append(sheet.agreement())
    if len(every_one) <= len(results["ncc_codes"]):
        series = [("φ", names.whole, phi.whole)]
        book.plots.append(Plot("Largest φ of each case", "", "φ", series))
    return CellRange(phi.text[is_last], phi.value[is_last], phi.binding)


def _verdict(
    each: Appraisal,
    proposed: Formulas,
    allowed: Formulas,
    equivalent: Formulas,
    cov: Formulas,
) -> Formulas:
    met = term(Compliance.COMPLIES)
    if each.clause in (Clause.APPLIES, Clause.UNSETTLED):
        shown = if_(proposed <= equivalent + 1e-9, met, Compliance.PENDING)
        met = shown if each.comparisons else term(Compliance.PENDING)
    is_hopeless = math.isnan(each.assessment.phi)
    judged = (
        term(Compliance.FAILS)
        if is_hopeless
        else if_(is_number(allowed), if_(proposed <= allowed + 1e-9, met, Compliance.FAILS), "")
    )
    found = if_(
        cov > each.procedure.limits.largest + 1e-12,
        Compliance.NOT_SHOWN,
        if_(proposed > 0, judged, ""),
    )
    is_barred = any(
        codes_of(bar) != ("cov-above-limit",) for bar in each.assessment.disqualifications
    )
    return term(Compliance.NOT_SHOWN) if is_barred else found


def submission_sheets(book: Book, results: Results, inputs: Inputs) -> None:
    """Add the sheets."""
    models = product_models(book, results, inputs, group_sheet(book, results, inputs))
    groups = _by_group(book, list(_subjects(results, inputs, models)), models)
    overall = _phi_sheet(book, results, inputs, groups)
    every_one, reported = results.shared(appraisals), results["phi_verdicts"]
    sheet = book.sheet("verdicts", "The verdict on each proposed φ.", len(every_one))
    names = sheet.label("product", reported["product"])
    sheet.label("code", reported["code"])
    cov = sheet.step(
        "V_R", groups.cov.spans(*groups.spans).max(), "The largest of the groups that count."
    )
    phi = sheet.step("phi", overall, "By the Verification Method.", 4)
    equivalent: Formulas = BLANK[[0] * len(every_one)]
    if "equivalence" in groups.phi:
        own = groups.phi["equivalence"].spans(*groups.spans)
        meaning = "The largest φ at which β is the Deemed-to-Satisfy product's at every mix."
        equivalent = sheet.step(
            "equivalent_phi", if_(every(inputs.usable, own.count() > 0), own.min()), meaning, 4
        )
        sheet.beside_report(equivalent, reported["equivalent_phi"].to_numpy(), 1e-4)
    binds = [each.clause is Clause.APPLIES and bool(each.comparisons) for each in every_one]
    lesser = choose(binds, least(phi + 0, equivalent + 0), phi)
    allowed = sheet.step("allowed_phi", lesser, "The lesser of the two, where A2G2(5) applies.", 4)
    rounded = if_(allowed < INFINITE, floor(100 * allowed + 1e-8) / 100)
    sheet.step("rounded down", rounded, "To two decimals.", 2)
    index = results.study.tables["products"].rows.reset_index().set_index("product")["index"]
    typed = inputs.sheets["products"].cells("proposed_phi", index[reported["product"]].to_numpy())
    proposed = sheet.step("proposed_phi", if_(typed > 0, typed), "As the study proposes it.")
    verdicts = (
        _verdict(each, typed[at], allowed[at], equivalent[at], cov[at])
        for at, each in enumerate(every_one)
    )
    verdict = sheet.step("verdict", if_(inputs.usable, stack(verdicts), ""), "As in the report.")
    sheet.beside_report(verdict, reported["verdict"].to_numpy(object))
    book.checks.append(sheet.agreement())
    shown = (0, min(len(every_one), _MOST_PLOTTED))
    series = [("Largest allowed", names.spans(*shown), allowed.spans(*shown))]
    series += [("Proposed", names.spans(*shown), proposed.spans(*shown))] * bool(
        (typed.value > 0).any()
    )
    book.plots.append(Plot("φ of each product, under each edition in turn", "", "φ", series))
    book.limits.append(
        "The NCC's own action models, load factors and targets are constants, and so are the mixes "
        "that are tried. Confidence bounds, outliers and the conditions of use are not worked."
    )
