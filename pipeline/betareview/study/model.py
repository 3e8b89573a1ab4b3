"""A study: everything that a report follows from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from betareview.errors import Problem
from betareview.study.settings import ANALYSES, Settings
from betareview.study.table import Table


@dataclass(frozen=True)
class Study:
    """A validated study.

    Attributes:
        name: The name of its folder.
        settings: Its ``study.yaml``.
        tables: Every table its analyses may read, with the library's rows among them.
        notes: The author's prose: the stem of each file in ``notes/`` → its Markdown.
        files: The bytes of each file that was read, by its relative path with forward slashes.
        warnings: Problems that do not stop it from being computed, other than its doubts.
        cautions: Those of the warnings that concern its content, not how its files are laid out.
        doubts: The doubts that reading and checking it raised. The analyses add theirs.
        filtered: Each table whose settings leave rows of its file unread → how many.
    """

    name: str
    settings: Settings
    tables: Mapping[str, Table]
    notes: Mapping[str, str] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()
    cautions: tuple[Problem, ...] = ()
    doubts: tuple[Problem, ...] = ()
    filtered: Mapping[str, int] = field(default_factory=dict)

    @property
    def analyses(self) -> tuple[str, ...]:
        """The analyses that are turned on, in the order of the report."""
        audited = len(self.tables.get("published", ())) > 0
        on = {*self.settings.sections, "doubts", *(["audit"] if audited else [])}
        return tuple(name for name in ANALYSES if name in on)
