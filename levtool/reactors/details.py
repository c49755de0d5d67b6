"""What else follows from a solved stage: times, volume, tubes and outlet concentration."""

import math
from dataclasses import replace
from typing import Any

from levtool.curves import X_TOLERANCE
from levtool.curves.table import concentration_of
from levtool.errors import LevtoolError
from levtool.reactors.basis import MASS, TIME, DesignBasis
from levtool.reactors.sized import SizedStage
from levtool.units.quantity import parse_quantity


def detailed(basis: DesignBasis, stage: SizedStage, from_law: bool) -> SizedStage:
    found: dict[str, Any] = {}
    if stage.asked.parallel > 1:
        found["size_each"] = stage.size / stage.asked.parallel
    if stage.recycle is not None:
        mixed = stage.vessel.start(stage.x_in, stage.x_out)
        found |= {"x_mixed": mixed, "x_per_pass": (stage.x_out - mixed) / (1 - mixed) if mixed < 1 else 0.0}
    if basis.measure is MASS and basis.volume:
        found["volume"] = stage.size * basis.volume.value
    if stage.asked.diameter and stage.asked.length:
        tubes = stage.size * tubes_per_size(basis, stage.asked.diameter, stage.asked.length)
        each = stage.asked.parallel
        found |= {"tubes": tubes, "tubes_to_buy": each * math.ceil(tubes / each - X_TOLERANCE)}
    if basis.time and basis.measure is not TIME and stage.size > 0:
        space_time = stage.size * basis.time.value
        holding = sum(_unexpanded(basis, share, each) for share, each in stage.vessels()) * basis.time.value
        found |= {"space_time": space_time, "space_velocity": 1 / space_time, "holding_time": holding}
    if basis.feed.ca0:
        found["ca_out"] = float(concentration_of(stage.x_out, basis.feed.ca0.value, basis.epsilon))
    if from_law and basis.curve.rows.coordinates.x_onset is None:
        # Da = -r_A0 V / F_A0: the size over the curve's height at X = 0.
        found["damkohler"] = stage.size / float(basis.curve.y(0.0))
    return replace(stage, **found)


def tubes_per_size(basis: DesignBasis, diameter: str, length: str) -> float:
    if basis.volume is None or basis.volume.unit is None:
        flag = "--bulk-density" if basis.unit else "--rate-unit"
        raise LevtoolError(f"counting tubes needs the reactor's volume in real units. Give {flag}.")
    return basis.volume.si / (math.pi / 4 * parse_quantity(diameter).si ** 2 * parse_quantity(length).si)


def _unexpanded(basis: DesignBasis, share: float, stage: SizedStage) -> float:
    """The size, with each part divided by the (1 + εX) by which the flow has grown there."""
    if not basis.epsilon:
        return stage.size
    x, weights = stage.vessel.points(basis.curve, stage.x_in, stage.x_out)
    terms = share * weights * basis.curve.y(x) if stage.x_out - stage.x_in > X_TOLERANCE else 0 * weights
    # A reactor larger than the reaction needs holds the finished mixture in the rest.
    rest = (stage.size - terms.sum()) / (1 + basis.epsilon * stage.x_out)
    return float(terms @ (1 / (1 + basis.epsilon * x)) + rest)
