"""A combination's name follows its factors only if it stated them."""

import pytest

from betareview.standards.combination_names import Terms, restated


@pytest.mark.parametrize(
    ("name", "expected"), [("1.2G + W + 0.4Q", "1.2G + 1.1W + 0.4Q"), ("G+W+Q", "G+W+Q")]
)
def test_a_name_after_the_wind_factor_changes(name, expected):
    before, after = (Terms({"G": 1.2, "W": wind, "Q": 0.4}, {}) for wind in (1.0, 1.1))
    assert restated(name, before, after) == expected
