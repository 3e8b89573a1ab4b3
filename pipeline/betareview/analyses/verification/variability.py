"""Which of B1V1(3)'s sources of variability each resistance model covers."""

import re
from collections.abc import Iterator
from typing import get_args

import pandas as pd

from betareview.analyses.results import Results
from betareview.analyses.verification.groups import all_series
from betareview.analyses.verification.resistances import resistances, simulated_formulas
from betareview.study.inputs.verification import options_of, resistance_options
from betareview.study.sections.verification import Variability

# How the words of a part's name, or of a variable's description, begin. The first that fits wins.
_CUES = {
    "time": r"time|duration|creep|ageing|aging|long.term|sustained|degrad|corros|durab",
    "modelling": r"model|professional|analysis|test|predict|theta|θ",
    "fabrication": r"fabricat|construct|geometr|dimension|thick|depth|width|area|section|"
    r"diameter|length|workman|install|embed|toleran|cover",
    "material": r"material|yield|strength|tensile|modulus|density",
}
_BY_TESTS = {True: ("modelling",), False: ("material", "fabrication", "modelling")}


def _suggested(words: str) -> str:
    fits = (source for source, cues in _CUES.items() if re.search(rf"\b({cues})", words, re.I))
    return next(fits, "")


def _evidence(results: Results, name: str) -> Iterator[tuple[str, str, str]]:
    """Yield a source of variability, how it is known to be covered, and by what."""
    for source, words in resistance_options(results.study, name).covers.items():
        yield source, "author", words
    by_code = (
        results.shared(resistances)[code].get(name) for code in options_of(results.study).codes
    )
    for part in dict.fromkeys(part.name for own in by_code if own for part in own[0].tabled):
        yield _suggested(part), "name", part
    if formula := results.shared(simulated_formulas).get(name):
        for symbol, variable in formula.variables.items():
            if variable.spread:
                yield _suggested(variable.description), "name", symbol
    if series := results.shared(all_series).get(name):
        yield from ((source, "tests", "") for source in _BY_TESTS[series.counted[0].is_ratio])


def variability(results: Results) -> pd.DataFrame:
    """Return, for the resistance of each product, what covers each source, if anything does."""
    rows = []
    for name in results.study.tables["products"].names("resistance"):
        evidence = list(_evidence(results, name))
        for source in get_args(Variability):
            own = [(basis, by) for covered, basis, by in evidence if covered == source]
            basis = own[0][0] if own else ""
            by = "; ".join(by for other, by in own if other == basis)
            row = {"variability": source, "covered": bool(own), "basis": basis, "covered_by": by}
            rows.append({"resistance": name, **row})
    return results.table("product_variability").frame(rows)
