"""The conversion that a vessel's residence times give, by the segregation model."""

from dataclasses import replace

import numpy as np

from levtool.curves import X_TOLERANCE
from levtool.curves.table import RATE
from levtool.reactors.basis import basis_of
from levtool.reactors.models import MODELS
from levtool.reactors.problem import Problem
from levtool.reactors.stages import Stage
from levtool.reactors.steady import steady_states
from levtool.units.numbers import conversion_text, figures
from levtool.units.quantity import Quantity
from levtool.vessels.residence import ResidenceTimes


def with_conversion(times: ResidenceTimes, problem: Problem) -> ResidenceTimes:
    """X = ∫ X_batch(t) E(t) dt: each bit of fluid is a small batch that mixes only at the outlet."""
    # The area under a batch's curve is time. Any batch stage gives that curve.
    basis = basis_of(replace(problem, stages=(Stage("batch", 0.5),), unit=None, x_in=0.0))
    curve = basis.curve.exact()
    notes = [note for note in basis.notes if not note.startswith("The batch time")]
    notes += _unused_flow_notes(problem)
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

    ages, shares = times.ages, times.shares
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


def _unused_flow_notes(problem: Problem) -> list[str]:
    """One flow alone does not give C_A0, and only a table of F_A0/(-r_A) needs the flow itself."""
    flows = [name for name in ("fa0", "v0") if name in problem.feed.stated()]
    if len(flows) != 1 or problem.table.quantity != RATE or not problem.table.feed.completed().ca0:
        return []
    return [f"`{flows[0]}` was not used: the tracer's times hold the flow already."]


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
