"""The contents of ``study.yaml``."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import Field

from betareview.errors import Problem
from betareview.study.locate import SETTINGS_FILE
from betareview.study.schema import Options
from betareview.study.sections.action_models import ActionModelOptions
from betareview.study.sections.calibration import CalibrationOptions
from betareview.study.sections.components import ComponentOptions
from betareview.study.sections.proposal import ProposalOptions
from betareview.study.sections.review import ReviewOptions
from betareview.study.sections.risk import RiskOptions
from betareview.study.sections.verification import VerificationOptions

FORMAT = 1
ON_A_REVIEW = ("risk", "calibration", "proposal")
SECTIONS = ("review", *ON_A_REVIEW, "action_models", "verification", "components")


class ReportOptions(Options):
    """The title block, and a firm's own look. Whatever is not given is left out."""

    reference: str = ""
    revision: str = ""
    date: str = ""
    author: str = ""
    client: str = ""
    logo: str = ""
    styles: str = ""


class LibraryOptions(Options):
    """What the study takes from the shipped library.

    Attributes:
        editions: Editions whose combinations and factors are used.
        actions: The study's name for an action → the library's name for its model.
    """

    editions: tuple[str, ...] = ()
    actions: dict[str, str] = Field(default_factory=dict)


class Settings(Options):
    """Each section that is present, even if empty, turns on one analysis."""

    format: Annotated[int, Field(ge=1, le=FORMAT)]
    title: Annotated[str, Field(min_length=1)]
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 2394
    report: ReportOptions = Field(default_factory=ReportOptions)
    library: LibraryOptions = Field(default_factory=LibraryOptions)
    review: ReviewOptions = Field(default_factory=ReviewOptions)
    risk: RiskOptions | None = None
    calibration: CalibrationOptions | None = None
    proposal: ProposalOptions | None = None
    action_models: dict[str, ActionModelOptions] = Field(default_factory=dict)
    verification: VerificationOptions | None = None
    components: dict[str, ComponentOptions] = Field(default_factory=dict)

    @property
    def sections(self) -> frozenset[str]:
        """The analyses these settings turn on."""
        return analyses_of(self.model_fields_set)


def analyses_of(named: Iterable[str]) -> frozenset[str]:
    """Return the analyses that these sections turn on. Some build on a review."""
    given = frozenset(named).intersection(SECTIONS)
    builds_on_review = given & {"review", *ON_A_REVIEW}
    return given | {"review", "explanation"} if builds_on_review else given


def setting_problem(setting: str, fault: str, cure: str, *, warning: bool = False) -> Problem:
    """Return a problem located at a setting's dotted name. Loading adds its line."""
    return Problem(SETTINGS_FILE, fault, cure, column=setting, warning=warning)
