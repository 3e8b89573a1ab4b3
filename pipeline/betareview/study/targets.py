"""Each situation's target: a number, or a class looked up in one of the library's schemes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from betareview.errors import Problem, suggest
from betareview.standards.targets import combination_class, convert_period
from betareview.study.library import SCHEMES, TARGET_KEYS, TARGETS, library_table, match
from betareview.study.model import Study

_CLASS_COLUMNS = ["consequence", "cost", "importance_level"]
_NCC = "ncc-2025"


def situation_targets(study: Study) -> pd.DataFrame:
    """Return a row for each situation of a validated study.

    ``target`` is for the reference period, or NaN. ``stated`` is the value before any conversion
    and ``period`` the years it refers to. Where it was looked up, ``row`` is its row of the
    library's targets; otherwise it is −1.
    """
    options = study.settings.review
    situations = study.tables["situations"].rows
    stated = situations["target"].to_numpy(dtype=float, copy=True)
    period = np.full(len(stated), options.target_period or options.reference_period, dtype=float)
    row = np.full(len(stated), -1)
    if (classed := _classed(study) & np.isnan(stated)).any():
        scheme = _scheme_rows(study)
        row[classed] = _look_up(_classes(study, scheme)[classed], scheme)
        stated[row >= 0] = scheme.loc[row[row >= 0], "beta"]
        period[row >= 0] = scheme.loc[row[row >= 0], "period"]
    if options.target is not None:
        stated[np.isnan(stated) & ~classed] = options.target
    target = stated.copy()
    other = period != options.reference_period
    target[other] = convert_period(stated[other], period[other], options.reference_period)
    return pd.DataFrame({"target": target, "stated": stated, "period": period, "row": row})


def scheme_name(study: Study) -> str | None:
    """Return the scheme the study names or, failing that, the one that its columns imply."""
    if named := study.settings.review.targets:
        schemes = library_table(SCHEMES).rows
        titles = dict(zip(schemes["title"], schemes["scheme"], strict=True))
        return match(named, schemes["scheme"]) or titles.get(match(named, titles))
    levels = study.tables["situations"].rows["importance_level"]
    return _NCC if (levels != "").any() else "iso-2394"


def _classed(study: Study) -> np.ndarray:
    return np.asarray((study.tables["situations"].rows[_CLASS_COLUMNS] != "").any(axis=1))


def _scheme_rows(study: Study) -> pd.DataFrame:
    """Return the scheme's rows for the reference period or, if it has none, for its shortest."""
    options = study.settings.review
    rows = library_table(TARGETS).rows
    rows = rows[rows["scheme"] == scheme_name(study)].fillna({"period": options.design_life})
    direct = rows["period"] == options.reference_period
    return rows[direct if direct.any() else rows["period"] == rows["period"].min()]


def _classes(study: Study, scheme: pd.DataFrame) -> pd.DataFrame:
    """Return each situation's classes, in the columns that the scheme uses and in its spelling."""
    situations = study.tables["situations"].rows
    classes = {}
    for column in TARGET_KEYS:
        if not (known := [name for name in scheme[column].unique() if name]):
            continue
        if column == "case":
            classes[column] = pd.Series(_ncc_cases(study))
        else:
            typed = situations[column].unique()
            spelling = {name: match(name.removesuffix(".0"), known) or name for name in typed}
            classes[column] = situations[column].map(spelling)
    return pd.DataFrame(classes)


def _look_up(classes: pd.DataFrame, scheme: pd.DataFrame) -> np.ndarray:
    keys = pd.MultiIndex.from_frame(scheme[classes.columns])
    positions = keys.get_indexer(pd.MultiIndex.from_frame(classes))
    return np.where(positions >= 0, scheme.index.to_numpy()[positions], -1)


def _ncc_cases(study: Study) -> np.ndarray:
    effects = study.tables["situations"].per_action.fillna(0.0)
    actions = study.tables["actions"].rows.groupby("action")[["kind", "gravity"]].first()
    actions = actions.reindex(effects.columns)
    acting = np.where(actions["kind"] == "permanent", effects, effects.clip(lower=0))
    # Not knowing, take the class with the highest minimum.
    return combination_class(acting, actions["gravity"].fillna(True))


def check_targets(study: Study) -> Iterator[Problem]:
    """Yield the problems of the study's targets."""
    options = study.settings.review
    if options.targets and scheme_name(study) is None:
        cure = suggest(options.targets, library_table(SCHEMES).names("scheme"))
        fault = f"'{options.targets}' is not a scheme of targets."
        yield Problem("study.yaml", fault, cure, column="review.targets")
        return
    if _classed(study).any():
        yield from _check_classes(study)
    found = situation_targets(study)
    periods = found.loc[found["stated"].notna(), "period"].unique()
    for period in periods[periods != options.reference_period]:
        if not options.convert_targets:
            yield Problem(
                "study.yaml",
                f"β is for {options.reference_period:g} year(s) but targets are for {period:g}, "
                "and indices for different reference periods cannot be compared.",
                "Change the reference period or review.targets, or set review.convert_targets: "
                "true to convert the targets as if years were independent.",
                column="review.reference_period",
            )


def _check_classes(study: Study) -> Iterator[Problem]:
    table, name = study.tables["situations"], scheme_name(study)
    numbered = table.rows["target"].notna().to_numpy()
    classed = _classed(study)
    yield from table.problems(
        classed & numbered,
        "target",
        "The row has both a target and a class to look one up by; the number is used.",
        "Clear one of them.",
        warning=True,
    )
    scheme = _scheme_rows(study)
    classes = _classes(study, scheme)
    for column in classes.columns.drop("case", errors="ignore"):
        known = list(scheme[column].unique())
        yield from table.problems(
            classed & ~numbered & ~classes[column].isin(known).to_numpy(),
            column,
            f"The targets '{name}' need one of: {', '.join(known)}.",
            "Use one of these, or name another scheme in review.targets.",
        )
    if name == _NCC:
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
