"""Capacities from tests by EN 1990 Annex D, and the checks of a sample."""

import numpy as np
import pytest
from scipy import stats

from betareview.standards.design_by_testing import characteristic_value, design_value
from betareview.standards.sample_checks import outliers, pooling_p


def sample(n, log_sd):
    """Return results whose logarithms have exactly the mean ln 20 and this standard deviation."""
    return 20 * np.exp(log_sd * stats.zscore(np.arange(n), ddof=1))


# EN 1990:2002, Tables D1 and D2, CoV unknown. They depart from Student's t by up to 0.03.
@pytest.mark.parametrize(("n", "k_n"), [(3, 3.37), (5, 2.33), (10, 1.92), (30, 1.73)])
def test_the_characteristic_value_follows_table_d1(n, k_n):
    found = characteristic_value(sample(n, 0.2))
    assert found.factor == pytest.approx(k_n, abs=0.03)
    assert found.value == pytest.approx(20 * np.exp(-found.factor * 0.2))


@pytest.mark.parametrize(("n", "k_dn"), [(4, 11.40), (6, 6.36), (20, 3.64)])
def test_the_design_value_follows_table_d2(n, k_dn):
    found = design_value(sample(n, 0.2), eta_d=0.9)
    assert found.factor == pytest.approx(k_dn, abs=0.03)
    assert found.value == pytest.approx(0.9 * 20 * np.exp(-found.factor * 0.2))


def test_a_small_scatter_is_raised_to_a_cov_of_a_tenth():
    found = characteristic_value(sample(5, 0.01))
    assert found.value == pytest.approx(20 * np.exp(-found.factor * np.sqrt(np.log(1.01))))


def test_the_analysis_of_variance_of_two_sizes_is_students_test():
    first, second = np.log(sample(5, 0.1)), np.log(sample(7, 0.1) * 1.1)
    assert pooling_p([first, second]) == pytest.approx(stats.ttest_ind(first, second).pvalue)


@pytest.mark.parametrize("slip", [0.1, 10])
def test_a_slipped_decimal_point_is_the_only_outlier(slip):
    results = sample(8, 0.1)
    assert not outliers(np.log(results), 8).any()
    results[2] *= slip
    assert np.flatnonzero(outliers(np.log(results), 8)).tolist() == [2]
