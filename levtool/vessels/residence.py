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
from levtool.vessels.tracer import cumulative_of_pulse, cumulative_of_step, ordered_readings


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


def residence_times(
    time: Array,
    signal: Array,
    unit: Unit | None,
    step: bool,
    baseline: float | None,
    signal_end: float | None,
) -> ResidenceTimes:
    """E = dF/dt from a pulse or a `step` response, with t_m = ∫ t E dt and σ² = ∫ (t - t_m)² E dt."""
    notes: list[str] = []
    time, signal = ordered_readings(time, signal, notes)
    if step:
        cumulative = cumulative_of_step(time, signal, baseline, signal_end, notes)
    else:
        cumulative = cumulative_of_pulse(time, signal - (baseline or 0), notes)
    ages, shares = _ages_and_shares(cumulative)
    mean = float(shares @ ages)
    variance = float(shares @ (ages - mean) ** 2)
    if mean <= 0 or variance <= 0:
        raise LevtoolError("these readings give no positive mean and variance. Check `baseline`, and `step`.")
    if mean**2 < 0.95 * variance:
        notes.append("The spread is wider than one stirred tank's, as bypassing or a stagnant zone makes it.")
    e = cumulative(time, nu=1)
    e[abs(e) < 1e-12 * e.max()] = 0  # the rounding of a reading of zero
    return ResidenceTimes(
        time=time,
        e=e,
        f=cumulative(time),
        mean=mean,
        variance=variance,
        time_unit=unit,
        notes=tuple(notes),
        inputs=(),
        cumulative=cumulative,
    )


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


def with_conversion(times: ResidenceTimes, problem: Problem) -> ResidenceTimes:
    """X = ∫ X_batch(t) E(t) dt: each bit of fluid is a small batch that mixes only at the outlet."""
    # The area under a batch's curve is time. Any batch stage gives that curve.
    basis = basis_of(replace(problem, stages=(Stage("batch", 0.5),), unit=None, x_in=0.0))
    curve = basis.curve.exact()
    notes = [note for note in basis.notes if not note.startswith("The batch time")]
    if (times.time_unit is None) != (basis.unit is None):
        notes.append("Only one of the tracer's times and the rates has a unit, so both are taken in it.")
    unit_factor = Quantity(1, times.time_unit).to(basis.unit)
    curve.require(0.0, 0.0)

    extrapolated = curve.extended()
    x_table_end = curve.usable[1]
    x_highest = extrapolated.usable[1]
    near_the_end = x_highest * (1 - np.geomspace(1e-8, 0.1, 600))
    x = np.union1d(extrapolated.grid(0, x_highest, 4001), np.append(near_the_end, x_table_end))
    batch_time = extrapolated.exact_area(0.0, x)

    ages, shares = _ages_and_shares(times.cumulative)
    x_at_age = np.interp(ages * unit_factor, batch_time, x)
    # Fluid that outstays the table has reacted at least as far as the table goes, and at most completely.
    outstays_table = x_at_age > x_table_end + X_TOLERANCE
    if curve.runs_to_completion:
        outstays_table[:] = False
    x_low = float(shares @ np.where(outstays_table, x_table_end, x_at_age))
    x_high = float(shares @ np.where(outstays_table, 1.0, x_at_age))
    if x_high - x_low > 1e-4:
        notes.append(
            f"{figures(100 * shares[outstays_table].sum(), 2)}% of the fluid stays longer than the table "
            f"reaches (X = {conversion_text(x_table_end)}), so the table allows X = {conversion_text(x_low)} "
            f"to {conversion_text(x_high)}. The single figure extrapolates the curve."
        )

    mean_time = times.mean * unit_factor
    cstr_states = steady_states(extrapolated, MODELS["cstr"], 0.0, mean_time).found
    x_cstr = max(cstr_states, default=x_highest)
    x_pfr = float(np.interp(mean_time, batch_time, x))
    notes += curve.range_notes(0.0, max(x_cstr, x_pfr))
    notes.append(_model_note(problem.table.adiabatic))
    return replace(
        times,
        conversion=float(shares @ x_at_age),
        conversion_low=x_low,
        conversion_high=x_high,
        cstr=x_cstr,
        pfr=x_pfr,
        notes=(*times.notes, *notes),
        inputs=(*times.inputs, *problem.inputs),
    )


def _model_note(adiabatic: bool) -> str:
    if adiabatic:
        return (
            "The rates are adiabatic: each bit of fluid keeps its own heat of reaction, and shares none with "
            "the rest. The segregation model is then neither exact nor a bound, at any order."
        )
    return (
        "The segregation model is exact for a first-order rate, an upper bound above that order, "
        "and a lower one below."
    )
