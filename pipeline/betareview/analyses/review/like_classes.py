"""Δβ under NCC 2025, where two editions may be governed by different classes of combination.

The β of one class says nothing beside that of another, so a change is always measured in the class
that governs the baseline.
"""

from dataclasses import replace

import numpy as np

from betareview.reliability.arrays import Array
from betareview.standards.design import design
from betareview.standards.editions import Edition
from betareview.standards.targets import under_gravity
from betareview.study.inputs.review import ReviewInputs


def in_class(inputs: ReviewInputs, target: Array) -> ReviewInputs:
    """Return the review with each situation in the class that has a given target."""
    portfolio = inputs.portfolio
    return replace(inputs, portfolio=under_gravity(portfolio, target > portfolio.target))


def in_baselines_class(
    inputs: ReviewInputs, edition: Edition, beta: Array, target: Array, baselines_target: Array
) -> Array:
    """Return an edition's β, found again wherever its class is not the baseline's."""
    rows = np.flatnonzero(np.isfinite(target) & (target != baselines_target))
    if inputs.portfolio.classes is None or not len(rows):
        return beta
    some, beta = inputs.take(rows), beta.copy()
    sizes = design(edition, some.portfolio).nominal_resistance
    beta[rows] = in_class(some, baselines_target[rows]).assess(edition, sizes).beta
    return beta
