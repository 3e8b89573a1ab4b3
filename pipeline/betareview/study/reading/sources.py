"""Which file or sheet holds each table of a study."""

from collections.abc import Sequence

from betareview.errors import InputError, Problem
from betareview.study import limits
from betareview.study.reading.csv_file import csv_grid
from betareview.study.reading.folder import Folder
from betareview.study.reading.headers import Vocabulary
from betareview.study.reading.tables import empty_table, table_from_grid
from betareview.study.schema import TableSpec
from betareview.study.table import Table


class Sources:
    """The tables of one folder."""

    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.problems: list[Problem] = []

    def read(self, spec: TableSpec, actions: Sequence[str] | None) -> Table:
        name = f"{spec.name}.csv"
        if name not in self.folder.names():
            return empty_table(spec)
        vocabulary = Vocabulary(spec, actions)
        try:
            grid = csv_grid(self.folder.read(name, limits.TABLE_BYTES), name, vocabulary.score)
            table, problems = table_from_grid(grid, vocabulary)
        except InputError as error:
            table, problems = empty_table(spec, unreadable=True), list(error.problems)
        self.problems += problems
        return table
