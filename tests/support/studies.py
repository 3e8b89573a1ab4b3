"""Small studies, written as a user would write them."""

from textwrap import dedent

SETTINGS = """
format: 1
title: Footings under two load standards
review:
  baseline: Old
  methods: [lognormal]
"""

REVIEW_TABLES = {
    "actions": """
        action,kind,distribution,bias,cov
        G,permanent,normal,1.05,0.10
        Q,variable,gumbel,0.60,0.35
    """,
    "resistances": """
        resistance,distribution,bias,cov
        Concrete,lognormal,1.15,0.15
    """,
    "combinations": """
        edition,combination,G,Q
        Old,Gravity,1.25,1.5
        New,Permanent,1.35,
        New,Gravity,1.2,1.5
    """,
    "capacity_factors": """
        edition,resistance,phi
        Old,Concrete,0.8
        New,Concrete,0.85
    """,
    "situations": """
        situation,resistance,G,Q,target
        Heavy,Concrete,10,0.5,3.8
        Light,Concrete,2,3,3.1
    """,
}


def write_study(folder, settings, **tables):
    """Write ``study.yaml`` and a CSV file for each table that is not None; return the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    files = {"study.yaml": settings} | {f"{name}.csv": text for name, text in tables.items()}
    for name, text in files.items():
        if text is not None:
            (folder / name).write_text(dedent(text).strip() + "\n", encoding="utf-8", newline="\n")
    return folder


def write_review(folder, settings=SETTINGS, **tables):
    """Write a review of two editions and two situations, with any table replaced."""
    return write_study(folder, settings, **(REVIEW_TABLES | tables))
