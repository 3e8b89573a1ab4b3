"""Results of earlier releases that were wrong, so that ``reproduce`` can name the cause.

The manual's list of corrections is generated from these.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from packaging.version import InvalidVersion, Version

from betareview.errors import Problem
from betareview.standards.targets import each_class
from betareview.study.inputs.calibration import scenarios
from betareview.study.inputs.review import review_inputs
from betareview.study.inputs.verification import options_of, searched_winds
from betareview.study.model import Study
from betareview.workflow.comparison import Comparison

_WITH_CLASSES = ("beta", "load_ratio_sweep", "factor_sweep")


@dataclass(frozen=True)
class Evidence:
    """What the rebuild of an earlier release's report found.

    Attributes:
        study: The report's inputs as they are read today, or None if they are now refused.
        problems: The faults, warnings and doubts that they draw today.
        tables: Each result table that differs → its cells as they were, and as they are now.
    """

    study: Study | None
    problems: tuple[Problem, ...]
    tables: Mapping[str, Comparison]

    def moved(self, table: str, *columns: str) -> bool:
        """Tell whether a table differs in one of some columns or, given none, in any way."""
        compared = self.tables.get(table)
        return compared is not None and (not columns or any(c in compared.changed for c in columns))


def _only_if_marked(_: Evidence) -> bool:
    return False


@dataclass(frozen=True)
class Correction:
    """One kind of wrong result.

    Attributes:
        code: Its name. A ``Problem`` that is marked with it shows that it applies.
        fault: What the earlier releases did, as a sentence.
        remedy: What the author of such a report must do.
        explains: Tells whether it accounts for what a rebuild found.
        release: The first that is right.
    """

    code: str
    fault: str
    remedy: str
    explains: Callable[[Evidence], bool] = _only_if_marked
    release: str = "0.2.0"


def _class_was_lost(evidence: Evidence) -> bool:
    if any(evidence.moved(name, "target") for name in _WITH_CLASSES):
        return True
    # A calibration's floor now holds in the gravity class too, whichever class a row shows.
    study = evidence.study
    if study is None or not evidence.moved("calibration_factors", "optimum"):
        return False
    inputs = review_inputs(study)
    has_two_classes = len(each_class(inputs.baseline, inputs.portfolio)[1]) > len(inputs.portfolio)
    return has_two_classes and any(
        s.options.largest_shortfall is not None for s in scenarios(study)
    )


def _load_changes_sign(evidence: Evidence) -> bool:
    if evidence.study is None or not evidence.moved("beta", "beta", "status"):
        return False
    editions = review_inputs(evidence.study).editions.values()
    actions = (action for edition in editions for action in edition.actions.values())
    return not all(action.maximum.keeps_sign and action.companion.keeps_sign for action in actions)


def _override_has_a_period(evidence: Evidence) -> bool:
    if evidence.study is None or not evidence.moved("beta", "beta"):
        return False
    rows = evidence.study.tables["actions"].rows
    return bool(((rows["edition"] != "") & rows["period"].notna()).any())


def _check_failed(evidence: Evidence) -> bool:
    """Tell whether a status has changed beside figures that have not."""
    return any(set(compared.changed) == {"status"} for compared in evidence.tables.values())


def _phi_moved_with(table: str, *columns: str) -> Callable[[Evidence], bool]:
    """Return a test of whether φ has moved in a study that fills one of some columns."""

    def explains(evidence: Evidence) -> bool:
        if evidence.study is None or table not in evidence.study.tables:
            return False
        given = any(evidence.study.tables[table].names(column) for column in columns)
        return given and (evidence.moved("phi") or evidence.moved("product_samples"))

    return explains


def _lists_both_winds(evidence: Evidence) -> bool:
    if evidence.study is None or not evidence.moved("phi_mixes"):
        return False
    options, cells = options_of(evidence.study), evidence.study.tables["products"].rows["actions"]
    return not options.wind and any(len(searched_winds(options, cell)) > 1 for cell in cells)


def _equivalence_turned(evidence: Evidence) -> bool:
    return evidence.moved("phi_verdicts", "complies") and not evidence.moved("phi", "phi")


CORRECTIONS = (
    Correction(
        "load-as-resistance",
        "A load whose model has a negative mean was added to the resistance, which raised β.",
        "Build the study again and use exact β, or give the action a model for that period.",
        _load_changes_sign,
    ),
    Correction(
        "period-lost",
        "An edition's own row in `actions` lost the period of the row that it replaced.",
        "Build the study again. If the row was meant for another period, type that period.",
        _override_has_a_period,
    ),
    Correction(
        "target-lowered",
        "Under NCC 2025, a further action took a member out of the class with the higher minimum.",
        "Build the study again: the member must meet every class that applies to it.",
        _class_was_lost,
    ),
    Correction(
        "hidden-check",
        "A status was `ok` where a FORM or SORM result, a remedy or a calibration fails its check.",
        "Build the study again, and use the value by exact β that now stands beside it.",
        _check_failed,
    ),
    Correction(
        "proposal-target",
        "A Proposal for Change was held against the calibration's aim, and not the study's target.",
        "Build the study again, and check what the proposal claims.",
        lambda evidence: evidence.moved("proposal", "target"),
    ),
    Correction(
        "correlation-ignored",
        "The variables of a resistance formula were sampled without their correlations.",
        "Build the study again, and use the new φ.",
        _phi_moved_with("correlations", "component"),
    ),
    Correction(
        "groups-pooled",
        "The `size` and `mode` of tests were ignored, so that unlike groups were pooled.",
        "Build the study again, and use the φ of the weakest group and the capacity of each size.",
        _phi_moved_with("tests", "size", "mode"),
    ),
    Correction(
        "wind-not-searched",
        "Under NCC 2025, a product that listed both winds was searched for only the first.",
        "Build the study again, and use the new φ.",
        _lists_both_winds,
    ),
    Correction(
        "equivalence",
        "Under NCC 2025, a product was said to comply without the equivalence of A2G2(5).",
        "Give its `material` and its Deemed-to-Satisfy product, and build the study again.",
        _equivalence_turned,
    ),
    Correction(
        "misread-cell",
        "A cell, row or column was read as something other than what it shows, or was passed over.",
        "Run `betareview check`, mend what it names, and build the study again.",
        _phi_moved_with("tests", "excluded"),
    ),
)


def corrections_since(version: str, evidence: Evidence) -> Iterator[Correction]:
    """Yield the corrections made since a version that account for what a rebuild found."""
    marked = {problem.correction for problem in evidence.problems}
    try:
        built = Version(version)
    except InvalidVersion:
        return
    for correction in CORRECTIONS:
        since = built < Version(correction.release)
        if since and (correction.code in marked or correction.explains(evidence)):
            yield correction
