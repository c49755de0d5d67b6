"""How long the feed had to react in each row, in the unit that makes C_A0 X/time a rate."""

from dataclasses import dataclass

from levtool.curves import Array
from levtool.curves.table import titled
from levtool.errors import LevtoolError
from levtool.lab.conversion import Series
from levtool.lab.runs import rate_unit_of
from levtool.lab.studies.feeds import as_concentration
from levtool.lab.studies.samples import MASS, SIZE_PER_FEED, TAU, TIME, V0, VOLUME, Samples, Variable, product
from levtool.units.quantity import RateUnit
from levtool.units.unit import Unit


@dataclass(frozen=True, eq=False)
class ContactTime:
    values: Array
    title: str
    unit: Unit | None
    rate_unit: RateUnit | None


def contact_time(samples: Samples, a: str, reactor: str) -> ContactTime:
    """t, τ = V/v0 or W/v0 where concentrations are known; and else V/F_A0 or W/F_A0."""
    columns = samples.columns
    ca0 = columns.get(Variable("c0", a))
    time = columns[TIME] if reactor == "batch" else _space_time(samples)
    per_feed = None if reactor == "batch" else _size_per_feed(samples, a)
    if time is None and per_feed is None:
        if MASS in columns or VOLUME in columns:
            raise LevtoolError("the runs need their flow. Add a column of it, or give `v0` or `fa0`.")
        raise LevtoolError(
            'the runs need a space time. Add a column "tau (min)", or give the flow and the size of the '
            'laboratory reactor, like `volume="0.1L"` or a catalyst mass.'
        )
    size = "W" if MASS in columns or (per_feed and per_feed.unit and per_feed.unit.part("mass")) else "V"

    partial = columns.get(Variable("p0", a))
    if ca0 is None and (partial is not None or time is None):
        if per_feed is None and time is not None and partial is not None:
            concentration = as_concentration(partial, samples)
            per_feed = concentration and product(time, concentration, -1)
        if per_feed is None:
            raise LevtoolError(
                "partial pressures need the `temperature` and their unit, to give the flow of A."
            )
        rate_unit = rate_unit_of(per_feed.unit**-1) if per_feed.unit else None
        return _converted(per_feed, f"{size}/F_A0", rate_unit, rate_unit.whole**-1 if rate_unit else None)

    if ca0 is not None and per_feed is not None and (time is None or SIZE_PER_FEED in columns):
        time = product(per_feed, ca0)
    assert time is not None
    name = "t" if reactor == "batch" else "tau" if size == "V" or time.title else "W/v0"
    if ca0 is None or ca0.unit is None or time.unit is None or ca0.unit.kind == "pressure":
        unit = time.unit
        if unit and unit.kind == "time":
            unit = unit.part("time")
        return _converted(time, name, None, unit)
    rate_unit = rate_unit_of(ca0.unit / time.unit)
    return _converted(time, name, rate_unit, (ca0.unit / rate_unit.whole).reduced())


def _converted(time: Series, name: str, rate_unit: RateUnit | None, unit: Unit | None) -> ContactTime:
    values = time.values
    if unit and time.unit:
        values = values * time.unit.factor(unit)
    return ContactTime(values, titled(name, unit), unit, rate_unit)


def _size(samples: Samples) -> Series | None:
    return samples.columns.get(MASS) or samples.columns.get(VOLUME)


def _space_time(samples: Samples) -> Series | None:
    """The catalyst's mass counts for more than a space time; a column of t may be only the time on stream."""
    columns, size = samples.columns, _size(samples)
    if TAU in columns and not (MASS in columns and V0 in columns):
        return columns[TAU]
    if size is not None and V0 in columns:
        return product(size, columns[V0], -1)
    if size is not None and any(name.quantity == "f0" for name in columns):
        return None
    return columns.get(TIME)


def _size_per_feed(samples: Samples, a: str) -> Series | None:
    size, flow = _size(samples), samples.columns.get(Variable("f0", a))
    if SIZE_PER_FEED in samples.columns:
        return samples.columns[SIZE_PER_FEED]
    if size is not None and flow is not None:
        return product(size, flow, -1)
    return None
