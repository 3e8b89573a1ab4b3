"""A new report takes the place of the last, and nothing is lost."""

import shutil
from pathlib import Path

import pytest

from betareview import BuildError, InputError
from betareview.workflow.files import hashes
from betareview.workflow.manifest import Manifest
from betareview.workflow.publishing import publish, recover
from support.commands import contents


def with_manifest(outputs):
    manifest = Manifest("0000", 1, {}, {}, {"versions": {}}, hashes(outputs))
    return outputs | {"manifest.json": bytes(manifest)}


OLD = with_manifest({"report.docx": b"old", "results/beta.csv": b"same", "figures/a.png": b"a"})
NEW = with_manifest({"report.docx": b"new", "results/beta.csv": b"same", "results/phi.csv": b"p"})


@pytest.fixture
def report(tmp_path):
    publish(tmp_path / "report", OLD)
    return tmp_path / "report"


def test_only_what_differs_is_touched(report):
    before = (report / "results/beta.csv").stat()
    assert publish(report, NEW) == {}
    after = (report / "results/beta.csv").stat()
    assert contents(report) == NEW
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    assert sorted(path.name for path in report.glob("*/")) == ["results"]


def test_the_users_own_files_stay(report):
    own = {"letter.docx": b"Dear", "figures/site.png": b"photo"}
    for name, content in own.items():
        (report / name).write_bytes(content)
    publish(report, NEW)
    assert contents(report) == NEW | own


def test_each_edit_is_kept(report):
    (report / "report.docx").write_bytes(b"first edit")
    assert publish(report, NEW) == {"report.docx": "edited/report.docx"}
    (report / "report.docx").write_bytes(b"second edit")
    assert publish(report, NEW) == {"report.docx": "edited/report (2).docx"}
    kept = {"edited/report.docx": b"first edit", "edited/report (2).docx": b"second edit"}
    assert contents(report) == NEW | kept


@pytest.mark.parametrize(
    "name", ["figures/a.png", "results/phi.csv"], ids=["dropped", "in the way"]
)
def test_a_file_that_no_build_wrote_is_never_removed(report, name):
    (report / name).write_bytes(b"mine")
    publish(report, NEW)
    assert contents(report) == NEW | {f"edited/{name}": b"mine"}


@pytest.mark.parametrize("sign", ["~$report.docx", ".~lock.report.docx#"])
def test_a_report_open_in_office_is_left_alone(report, sign):
    (report / sign).write_bytes(b"")
    with pytest.raises(BuildError, match=r"report\.docx is open in another program"):
        publish(report, NEW)
    assert contents(report) == OLD | {sign: b""}


def test_a_file_that_windows_will_not_move_undoes_the_exchange(report, monkeypatch):
    replace = Path.replace

    def refuse_word(source, destination):
        if source == report / "report.docx":
            raise PermissionError(13, "It is being used by another process", str(source))
        return replace(source, destination)

    monkeypatch.setattr(Path, "replace", refuse_word)
    with pytest.raises(BuildError, match=r"report\.docx is open in another program"):
        publish(report, NEW)
    assert contents(report) == OLD


def test_a_kill_at_any_moment_recovers_to_one_whole_report(report, tmp_path, monkeypatch):
    moments = []

    def photographed(operation):
        def wrapped(*arguments, **options):
            moments.append(shutil.copytree(report, tmp_path / f"moment {len(moments)}"))
            return operation(*arguments, **options)

        return wrapped

    with monkeypatch.context() as patch:
        for name in ("write_bytes", "replace", "rename", "touch"):
            patch.setattr(Path, name, photographed(getattr(Path, name)))
        patch.setattr(shutil, "rmtree", photographed(shutil.rmtree))
        publish(report, NEW)

    outcomes = []
    for moment in moments:
        recover(moment)
        outcomes.append([OLD, NEW].index(contents(moment)))
    assert outcomes == sorted(outcomes)
    assert set(outcomes) == {0, 1}


@pytest.mark.parametrize("name", ["thesis.docx", "manifest.json", "report.md"])
def test_a_foreign_folder_is_refused(tmp_path, name):
    (tmp_path / name).write_bytes(b"{}")
    with pytest.raises(InputError, match="something else is there"):
        publish(tmp_path, NEW)
    assert contents(tmp_path) == {name: b"{}"}


def test_a_manifest_cannot_reach_outside_its_folder(report):
    neighbour = report.parent / "neighbour.txt"
    neighbour.write_bytes(b"mine")
    listing = with_manifest({"../neighbour.txt": b"mine"})["manifest.json"]
    (report / "manifest.json").write_bytes(listing)
    assert Manifest.read(report) is None


def test_a_folder_in_the_place_of_a_file_is_left_alone(report):
    (report / "results/phi.csv").mkdir()
    with pytest.raises(BuildError, match="in the way"):
        publish(report, NEW)
    assert contents(report) == OLD
