"""The readings of a step test, up or down, to F(t) = (C - baseline)/(C_end - baseline)."""

import numpy as np
from numpy.polynomial import Polynomial
from scipy.integrate import trapezoid
from scipy.interpolate import PchipInterpolator

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.units.numbers import figures
from levtool.vessels.injections import second_rise_notes
from levtool.vessels.noise import Noise, noise_of, running_median, unclipped, without_spikes
from levtool.vessels.tails import Base, Tail, find_tail, last_fall, late_readings, lead_in
from levtool.vessels.tracer import MEAN_LOST, NEGLIGIBLE, Response, noise_note, with_fitted_tail

NOT_LEVEL = (
    "Warning: the readings have not levelled off, "
    "so the tail is cut off and the mean and variance are too low."
)


def step_response(
    time: Array, readings: Array, baseline: float | None, signal_end: float | None, notes: list[str]
) -> Response:
    """Find the levels before and after the step unless they are given, and any drift."""
    # The work is done on readings that fall, as a pulse's tail does: a step up is turned over.
    sign = 1
    if _last_level(readings) > readings[: max(len(readings) // 50, 1)].mean():
        sign = -1
    require_step(readings, float(readings[0]), _last_level(readings))
    signal = sign * readings
    signal = without_spikes(time, signal, int(np.argmax(signal < signal.mean())), notes)
    late = late_readings(signal)
    noise = noise_of(time[late], signal[late], float(np.ptp(signal)))
    restored = unclipped(signal, signal[late], noise)
    if restored:
        signal, noise = restored

    if signal_end is None:
        final, drift, tail = _plateau(time, signal, noise, notes)
    else:
        final, drift = sign * signal_end, 0.0
        tail = find_tail(time, signal - final, noise, [Base.ZERO])
    signal = signal - drift * time
    lead = lead_in(time, -signal, noise)
    if baseline is None:
        baseline = _level_before(time, sign * signal, lead.count, noise, notes)
    if signal_end is None:
        notes.append(
            f"The step's full height is taken from the last readings, {figures(sign * final)}; "
            "`signal_end` says otherwise."
        )
    if drift:
        notes.append(
            f"A drift of {figures(sign * drift * (time[-1] - time[0]), 2)} over the log is subtracted."
        )
    require_step(sign * signal, baseline, sign * final)

    height = sign * baseline - final
    to_come, tail_first = with_fitted_tail(signal - final, tail, noise)
    f = 1 - to_come / height
    tail_from = None
    if tail_first is not None:
        tail_from = float(time[tail_first])
        notes.append(noise_note(noise, tail_from, is_clipped=bool(restored)))
    if abs(f[: lead.count].mean() * height) < 3 * noise.size:
        f[: lead.count] = 0
    f[time < 0] = 0

    ages, shares = from_time_zero(time, f)
    scatter = noise.size / abs(height)
    if _is_cut_off(time, f, tail, height, scatter, knows_end=signal_end is not None):
        notes.append(NOT_LEVEL)
    notes += _overshoot_notes(ages, shares, scatter) or second_rise_notes(ages, shares, scatter)
    line = baseline + sign * drift * time
    cumulative = PchipInterpolator(ages, shares)
    smooth = line - sign * height * f
    return Response(time, readings, line, smooth, cumulative, sign * drift, noise.size, tail_from)


def from_time_zero(time: Array, f: Array) -> tuple[Array, Array]:
    """F from the moment of the step, when it is 0 unless it was read."""
    time, f = time[time >= 0], f[time >= 0]
    if time[0] > 0:
        return np.append(0, time), np.append(0, f)
    return time, f


def require_step(readings: Array, baseline: float, final: float) -> None:
    if abs(final - baseline) < 0.5 * abs(running_median(readings) - baseline).max() or final == baseline:
        raise LevtoolError(
            "the readings do not stay at a new level, as they do after a step. Leave out `step` for a pulse. "
            "If the tracer was turned off again, end the log before that with `until`."
        )


def _last_level(signal: Array) -> float:
    """The mean of the last 4% of the readings."""
    return float(signal[-max(len(signal) // 25, 1) :].mean())


def _plateau(time: Array, signal: Array, noise: Noise, notes: list[str]) -> tuple[float, float, Tail | None]:
    """The level that falling readings end at, less their drift; that drift; and the tail above both."""
    tail = find_tail(time, signal, noise, [Base.LEVEL, Base.DRIFT])
    if tail is None:
        return _last_level(signal), 0.0, None
    if tail.drift:
        fall = time[last_fall(signal) - 1]
        halfway = (fall + time[-1]) / 2
        left = np.interp(halfway, time[tail.first :], tail.tracer)
        moved = abs(tail.drift) * (time[-1] - halfway)
        is_straight = time[tail.first] <= halfway and left < 0.2 * moved and tail.follows_readings
        is_coarse = moved < 15 * noise.tolerance or np.count_nonzero(time > fall) < 18
        if tail.drift < 0 and not noise.size and is_coarse:
            is_straight = False  # rounding makes any slow tail look straight
        if is_straight and moved < 0.1 * np.ptp(signal):
            # As tracer, a creep r T that lasts for the log's length T would add r T²/2 to the mean.
            if -tail.drift * time[-1] ** 2 / 2 > MEAN_LOST * fall * np.ptp(signal):
                notes.append(
                    "Warning: the last readings creep on along a straight line, which is taken as drift. If "
                    "it is tracer from a stagnant zone, the mean is too low: give the true `signal_end`."
                )
            return tail.level, tail.drift, tail
        tail = find_tail(time, signal, noise, [Base.LEVEL]) or tail
    if noise.size and tail.follows_readings and tail.tracer[-1] < 2 * noise.size:
        return tail.level, 0.0, tail
    # The fit only says how much is still to come: a level far beyond the readings would be a guess.
    return _last_level(signal), 0.0, Tail(tail.first, tail.tracer, tail.level, 0.0, 0.0, False)


def _level_before(time: Array, readings: Array, lead_count: int, noise: Noise, notes: list[str]) -> float:
    """The level of the readings before the tracer arrives, or else where the first ones point back to."""
    level = float(readings[:lead_count].mean())
    source = "the first reading" if lead_count == 1 else f"the first {lead_count} readings"
    rises = readings[-1] > readings[0]
    starts_level = noise.size and abs(readings[1] - readings[0]) < 4 * noise.size
    is_prompt = time[0] <= 2 * (time[1] - time[0])
    if time[0] > 0 and lead_count < 3 and not (starts_level and is_prompt):
        level, source = _level_at_zero(time, readings, noise.size, notes), "the start of the curve"
    elif rises and readings.min() == 0 and np.count_nonzero(readings[:lead_count] == 0) > 0.3 * lead_count:
        level = 0.0  # the rest is noise that was clipped at zero
    if rises and abs(level) < 2 * noise.size / np.sqrt(lead_count):
        level = 0.0
    if level:
        notes.append(f"The baseline is taken from {source}, {figures(level)}; `baseline` says otherwise.")
    return level


def _level_at_zero(time: Array, readings: Array, noise: float, notes: list[str]) -> float:
    """A parabola through the first readings, at time zero. A rise that may have come from 0 did."""
    count = max(3, int(np.count_nonzero(time <= 3 * time[0])), len(time) // 40)
    count = min(count, max(3, len(time) // 5))
    parabola, _ = Polynomial.fit(time[:count], readings[:count], 2, full=True)
    first, height = float(readings[0]), float(readings[-1] - readings[0])
    missed = max((first - float(parabola(0.0))) * np.sign(height), 0)
    level = float(first - missed * np.sign(height))
    unsure = 15 * noise / np.sqrt(count)  # about twice the parabola's standard error at time zero
    if height > 0 and (0 <= first < 3 * missed or abs(level) < unsure):
        if level > 0.05 * height:
            notes.append(
                f"Warning: the readings start at t = {figures(time[0])}, already on the rise, and are taken "
                "to have come from 0. If there is a background, give it with `baseline`."
            )
        return 0.0
    if missed < unsure:
        return first
    if missed > 0.15 * abs(height):
        notes.append(
            f"Warning: the readings start at t = {figures(time[0])}, well into the step, so the level before "
            "it is unsure. Give it with `baseline`."
        )
    return level


def _is_cut_off(
    time: Array, f: Array, tail: Tail | None, height: float, scatter: float, knows_end: bool
) -> bool:
    """Whether F still has some way to go. A rest r that decays in a time τ holds r τ of the mean.

    If the last readings were taken as the full height, r T is lost too, where T is the last time.
    """
    ages, shares = from_time_zero(time, f)
    if tail is not None and (knows_end or scatter or tail.decay_time(time)):
        rest = abs(tail.tracer[-1] / height)
        lost = rest * (tail.decay_time(time) + (0 if knows_end else time[-1]))
        still_moves = scatter or knows_end or f[-1] != f[-2]
        if still_moves and (rest > NEGLIGIBLE or lost > MEAN_LOST * trapezoid(1 - shares, ages)):
            return True
    if knows_end:
        return 1 - _last_level(f) > NEGLIGIBLE + 2 * scatter
    # F ends at 1 regardless, so its rise over the last tenth is what tells.
    return bool(1 - np.interp(0.9 * time[-1], time, f) > NEGLIGIBLE + 2 * scatter)


def _overshoot_notes(time: Array, f: Array, scatter: float) -> list[str]:
    smooth = running_median(f)
    if smooth.max() < 1.03 + 4 * scatter:
        return []
    return [
        f"Warning: at t = {figures(time[np.argmax(smooth)])} the readings are "
        f"{figures(100 * (smooth.max() - 1), 2)}% beyond the step's full height, which no vessel can cause. "
        "Check `signal_end`, or end the log with `until` before the feed changed."
    ]
