"""The readings of a pulse test, to F(t) = ∫0^t C dt / ∫0^∞ C dt, where C is counted from its baseline."""

import numpy as np
from scipy.integrate import trapezoid
from scipy.interpolate import PchipInterpolator

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.units.numbers import figures
from levtool.vessels.baseline import baseline_notes, before_pulse, estimated_baseline, following_wander
from levtool.vessels.injections import second_peak_notes
from levtool.vessels.noise import noise_of, running_median, unclipped, without_spikes
from levtool.vessels.tails import (
    Base,
    Tail,
    find_tail,
    first_rise,
    late_readings,
)
from levtool.vessels.tracer import MEAN_LOST, NEGLIGIBLE, Response, noise_note, with_fitted_tail

_UNSURE_MEAN = 0.1  # a share of the mean
# The time to lose a fifth, over that to lose half: 0.32 for a pulse in one tank, 0.57 for washing out three.
_SLOW_START = 0.5
ALREADY_THERE = "Warning: the readings are at their height"


def pulse_response(time: Array, readings: Array, baseline: float | None, notes: list[str]) -> Response:
    """Find the baseline unless it is given, and integrate the tracer above it."""
    if _is_dip(readings):
        notes.append("The readings dip and come back, so the tracer is taken to lower them.")
        return _response(time, readings, baseline, -1, notes)
    return _response(time, readings, baseline, 1, notes)


def _response(time: Array, readings: Array, given: float | None, sign: int, notes: list[str]) -> Response:
    """`sign` is -1 if tracer lowers the readings. The work is done on readings that it raises."""
    signal = sign * readings
    signal = without_spikes(time, signal, _peak_index(signal), notes)
    require_pulse(signal, given, sign)
    late = late_readings(signal)
    noise = noise_of(time[late], signal[late], float(np.ptp(signal)))
    if not noise.size:  # a steep tail hides the noise, which may still show before the pulse
        early = slice(first_rise(signal) * 2 // 3)
        before = noise_of(time[early], signal[early], float(np.ptp(signal)))
        if before.size:
            noise = before
    restored = unclipped(signal, signal[late], noise)
    if restored:
        signal, noise = restored
    if noise.size and signal.max() - np.median(signal[late]) < 4.5 * noise.size:
        raise LevtoolError(
            f"no pulse stands out from the noise, which is about {figures(noise.size, 2)}. "
            "Check that `x_column` names the tracer, or inject more."
        )

    lead = None
    if given is None:
        doubts: list[str] = []
        baseline, tail, lead = estimated_baseline(time, signal, noise, doubts)
        if wander := following_wander(time, signal, baseline, noise):
            baseline, end = wander
            signal, tail = np.concatenate([signal[:end], baseline[end:]]), None
            notes.append(
                f"Warning: the baseline wanders, so the pulse is taken to end at t = {figures(time[end])}, "
                "above a straight line to there. If the plot shows otherwise, give `baseline` and `until`."
            )
        else:
            notes += baseline_notes(sign * baseline) + doubts
    else:
        baseline = np.full(len(time), sign * given)
        tail = find_tail(time, signal - baseline, noise, [Base.ZERO])
    tracer, tail_first = with_fitted_tail(signal - baseline, tail, noise)
    tail_from = None
    if tail_first is not None:
        tail_from = float(time[tail_first])
        notes.append(noise_note(noise, tail_from, is_clipped=bool(restored)))
        lead = lead or before_pulse(time, signal, noise, 0.0)
        if lead and abs(tracer[: lead.count].mean()) < 3 * noise.size:
            tracer[: lead.count] = 0
    notes += _washout_notes(time, tracer)
    tracer[time < 0] = 0

    ages, leaving = _from_time_zero(time, tracer)
    cumulative = cumulative_of(ages, leaving)
    notes += missed_tracer_notes(ages, leaving, noise.size, tail.decay_time(time) if tail else 0.0)
    if tail and tail_first is not None:
        notes += _faint_tail_notes(time, tracer, tail, tail_first)
    notes += second_peak_notes(ages, leaving, noise.size)
    drift = sign * float((baseline[-1] - baseline[0]) / (time[-1] - time[0]))
    smooth = sign * (baseline + tracer)
    return Response(time, readings, sign * baseline, smooth, cumulative, drift, noise.size, tail_from)


def _peak_index(signal: Array) -> int:
    """The highest reading that a neighbour bears out."""
    return int(np.argmax(np.minimum(signal[:-1], signal[1:]))) + 1


def _is_dip(readings: Array) -> bool:
    smooth = running_median(readings)
    lowest, height = smooth.min(), np.ptp(smooth)
    ends_high = min(smooth[0], smooth[-1]) > lowest + 0.8 * height
    return bool(ends_high and np.median(smooth) > lowest + 0.6 * height)


def require_pulse(signal: Array, baseline: float | None, sign: int = 1) -> None:
    if baseline is not None and signal.max() <= sign * baseline:
        raise LevtoolError("no reading is above the baseline. Check `baseline`.")
    if signal.max() == signal.min():
        raise LevtoolError("the readings never change, so they show no tracer. Check `x_column`.")
    smooth = running_median(signal)
    share = (smooth - smooth.min()) / max(np.ptp(smooth), 1e-9 * np.ptp(signal))
    has_fallen = (np.maximum.accumulate(share) - share).max() > 0.4
    if share[-3:].max() > 0.9 and share[-1] > 0.8 and share[0] < 0.5 and not has_fallen:
        raise LevtoolError(
            "the readings rise and stay up, as after a step and not a pulse. Pass `step=True` if so."
        )


def cumulative_of(time: Array, tracer: Array) -> PchipInterpolator:
    cumulative = PchipInterpolator(time, tracer).antiderivative()
    area = cumulative(time[-1])
    if area <= 0:
        raise LevtoolError("the readings have no area above the baseline. Check `baseline`.")
    cumulative.c = cumulative.c / area  # its polynomial coefficients, so that F ends at 1
    return cumulative


def _from_time_zero(time: Array, tracer: Array) -> tuple[Array, Array]:
    """The readings after the injection. If that fell between two readings, the curve is continued to it."""
    ages, leaving = time[time >= 0], tracer[time >= 0]
    if time[0] < 0 < ages[0] <= 2 * (ages[1] - ages[0]):
        slope = (leaving[1] - leaving[0]) / (ages[1] - ages[0])
        at_zero = 0.0
        if leaving[0] > 0.7 * leaving.max():  # as in one stirred tank
            at_zero = max(leaving[0] - slope * ages[0], 0)
        return np.append(0, ages), np.append(at_zero, leaving)
    return ages, leaving


def _washout_notes(time: Array, tracer: Array) -> list[str]:
    """Before the injection a pulse has no tracer, and one that starts at its peak falls fastest at once."""
    smooth = running_median(tracer)
    share = smooth / max(smooth.max(), 1e-300)
    before = share[time < 0]
    if len(before) and np.median(before[-3:]) > 0.5:
        when = "before the injection"
    elif time[0] <= 0 and share[0] > 0.9 and _starts_level(time, share):
        when = "from the first row, and slow to leave it"
    else:
        return []
    return [
        f"{ALREADY_THERE} {when}, as in a washout and not a pulse, so the mean may be far off. "
        "If the tracer was turned off, pass `step=True`. Otherwise check `start`."
    ]


def _starts_level(time: Array, share: Array) -> bool:
    """Whether readings that fall from their peak take long over the first fifth of the way."""
    last_high = np.flatnonzero(share >= 0.8)[-1]
    halved = np.flatnonzero(share < 0.5)
    if not len(halved) or halved[0] < last_high:
        return False
    return bool(time[last_high] - time[0] > _SLOW_START * (time[halved[0]] - time[0]))


def _faint_tail_notes(time: Array, tracer: Array, tail: Tail, tail_first: int) -> list[str]:
    """Warn if another fit to the tail, which the noise does not rule out, gives a clearly different mean."""
    if tail.rival is None:
        return []
    other = tracer + (tail.baseline(time) - tail.rival.baseline(time)) * (time >= 0)
    other[tail_first:] = tail.rival.tracer[tail_first - tail.first :]
    areas = [trapezoid(each, time) for each in (tracer, other)]
    if min(areas) <= 0:
        return []
    mean, other_mean = trapezoid(time * tracer, time) / areas[0], trapezoid(time * other, time) / areas[1]
    if abs(other_mean - mean) < _UNSURE_MEAN * mean:
        return []
    return [
        "Warning: the noise hides where the tail ends and the baseline begins. Another fit, about as good, "
        f"gives a mean of {figures(other_mean, 3)}. Inject more tracer, or log more of the baseline first."
    ]


def missed_tracer_notes(time: Array, tracer: Array, noise: float, decay_time: float) -> list[str]:
    """Signs of a wrong baseline, or of tracer that the readings missed.

    A tail C exp(-(t - T)/τ) after the last reading, at T, would add C τ (T + τ - t_m)/∫C dt to the mean.
    """
    notes = []
    peak, first, last = tracer.max(), tracer[0], tracer[-1]
    if np.convolve(tracer, np.ones(3) / 3, "same").min() < -max(0.02 * peak, 3 * noise):
        notes.append("Some readings are below the baseline, and count as they stand. Check `baseline`.")
    if time[0] > 0 and first > max(NEGLIGIBLE * peak, 3 * noise):
        notes.append(
            f"Warning: the readings start at t = {figures(time[0])} with tracer already leaving; "
            "what left before is missing."
        )
    area, moment = trapezoid(tracer, time), trapezoid(time * tracer, time)
    lost = 0.0
    if area > 0:
        lost = last * decay_time * (time[-1] + decay_time - moment / area)
    if last > NEGLIGIBLE * peak or lost > MEAN_LOST * abs(moment):
        notes.append(
            f"Warning: the tail is cut off at {figures(100 * last / peak, 2)}% of the peak, "
            "so the mean and variance are too low. Measure for longer, or give `baseline`."
        )
    return notes
