"""The commands that read a study."""

import csv
import io
import re
import subprocess

import pandas as pd
import pytest

from betareview.cli.pretty import pretty_lines
from betareview.study.locate import shipped_studies
from support.commands import COMMAND, contents, run
from support.studies import REVIEW_TABLES, write_review


@pytest.mark.slow
def test_table_prints_utf8_csv_on_any_console_and_writes_nothing(tmp_path):
    write_review(tmp_path, situations=REVIEW_TABLES["situations"].replace("Heavy", "重 β"))
    before = contents(tmp_path)
    old_console = {"LC_ALL": "C", "PYTHONIOENCODING": "cp1252", "PYTHONUTF8": "0"}
    printed = run("table", ".", "beta", cwd=tmp_path, env=old_console).stdout
    rows = list(csv.DictReader(io.StringIO(printed)))
    assert [row["situation"] for row in rows] == ["重 β", "重 β", "Light", "Light"]
    assert float(rows[0]["nominal_resistance"]) == (1.25 * 10 + 1.5 * 0.5) / 0.8
    assert "\r" not in printed
    assert contents(tmp_path) == before


@pytest.mark.slow
def test_table_imports_only_what_it_needs(tmp_path):
    process = run("table", write_review(tmp_path), "beta", env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip() for line in process.stderr.splitlines()}
    heavy = {"snakemake", "matplotlib", "jinja2", "docx", "typst", "rich", "scipy.stats"}
    assert "pandas" in imported
    assert not imported & heavy


@pytest.mark.slow
def test_a_closed_pipe_ends_quietly(tmp_path):
    command = [*COMMAND, "table", write_review(tmp_path), "beta"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


@pytest.mark.slow
def test_an_unknown_table_is_bad_input(tmp_path):
    process = run("table", write_review(tmp_path), "betas", status=2)
    assert "Did you mean 'beta'?" in process.stderr
    assert not process.stdout


@pytest.mark.slow
def test_check_passes_a_good_study_and_lists_every_fault_of_a_bad_one(tmp_path):
    assert run("check", write_review(tmp_path)).stderr == "No problems.\n"
    actions = REVIEW_TABLES["actions"].replace("0.10", "-1").replace("gumbel", "gumble!?x")
    messages = run("check", write_review(tmp_path, actions=actions), status=2).stderr
    assert "actions.csv, row 2, column cov" in messages
    assert "actions.csv, row 3, column distribution" in messages
    assert messages.endswith("2 problems.\n")


@pytest.mark.slow
@pytest.mark.parametrize("options", [[], ["--xlsx"]])
def test_new_starts_a_working_study_and_never_overwrites(tmp_path, options):
    run("new", "mine", *options, cwd=tmp_path)
    assert (tmp_path / "mine/tables.xlsx").exists() == bool(options)
    assert run("table", tmp_path / "mine", "beta").stdout == run("table", "as2870", "beta").stdout
    before = contents(tmp_path)
    run("new", "mine", cwd=tmp_path, status=2)
    assert contents(tmp_path) == before


@pytest.mark.slow
def test_library_lists_and_shows():
    listing = run("library").stdout
    assert all(name in listing for name in [*shipped_studies(), "AS 2870:2011"])
    assert "1.4.2" in run("library", "AS 2870:2011").stdout
    assert "--from as2870" in run("library", "as2870").stdout
    assert "Did you mean 'as2870'?" in run("library", "as287", status=2).stderr


@pytest.mark.slow
def test_a_pretty_table_is_rounded_and_aligned(tmp_path):
    header, *rows = run("table", write_review(tmp_path), "changes", "--pretty").stdout.splitlines()
    assert header.split()[:2] == ["situation", "edition"]
    assert {row.index("New") for row in rows if "New" in row} == {header.index("edition")}
    assert not re.search(r"\.\d{6}", "".join(rows))


def test_a_table_wider_than_the_terminal_comes_in_parts_with_its_key():
    frame = pd.DataFrame({"name": ["A"], "first": [1], "second": [2]})
    assert list(pretty_lines(frame, ["name"], width=12)) == [
        *("name  first", "----  -----", "A         1", ""),
        *("name  second", "----  ------", "A          2"),
    ]
