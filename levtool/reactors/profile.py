"""Conversion, rate and concentration along a design, and the temperature and pressure where they change."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.stream import Stream
from levtool.curves.table import RATE, concentration_of, titled
from levtool.reactors.basis import DesignBasis
from levtool.reactors.design import Design
from levtool.reactors.path import changes_temperature, loses_pressure
from levtool.reactors.sized import SizedStage
from levtool.units.quantity import parse_quantity

TEMPERATURE = "T (K)"


@dataclass(frozen=True, eq=False)
class Profile:
    """`series` holds each quantity by its title, at each `position`. `ends` are those of the stages."""

    title: str
    position: Array
    series: dict[str, Array]
    ends: Array


def profile_of(design: Design) -> Profile:
    """The profile through every stage in turn. Of parallel branches it follows the first."""
    title, spans = _axis(design)
    first = design.stages[0].reactors()[0]
    positions = [np.zeros(1)]
    pieces = [(first.curve, np.array([first.x_in]))]
    for stage, span in zip(design.stages, spans, strict=True):
        reactors = stage.branches[0].stages if stage.branches else (stage,)
        whole = sum(reactor.size for reactor in reactors) or 1.0
        for reactor in reactors:
            shares, x = _inside(reactor)
            positions.append(positions[-1][-1] + shares * span * reactor.size / whole)
            pieces.append((reactor.curve, x))
    streams = [curve.stream_at(float(each)) for curve, x in pieces for each in x]
    series = {
        "X": np.concatenate([x for _, x in pieces]),
        _rate_title(design): np.concatenate([_rate(curve, x) for curve, x in pieces]),
        **_concentration(design.basis, streams),
    }
    if changes_temperature(design):
        series[TEMPERATURE] = np.array([stream.temperature for stream in streams], dtype=float)
    if loses_pressure(design):
        series["P/P0"] = np.array([stream.pressure_ratio for stream in streams])
    return Profile(title, np.concatenate(positions), series, np.cumsum(spans))


def _concentration(basis: DesignBasis, streams: Sequence[Stream]) -> dict[str, Array]:
    """C_A by its title. In a gas it is C_A0 (1 - X)/(1 + εX) (P/P0)(T0/T)."""
    x = np.array([stream.x for stream in streams])
    pressure_ratio = np.array([stream.pressure_ratio for stream in streams])
    ca0, mixture = basis.feed.ca0, basis.mixture
    if ca0 is None:
        return {"C_A/C_A0": concentration_of(x, 1.0, basis.epsilon) * pressure_ratio}
    if mixture is None:
        return {titled("C_A", ca0.unit): concentration_of(x, ca0.value, basis.epsilon) * pressure_ratio}
    temperature = None
    if streams[0].temperature is not None:
        temperature = np.array([stream.temperature for stream in streams])
    return {titled("C_A", ca0.unit): mixture.concentration(x, temperature, pressure_ratio)}


def _axis(design: Design) -> tuple[str, list[float]]:
    """What the profile runs along, and how far each stage reaches: the tubes' length, or else the size."""
    lengths = [parse_quantity(stage.asked.length) for stage in design.stages if stage.asked.length]
    if len(lengths) == len(design.stages):
        unit = lengths[0].unit
        return titled("Length along the tubes", unit), [length.to(unit) for length in lengths]
    title = titled(design.basis.measure.name, design.basis.unit)
    if any(stage.branches for stage in design.stages):
        title += ", following the first parallel branch"
    return title, [stage.size for stage in design.stages]


def _inside(reactor: SizedStage) -> tuple[Array, Array]:
    if reactor.x_out - reactor.lowest_x <= X_TOLERANCE:
        return np.array([0.0, 1.0]), np.full(2, reactor.x_out)
    return reactor.model.profile(reactor.curve, reactor.x_in, reactor.x_out)


def _rate(curve: Curve, x: Array) -> Array:
    """-r_A at each x; NaN where the curve may not be used."""
    low, high = curve.usable
    on_the_curve = (x >= low - X_TOLERANCE) & (x <= high + X_TOLERANCE)
    return np.where(on_the_curve, 1 / curve.inverse_rate(np.clip(x, low, high)), np.nan)


def _rate_title(design: Design) -> str:
    table = design.problem.table
    if table.quantity == RATE:
        return titled("-rA", table.unit)
    if table.unit is None:
        return "-rA/F_A0"
    return titled("-rA/F_A0", f"1/{table.unit}")
