"""The rows of ``tests``: whose they are, which count, and what each contributes."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from betareview.study.reading.cells import NO_VALUE
from betareview.study.table import Table

FEWEST_TESTS = 3
"""The fewest results from which a CoV is estimated."""
NOT_STATED = "not stated"
"""The size or mode of a specimen that has none, where others have."""

_JOINER = r"\s|(?<=[^\W\d])[-_](?=[^\W\d])"

NO_REASON = ("yes", "y", "true", "x", "1", "✓", "✔", "exclude", "excluded")
NOT_EXCLUDED = (
    *("", "no", "n", "false", "0", "none", "n/a", "na", "nil", "not excluded", "ok", "okay"),
    *("keep", "kept", "include", "included", "use", "used", "valid", "good", "accept", "accepted"),
)


def with_resistance_named(tables: Mapping[str, Table]) -> Table:
    """Give tests that name no resistance to the only one that they can belong to."""
    tests, owners = tables["tests"], tables["products"].names("resistance")
    if len(owners) > 1:
        owners = [name for name in owners if name not in tables["resistances"].names("resistance")]
    if tests.names("resistance") or len(owners) != 1:
        return tests
    return replace(tests, rows=tests.rows.assign(resistance=owners[0]))


def specimens_of(tests: Table, resistance: str) -> pd.DataFrame:
    """Return a resistance's tests, indexed as in the table, with further columns.

    ``value`` is test ÷ predicted, or the strength where nothing is predicted; ``is_ratio`` says
    which. A row ``counts`` unless the author excludes it, or it ``repeats`` an earlier one.
    """
    rows = tests.where("resistance", resistance)
    ratio = (rows["measured"] / rows["predicted"]).fillna(rows["ratio"])
    counts = rows["excluded"].str.casefold().isin(NOT_EXCLUDED)
    label = rows["specimen"].str.casefold()
    same = rows[["size", "mode", "measured", "predicted", "ratio", "source"]].assign(label=label)
    repeats = same.duplicated() & (label != "") & counts
    counts &= ~repeats
    return rows.assign(
        size=_one_spelling(rows["size"], counts),
        mode=_one_spelling(rows["mode"], counts),
        excluded=rows["excluded"].mask(counts, "").mask(repeats, "It repeats an earlier row."),
        repeats=repeats,
        value=ratio.fillna(rows["measured"]),
        is_ratio=ratio.notna(),
        counts=counts,
    )


def _one_spelling(names: "pd.Series[str]", counts: "pd.Series[bool]") -> "pd.Series[str]":
    """Spell alike the names that differ only in case, spaces and hyphens."""
    names = names.mask(names.str.casefold().isin(NO_VALUE), "")
    if not (names[counts] != "").any():
        return names
    first = names.groupby(names.str.casefold().str.replace(_JOINER, "", regex=True)).transform(
        "first"
    )
    return first.replace("", NOT_STATED)
