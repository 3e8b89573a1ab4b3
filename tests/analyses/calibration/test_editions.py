"""The calibrated edition, written out and reviewed."""

import pytest

from betareview.report.csv_text import csv_chunks
from support.calibrations import situations_table, write_calibration
from support.results import results_of
from support.studies import write_study

SECTION = """
    edition: Code
    free: [gamma_Q, gamma_M]
    fixed: {gamma_G: 1.25}
    target: 3.8
    scenarios:
      Least, "change": {target: present}
"""
OWN_MODELS = {
    "resistances": """
        resistance,edition,distribution,bias,cov
        Steel,,lognormal,1.15,0.1
        Timber,,lognormal,1.3,0.2
        Timber,Code,weibull,1.5,0.15
    """,
    "nominal_loads": "edition,action,old,new\nCode,Q,2.0,1.5",
    "load_effects": "distribution,bias,cov\nlognormal,1,0.1",
    "load_durations": "resistance,action,factor,edition\nTimber,G,0.57,\nTimber,Q,0.8,Code",
}


def reviewed_again(results, folder, method):
    written = {
        name.removeprefix("calibrated_"): b"".join(csv_chunks(results[name])).decode()
        for name in results
        if name.startswith("calibrated_")
    }
    settings = f"format: 1\ntitle: Again\nreview:\n  methods: [{method}]"
    return results_of(write_study(folder, settings, situations=situations_table(), **written))


@pytest.mark.slow
@pytest.mark.parametrize(("method", "tables"), [("lognormal", {}), ("form", OWN_MODELS)])
def test_the_written_edition_gives_the_reported_beta(tmp_path, method, tables):
    results = results_of(write_calibration(tmp_path / "first", SECTION, method, **tables))
    again = reviewed_again(results, tmp_path / "second", method)["beta"]
    both = again.merge(results["calibration_beta"], on=["edition", "situation"])
    assert len(both) == len(again) == 4 * 12
    assert list(both["beta_x"]) == pytest.approx(list(both["beta_y"]), abs=1e-9)


def test_a_library_edition_is_written_out_in_full(tmp_path):
    folder = write_calibration(
        tmp_path / "first",
        "free: [gamma_M]\ntarget: 3.8",
        more="library: {editions: [AS/NZS 1170.0:2002]}",
        combinations=None,
        factors="edition,factor,value\nAS/NZS 1170.0:2002,gamma_M,1.3",
        capacity_factors="edition,resistance,phi\nAS/NZS 1170.0:2002,Steel,0.9\n"
        "AS/NZS 1170.0:2002,Timber,1/gamma_M",
    )
    results = results_of(folder)
    again = reviewed_again(results, tmp_path / "second", "lognormal")["beta"]
    both = again.merge(results["calibration_beta"], on=["edition", "situation"])
    assert list(both["beta_x"]) == pytest.approx(list(both["beta_y"]), abs=1e-9)
    assert len(both) == 2 * 12


def test_a_calibrated_value_does_not_keep_the_old_source(tmp_path):
    factors = "edition,factor,value,source\n" + "\n".join(
        f"Code,{name},1.2,The standard" for name in ("alone", "gamma_G", "gamma_Q", "gamma_M")
    )
    phis = "edition,resistance,phi\nCode,Steel,0.9\nCode,Timber,1/gamma_M"
    results = results_of(
        write_calibration(tmp_path, SECTION, factors=factors, capacity_factors=phis)
    )
    sources = results["calibrated_factors"]["source"].head(4)
    assert list(sources) == ["The standard", "Fixed in calibration", "Calibration", "Calibration"]
