"""Columns of runs under their owners' names. The runs are synthetic, from closed forms."""

import numpy as np
import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from support import notes

# A tank at second order, k = 0.5: C_A = (√(1 + 4kτC_A0) - 1)/(2kτ).
TAU, FEED = np.array([2.0, 2, 2, 8, 8, 8]), np.array([0.5, 1, 2, 0.5, 1, 2])
OUTLET = (np.sqrt(1 + 2 * TAU * FEED) - 1) / TAU
X = 1 - OUTLET / FEED
T = np.arange(0.0, 31, 5)


def decay(k=0.1, t=T):
    return np.exp(-k * t)


def tank(**columns):
    return levtool.rates({"tau (min)": TAU, **columns}, "cstr")


@pytest.mark.parametrize(
    "columns",
    [
        *[
            {feed: FEED, "X": X}
            for feed in (
                *("CAf (mol/L)", "CA inlet (mol/L)", "CA,in (M)", "C_A_feed_mol_L", "CA (feed) (M)", "CAf"),
                *("Initial [A] (M)", "CAi (M)", "CA entrada (mol/L)", "Zulaufkonzentration (mol/L)"),
                *("NaOH feed (M)", "A0 (M)", "S0 (M)", "CA in in mol/L", "Feed (mol/L)"),
            )
        ],
        {"CAf (M)": FEED, "CA (M)": OUTLET},
        {"CA0 (M)": FEED, "CAf (M)": OUTLET},
        {"CAi (M)": FEED, "CAf (M)": OUTLET},
        {"CA inlet (M)": FEED, "CA outlet (M)": OUTLET},
        {"CA0 in mol/L": FEED, "CA in mol/L": OUTLET},
        {"[NaOH]0 (M)": FEED, "[EtOAc]0 (M)": 2 * FEED, "[NaOH] (M)": OUTLET},
        {"CAf (M)": FEED, "CBf (M)": 2 * FEED, "X": X, "CB (M)": FEED + OUTLET},
        {"CA0 (M)": FEED, "CB0 (M)": 9 + 0 * FEED, "X": X},
        {"CA0 (M)": FEED, "initial conc. of B (M)": 9 + 0 * FEED, "CA (M)": OUTLET},
    ],
    ids=lambda columns: "|".join(columns),
)
def test_a_feed_is_never_the_outlet(columns):
    table = tank(**columns)
    assert (table.fit.order, table.fit.k) == approx((2, 0.5))
    assert "Warning" not in notes(table).replace("Warning: the feed also held", "")


def test_caf_is_the_outlet_if_it_follows_x():
    tau = np.array([1.0, 2, 4, 8])
    table = levtool.rates({"tau (min)": tau, "CAf (M)": 2 / (1 + tau), "X": tau / (1 + tau)}, "cstr")
    assert (table.feed.ca0.value, table.fit.k) == approx((2, 1))


@pytest.mark.parametrize(
    ("columns", "says"),
    [
        ({"X": X, "CA (M)": FEED}, "do not agree on one C_A0, 0.683 in row 2, 6.7. in row 7"),
        ({"X": X, "CA (M)": OUTLET}, "do not agree on one C_A0"),
        ({"X": X, "CB0 (M)": 2 + 0 * X}, "Give it like `ca0"),
        ({"X": X, "initial conc. of B (M)": 2 + 0 * X}, "Give it like `ca0"),
        ({"X": X, "CB (M)": 2 * X}, "Give it like `ca0"),
        ({"CA inlet (M)": FEED}, "is a feed, and there is no column of readings"),
        ({"CA0 (M)": FEED, "CB0 (M)": FEED[::-1], "X": X}, '"CB0 .M." differs.*`where.*levtool fit'),
        ({"CA0 (M)": FEED, "T (K)": 300 + TAU, "X": X}, '"T .K." differs.*`where.*levtool fit'),
    ],
)
def test_no_feed_is_invented(columns, says):
    with pytest.raises(LevtoolError, match=says):
        tank(**columns)


@pytest.mark.parametrize("unit", ["", " (mol/L)"])
def test_c_beside_a_and_b_is_a_species(unit):
    run = {"t (min)": T, f"A{unit}": decay(), f"B{unit}": 1 - decay(), f"C{unit}": 2 * decay(0.03)}
    assert levtool.rates(run, "batch").fit.k == approx(0.1, rel=1e-3)


@pytest.mark.parametrize("time", ["min", "Minutos", "t (Minuten)"])
def test_a_unit_names_the_time(time):
    fit = levtool.rates({time: T, "C_mmol_L": decay()}, "batch").fit
    assert (fit.k, fit.k_unit) == (approx(0.1, rel=1e-3), "(mmol/L/min)/(mmol/L)^1")


def test_h_beside_a_time_is_no_time():
    assert levtool.rates({"t (min)": T, "h": 9 - T / 9, "CA": decay()}, "batch").fit.k == approx(
        0.1, rel=1e-3
    )


def stacked(second, second_t=T, **labels):
    columns = {name: np.repeat(values, len(T)) for name, values in labels.items()}
    return {**columns, "t (min)": np.append(T, second_t), "CA (M)": np.append(decay(), second)}


@pytest.mark.parametrize(
    ("runs", "says"),
    [
        (stacked(decay(0.15), Run=[1, 2]), 'where="Run=1"'),
        (stacked(decay(0.15, T + 2), T + 2, Operator=["a", "b"]), 'where="Operator=a"'),
        (stacked(decay(), T + 100, Versuch=[1, 2]), 'where="Versuch=1"'),
        (stacked(decay(), **{"T (K)": [300, 310]}), 'where="T .K.=300"'),
        (stacked(decay(), **{"CB0 (M)": [1, 2]}), 'where="CB0 .M.=1"'),
        (stacked(2 * decay(), **{"CA0 (M)": [1, 2]}), 'where="CA0 .M.=1"'),
        (stacked(decay(0.15)), "starts again in row 9.*`where`"),
        (stacked(decay(), T + 100), "jumps back in row 9.*`where`"),
        (
            {"t": np.repeat(T, 2), "CA": np.outer(decay(), [1, 2]).ravel()},
            "1 in row 2, and 2 in row 3.*`where`",
        ),
        ({"t": T, "CA 300 K (M)": decay(), "CA 320 K (M)": decay(0.2)}, "several columns"),
    ],
)
def test_different_runs_are_never_averaged(runs, says):
    with pytest.raises(LevtoolError, match=f"{says}.*levtool fit"):
        levtool.rates(runs, "batch")


@pytest.mark.parametrize("labels", [{}, {"Run": [1, 2]}, {"Replicate": ["a", "b"], "T (C)": [25.1, 24.8]}])
def test_replicates_are_one_run(labels):
    table = levtool.rates(stacked(decay() + 0.004 * (-1) ** T, **labels), "batch")
    assert table.fit.k == approx(0.1, rel=0.02)
    assert "taken as replicates" in notes(table)
    assert "Warning" not in notes(table)


def test_a_temperature_that_drifts_during_one_run_is_warned_of():
    run = {"t (min)": T, "CA (M)": decay(), "T (C)": 40 + T / 3}
    assert "runs from 40 to 50" in notes(levtool.rates(run, "batch"))


def test_a_window_chooses_one_run_on_a_clock_that_goes_on():
    table = levtool.rates(stacked(decay(0.2), T + 100, Run=[1, 2]), "batch", start=100)
    assert table.fit.k == approx(0.2, rel=1e-3)


def test_a_capital_t_chooses_by_temperature():
    table = levtool.rates(stacked(decay(0.2), **{"T (K)": [300, 310]}), "batch", where="T=310")
    assert table.fit.k == approx(0.2, rel=1e-3)
