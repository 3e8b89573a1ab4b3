"""Where two versions of a report's file differ: a table's cell, a text's line, or an entry."""

import csv
import io
import math
from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

RELATIVE_TOLERANCE = 1e-6
ABSOLUTE_TOLERANCE = 1e-9
_MOST_NAMED = 10
_MOST_QUOTED = 60


def differences(name: str, report: Path, rebuilt: Path, *, tolerant: bool = False) -> Iterator[str]:
    """Yield the first differences in a CSV or text file, and none for any other kind."""
    suffix = Path(name).suffix
    if suffix not in {".csv", ".md"}:
        return
    old, new = ((at / name).read_bytes().decode(errors="replace") for at in (report, rebuilt))
    found = _cells(old, new, tolerant) if suffix == ".csv" else _lines(old, new)
    try:
        yield from (f"{name}, {difference}" for difference in islice(found, _MOST_NAMED))
        if rest := sum(1 for _ in found):
            yield f"{name} has {rest:,} further differences."
    except csv.Error as error:
        yield f"{name} cannot be read as CSV: {error}."


def entries(name: str, old: Any, new: Any) -> Iterator[str]:
    """Yield the entries in which two JSON values differ, however each was laid out."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from entries(f"{name}, {key}", old.get(key, "nothing"), new.get(key, "nothing"))
    elif old != new:
        yield f"{name}: {_both(str(old), str(new))}"


def _cells(old: str, new: str, tolerant: bool) -> Iterator[str]:
    old_rows, new_rows = (csv.reader(io.StringIO(text, newline="")) for text in (old, new))
    old_header, new_header = next(old_rows, []), next(new_rows, [])
    places = {header: index for index, header in enumerate(new_header)}
    if not old_header or (old_header != new_header and not tolerant):
        yield f"row 1: {_both(','.join(old_header), ','.join(new_header))}"
    # A later version may add columns, but may not drop one.
    dropped = (header for header in old_header if header not in places)
    yield from (f"column {header}: it is not in the rebuilt table." for header in dropped)

    for row, (was, now) in enumerate(zip_longest(old_rows, new_rows), start=2):
        if was is None or now is None:
            yield f"row {row}: it is {'only' if was is None else 'not'} in the rebuilt table."
        elif was != now:
            for header, cell in zip_longest(old_header, was, fillvalue=""):
                if header in places and not _agree(header, cell, now[places[header]], tolerant):
                    yield f"row {row}, column {header}: {_both(cell, now[places[header]])}"


def _agree(header: str, old: str, new: str, tolerant: bool) -> bool:
    if old == new or not tolerant:
        return old == new
    # A probability of 1e-12 is not a rounding error beside one of 1e-10.
    floor = 0 if "pf" in header.split("_") else ABSOLUTE_TOLERANCE
    try:
        return math.isclose(float(old), float(new), rel_tol=RELATIVE_TOLERANCE, abs_tol=floor)
    except ValueError:
        return False


def _lines(old: str, new: str) -> Iterator[str]:
    """Yield only the first line that differs, since one inserted line shifts all the rest."""
    pairs: Iterable[tuple[str, str]] = zip_longest(old.splitlines(), new.splitlines(), fillvalue="")
    for line, (was, now) in enumerate(pairs, start=1):
        if was != now:
            yield f"line {line}: {_both(was.strip(), now.strip())}"
            return


def _both(old: str, new: str) -> str:
    same = next((i for i, (a, b) in enumerate(zip_longest(old, new)) if a != b), 0)
    start = max(0, same - _MOST_QUOTED // 2)

    def quoted(text: str) -> str:
        before, after = "…" * bool(start), "…" * (len(text) > start + _MOST_QUOTED)
        return f"'{before}{text[start : start + _MOST_QUOTED]}{after}'"

    return f"{quoted(old)} in the report, {quoted(new)} rebuilt."
