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
    time: Series | None
    if reactor == "batch":
        time, per_feed = samples.columns[TIME], None
    else:
        time, per_feed = _space_time(samples), _size_per_feed(samples, a)
    size = _size_symbol(samples, per_feed)
    ca0 = samples.columns.get(Variable("c0", a))
    pa0 = samples.columns.get(Variable("p0", a))

    if per_feed is not None:
        if ca0 is None and (pa0 is not None or time is None):
            return _as_size_per_feed(per_feed, size)
        if ca0 is not None and (time is None or SIZE_PER_FEED in samples.columns):
            time = product(per_feed, ca0)  # τ = C_A0 V/F_A0
    if time is None:
        raise _no_space_time(samples)
    if ca0 is None and pa0 is not None:
        return _as_size_per_feed(_size_per_feed_of_a_gas(samples, time, pa0), size)
    return _as_time(time, _time_symbol(time, size, reactor), ca0)


def _no_space_time(samples: Samples) -> LevtoolError:
    if _size(samples) is not None:
        return LevtoolError("the runs need their flow. Add a column of it, or give `v0` or `fa0`.")
    return LevtoolError(
        'the runs need a space time. Add a column "tau (min)", or give the flow and the size of the '
        'laboratory reactor, like `volume="0.1L"` or a catalyst mass.'
    )


def _size_symbol(samples: Samples, per_feed: Series | None) -> str:
    """W for a mass of catalyst, and V for a volume."""
    if MASS in samples.columns:
        return "W"
    if per_feed and per_feed.unit and per_feed.unit.part("mass"):
        return "W"
    return "V"


def _time_symbol(time: Series, size: str, reactor: str) -> str:
    if reactor == "batch":
        return "t"
    is_a_column = bool(time.title)
    if size == "V" or is_a_column:
        return "tau"
    return "W/v0"


def _size_per_feed_of_a_gas(samples: Samples, space_time: Series, pa0: Series) -> Series:
    """V/F_A0 = τ/C_A0, with C_A0 = p_A0/(RT)."""
    ca0 = as_concentration(pa0, samples)
    if ca0 is None:
        raise LevtoolError("partial pressures need the `temperature` and their unit, to give the flow of A.")
    return product(space_time, ca0, -1)


def _as_size_per_feed(per_feed: Series, size: str) -> ContactTime:
    """V/F_A0 or W/F_A0, in the unit that makes X/(V/F_A0) a rate."""
    name = f"{size}/F_A0"
    if not per_feed.unit:
        return _converted(per_feed, name, None, None)
    rate_unit = rate_unit_of(per_feed.unit**-1)
    return _converted(per_feed, name, rate_unit, rate_unit.whole**-1)


def _as_time(time: Series, name: str, ca0: Series | None) -> ContactTime:
    """t or τ, in the unit that makes C_A0 X/τ a rate. Without both their units, the rate has none."""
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
