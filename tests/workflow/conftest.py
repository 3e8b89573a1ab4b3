"""A small review, built once, for tests that go on from a finished build."""

import shutil
from types import SimpleNamespace

import pytest

from support.commands import run
from support.studies import write_review


@pytest.fixture(scope="session")
def first_build(tmp_path_factory):
    root = tmp_path_factory.mktemp("first")
    study = write_review(root / "footings")
    (study / "notes").mkdir()
    (study / "notes/purpose.md").write_text("The first purpose.\n", encoding="utf-8")
    process = run("build", "footings", cwd=root)
    return SimpleNamespace(root=root, report=root / "reports/footings", messages=process.stderr)


@pytest.fixture
def built(first_build, tmp_path):
    """A copy of that study and its output folder, to change at will."""
    root = shutil.copytree(first_build.root, tmp_path / "copy")
    return SimpleNamespace(root=root, study=root / "footings", report=root / "reports/footings")
