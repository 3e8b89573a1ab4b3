"""Per cent signs and units in cells that do not suit the numbers which they meet."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from betareview.errors import Problem
from betareview.study import limits
from betareview.study.reading.grid import Cells, filled
from betareview.study.reading.header_checks import MISREAD
from betareview.study.reading.headers import Header
from betareview.study.reading.layout import Layout
from betareview.study.reading.text import quoted
from betareview.study.reading.units import same_unit
from betareview.study.schema import Dimension, Kind
from betareview.study.table import Table


def _in_per_cent(header: Header, cells: Cells) -> NDArray[np.bool_]:
    if header.unit == "%":
        return filled(cells.text)
    return np.asarray(np.strings.find(cells.text, "%") >= 0)


def unit_problems(layout: Layout, table: Table) -> Iterator[Problem]:
    """Yield a problem for each cell whose per cent sign or unit contradicts its column or row."""

    def refused(
        rows: NDArray[np.bool_], header: Header, cells: Cells, fault: str, cure: str
    ) -> Iterator[Problem]:
        for index in np.flatnonzero(rows)[: limits.ROWS_NAMED]:
            said, row = f"{quoted(cells.text[index])} {fault}.", int(layout.numbers[index])
            yield Problem(table.file, said, cure, row, header.typed, correction=MISREAD)

    numeric = [(h, cells) for h, cells in layout.columns if h.column.kind is Kind.NUMBER]
    for header, cells in numeric:
        column = header.column
        if header.unit != "%" and (column.dimension is Dimension.NONE or column.units):
            fault, cure = f"is in per cent, which {column.name} cannot be", "Type the number alone."
            yield from refused(_in_per_cent(header, cells), header, cells, fault, cure)

    alike = [
        (header, cells, _in_per_cent(header, cells))
        for header, cells in numeric
        if header.column.dimension is Dimension.ANY
        and (header.is_action or header.column.name in table.spec.same_unit)
    ]
    if (
        any(header.unit != "%" and per_cent.any() for header, _, per_cent in alike)
        or table.spec.sample
    ):
        plain = [
            np.nan_to_num(table.whole[h.column.name]).astype(bool) & ~own for h, _, own in alike
        ]
        for header, cells, per_cent in alike:
            fault = "is in per cent, but the numbers beside it are not"
            cure = "Give them in one unit." + " A per cent of the mean goes under cov." * (
                "sd" in table.rows
            )
            mixed = per_cent & np.any(plain, axis=0) & (header.unit != "%")
            if table.spec.sample and len(alike) == 1:
                fault, cure = (
                    "is in per cent, so it is no strength",
                    "If it is test ÷ predicted, head the column 'ratio'.",
                )
                mixed = per_cent & (np.cumsum(per_cent) == 1)
            yield from refused(mixed, header, cells, fault, cure)

    stated = [(h, cells) for h, cells in layout.columns if h.column.name == "unit"]
    for unit in [header.unit for header, _, _ in alike if header.unit][:1]:
        for header, cells in stated:
            other = [own for own in table.names("unit") if not same_unit(own, unit)]
            fault, cure = f"is not the {unit} of the header", "Take the unit off the header."
            yield from refused(
                table.rows["unit"].isin(other).to_numpy(), header, cells, fault, cure
            )
