"""Running the workflow on some studies, and telling how each fared."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from betareview.errors import InputError, Problem
from betareview.workflow.events import Listener
from betareview.workflow.failures import BuildError, cause_of, failure_in
from betareview.workflow.locking import locked
from betareview.workflow.orders import WORK, BuildRequest, Receipt, write_orders, zip_of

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
        orders, refused = _take_orders(studies, out)
        if not orders:
            return refused
        with locked(out.resolve() / WORK, listener.say):
            return _bring_up_to_date(orders, options, listener, pack) + refused
    except (OSError, MemoryError) as error:
        raise BuildError(cause_of(error)) from error


def _bring_up_to_date(
    orders: dict[BuildRequest, str], options: Sequence[str], listener: Listener, pack: bool
) -> list[Outcome]:
    stale = [order for order in orders if not order.is_up_to_date()]
    built, failure, kept = set(stale), None, dict[BuildRequest, list[str]]()
    for _ in range(_MOST_ROUNDS if stale or options else 0):
        from betareview.workflow.invocation import run_snakemake

        work = next(iter(orders)).work.parent
        for order in stale:
            order.forget()
        write_orders(work, orders if options else stale)
        failure = run_snakemake(work, options, listener) or failure
        receipts = {order: found for order in stale if (found := Receipt.read(order.work))}
        for order, receipt in receipts.items():
            kept.setdefault(order, []).extend(receipt.kept)
        # A table that was saved meanwhile is not in the report that has just been published.
        if not (stale := [order for order in receipts if order.has_changed()]):
            break
        listener.say(f"{', '.join(orders[order] for order in stale)} changed during the build.")
    outcomes = [
        Outcome(study, order.report, error=BuildError(_STILL_CHANGING))
        if order in stale
        else _outcome(study, order, kept.get(order, []) if order in built else None, pack)
        for order, study in orders.items()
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


def _take_orders(
    studies: Sequence[str | Path], out: Path
) -> tuple[dict[BuildRequest, str], list[Outcome]]:
    orders: dict[BuildRequest, str] = {}
    refused = []
    for study in map(str, studies):
        try:
            order = BuildRequest.of(study, out)
            _refuse_namesake(order, study, orders)
            orders.setdefault(order, study)
        except InputError as error:
            refused.append(Outcome(study, error=error))
    return orders, refused


def _refuse_namesake(order: BuildRequest, study: str, taken: dict[BuildRequest, str]) -> None:
    for other, other_study in taken.items():
        # Windows and macOS take names that differ only in case for the same.
        if other != order and other.report.name.casefold() == order.report.name.casefold():
            fault = f"Its report would overwrite that of {other_study}, which has the same name."
            cure = "Rename one of the folders, or build it with another --out."
            raise InputError([Problem(study, fault, cure)])


def _outcome(study: str, order: BuildRequest, kept: list[str] | None, pack: bool) -> Outcome:
    """``kept`` is what this build set aside, or None if the report was up to date."""
    receipt = Receipt.read(order.work)
    if receipt is None:
        return Outcome(study, order.report, error=failure_in(order.work))
    on_zip: list[str] = []
    if pack or zip_of(order.report).exists():
        from betareview.workflow.superseded import stale_zip, write_zip

        on_zip = (write_zip if pack else stale_zip)(order.report)
    receipt = replace(receipt, kept=kept or [])
    return Outcome(study, order.report, receipt, fresh=kept is not None, on_zip=tuple(on_zip))
