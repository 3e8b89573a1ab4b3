"""The contents of ``study.yaml``."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from betareview.errors import Problem
from betareview.study.locate import SETTINGS_FILE
from betareview.study.schema import Options
from betareview.study.sections.action_models import ActionModelOptions
from betareview.study.sections.calibration import CalibrationOptions
from betareview.study.sections.components import ComponentOptions
from betareview.study.sections.doubts import Acceptance
from betareview.study.sections.proposal import ProposalOptions
from betareview.study.sections.review import ReviewOptions
from betareview.study.sections.risk import RiskOptions
from betareview.study.sections.tables import TableOptions
from betareview.study.sections.verification import VerificationOptions

FORMAT = 1


@dataclass(frozen=True)
class Analysis:
    """Marks a field of ``Settings`` as the section that turns on the analysis of its name.

    That is all the registration an analysis needs. Its name is also that of its modules in
    ``study.sections``, ``study.checks``, ``analyses`` and ``report.chapters``, and of its template.

    Attributes:
        builds_on: Another section, which this one turns on and whose tables it uses.
        brings: Further analyses that have no section of their own, and follow this one.
    """

    builds_on: str = ""
    brings: tuple[str, ...] = ()


_ON_A_REVIEW = Analysis(builds_on="review")


class ReportOptions(Options):
    """The title block, who signs, and a firm's own look. Whatever is not given is left out.

    Attributes:
        reference: The job's or the report's number.
        revision: A build of another revision keeps the earlier report.
        date: Printed as typed. The clock is never read.
        author: In the title block, and in a submission's signature block.
        client: In the title block.
        author_registration: For the signature block.
        checker: Likewise.
        checker_registration: Likewise.
        checker_date: Likewise.
        logo: A PNG or JPEG file, fitted to 5 cm by 1.5 cm.
        styles: A .docx or .dotx file with the firm's styles.
    """

    reference: str = ""
    revision: str = ""
    date: str = ""
    author: str = ""
    client: str = ""
    author_registration: str = ""
    checker: str = ""
    checker_registration: str = ""
    checker_date: str = ""
    logo: str = ""
    styles: str = ""


class LibraryOptions(Options):
    """What the study takes from the shipped library.

    Attributes:
        editions: Editions whose combinations and factors are used.
        actions: The study's name for an action → the library's name for its model.
        resistances: The study's name for a resistance → the library's name for its model.
    """

    editions: tuple[str, ...] = ()
    actions: dict[str, str] = Field(default_factory=dict)
    resistances: dict[str, str] = Field(default_factory=dict)


class Settings(Options):
    """Each section that is present, even if empty, turns on one analysis.

    Their order is that of the report, and an analysis may use the results of earlier ones.
    """

    format: Annotated[int, Field(ge=1, le=FORMAT)]
    title: Annotated[str, Field(min_length=1)]
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 2394
    report: ReportOptions = Field(default_factory=ReportOptions)
    library: LibraryOptions = Field(default_factory=LibraryOptions)
    tables: dict[str, TableOptions] = Field(default_factory=dict)
    accept: tuple[Acceptance, ...] = ()
    review: Annotated[ReviewOptions, Analysis(brings=("explanation",))] = Field(
        default_factory=ReviewOptions
    )
    risk: Annotated[RiskOptions | None, _ON_A_REVIEW] = None
    calibration: Annotated[CalibrationOptions | None, _ON_A_REVIEW] = None
    proposal: Annotated[ProposalOptions | None, _ON_A_REVIEW] = None
    action_models: Annotated[dict[str, ActionModelOptions], Analysis()] = Field(
        default_factory=dict
    )
    verification: Annotated[VerificationOptions | None, Analysis()] = None
    components: Annotated[dict[str, ComponentOptions], Analysis()] = Field(default_factory=dict)

    @property
    def sections(self) -> frozenset[str]:
        """The analyses these settings turn on."""
        return analyses_of(self.model_fields_set)


SECTIONS = {
    name: mark
    for name, field in Settings.model_fields.items()
    for mark in field.metadata
    if isinstance(mark, Analysis)
}
SECTION_OF = {
    analysis: section for section, mark in SECTIONS.items() for analysis in (section, *mark.brings)
}
"""Each analysis that a section turns on → that section."""
WITHOUT_SECTION = ("doubts", "audit")
"""Every study has its doubts, and the table ``published`` turns on the audit."""
ANALYSES = (*SECTION_OF, *WITHOUT_SECTION)


def analyses_of(named: Iterable[str]) -> frozenset[str]:
    """Return the analyses that these sections turn on."""
    given = SECTIONS.keys() & named
    given |= {SECTIONS[name].builds_on for name in given}
    return frozenset(analysis for analysis, section in SECTION_OF.items() if section in given)


def foundations_of(analysis: str) -> set[str]:
    """Return an analysis with the sections whose tables it uses."""
    section = SECTION_OF.get(analysis)
    return {analysis, section, SECTIONS[section].builds_on} - {""} if section else {analysis}


def setting_problem(setting: str, fault: str, cure: str, *, warning: bool = False) -> Problem:
    """Return a problem located at a setting's dotted name. Loading adds its line."""
    return Problem(SETTINGS_FILE, fault, cure, column=setting, warning=warning)
