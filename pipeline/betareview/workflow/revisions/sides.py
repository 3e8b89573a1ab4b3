"""One side of a comparison: a report's folder or zip file, or a study."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from betareview.analyses.results import Results
from betareview.study import limits
from betareview.study.load import TypedStudy, load_study, read_as_typed
from betareview.study.reading.folder import Folder
from betareview.workflow.comparison import as_cells, read_cells
from betareview.workflow.lodging import is_report, opened_report
from betareview.workflow.manifest import INPUTS, Manifest, table_in
from betareview.workflow.planning import manifest_of
from betareview.workflow.stored_library import Library, library_of, present_library


@dataclass(frozen=True)
class Side:
    """One revision.

    Attributes:
        typed: Its inputs as they were typed, without the library's rows.
        results: Each result table → what returns its cells.
        altered: The inputs and results of a report that are no longer as they were built.
    """

    typed: TypedStudy
    manifest: Manifest
    library: Library
    results: Mapping[str, Callable[[], pd.DataFrame]]
    altered: tuple[str, ...] = ()


def _stored(folder: Path, file: str) -> pd.DataFrame:
    return read_cells(Folder(folder).read(file, limits.STUDY_BYTES))


def _computed(results: Results, name: str) -> pd.DataFrame:
    return as_cells(results[name])


@contextmanager
def opened(given: str | Path) -> Iterator[Side]:
    """Give a side. A report is taken as it was built, and a study is computed.

    Raises:
        InputError: If it is neither, or is a study that cannot be used.
    """
    if not is_report(Path(given)):
        results = Results(load_study(given))
        tables = {name: partial(_computed, results, name) for name in results}
        yield Side(read_as_typed(given), manifest_of(results.study), present_library(), tables)
        return
    with opened_report(Path(given)) as (folder, manifest):
        files = (file for file in manifest.outputs if table_in(file) and (folder / file).is_file())
        altered = (n for n in manifest.altered(folder) if table_in(n) or n.startswith(INPUTS))
        yield Side(
            read_as_typed(Folder(folder).path(INPUTS)),
            manifest,
            library_of(folder, manifest),
            {table_in(file): partial(_stored, folder, file) for file in files},
            tuple(altered),
        )
