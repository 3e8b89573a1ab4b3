"""Loads that vary in time, and the probability of failure over a design life."""

from betareview.reliability.load_processes.cases import RepeatedCase, bounds, load_cases
from betareview.reliability.load_processes.histories import Process, imposed_load_sd, maxima_of_sum

__all__ = ["Process", "RepeatedCase", "bounds", "imposed_load_sd", "load_cases", "maxima_of_sum"]
