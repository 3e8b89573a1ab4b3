"""Write the invented test results of the shipped study ``ncc-purlin``."""

from pathlib import Path

import numpy as np

SEED = 4600
TARGET = Path(__file__).parents[1] / "data" / "studies" / "ncc-purlin" / "tests.csv"

# Size and mode → the predicted moment in kN·m, and the median of tested ÷ predicted.
GROUPS = {
    ("C15015", "local"): (5.2, 1.14),
    ("C20019", "local"): (10.4, 1.14),
    ("C25024", "local"): (19.1, 1.14),
    ("C15015", "distortional"): (4.6, 1.15),
    ("C20019", "distortional"): (9.0, 1.13),
    ("C25024", "distortional"): (16.2, 1.02),
}
REPEATS = 4
SCATTER = 0.035  # the standard deviation of the logarithms


def table() -> str:
    """Return the CSV text."""
    rng = np.random.default_rng(SEED)
    lines = ["specimen,size,mode,measured (kN·m),predicted (kN·m),source,evidence"]
    for (size, mode), (predicted, median) in GROUPS.items():
        results = predicted * median * np.exp(SCATTER * rng.standard_normal(REPEATS))
        lines += (
            f"{size}-{mode[0].upper()}{number},{size},{mode},{result:.2f},{predicted},"
            f"Generated from seed {SEED},assumption"
            for number, result in enumerate(results, start=1)
        )
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    TARGET.write_text(table(), encoding="utf-8", newline="\n")
