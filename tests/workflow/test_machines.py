"""The machines that users have, and the habits of Snakemake's users."""

import errno
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from betareview.resources import SNAKEFILE
from betareview.workflow import files
from betareview.workflow.failures import cause_in, cause_of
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
