"""Stages whose target or size follows from something else: a concentration, or the stage before."""

from dataclasses import replace

from levtool.curves import X_TOLERANCE
from levtool.curves.curve import Curve
from levtool.curves.stream import Stream
from levtool.curves.table import concentration_of
from levtool.errors import LevtoolError
from levtool.reactors.basis import DesignBasis
from levtool.reactors.sized import SizedStage
from levtool.reactors.sources import RateSource
from levtool.reactors.stages import Stage
from levtool.units.numbers import conversion_text
from levtool.units.quantity import Quantity, parse_quantity, with_unit

_ROUNDING = 1e-12  # of a concentration, as a share of the feed's


def spelled_out(
    basis: DesignBasis, source: RateSource, stage: Stage, inlet: Stream, before: SizedStage | None
) -> Stage:
    """The stage with a conversion or a size of its own. Its `as_typed` is still what was asked."""
    stage = stage.as_typed
    if stage.multiple is not None:
        size = Quantity(stage.multiple * _size_of_one(before), basis.unit)
        return stage.standing_for(replace(stage, multiple=None, size=size.written()))
    if stage.concentration is not None:
        conversion = _conversion_at(basis, source.curve_for(stage, inlet), stage.concentration, inlet.x)
        return stage.standing_for(replace(stage, concentration=None, conversion=conversion))
    return stage


def _size_of_one(before: SizedStage | None) -> float:
    if before is None:
        raise LevtoolError("there is no stage before it to take its size from. Give it a size of its own.")
    if before.size <= 0:
        raise LevtoolError("the stage before it has no size. Raise that stage's target, or give this a size.")
    return before.size / before.asked.parallel


def _conversion_at(basis: DesignBasis, curve: Curve, concentration: str, x_in: float) -> float:
    """The conversion at which C_A has fallen to `concentration`.

    C_A = C_A0 (1 - X)/(1 + εX), and in a gas that times (P/P0)(T0/T).
    """
    ca0 = basis.feed.ca0
    if ca0 is None:
        raise LevtoolError('a concentration as a target needs the feed\'s. Pass it like `ca0="2 mol/L"`.')
    wanted = parse_quantity(concentration)
    if ca0.unit is None:
        raise LevtoolError(f"{wanted} has a unit, but C_A0 = {ca0} has none. Give `ca0` with its unit.")
    target = wanted.to(ca0.unit)

    def outlet_ca(x: float) -> float:
        return float(concentration_of(x, ca0.value, basis.epsilon)) * _compression(basis, curve.stream_at(x))

    if target > outlet_ca(x_in) + _ROUNDING * ca0.value:
        raise LevtoolError(
            f"its target C_A = {wanted} is above the {with_unit(outlet_ca(x_in), ca0.unit)} that it starts "
            "from, and C_A can only fall. Lower the target."
        )
    x_last = max(curve.extended().usable[1], x_in)
    if all(_compression(basis, curve.stream_at(x)) == 1 for x in (x_in, x_last)):
        return max((ca0.value - target) / (ca0.value + basis.epsilon * target), x_in)
    if outlet_ca(x_in) <= target:
        return x_in
    if outlet_ca(x_last) > target:
        if x_last > 1 - 2 * X_TOLERANCE:
            return 1.0
        raise LevtoolError(
            f"C_A falls only to {with_unit(outlet_ca(x_last), ca0.unit)} in it, at X = "
            f"{conversion_text(x_last)}, and never to {wanted}. Raise the target concentration."
        )
    from scipy.optimize import brentq

    return float(brentq(lambda x: outlet_ca(x) - target, x_in, x_last, xtol=1e-14))


def _compression(basis: DesignBasis, stream: Stream) -> float:
    """(P/P0)(T0/T) for a gas; 1 for a liquid. A table has a pressure drop only if it is of a gas."""
    mixture = basis.mixture
    if mixture is None:
        return stream.pressure_ratio
    if not mixture.gas:
        return 1.0
    if stream.temperature is None or mixture.temperature is None:
        return stream.pressure_ratio
    return float(stream.pressure_ratio * mixture.temperature / stream.temperature)
