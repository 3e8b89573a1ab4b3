"""Calibrating two factors over 1,000 situations by FORM, against OpenTURNS assessing them once.

Run it as ``python benchmarks/calibration.py``. Times are CPU seconds, without imports or reading.
"""

import tempfile
import time
from pathlib import Path

import numpy as np
from peer import Peer, timed

from betareview.analyses.results import Results
from betareview.study.load import load_study

SITUATIONS = 1_000
TARGET = 3.8
PHI = 0.8
RESISTANCE, PERMANENT, IMPOSED = (
    ("lognormal", 1.15, 0.15),
    ("normal", 1.05, 0.10),
    ("gumbel", 0.60, 0.35),
)
RATIOS = np.linspace(0.02, 0.9, SITUATIONS)  # Q / (G + Q)


def write_study(folder: Path) -> None:
    """Write a study with a kink: 1.35G governs the heavy members, and the free factors the rest."""

    def cells(model: tuple[str, float, float]) -> str:
        return ",".join(map(str, model))

    files = {
        "study.yaml": "format: 1\ntitle: Benchmark\nreview: {methods: [form]}\n"
        f"calibration: {{edition: E, free: [gamma_G, gamma_Q], target: {TARGET}}}",
        "actions.csv": "action,kind,distribution,bias,cov\n"
        f"G,permanent,{cells(PERMANENT)}\nQ,variable,{cells(IMPOSED)}",
        "resistances.csv": f"resistance,distribution,bias,cov\nR,{cells(RESISTANCE)}",
        "factors.csv": "edition,factor,value\nE,gamma_G,1.2\nE,gamma_Q,1.5",
        "combinations.csv": "edition,combination,G,Q\nE,Alone,1.35,\nE,Both,gamma_G,gamma_Q",
        "capacity_factors.csv": f"edition,resistance,phi\nE,R,{PHI}",
        "situations.csv": "situation,resistance,G,Q\n"
        + "\n".join(f"S{index},R,{1 - q},{q}" for index, q in enumerate(RATIOS)),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


def main() -> None:
    """Print both times, and hold the calibrated β against the peer's."""
    with tempfile.TemporaryDirectory() as folder:
        write_study(Path(folder))
        study = load_study(folder)
    times = []
    for _ in range(3):  # the first also pays for imports
        results, start = Results(study), time.process_time()
        factors = results["calibration"]
        times.append(time.process_time() - start)
    print(factors.to_string(index=False))

    gamma_g, gamma_q = factors["optimum"]
    g, q = 1 - RATIOS, RATIOS
    rows = np.column_stack([np.maximum(1.35 * g, gamma_g * g + gamma_q * q) / PHI, -g, -q]).tolist()
    variables = [(name, bias, bias * cov) for name, bias, cov in (RESISTANCE, PERMANENT, IMPOSED)]
    print(f"\nbetareview, the whole calibration with rounding: {min(times):.2f} s")
    for label, solve in (
        ("FORM analysis", Peer(variables).form),
        ("bare optimiser", Peer(variables).search),
    ):
        print(
            f"OpenTURNS, one assessment by its {label}: {timed(solve, rows)[0] * SITUATIONS:.2f} s"
        )

    ours = results["calibration_beta"].query("factors == 'optimum'")["beta"]
    _, theirs = timed(Peer(variables, "SQP").search, rows)
    print(f"Largest difference in β at the optimum: {np.abs(ours - theirs).max():.1e}")


if __name__ == "__main__":
    main()
