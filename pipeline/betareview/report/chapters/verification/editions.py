"""The editions of the NCC, as the chapter names them."""

from dataclasses import dataclass

import pandas as pd

from betareview.report.kit import Results, capital
from betareview.report.rows import Sourced
from betareview.study.inputs.verification import options_of
from betareview.study.model import Study


@dataclass(frozen=True)
class NccCode(Sourced):
    """A row of ``ncc_codes``."""

    code: str
    title: str
    method: str
    requirements: str
    verification: str
    least_cov: float
    largest_cov: float
    allowance: float


def titled(results: Results, name: str) -> pd.DataFrame:
    """Return a result table with the title of each row's code as its ``edition``."""
    titles = results["ncc_codes"].set_index("code")["title"]
    rows = results[name]
    return rows.assign(edition=rows["code"].map(titles).fillna(""))


def labels(study: Study, names: "pd.Series[str]") -> "pd.Series[str]":
    """Give a capital to the method's own terms, and leave the author's as typed."""
    own = {*options_of(study).further_actions, *study.tables["resistances"].names("part")}
    return names.map(lambda name: name if name in own else capital(name))


def group_label(row: "pd.Series[str] | dict[str, str]") -> str:
    """Return the size and mode of a group of tests."""
    return ", ".join(filter(None, (row["size"], row["mode"])))
