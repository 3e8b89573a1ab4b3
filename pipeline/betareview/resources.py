"""Where the shipped workflow, templates and data are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent

# A wheel holds them inside the package; a checkout holds them at its root.
_ROOT = PACKAGE if (PACKAGE / "Snakefile").is_file() else PACKAGE.parents[1]

SNAKEFILE = _ROOT / "Snakefile"
TEMPLATES = _ROOT / "templates"
LIBRARY = _ROOT / "data" / "library"
STUDIES = _ROOT / "data" / "studies"
