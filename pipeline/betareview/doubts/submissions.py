"""Submissions and their tests."""

from betareview.doubts import DoubtKind

ACTION_NOT_APPLICABLE = DoubtKind(
    "action-not-applicable",
    "A verdict under NCC 2019 or 2022 rests on a wind in the average that the study's `wind` says "
    "does not apply.",
    "List the product's `actions` without that wind.",
)
MATERIAL_UNKNOWN = DoubtKind(
    "material-unknown",
    "A product's `material` is not recognised, so it is not settled whether A2G2(5) applies.",
    "Type masonry, concrete, fastenings, steel, aluminium, timber or other.",
)
CREEP_NOT_MODELLED = DoubtKind(
    "creep-not-modelled",
    "A product creeps, and its model does not cover time-dependent effects, as NCC 2025 requires.",
    "Add a part for the duration of load, or say under `covers` how the model allows for it.",
)
FEW_TESTS = DoubtKind(
    "few-tests",
    "The 75% lower bound on φ lies more than 10% below the φ adopted.",
    "Test more specimens, or propose a lower φ.",
)
GROUP_TOO_SMALL = DoubtKind(
    "group-too-small",
    "A size or mode has fewer than three results and cannot be pooled, so it has no φ.",
    "Test more specimens of it. Accepted, it becomes a condition of use.",
)
GROUP_NOT_STATED = DoubtKind(
    "group-not-stated",
    "Some tests have no `size` or `mode`, where others have.",
    "Fill in the cells.",
)
OUTLIER = DoubtKind(
    "outlier",
    "A result lies too far from the others of its group to be chance.",
    "Check it against the laboratory's report. If the test was faulty, say why under `excluded`.",
)
POOR_FIT = DoubtKind(
    "poor-fit",
    "The results of a group are not lognormal, at the 1% level.",
    "Look at the probability plot for a mixture of sizes, modes or batches.",
)
TREND = DoubtKind(
    "trend",
    "Test ÷ predicted changes with the prediction, at the 1% level.",
    "Mend the design rule, or give the tests their `size` so that the weak end stands alone.",
)
SPECIMEN_REPEATED = DoubtKind(
    "specimen-repeated",
    "Several rows have one specimen's label, or a run of results stands twice.",
    "Keep one row for each specimen.",
)
TESTS_UNUSED = DoubtKind(
    "tests-unused",
    "Tests that no product uses have a name that is nearly that of a resistance in use.",
    "Mend the name.",
)
