"""Logs that begin before the mixing, and wild readings. The logs are synthetic, from closed forms."""

import numpy as np
import pytest
from pytest import approx

import levtool
from levtool import LevtoolError
from levtool.lab.batch_log import run_in_log
from levtool.lab.conversion import Series
from levtool.lab.lead_in import find_lead_in, flat_start

from support import notes

T = np.arange(0.0, 400, 5)
SIGNAL = {"signal_end": 0, "ca0": "0.1 M"}


def second_order(mixing):
    """k = 0.1 L/mol/s, from 0.1 mol/L."""
    return 1 / (1 + 0.01 * np.maximum(T - mixing, 0))


def noise(sd):
    return np.random.default_rng(1).normal(0, sd, len(T))


@pytest.mark.parametrize(
    ("readings", "mixing", "within"),
    [
        (second_order(80), 80, 0),
        (second_order(82), 82, 0.1),
        (second_order(80) + noise(0.01), 80, 3),
        (5 - 2 * second_order(150) + noise(0.01), 150, 3),
        (second_order(80) + noise(0.002) + 0.4 * (T == 30), 80, 1),
        (second_order(80) * (T >= 80) + noise(0.005), 80, 0),  # from a blank
        (second_order(80) + (T < 80) + noise(0.005), 80, 0),  # diluted by the reagent
    ],
)
def test_the_time_of_mixing_is_found(readings, mixing, within):
    assert flat_start(T, readings) == approx(mixing, abs=within)


@pytest.mark.parametrize(
    "readings",
    [second_order(0), np.exp(-T / 9), np.round(1 - T / 4000, 2), 1 - T / 4000 + noise(0.01), noise(1), 0 * T],
)
def test_a_run_that_is_under_way_has_no_lead_in(readings):
    assert find_lead_in(T, readings) is None


def test_an_induction_period_is_kept_and_said():
    ca = 1 - 1 / (1 + 200 * np.exp(-0.03 * T)) + noise(0.002)
    said = []
    run = run_in_log({"time": Series(T), "ca": Series(ca)}, None, None, said)
    assert "induction period" in said[0]
    assert run["ca"].values.tolist() == ca.tolist()


@pytest.mark.parametrize(
    ("mixing", "offset", "options", "says"),
    [
        (82, 0, {}, "flat until 82 s"),
        (
            82,
            0,
            {"start": "82 s", "until": "5 min"},
            "from 85 to 300 s: 44 of 80 rows. Time counts from 82 s",
        ),
        (80, -80, {}, "from 0 to 315 s"),
    ],
)
def test_the_law_is_that_of_the_run_itself(mixing, offset, options, says):
    table = levtool.rates({"t (s)": T + offset, "Abs": second_order(mixing)}, "batch", **SIGNAL, **options)
    assert (table.fit.order, table.fit.k) == approx((2, 0.1), rel=2e-3)
    assert says in notes(table)
    assert "Warning" not in notes(table)


def test_a_start_at_the_first_row_keeps_the_lead_in():
    run = run_in_log({"time": Series(T), "signal": Series(second_order(80))}, 0, None, [])
    assert run["time"].values.tolist() == T.tolist()


def test_a_start_before_the_first_reading_asks_for_the_starting_value():
    run = {"t (s)": T + 20, "Abs": second_order(-20)}
    assert "Give the starting value with `signal_start`" in str(
        levtool.rates(run, "batch", start=0, **SIGNAL).notes
    )
    assert levtool.rates(run, "batch", start=0, signal_start=1, **SIGNAL).fit.k == approx(0.1, rel=1e-3)


def test_a_flow_reactor_has_no_window():
    with pytest.raises(LevtoolError, match="`until` chooses a part of a batch's log"):
        levtool.rates({"tau": [1, 2], "X": [0.1, 0.2]}, "cstr", until=1)


@pytest.mark.parametrize("slips", [{}, {5: 1.3}, {2: 0.1}, {4: 1.15, 11: 0.7}])
def test_wild_readings_are_named_and_kept(slips):
    t = np.arange(20.0)
    ca = np.exp(-0.1 * t) + noise(0.003)[:20]
    ca[list(slips)] *= list(slips.values())
    table = levtool.rates({"t (min)": t, "CA (M)": ca}, "batch")
    named = " and ".join(f"row {row + 2} ({ca[row]:g})" for row in slips)
    assert (f"course of the others in {named}" in notes(table)) == bool(slips)
    assert len(table.evidence.measured) == len(t)


def test_a_wild_run_of_a_tank_is_named():
    tau = np.geomspace(0.3, 8, 9)
    ca = (1 + noise(0.005)[:9]) / (1 + tau)
    ca[4] *= 1.3
    assert "others in row 6 " in notes(levtool.rates({"tau (min)": tau, "CA (M)": ca}, "cstr", ca0="1 M"))


@pytest.mark.parametrize(("row", "mixing"), [(0, 0), (6, 80)])
def test_a_wild_reading_at_the_start_is_named(row, mixing):
    readings = second_order(mixing) + noise(0.002)
    readings[row] = 1.15
    table = levtool.rates({"t (s)": T, "Abs": readings}, "batch", **SIGNAL)
    assert f"others in row {row + 2} (1.15)" in notes(table)
    assert ("flat until" in notes(table)) == bool(mixing)


def test_a_few_rows_that_start_flat_are_questioned():
    said = []
    run_in_log(
        {"time": Series(np.arange(6.0)), "ca": Series(np.array([9, 9, 9, 6, 4, 3.0]))}, None, None, said
    )
    assert said[0].startswith("Warning: little happens until about 2.")


def test_a_first_reading_that_is_not_the_stated_feed_is_named():
    run = {"t (min)": [0, 1, 2, 3, 4], "CA (M)": [0.8, 1 / 2, 1 / 3, 1 / 4, 1 / 5]}
    assert "row 2 is at the start, but its reading means X = 0.2" in notes(
        levtool.rates(run, "batch", ca0="1 M")
    )


@pytest.mark.parametrize(("clock", "first", "warns"), [(1.7e9, 0, True), (60, 0, True), (0, 6, False)])
def test_a_clock_whose_zero_is_not_the_mixing(clock, first, warns):
    t = first + np.arange(6.0)
    table = levtool.rates({"t (s)": clock + t, "CA (M)": np.exp(-0.2 * t)}, "batch", ca0="1 M")
    assert table.fit.k == approx(0.2, rel=1e-3)
    assert ("Warning: the log begins long after" in notes(table)) == warns
