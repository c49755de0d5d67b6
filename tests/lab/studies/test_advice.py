"""What is said of a study's temperatures, options and columns. The runs are synthetic."""

import numpy as np
import pytest
from study_support import csv, fit, said, study

import levtool
from levtool import LevtoolError

MINUTES = np.arange(0, 40, 5.0)
X = np.array([0.1, 0.3, 0.5, 0.7])
TANKS = {"tau (min)": X / (0.5 * (1 - X)), "X": X}


def batch(kelvin):
    return {"t (min)": MINUTES, "T (K)": kelvin, "CA (mol/L)": np.exp(-0.05 * MINUTES)}


def test_a_run_that_warms_up_is_not_taken_for_several():
    text = said(study(batch(300 + 12 * (1 - np.exp(-0.05 * MINUTES))), "batch"))
    assert "the temperature was not steady: 300 to 309.9 K" in text
    assert "several runs" not in text


def test_steps_in_temperature_may_be_several_runs():
    assert 'number them in a column "run"' in said(study(batch([300] * 4 + [320] * 4), "batch"))


def test_numbered_runs_are_not_asked_for_their_numbers():
    text = said(study({"run": [1] * 8} | batch([300] * 4 + [320] * 4), "batch"))
    assert "not steady" in text
    assert "several runs" not in text


def test_a_pressure_that_changes_nothing_is_named():
    gas = {"reaction": "A -> 2B", "ca0": "0.02 M", "gas": True, "pressure": "3 atm"}
    assert "`pressure` is not needed" in said(study(TANKS, "cstr", **gas))
    used = study(TANKS, "cstr", temperature="400 K", **gas)
    assert "is not needed" not in said(used)
    assert used.epsilon == pytest.approx(0.02 * 0.0820574 * 400 / 3, rel=1e-5)  # y_A0 δ


@pytest.mark.parametrize("command", [levtool.fit, levtool.rates])
def test_x_column_cannot_be_the_time(command):
    with pytest.raises(LevtoolError, match=r'`x_column` points at "t \(min\)" \(column A\)'):
        command({"t (min)": MINUTES, "CA (M)": np.exp(-0.05 * MINUTES)}, "batch", x_column="A")


def test_x_column_cannot_be_the_measured_rate():
    with pytest.raises(LevtoolError, match="which holds the rates"):
        fit({"CA (M)": [1, 2, 3, 4], "rate (mol/L/s)": [2, 4, 6, 8]}, x_column="B")


def test_a_column_of_dates_is_no_reading():
    rows = [("04.03.2026", t, np.exp(-0.05 * t)) for t in MINUTES]
    result = fit(csv("Datum,t (min),Kanal 1", *rows), "batch", ca0="1 M", signal_end=0)
    assert result.parameters["k"].value == pytest.approx(0.05, rel=2e-4)


def test_a_tracer_log_may_have_a_column_of_dates(tmp_path):
    """One tank, with a mean of 10 s."""
    rows = [("04.03.2026", t, np.exp(-t / 10)) for t in np.arange(0, 120, 0.5)]
    (tmp_path / "log.csv").write_text(csv("Datum,t (s),Kanal 1", *rows))
    assert levtool.rtd(tmp_path / "log.csv").mean == pytest.approx(10, rel=2e-3)  # the trapezoid rule's error
