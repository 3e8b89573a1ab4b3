"""The problems of a review's targets."""

from collections.abc import Iterator

from betareview.errors import Problem, suggest
from betareview.study.inputs.targets import (
    NCC_SCHEME,
    classes_of,
    has_class,
    scheme_name,
    scheme_rows,
    situation_targets,
)
from betareview.study.library import SCHEMES, library_table
from betareview.study.model import Study
from betareview.study.settings import setting_problem


def check_targets(study: Study) -> Iterator[Problem]:
    """Yield the problems of the study's targets."""
    options = study.settings.review
    if options.targets and scheme_name(study) is None:
        cure = suggest(options.targets, library_table(SCHEMES).names("scheme"))
        fault = f"'{options.targets}' is not a scheme of targets."
        yield setting_problem("review.targets", fault, cure)
        return
    if has_class(study).any():
        yield from _check_classes(study)
    found = situation_targets(study)
    periods = found.loc[found["stated"].notna(), "period"].unique()
    for period in periods[periods != options.reference_period]:
        if not options.convert_targets:
            yield setting_problem(
                "review.reference_period",
                f"β is for {options.reference_period:g} year(s) but targets are for {period:g}, "
                "and indices for different reference periods cannot be compared.",
                "Change the reference period or review.targets, or set review.convert_targets: "
                "true to convert the targets as if years were independent.",
            )


def _check_classes(study: Study) -> Iterator[Problem]:
    table, name = study.tables["situations"], scheme_name(study)
    numbered = table.rows["target"].notna().to_numpy()
    classed = has_class(study)
    yield from table.problems(
        classed & numbered,
        "target",
        "The row has both a target and a class to look one up by; the number is used.",
        "Clear one of them.",
        warning=True,
    )
    scheme = scheme_rows(study)
    classes = classes_of(study, scheme)
    for column in classes.columns.drop("case", errors="ignore"):
        known = list(scheme[column].unique())
        yield from table.problems(
            classed & ~numbered & ~classes[column].isin(known).to_numpy(),
            column,
            f"The targets '{name}' need one of: {', '.join(known)}.",
            "Use one of these, or name another scheme in review.targets.",
        )
    if name == NCC_SCHEME:
        actions = study.tables["actions"]
        rows = actions.rows
        unsaid = rows.groupby("action")["gravity"].transform("count").to_numpy() == 0
        yield from actions.problems(
            unsaid & (rows["kind"] == "variable") & rows["action"].isin(table.per_action.columns),
            "gravity",
            "It is blank, so this is taken as a gravity action, which has the higher minimum.",
            "Write yes or no.",
            warning=True,
        )
