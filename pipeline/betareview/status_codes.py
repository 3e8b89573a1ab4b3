"""A result's status: a sentence for people, which carries a code for programs.

The module that gives a status declares it. A result table has the sentence in ``status`` and the
code in ``status_code``, and whatever reads that table goes by the code.
"""

from collections.abc import Iterable
from typing import Self

import numpy as np
from numpy.typing import NDArray

_UNDECLARED = "other"
_declared: dict[str, "Status"] = {}


class Status(str):
    """A sentence with the code of each reason that it gives. It compares as its sentence."""

    codes: tuple[str, ...]

    def __new__(cls, sentence: str, *codes: str) -> Self:
        """Return the sentence, with its codes."""
        status = super().__new__(cls, sentence)
        status.codes = codes
        return status


def declare(code: str, sentence: str) -> Status:
    """Return a status whose sentence is always the same.

    It keeps its code even where NumPy turns it into plain text, as ``full`` and ``where`` do. One
    that quotes a figure is made by ``Status(sentence, code)``, and belongs in an array of objects.
    """
    return _declared.setdefault(sentence, Status(sentence, code))


OK = declare("ok", "ok")


def codes_of(status: str) -> tuple[str, ...]:
    """Return the code of each reason in a status."""
    known = status if isinstance(status, Status) else _declared.get(status)
    return (_UNDECLARED,) if known is None else known.codes


def joined(*statuses: str) -> str:
    """Return one status that gives every reason, or ``OK`` if there is none."""
    reasons = list(dict.fromkeys(status for status in statuses if status != OK))
    codes = dict.fromkeys(code for reason in reasons for code in codes_of(reason))
    return Status("; ".join(reasons), *codes) if reasons else OK


def code_cell(status: str) -> str:
    """Return the cell of ``status_code`` that goes with a status."""
    return " ".join(codes_of(status))


def code_column(statuses: Iterable[str]) -> NDArray[np.object_]:
    """Return the column ``status_code`` for some statuses."""
    listed = list(statuses)
    cells = {status: code_cell(status) for status in dict.fromkeys(listed)}
    return np.array(list(map(cells.__getitem__, listed)), dtype=object)


def restored(sentences: Iterable[str], cells: Iterable[str]) -> NDArray[np.object_]:
    """Return the statuses of a table again, from its ``status`` and ``status_code``."""
    pairs = list(zip(sentences, cells, strict=True))
    statuses = {pair: Status(pair[0], *pair[1].split()) for pair in set(pairs)}
    return np.fromiter(map(statuses.__getitem__, pairs), object, len(pairs))
