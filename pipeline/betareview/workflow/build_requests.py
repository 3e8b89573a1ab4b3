"""Which study goes to which report folder, and whether that report is up to date."""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from betareview.errors import InputError, Problem
from betareview.study.locate import find_study
from betareview.workflow.failures import LOGS
from betareview.workflow.files import (
    as_json,
    clear_read_only,
    digest,
    hash_file,
    read_json,
    remove_tree,
    write_file,
)
from betareview.workflow.manifest import MANIFEST, Manifest
from betareview.workflow.publishing import refuse_foreign
from betareview.workflow.software import software

WORK = ".betareview"
REQUESTS = "requests.json"
PLAN = "plan.json"
RECEIPT = "receipt.json"


@dataclass(frozen=True)
class BuildRequest:
    """One report to build, with both paths absolute."""

    source: Path
    report: Path

    @classmethod
    def of(cls, study: str | Path, out: Path) -> "BuildRequest":
        """Return the request for a study's folder or name.

        Raises:
            InputError: If there is no such study, or its report would overwrite something.
        """
        source = find_study(study).resolve()
        request = cls(source, out.resolve() / (source.name or "study"))
        if request.report.resolve() == source:
            fault = "The report would go in the study's own folder."
            raise InputError([Problem(str(study), fault, "Choose another folder with --out.")])
        refuse_foreign(request.report)
        return request

    @property
    def slug(self) -> str:
        """The name of its work folder, which is short and safe as a wildcard."""
        name = self.report.name
        return f"{re.sub(r'[^a-z0-9]+', '_', name.lower())[:16]}-{digest(name)[:6]}"

    @property
    def work(self) -> Path:
        return self.report.parent / WORK / self.slug

    def listing(self) -> str:
        """Return a hash of the names of files that could join the study by being there."""
        paths = [*self.source.iterdir(), *self.source.glob("[Nn][Oo][Tt][Ee][Ss]/**/*")]
        paths = [path for path in paths if path.is_file()]
        return digest(sorted(path.relative_to(self.source).as_posix() for path in paths))

    def is_up_to_date(self) -> bool:
        """Tell by content alone whether a build would change nothing."""
        manifest, receipt = Manifest.read(self.report), Receipt.read(self.work)
        if manifest is None or receipt is None or manifest.software != software():
            return False
        try:
            return (
                receipt.manifest == hash_file(self.report / MANIFEST)
                and self._has_inputs_of(manifest, receipt)
                and not manifest.altered(self.report)
            )
        except OSError:  # the build will say which file cannot be read
            return False

    def has_changed(self) -> bool:
        """Tell whether the study's files are other than those of its last report."""
        manifest, receipt = Manifest.read(self.report), Receipt.read(self.work)
        return manifest is None or receipt is None or not self._has_inputs_of(manifest, receipt)

    def _has_inputs_of(self, manifest: Manifest, receipt: "Receipt") -> bool:
        return receipt.listing == self.listing() and all(
            hash_file(self.source / name) == h for name, h in manifest.inputs.items()
        )

    def forget(self) -> None:
        """Have it validated and published afresh. The jobs between run if their keys are new."""
        clear_read_only(self.work)  # Snakemake removes the folders that it writes again
        (self.work / RECEIPT).unlink(missing_ok=True)
        (self.work / PLAN).unlink(missing_ok=True)
        remove_tree(self.work / LOGS)


@dataclass(frozen=True)
class Receipt:
    """What the last build of a report has to say.

    Attributes:
        manifest: The SHA-256 of the manifest it published.
        listing: The study's ``BuildRequest.listing`` when it was read.
        verdicts: The findings, a line each.
        warnings: Doubts about the input, a line each.
        kept: Where an earlier report, or a file that the user had edited, is kept, a line each.
    """

    manifest: str
    listing: str
    verdicts: list[str]
    warnings: list[str]
    kept: list[str]

    @classmethod
    def read(cls, work: Path) -> "Receipt | None":
        """Return the receipt in a study's work folder, if it has a sound one."""
        try:
            return cls(**read_json(work / RECEIPT))
        except (OSError, ValueError, TypeError):
            return None

    def __bytes__(self) -> bytes:
        return as_json(asdict(self))


def zip_of(report: Path) -> Path:
    """Return where a report's folder is packed."""
    return report.with_name(f"{report.name}.zip")


def write_requests(work: Path, requests: Iterable[BuildRequest]) -> None:
    """Leave the requests where every job of the workflow finds them."""
    paths = [[str(request.source), str(request.report)] for request in requests]
    write_file(work / REQUESTS, as_json(paths))


def read_requests(work: Path) -> dict[str, BuildRequest]:
    """Return the requests in a work folder, by slug."""
    requests = (
        BuildRequest(Path(source), Path(report)) for source, report in read_json(work / REQUESTS)
    )
    return {request.slug: request for request in requests}
