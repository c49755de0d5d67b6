"""The baseline under a pulse, from the readings before it and after it."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from levtool.curves import Array
from levtool.units.numbers import figures
from levtool.vessels.noise import Noise, running_median
from levtool.vessels.tails import Base, LeadIn, Tail, find_tail, fit_tail, last_fall, lead_in
from levtool.vessels.tracer import NEGLIGIBLE

_SHORT_LOG = 30  # readings. In a longer one, equal last readings may be a slow tail, rounded
_STEEPEST_DRIFT = 0.05  # a fall, as a share of the pulse's height in the time of its width
_LEAD_DISAGREES = 14.0  # the rise in χ² when the readings before the pulse are not on the tail's baseline


def before_pulse(time: Array, signal: Array, noise: Noise, drift: float) -> LeadIn | None:
    """The readings before the tracer arrives. A lone one must be low, and not after time zero."""
    lead = lead_in(time, signal, noise, drift)
    is_low = lead.level - signal.min() < 0.5 * np.ptp(signal)
    if is_low and (lead.count > 1 or time[0] <= 0):
        return lead
    return None


def estimated_baseline(
    time: Array, signal: Array, noise: Noise, notes: list[str]
) -> tuple[Array, Tail | None, LeadIn | None]:
    """The baseline at each time, the tail above it, and the readings before the pulse that lie on it."""
    tail = find_tail(time, signal, noise, list(Base))
    lead = before_pulse(time, signal, noise, 0.0)
    if tail and lead and tail.drift > 0 and _shows_baseline(time, signal, tail, noise, lead.level):
        lead = before_pulse(time, signal, noise, tail.drift)
    if tail is not None and not _returns_smoothly(signal, lead, noise):
        level = lead.level if lead else 0.0
        stays_at_lead = False
        if lead:
            anchored = fit_tail(time, signal, noise, list(Base), tail.first, lead)
            agrees = anchored.chi_squared - tail.chi_squared < _LEAD_DISAGREES
            if agrees and _shows_baseline(time, signal, anchored, noise, level):
                return anchored.baseline(time), anchored, lead
            stays_at_lead = agrees and not anchored.drift
        if not stays_at_lead and _shows_baseline(time, signal, tail, noise, level):
            return _unanchored_baseline(time, signal, tail, lead, notes), tail, None
    level = _level_before(signal, lead, noise)
    return np.full(len(time), level), find_tail(time, signal - level, noise, [Base.ZERO]), lead


def _returns_smoothly(signal: Array, lead: LeadIn | None, noise: Noise) -> bool:
    """Whether a log without noise is back at its first level, or is still on its way down to it."""
    if noise.size or lead is None:
        return False
    left, fallen = signal[-1] - lead.level, signal[-max(len(signal) // 8, 4)] - signal[-1]
    return bool(left >= 0 and fallen >= 0.03 * left)


def _level_before(signal: Array, lead: LeadIn | None, noise: Noise) -> float:
    """The baseline of a log whose end does not show it: the level before the pulse, or else zero."""
    last = float(signal[-1])
    if lead is None:
        if len(signal) < _SHORT_LOG and np.ptp(signal[-3:]) == 0:
            return last
        return 0.0
    if abs(lead.level) < 3 * noise.size * np.sqrt(min(noise.run_length / lead.count, 1)):
        return 0.0
    if lead.count > 2 or last < 0 or lead.level < last + 3 * noise.size:
        return lead.level
    if lead.level - last < 2 * NEGLIGIBLE * np.ptp(signal) or signal[-2] == last:
        return last
    return 0.0


def _pulse_width(time: Array, signal: Array) -> float:
    """How long the readings are in the upper half of their range."""
    smooth = running_median(signal)
    is_high = smooth >= (smooth.max() + smooth.min()) / 2
    return float(np.diff(time)[is_high[:-1]].sum())


def _shows_baseline(time: Array, signal: Array, tail: Tail, noise: Noise, level: float) -> bool:
    """Whether the log goes on for long enough to tell the fitted baseline from `level`.

    Most of the tail must be gone well before the end, and a lower baseline must have been reached.
    """
    fall, width = time[last_fall(signal) - 1], _pulse_width(time, signal)
    if time[-1] - fall < width or -tail.drift * width > _STEEPEST_DRIFT * np.ptp(signal):
        return False  # the readings are still on the pulse's flank
    left = float(np.interp(fall + 0.7 * (time[-1] - fall), time[tail.first :], tail.tracer))
    if left < 0.5 * max(noise.size, 0.1 * noise.tolerance):
        return True
    shift = float(tail.baseline(time)[-1]) - level
    if shift < 0 and signal[-3:].mean() >= level:
        return False
    if time[tail.first] > fall + 0.75 * (time[-1] - fall):
        return bool(abs(shift) > 10 * tail.tracer[0])
    if tail.tracer[-1] > 3 * NEGLIGIBLE * np.ptp(signal):  # the log stops early
        return False
    if tail.drift:
        return abs(shift) > 2 * left
    return bool(abs(shift) > min(2 * left, 4 * tail.tracer[-1]))


def _unanchored_baseline(
    time: Array, signal: Array, tail: Tail, lead: LeadIn | None, notes: list[str]
) -> Array:
    """The baseline of a tail that no readings before the pulse bear out."""
    baseline = tail.baseline(time)
    if lead is None:
        if tail.drift < 0 < baseline[-1]:
            notes.append(
                "Warning: the last readings fall along a straight line, which is taken as drift. If it is "
                "tracer from a stagnant zone, the mean is too low: give the true `baseline`."
            )
        elif baseline[-1] > 0 and time[0] >= 0:
            notes.append(
                "Only the end of the log shows the baseline, and a very slow tail would look the same. "
                "A few readings from before the injection would settle it."
            )
        return baseline
    before, after = lead.level, float(baseline[tail.first])
    if lead.count > 2 or tail.drift:
        # The baseline moved while the pulse passed.
        joined = np.interp(time, [time[lead.count - 1], time[tail.first]], [before, after])
        baseline = np.where(time < time[tail.first], joined, baseline)
    elif before > baseline[0]:  # the log began with some tracer leaving
        return baseline
    if abs(after - before) > 0.001 * np.ptp(signal):
        notes.append(
            "Warning: the readings do not return to the level that they had before the pulse. The change is "
            "taken as a drift of the baseline. If it is tracer slow to leave, give the true `baseline`."
        )
    return baseline


def following_wander(time: Array, signal: Array, baseline: Array, noise: Noise) -> tuple[Array, int] | None:
    """If the readings after the pulse sink under an estimated baseline, the true one is not straight.

    The pulse is then taken to end where the readings first reach the baseline or stop falling, and the
    baseline to run straight to there. Returns that baseline, and the index of the end.
    """
    fall = last_fall(signal)
    width = max((len(signal) - fall) // 15, 1)
    if len(signal) - fall < 12 or not baseline.any() or time[-1] - time[fall] < _pulse_width(time, signal):
        return None
    smooth = uniform_filter1d(signal[fall:], width)
    tracer = smooth - uniform_filter1d(baseline[fall:], width)
    scatter = noise.size * np.sqrt(min(noise.run_length / width, 1))
    if tracer.min() > -max(5 * scatter + noise.size / 2, 0.002 * np.ptp(signal)):
        return None
    rises_again = smooth > np.minimum.accumulate(smooth) + 4 * scatter
    end = int(np.argmin(smooth[: np.argmax(rises_again | (tracer <= 0)) + 1]))
    level_before = baseline[0]
    if lead := before_pulse(time, signal, noise, 0.0):
        level_before = lead.level
    chord = np.interp(time[: fall + end], [time[0], time[fall + end]], [level_before, smooth[end]])
    return np.concatenate([chord, smooth[end:]]), fall + end


def baseline_notes(baseline: Array) -> list[str]:
    if np.ptp(baseline) > 0:
        decimals = 1 - int(np.floor(np.log10(np.ptp(baseline))))  # two figures of the change
        first, last = (f"{round(end, decimals) + 0.0:.12g}" for end in baseline[[0, -1]])
        return [
            f"A baseline that drifts from {first} to {last} over the log is subtracted. "
            "`baseline` gives a level one in its place."
        ]
    if baseline[0]:
        return [f"A baseline of {figures(baseline[0])} is subtracted; `baseline` says otherwise."]
    return []
