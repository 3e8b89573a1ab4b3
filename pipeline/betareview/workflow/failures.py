"""Why a job failed, carried from wherever it ran to whoever asked for the build."""

import errno
import re
import traceback
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from betareview.errors import InputError, Problem
from betareview.workflow.files import as_json, read_json, write_file

LOGS = "logs"
OUT_OF_MEMORY = "Close other programs, split the study, or run one job at a time with -- --cores 1."

_NO_ROOM = "The disk is full{}. Free some space, or choose another disk with --out."
_NOT_WRITABLE = "Permission is refused{}. Choose a folder that you may write in, with --out."
_TOO_LONG = "A path is too long{}. Choose a shorter one with --out, or shorten the study's name."
_NO_MEMORY = f"There is not enough memory. {OUT_OF_MEMORY}"
_CAUSES = {
    **dict.fromkeys((errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)), _NO_ROOM),
    **dict.fromkeys((errno.EACCES, errno.EPERM, errno.EROFS), _NOT_WRITABLE),
    errno.ENAMETOOLONG: _TOO_LONG,
    errno.ENOMEM: _NO_MEMORY,
}
_LONGEST_ON_WINDOWS = 259  # beyond it, Windows says that the path is not there
_IN_A_LOG = re.compile(r"\[Errno (\d+)\][^:\n]*(?:: '(.*?)')?")
_MEMORY_IN_A_LOG = re.compile(
    r"MemoryError|failed to map segment|can't start new thread|[Mm]emory allocation|out of memory"
)


class BuildError(RuntimeError):
    """A build failed, though not through bad input. The last good report is as it was."""


def _for_errno(number: int | None, path: object) -> str:
    if number == errno.ENOENT and len(str(path)) > _LONGEST_ON_WINDOWS:
        number = errno.ENAMETOOLONG
    return _CAUSES.get(number or 0, "").format(f" ({path})" if path else "")


def cause_of(error: BaseException) -> str:
    """Return the cause and cure of a failure of the machine; blank if it is no such failure."""
    if isinstance(error, OSError):
        return _for_errno(error.errno, error.filename) or str(error)
    if isinstance(error, BuildError):
        return str(error)
    return _NO_MEMORY if isinstance(error, MemoryError) else cause_in(str(error))


def cause_in(log: str) -> str:
    """Return the same, from what another program printed."""
    causes = (_for_errno(int(found[1]), found[2]) for found in _IN_A_LOG.finditer(log))
    return next(filter(None, causes), _NO_MEMORY if _MEMORY_IN_A_LOG.search(log) else "")


def record_failure(error: Exception, log: Path) -> str:
    """Write a failed job's log and a record of why beside it, if the disk allows. Return why."""
    record: dict[str, object]
    if isinstance(error, InputError):
        reason, record = str(error), {"problems": [asdict(problem) for problem in error.problems]}
    else:
        summary = f"{type(error).__name__}: {error}".strip().splitlines()[0]
        reason = cause_of(error) or f"betareview failed ({summary}). The details are in {log}."
        record = {"message": reason}
    with suppress(OSError):
        write_file(log.with_suffix(".json"), as_json(record))
        details = "".join(traceback.format_exception(error))
        write_file(log, details.encode(errors="backslashreplace"))
    return reason


def failure_in(work: Path) -> InputError | BuildError | None:
    """Return what went wrong in the jobs of one study. Bad input comes before any other fault."""
    records = [read_json(path) for path in sorted((work / LOGS).glob("*.json"))]
    problems = [Problem(**fields) for record in records for fields in record.get("problems", ())]
    if problems:
        return InputError(dict.fromkeys(problems))
    return BuildError(records[0]["message"]) if records else None
