"""A small verification study."""

from support.results import results_of
from support.studies import write_study

TABLES = {
    "products": "product,resistance\nAnchor,R",
    "resistances": "resistance,distribution,bias,cov\nR,lognormal,1.10,0.14",
}


def write_verification(folder, options="", more="", **tables):
    """Write a study of one product. ``options`` are the section's settings, on one line."""
    settings = f"format: 1\ntitle: A product\nverification: {{{options}}}\n{more}"
    return write_study(folder, settings, **(TABLES | tables))


def verify(folder, options="", more="", **tables):
    return results_of(write_verification(folder, options, more, **tables))


def model(bias, cov):
    return f"resistance,distribution,bias,cov\nR,lognormal,{bias},{cov}"


def series_of(values, predicted=""):
    """Return a ``tests`` table for the resistance R."""
    return "resistance,measured,predicted\n" + "\n".join(f"R,{x},{predicted}" for x in values)
