"""A washout that is read as a pulse. Three tanks, with a mean of 360 s, go from 350 to 250."""

import numpy as np
import pytest
from scipy import stats

import levtool

from support import notes

TIME = np.arange(0, 2400, 20.0)
NOISE = np.random.default_rng(1).normal(0, 0.4, len(TIME))
WASHOUT = {"t (s)": TIME, "C": 250 + 100 * stats.gamma(3, 120, 120).sf(TIME) + NOISE}


@pytest.mark.parametrize(
    "options", [{}, {"start": "120 s"}, {"start": 120, "baseline": 250}, {"start": 120, "rule": "trapezoid"}]
)
def test_a_washout_is_not_taken_silently_for_a_pulse(options):
    said = notes(levtool.rtd(WASHOUT, **options))
    assert "as in a washout" in said
    assert "would settle it" not in said or not options
    assert "serve only" not in said


def test_the_remedy_gives_the_mean():
    times = levtool.rtd(WASHOUT, start="120 s", step=True)
    assert times.mean == pytest.approx(360, rel=0.02)  # the noise is 0.4% of the step
    assert "Warning" not in notes(times)


@pytest.mark.parametrize("injection", [0, 120])
def test_a_pulse_in_one_tank_starts_at_its_height(injection):
    log = {"t (s)": TIME, "C": 250 + 30000 * stats.expon(injection, 300).pdf(TIME) + NOISE}
    assert "washout" not in notes(levtool.rtd(log, start=injection))
