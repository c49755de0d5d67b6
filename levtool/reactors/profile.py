"""Conversion, rate and concentration along a design."""

from dataclasses import dataclass

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.table import RATE, concentration_of, titled
from levtool.reactors.design import Design
from levtool.reactors.sized import SizedStage
from levtool.units.quantity import parse_quantity


@dataclass(frozen=True, eq=False)
class Profile:
    """`series` holds each quantity by its title, at each `position`. `ends` are those of the stages."""

    title: str
    position: Array
    series: dict[str, Array]
    ends: Array


def profile_of(design: Design) -> Profile:
    """Along the tubes' length if every stage has tubes, else along the size.

    Of parallel branches, the first.
    """
    basis, table = design.basis, design.problem.table
    lengths = [parse_quantity(stage.asked.length) for stage in design.stages if stage.asked.length]
    title, spans = titled(basis.measure.name, basis.unit), [stage.size for stage in design.stages]
    if len(lengths) == len(design.stages):
        title, spans = (
            titled("Length along the tubes", lengths[0].unit),
            [each.to(lengths[0].unit) for each in lengths],
        )
    title += ", following the first parallel branch" * any(stage.branches for stage in design.stages)
    positions, conversions = [np.zeros(1)], [np.array([design.stages[0].x_in])]
    for stage, span in zip(design.stages, spans, strict=True):
        vessels = stage.branches[0].stages if stage.branches else (stage,)
        whole = sum(each.size for each in vessels) or 1.0
        for each in vessels:
            shares, x = _inside(design, each)
            positions.append(positions[-1][-1] + shares * span * each.size / whole)
            conversions.append(x)
    x = np.concatenate(conversions)
    low, high = basis.curve.usable
    on_curve = np.where(
        (x >= low - X_TOLERANCE) & (x <= high + X_TOLERANCE),
        1 / basis.curve.inverse_rate(np.clip(x, low, high)),
        np.nan,
    )
    ca0 = basis.feed.ca0
    series = {
        "X": x,
        titled("-rA", table.unit)
        if table.quantity == RATE
        else titled("-rA/F_A0", table.unit and f"1/{table.unit}"): on_curve,
        titled("C_A", ca0.unit) if ca0 else "C_A/C_A0": concentration_of(
            x, ca0.value if ca0 else 1.0, basis.epsilon
        ),
    }
    return Profile(title, np.concatenate(positions), series, np.cumsum(spans))


def _inside(design: Design, stage: SizedStage) -> tuple[Array, Array]:
    """Shares of the way through one reactor, and the conversion at each."""
    start = stage.vessel.start(stage.x_in, stage.x_out)
    if stage.x_out - start <= X_TOLERANCE:
        return np.array([0.0, 1.0]), np.full(2, stage.x_out)
    curve = design.basis.curve
    x = curve.grid(start, stage.x_out, 81)
    area = curve.exact_area(start, x)
    return area / area[-1], x
