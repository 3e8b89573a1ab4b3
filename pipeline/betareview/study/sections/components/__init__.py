"""The ``components`` section: limit states typed as formulas over basic variables."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from betareview.errors import Problem
from betareview.study.section import Section
from betareview.study.sections.components.options import ComponentOptions
from betareview.study.sections.components.tables import CORRELATIONS, FLOOR_LOADS, VARIABLES

if TYPE_CHECKING:
    from betareview.study.model import Study

__all__ = ["SECTION", "ComponentOptions"]


def _check(study: "Study") -> Iterable[Problem]:
    # Imported here so that a study with no components does not load their solvers.
    from betareview.study.components import read_components

    return read_components(study)[1]


SECTION = Section(required=(VARIABLES,), optional=(FLOOR_LOADS, CORRELATIONS), check=_check)
