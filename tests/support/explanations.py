"""A review with uplift and two variable actions, and ways to change one of its editions."""

import io
from textwrap import dedent

import pandas as pd

from support.results import results_of
from support.studies import write_study

MIXED = {
    "actions": """
        action,kind,distribution,bias,cov,point_in_time_bias,point_in_time_cov
        G,permanent,normal,1.05,0.10,,
        Q,variable,gumbel,0.60,0.35,0.25,0.60
        W,variable,gumbel,0.80,0.25,0.10,0.50
    """,
    "resistances": """
        resistance,distribution,bias,cov
        Steel,lognormal,1.15,0.15
    """,
    "combinations": """
        edition,combination,G,Q,W
        Code,Permanent,1.35,0,0
        Code,Gravity,1.2,1.5,0
        Code,Wind,1.2,0.4,1.0
        Code,Uplift,0.9,0,1.0
    """,
    "capacity_factors": "edition,resistance,phi\nCode,Steel,0.9",
    "situations": """
        situation,resistance,G,Q,W,target
        Heavy,Steel,10,0.5,0,3.8
        Frame,Steel,5,3,6,3.3
        Roof,Steel,-5,0,10,3.0
        Light,Steel,2,3,0,2.0
    """,
}


def settings(method="lognormal", more=""):
    return f"format: 1\ntitle: A review\nreview:\n  methods: [{method}]\n{more}"


def review(folder, method="lognormal", more="", **tables):
    """Return the results of the mixed review, with any table replaced."""
    return results_of(write_study(folder, settings(method, more), **(MIXED | tables)))


def frame(text):
    return pd.read_csv(io.StringIO(dedent(text).strip()))


def csv(table):
    return table.to_csv(index=False, lineterminator="\n")


def beta_of(results, situation, edition=None):
    rows = results["beta"]
    rows = rows[(rows["situation"] == situation) & (rows["edition"] == (edition or "Code"))]
    return rows["beta"].item()
