"""Synthetic laboratory runs of known rate laws."""

import datetime as dt
import pickle

import numpy as np
import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from accuracy import batch_runs
from support import notes, write, write_workbook

T = np.arange(11.0)
CA = 2 / (1 + 0.5 * T)  # -rA = 0.25 C_A², in mol/L and min
X = 1 - CA / 2


def assert_second_order(table, k=0.25):
    assert (table.fit.order, table.fit.k) == approx((2, k), rel=1e-3)
    assert table.values == approx(k * table.ca**2, rel=2e-3)
    assert table.fit.good


@pytest.mark.parametrize(
    ("runs", "reactor", "options"),
    [
        ({"t (min)": T, "CA (mol/L)": CA}, "batch", {}),
        ({"Time / min": T[1:], "X": X[1:]}, "batch", {"ca0": "2 M"}),
        ({"t (min)": T + 30, "[A] (M)": CA}, "batch", {}),
        ({"t (min)": T, "Conductivity (mS/cm)": 9 - 5 * X}, "batch", {"ca0": "2 M", "signal_end": 4}),
        (
            {"t (min)": T[1:], "A": 0.1 + X[1:]},
            "batch",
            {"ca0": "2 M", "signal_start": 0.1, "signal_end": 1.1},
        ),
        ({"t (min)": T, "P (kPa)": 100 + 50 * X}, "batch", {"ca0": "2 M", "epsilon": 0.5}),
        (
            {
                "Clock": [f"{23 + (55 + k) // 60 - 24 * (k > 4)}:{(55 + k) % 60:02}" for k in range(11)],
                "CA (M)": CA,
            },
            "batch",
            {},
        ),
        ({"tau (min)": T, "CA (mol/L)": CA}, "pfr", {}),
        ({"V (L)": 3 * T[1:], "X (%)": 100 * X[1:]}, "pfr", {"ca0": "2 M", "v0": "3 L/min"}),
        ({"v0 (L/min)": 3 / T[1:], "CA (M)": CA[1:]}, "pfr", {"ca0": "2 M", "volume": "3000 mL"}),
        ({"τ (min)": (2 - CA[1:]) / (0.25 * CA[1:] ** 2), "CA (M)": CA[1:]}, "cstr", {"ca0": "2 M"}),
        (
            {"Run": T[1:], "v0 (L/min)": CA[1:] ** 2 / (2 - CA[1:]), "X": X[1:]},
            "cstr",
            {"ca0": "2 M", "volume": "4 L"},
        ),
    ],
)
def test_every_kind_of_run_gives_the_same_law(runs, reactor, options):
    table = levtool.rates(runs, reactor, **options)
    assert table.unit in ("mol/L/min", "mol/mL/min")
    if table.unit == "mol/L/min":
        assert_second_order(table)
    levtool.save(table, "rates.csv")
    assert levtool.size("rates.csv", "cstr:0.75", v0="1 L/min", unit="L", epsilon=0).total == approx(
        24, rel=2e-3
    )


def test_clock_times_in_a_workbook():
    rows = [["Time", "CA (mol/L)"], *([dt.time(9, int(t), 30), float(c)] for t, c in zip(T, CA, strict=True))]
    assert_second_order(levtool.rates(write_workbook("runs.xlsx", Runs=rows), "batch"))


def test_a_bed_without_concentrations_and_without_the_laboratorys_flow():
    for runs, options in (({"W (g)": 1000 * T}, {"fa0": "2 mol/h"}), ({"W/FA0 (kg h/mol)": T / 2}, {})):
        table = levtool.rates(runs | {"X": 1 - np.exp(-0.2 * T)}, "pfr", **options)
        assert table.feed.fa0 is None
        assert levtool.size(table, "pbr:0.8", fa0="200 mol/h", unit="kg").total == approx(
            500 * np.log(5), rel=1e-3
        )


def test_expansion_in_a_batch_and_in_a_tube():
    x = np.linspace(0, 0.85, 9)
    for reactor, time in (("batch", -np.log(1 - x)), ("pfr", -2 * np.log(1 - x) - x)):
        table = levtool.rates({"t (min)": time, "CA (M)": (1 - x) / (1 + x)}, reactor, epsilon=1)
        assert (table.fit.order, table.fit.k) == approx((1, 1), rel=1e-3)
        assert table.feed.epsilon == 1


def test_published_tank_runs():
    table = levtool.rates("tank_runs.csv", "cstr", volume="0.1 L")
    assert table.values.tolist() == approx([2502.2, 1498.9, 800, 399.76], rel=1e-4)
    assert table.fit.order_low < table.fit.order == approx(1.957, abs=1e-3)
    assert table.fit.order_high > 2


def test_tank_runs_with_different_feeds_make_a_table_in_concentration():
    ca0, ca = np.array([1, 2, 3, 4.0]), np.array([0.5, 0.8, 2, 3])
    table = levtool.rates({"CA0 (M)": ca0, "CA (M)": ca, "tau (min)": (ca0 - ca) / (0.25 * ca**2)}, "cstr")
    assert table.x is None
    assert_second_order(table)


def test_a_law_that_fits_badly_is_said_to_and_the_table_still_follows_the_runs():
    x = np.linspace(0, 0.9, 13)
    table = levtool.rates({"t (min)": np.log((0.1 + x) / (0.1 * (1 - x))) / 1.1, "X": x}, "batch", ca0="1 M")
    assert not table.fit.good
    assert "badly" in notes(table)
    assert table.values == approx((0.1 + table.x) * (1 - table.x), rel=0.05)  # worst at the ends


def test_a_run_that_levels_off_at_equilibrium():
    t = np.linspace(0, 5, 16)
    x = 0.6 * (1 - np.exp(-t)) + 0.002 * np.random.default_rng(2).standard_normal(16) * (t > 0)
    table = levtool.rates({"t (min)": t, "X": x}, "batch", ca0="1 M")
    assert "equilibrium" in notes(table)
    assert levtool.size(table, "batch:0.5").total == approx(np.log(6), rel=0.03)


def test_noisy_runs_beat_finite_differences_and_have_honest_intervals():
    results, (ours, theirs) = batch_runs(14, seed=4)
    assert ours < theirs / 2
    assert results["PFR from a batch run"][:, 1].mean() >= 0.77  # three standard errors below 95%


def test_the_errors_survive_a_file():
    table = levtool.rates("batch_run.csv", "batch")
    levtool.save(table, "rates.csv", "rates.xlsx")
    direct, *saved = (
        levtool.size(source, "pfr:0.8", v0="1 L/min") for source in (table, "rates.csv", "rates.xlsx")
    )
    assert [design.total_high for design in saved] == approx([direct.total_high] * 2)
    assert direct.total_high > 1.005 * direct.total


@pytest.mark.parametrize(
    ("text", "reactor", "message"),
    [
        ("t,CA\n0,1\n1,0.5\n", "batch", "three measurements"),
        ("t,CA\n0,1\n1,1.1\n2,1.15\n3,1.18\n", "batch", "does not rise"),
        ("t,X\n0,0\n1,0.5\n2,0.7\n3,0.8\n", "batch", "`ca0"),
        ("t,absorbance\n0,1\n1,0.5\n2,0.3\n3,0.2\n", "batch", "`signal_end`"),
        ("t,P (atm)\n0,1\n1,1.5\n2,1.7\n3,1.8\n", "batch", "`epsilon`"),
        ("t (weeks),CA\n0,1\n1,0.5\n2,0.3\n3,0.2\n", "batch", "weeks"),
        ("t,CA\n10:00,1\n9:30,0.5\n11:00,0.3\n", "batch", "before the row above"),
        ("CA0 = 2 M\nv0 (L/h),CA (M)\n1,1\n2,1.3\n", "cstr", "`volume="),
        ("tau (h),CA (M)\n1,1\n2,0.7\n", "cstr", "`ca0"),
        ("W (kg),X\n1,0.1\n2,0.2\n3,0.3\n", "pfr", "`fa0`"),
        ("X,-rA\n0,1\n0.5,0.5\n", "pfr", "no table of runs"),
        ("t,CA\n0,1\n1,0.5\n", "tube", "`reactor`"),
    ],
)
def test_refusals(text, reactor, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.rates(write("runs.csv", text), reactor)


def test_text_in_the_first_reading_is_named():
    with pytest.raises(LevtoolError, match=r"B2.*about 2"):
        levtool.rates(write("run.csv", "t (min),CA (mol/L)\n0,about 2\n1,1.5\n2,1.2\n3,1\n"), "batch")


@pytest.mark.parametrize("seed", [0.01, 0.1])
def test_an_s_shaped_run_gives_back_its_own_times(seed):
    """dX/dt = (seed + X)(1 - X) has X = seed (g - 1)/(1 + seed g), with g = exp((1 + seed) t)."""
    t = np.linspace(0, 8, 21)
    growth = np.exp((1 + seed) * t)
    ca = (1 - seed * (growth - 1) / (1 + seed * growth)).round(3)
    rates = levtool.rates({"t (min)": t, "CA (M)": ca}, "batch")
    assert not rates.fit.good
    assert levtool.size(rates, "batch:0.8").total == approx(
        np.log((seed + 0.8) / 0.2 / seed) / (1 + seed), rel=0.02
    )


def test_tank_runs_with_noisy_readings_have_honest_intervals():
    """Synthetic first-order runs with k = 0.1/min, so a tank for X = 0.8 at 1 L/min is 40 L."""
    rng, tau, held, good = np.random.default_rng(0), np.array([1, 2, 5, 10, 20, 50, 100]), 0, 0
    for _ in range(20):
        runs = {"tau (min)": tau, "CA (M)": (1 + 0.02 * rng.standard_normal(7)) / (1 + 0.1 * tau)}
        rates = levtool.rates(runs, "cstr", ca0="1M")
        design = levtool.size(rates, "cstr:0.8", v0="1 L/min")
        held, good = held + (design.total_low < 40 < design.total_high), good + rates.fit.good
    assert min(held, good) >= 16  # three standard errors below 95%


@pytest.mark.parametrize("header", ["W/F (g h/mol)", "tau (g h/mol)", "Wcat/FA0 (g h/mol)"])
def test_the_contact_time_of_a_bed(header):
    runs = {header: [1, 2, 5, 10, 20], "X (%)": [9.52, 18.13, 39.35, 63.21, 86.47]}
    assert levtool.rates(runs, "pfr").fit.k == approx(0.1, rel=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t (min),P (barg)\n0,1\n1,1.19\n2,1.36\n3,1.52", "gauge"),
        ("Time (min),CA (M)\n0:00,2\n5:00,1.2\n10:00,0.7\n15:00,0.4", r"t \(mm:ss\)"),
        ("t (mm:ss),CA (M)\n0:00:00,2\n5:00:00,1.2\n10:00:00,0.7\n15:00:00,0.4", "five hours"),
    ],
)
def test_runs_that_would_be_misread(text, message):
    with pytest.raises(LevtoolError, match=message):
        levtool.rates(write("run.csv", text), "batch", ca0="1M", epsilon=1)


def test_runs_at_two_temperatures_are_refused():
    runs = {
        "T (C)": [40, 40, 50, 50],
        "t (min)": [0, 5, 10, 20],
        "CB (M)": [0, 0.8, 1.5, 1.9],
        "CA (M)": [2, 1.2, 0.5, 0.1],
    }
    with pytest.raises(LevtoolError, match=r"differs between rows \(40 and 50\)"):
        levtool.rates(runs, "batch")


def test_showing_a_table_at_another_feed_does_not_relabel_it(run):
    run("tabulate 'A <=> B' --k '1 1/min' --kc 4 --feed A=2mol/L -o reversible.csv")
    assert "C_A0" in run("show reversible.csv --ca0 1M -o relabelled.csv", 2).err


@pytest.mark.parametrize(("time", "reactor"), [(T, "batch"), ((2 - CA) / (0.25 * CA**2), "cstr")])
def test_a_table_from_runs_pickles(time, reactor):
    table = levtool.rates({"t (min)": time, "CA (M)": CA}, reactor, ca0="2 M")
    copy = pickle.loads(pickle.dumps(table))
    assert_second_order(copy)
    assert copy.evidence.fitted == approx(copy.evidence.measured, abs=1e-4)


def test_tank_runs_whose_temperature_only_wanders_make_one_table():
    runs = {"tau (min)": [1, 2, 4, 8], "X": [0.2, 1 / 3, 0.5, 2 / 3], "T (K)": [299, 301.5, 300, 299]}
    table = levtool.rates(runs, "cstr", ca0="1 mol/L")
    assert table.values == pytest.approx(0.25 * (1 - table.x))
    assert "wanders from 299 to 301.5" in " ".join(table.notes)
