"""A tracer test by the textbook's sums: the rows as they stand, with nothing estimated."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from levtool.curves import Array
from levtool.curves.quadrature import simpson, trapezoid
from levtool.errors import LevtoolError
from levtool.vessels.pulse import require_pulse
from levtool.vessels.step import from_time_zero, require_step
from levtool.vessels.tracer import Response

_RULES = {"trapezoid": trapezoid, "simpson": simpson}


@dataclass(frozen=True, eq=False)
class Sums:
    """E and F at each `time`, and `ages` with their `shares`, so that ∫ g(t) E(t) dt = Σ share g(age)."""

    response: Response
    time: Array
    e: Array
    f: Array
    ages: Array
    shares: Array


def pulse_sums(time: Array, readings: Array, baseline: float | None, rule: str) -> Sums:
    """E = C/Σ w C, where w are the rule's weights. F is the running sum of trapezoids."""
    level = baseline or 0.0
    require_pulse(readings, level)
    rows, tracer = time[time >= 0], readings[time >= 0] - level
    ages, weights = _RULES[rule](rows)
    amounts = weights * np.interp(ages, rows, tracer)
    running = np.append(0, np.cumsum(np.diff(rows) * (tracer[1:] + tracer[:-1]) / 2))
    area = amounts.sum()
    if area <= 0 or running[-1] <= 0:
        raise LevtoolError("the readings have no area above the baseline. Check `baseline`.")
    f = running / running[-1]
    response = Response(time, readings, np.full(len(time), level), readings, PchipInterpolator(rows, f))
    return Sums(response, rows, tracer / area, f, ages, amounts / area)


def step_sums(time: Array, readings: Array, baseline: float, signal_end: float | None, rule: str) -> Sums:
    """∫ g dF by the rule. With trapezoids, half of each rise in F goes to the row on either side of it."""
    final = float(readings[-1]) if signal_end is None else signal_end
    require_step(readings, baseline, final)
    rows, f = from_time_zero(time, (readings - baseline) / (final - baseline))
    _, widths = trapezoid(rows)
    _, rises = trapezoid(f)
    e = rises / widths
    ages, weights = _RULES[rule](rows)
    shares = weights * np.interp(ages, rows, e)
    shares[0] += f[0]
    shares[-1] += 1 - f[-1]
    response = Response(time, readings, np.full(len(time), baseline), readings, PchipInterpolator(rows, f))
    return Sums(response, rows, e, f, ages, shares / shares.sum())
