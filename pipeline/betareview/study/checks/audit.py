"""The problems of the ``published`` table that show before any result is computed."""

from collections.abc import Iterator

from betareview.errors import Problem
from betareview.study.lookup import BadLookup, Lookup
from betareview.study.model import Study


def check(study: Study) -> Iterator[Problem]:
    """Yield a problem for each cell that is not the name of a result."""
    table = study.tables["published"]
    for index, result in enumerate(table.rows["result"]):
        try:
            if result:
                Lookup.parse(result)
        except BadLookup as error:
            yield table.problem(index, "result", error.fault, error.cure)
