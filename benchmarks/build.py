"""Time builds of the flagship against the floor: an empty Snakemake run plus the imports.

Usage: python benchmarks/build.py [REPEATS]

A cold build may take 3 times the floor, and one with nothing to do no more than the floor.
CPU time, which includes child processes, is given for machines that are busy (not on Windows).
"""

import os
import platform
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from betareview.resources import STUDIES

EMPTY_RUN = ("-m", "snakemake", "--cores", "1")
IMPORTS = ("-c", "import pandas, scipy.special, matplotlib.figure")
BUILD = ("-m", "betareview", "build", "study")
LIMITS = {"Cold build": 3, "Nothing to do": 1}


def timed(arguments: tuple[str, ...], folder: Path) -> tuple[float, float]:
    """Return the wall and CPU seconds of one run of Python."""
    before, start = os.times(), time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, check=True)
    wall, after = time.perf_counter() - start, os.times()
    return wall, sum(after[2:4]) - sum(before[2:4])


def one_round(folder: Path) -> dict[str, tuple[float, float]]:
    """Time every case once, so that a change in the machine's load falls on all alike."""
    (folder / "Snakefile").write_text("rule all:\n    input: []\n", encoding="utf-8")
    study = shutil.copytree(STUDIES / "as2870", folder / "study")
    empty, imports = timed(EMPTY_RUN, folder), timed(IMPORTS, folder)
    times = {"Floor": (empty[0] + imports[0], empty[1] + imports[1])}
    times["Cold build"] = timed(BUILD, folder)
    times["Nothing to do"] = timed(BUILD, folder)
    with min((study / "notes").glob("*.md")).open("a", encoding="utf-8") as note:
        note.write("\nOne more sentence.\n")
    times["A note edited"] = timed(BUILD, folder)
    return times


def main(repeats: int = 5) -> None:
    """Print the medians as a Markdown table. Exit with 1 if a wall time is over its limit."""
    samples = defaultdict(list)
    for _ in range(repeats):
        with TemporaryDirectory() as scratch:
            for case, times in one_round(Path(scratch)).items():
                samples[case].append(times)
    medians = {case: [*map(median, zip(*runs, strict=True))] for case, runs in samples.items()}
    floor_wall, floor_cpu = medians["Floor"]

    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Case | Wall (s) | ÷ floor | Limit | CPU (s) | ÷ floor |\n|---|--:|--:|--:|--:|--:|")
    for case, (wall, cpu) in medians.items():
        busy = f"{cpu:.2f} | {cpu / floor_cpu:.2f}" if floor_cpu else "|"
        print(
            f"| {case} | {wall:.2f} | {wall / floor_wall:.2f} | {LIMITS.get(case, '')} | {busy} |"
        )
    sys.exit(any(medians[case][0] > limit * floor_wall for case, limit in LIMITS.items()))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
