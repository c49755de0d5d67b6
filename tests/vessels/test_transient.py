"""Semibatch runs and start-ups, against closed forms."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import levtool
from levtool import LevtoolError

from support import notes

TANK = {"volume": "10 L", "v0": "5 L/min", "ca0": "2 mol/L"}  # first_order.csv has k = 0.5/min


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
    with pytest.raises(LevtoolError, match="0.5 to 2.*`extrapolate=True`"):
        levtool.simulate(short, "startup", until="2min", **TANK)
    run = levtool.simulate(short, "startup", until="2min", extrapolate=True, **TANK)
    assert (run.ca[-1], "extrapolated" in notes(run)) == (approx(1 - math.exp(-2), rel=1e-5), True)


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


def test_a_run_pickles():
    run = pickle.loads(pickle.dumps(levtool.simulate("first_order.csv", "startup", **TANK)))
    assert run.ca == approx(1 - np.exp(-run.time), abs=1e-6)


def test_a_law_holds_above_its_feeds_concentration():
    """-r_A = C_A/(1 + C_A), τ = 1 min and C_A0 = 1, so dC/dt = (1 - C - C²)/(1 + C). scipy integrates it."""
    law = levtool.tabulate(
        "A -> B", law="michaelis-menten", set="vmax=1,Km=1", rate_unit="mol/L/min", feed="A=1M", v0="1 L/min"
    )
    run = levtool.simulate(law, "startup", volume="1 L", initial="5 M", until="2 min")
    expected = solve_ivp(lambda _, ca: (1 - ca - ca**2) / (1 + ca), (0, 2), [5], rtol=1e-10).y[0, -1]
    assert run.ca[-1] == approx(expected, rel=1e-5)
    assert run.steady_ca == approx((math.sqrt(5) - 1) / 2)
    assert "extrapolated" not in notes(run)
