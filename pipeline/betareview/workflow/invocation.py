"""Running Snakemake in a process of its own, since it takes over the folder and the signals."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from betareview.errors import InputError, Problem
from betareview.resources import SNAKEFILE
from betareview.workflow.events import FAILED, LAUNCHED, MARK, Finished, Listener
from betareview.workflow.failures import BuildError, cause_in
from betareview.workflow.files import cache_folder

_PROFILE = SNAKEFILE.parent / "profiles" / "default"
_LOG = "snakemake.log"
_LINES_QUOTED = 12
_SECONDS_TO_STOP = 10
_WRITE_TO_A_PATH = ("--report", "--report-html-path", "--archive")
_KILLED = -9
# What the workflow's profile gives where the user has set nothing. To read the profile, Snakemake
# would parse its options twice and import NumPy, which adds a twentieth to a short build.
PLAIN_OPTIONS = (
    "--workflow-profile=none",
    "--cores=all",
    "--keep-going",
    "--scheduler=greedy",
    "--force-use-threads",
    "--nolock",
    "--rerun-incomplete",
    "--rerun-triggers=mtime",
    "--drop-metadata",
)
# Under its usual limit of 100 jobs a second, each finished job leaves Snakemake's scheduler one
# more wake-up in every later second. A local build needs no limit.
_NO_RATE_LIMIT = "--max-jobs-per-timespan=1000000/1h"


def run_snakemake(work: Path, options: Sequence[str], listener: Listener) -> BuildError | None:
    """Run the workflow on the requests in a work folder. Return why it failed, if it did.

    Raises:
        InputError: If Snakemake refuses the options.
    """
    command = [sys.executable, "-P", "-m", "betareview.workflow.runner"]
    command += [f"--snakefile={SNAKEFILE}", f"--directory={work}"]
    if options:
        command += [f"--workflow-profile={_PROFILE}", *_from_here(options)]
    else:
        command += [*PLAIN_OPTIONS, _NO_RATE_LIMIT]
    with (
        ThreadPoolExecutor(1) as reader,
        subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=_environment(work, is_plain=not options),
            encoding="utf-8",
            errors="replace",
        ) as process,
    ):
        assert process.stderr is not None
        # The log is held here, since it is most wanted when the disk is full.
        printed = reader.submit(process.stderr.read)
        try:
            reasons = list(_relay(process.stdout or (), listener))
        except KeyboardInterrupt:
            with suppress(subprocess.TimeoutExpired):  # let it cancel its jobs on a cluster
                process.wait(timeout=_SECONDS_TO_STOP)
            process.kill()
            raise
        log = printed.result()
    with suppress(OSError):
        (work / _LOG).write_text(log, encoding="utf-8")
    return _failure(process.returncode, reasons, log, work) if process.returncode else None


def _failure(status: int, reasons: list[str], log: str, work: Path) -> BuildError:
    lines = log.strip().splitlines()
    if status == 2 and lines and ": error: " in lines[-1]:  # as argparse ends
        fault = f"Snakemake refused them: {lines[-1].partition(': error: ')[2]}."
        raise InputError([Problem("The options after --", fault, "See snakemake --help.")])
    if cause := next(iter(reasons), "") or cause_in("out of memory" if status == _KILLED else log):
        return BuildError(cause)
    ending = f"It ended with status {status}. Its whole log is {work / _LOG}."
    return BuildError("\n".join([*lines[-_LINES_QUOTED:], ending]))


def _from_here(options: Sequence[str]) -> Iterator[str]:
    """Make the path of a file to be written absolute, since Snakemake runs in the work folder."""
    for before, option in zip(["", *options], options, strict=False):
        name, equals, value = option.partition("=")
        if before in _WRITE_TO_A_PATH and not option.startswith("-"):
            yield str(Path(option).resolve())
        else:
            yield (
                f"{name}={Path(value).resolve()}" if equals and name in _WRITE_TO_A_PATH else option
            )


def _environment(work: Path, *, is_plain: bool) -> dict[str, str]:
    environment = os.environ | {LAUNCHED: "1", "PYTHONIOENCODING": "utf-8"}
    if sys.getfilesystemencoding() == "utf-8":  # otherwise it would read our paths differently
        environment["PYTHONUTF8"] = "1"
    if is_plain:  # it may have been set for other work, and could even ask for a dry run
        environment.pop("SNAKEMAKE_PROFILE", None)
    if cache_folder("snakemake") is None:
        places = ("XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA", "MPLCONFIGDIR")
        environment |= dict.fromkeys(places, str(work / "cache"))
    return environment


def _relay(lines: Iterable[str], listener: Listener) -> Iterator[str]:
    """Pass on progress and whatever Snakemake prints. Yield the reason for each failed job."""
    for line in lines:
        text, _, event = line.partition(MARK)
        if text:
            listener.printed(text)
        if event.startswith(FAILED):
            yield json.loads(event.removeprefix(FAILED))
        elif event.strip():
            listener.finished(Finished.parse(event))
