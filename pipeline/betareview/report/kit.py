"""Everything that a chapter's module imports.

A chapter is a module of ``report.chapters`` with ``facts(study, results)``, the variables of its
template, and optionally ``charts(study, results)`` and ``verdicts(study, results)``.
"""

from collections.abc import Mapping

import pandas as pd

from betareview.report.charts import TARGET, Chart, bar_style, legend, series, wrap
from betareview.report.formats import (
    MISSING,
    beta,
    fixed,
    number,
    percent,
    probability,
    short_percent,
    signed,
    signed_percent,
    significant,
    target,
    yes_no,
)
from betareview.report.tables import PrintedColumn, side_by_side
from betareview.report.text import (
    capital,
    code,
    count,
    join,
    maths,
    md,
    names,
    out_of,
    plural,
    provenance,
    quoted,
    sentence,
)

Results = Mapping[str, pd.DataFrame]
col = PrintedColumn

__all__ = [
    "MISSING",
    "TARGET",
    "Chart",
    "PrintedColumn",
    "Results",
    "bar_style",
    "beta",
    "capital",
    "code",
    "col",
    "count",
    "fixed",
    "join",
    "legend",
    "maths",
    "md",
    "names",
    "number",
    "out_of",
    "percent",
    "plural",
    "probability",
    "provenance",
    "quoted",
    "sentence",
    "series",
    "short_percent",
    "side_by_side",
    "signed",
    "signed_percent",
    "significant",
    "target",
    "wrap",
    "yes_no",
]
