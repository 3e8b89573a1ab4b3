"""On a cluster the same workflow gives the same bytes. Here the cluster is a local script."""

import os
import sys
from pathlib import Path

import pytest

from support.commands import contents, run, unlike
from support.studies import SETTINGS, write_review

SUBMIT = """#!/bin/sh
grep -o -e '--allowed-rules [a-z_]*' "$1" >> "$0.rules"
sh "$1" > /dev/null 2>&1 &
echo $!
"""


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="job scripts need a POSIX shell")
@pytest.mark.skipif(" " in sys.executable, reason="Snakemake does not quote Python's path in a job")
def test_a_split_portfolio_gives_the_same_bytes_on_a_cluster(tmp_path):
    rows = "".join(f"Case {n},Concrete,{n},10,3.1\n" for n in range(1, 22))
    write_review(
        tmp_path / "portfolio",
        SETTINGS.replace("[lognormal]", "[lognormal, simulation]"),
        situations=f"situation,resistance,G,Q,target\n{rows}",
    )
    submit = tmp_path / "submit"
    submit.write_text(SUBMIT)
    submit.chmod(0o755)

    local = run("build", "portfolio", "--out", "local", cwd=tmp_path).stderr
    cluster = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", submit]
    pace = ["--jobs", "4", "--seconds-between-status-checks", "1"]
    remote = run("build", "portfolio", "--out", "on cluster", "--", *cluster, *pace, cwd=tmp_path)

    submitted = (tmp_path / "submit.rules").read_text().split()
    assert submitted.count("compute_piece") >= 2
    assert "convert_to_word" in submitted
    assert "publish" not in submitted
    assert "computed beta, piece 2 of 2" in local
    assert "computed beta, piece 2 of 2" in remote.stderr
    files = contents(tmp_path / "on cluster/portfolio")
    assert not unlike(files, contents(tmp_path / "local/portfolio"))
    assert files["results/beta.csv"] == run("table", tmp_path / "portfolio", "beta").stdout.encode()


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="a link to a folder needs rights on Windows")
def test_a_python_whose_path_has_a_space_is_refused_with_the_cure(tmp_path):
    (tmp_path / "my python").symlink_to(sys.prefix)
    python = tmp_path / "my python" / Path(sys.executable).relative_to(sys.prefix)
    cluster = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", "sh", "--jobs", "1"]
    command = [str(python), "-m", "betareview"]
    refused = run("build", "dutch-beam", "--", *cluster, cwd=tmp_path, status=1, command=command)
    assert "Install betareview in a folder with none" in refused.stderr
