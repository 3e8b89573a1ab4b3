"""What the Snakefile does besides its rules, whether run by ``betareview`` or by hand."""

import atexit
import json
import logging
import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from betareview.errors import InputError
from betareview.resources import library_folder, use_library
from betareview.study.locate import shipped_studies
from betareview.workflow.build_requests import (
    PLAN,
    RECEIPT,
    REQUESTS,
    WORK,
    BuildRequest,
    read_requests,
    write_requests,
)
from betareview.workflow.events import FAILED, LAUNCHED, MARK, Finished, send
from betareview.workflow.jobs import Job
from betareview.workflow.locking import locked
from betareview.workflow.manifest import MAIN_FILES, STORED_LIBRARY
from betareview.workflow.plan import Plan
from betareview.workflow.process import use_one_blas_thread
from betareview.workflow.publishing import recover
from betareview.workflow.software import software
from betareview.workflow.workers import Workers

_SPACE_IN_PYTHON = (
    "Snakemake cannot start cluster jobs from a Python whose path has a space, as {} has. "
    "Install betareview in a folder with none, or build without a cluster."
)


class Session:
    """One run of the Snakefile.

    ``betareview build`` runs it in the work folder, where it has left its requests. By hand, the
    settings ``studies`` and ``out`` give them: by default every shipped study, to reports/.
    """

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        use_one_blas_thread()
        by_hand = Path.cwd().name != WORK or not Path(REQUESTS).is_file()
        self._out = Path(str(config.get("out", "reports")))
        self._work = self._out / WORK if by_hand else Path()
        self._prefix = f"{self._work.as_posix()}/" if by_hand else ""
        if (self._work / STORED_LIBRARY).is_dir():
            use_library((self._work / STORED_LIBRARY).resolve())
        software()  # hashed now, as near as may be to when it was imported
        self._workflow = workflow
        self._workers: Workers | None = None
        self._is_launched = bool(os.environ.pop(LAUNCHED, None))
        if workflow.is_main_process:
            self._start(_names(config.get("studies")) if by_hand else None)
        self.requests = read_requests(self._work)

    def _start(self, studies: list[str] | None) -> None:
        if self._is_launched:
            logger.addHandler(_Reporter())
        else:
            stack = ExitStack()
            stack.enter_context(locked(self._work, logger.warning))
            atexit.register(stack.close)
        if studies is not None:
            try:
                requests = [BuildRequest.of(name, self._out) for name in studies]
            except InputError as error:
                raise WorkflowError(str(error)) from None
            write_requests(self._work, requests)
        for request in read_requests(self._work).values():
            recover(request.report)
            if not request.is_up_to_date():
                request.forget()
        self._workers = Workers(library_folder(), self._workflow.resource_settings.cores or 1)

    def in_work(self, path: str) -> str:
        """Return the pattern of a path in any study's work folder."""
        return f"{self._prefix}{{study}}/{path}"

    def targets(self) -> Iterator[tuple[str, str]]:
        """Yield each path by which a report may be asked for, with its study's wildcard."""
        for slug, request in self.requests.items() if self._prefix else ():
            report = self._out / request.report.name
            for path in (report, *(report / name for name in MAIN_FILES)):
                yield from dict.fromkeys([(path.as_posix(), slug), (str(path), slug)])

    def megabytes(self, study: str) -> int:
        """Return the memory that a study's jobs may need. A dry run asks before there is a plan."""
        plan = self._work / study / PLAN
        return Plan.read(plan).megabytes if plan.is_file() else 0

    def run(self, step: str, wildcards: Any, inputs: Any, outputs: Any, log: Any) -> None:
        """Do a job: in a worker, or here if this process is a cluster's and has no other."""
        if step == "validate" and self._workflow.non_local_exec and " " in sys.executable:
            self._fail(_SPACE_IN_PYTHON.format(sys.executable))
        job = Job(
            step,
            (self._work / wildcards.study).resolve(),
            dict(wildcards.items()),
            {name: _paths(files) for name, files in inputs.items()},
            {name: Path(file).resolve() for name, file in outputs.items()},
            Path(log[0]).resolve(),
        )
        if self._workers is None:
            from betareview.workflow.steps import attempt

            said, failure = attempt(job)
        else:
            said, failure = self._workers.run(job)
        for line in said:
            logger.warning(line)
        if failure:
            self._fail(failure)

    def _fail(self, reason: str) -> None:
        if self._is_launched:
            send(f"{MARK}{FAILED}{json.dumps(reason)}")
        raise WorkflowError(reason)


def _names(given: object) -> list[str]:
    if isinstance(given, list | tuple):
        return list(map(str, given))
    return re.split(r"\s*,\s*", str(given)) if given else shipped_studies()


def _paths(files: Any) -> list[Path]:
    return [Path(file).resolve() for file in ([files] if isinstance(files, str) else files)]


class _Reporter(logging.Handler):
    """Turns Snakemake's log, which covers jobs on a cluster too, into events."""

    def __init__(self) -> None:
        super().__init__()
        self._started: dict[int, tuple[str | None, dict[str, str]]] = {}
        self._finished: tuple[str | None, dict[str, str]] = (None, {})
        self._pieces: dict[tuple[str, str | None], tuple[int, int]] = {}

    def emit(self, record: logging.LogRecord) -> None:
        fields: dict[str, Any] = vars(record)
        match fields.get("event"):
            case "job_info":
                self._start(fields["jobid"], fields["rule_msg"], fields["wildcards"])
            case "job_finished":
                self._finished = self._started.pop(fields["job_id"], (None, {}))
            case "progress":  # follows each finished job
                self._report(*self._finished, fields["done"], fields["total"])

    def _start(self, job: int, message: str | None, wildcards: dict[str, str]) -> None:
        self._started[job] = message, wildcards
        if "piece" in wildcards and (wildcards["study"], message) not in self._pieces:
            files = Plan.read(Path(wildcards["study"], PLAN)).pieces_of(wildcards["table"])
            from_earlier_builds = sum(Path(file).exists() for file in files)
            self._pieces[wildcards["study"], message] = from_earlier_builds, len(files)

    def _report(
        self, message: str | None, wildcards: dict[str, str], done: int, total: int
    ) -> None:
        if not message:
            return
        slug = wildcards["study"]
        piece, pieces = self._pieces.get((slug, message), (0, 1))
        self._pieces[slug, message] = piece + 1, pieces
        name = read_requests(Path())[slug].report.name
        is_last = "key" not in wildcards and Path(slug, RECEIPT).exists()
        with suppress(OSError):
            send(str(Finished(name, message, piece + 1, pieces, done, total, is_last)))
