"""Running the workflow on some studies, and telling how each fared."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from betareview.errors import InputError, Problem
from betareview.workflow.build_requests import WORK, BuildRequest, Receipt, write_requests, zip_of
from betareview.workflow.events import Listener
from betareview.workflow.failures import BuildError, cause_of, failure_in
from betareview.workflow.locking import locked

_MOST_ROUNDS = 3
_STILL_CHANGING = (
    "Its files kept changing while it was built, so its report is not of the present ones. "
    "Build again once they are saved."
)


@dataclass(frozen=True)
class Outcome:
    """How one study fared. It has neither receipt nor error if Snakemake was told not to build.

    Attributes:
        study: The study, as it was asked for.
        report: Its report's folder, if that could be settled.
        receipt: What its build had to say, if the report is now up to date.
        error: Why it is not.
        fresh: Whether this build published it.
        on_zip: What there is to say of a zip file of its name.
    """

    study: str
    report: Path | None = None
    receipt: Receipt | None = None
    error: InputError | BuildError | None = None
    fresh: bool = False
    on_zip: tuple[str, ...] = ()

    @property
    def remarks(self) -> list[str]:
        """Doubts about the input, and what this build set aside."""
        if self.receipt is None:
            return []
        return [*self.receipt.warnings, *self.receipt.kept, *self.on_zip]

    def folder(self) -> Path:
        """Return the folder of the finished report, or raise the reason that there is none."""
        if self.receipt is None or self.report is None:
            raise self.error or BuildError("Snakemake's options kept it from building the report.")
        return self.report


def build(
    studies: Sequence[str | Path],
    out: Path,
    options: Sequence[str] = (),
    listener: Listener | None = None,
    *,
    pack: bool = False,
) -> list[Outcome]:
    """Bring the reports of some studies up to date. One that fails does not stop the others.

    Args:
        studies: Folders, or names of shipped studies.
        out: The folder that holds the reports' folders.
        options: For Snakemake.
        listener: Hears of progress.
        pack: Whether to write each report as a zip file too.

    Raises:
        InputError: If ``out`` cannot be a folder.
        BuildError: If the machine refuses even to begin, as a full or read-only disk does.
    """
    listener = listener or Listener()
    try:
        if blocked := next(filter(Path.is_file, (out, *out.parents)), None):
            fault = "Reports cannot go here, because it is a file."
            raise InputError([Problem(str(blocked), fault, "Choose a folder with --out.")])
        requests, refused = _take_requests(studies, out)
        if not requests:
            return refused
        with locked(out.resolve() / WORK, listener.say):
            return _bring_up_to_date(requests, options, listener, pack) + refused
    except (OSError, MemoryError) as error:
        raise BuildError(cause_of(error)) from error


def _bring_up_to_date(
    requests: dict[BuildRequest, str], options: Sequence[str], listener: Listener, pack: bool
) -> list[Outcome]:
    stale = [request for request in requests if not request.is_up_to_date()]
    built, failure, kept = set(stale), None, dict[BuildRequest, list[str]]()
    for _ in range(_MOST_ROUNDS if stale or options else 0):
        from betareview.workflow.invocation import run_snakemake

        work = next(iter(requests)).work.parent
        for request in stale:
            request.forget()
        write_requests(work, requests if options else stale)
        failure = run_snakemake(work, options, listener) or failure
        receipts = {request: found for request in stale if (found := Receipt.read(request.work))}
        for request, receipt in receipts.items():
            kept.setdefault(request, []).extend(receipt.kept)
        # A table that was saved meanwhile is not in the report that has just been published.
        if not (stale := [request for request in receipts if request.has_changed()]):
            break
        listener.say(
            f"{', '.join(requests[request] for request in stale)} changed during the build."
        )
    outcomes = [
        Outcome(study, request.report, error=BuildError(_STILL_CHANGING))
        if request in stale
        else _outcome(study, request, kept.get(request, []) if request in built else None, pack)
        for request, study in requests.items()
    ]
    return _with_failure(outcomes, failure, is_plain=not options)


def _with_failure(
    outcomes: list[Outcome], failure: BuildError | None, *, is_plain: bool
) -> list[Outcome]:
    """Give Snakemake's failure to each study that has neither a report nor a reason of its own."""
    if is_plain:
        failure = failure or BuildError("Snakemake ended without building it.")
    if failure is None or (is_plain and all(o.receipt for o in outcomes)):
        return outcomes
    if all(outcome.receipt for outcome in outcomes):
        return [*outcomes, Outcome("Snakemake", error=failure)]
    return [o if o.receipt or o.error else replace(o, error=failure) for o in outcomes]


def _take_requests(
    studies: Sequence[str | Path], out: Path
) -> tuple[dict[BuildRequest, str], list[Outcome]]:
    requests: dict[BuildRequest, str] = {}
    refused = []
    for study in map(str, studies):
        try:
            request = BuildRequest.of(study, out)
            _refuse_namesake(request, study, requests)
            requests.setdefault(request, study)
        except InputError as error:
            refused.append(Outcome(study, error=error))
    return requests, refused


def _refuse_namesake(request: BuildRequest, study: str, taken: dict[BuildRequest, str]) -> None:
    for other, other_study in taken.items():
        # Windows and macOS take names that differ only in case for the same.
        if other != request and other.report.name.casefold() == request.report.name.casefold():
            fault = f"Its report would overwrite that of {other_study}, which has the same name."
            cure = "Rename one of the folders, or build it with another --out."
            raise InputError([Problem(study, fault, cure)])


def _outcome(study: str, request: BuildRequest, kept: list[str] | None, pack: bool) -> Outcome:
    """``kept`` is what this build set aside, or None if the report was up to date."""
    receipt = Receipt.read(request.work)
    if receipt is None:
        return Outcome(study, request.report, error=failure_in(request.work))
    on_zip: list[str] = []
    if pack or zip_of(request.report).exists():
        from betareview.workflow.superseded import stale_zip, write_zip

        on_zip = (write_zip if pack else stale_zip)(request.report)
    receipt = replace(receipt, kept=kept or [])
    return Outcome(study, request.report, receipt, fresh=kept is not None, on_zip=tuple(on_zip))
