"""The ``components`` section: limit states typed as formulas over basic variables."""

from betareview.study.schema import Section
from betareview.study.sections.components.options import ComponentOptions
from betareview.study.sections.components.tables import CORRELATIONS, FLOOR_LOADS, VARIABLES

__all__ = ["SECTION", "ComponentOptions"]


SECTION = Section(required=(VARIABLES,), optional=(FLOOR_LOADS, CORRELATIONS))
