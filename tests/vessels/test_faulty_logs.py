"""Tracer logs with a baseline, drift, noise or a wrong time zero. All are synthetic, from closed forms.

N equal tanks in series have the gamma distribution. Every vessel here has a mean of 10 min. With noise, the
tolerances are about three times the scatter between seeds.
"""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import levtool
from levtool import LevtoolError

from support import notes

TIME = np.arange(0, 60.1, 0.5)
LONG = np.arange(0, 200.1, 0.5)


def pulse(time, tanks=4):
    heights = stats.gamma(tanks, scale=10 / tanks).pdf(time)
    return 100 * heights / heights.max()


def rise(time, tanks=4):
    return 100 * stats.gamma(tanks, scale=10 / tanks).cdf(time)


def noise(time, size):
    return np.random.default_rng(4).normal(0, size, len(time))


def rtd(time, readings, **options):
    return levtool.rtd({"t (min)": time, "C (mg/L)": np.round(readings, 3)}, **options)


@pytest.mark.parametrize(
    ("baseline", "drift"), [(1, 0), (-1, 0), (1500, 0), (0, 0.04), (0, -0.04), (5, -0.05)]
)
def test_a_baseline_and_its_drift_are_removed(baseline, drift):
    times = rtd(TIME, pulse(TIME) + baseline + drift * TIME)
    assert (times.mean, times.tanks) == approx((10, 4), rel=0.005)
    assert (times.baseline, times.drift) == approx((baseline, drift), abs=0.002)
    assert "is subtracted" in notes(times)
    assert "Warning" not in notes(times)


@pytest.mark.parametrize(
    ("readings", "said"),
    [
        (pulse(LONG) + 5 + LONG / 100 + noise(LONG, 1), "drifts"),
        (np.maximum(pulse(LONG) + noise(LONG, 1), 0), "clipped at zero"),
        (500 - pulse(LONG) + noise(LONG, 1), "dip"),
        (pulse(LONG) + noise(LONG, 1) + 150 * (LONG == 150), "at t = 150, one reading leaps"),
    ],
)
def test_noisy_pulses(readings, said):
    times = rtd(LONG, readings)
    assert times.mean == approx(10, rel=0.03)
    assert times.tanks == approx(4, rel=0.12)
    assert times.noise == approx(1, rel=0.2)
    assert said in notes(times)


def test_a_wandering_baseline_is_warned_of():
    times = rtd(LONG, pulse(LONG) + 5 + np.sin(LONG / 15) + noise(LONG, 0.2))
    assert times.mean == approx(10, rel=0.1)
    assert "Warning" in notes(times)


@pytest.mark.parametrize("baseline", [0, 2])
def test_one_tank_keeps_its_tail(baseline):
    """Up to 6 mean times, t_m = 10 (1 - 7 e⁻⁶)/(1 - e⁻⁶)."""
    times = rtd(TIME, pulse(TIME, 1) + baseline)
    assert times.mean == approx(9.851, rel=0.003)


def test_laminar_flow_keeps_its_tail():
    """E = τ²/2t³ from τ/2 on. Up to T its mean is τ/(1 + τ/2T)."""
    time = LONG[LONG >= 5]
    times = rtd(time, 1e5 * (5 / time) ** 3)
    assert times.mean == approx(10 / (1 + 10 / 400), rel=0.002)
    assert times.baseline == 0


@pytest.mark.parametrize("size", [0, 0.2])
@pytest.mark.parametrize("slow", [0, 3])
def test_a_log_that_stops_early_has_no_baseline(slow, size):
    time = TIME if slow else TIME / 3
    readings = pulse(time) + slow * np.exp(-time / 50) * (1 - np.exp(-time))
    times = rtd(time, readings + noise(time, size))
    assert times.mean == approx((time @ readings) / readings.sum(), rel=0.03)
    assert "Warning: the tail is cut off" in notes(times)


def test_a_coarse_clean_log_is_left_as_it_is():
    readings = [0, 0, 0, 0, 0, 0, 0, 0, 1, 9, 36, 75, 100, 66, 37, 18, 7, 3, 1, 0, 0]
    times = rtd(np.arange(21), readings)
    assert times.mean == approx(np.average(np.arange(21), weights=readings), rel=1e-3)
    assert (times.baseline, times.noise, times.notes) == (0, 0, ())


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("drift", [0, -0.03])
def test_a_noisy_step_on_a_background(direction, drift):
    times = rtd(TIME, 150 + direction * (rise(TIME, 20) + drift * TIME) + noise(TIME, 0.4), step=True)
    assert times.mean == approx(10, rel=0.01)
    assert times.tanks == approx(20, rel=0.1)
    assert times.baseline == approx(150, abs=0.5)
    assert "Warning" not in notes(times)


@pytest.mark.parametrize("background", [0, 20])
@pytest.mark.parametrize("tanks", [1, 4])
def test_a_step_that_is_first_read_late(background, tanks):
    times = rtd(LONG[2:], background + rise(LONG[2:], tanks), step=True)
    assert (times.mean, times.tanks) == approx((10, tanks), rel=0.01)


def test_a_step_with_a_stagnant_zone_has_not_levelled_off():
    readings = 0.9 * rise(TIME) + 10 * (1 - np.exp(-TIME / 50))
    assert "not levelled off" in notes(rtd(TIME, readings, step=True))


def test_two_injections_are_questioned_and_can_be_parted():
    both = 2 + pulse(LONG) + pulse(LONG - 100)
    assert "Warning: the readings rise to another peak" in notes(rtd(LONG, both))
    assert "bypass or recirculation" in notes(rtd(LONG, both))
    for window in ({"until": "90 min"}, {"start": "6000 s"}):
        times = rtd(LONG, both, **window)
        assert (times.mean, times.tanks) == approx((10, 4), rel=0.005)
    assert "second step" in notes(rtd(LONG, rise(LONG) + rise(LONG - 100), step=True))


def test_an_injection_between_two_readings():
    times = rtd(LONG, 3 + pulse(LONG - 30.2, 1), start=30.2)
    assert (times.mean, times.tanks, times.baseline) == approx((10, 1, 3), rel=0.005)


@pytest.mark.parametrize(("readings", "step"), [(pulse(TIME, 2), False), (rise(TIME, 2), True)])
def test_a_log_that_begins_long_after_zero(readings, step):
    with pytest.raises(LevtoolError, match="`start`"):
        rtd(TIME + 3600, readings, step=step)
    assert "may not count from the injection" in notes(rtd(TIME + 30, readings, step=step))
    assert rtd(TIME + 3600, readings, step=step, start="60 h").mean == approx(10, rel=0.005)
    assert rtd(TIME + 3600, readings, step=step, start=0).mean > 1800


def test_noise_alone_is_no_pulse():
    with pytest.raises(LevtoolError, match="no pulse stands out"):
        rtd(TIME, 5 + noise(TIME, 1))


def test_the_trapezoid_rule_gives_the_sums_on_the_rows():
    time, readings = np.arange(0, 36, 5), np.array([0, 3, 5, 5, 4, 2, 1, 0])
    law = levtool.tabulate("A -> B", k="0.307 1/min", feed="A=1mol/L")
    times = rtd(time, readings, rule="trapezoid", rates=law)
    assert (times.mean, times.variance) == approx((15, 47.5))
    assert times.e == approx(readings / 100)
    assert times.conversion == approx(1 - np.exp(-0.307 * time) @ readings / 20, rel=1e-5)


def test_simpsons_rule_and_a_step_by_hand():
    assert rtd([0, 1, 2, 3, 4], [0, 3, 2, 1, 0], rule="simpson").mean == approx((12 + 8 + 12) / (12 + 4 + 4))
    times = rtd([0, 1, 2, 3, 4], [5, 5, 10, 15, 15], rule="trapezoid", step=True)
    assert (times.mean, times.variance) == approx((2, 0.5))


def test_a_hand_rule_removes_nothing_but_warns():
    readings = pulse(TIME) + 0.9
    times = rtd(TIME, readings, rule="trapezoid")
    assert times.mean == approx(np.average(TIME, weights=readings), rel=0.01)
    assert "count a baseline or noise as tracer" in notes(times)


def test_a_feed_value_stops_nothing():
    sheet = "v0 = 1 L/s,,,v0 = 2 L/s,\nt (s),C,,t (s),C\n0,0,,0,0\n2,4,,1,4\n4,4,,2,2\n6,0,,3,0\n"
    times = levtool.rtd("log.csv", files={"log.csv": sheet}, range="A2:B6", v0="2 L/s", ca0="1 M")
    assert times.mean == approx(3)
    assert "a volume of 6 L" in notes(times)
    assert "ca0` is not used" in notes(times)
    with pytest.raises(LevtoolError, match="applies to a rate table"):
        rtd(TIME, pulse(TIME), interp="linear")


def test_a_tail_at_the_edge_of_the_noise_can_be_questioned():
    """The slow tail starts at about the size of the noise, so some logs show it and others do not."""
    readings = 5 + pulse(LONG) + 1.5 * np.exp(-LONG / 60)
    said = []
    for seed in range(12):
        said.append(notes(rtd(LONG, readings + np.random.default_rng(seed).normal(0, 2, len(LONG)))))
    assert any("Warning: the noise hides where the tail ends" in each for each in said)
