"""The ``proposal`` section: set the study out as an ABCB Proposal for Change."""

from betareview.study.schema import Options, Section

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


SECTION = Section()
