"""Probability distributions, given by mean and spread and accurate in both tails."""

from betareview.reliability.distributions.base import Distribution, DistributionError
from betareview.reliability.distributions.fitting import distribution

__all__ = ["Distribution", "DistributionError", "distribution"]
