"""The command line, run as a user would run it."""

import os
import subprocess
import sys

COMMAND = [sys.executable, "-m", "betareview"]


def run(*arguments, cwd=None, env=None, status=0, command=COMMAND):
    """Run betareview, check its exit status and that it shows no traceback; return the process."""
    process = subprocess.run(
        [*command, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | (env or {}),
        capture_output=True,
        check=False,
    )
    process.stdout, process.stderr = process.stdout.decode(), process.stderr.decode()
    assert process.returncode == status, process.stderr
    assert "Traceback" not in process.stderr
    return process


def contents(folder):
    """Return the bytes of every file under a folder, by relative path."""
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def unlike(first, second):
    """Return the names of the files that differ between two ``contents``."""
    return sorted(name for name in {*first, *second} if first.get(name) != second.get(name))
