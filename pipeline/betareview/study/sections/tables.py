"""The ``tables`` settings: where a table is, when its file is not laid out for betareview."""

from typing import Annotated

from pydantic import Field

from betareview.study import limits
from betareview.study.schema import Options


class TableOptions(Options):
    """Where one table is, and what its columns are called there.

    Attributes:
        file: A CSV file or a workbook inside the study's folder.
        sheet: The sheet of that workbook, or else of ``tables.xlsx``.
        header_row: The row of the headers, as Excel numbers it. Rows above it are not read.
        columns: The table's name for a column → its header in the file, or "column F".
        values: A column that the file lacks → its value in every row.
        only: A header in the file → the values of the rows that are read.
        skip_if_blank: Headers in the file. A row that is blank under any of them is not read.
        ignore: Headers of columns that are not read, whatever they are called.
    """

    file: str = ""
    sheet: str = ""
    header_row: Annotated[int, Field(ge=1, le=limits.ROWS)] | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    values: dict[str, str] = Field(default_factory=dict)
    only: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    skip_if_blank: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
