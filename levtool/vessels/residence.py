"""Residence times from a tracer test."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from levtool.curves import Array
from levtool.curves.method import RULES
from levtool.curves.quadrature import gauss_points
from levtool.curves.table import Tabular, titled
from levtool.errors import LevtoolError
from levtool.units.numbers import figures
from levtool.units.quantity import with_unit
from levtool.units.unit import Unit, unit_text
from levtool.vessels.hand_sums import Sums, pulse_sums, step_sums
from levtool.vessels.injections import time_zero_notes
from levtool.vessels.pulse import ALREADY_THERE, pulse_response
from levtool.vessels.step import step_response
from levtool.vessels.tracer import Response, TracerTest, first_undisturbed, ordered_readings

# Those about the test itself, as against what the estimate did with it.
_WARNINGS_FOR_ANY_RULE = (
    "Warning: the tail is cut off",
    "Warning: the readings have not levelled off",
    "Warning: the readings start at",
    "Warning: the readings rise to another peak",
    "Warning: the readings pause",
    ALREADY_THERE,
)


@dataclass(frozen=True, eq=False, repr=False)
class ResidenceTimes(Tabular):
    """E(t) and F(t) as `e` and `f` at each `time`, their `mean` and `variance`, and the equivalent `tanks`.

    The `baseline`, its `drift` and the `noise` are what was found under the tracer, in the readings' unit.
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
    response: Response
    ages: Array  # with `shares`, so that ∫ g(t) E(t) dt = Σ share g(age)
    shares: Array
    rule: str = "auto"
    start: float = 0.0  # the time of the injection, on the log's own axis
    reading_title: str = "Reading"
    reading_unit: Unit | None = None
    conversion: float | None = None
    conversion_low: float | None = None
    conversion_high: float | None = None
    cstr: float | None = None
    pfr: float | None = None

    @property
    def cumulative(self) -> PchipInterpolator:
        """F at any time."""
        return self.response.cumulative

    @property
    def baseline(self) -> float:
        """The reading without tracer, at the time of the injection."""
        return self.response.baseline_at_zero

    @property
    def drift(self) -> float:
        """The mean change of the baseline in each unit of time."""
        return self.response.drift

    @property
    def noise(self) -> float:
        """The standard deviation of a reading; 0 for a smooth log, and under a hand rule."""
        return self.response.noise

    @property
    def tanks(self) -> float:
        """N = t_m²/σ²: the number of equal stirred tanks in series that has this spread."""
        return self.mean**2 / self.variance

    @property
    def unit(self) -> str | None:
        return unit_text(self.time_unit)

    def unit_to_power(self, power: int) -> str | None:
        """The unit of time, to the power 2 for the variance, or -1 for E."""
        if self.time_unit is None:
            return None
        return str(self.time_unit**power)

    def columns(self) -> dict[str, Any]:
        return {
            titled("time", self.unit): self.time,
            titled("E", self.unit_to_power(-1)): self.e,
            "F": self.f,
        }

    def caption(self) -> str:
        return f"Mean {with_unit(self.mean, self.unit)}, like {figures(self.tanks, 3)} tanks in series."


def residence_times(test: TracerTest, rule: str = "auto") -> ResidenceTimes:
    """E = dF/dt from a pulse or a step response, with t_m = ∫ t E dt and σ² = ∫ (t - t_m)² E dt."""
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise", under="ignore"):
            times = _estimated(test) if rule == "auto" else _by_hand(test, rule)
            return replace(times, notes=(*times.notes, *_vessel_notes(times, test)))
    except FloatingPointError:
        raise LevtoolError(
            "the times or the readings are too large, too small or too uneven to work with. "
            "Look for a mistyped cell, or use other units."
        ) from None


def _estimated(test: TracerTest) -> ResidenceTimes:
    """The moments of a PCHIP through the tracer alone: without the baseline, its drift and the noise."""
    notes: list[str] = []
    time, readings = ordered_readings(test.time, test.readings, notes)
    first = first_undisturbed(time, readings)
    time, readings = time[first:], readings[first:]
    if test.step:
        response = step_response(time, readings, test.baseline, test.signal_end, notes)
    else:
        response = pulse_response(time, readings, test.baseline, notes)
    if time[0] < 0 and not any(note.startswith(ALREADY_THERE) for note in notes):
        notes.append("Readings from before the injection serve only to find the baseline.")
    rows = time[time >= 0]
    e = response.cumulative(rows, nu=1)
    e[abs(e) < 1e-12 * e.max()] = 0  # the rounding of a reading of zero
    sums = Sums(response, rows, e, response.cumulative(rows), *_ages_and_shares(response.cumulative))
    return _with_moments(sums, test.unit, "auto", notes)


def _by_hand(test: TracerTest, rule: str) -> ResidenceTimes:
    """The textbook's sums, with a warning where the estimate finds something wrong with the rows."""
    notes: list[str] = []
    time, readings = ordered_readings(test.time, test.readings, notes)
    if time[0] < 0:
        notes.append("Readings from before the injection are left out.")
    notes.append(f"The sums are on the rows as they stand ({RULES[rule]}).")
    try:
        estimate = _estimated(test)
    except LevtoolError:
        estimate = None

    if not test.step:
        sums = pulse_sums(time, readings, test.baseline, rule)
    else:
        baseline = test.baseline
        if baseline is None:
            baseline = _level_before_step(time, readings, notes)
        sums = step_sums(time, readings, baseline, test.signal_end, rule)
    times = _with_moments(sums, test.unit, rule, notes)
    if estimate is None:
        return times
    notes += [note for note in estimate.notes if note.startswith(_WARNINGS_FOR_ANY_RULE)]
    differs = abs(times.mean / estimate.mean - 1) > 0.02 or abs(times.tanks / estimate.tanks - 1) > 0.1
    is_noisy = estimate.response.tail_from is not None
    has_other_baseline = estimate.drift or estimate.baseline != times.baseline
    if differs and (is_noisy or has_other_baseline):
        notes.append(
            "Warning: these sums count a baseline or noise as tracer. Leave out `rule` to remove that: the "
            f"mean is then {with_unit(estimate.mean, estimate.unit)}, "
            f"with {figures(estimate.tanks, 3)} tanks."
        )
    return replace(times, notes=tuple(notes))


def _level_before_step(time: Array, readings: Array, notes: list[str]) -> float:
    """The reading at time zero, or the first of a step down. A rise that is read late starts from 0."""
    first = max(int(np.count_nonzero(time <= 0)) - 1, 0)
    if time[first] > 0 and readings[0] < readings[-1]:
        return 0.0
    if readings[first]:
        notes.append(
            f"The baseline is taken from the first reading, {figures(readings[first])}; "
            "`baseline` says otherwise."
        )
    return float(readings[first])


def _with_moments(sums: Sums, unit: Unit | None, rule: str, notes: list[str]) -> ResidenceTimes:
    mean = float(sums.shares @ sums.ages)
    variance = float(sums.shares @ (sums.ages - mean) ** 2)
    if mean <= 0 or variance <= (1e-12 * mean) ** 2:
        raise LevtoolError(
            "these readings give no positive mean and variance. Check `baseline` and `step`, "
            "or leave out a disturbed end of the log with `until`."
        )
    return ResidenceTimes(
        time=sums.time,
        e=sums.e,
        f=sums.f,
        mean=mean,
        variance=variance,
        time_unit=unit,
        notes=tuple(notes),
        inputs=(),
        response=sums.response,
        ages=sums.ages,
        shares=sums.shares,
        rule=rule,
    )


def _vessel_notes(times: ResidenceTimes, test: TracerTest) -> list[str]:
    notes = []
    if not test.zero_is_given:
        notes += time_zero_notes(test.time, times.ages, times.shares)
    if times.tanks < 0.95:
        notes.append("The spread is wider than one stirred tank's, as bypassing or a stagnant zone makes it.")
    return notes


def _ages_and_shares(cumulative: PchipInterpolator) -> tuple[Array, Array]:
    """Times, each with the share of the fluid that stays that long, so that ∫ g(t) E(t) dt = Σ share g(age).

    What F lacks at an end is put at that end.
    """
    times = cumulative.x
    # Conversion can change fast at first, so the first interval is divided further.
    early = times[0] + (times[1] - times[0]) * np.geomspace(1e-3, 0.5, 8)
    nodes, weights = gauss_points(np.union1d(times, early))
    f_first, f_last = cumulative(times[[0, -1]])
    ages = np.concatenate([times[:1], nodes, times[-1:]])
    shares = np.concatenate([[f_first], weights * cumulative(nodes, nu=1), [1 - f_last]])
    return ages, shares
