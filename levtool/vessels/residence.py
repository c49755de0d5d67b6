"""Residence times from a tracer test, and the conversion that they give by the segregation model."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.quadrature import gauss_points
from levtool.curves.table import Tabular, titled
from levtool.errors import LevtoolError
from levtool.reactors.basis import basis_of
from levtool.reactors.models import MODELS
from levtool.reactors.problem import Problem
from levtool.reactors.stages import Stage
from levtool.reactors.steady import steady_states
from levtool.units.numbers import conversion_text, figures
from levtool.units.quantity import Quantity, with_unit
from levtool.units.unit import Unit, unit_text

_CUT_OFF = 0.01  # a pulse that ends above this share of its peak has lost its tail


@dataclass(frozen=True, eq=False, repr=False)
class ResidenceTimes(Tabular):
    """E(t) and F(t) as `e` and `f` at each `time`, their `mean` and `variance`, and the equivalent `tanks`.

    With a rate table there is also the real vessel's `conversion`, between `conversion_low` and
    `conversion_high`, beside that of the ideal `cstr` and `pfr` with the same mean time.
    """

    time: Array
    e: Array
    f: Array
    mean: float
    variance: float
    time_unit: Unit | None
    notes: tuple[str, ...]
    inputs: tuple[str, ...]
    cumulative: PchipInterpolator  # F at any time
    conversion: float | None = None
    conversion_low: float | None = None
    conversion_high: float | None = None
    cstr: float | None = None
    pfr: float | None = None

    @property
    def tanks(self) -> float:
        return self.mean**2 / self.variance

    @property
    def unit(self) -> str | None:
        return unit_text(self.time_unit)

    def columns(self) -> dict[str, Any]:
        return {
            titled("time", self.unit): self.time,
            titled("E", self.time_unit and self.time_unit**-1): self.e,
            "F": self.f,
        }

    def caption(self) -> str:
        return f"Mean {with_unit(self.mean, self.unit)}, like {figures(self.tanks, 3)} tanks in series."


def residence_times(
    time: Array, signal: Array, unit: Unit | None, step: bool, baseline: float | None, end: float | None
) -> ResidenceTimes:
    notes: list[str] = []
    time, index = np.unique(time, return_inverse=True)
    signal = np.bincount(index, signal) / np.bincount(index)
    if len(time) < len(index):
        notes.append("Readings at the same time are averaged.")
    if np.any(time < 0):
        notes.append("Readings before time zero are left out.")
        time, signal = time[time >= 0], signal[time >= 0]
    if len(time) < 4:
        raise LevtoolError("a tracer test needs at least four readings. Add rows.")
    cumulative = (
        _of_step(time, signal, baseline, end, notes)
        if step
        else _of_pulse(time, signal - (baseline or 0), notes)
    )
    t, weights = _ages(cumulative)
    mean = float(weights @ t)
    variance = float(weights @ (t - mean) ** 2)
    if mean <= 0 or variance <= 0:
        raise LevtoolError("these readings give no positive mean and variance. Check --baseline, and --step.")
    if mean**2 < 0.95 * variance:
        notes.append("The spread is wider than one stirred tank's, as bypassing or a stagnant zone makes it.")
    e = cumulative(time, 1)
    e[abs(e) < 1e-12 * e.max()] = 0  # the rounding of a reading of zero
    return ResidenceTimes(time, e, cumulative(time), mean, variance, unit, tuple(notes), (), cumulative)


def _of_pulse(time: Array, signal: Array, notes: list[str]) -> PchipInterpolator:
    peak = signal.max()
    if peak <= 0:
        raise LevtoolError("no reading is above the baseline. Check --baseline.")
    if signal[-1] > 0.9 * peak and signal[0] < 0.5 * peak:
        raise LevtoolError(
            "the readings rise and stay up, as after a step and not a pulse. Pass --step if so."
        )
    signal = _without_noisy_tail(time, signal, notes)
    if np.convolve(signal, np.ones(3) / 3, "same").min() < -0.02 * peak:
        notes.append("Some readings are below the baseline, and count as they stand. Check --baseline.")
    if time[0] > 0 and signal[0] > _CUT_OFF * peak:
        notes.append(
            f"Warning: the readings start at t = {figures(time[0])} with tracer already leaving; "
            "what left before is missing."
        )
    elif signal[0] > _CUT_OFF * peak and abs(signal[0] - signal[-1]) < 0.2 * signal[0]:
        notes.append(
            f"The readings start and end near {figures(signal[0], 3)}. "
            "If that is not tracer, give it with --baseline."
        )
    if signal[-1] > _CUT_OFF * peak:
        notes.append(
            f"Warning: the tail is cut off at {figures(100 * signal[-1] / peak, 2)}% of the peak, "
            "so the mean and "
            "variance are too low. Measure for longer, or give --baseline."
        )
    area = PchipInterpolator(time, signal).antiderivative()
    if area(time[-1]) <= 0:
        raise LevtoolError("the readings have no area above the baseline. Check --baseline.")
    area.c = area.c / area(time[-1])
    return area


def _without_noisy_tail(time: Array, signal: Array, notes: list[str]) -> Array:
    """The variance weighs a reading by its time squared, so noise long after the pulse would decide it."""
    noise = float(np.median(abs(np.diff(signal[len(signal) // 2 :], 2)))) / 1.65  # of white noise, in its sd
    width = max(len(signal) // 25, 1)
    level = np.convolve(signal, np.ones(width) / width, "same")
    gone = np.flatnonzero((level <= 0) & (np.arange(len(signal)) > np.argmax(level)))
    if len(gone) < 3 or not signal[gone[0] :].any() or abs(signal[gone[0] :]).max() > 6 * noise:
        return signal
    if abs(signal[gone[0] :].mean()) > noise:  # an offset, and not noise
        return signal
    notes.append(
        f"From t = {figures(time[gone[0]])} the readings are only noise of about {figures(noise, 2)}, "
        "and are "
        "taken as zero. The variance is less sure than the mean."
    )
    return np.where(time < time[gone[0]], signal, 0.0)


def _of_step(
    time: Array, signal: Array, baseline: float | None, end: float | None, notes: list[str]
) -> PchipInterpolator:
    if baseline is None:
        baseline = float(signal[0]) if time[0] == 0 or signal[0] > signal[-1] else 0.0
        notes += [
            f"The baseline is taken from the first reading, {figures(baseline)}; --baseline says otherwise."
        ] * bool(baseline)
    final = float(signal[-max(1, len(signal) // 25) :].mean()) if end is None else end
    if abs(final - baseline) < 0.5 * abs(signal - baseline).max() or final == baseline:
        raise LevtoolError(
            "the readings do not stay at a new level, as they do after a step. Leave out --step for a pulse."
        )
    f = (signal - baseline) / (final - baseline)
    late = 1 - np.interp(0.9 * time[-1], time, f) if end is None else 1 - f[-1]
    if end is None:
        notes.append(
            f"The step's full height is taken from the last readings, {figures(final)}; "
            "--signal-end says otherwise."
        )
    if late > _CUT_OFF:
        notes.append(
            "Warning: the readings have not levelled off, "
            "so the tail is cut off and the mean and variance are too low."
        )
    if time[0] > 0:
        time, f = np.append(0, time), np.append(0, f)
    return PchipInterpolator(time, f)


def _ages(cumulative: PchipInterpolator) -> tuple[Array, Array]:
    """Times, each with the share of the fluid that stays that long.

    What F lacks at an end is put at that end.
    """
    edges = cumulative.x
    # Conversion can change fast at first.
    first = edges[0] + (edges[1] - edges[0]) * np.geomspace(1e-3, 0.5, 8)
    t, weights = gauss_points(np.union1d(edges, first))
    before, after = cumulative(edges[[0, -1]])
    return np.concatenate([edges[:1], t, edges[-1:]]), np.concatenate(
        [[before], weights * cumulative(t, 1), [1 - after]]
    )


def with_conversion(times: ResidenceTimes, problem: Problem) -> ResidenceTimes:
    """X = ∫ X_batch(t) E(t) dt: each bit of fluid is a small batch that mixes only at the outlet."""
    basis = basis_of(replace(problem, stages=(Stage("batch", 0.5),), unit=None, x_in=0.0))
    curve = basis.curve.exact()
    notes = [note for note in basis.notes if not note.startswith("The batch time")]
    if (times.time_unit is None) != (basis.unit is None):
        notes.append("Only one of the tracer's times and the rates has a unit, so both are taken in it.")
    per_time = Quantity(1, times.time_unit).to(basis.unit)
    curve.require(0.0, 0.0)
    wide = replace(curve, extrapolate=True)
    last, top = curve.usable[1], wide.usable[1]
    x = np.union1d(wide.grid(0, top, 4001), np.append(top * (1 - np.geomspace(1e-8, 0.1, 600)), last))
    batch = wide.exact_area(0.0, x)
    t, weights = _ages(times.cumulative)
    reached = np.interp(t * per_time, batch, x)
    beyond = (reached > last + X_TOLERANCE) & (not curve.runs_to_completion)
    low, high = (float(weights @ np.where(beyond, bound, reached)) for bound in (last, 1.0))
    conversion = float(weights @ reached)
    if high - low > 1e-4:
        notes.append(
            f"{figures(100 * weights[beyond].sum(), 2)}% of the fluid stays longer than the "
            "table reaches (X = "
            f"{conversion_text(last)}), so the table allows X = {conversion_text(low)} to "
            f"{conversion_text(high)}. "
            "The single figure extrapolates the curve."
        )
    mean = times.mean * per_time
    tank = (steady_states(wide, MODELS["cstr"], 0.0, mean).found or (top,))[-1]
    tube = float(np.interp(mean, batch, x))
    notes += curve.range_notes(0.0, max(tank, tube))
    notes.append(
        "The segregation model is exact for a first-order rate, an upper bound above that order, "
        "and a lower one below."
    )
    return replace(
        times,
        conversion=conversion,
        conversion_low=low,
        conversion_high=high,
        cstr=tank,
        pfr=tube,
        notes=(*times.notes, *notes),
        inputs=(*times.inputs, *problem.inputs),
    )
