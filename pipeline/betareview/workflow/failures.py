"""Why a job failed, carried from wherever it ran to whoever asked for the build."""

import time
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from betareview.errors import InputError, Problem
from betareview.workflow.files import as_json, read_json, write_file

LOGS = "logs"


class BuildError(RuntimeError):
    """A build failed, though not through bad input. The last good report is as it was."""


@contextmanager
def logged(logs: Sequence[str]) -> Iterator[None]:
    """Write a job's log and, if it fails, a record of why beside it."""
    log, start = Path(logs[0]), time.perf_counter()
    try:
        yield
    except Exception as error:
        write_file(log, traceback.format_exc().encode(errors="backslashreplace"))
        write_file(log.with_suffix(".json"), as_json(_record(error, log)))
        raise
    write_file(log, f"Done in {time.perf_counter() - start:.2f} s.\n".encode())


def failure_in(work: Path) -> InputError | BuildError | None:
    """Return what went wrong in the jobs of one study. Bad input comes before any other fault."""
    records = [read_json(path) for path in sorted((work / LOGS).glob("*.json"))]
    problems = [Problem(**fields) for record in records for fields in record.get("problems", ())]
    if problems:
        return InputError(dict.fromkeys(problems))
    return BuildError(records[0]["message"]) if records else None


def _record(error: Exception, log: Path) -> dict[str, object]:
    if isinstance(error, InputError):
        return {"problems": [asdict(problem) for problem in error.problems]}
    if isinstance(error, BuildError | OSError):
        return {"message": str(error)}
    summary = f"{type(error).__name__}: {error}".strip().splitlines()[0]
    return {"message": f"betareview failed ({summary}). The details are in {log.resolve()}."}
