"""Numbers and names in prose."""

import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betareview.report import kit


@pytest.mark.parametrize(
    ("form", "arguments", "expected"),
    [
        (kit.fixed, (4.125,), "4.13"),
        (kit.fixed, (2.675,), "2.68"),
        (kit.fixed, (-0.004,), "0.00"),
        (kit.fixed, (-1234.5, 0), "−1,235"),
        (kit.fixed, (1.5e12,), "1.50 × 10¹²"),
        (kit.significant, (9.996,), "10.0"),
        (kit.significant, (123456.0,), "123,000"),
        (kit.significant, (0.000012345,), "1.23 × 10⁻⁵"),
        (kit.significant, (0,), "0"),
        (kit.number, (0.1 + 0.2,), "0.3"),
        (kit.number, (100.0,), "100"),
        (kit.number, (1234567,), "1,234,567"),
        (kit.signed, (0.204,), "+0.20"),
        (kit.signed, (-0.204,), "−0.20"),
        (kit.signed, (0.001,), "0.00"),
        (kit.probability, (2.29e-5,), "2.3 × 10⁻⁵"),
        (kit.probability, (9.97e-4,), "1.0 × 10⁻³"),
        (kit.probability, (0.164,), "0.16"),
        (kit.probability, (0.0,), "0"),
        (kit.percent, (0.145,), "15%"),
        (kit.beta, (3.096, 3.1), "3.096"),
        (kit.beta, (3.104, 3.1), "3.10"),
        (kit.beta, (3.1, 3.1), "3.10"),
        (kit.beta, (3.1 - 1e-13, 3.1), "3.099999"),
        (kit.beta, (3.096, math.nan), "3.10"),
        (kit.target, (3,), "3.0"),
        (kit.target, (3.8263,), "3.826"),
        (kit.target, (3.8263, 3.8261), "3.8263"),
    ],
)
def test_numbers_are_printed_as_by_hand(form, arguments, expected):
    assert form(*arguments).replace("\u00a0", " ") == expected


@pytest.mark.parametrize("form", [kit.fixed, kit.number, kit.signed, kit.probability, kit.beta])
def test_missing_and_infinite_values_have_signs_of_their_own(form):
    values = (None, pd.NA, math.nan, math.inf, -math.inf)
    assert [form(value) for value in values] == ["–", "–", "–", "∞", "−∞"]


@given(st.floats(-8, 8), st.floats(-1, 1), st.integers(0, 16))
def test_the_digits_of_an_index_and_its_target_never_contradict_the_verdict(target, gap, scale):
    beta = target + gap * 10.0**-scale
    shown = [kit.beta(beta, target), kit.target(target, beta)]
    index, minimum = (float(text.replace("−", "-")) for text in shown)
    assert (index >= minimum) == (beta >= target)
    assert index == pytest.approx(beta, abs=0.00501)


def test_names_and_counts_read_as_prose():
    assert kit.names(["A"]) == "A"
    assert kit.names(["A", "B", "A"], "or") == "A or B"
    assert kit.names("ABC", most=2) == "A, B and C"
    assert kit.names("ABCDE", most=2) == "A, B and three others"
    assert [kit.count(n, "case") for n in (0, 1, 1200)] == ["no cases", "one case", "1,200 cases"]
    assert kit.sentence("β is low") == "β is low."


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (
            {"source": "EN 1990", "clause": "6.10", "evidence": "secondary", "note": "Check it"},
            "EN 1990, 6.10 (secondary). Check it.",
        ),
        ({"source": "", "evidence": "assumption"}, "Assumption."),
        ({"source": math.nan}, ""),
    ],
)
def test_provenance_says_what_is_known(row, expected):
    assert kit.provenance(row) == expected
