"""The flat start of a log that began before the reactants were mixed.

A reaction that is set off by mixing starts at its fastest, so the log has a corner. One with an induction
period gathers speed smoothly. Both shapes are fitted, beside a run that starts in the first row.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.special import expit, fdtri

from levtool.curves import Array

Kind = Literal["mixing", "induction", "unclear"]

_FEWEST_ROWS = 7
_MOST_ROWS = 400  # a longer log is averaged down to this
# Levels of the F test that a slow start must pass: to be mentioned, and for rows to be left out.
_CONFIDENCE_TO_SAY = 0.995
_CONFIDENCE_TO_CUT = 0.9999
_DECISIVE = 6.0  # the gain in SS/s² by which one shape beats another: a likelihood ratio of 20
_FINEST = 1e-3  # no scatter is taken to be less than this share of the range, since no shape is exact


@dataclass(frozen=True)
class LeadIn:
    """A slow start. Its `kind` says whether it ends in a corner, in a smooth bend, or cannot be told."""

    kind: Kind
    time: float  # of the mixing
    level: float | None  # the mean reading before it; None if the reading jumps there


@dataclass(frozen=True, eq=False)
class _Shape:
    parameters: Array
    sum_of_squares: float


def flat_start(t: Array, readings: Array) -> float | None:
    """The time of mixing, if the readings stay level and then set off at their fastest.

    >>> t = np.arange(20.0)
    >>> flat_start(t, np.exp(-0.2 * np.maximum(t - 5, 0)))
    5.0
    """
    found = find_lead_in(t, readings)
    if found is None or found.kind != "mixing":
        return None
    return found.time


def find_lead_in(t: Array, readings: Array) -> LeadIn | None:
    """How a run's log starts, or None if the reaction is under way from its first rows."""
    times, of_row = np.unique(t, return_inverse=True)
    values = np.bincount(of_row, readings) / np.bincount(of_row)
    if len(times) < 4 or not np.ptp(values):
        return None
    if len(times) < _FEWEST_ROWS:
        return _short_lead_in(times, values)
    smooth = ~_are_spikes(values)
    times, values = times[smooth], values[smooth]
    if after_jump := _first_row_after_jump(values):
        return LeadIn("mixing", float(times[after_jump]), None)
    early_t, early = _early_part(times, values)
    if len(early) < _FEWEST_ROWS or not np.ptp(early):
        return None
    found = _slow_start((early_t - early_t[0]) / np.ptp(early_t), early / np.ptp(early))
    if found is None:
        return None
    kind, share = found
    mixing = float(early_t[0] + share * np.ptp(early_t))
    nearest = int(np.argmin(np.abs(times - mixing)))
    if abs(times[nearest] - mixing) < 0.02 * np.diff(times)[min(nearest, len(times) - 2)]:
        mixing = float(times[nearest])
    level = float(values[times <= mixing].mean())
    as_long_again = times <= 2 * mixing - times[0] + np.diff(times).max()
    if np.ptp(values[as_long_again]) < 1.5 * _resolution(values):
        return None  # a slow reaction, whose last digit takes that long to change
    if kind == "mixing" and np.std(values[times <= mixing]) > 2 * scatter_of(values) + 0.02 * np.ptp(values):
        kind = "unclear"  # what comes before the corner is not level
    return LeadIn(kind, mixing, level)


def _short_lead_in(t: Array, values: Array) -> LeadIn | None:
    """A few rows cannot show the shape of a start, but they can show that nothing happens at first."""
    slopes = np.abs(np.diff(values) / np.diff(t))
    steepest = int(np.argmax(slopes))
    if steepest == 0 or slopes[:steepest].max() > 0.1 * slopes[steepest]:
        return None
    return LeadIn("unclear", float(t[steepest]), float(values[: steepest + 1].mean()))


def scatter_of(values: Array) -> float:
    """The standard deviation of a reading, from the median second difference, whose variance is 6 s².

    It is at least that of rounding, q/√12 for a resolution q.
    """
    from_differences = 1.4826 * np.median(np.abs(np.diff(values, 2))) / np.sqrt(6)
    return float(max(from_differences, _resolution(values) / np.sqrt(12)))


def _resolution(values: Array) -> float:
    """The smallest gap between two readings that differ."""
    return float(np.diff(np.unique(values)).min(initial=np.ptp(values)))


def _are_spikes(values: Array) -> NDArray[np.bool_]:
    """Single readings that stand far outside both their neighbours."""
    before, own, after = values[:-2], values[1:-1], values[2:]
    outside = np.maximum(own - np.maximum(before, after), np.minimum(before, after) - own)
    spikes = outside > np.maximum(5 * scatter_of(values), 1.5 * np.abs(after - before))
    # The first reading has neighbours on one side only, so it is held against the line through them.
    next_step = values[2] - values[1]
    first = abs(values[0] - (values[1] - next_step)) > max(12 * scatter_of(values), 3 * abs(next_step))
    return np.concatenate([[first], spikes, [False]])


def _first_row_after_jump(values: Array) -> int | None:
    """Where the run starts, if adding the reactant moved the reading: from a blank, or by diluting it."""
    steps = np.diff(values)
    first = last = int(np.argmax(np.abs(steps)))
    direction, size = np.sign(steps[first]), abs(steps[first])
    while first > 0 and direction * steps[first - 1] > 0.1 * size:
        first -= 1
    trend = np.sign(values[-1] - values[last + 1])
    while last + 1 < len(steps) and trend != direction and direction * steps[last + 1] > 0.1 * size:
        last += 1
    level, run = values[: first + 1], values[last + 1 :]
    if len(level) < 2 or len(run) < 5 or last - first > max(3, len(values) // 20):
        return None
    jump, scatter = abs(run[0] - level[-1]), scatter_of(values)
    is_level = np.std(level) < 0.03 * jump + 1.5 * scatter
    change = np.median(run[-3:]) - run[0]
    if not is_level or jump < 10 * scatter or abs(change) < 6 * scatter or jump < 0.1 * abs(change):
        return None
    # A jump the way that the run goes might be its first step, unless the next is far smaller.
    if np.sign(change) == direction and size < 2 * abs(run[2] - run[0]) + 8 * scatter:
        return None
    return last + 1


def _early_part(t: Array, values: Array) -> tuple[Array, Array]:
    """The log until most of its change is done, so that how it ends has no say in how it starts."""
    change = np.median(values[-3:]) - np.median(values[:3])
    is_done = (values - np.median(values[:3])) * change >= 0.85 * change**2
    count = max(len(t) - int(is_done.sum()) + 3, _FEWEST_ROWS + 1)
    t, values = t[:count], values[:count]
    each = -(-len(t) // _MOST_ROWS)
    count = len(t) - len(t) % each
    return t[:count].reshape(-1, each).mean(axis=1), values[:count].reshape(-1, each).mean(axis=1)


def _slow_start(t: Array, values: Array) -> tuple[Kind, float] | None:
    """The kind of slow start, and the time of its corner. Times and readings each have a range of 1."""
    progress = np.abs(values - np.median(values[:2]))
    halfway = float(t[min(int(np.sum(progress < progress.max() / 2)), len(t) - 1)])
    halfway = max(halfway, float(t[1]))
    corners = [(-np.log(halfway * (1 - share)) - 0.5, 1.0, share * halfway) for share in (0.2, 0.55, 0.9)]
    delayed = _best_fit(lambda p: _nth_order(t - p[2], *p[:2]), values, corners, (-6, 0, 0), (12, 5, 1))

    degrees_of_freedom = len(t) - 5
    corner = float(delayed.parameters[2])
    if corner < 0.98 * t[1]:
        return None
    prompt = _best_fit(lambda p: _nth_order(t, *p), values, [(0.0, 1.0)], (-6, 0), (8, 5))
    bends = [(1.0, halfway, 0.0), (3.0, halfway, 0.0)]
    induced = _best_fit(lambda p: _s_shaped(t, *p), values, bends, (-2, -1, -2), (8, 3, 2))
    least = min(delayed.sum_of_squares, induced.sum_of_squares)
    variance = max(least / degrees_of_freedom, _FINEST**2)
    gain = (prompt.sum_of_squares - least) / variance
    if gain < fdtri(1, degrees_of_freedom, _CONFIDENCE_TO_SAY):
        return None
    advantage = (induced.sum_of_squares - delayed.sum_of_squares) / variance
    if advantage < -_DECISIVE:
        return "induction", corner
    if advantage > _DECISIVE and gain > fdtri(1, degrees_of_freedom, _CONFIDENCE_TO_CUT):
        return "mixing", corner
    return "unclear", corner


def _nth_order(t: Array, log_k: float, order: float) -> Array:
    """C_A/C_A0 = (1 + (n - 1) k t)^(1/(1 - n)), and 1 before t = 0."""
    excess = order - 1 or 1e-9
    growth = np.maximum(excess * np.exp(log_k) * np.maximum(t, 0), -1 + 1e-12)
    return np.asarray(np.exp(-np.log1p(growth) / excess))


def _s_shaped(t: Array, log_k: float, middle: float, log_skew: float) -> Array:
    """Richards's curve. Without skew it is the logistic, which is the course of A + R -> 2R."""
    return np.asarray(expit(-np.exp(log_k) * (t - middle)) ** np.exp(log_skew))


def _best_fit(
    shape: Callable[[Array], Array],
    values: Array,
    guesses: Sequence[Sequence[float]],
    low: Sequence[float],
    high: Sequence[float],
) -> _Shape:
    """Fit a + b shape(parameters). For any parameters, a and b follow by linear regression."""
    centred = values - values.mean()

    def residuals(parameters: Array) -> Array:
        course = shape(parameters)
        course = course - course.mean()
        return np.asarray(centred - course * (course @ centred) / max(course @ course, 1e-200))

    fits = [
        least_squares(residuals, np.clip(guess, low, high), bounds=(low, high), max_nfev=40, ftol=1e-5)
        for guess in guesses
    ]
    best = min(fits, key=lambda fit: fit.cost)
    return _Shape(best.x, 2 * float(best.cost))
