"""The machines that users have, and the habits of Snakemake's users."""

import errno
import os
import re
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from betareview.resources import SNAKEFILE
from betareview.workflow import files
from betareview.workflow.failures import cause_in, cause_of
from betareview.workflow.invocation import PLAIN_OPTIONS
from support.commands import COMMAND, contents, run
from support.studies import REVIEW_TABLES, write_review

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", str(SNAKEFILE)]

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and permissions")


@pytest.mark.parametrize(
    ("number", "cause"),
    [
        (errno.ENOSPC, "The disk is full"),
        (errno.EROFS, "Permission is refused"),
        (errno.ENAMETOOLONG, "A path is too long"),
        (errno.ENOMEM, "not enough memory"),
    ],
)
def test_a_failure_of_the_machine_is_named_wherever_it_is_met(number, cause):
    error = OSError(number, os.strerror(number), "reports/a")
    assert cause in cause_of(error)
    assert cause in cause_in(f"Traceback (most recent call last):\nOSError: {error}")


def test_windows_calls_a_long_path_missing():
    assert "too long" in cause_of(FileNotFoundError(errno.ENOENT, "Not found", "a" * 260))


def test_a_rename_outlasts_a_virus_scanner(tmp_path, monkeypatch):
    refusals, replace = [PermissionError()] * 2, Path.replace

    def held(source, destination):
        if refusals:
            raise refusals.pop()
        return replace(source, destination)

    monkeypatch.setattr(Path, "replace", held)
    files.write_file(tmp_path / "report.md", b"whole")
    assert contents(tmp_path) == {"report.md": b"whole"}


@posix_only
def test_a_full_disk_is_named_and_the_last_report_stays(built):
    before = contents(built.report)
    (built.study / "notes/purpose.md").write_text("Changed.", encoding="utf-8")
    limited = ["sh", "-c", 'ulimit -f 60; exec "$@"', "sh", *COMMAND]
    messages = run("build", "footings", cwd=built.root, status=1, command=limited).stderr
    assert "The disk is full" in messages
    assert "Error in rule" not in messages
    assert contents(built.report) == before


def test_a_path_that_is_too_long_is_named(built):
    messages = run("build", "footings", "--out", "x" * 300, cwd=built.root, status=1).stderr
    assert "A path is too long" in messages


def test_read_only_marks_no_home_and_a_dry_run_profile_do_not_stop_a_build(built):
    for path in (built.root / "reports").glob("*/**/*"):
        path.chmod(path.stat().st_mode & ~stat.S_IWRITE)
    (built.root / "config.yaml").write_text("dry-run: true", encoding="utf-8")
    nowhere = str(built.root / "config.yaml" / "home")
    machine = {"HOME": nowhere, "XDG_CACHE_HOME": nowhere, "SNAKEMAKE_PROFILE": str(built.root)}
    (built.study / "notes/purpose.md").write_text("Changed.", encoding="utf-8")
    run("build", "footings", cwd=built.root, env=machine)
    assert b"Changed." in (built.report / "report.md").read_bytes()


def test_a_table_saved_during_a_build_reaches_the_report(built):
    (built.study / "notes/purpose.md").write_text("Changed.", encoding="utf-8")
    command = [*COMMAND, "build", "footings"]
    with subprocess.Popen(command, cwd=built.root, stderr=subprocess.PIPE, encoding="utf-8") as job:
        next(line for line in job.stderr if "checked the input" in line)
        write_review(built.study, actions=REVIEW_TABLES["actions"].replace("0.35", "0.45"))
        assert "changed during the build" in job.stderr.read()
    assert job.returncode == 0
    assert contents(built.report / "inputs") == contents(built.study)


def test_snakemake_takes_a_target_a_directory_settings_and_a_users_profile(built, tmp_path):
    (tmp_path / "config.yaml").write_text("cores: 1", encoding="utf-8")
    options = ["-d", built.root, "--profile", tmp_path, "--config", "studies=footings", "out=mine"]
    process = run("mine/footings/report.docx", *options, cwd=tmp_path, command=SNAKEMAKE)
    assert "Provided cores: 1" in process.stderr
    assert contents(built.root / "mine/footings") == contents(built.report)
    run("--report", tmp_path / "jobs.html", *options, cwd=tmp_path, command=SNAKEMAKE)
    assert b"convert_to_word" in (tmp_path / "jobs.html").read_bytes()


def test_a_plain_build_has_the_settings_of_the_workflows_profile():
    text = (SNAKEFILE.parent / "profiles/default/config.yaml").read_text(encoding="utf-8")
    settings = re.findall(r"^ *([a-z-]+): (\w+)", text, re.MULTILINE)
    expected = {f"--{name}={value}".removesuffix("=true") for name, value in settings}
    assert set(PLAIN_OPTIONS) == expected | {"--workflow-profile=none"}


def test_a_system_that_cannot_fork_builds_the_same_bytes(built, tmp_path):
    # Python documents "spawn" as the only start method on Windows.
    stand_in = "import multiprocessing\nmultiprocessing.get_all_start_methods = lambda: ['spawn']\n"
    (tmp_path / "sitecustomize.py").write_text(stand_in, encoding="utf-8")
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")]).rstrip(os.pathsep)
    run("build", "footings", "--out", "spawned", cwd=built.root, env={"PYTHONPATH": path})
    assert contents(built.root / "spawned/footings") == contents(built.report)


@posix_only
def test_damaged_compiled_templates_are_compiled_again(built, tmp_path):
    machine = {"XDG_CACHE_HOME": str(tmp_path / "cache"), "HOME": str(tmp_path)}
    run("build", "footings", "--out", "first", cwd=built.root, env=machine)
    kept = sorted(tmp_path.glob("**/betareview/*.cache"))
    assert len(kept) > 2
    for index, file in enumerate(kept):
        file.write_bytes(file.read_bytes()[: 5 + 7 * index**2])
    run("build", "footings", "--out", "second", cwd=built.root, env=machine)
    assert contents(built.root / "second/footings") == contents(built.report)
