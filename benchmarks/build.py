"""Time builds beside the first release, which is taken from this repository's history.

Usage: python benchmarks/build.py [REPEATS]

Both run in the present environment, from compiled bytecode as an installed copy does.
With three repeats it takes about twelve minutes.
"""

import compileall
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

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "ec2eb31"


def first_release(folder: Path) -> Path:
    """Unpack the first release, and return its root."""
    archive = folder / "first.zip"
    subprocess.run(["git", "archive", "--output", archive, FIRST_RELEASE], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, folder / "first")
    return folder / "first"


def timed(release: Path, folder: Path, *studies: str) -> float:
    """Return the wall seconds of one build."""
    command = [sys.executable, "-m", "betareview", "build", *studies]
    environment = os.environ | {"PYTHONPATH": str(release / "pipeline")}
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)
    return time.perf_counter() - start


def flagship(release: Path, folder: Path) -> dict[str, float]:
    """Time a release's own flagship from cold, unchanged, and after an edit."""
    study = shutil.copytree(release / "data" / "studies" / "as2870", folder / "study")
    cases = ("A cold build of the flagship", "Nothing to do")
    times = {case: timed(release, folder, "study") for case in cases}
    with min((study / "notes").glob("*.md")).open("a", encoding="utf-8") as note:
        note.write("\nOne more sentence.\n")
    return times | {"After an edit to a note": timed(release, folder, "study")}


def main(repeats: int = 3) -> None:
    """Print a Markdown table. The releases take turns, so that a busy machine slows both."""
    samples: dict[str, dict[Path, list[float]]] = defaultdict(lambda: defaultdict(list))
    with TemporaryDirectory() as scratch:
        first = first_release(Path(scratch))
        for release in (first, ROOT):
            compileall.compile_dir(release / "pipeline", quiet=1)
        for release in (first, ROOT) * repeats:
            with TemporaryDirectory() as folder:
                for case, seconds in flagship(release, Path(folder)).items():
                    samples[case][release].append(seconds)
        studies = sorted(path.name for path in (first / "data" / "studies").iterdir())
        for release in (first, ROOT) * repeats:
            with TemporaryDirectory() as folder:
                seconds = timed(release, Path(folder), *studies)
                samples[f"The first release's {len(studies)} studies"][release].append(seconds)

    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Case | First release (s) | Now (s) | Ratio |\n|---|--:|--:|--:|")
    for case, runs in samples.items():
        then, now = median(runs[first]), median(runs[ROOT])
        print(f"| {case} | {then:.1f} | {now:.1f} | {now / then:.2f} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
