"""Notes, the files that a study names, and the fence round its folder."""

import os

import pytest

from betareview.study import limits
from betareview.study.load import load_study
from support.results import problems_of
from support.studies import SETTINGS, write_review

needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs links and pipes")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "secret.png").write_bytes(b"secret")
    study = write_review(tmp_path / "study")
    (study / "notes").mkdir()
    return study


def write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return folder


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_note_in_any_encoding(folder, encoding):
    write(folder, {"notes/purpose.md": "Façade\r\nwalls".encode(encoding)})
    assert load_study(folder).notes == {"purpose": "Façade\nwalls"}


def test_the_files_of_a_study_rebuild_it(folder, tmp_path):
    named = {
        "study.yaml": SETTINGS + "report: {logo: ./firm\\logo.png, styles: firm/house.docx}",
        "notes/a.md": '![A](a%20b.png "Title") ![B](<top.jpg>) ![C][c]\n\n[c]: ../firm/c.png',
        **dict.fromkeys(["firm/logo.png", "firm/house.docx", "firm/c.png", "top.jpg"], b"x"),
        "notes/a b.png": b"y",
    }
    write(folder, named | {"firm/unused.png": b"z", "notes/.hidden.md": "{{", "~$tables.xlsx": b""})
    study = load_study(folder)
    assert {name for name in study.files if not name.endswith(".csv")} == set(named)
    (tmp_path / "again").mkdir()
    assert load_study(write(tmp_path / "again", study.files)).files == study.files


def test_a_malformed_placeholder_is_refused_at_its_line(folder):
    lines = ["{{ beta.beta; digits=1 }} `{{ code }}` $x^{{2}}$", "{{ 7*7 }}", "", "{{ beta.beta"]
    write(folder, {"notes/a.md": "\n".join(lines)})
    assert [(p.file, p.row) for p in problems_of(folder)] == [("notes/a.md", 2), ("notes/a.md", 4)]


@pytest.mark.parametrize(
    "address",
    [
        "../../secret.png",
        "..\\..\\secret.png",
        "%2e%2e/%2e%2e/secret.png",
        "{outside}",
        "file://{outside}",
        "C:/secret.png",
        "//server/share/secret.png",
        "https://example.invalid/a.png",
    ],
)
def test_nothing_outside_the_folder_is_read(folder, address):
    address = address.format(outside=(folder.parent / "secret.png").as_posix())
    settings = f"{SETTINGS}report:\n  logo: '{address}'"
    write(folder, {"notes/a.md": f"Text\n\n![A]({address})", "study.yaml": settings})
    logo, image = problems_of(folder)
    assert (logo.column, image.file, image.row) == ("report.logo", "notes/a.md", 3)
    assert "outside the study's folder" in image.fault


@needs_posix
@pytest.mark.parametrize(
    "name", ["study.yaml", "actions.csv", "tables.xlsx", "notes/a.md", "notes"]
)
def test_a_link_out_of_the_folder_is_refused(folder, name):
    link = folder / name
    link.rmdir() if link.is_dir() else link.unlink(missing_ok=True)
    link.symlink_to(folder.parent if name == "notes" else folder.parent / "secret.png")
    (problem,) = problems_of(folder)
    assert (problem.file, "link" in problem.fault) == (name, True)


@needs_posix
def test_an_image_that_links_out_is_refused_as_a_link(folder):
    write(folder, {"notes/a.md": "![Plan](plan.png)"})
    (folder / "notes/plan.png").symlink_to(folder.parent / "secret.png")
    (problem,) = problems_of(folder)
    assert "is a link to something outside" in problem.fault


@needs_posix
def test_links_that_stay_inside_are_followed(folder, tmp_path):
    (folder / "actions.csv").rename(folder / "models")
    (folder / "actions.csv").symlink_to("models")
    (tmp_path / "shortcut").symlink_to(folder)
    assert len(load_study(tmp_path / "shortcut").tables["actions"]) == 2


@needs_posix
def test_pipes_folders_and_loops_are_refused(folder):
    os.mkfifo(folder / "factors.csv")
    (folder / "published.csv").mkdir()
    (folder / "notes/a.md").symlink_to("a.md")
    assert {p.file for p in problems_of(folder)} == {"factors.csv", "published.csv", "notes/a.md"}


def test_a_file_past_its_limit_is_refused(folder):
    write(folder, {"notes/a.md": "x" * (limits.NOTE_BYTES + 1)})
    assert "limit of 1 MB" in problems_of(folder)[0].fault


def test_prose_that_is_not_markdown_gets_a_warning(folder):
    write(folder, {"notes/purpose.md.txt": "Why"})
    assert [problem.file for problem in load_study(folder).warnings] == ["notes/purpose.md.txt"]
