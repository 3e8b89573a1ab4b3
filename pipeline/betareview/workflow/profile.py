"""Snakemake lets a workflow's profile override the user's. These defaults give way instead."""

import argparse
import os
import re

from snakemake.cli import get_profile_dir


def unless_set(*options: str) -> bool:
    """Tell whether the user's own profiles leave all of some options unset."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--profile", action="append")
    named = parser.parse_known_args()[0].profile or [os.environ.get("SNAKEMAKE_PROFILE", "")]
    files = (found[1] for name in named if name and (found := get_profile_dir(name)))
    key = re.compile(rf"""^[{{\s"']*({"|".join(options)})["']?\s*:""", re.MULTILINE)
    return not any(key.search(file.read_text(encoding="utf-8")) for file in files)
