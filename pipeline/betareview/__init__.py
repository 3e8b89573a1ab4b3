"""What a change to a structural design standard does to the reliability index.

These names are the whole public interface. Every submodule is private.
"""

from betareview.api import build, check, reproduce, results
from betareview.errors import InputError, Problem
from betareview.workflow.failures import BuildError

__all__ = ["BuildError", "InputError", "Problem", "build", "check", "reproduce", "results"]
