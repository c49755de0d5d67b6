"""The readings of a pulse or step test, to F(t): the share of the fluid that stays for less than t."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.units.numbers import figures

_NEGLIGIBLE = 0.01  # of the peak or the step; a test that ends further from its final level has lost its tail


def ordered_readings(time: Array, signal: Array, notes: list[str]) -> tuple[Array, Array]:
    """One reading at each time, in order, from time zero on."""
    time, time_of_row = np.unique(time, return_inverse=True)
    signal = np.bincount(time_of_row, weights=signal) / np.bincount(time_of_row)
    if len(time) < len(time_of_row):
        notes.append("Readings at the same time are averaged.")
    if np.any(time < 0):
        notes.append("Readings before time zero are left out.")
        time, signal = time[time >= 0], signal[time >= 0]
    if len(time) < 4:
        raise LevtoolError("a tracer test needs at least four readings. Add rows.")
    return time, signal


def cumulative_of_pulse(time: Array, signal: Array, notes: list[str]) -> PchipInterpolator:
    """F(t) = ∫0^t C dt / ∫0^∞ C dt, for a `signal` C that is counted from its baseline."""
    peak = signal.max()
    if peak <= 0:
        raise LevtoolError("no reading is above the baseline. Check `baseline`.")
    if signal[-1] > 0.9 * peak and signal[0] < 0.5 * peak:
        raise LevtoolError(
            "the readings rise and stay up, as after a step and not a pulse. Pass `step=True` if so."
        )
    signal = _without_noisy_tail(time, signal, notes)
    notes += _pulse_notes(time, signal, peak)
    cumulative = PchipInterpolator(time, signal).antiderivative()
    area = cumulative(time[-1])
    if area <= 0:
        raise LevtoolError("the readings have no area above the baseline. Check `baseline`.")
    cumulative.c = cumulative.c / area  # its polynomial coefficients, so that F ends at 1
    return cumulative


def _pulse_notes(time: Array, signal: Array, peak: float) -> list[str]:
    """Signs of a wrong baseline, or of tracer that the readings missed."""
    notes = []
    first, last = signal[0], signal[-1]
    if _moving_average(signal, 3).min() < -0.02 * peak:
        notes.append("Some readings are below the baseline, and count as they stand. Check `baseline`.")
    starts_high = first > _NEGLIGIBLE * peak
    if starts_high and time[0] > 0:
        notes.append(
            f"Warning: the readings start at t = {figures(time[0])} with tracer already leaving; "
            "what left before is missing."
        )
    elif starts_high and abs(first - last) < 0.2 * first:
        notes.append(
            f"The readings start and end near {figures(first, 3)}. "
            "If that is not tracer, give it with `baseline`."
        )
    if last > _NEGLIGIBLE * peak:
        notes.append(
            f"Warning: the tail is cut off at {figures(100 * last / peak, 2)}% of the peak, "
            "so the mean and variance are too low. Measure for longer, or give `baseline`."
        )
    return notes


def _without_noisy_tail(time: Array, signal: Array, notes: list[str]) -> Array:
    """The variance weighs a reading by its time squared, so noise long after the pulse would decide it.

    The tail starts where the smoothed readings first return to the baseline. It is set to zero if it holds
    nothing but noise.
    """
    # For white noise, the median size of the second differences is 1.65 standard deviations.
    second_half = signal[len(signal) // 2 :]
    noise = float(np.median(abs(np.diff(second_half, 2)))) / 1.65
    smoothed = _moving_average(signal, _averaging_width(signal))
    after_peak = np.arange(len(signal)) > np.argmax(smoothed)
    at_baseline = np.flatnonzero(after_peak & (smoothed <= 0))
    if len(at_baseline) < 3:
        return signal
    tail_start = at_baseline[0]
    tail = signal[tail_start:]
    has_second_peak = abs(tail).max() > 6 * noise
    has_offset = abs(tail.mean()) > noise
    if has_second_peak or has_offset or not tail.any():
        return signal
    notes.append(
        f"From t = {figures(time[tail_start])} the readings are only noise of about {figures(noise, 2)}, "
        "and are taken as zero. The variance is less sure than the mean."
    )
    return np.where(time < time[tail_start], signal, 0.0)


def cumulative_of_step(
    time: Array, signal: Array, baseline: float | None, signal_end: float | None, notes: list[str]
) -> PchipInterpolator:
    """F(t) = (C - baseline)/(C_end - baseline), for a step up or down."""
    if baseline is None:
        baseline = _baseline_of_step(time, signal, notes)
    final = signal_end
    if final is None:
        final = float(signal[-_averaging_width(signal) :].mean())
        notes.append(
            f"The step's full height is taken from the last readings, {figures(final)}; "
            "`signal_end` says otherwise."
        )
    if abs(final - baseline) < 0.5 * abs(signal - baseline).max() or final == baseline:
        raise LevtoolError(
            "the readings do not stay at a new level, as they do after a step. Leave out `step` for a pulse."
        )
    f = (signal - baseline) / (final - baseline)
    still_to_come = 1 - f[-1]
    if signal_end is None:  # then F ends at 1 regardless, and its rise over the last tenth is what tells
        still_to_come = 1 - np.interp(0.9 * time[-1], time, f)
    if still_to_come > _NEGLIGIBLE:
        notes.append(
            "Warning: the readings have not levelled off, "
            "so the tail is cut off and the mean and variance are too low."
        )
    if time[0] > 0:
        time, f = np.append(0, time), np.append(0, f)
    return PchipInterpolator(time, f)


def _baseline_of_step(time: Array, signal: Array, notes: list[str]) -> float:
    """The first reading, if it is at time zero or the step is down. A rise read late starts from 0."""
    baseline = 0.0
    if time[0] == 0 or signal[0] > signal[-1]:
        baseline = float(signal[0])
    if baseline:
        notes.append(
            f"The baseline is taken from the first reading, {figures(baseline)}; `baseline` says otherwise."
        )
    return baseline


def _averaging_width(signal: Array) -> int:
    """4% of the readings."""
    return max(len(signal) // 25, 1)


def _moving_average(signal: Array, width: int) -> Array:
    return np.convolve(signal, np.ones(width) / width, "same")
