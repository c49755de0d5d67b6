"""The end of a tracer log, split into a baseline and the tracer that is still leaving.

The last readings are fitted as a baseline (zero, level or drifting) plus a tail (none, one decay, or two as
with a stagnant zone). Each parameter must earn its place by a fall in χ², so that noise is not taken for a
tail, nor a slow tail for a baseline.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np
from scipy.ndimage import uniform_filter1d

from levtool.curves import Array
from levtool.vessels.noise import FINEST, Noise, running_median

_FEWEST_READINGS = 6
_PRICE = 5.0  # of a parameter, in χ²
_RIVALS_PRICE = 0.3  # as a share of that
_STARTS_AT = 15  # times the noise. Over so small a range, simple shapes describe any vessel's tail
_DECAY_TIMES = 48
_MOST_FITTED = 4000  # more readings than this are averaged in groups


class Base(Enum):
    """The kinds of baseline, by their number of parameters."""

    ZERO = 0
    LEVEL = 1
    DRIFT = 2


# A drift costs a little more than a decay, so that where both fit, a slow tail is kept.
_BASE_PRICES = {Base.ZERO: 0.0, Base.LEVEL: _PRICE, Base.DRIFT: 2.5 * _PRICE}


@dataclass(frozen=True)
class LeadIn:
    """The readings from before any tracer arrives."""

    count: int
    time: float  # their mean
    level: float


@dataclass(frozen=True, eq=False)
class Tail:
    first: int  # the index of the first reading that was fitted
    tracer: Array  # at that reading and each later one
    level: float  # the baseline is level + drift t
    drift: float
    chi_squared: float
    follows_readings: bool = True
    rival: "Tail | None" = None  # the fit that a lower price for each parameter would choose

    def baseline(self, time: Array) -> Array:
        return self.level + self.drift * time

    def decay_time(self, time: Array) -> float:
        """-C/(dC/dt) at the last reading; 0 if no tracer is left."""
        before, last = self.tracer[-2:]
        if not 0 < last < before:
            return 0.0
        return float((time[-1] - time[-2]) / (np.log(before) - np.log(last)))


def last_fall(signal: Array) -> int:
    """The index from which the readings stay in the lower half of their range."""
    smooth = running_median(signal)
    return int(np.flatnonzero(smooth >= (smooth.max() + smooth.min()) / 2)[-1]) + 1


def first_rise(signal: Array) -> int:
    """The index at which the readings first reach the upper half of their range."""
    smooth = running_median(signal)
    return int(np.argmax(smooth >= (smooth.max() + smooth.min()) / 2))


def late_readings(signal: Array) -> slice:
    """The readings with the least tracer in them: the last two thirds of those after the last fall."""
    fall = last_fall(signal)
    if fall > 0.9 * len(signal):  # as when the log ends in a second peak
        fall = int(np.argmax(signal))
    return slice(fall + (len(signal) - fall) // 3, None)


def find_tail(time: Array, signal: Array, noise: Noise, bases: Sequence[Base]) -> Tail | None:
    """The best fit to the readings from where they near their final line; None if too few do."""
    fall = last_fall(signal)
    count = len(signal)
    if count - fall < _FEWEST_READINGS:
        return None
    latest = count - max(_FEWEST_READINGS, (count - fall) // 3)
    line = time_line(time[latest:], signal[latest:])
    above = running_median(signal) - line[0] - line[1] * time > _STARTS_AT * noise.tolerance
    first = int(np.clip(np.flatnonzero(above).max(initial=0), fall, latest))
    while True:
        tail = fit_tail(time, signal, noise, bases, first)
        if tail.follows_readings or first == latest:
            return tail
        first = min(first + max((count - first) // 5, 1), latest)  # a small late peak is no tail


def time_line(time: Array, signal: Array) -> tuple[float, float]:
    """The intercept and slope of the least-squares line."""
    centred = time - time.mean()
    slope = float(centred @ (signal - signal.mean()) / (centred @ centred))
    return float(signal.mean() - slope * time.mean()), slope


def fit_tail(
    time: Array, signal: Array, noise: Noise, bases: Sequence[Base], first: int, lead: LeadIn | None = None
) -> Tail:
    """The best baseline and tail from the reading `first` on. A `lead` lies on the baseline too."""
    time, signal = time[first:], signal[first:]
    group = -(-len(time) // _MOST_FITTED)
    edges = np.arange(0, len(time), group)
    counts = np.diff(edges, append=len(time)).astype(float)
    times, readings = np.add.reduceat(time, edges) / counts, np.add.reduceat(signal, edges) / counts
    shapes = _shapes(times)
    weights = np.sqrt(counts / noise.run_length)
    rows = np.column_stack([readings / noise.tolerance, np.ones(len(times)), times / time[-1], shapes])
    rows *= weights[:, None]
    if lead:
        lead_row = np.zeros(rows.shape[1])
        lead_row[:3] = lead.level / noise.tolerance, 1, lead.time / time[-1]
        rows = np.vstack([rows, lead_row * np.sqrt(max(lead.count / noise.run_length, 1))])

    fits = [fit for base in bases for fit in _fits_on(base, rows)]
    # Where no shape fits within the noise, the misfit is the measure of what matters.
    misfit = max(min(fit.chi_squared for fit in fits) / max(len(rows) - 4, 1), 1)
    best = min(fits, key=lambda fit: fit.chi_squared / misfit + fit.price)

    rival = min(fits, key=lambda fit: fit.chi_squared / misfit + _RIVALS_PRICE * fit.price)

    def tail_of(fit: _Fit) -> Tail:
        columns = [*range(1, 1 + fit.base.value), *(3 + shape for shape in fit.shapes)]
        amounts = np.zeros(rows.shape[1])
        if columns:
            amounts[columns] = noise.tolerance * np.linalg.lstsq(rows[:, columns], rows[:, 0], rcond=None)[0]
        tracer = _spread(time, times, shapes @ amounts[3:])
        return Tail(first, tracer, float(amounts[1]), float(amounts[2] / time[-1]), fit.chi_squared)

    tail = tail_of(best)
    residuals = signal - tail.baseline(time) - tail.tracer
    return replace(tail, follows_readings=_is_noise(residuals, noise), rival=tail_of(rival))


def _spread(time: Array, group_times: Array, values: Array) -> Array:
    """Values at the groups' times, interpolated to each reading's. The last group stands for the end."""
    return np.asarray(np.interp(time, np.append(group_times[:-1], time[-1]), values))


def _shapes(time: Array) -> Array:
    """Columns of decays from 1: exponentials, then faster ones as near plug flow, and laminar flow's 1/t³."""
    since = (time - time[0])[:, None]
    span = since[-1, 0]
    decay_times = np.geomspace(max(since[1, 0] / 3, 1e-4 * span), 2 * span, _DECAY_TIMES)
    spans = np.minimum(since / decay_times, 200)
    faster = np.minimum(spans[:, decay_times < span / 3] ** 1.4, 200)
    age = max(time[0], 1e-6 * span)
    return np.column_stack([np.exp(-spans), np.exp(-faster), (age / (age + since)) ** 3])


@dataclass(frozen=True)
class _Fit:
    base: Base
    shapes: tuple[int, ...]
    chi_squared: float
    price: float


def _fits_on(base: Base, rows: Array) -> list[_Fit]:
    """The best fits with no decay, one and two, each of a positive amount.

    `rows` has the weighted readings, then a column each for the level, the drift and every shape.
    """
    readings, shapes = rows[:, 0], rows[:, 3:]
    if base is not Base.ZERO:
        basis, _ = np.linalg.qr(rows[:, 1 : 1 + base.value])
        readings = readings - basis @ (basis.T @ readings)
        shapes = shapes - basis @ (basis.T @ shapes)
    shapes = shapes / np.maximum(np.linalg.norm(shapes, axis=0), 1e-12)
    total, price = float(readings @ readings), _BASE_PRICES[base]
    along = readings @ shapes

    gains = np.maximum(along, 0) ** 2
    one = int(np.argmax(gains))
    fits = [_Fit(base, (), total, price), _Fit(base, (one,), total - gains[one], price + 2 * _PRICE)]

    i, j = np.triu_indices(_DECAY_TIMES, 1)
    overlap = (shapes.T @ shapes)[i, j]
    apart = np.maximum(1 - overlap**2, 1e-9)
    fast, slow = (along[i] - overlap * along[j]) / apart, (along[j] - overlap * along[i]) / apart
    gains = np.where((fast > 0) & (slow > 0), fast * along[i] + slow * along[j], 0)
    two = int(np.argmax(gains))
    fits.append(_Fit(base, (int(i[two]), int(j[two])), total - gains[two], price + 4 * _PRICE))
    return fits


def _is_noise(residuals: Array, noise: Noise) -> bool:
    """Whether no stretch of the residuals averages more than noise could."""
    width = max(len(residuals) // 15, 3)
    limit = noise.tolerance * (0.3 + 4.5 * np.sqrt(min(noise.run_length / width, 1)))
    return bool(abs(uniform_filter1d(residuals, width, mode="constant")).max() < limit)


def lead_in(time: Array, signal: Array, noise: Noise, drift: float = 0.0) -> LeadIn:
    """The first readings, for as long as they stay level or follow the `drift`. There is at least one."""
    if not noise.size:
        noise = Noise(0.0, FINEST * float(np.ptp(signal)))
    smooth = running_median(signal)
    arrival = max(int(np.argmax(smooth >= (smooth.max() + smooth[0]) / 2)), 1)
    count = max(
        _level_count(time[:arrival], (signal - slope * time)[:arrival], noise) for slope in (0, drift)
    )
    if noise.size:  # the foot of the rise hides in the noise
        count = max(2 * count // 3, 1)
    count = max(count, int(np.count_nonzero(time < 0)))
    if not noise.size and time[0] >= 0:  # any later one may hold a trace of tracer
        return LeadIn(count, float(time[0]), float(signal[0]))
    return LeadIn(count, float(time[:count].mean()), float(signal[:count].mean()))


def _level_count(time: Array, signal: Array, noise: Noise) -> int:
    """The most readings, from the first, that have no significant slope and do not end in a rise."""
    time, signal = time - time[0], (signal - signal[0]) / noise.tolerance
    counts = np.arange(1, len(time) + 1)
    mean_time, mean_signal = np.cumsum(time) / counts, np.cumsum(signal) / counts
    spread = np.maximum(np.cumsum(time**2) - counts * mean_time**2, 0)
    trend = np.cumsum(time * signal) - counts * mean_time * mean_signal
    level = (trend <= 2 * np.sqrt(noise.run_length * spread)) & (signal - mean_signal < 2)
    return int(np.flatnonzero(level)[-1]) + 1
