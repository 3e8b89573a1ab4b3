"""All that a report follows from besides its study."""

import platform
import sys
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from betareview.resources import PACKAGE, SNAKEFILE, TEMPLATES, library_folder
from betareview.workflow.files import digest, files_under, hash_file

# The packages that read a study, compute a number or shape a byte of a report.
_PACKAGES = (
    "betareview",
    "fonttools",
    "jinja2",
    "lxml",
    "matplotlib",
    "numpy",
    "pandas",
    "pillow",
    "pydantic",
    "pypandoc-binary",
    "python-docx",
    "pyyaml",
    "scipy",
    "snakemake",
    "typst",
    "xlsxwriter",
)


@cache
def software() -> dict[str, Any]:
    """Return the versions in use, and hashes of the code, the library and the templates."""
    return {
        "versions": {
            "python": platform.python_version(),
            "platform": f"{sys.platform} {platform.machine()}",
            **{package: version(package) for package in _PACKAGES},
        },
        "code": digest(_hash_folder(PACKAGE, "*.py"), hash_file(SNAKEFILE)),
        "library": digest(_hash_folder(library_folder())),
        "templates": _hash_folder(TEMPLATES),
    }


def software_changes(then: dict[str, Any], now: dict[str, Any]) -> Iterator[str]:
    """Yield how one record of ``software`` differs from a later one."""
    old, new = then["versions"], now["versions"]
    for name in new | old:
        if old.get(name) != new.get(name):
            yield f"{name} {old.get(name, 'absent')}, now {new.get(name, 'absent')}"
    for part in ("code", "library", "templates"):
        if then.get(part) != now.get(part):
            yield f"betareview's {part}"


def machine() -> str:
    """Return what the numerical libraries choose their routines by, which can move a last digit."""
    import numpy as np
    import scipy.special  # noqa: F401  (loads SciPy's own BLAS)
    from threadpoolctl import threadpool_info

    instructions = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    kernels = sorted({pool.get("architecture") or "" for pool in threadpool_info()})
    return " ".join(filter(None, [*instructions, *kernels, *platform.libc_ver()]))


def _hash_folder(folder: Path, pattern: str = "*") -> dict[str, str | None]:
    files = files_under(folder, pattern).items()
    return {name: hash_file(path) for name, path in files if not path.name.startswith(".")}
