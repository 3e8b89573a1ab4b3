"""The ``proposal`` section: set the study out as an ABCB Proposal for Change."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from betareview.errors import Problem, suggest
from betareview.study.schema import Options
from betareview.study.section import Section

if TYPE_CHECKING:
    from betareview.study.model import Study

HEADINGS = {
    "proposal": "The proposal",
    "problem": "The problem",
    "solution": "How the proposal solves the problem",
    "alternatives": "Alternatives to regulation",
    "affected": "Who is affected, and how",
    "consultation": "Consultation",
}
"""Note → the heading that only its author can write."""


class ProposalOptions(Options):
    """What is proposed.

    Attributes:
        edition: An edition of the review or a calibrated one. By default it is the main
            calibrated edition, or else the last that is not the baseline.
    """

    edition: str = ""


def proposable(study: "Study") -> dict[str, str]:
    """Return each edition that could be proposed → the one it would replace, the default first."""
    from betareview.study.calibration_inputs import scenarios  # it imports the settings

    editions = study.tables["combinations"].names("edition")
    baseline = study.settings.review.baseline or next(iter(editions), "")
    calibrated = scenarios(study) if study.settings.calibration else []
    return {scenario.name: scenario.options.existing for scenario in calibrated} | {
        edition: baseline for edition in reversed(editions) if edition != baseline
    }


def _check(study: "Study") -> Iterator[Problem]:
    if study.settings.proposal is None or not len(study.tables["combinations"]):
        return
    choices, edition = proposable(study), study.settings.proposal.edition
    if not choices:
        cure = "Add a second edition, or a calibration."
        yield Problem("study.yaml", "There is no change to propose.", cure, column="proposal")
    elif edition and edition not in choices:
        fault = f"'{edition}' is neither a calibrated edition nor one that changes the baseline."
        yield Problem("study.yaml", fault, suggest(edition, choices), column="proposal.edition")
    for name, heading in HEADINGS.items():
        if not study.notes.get(name, "").strip():
            fault = f"The Proposal for Change has no text for '{heading}', and the report says so."
            yield Problem(f"notes/{name}.md", fault, "Write this note.", warning=True)


SECTION = Section(required=(), optional=(), check=_check)
