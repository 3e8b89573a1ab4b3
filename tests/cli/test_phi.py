"""The capacity factor at the prompt."""

import re

import pytest

from betareview.cli.app import app
from support.commands import run

ANCHOR = "--bias 1.10 --cov 0.14"


@pytest.fixture
def phi(capsys):
    def answer(options, status=0):
        with pytest.raises(SystemExit) as end:
            app(["phi", *options.split()])
        assert end.value.code == status
        printed = capsys.readouterr()
        return " ".join((printed.err if status else printed.out).split())

    return answer


@pytest.mark.slow
def test_both_methods_answer_with_no_other_option():
    text = " ".join(run("phi", *ANCHOR.split()).stdout.split())
    assert "permanent 4.30 0.707 0.709 imposed 4.00 0.625 0.541" in text
    assert "gravity 4.30 0.655 Q/(G + Q) = 0.091" in text


def test_a_proposed_phi_is_judged(phi):
    old, new = phi(f"{ANCHOR} --proposed 0.62").split("NCC 2025")
    assert "0.62 complies." in old
    assert "0.62 does not comply." in new


def test_the_options_reach_the_method(phi):
    assert "permanent 5.00" in phi(f"{ANCHOR} --creep --code NCC-2019")
    text = phi(f"{ANCHOR} --code ncc-2025 --importance-level 4 --cyclonic")
    assert "reversal 3.65" in text
    assert "cyclonic wind, G/W" in text
    assert "NCC 2022" not in text


def test_outside_the_limit_there_is_no_verdict(phi):
    text = phi("--bias 2.21 --cov 0.42 --proposed 0.1")
    assert text.count("does not apply") == 2
    assert "complies" not in text
    assert "Largest" not in text


@pytest.mark.parametrize(
    "options",
    [
        "--bias 1.1",
        "--bias 0 --cov 0.1",
        "--bias nan --cov 0.1",
        "--bias inf --cov 0.1",
        "--bias 1.1 --cov 14",
        "--bias 1.1 --cov -0.1",
        f"{ANCHOR} --proposed 0",
        f"{ANCHOR} --code ncc-2016",
        f"{ANCHOR} --importance-level 5",
    ],
)
def test_a_bad_value_exits_with_2_and_names_its_option(phi, options):
    assert "'--" in phi(options, status=2)


@pytest.mark.slow
def test_a_file_of_tests_gives_the_phi_of_its_mean_and_cov(tmp_path):
    # These have the mean 1.2 and the standard deviation 0.15, so a CoV of 0.125.
    (tmp_path / "lab.csv").write_text("Pu/Pn\n1.05\n1.2\n1.35\n", encoding="utf-8")
    tested = run("phi", "--tests", tmp_path / "lab.csv", "--column", "ratio=Pu/Pn").stdout
    typed = run("phi", "--bias", "1.2", "--cov", "0.125").stdout
    largest = re.findall(r"Largest φ: (\d\.\d+)", typed)
    assert len(largest) == 2
    assert re.findall(r"the largest φ is (\d\.\d+)", tested) == largest
