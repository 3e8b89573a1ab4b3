"""A file of test results → the study that ``betareview phi --tests`` answers from."""

import csv
import json
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from betareview.errors import InputError, Problem
from betareview.study import limits
from betareview.study.load import load_study
from betareview.study.locate import SETTINGS_FILE
from betareview.study.model import Study
from betareview.study.reading.folder import Folder
from betareview.study.reading.sources import Sources
from betareview.study.sections.tables import TableOptions
from betareview.study.sections.verification import TESTS

_UNNAMED = "Tests"


def study_of_tests(
    file: Path,
    where: TableOptions,
    verification: Mapping[str, object],
    product: Mapping[str, object],
) -> Study:
    """Return a study with one product for each resistance in a file.

    Args:
        file: A CSV file or a workbook.
        where: Its sheet and columns.
        verification: The settings of that section.
        product: The cells that each product has.

    Raises:
        InputError: If the tests cannot be used.
    """
    file = file.resolve()
    data = Folder(file.parent).read(file.name, limits.TABLE_BYTES)
    where = where.model_copy(update={"file": file.name})
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / file.name).write_bytes(data)
        sources = Sources(Folder(folder), {TESTS.name: where})
        tests = sources.read(TESTS, ())
        if faults := [problem for problem in sources.problems if not problem.warning]:
            raise InputError(faults)
        if not len(tests):
            raise InputError([Problem(file.name, "It has no results.", "Add a row for each test.")])
        tables = {
            TESTS.name: where.model_dump(exclude_defaults=True),
            "products": {"file": "_.csv"},
        }
        settings = {"format": 1, "title": file.name, "tables": tables, "verification": verification}
        # JSON is YAML, and quotes whatever a header holds.
        (folder / SETTINGS_FILE).write_text(
            json.dumps(settings, ensure_ascii=False), encoding="utf-8"
        )
        with (folder / "_.csv").open("w", encoding="utf-8", newline="") as stream:
            names = tests.names("resistance") or [_UNNAMED]
            rows = ([name, name, *product.values()] for name in names)
            csv.writer(stream).writerows([["product", "resistance", *product], *rows])
        return load_study(folder)
