"""One job of the workflow, in plain values that can be sent to another process."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from betareview.workflow.build_requests import PLAN
from betareview.workflow.plan import Plan


@dataclass(frozen=True)
class Job:
    """One job. Every path is absolute.

    Attributes:
        step: The function of ``steps`` that does it.
        folder: The study's work folder.
        wildcards: As the Snakefile names them; likewise ``inputs`` and ``outputs``.
    """

    step: str
    folder: Path
    wildcards: Mapping[str, str]
    inputs: Mapping[str, list[Path]]
    outputs: Mapping[str, Path]
    log: Path

    @property
    def plan(self) -> Plan:
        return Plan.read(self.folder / PLAN)

    def input(self, name: str) -> Path:
        [path] = self.inputs[name]
        return path
