"""Whether groups of readings are repeats of one run."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator

from levtool.curves import Array

Rows = NDArray[np.intp]

_FEWEST_ROWS = 3  # of a run
# As shares of the range of the readings.
SAME_RUN = 0.04  # a steady gap that repeats may have
_BEYOND_ANY_SCATTER = 0.15


def restarts(t: Array) -> list[Rows]:
    """The rows of each run, where the time starts again. Rows that are merely out of order are one run."""
    runs = np.split(np.arange(len(t)), np.flatnonzero(np.diff(t) < 0) + 1)
    if sum(len(run) for run in runs if len(run) >= _FEWEST_ROWS) < 0.8 * len(t):
        return [np.arange(len(t))]
    return runs


def first_that_differs(
    t: Array, readings: Array, groups: Sequence[Rows], allowed: float = SAME_RUN
) -> tuple[int, int] | None:
    """The places in `groups` of the longest, and of the first that does not repeat it.

    A group differs if its mean gap from the longest is over `allowed` and over three standard errors.
    """
    longest = int(np.argmax([len(group) for group in groups]))
    times, of_row = np.unique(t[groups[longest]], return_inverse=True)
    if len(times) < 2 or not np.ptp(readings):
        return None
    course = PchipInterpolator(times, np.bincount(of_row, readings[groups[longest]]) / np.bincount(of_row))
    for place, group in enumerate(groups):
        shared = group[(t[group] >= times[0]) & (t[group] <= times[-1])]
        gaps = (readings[shared] - course(t[shared])) / np.ptp(readings)
        gaps = gaps[(t[shared] > t.min()) | (np.abs(gaps) > allowed)]  # any two runs may start alike
        if place == longest or len(gaps) < 2:
            continue
        is_steady = abs(gaps.mean()) > max(allowed, 3 * gaps.std(ddof=1) / np.sqrt(len(gaps)))
        if is_steady or np.median(np.abs(gaps)) > max(allowed, _BEYOND_ANY_SCATTER):
            return longest, place
    return None
