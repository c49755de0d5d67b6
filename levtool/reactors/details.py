"""What else follows from a solved stage: times, volume, tubes and outlet concentration."""

import math
from dataclasses import replace
from typing import Any

from levtool.curves import SAME
from levtool.curves.table import concentration_of
from levtool.errors import LevtoolError
from levtool.reactors.plant import MASS, TIME, Plant
from levtool.reactors.sized import SizedStage
from levtool.units.quantity import parse_quantity


def detailed(plant: Plant, stage: SizedStage, from_law: bool) -> SizedStage:
    found: dict[str, Any] = {}
    if stage.asked.parallel > 1:
        found["size_each"] = stage.size / stage.asked.parallel
    if stage.recycle is not None:
        mixed = stage.vessel.start(stage.x_in, stage.x_out)
        found |= {"x_mixed": mixed, "x_per_pass": (stage.x_out - mixed) / (1 - mixed) if mixed < 1 else 0.0}
    if plant.measure is MASS and plant.volume:
        found["volume"] = stage.size * plant.volume.value
    if stage.asked.diameter and stage.asked.length:
        tubes = stage.size * tubes_per_size(plant, stage.asked.diameter, stage.asked.length)
        each = stage.asked.parallel
        found |= {"tubes": tubes, "tubes_to_buy": each * math.ceil(tubes / each - SAME)}
    if plant.time and plant.measure is not TIME and stage.size > 0:
        space_time = stage.size * plant.time.value
        holding = sum(_unexpanded(plant, share, each) for share, each in stage.vessels()) * plant.time.value
        found |= {"space_time": space_time, "space_velocity": 1 / space_time, "holding_time": holding}
    if plant.feed.ca0:
        found["ca_out"] = float(concentration_of(stage.x_out, plant.feed.ca0.value, plant.epsilon))
    if from_law and plant.curve.rows.frame.seed is None:
        # Da = -r_A0 V / F_A0: the size over the curve's height at X = 0.
        found["damkohler"] = stage.size / float(plant.curve.y(0.0))
    return replace(stage, **found)


def tubes_per_size(plant: Plant, diameter: str, length: str) -> float:
    if plant.volume is None or plant.volume.unit is None:
        flag = "--bulk-density" if plant.unit else "--rate-unit"
        raise LevtoolError(f"counting tubes needs the reactor's volume in real units. Give {flag}.")
    return plant.volume.si / (math.pi / 4 * parse_quantity(diameter).si ** 2 * parse_quantity(length).si)


def _unexpanded(plant: Plant, share: float, stage: SizedStage) -> float:
    """The size, with each part divided by the (1 + εX) by which the flow has grown there."""
    if not plant.epsilon:
        return stage.size
    x, weights = stage.vessel.points(plant.curve, stage.x_in, stage.x_out)
    terms = share * weights * plant.curve.y(x) if stage.x_out - stage.x_in > SAME else 0 * weights
    # A reactor larger than the reaction needs holds the finished mixture in the rest.
    rest = (stage.size - terms.sum()) / (1 + plant.epsilon * stage.x_out)
    return float(terms @ (1 / (1 + plant.epsilon * x)) + rest)
