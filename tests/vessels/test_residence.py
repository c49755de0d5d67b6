"""Tracer tests, against closed forms."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from support import notes, table

TIMES = np.linspace(0, 60, 241)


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
    with pytest.raises(LevtoolError, match="`step=True`"):
        levtool.rtd({"t": TIMES, "C": 1 - np.exp(-TIMES)})
    with pytest.raises(LevtoolError, match="Leave out `step`"):
        levtool.rtd("pulse.csv", step=True)


def test_noise_long_after_a_pulse_does_not_decide_the_variance():
    """t² exp(-0.3 t) is the response of three tanks. The noise is 1% of the peak."""
    t = np.arange(0, 120, 0.25)
    for seed in range(10):
        signal = 10 * t**2 * np.exp(-0.3 * t) + np.random.default_rng(seed).normal(0, 0.6, len(t))
        assert levtool.rtd({"t (min)": t, "C": signal}).tanks == approx(3, rel=0.12)


def test_residence_times_pickle():
    times = levtool.rtd({"t (min)": TIMES, "C": three_tanks(TIMES)}, rates="first_order.csv")
    copy = pickle.loads(pickle.dumps(times))
    assert (copy.conversion, copy.cumulative(2.0)) == approx((1 - 1 / 8, 1 - 2.5 / math.e), rel=1e-3)
