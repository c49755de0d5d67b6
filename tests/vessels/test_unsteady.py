"""Semibatch, start-up and tracer tests, against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from support import notes, table

TANK = {"volume": "10 L", "v0": "5 L/min", "ca0": "2 mol/L"}  # first_order.csv has k = 0.5/min
TIMES = np.linspace(0, 60, 241)


def test_start_up():
    run = levtool.simulate("first_order.csv", "startup", until="120 s", **TANK)
    assert run.ca == approx(1 - np.exp(-run.time), abs=1e-6)
    assert (run.time[-1], run.steady_ca, run.time_to_99) == approx((2, 1, math.log(100)))


def test_semibatch_counts_all_that_was_charged_and_fed():
    run = levtool.simulate("first_order.csv", "semibatch", until="2 min", initial="1000 mol/m3", **TANK)
    left = 10 / math.e + 20 * (1 - 1 / math.e)
    assert (run.volume[-1], run.ca[-1], run.conversion[-1]) == approx(
        (20, left / 20, 1 - left / 30), rel=1e-6
    )


def test_the_start_decides_the_steady_state():
    ca = np.linspace(0, 10, 201)
    inhibited = {"CA (mol/L)": ca, "-rA (mol/L/min)": 36 * ca / (1 + ca) ** 2}
    low, _, high = sorted(np.roots([1, -8, 17, -10]))  # (10 - C)(1 + C)² = 36 C
    runs = [
        levtool.simulate(inhibited, "startup", volume="1L", v0="1 L/min", ca0="10 M", initial=start)
        for start in (0, "10 M")
    ]
    assert [run.steady_ca for run in runs] == approx([low, high], rel=1e-3)
    assert "steady states" in notes(runs[0])


def test_zero_order_never_goes_negative():
    run = levtool.simulate(
        {"CA (M)": [0, 1, 2], "-rA (M/min)": [3, 3, 3]}, "startup", until="5min", initial="2 M", **TANK
    )
    assert run.ca[-1] == approx(0, abs=1e-6)


def test_leaving_the_table_is_refused_or_noted():
    short = {"CA (M)": [0.5, 1, 2], "-rA (M/min)": [0.25, 0.5, 1]}
    with pytest.raises(LevtoolError, match="0.5 to 2.*--extrapolate"):
        levtool.simulate(short, "startup", until="2min", **TANK)
    run = levtool.simulate(short, "startup", until="2min", extrapolate=True, **TANK)
    assert (run.ca[-1], "extrapolated" in notes(run)) == (approx(1 - math.exp(-2), rel=1e-5), True)


def three_tanks(t):
    return t**2 * np.exp(-t / 2)  # mean 6, variance 12


def test_a_pulse_and_a_step_through_three_tanks():
    pulse = levtool.rtd({"t (min)": TIMES, "C": 5 + three_tanks(TIMES)}, baseline=5)
    risen = 1 - np.exp(-TIMES / 2) * (1 + TIMES / 2 + TIMES**2 / 8)
    step = levtool.rtd({"t (min)": TIMES, "conductivity (mS/cm)": 2 + 7 * risen}, step=True)
    for times in (pulse, step):
        assert (times.mean, times.variance, times.tanks) == approx((6, 12, 3), rel=1e-3)
        assert times.f == approx(risen, abs=1e-3)
        assert "cut off" not in notes(times)


def test_segregation_for_first_order_in_other_units():
    times = levtool.rtd({"t (s)": 60 * TIMES, "C": three_tanks(TIMES)}, rates="first_order.csv")
    assert (times.conversion, times.cstr, times.pfr) == approx((1 - 1 / 8, 0.75, 1 - math.exp(-3)), rel=1e-4)


def test_times_that_outrun_the_table_give_bounds():
    times = levtool.rtd(
        {"t (min)": TIMES, "C": three_tanks(TIMES)}, rates=table(lambda x: (1 - x) / 2), ca0="1 M"
    )
    assert times.conversion_low < 0.85 < times.conversion == approx(0.875, rel=1e-4)
    assert times.conversion_high > 0.89
    assert "the table allows" in notes(times)


def test_a_cut_off_tail_and_the_wrong_kind_of_test():
    assert "cut off" in notes(levtool.rtd({"t": TIMES[:40], "C": three_tanks(TIMES[:40])}))
    with pytest.raises(LevtoolError, match="--step"):
        levtool.rtd({"t": TIMES, "C": 1 - np.exp(-TIMES)})
    with pytest.raises(LevtoolError, match="Leave out --step"):
        levtool.rtd("pulse.csv", step=True)


def test_noise_long_after_a_pulse_does_not_decide_the_variance():
    """t² exp(-0.3 t) is the response of three tanks. The noise is 1% of the peak."""
    t = np.arange(0, 120, 0.25)
    for seed in range(10):
        signal = 10 * t**2 * np.exp(-0.3 * t) + np.random.default_rng(seed).normal(0, 0.6, len(t))
        assert levtool.rtd({"t (min)": t, "C": signal}).tanks == approx(3, rel=0.12)


def test_filling_an_empty_tank():
    """With a first-order rate, the share of the A fed that is left is (1 - exp(-kt))/kt."""
    run = levtool.simulate("first_order.csv", "semibatch", volume="0 L", v0="5 L/min", until="4 min")
    assert run.conversion[-1] == approx(1 - (1 - np.exp(-2)) / 2, rel=1e-5)


@pytest.mark.parametrize(("reaction", "epsilon"), [("A -> 3B", 2), ("2A -> B", -0.5)])
def test_a_gas_that_changes_in_volume(reaction, epsilon):
    """First order with k = 1/min, and pure A fed at 1 L/min."""
    gas = levtool.tabulate(reaction, k="1 1/min", orders="A=1", gas=True, feed="A=1 M", v0="1 L/min")
    run = levtool.simulate(gas, "startup", volume="1 L", until="3 min")
    # dC/dt = 1 - 2C - εC² has the roots a and b.
    a, b = (-1 + math.sqrt(1 + epsilon)) / epsilon, (-1 - math.sqrt(1 + epsilon)) / epsilon
    decay = np.exp(-epsilon * (a - b) * run.time)
    assert run.ca == approx(a * b * (1 - decay) / (b - a * decay), abs=1e-5)
    assert run.steady_conversion == approx(a, rel=1e-5)  # X = k τ C_A/C_A0

    run = levtool.simulate(gas, "semibatch", volume="1 L", until="3 min")
    left = 1 - np.exp(-run.time)
    assert run.ca * run.volume == approx(left, abs=1e-5)
    assert run.volume == approx(1 + run.time + epsilon * (run.time - left), rel=1e-5)
