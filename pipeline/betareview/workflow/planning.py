"""A study → the plan of its build: the keys of its jobs, and the pieces of its large tables."""

from dataclasses import asdict

import pandas as pd

from betareview.analyses.results import Pieces, tables_of
from betareview.study.load import tables_read_by
from betareview.study.model import Study
from betareview.study.table import Table
from betareview.workflow.files import digest, hashes, sha256
from betareview.workflow.manifest import Manifest
from betareview.workflow.plan import Plan
from betareview.workflow.software import machine, software

_KEY_LENGTH = 16


def plan_of(study: Study, listing: str) -> Plan:
    """Plan the build of a study."""
    manifest = manifest_of(study)
    pieces = {analysis: _split_tables(study, analysis) for analysis in study.analyses}
    warnings = list(map(str, study.warnings))
    return Plan(manifest, _keys(study, manifest), pieces, listing, warnings, _rows(study))


def _rows(study: Study) -> int:
    tests = len(study.tables.get("tests", ()))
    if "review" not in study.analyses:
        return tests
    editions = len(study.tables["combinations"].names("edition"))
    return tests + len(study.tables["situations"]) * editions * len(study.settings.review.methods)


def _split_tables(study: Study, analysis: str) -> dict[str, int]:
    counts = {
        table.name: table.compute.count(study)
        for table in tables_of(study, analysis)
        if isinstance(table.compute, Pieces)
    }
    return {name: count for name, count in counts.items() if count > 1}


def manifest_of(study: Study) -> Manifest:
    """Return the manifest of a study's report, as yet without outputs."""
    inputs = hashes(study.files)
    borrowed = {name: _library_rows(study.tables[name]) for name in sorted(study.tables)}
    library_rows = {name: rows for name, rows in borrowed.items() if rows}
    code = digest(inputs, {name: rows["sha256"] for name, rows in library_rows.items()})
    fingerprint = "-".join(code[start : start + 4] for start in range(0, _KEY_LENGTH, 4))
    seed = study.settings.seed
    return Manifest(fingerprint, seed, inputs, library_rows, software(), machine=machine())


def _library_rows(table: Table) -> dict[str, object]:
    borrowed = table.borrowed
    if not borrowed.any():
        return {}
    places = table.places[borrowed]
    return {
        "rows": [f"{file}, row {row}" for file, row in places[["file", "row"]].to_numpy()],
        "sha256": _hash_frames(table.rows[borrowed], table.per_action[borrowed]),
    }


def _keys(study: Study, manifest: Manifest) -> dict[str, str]:
    """Chain the keys, as an analysis may use the tables and results of those before it."""
    settings = study.settings.model_dump_json(
        exclude={"title", "report", "accept"}, exclude_unset=True
    )
    key = digest(settings, {**manifest.software, "templates": None}, manifest.machine)
    keys = {}
    for analysis in study.analyses:
        tables = [study.tables[name] for name in tables_read_by(analysis)]
        contents = [(_hash_frames(t.rows, t.per_action, t.places), dict(t.units)) for t in tables]
        if analysis == "doubts":
            keys["check"] = digest(key, study.settings.title)
            keys["figures"] = digest(key, manifest.software)
            # Doubts that are found in reading may come from any file, even a note.
            key = digest(key, repr(study.doubts), repr(study.settings.accept))
        keys[analysis] = key = digest(key, analysis, contents)
    keys["documents"] = digest(key, asdict(manifest))
    return {stage: key[:_KEY_LENGTH] for stage, key in keys.items()}


def _hash_frames(*frames: pd.DataFrame) -> str:
    return sha256("".join(f.to_csv(index=False, lineterminator="\n") for f in frames).encode())
