"""A study of one component, called C."""

from textwrap import dedent

import yaml

from support.results import results_of
from support.studies import write_study

HEADER = "variable,distribution,mean,sd"
MARGIN = "R,normal,10,1\nS,normal,5,1"


def write_component(
    folder, limit_state="R - S", rows=MARGIN, header=HEADER, tables=None, **options
):
    """Write the study. Each of ``tables`` is CSV text without its column of components."""
    component = {"limit_state": limit_state, **options}
    settings = {"format": 1, "title": "A component", "components": {"C": component}}
    texts = {"variables": f"{header}\n{dedent(rows).strip()}", **(tables or {})}
    owned = {name: "component," + "\nC,".join(text.splitlines()) for name, text in texts.items()}
    return write_study(folder, yaml.safe_dump(settings, sort_keys=False), **owned)


def solve_component(folder, *arguments, **options):
    """Write the study, and return its results."""
    return results_of(write_component(folder, *arguments, **options))
