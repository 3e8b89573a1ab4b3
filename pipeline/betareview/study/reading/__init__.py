"""Files as engineers save them → settings, notes and typed tables.

A CSV file or a sheet first becomes a ``Grid`` of cells as they were typed. One path then leads from
any grid to a ``Table``, driven by its ``TableSpec``.
"""

from betareview.study.reading.tables import empty_table, read_table

__all__ = ["empty_table", "read_table"]
