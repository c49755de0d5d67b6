"""A stage's `alpha` and `order`, and the pressure of its inlet, applied to its curve."""

from levtool.curves.curve import Curve
from levtool.curves.law_curve import LawCurve
from levtool.curves.pressure_drop import PressureCurve
from levtool.curves.stream import Stream
from levtool.errors import LevtoolError
from levtool.reactors.stages import Stage
from levtool.units.numbers import figures
from levtool.units.quantity import Quantity, parse_quantity
from levtool.units.unit import Unit

_LOWEST_ORDER = -2  # at or below it, the pressure never runs out and its equation has another form


def with_pressure_drop(
    curve: Curve,
    stage: Stage,
    inlet: Stream,
    epsilon: float,
    size_unit: Unit | None,
    table_unit: Unit | None = None,
    *,
    gas: bool | None = None,
    feed_temperature: float | None = None,
    adiabatic_rows: bool = False,
) -> Curve:
    """The stage's curve at its own pressure, from `curve` at the feed's.

    Args:
        size_unit: that of the curve's height. `table_unit` is that of a size that is typed without one.
        gas: whether a rate law is for a gas; None for a table, whose stages need `order`.
        feed_temperature: T0 in K, where the curve has a temperature.
        adiabatic_rows: whether a table's rows lie on an adiabatic line.
    """
    if stage.branches:
        return _for_branches(curve, stage, inlet, gas)
    if gas is not None and stage.order is not None:
        raise LevtoolError(
            "order= is for a table. A rate law knows how it depends on pressure: leave it out."
        )
    if stage.alpha is None and inlet.pressure_ratio == 1:
        return curve
    _require_possible(stage, inlet, gas, adiabatic_rows)
    own_unit = table_unit or size_unit
    length = None
    if stage.conversion is None and stage.size is not None and stage.alpha is not None:
        size = parse_quantity(stage.size)
        length = Quantity(size.value, size.unit or own_unit).to(size_unit) * stage.parallel / curve.scale
    # Alpha is that of one of the equal units in parallel, which holds its share of the stage's size.
    alpha = _alpha_in(stage, size_unit, own_unit) / stage.parallel
    drop = alpha * curve.scale
    paths = {}
    if isinstance(curve, LawCurve):
        paths = curve.rates.pressure_paths((inlet, drop, epsilon, feed_temperature))
    return PressureCurve(
        original=curve,
        inlet=inlet,
        drop=drop,
        paths=paths,
        order=stage.order,
        epsilon=epsilon,
        feed_temperature=feed_temperature,
        length=length,
        unit=size_unit,
        method=curve.method,
        scale=curve.scale,
        extrapolate=curve.extrapolate,
    )


def _for_branches(curve: Curve, stage: Stage, inlet: Stream, gas: bool | None) -> Curve:
    """The curve of a whole set of branches, which only has to pass the pressure on."""
    reactors = stage.reactors()
    if any(reactor.alpha is not None for reactor in reactors):
        raise LevtoolError(
            "alpha= cannot be used in unequal branches, since the pressure drop would set their split. "
            "Use parallel= for equal beds, or size each branch by itself with its own `fa0`."
        )
    if inlet.pressure_ratio == 1:
        return curve
    order = reactors[0].order if gas is None else None
    return PressureCurve(
        original=curve,
        inlet=inlet,
        order=order,
        method=curve.method,
        scale=curve.scale,
        extrapolate=curve.extrapolate,
    )


def _require_possible(stage: Stage, inlet: Stream, gas: bool | None, adiabatic_rows: bool) -> None:
    if gas is False:
        raise LevtoolError(
            "alpha= is for a gas, and this rate law is for a liquid, whose rate does not depend on pressure. "
            "Leave alpha= out, or tabulate the law with `gas`."
        )
    if stage.alpha is not None and stage.recycle:
        raise LevtoolError(
            "alpha= cannot be used with recycle=, since the recycle changes the flow through the bed and "
            "must be compressed again. Leave one of them out."
        )
    if gas:
        return
    if stage.alpha is not None and adiabatic_rows:
        raise LevtoolError(
            "alpha= needs the temperature along the bed, and this table of an adiabatic law does not hold "
            "it. Save the law as a .toml file, and size that."
        )
    if stage.order is None:
        why = "it loses pressure"
        if stage.alpha is None:
            why = f"its inlet is at P/P0 = {figures(inlet.pressure_ratio)}"
        raise LevtoolError(
            f"{why}, and a table does not tell how its rate depends on pressure. Add order=, the power of "
            "the pressure in the rate: order=1 for a first-order reaction."
        )
    if stage.order <= _LOWEST_ORDER:
        raise LevtoolError(f"order={stage.order:g} must be above {_LOWEST_ORDER}. Use a rate law instead.")


def _alpha_in(stage: Stage, size_unit: Unit | None, table_unit: Unit | None) -> float:
    """Alpha for each `size_unit`. One that is typed without a unit is for each `table_unit`."""
    if stage.alpha is None:
        return 0.0
    alpha = parse_quantity(stage.alpha)
    if alpha.unit is None:
        return alpha.value * Quantity(1, size_unit).to(table_unit)
    if size_unit is None:
        raise LevtoolError(
            f"alpha = {alpha} has a unit, but the table has none. Give `rate_unit`, or write "
            f"alpha={alpha.value:g}."
        )
    per = alpha.unit**-1
    if per.kind != size_unit.kind:
        raise LevtoolError(
            f"alpha = {alpha} is per {per.kind}, but here a size is a {size_unit.kind}. "
            f"Give it per {size_unit}."
        )
    return alpha.value * Quantity(1, size_unit).to(per)
