import numpy as np
import pytest

from levtool import LevtoolError
from levtool.lab.conversion import Clock, Series
from levtool.lab.window import window
from levtool.units.unit import parse_unit

SECONDS = Series(np.arange(0.0, 61, 6), parse_unit("s"), "t (s)")
LATE_EVENING = Series(np.arange(0.0, 31, 5), parse_unit("min"), "t (min)", True, Clock(23 * 60 + 50))
STOPWATCH = Series(np.arange(0.0, 3, 0.5), parse_unit("min"), "t (min)", True, Clock(0, in_mm_ss=True))


@pytest.mark.parametrize(
    ("time", "start", "until", "first", "last", "zero"),
    [
        (SECONDS, None, None, 0, 60, 0),
        (SECONDS, "0.1 min", "0.7min", 6, 42, 6),
        (SECONDS, 10, "30", 12, 30, 10),
        (LATE_EVENING, "23:55", "0:10", 5, 20, 5),
        (LATE_EVENING, "11:48 PM", None, 0, 30, -2),
        (STOPWATCH, "0:30", "2:00", 0.5, 2, 0.5),
    ],
)
def test_the_window_is_on_the_logs_own_axis(time, start, until, first, last, zero):
    kept, found_zero = window(time, start, until)
    assert (time.values[kept][0], time.values[kept][-1], found_zero) == (first, last, zero)


@pytest.mark.parametrize(
    ("time", "start", "until", "says"),
    [
        (SECONDS, "2 min", None, "runs from 0 s to 60 s"),
        (SECONDS, 30, 20, "no reading from 30 to 20"),
        (SECONDS, "10:42", None, "holds plain numbers"),
        (SECONDS, "3 L", None, "must be a time"),
        (Series(np.arange(5.0), None, "t"), "2 s", None, "has no unit"),
    ],
)
def test_a_window_that_cannot_be_found_is_refused(time, start, until, says):
    with pytest.raises(LevtoolError, match=says):
        window(time, start, until)
