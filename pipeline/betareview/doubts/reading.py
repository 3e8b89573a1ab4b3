"""How a table is read."""

from betareview.doubts import DoubtKind

COLUMN_IGNORED = DoubtKind(
    "column-ignored",
    "An ignored column looks like one that the table lacks, and whose absence changes the result.",
    "Rename it, or list it under `tables.NAME.ignore`.",
)
ROWS_ABOVE_HEADER = DoubtKind(
    "rows-above-header",
    "Rows above the header look like data. They are taken as titles.",
    "Move them below the header, or give `tables.NAME.header_row`.",
)
ROWS_STRUCK_OUT = DoubtKind(
    "rows-struck-out",
    "Rows of a sheet are struck out. They are not read.",
    "Delete them, or take the line off.",
)
CELLS_HIDDEN = DoubtKind(
    "cells-hidden",
    "A sheet, or rows or columns of it, are hidden or filtered out. They are read like the rest.",
    "Show them, and delete what is not meant.",
)
SUMMARY_ROW = DoubtKind(
    "summary-row",
    "A row seems to sum up others, as a mean or a total does. The doubt says whether it was read.",
    "Delete the row, or give it another name.",
)
MANUAL_CALCULATION = DoubtKind(
    "manual-calculation",
    "A workbook is set to calculate manually, so the stored values of its formulas may be old.",
    "Set Formulas > Calculation Options to Automatic, and save.",
)
