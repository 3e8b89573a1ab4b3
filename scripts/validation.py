"""Write docs/validation.md from the audits of the shipped studies."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from betareview.analyses.results import Results
from betareview.report.chapters import audit
from betareview.study.load import load_study
from betareview.study.locate import shipped_studies
from betareview.study.model import Study

PAGE = Path(__file__).resolve().parents[1] / "docs" / "validation.md"

INTRODUCTION = """\
# Validation

Each figure printed in the sources, against the one that betareview computes from the source's
inputs. Nothing is tuned to match: where the two differ, the note gives the reason.
`python scripts/validation.py` writes this page from the shipped studies' `audit` tables, and a test
holds it current.

Beyond these figures, the tests check FORM against OpenTURNS, the distributions against SciPy, and
the other methods against closed forms and quadrature.
"""


def page(audits: Mapping[str, tuple[Study, pd.DataFrame]]) -> str:
    """Return the page, given each study and its ``audit`` table."""
    summary = ["| Study | Figures | Reproduce |", "|---|--:|--:|"]
    sections = []
    for name, (study, table) in audits.items():
        summary.append(f"| [`{name}`](#{name}) | {len(table)} | {table['agrees'].sum()} |")
        rows = audit.facts(study, {"audit": table})["rows"]
        sections.append(_section(name, study.settings.title, rows))
    return "\n".join([INTRODUCTION, *summary, *sections]) + "\n"


def _section(name: str, title: str, rows: pd.DataFrame) -> str:
    notes = [note for note in rows["note"].unique() if note]
    lines = [
        f"\n## {name}\n",
        f"{title}. Printed in: {'; '.join(rows['source'].unique())}.\n",
        "| Quantity | Printed | Computed | Agrees | Note |",
        "|---|--:|--:|---|--:|",
    ]
    for row in rows.to_dict("records"):
        verdict = "yes" if row["agrees"] else "**no**"
        note = notes.index(row["note"]) + 1 if row["note"] else ""
        lines.append(
            f"| {row['quantity']} | {row['printed']} | {row['computed']} | {verdict} | {note} |"
        )
    numbered = [f"{number}. {note}" for number, note in enumerate(notes, 1)]
    return "\n".join([*lines, "", *numbered] if notes else lines)


def audited_studies() -> dict[str, Study]:
    """Return the shipped studies that have printed figures."""
    studies = {name: load_study(name) for name in shipped_studies()}
    return {name: study for name, study in studies.items() if "audit" in study.analyses}


if __name__ == "__main__":
    audits = {name: (study, Results(study)["audit"]) for name, study in audited_studies().items()}
    PAGE.write_text(page(audits), encoding="utf-8", newline="\n")
