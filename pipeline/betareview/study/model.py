"""A study: everything that a report follows from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from betareview.errors import Problem
from betareview.study.settings import Settings
from betareview.study.table import Table

ANALYSES = (
    "review",
    "explanation",
    "risk",
    "calibration",
    "proposal",
    "action_models",
    "verification",
    "components",
    "audit",
)
"""In the order of the report. Each names a module of ``study.sections``, ``study.checks``,
``analyses`` and ``report.chapters``, and a chapter template. An analysis may use the results of
earlier ones."""


@dataclass(frozen=True)
class Study:
    """A validated study.

    Attributes:
        name: The name of its folder.
        settings: Its ``study.yaml``.
        tables: Every table its analyses may read, with the library's rows among them.
        notes: The author's prose: the stem of each file in ``notes/`` → its Markdown.
        files: The bytes of each file that was read, by its relative path with forward slashes.
        warnings: Doubts that do not stop it from being computed.
    """

    name: str
    settings: Settings
    tables: Mapping[str, Table]
    notes: Mapping[str, str] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()

    @property
    def analyses(self) -> tuple[str, ...]:
        """The analyses that are turned on, in the order of the report."""
        audited = len(self.tables.get("published", ())) > 0
        on = {*self.settings.sections, *(["audit"] if audited else [])}
        return tuple(name for name in ANALYSES if name in on)
