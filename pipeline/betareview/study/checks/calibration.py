"""The problems of a calibration that can be seen without calibrating."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from betareview.errors import Problem, suggest
from betareview.standards.calibration.identify import Ambiguity, Cause, structural_ambiguity
from betareview.standards.calibration.rounding import multiples
from betareview.study.checks.review import check as check_review
from betareview.study.inputs.calibration import Scenario, scenarios
from betareview.study.inputs.review import ReviewInputs, named_factors, review_inputs
from betareview.study.model import Study
from betareview.study.sections import review
from betareview.study.table import Table

_FAULTS = {
    Cause.UNUSED: "No load factor or φ of a situation that counts depends on {}.",
    Cause.TOGETHER: "The factors {} can change together without changing any member.",
    Cause.TOO_FEW_SITUATIONS: "Too few of the situations that count differ in load ratio or φ "
    "to settle {}.",
    Cause.NEVER_GOVERNS: "At the optimum, no combination with {} governs a situation that counts.",
}


def check(study: Study) -> Iterator[Problem]:
    """Yield every problem of the calibration's settings."""
    tables = [study.tables[s.name] for s in review.SECTION.tables]
    editions = study.tables["combinations"].names("edition")
    if study.settings.calibration is None or not editions or any(t.unreadable for t in tables):
        return
    found = scenarios(study)
    problems = list(_check_names(found, editions))
    for scenario in found:
        problems += _check_settings(study, scenario, editions)
    yield from problems
    # Members can be designed only in a review that is sound, and its own check reports the rest.
    if problems or not all(map(len, tables[: len(review.SECTION.required)])):
        return
    if all(map(_complete, tables)) and all(problem.warning for problem in check_review(study)):
        inputs = review_inputs(study)
        for scenario in found:
            yield from _check_design(scenario, inputs)


def unidentifiable(scenario: Scenario, ambiguity: Ambiguity) -> Problem:
    """Return the problem that says which factors to fix."""
    involved, to_fix = (
        _listed(name for index in positions for name in scenario.groups[index])
        for positions in (ambiguity.involved, ambiguity.to_fix)
    )
    where = f" in '{scenario.name}'" if scenario.own and "free" not in scenario.own else ""
    fault = f"The free factors are not identifiable{where}. "
    them = "it" if sum(len(scenario.groups[index]) for index in ambiguity.to_fix) == 1 else "them"
    cure = f"Fix {to_fix} by removing {them} from free"
    if ambiguity.cause is not Cause.TOGETHER:
        cure += f", or add situations that depend on {them}"
    return scenario.problem("free", fault + _FAULTS[ambiguity.cause].format(involved), cure + ".")


def _listed(names: Iterable[str]) -> str:
    *others, last = (f"'{name}'" for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def _complete(table: Table) -> bool:
    cells = table.rows[[column.name for column in table.spec.columns if column.required]]
    return not (cells.isna() | cells.eq("")).to_numpy().any()


def _check_names(found: list[Scenario], editions: list[str]) -> Iterator[Problem]:
    taken = set(editions)
    for index, scenario in enumerate(found):
        if taken & {scenario.name, scenario.unrounded_name} or not scenario.name.strip():
            fault = f"'{scenario.name}' cannot name the calibrated edition: it is blank or in use."
            yield scenario.problem("scenarios" if index else "name", fault, "Choose another name.")
        taken |= {scenario.name, scenario.unrounded_name}


def _check_settings(study: Study, scenario: Scenario, editions: list[str]) -> Iterator[Problem]:
    options = scenario.options
    for setting, name in {"edition": options.edition, "existing": options.existing}.items():
        if name not in editions:
            fault = f"'{name}' is not an edition in combinations."
            yield scenario.problem(setting, fault, suggest(name, editions))
            return
    factors = named_factors(study, options.edition)
    if not options.free:
        cure = "List names from the factors table, such as [gamma_G, gamma_Q]."
        yield scenario.problem("free", "No factor is free.", cure)
    for setting, names in {"free": options.free, "fixed": options.fixed}.items():
        for name in (name for name in names if name not in factors):
            fault = f"'{name}' is not among the factors of '{options.edition}'."
            cure = "Name it in the factors table, and use that name in place of a number."
            yield scenario.problem(setting, fault, suggest(name, factors) if factors else cure)
    yield from _check_roles(scenario)
    yield from _check_bounds(scenario)


def _check_roles(scenario: Scenario) -> Iterator[Problem]:
    options = scenario.options
    shared = [name for group in options.shared for name in group]
    for setting, names in {"free": options.free, "shared": shared}.items():
        for name in (name for name, count in Counter(names).items() if count > 1):
            yield scenario.problem(setting, f"'{name}' is listed twice.", "List it once.")
    for name in (name for name in options.fixed if name in options.free):
        yield scenario.problem("fixed", f"'{name}' is also free.", "Remove it from one of them.")
    for setting, limited in {"bounds": list(options.bounds), "shared": shared}.items():
        for name in (name for name in limited if name not in options.free):
            yield scenario.problem(setting, f"'{name}' is not free.", suggest(name, options.free))


def _check_bounds(scenario: Scenario) -> Iterator[Problem]:
    step = scenario.options.step
    for group in scenario.groups:
        lower, upper = scenario.bounds(group)
        least, most = multiples(np.array(lower), np.array(upper), step)
        if lower > upper:
            fault = f"No value lies within the bounds of {_listed(group)}."
            yield scenario.problem("bounds", fault, "Write the lower bound first: [1.2, 1.8].")
        elif least > most:
            fault = f"No multiple of {step:g} lies within the bounds of {_listed(group)}."
            yield scenario.problem("bounds", fault, "Widen them, or set a smaller step.")


def _check_design(scenario: Scenario, inputs: ReviewInputs) -> Iterator[Problem]:
    members, portfolio = scenario.members(inputs), inputs.portfolio
    lower, upper = np.array([scenario.bounds(group) for group in scenario.groups]).T
    for setting, values in (
        ("fixed" if scenario.options.fixed else "shared", members.start),
        ("bounds", np.clip(members.start, lower, upper)),
    ):
        cells = members.cells(values)
        if (cells.gamma < 0).any() or not ((cells.phi > 0) & np.isfinite(cells.phi)).all():
            fault = "These values make a load factor negative, or leave no positive φ."
            yield scenario.problem(setting, fault, "Hold them against the edition's formulas.")
            return
    counted = portfolio.weight > 0
    if scenario.options.target == "situations":
        cure = "Give targets in the situations table, or set a number or 'present' here."
        missing = counted & np.isnan(portfolio.target)
        counted &= ~missing
        if not counted.any():
            yield scenario.problem("target", "No situation that has weight has a target.", cure)
            return
        if missing.any():
            fault = (
                f"Situations with no target do not count: {missing.sum():,} of {len(missing):,}."
            )
            yield scenario.problem("target", fault, cure, warning=True)
    if ambiguity := structural_ambiguity(members, counted):
        yield unidentifiable(scenario, ambiguity)
