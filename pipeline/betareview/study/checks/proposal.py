"""The problems of a Proposal for Change."""

from collections.abc import Iterator

from betareview.errors import Problem, suggest
from betareview.study.inputs.proposal import proposable
from betareview.study.model import Study
from betareview.study.sections.proposal import HEADINGS
from betareview.study.settings import setting_problem


def check(study: Study) -> Iterator[Problem]:
    """Yield a problem if there is nothing to propose, and a warning for each missing note."""
    if study.settings.proposal is None or not len(study.tables["combinations"]):
        return
    choices, edition = proposable(study), study.settings.proposal.edition
    if not choices:
        cure = "Add a second edition, or a calibration."
        yield setting_problem("proposal", "There is no change to propose.", cure)
    elif edition and edition not in choices:
        fault = f"'{edition}' is neither a calibrated edition nor one that changes the baseline."
        yield setting_problem("proposal.edition", fault, suggest(edition, choices))
    for name, heading in HEADINGS.items():
        if not study.notes.get(name, "").strip():
            fault = f"The Proposal for Change has no text for '{heading}', and the report says so."
            yield Problem(f"notes/{name}.md", fault, "Write this note.", warning=True)
