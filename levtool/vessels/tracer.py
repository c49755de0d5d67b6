"""What pulse and step tests share: the log, the response that is found in it, and what was removed."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.units.numbers import figures
from levtool.units.unit import Unit
from levtool.vessels.noise import Noise
from levtool.vessels.tails import Tail

NEGLIGIBLE = 0.01  # of the peak or the step; a test that ends further from its final level has lost its tail
MEAN_LOST = 0.02  # so has one whose tail, if it were continued, would add this share to the mean
_IN_THE_NOISE = 2  # standard deviations


@dataclass(frozen=True, eq=False)
class TracerTest:
    """A log, and what the user says about it."""

    time: Array  # since the injection
    readings: Array
    unit: Unit | None  # of the time
    step: bool = False
    baseline: float | None = None
    signal_end: float | None = None
    zero_is_given: bool = False


@dataclass(frozen=True, eq=False)
class Response:
    """A log, split into its baseline and its tracer. Readings are in the unit of their column."""

    time: Array  # of every reading, also those from before the injection
    readings: Array
    baseline: Array  # what each would be without tracer
    signal: Array  # what each would be without the noise that was removed
    cumulative: PchipInterpolator  # F(t)
    drift: float = 0.0  # of the baseline, for each unit of time
    noise: float = 0.0  # the standard deviation of a reading
    tail_from: float | None = None  # the time from which a fitted tail stands in for the readings

    @property
    def baseline_at_zero(self) -> float:
        return float(np.interp(0, self.time, self.baseline))

    @property
    def is_corrected(self) -> bool:
        """Whether anything was taken from the readings."""
        return bool(self.baseline.any() or not np.allclose(self.signal, self.readings, rtol=1e-9, atol=0))


def ordered_readings(time: Array, signal: Array, notes: list[str]) -> tuple[Array, Array]:
    """One reading at each time, in order."""
    time, time_of_row = np.unique(time, return_inverse=True)
    signal = np.bincount(time_of_row, weights=signal) / np.bincount(time_of_row)
    if len(time) < len(time_of_row):
        notes.append("Readings at the same time are averaged.")
    if np.count_nonzero(time >= 0) < 4:
        raise LevtoolError(
            "a tracer test needs at least four readings from the injection on. "
            "Add rows, or check `start` and `until`."
        )
    return time, signal


def first_undisturbed(time: Array, signal: Array) -> int:
    """The index from which the readings before time zero are free of an earlier test's tracer."""
    before, after = signal[time < 0], signal[time >= 0]
    if len(before) < 2:
        return 0
    scatter = float(np.median(abs(np.diff(after))))
    scatter = min(scatter, float(np.median(abs(np.diff(before[-12:])))))
    limit = max(6 * scatter, 0.002 * float(np.ptp(after)))
    disturbed = np.flatnonzero(abs(before - np.median(before[-3:])) > limit)
    if not len(disturbed):
        return 0
    # Its tail lasts longer than it shows.
    return (int(disturbed[-1]) + 1 + len(before)) // 2


def with_fitted_tail(tracer: Array, tail: Tail | None, noise: Noise) -> tuple[Array, int | None]:
    """The tracer, with the fitted tail in place of readings that are mostly noise, and where that begins.

    The variance weighs a reading by its time squared, so noise long after the response would decide it.
    """
    if tail is None or not noise.size or not tail.follows_readings:
        return tracer, None
    faint = np.flatnonzero(tail.tracer < _IN_THE_NOISE * noise.size)
    if len(faint) < 3:
        return tracer, None
    first = tail.first + int(faint[0])
    return np.concatenate([tracer[:first], tail.tracer[faint[0] :]]), first


def noise_note(noise: Noise, tail_from: float, is_clipped: bool) -> str:
    clipped = ", clipped at zero," if is_clipped else ""
    return (
        f"Noise of about {figures(noise.size, 2)}{clipped} hides the tracer from t = {figures(tail_from)} "
        "on, so a tail fitted to those readings stands in for them. The variance is less sure than the mean."
    )
