"""The NCC's lognormal equation, written out apart from the package."""

import numpy as np


def equation_1(mean_R, cov_R, mean_S, cov_S):
    C_R, C_S = 1 + cov_R**2, 1 + cov_S**2
    return np.log(mean_R / mean_S * np.sqrt(C_S / C_R)) / np.sqrt(np.log(C_R * C_S))


def ncc_beta(mean_R, cov_R, *loads):
    """Return β under a sum of independent loads, each given as (mean, cov)."""
    mean_S = sum(mean for mean, _ in loads)
    sd_S = np.sqrt(sum((mean * cov) ** 2 for mean, cov in loads))
    return equation_1(mean_R, cov_R, mean_S, sd_S / mean_S)
