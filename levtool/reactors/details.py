"""What else follows from a solved stage: times, volume, tubes and outlet concentration."""

import math
from dataclasses import replace
from typing import Any

from levtool.curves import X_TOLERANCE
from levtool.curves.stream import Stream
from levtool.curves.table import concentration_of
from levtool.errors import LevtoolError
from levtool.reactors.basis import MASS, TIME, DesignBasis
from levtool.reactors.sized import SizedStage
from levtool.reactors.thermal import sets_temperature
from levtool.units.quantity import parse_quantity


def detailed(basis: DesignBasis, stage: SizedStage, from_law: bool) -> SizedStage:
    """The stage, with every detail that the basis allows."""
    found: dict[str, Any] = {}
    if stage.asked.parallel > 1:
        found["size_each"] = stage.size / stage.asked.parallel
    if stage.recycle is not None:
        found |= _one_pass(stage)
    if basis.measure is MASS and basis.volume:
        found["volume"] = stage.size * basis.volume.value
    if stage.asked.diameter and stage.asked.length:
        tubes = stage.size * tubes_per_size(basis, stage.asked.diameter, stage.asked.length)
        units = stage.asked.parallel
        found |= {"tubes": tubes, "tubes_to_buy": units * math.ceil(tubes / units - X_TOLERANCE)}
    if basis.time and basis.measure is not TIME and stage.size > 0:
        space_time = stage.size * basis.time.value
        unexpanded = sum(_unexpanded_size(basis, reactor) for reactor in stage.reactors())
        found["space_time"] = space_time
        found["space_velocity"] = 1 / space_time
        found["holding_time"] = unexpanded * basis.time.value
    if basis.feed.ca0:
        at_feed_conditions = concentration_of(stage.x_out, basis.feed.ca0.value, basis.epsilon)
        found["ca_out"] = float(at_feed_conditions / _swelling(basis, stage.outlet))
    if from_law and basis.curve.x_onset is None and not sets_temperature(stage.asked):
        # Da = -r_A0 V / F_A0: the size over the curve's height at X = 0.
        found["damkohler"] = stage.size / float(basis.curve.y(0.0))
    return replace(stage, **found)


def _one_pass(stage: SizedStage) -> dict[str, float]:
    """The mixed inlet, and the share of the A in it that reacts in one pass: (X_out - X_mix)/(1 - X_mix)."""
    x_mixed = stage.lowest_x
    if x_mixed >= 1:
        return {"x_mixed": x_mixed, "x_per_pass": 0.0}
    return {"x_mixed": x_mixed, "x_per_pass": (stage.x_out - x_mixed) / (1 - x_mixed)}


def tubes_per_size(basis: DesignBasis, diameter: str, length: str) -> float:
    """How many tubes of volume π D² L/4 one unit of size fills."""
    if basis.volume is None or basis.volume.unit is None:
        missing = "`bulk_density`" if basis.unit else "`rate_unit`"
        raise LevtoolError(f"counting tubes needs the reactor's volume in real units. Give {missing}.")
    one_tube = math.pi / 4 * parse_quantity(diameter).si ** 2 * parse_quantity(length).si
    return basis.volume.si / one_tube


def _swelling(basis: DesignBasis, stream: Stream) -> float:
    """(T/T0)/p: how much temperature and pressure have swollen a gas. It is 1 for a liquid."""
    mixture = basis.mixture
    if mixture is None:
        return 1 / stream.pressure_ratio
    if not mixture.gas or mixture.rigid:
        return 1.0
    if stream.temperature is None or mixture.temperature is None:
        return 1 / stream.pressure_ratio
    return stream.temperature / mixture.temperature / stream.pressure_ratio


def _unexpanded_size(basis: DesignBasis, reactor: SizedStage) -> float:
    """∫ dV/((1 + εX)(T/T0)/p): the size, with each part divided by how much the flow has grown there.

    That over v0 is the holding time.
    """
    epsilon = basis.epsilon
    swelling_at_outlet = _swelling(basis, reactor.outlet)
    swells = swelling_at_outlet != 1 or _swelling(basis, reactor.curve.stream_at(reactor.x_in)) != 1
    if not epsilon and not swells:
        return reactor.size
    at_outlet = (1 + epsilon * reactor.x_out) * swelling_at_outlet
    if not reactor.converts:
        return reactor.size / at_outlet
    x, weights = reactor.model.points(reactor.curve, reactor.x_in, reactor.x_out)
    parts = reactor.share * weights * reactor.curve.y(x)
    growth = 1 + epsilon * x
    if swells:
        growth = growth * [_swelling(basis, stream) for stream in reactor.curve.streams_at(x)]
    # A reactor larger than the reaction needs holds the finished mixture in the rest.
    rest = reactor.size - parts.sum()
    return float(parts @ (1 / growth) + rest / at_outlet)
