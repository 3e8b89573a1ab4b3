"""The problems of components, which show in reading their formulas and variables."""

from betareview.errors import Problem
from betareview.study.inputs.components import read_components
from betareview.study.model import Study


def check(study: Study) -> list[Problem]:
    """Return every problem of the components' tables and settings."""
    return read_components(study)[1]
