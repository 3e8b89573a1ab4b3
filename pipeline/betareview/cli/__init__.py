"""The command line. Each command imports what it needs, so that the others start quickly."""

from betareview.cli.app import main

__all__ = ["main"]
