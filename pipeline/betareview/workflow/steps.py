"""What each rule of the Snakefile does. A process does one job at a time."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from betareview.analyses.doubts import doubt_warnings
from betareview.analyses.results import Pieces, Results, all_tables, tables_of
from betareview.report.csv_text import csv_chunks
from betareview.study.load import load_study
from betareview.study.model import Study
from betareview.workflow import publishing, superseded
from betareview.workflow.build_requests import BuildRequest, Receipt, read_requests
from betareview.workflow.failures import LOGS, BuildError, record_failure
from betareview.workflow.files import (
    as_json,
    cache_folder,
    digest,
    files_under,
    hashes,
    read_json,
    remove_tree,
    sha256,
    write_file,
    write_folder,
)
from betareview.workflow.frames import Saved, save
from betareview.workflow.jobs import Job
from betareview.workflow.manifest import INPUTS, MANIFEST, REQUIREMENTS, STORED_LIBRARY, WORD_FILE
from betareview.workflow.office_text import wording
from betareview.workflow.planning import plan_of
from betareview.workflow.requirements import requirements
from betareview.workflow.software import software
from betareview.workflow.stored_library import present_library

if TYPE_CHECKING:
    from betareview.report.document import Document

_DOCUMENTS = ("markdown", "word", "pdf", "workbook", "check")
_MOST_STUDIES_HELD = 16

_studies: dict[tuple[Path, str], Study] = {}


def attempt(job: Job) -> tuple[list[str], str]:
    """Do a job and write its log. Return what it has to say, and why it failed if it did."""
    start = time.perf_counter()
    try:
        said = globals()[job.step](job) or []
        write_file(job.log, f"Done in {time.perf_counter() - start:.2f} s.\n".encode())
    except Exception as error:
        return [], record_failure(error, job.log)
    return said, ""


def get_ready_to_finish(*, draws: bool) -> None:
    """Do ahead what the first figure, PDF, workbook and publishing would wait for."""
    import betareview.report.pdf
    import betareview.report.workbook

    if draws:
        import betareview.check_workbook  # noqa: F401
        from betareview.report.charts import Chart
        from betareview.report.figures import png

        png(Chart("fonts", lambda figure: figure.subplots(), height=3))
    requirements()


def validate(job: Job) -> None:
    """Read and check a study, plan its jobs, and copy it so that later edits cannot reach them."""
    request = _request(job)
    listing = request.listing()
    study = load_study(request.source)
    plan = plan_of(study, listing)
    write_folder(job.outputs["study"], study.files)
    write_file(job.outputs["plan"], bytes(plan))
    _hold(job.folder, plan.keys["documents"], replace(study, name=INPUTS))


def compute_piece(job: Job) -> None:
    """Compute one piece of a large table."""
    results, table = _results(job), job.wildcards["table"]
    pieces = results.table(table).compute
    assert isinstance(pieces, Pieces)
    save(job.outputs["piece"], [(table, pieces.compute(results, int(job.wildcards["piece"])))])


def join_pieces(job: Job) -> None:
    """Join the pieces of a large table."""
    save(job.outputs["table"], Saved(job.inputs["pieces"]).items())


def compute(job: Job) -> None:
    """Compute the tables of one analysis."""
    results = _results(job)
    names = (table.name for table in tables_of(results.study, job.wildcards["analysis"]))
    save(job.outputs["tables"], ((name, results[name]) for name in names))


def write_tables(job: Job) -> None:
    """Write each result table as CSV."""
    saved = Saved(job.inputs["results"])

    def chunks(name: str) -> Iterator[bytes]:
        yield from csv_chunks(saved[name])

    write_folder(job.outputs["folder"], {f"{name}.csv": chunks(name) for name in saved})


def draw(job: Job) -> None:
    """Draw the figures."""
    from betareview.report.figures import draw_figures

    results = _results(job)
    figures = draw_figures(results.study, results).items()
    write_folder(job.outputs["folder"], {n.removeprefix("figures/"): png for n, png in figures})


def compose(job: Job) -> None:
    """Fill the templates. Write the document that each form is made from, and the verdicts."""
    from betareview.report.chapters import all_verdicts
    from betareview.report.compose import compose
    from betareview.report.templating import keep_compiled_in

    if folder := cache_folder("betareview"):
        keep_compiled_in(folder, digest(software()["code"], software()["versions"]))
    results = _results(job)
    document = compose(results.study, results, job.plan.manifest.fingerprint)
    write_file(job.outputs["verdicts"], as_json(all_verdicts(results.study, results)))
    write_file(job.outputs["document"], document.to_json().encode())


def write_markdown(job: Job) -> None:
    """Convert the document to Markdown."""
    from betareview.report.markdown import to_markdown

    _study(job)
    write_file(job.outputs["markdown"], to_markdown(_document(job)).encode())


def convert_to_word(job: Job) -> None:
    """Convert the document to Word."""
    from betareview.report.word import to_word

    write_file(job.outputs["word"], to_word(_document(job), _study(job), _figures(job)))


def convert_to_pdf(job: Job) -> None:
    """Convert the document to PDF."""
    from betareview.report.pdf import to_pdf

    write_file(job.outputs["pdf"], to_pdf(_document(job), _study(job), _figures(job)))


def write_workbook(job: Job) -> None:
    """Write the inputs and results as one workbook."""
    from betareview.report.workbook import to_workbook

    study, fingerprint = _study(job), job.plan.manifest.fingerprint
    declared, saved = {t.name: t for t in all_tables(study)}, Saved(job.inputs["results"])
    write_file(job.outputs["workbook"], to_workbook(study, saved, fingerprint, declared))


def write_check(job: Job) -> None:
    """Write the calculation in live formulas."""
    from betareview.check_workbook import to_check_workbook

    write_file(job.outputs["workbook"], to_check_workbook(_results(job)))


def publish(job: Job) -> list[str]:
    """Move the finished report into its folder, and clear away the files of earlier builds."""
    from betareview.report.fonts import font_warnings
    from betareview.report.pictures import study_images

    plan, study, request = job.plan, _study(job), _request(job)
    report = request.report
    warnings = [
        *plan.warnings,
        *map(str, doubt_warnings(study, Saved(plan.results)["doubts"])),
        *font_warnings(job.input("markdown").read_text("utf-8")),
    ]
    outputs = {path.name: path.read_bytes() for path in map(job.input, _DOCUMENTS)}
    outputs |= _folder(job.input("tables")) | _figures(job) | study_images(study)
    outputs |= {f"{STORED_LIBRARY}/{name}": table for name, table in present_library().items()}
    outputs[REQUIREMENTS] = requirements()
    text = wording(WORD_FILE, outputs[WORD_FILE])
    manifest = bytes(replace(plan.manifest, outputs=hashes(outputs), wording=text))
    inputs = {f"{INPUTS}/{name}": content for name, content in study.files.items()}
    publishing.recover(report)
    kept = superseded.keep_earlier(request, study.settings, plan.manifest)
    copies = publishing.publish(report, outputs | inputs | {MANIFEST: manifest}).items()
    superseded.record_source(request)
    kept += [f"{name} had been edited, and is kept as {report / copy}." for name, copy in copies]

    verdicts = read_json(job.input("verdicts"))
    receipt = Receipt(sha256(manifest), plan.listing, verdicts, warnings, kept)
    write_file(job.outputs["receipt"], bytes(receipt))
    for folder in job.folder.glob("*/"):
        if folder.name not in {*plan.keys.values(), INPUTS, LOGS}:
            with suppress(OSError):
                remove_tree(folder)
    return kept


def _request(job: Job) -> BuildRequest:
    return read_requests(job.folder.parent)[job.folder.name]


def _hold(folder: Path, key: str, study: Study) -> Study:
    if len(_studies) >= _MOST_STUDIES_HELD:
        del _studies[next(iter(_studies))]
    return _studies.setdefault((folder, key), study)


def _study(job: Job) -> Study:
    """Return the study, once sure that this job will write what its path promises."""
    plan = job.plan
    held = job.folder, plan.keys["documents"]
    study = _studies.get(held) or _hold(*held, load_study(job.folder / INPUTS))
    if plan.manifest.software != software():
        raise BuildError("A job ran with other software than the build began with. Build again.")
    superseded = job.wildcards.get("key") not in {None, *plan.keys.values()}
    if superseded or hashes(study.files) != plan.manifest.inputs:
        raise BuildError("A later build has replaced the study that this job was part of.")
    return study


def _results(job: Job) -> Results:
    return Results(_study(job), Saved(job.inputs.get("results", ())))


def _document(job: Job) -> "Document":
    from betareview.report.document import Document

    return Document.from_json(job.input("document").read_text(encoding="utf-8"))


def _figures(job: Job) -> dict[str, bytes]:
    return _folder(job.input("figures"))


def _folder(folder: Path) -> dict[str, bytes]:
    """Return a step's folder as the report names its files, without Snakemake's time stamp."""
    files = files_under(folder, "[!.]*").items()
    return {f"{folder.name}/{name}": path.read_bytes() for name, path in files}
